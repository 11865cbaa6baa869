"""From a problem and its settings to a result, with advice where the answer falls short."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ... import kernel
from ...problem.expression import Node
from ...problem.problem import Problem
from ..model import Model
from ..proofs import certificates
from ..report import Outcome
from .domain import domain_proofs
from .progress import Findings
from .schedule import run_alone
from .search import run_search
from .settings import Settings


def _is_boxed(model: Model) -> bool:
    return all(math.isfinite(high - low) for low, high in model.box.values())


def _notes(search: Findings, settings: Settings) -> Iterator[str]:
    if settings.clock.tracebacks:
        yield "an attempt ran into a bug in certify; -v shows its traceback"
    if search.is_contradicted:
        yield "the assumption is false: a feasible point or curve does better than this bound"
    if search.bounded and search.bounded.assumptions and not search.final:
        yield "for a result with no assumption, try the method auto or tangency"
        return
    if search.final or search.model.is_enclosed:
        return
    if settings.clock.left <= 0:
        yield f"the search was {settings.clock.stop_reason}; this is the best that was verified by then"
    if not search.applies and settings.method != "auto":
        yield f"the method {settings.method} does not apply to this problem; try the method auto"
        return
    advice = ["the method auto"] * (settings.method != "auto")
    advice += ["no fixed order"] * (settings.order is not None)
    advice += ["a longer time limit"]
    if search.model.goal is not None:
        advice += ["a slightly weaker claim", "`bound` on the difference of the two sides"]
    elif search.bounded is None and not _is_boxed(search.model):
        advice += ["bounds on the variables"]
    yield f"{'to narrow the gap, try' if search.bounded else 'try'} {', or '.join(advice)}"


def _half(equation: Problem, relation: str) -> Problem:
    if stated := equation.statement:
        return Problem.of(replace(stated, head=Node(relation, *stated.head.operands)))
    return replace(equation, relation=relation)  # type: ignore[arg-type]


def _equation(problem: Problem, settings: Settings) -> tuple[kernel.Verdict | None, list[Findings]]:
    """An equation holds if both inequalities do."""
    searches, proofs = [], []
    for relation, side in ((">=", "below"), ("<=", "above")):
        half = _half(problem, relation)
        searches.append(
            run_search(half, settings.model(half), settings.method, settings.clock, settings.limited)
        )
        if (verdict := searches[-1].verdict) is None:
            continue
        proof = verdict.certificate["proof"]
        if verdict.kind == "fails":
            return kernel.check(certificates.fails(problem, proof["witness"], side)), searches
        if verdict.kind == "infeasible":
            return kernel.check(certificates.infeasible(problem, proof["bound"])), searches
        proofs += proof["proofs"]
    return kernel.check(certificates.holds(problem, *proofs)) if len(proofs) == 2 else None, searches


def settle(problem: Problem, settings: Settings) -> Outcome:
    domain = domain_proofs(problem, settings.clock)
    if problem.sense == "prove" and problem.relation == "=":
        verdict, searches = _equation(problem, settings)
    else:
        searches = [
            run_search(problem, settings.model(problem), settings.method, settings.clock, settings.limited)
        ]
        verdict = searches[0].verdict
    if verdict and domain:
        try:
            verdict = kernel.with_domain(verdict, domain)
        except kernel.CertificateError as error:
            if not error.is_limit:  # Past a limit, the conditions are printed instead.
                raise
    last = searches[-1]
    steps = tuple(step for search in searches for step in search.steps)
    notes = (
        tuple(dict.fromkeys(note for search in searches for note in _notes(search, settings)))
        if not (verdict and verdict.kind == "fails")
        else ()
    )
    return Outcome(
        problem,
        verdict,
        last.method or ("points" if verdict else settings.method),
        time.monotonic() - settings.clock.started,
        steps,
        notes,
        tracebacks=tuple(settings.clock.tracebacks),
    )


def _relaxation_verdicts(problem: Problem, order: int | None) -> Iterator[kernel.Verdict]:
    from ..squares.value import relaxation_certificates

    yield from map(kernel.check, relaxation_certificates(problem, order))


def settle_relaxation(problem: Problem, settings: Settings) -> Outcome:
    problem.require_polynomial("a semidefinite relaxation")
    found, failure = run_alone(
        "relaxation", partial(_relaxation_verdicts, problem, settings.order), settings.clock
    )
    verdict = found[-1] if found and isinstance(found[-1], kernel.Verdict) else None
    return Outcome(
        problem,
        verdict,
        "sos",
        time.monotonic() - settings.clock.started,
        notes=(failure,) * bool(failure),
        tracebacks=tuple(settings.clock.tracebacks),
    )
