"""The whole search: points first, then the plan, until the problem is settled or time is up."""

import importlib
from collections.abc import Iterator
from contextlib import closing
from functools import partial

from ...kernel import Verdict
from ...problem.problem import Problem
from ...rationals import to_float
from ..findings import Finding
from ..model import Attempt, Model
from ..report import Step, gist
from . import exactness
from .beside import Beside, politely
from .progress import Findings
from .questions import attempts_for, checked, opening_for
from .schedule import BESIDE, Clock, Entry, results
from .worker import Job, preload

_THOROUGH_COST = 0.7
_UNPLANNED_COST = 30.0
"""Without a time limit, attempts beyond this cost are not made, unless there is no cheaper one."""

_CIRCUIT_METHODS = ("gp", "trivial", "sonc")


def _points(name: str, model: Model) -> Iterator[Finding]:
    yield from getattr(importlib.import_module("certify.search.witnesses.search"), name)(model)


def _planned(problem: Problem, model: Model, method: str) -> Iterator[Attempt]:
    made = {(a.method, a.detail) for a in opening_for(problem, model, method)}
    yield from (a for a in attempts_for(problem, model, method) if (a.method, a.detail) not in made)


def _step(entry: Entry, attempt: Attempt, messages: list[object]) -> Step:
    verdicts = [message for message in messages if isinstance(message, Verdict)]
    outcome = "; ".join(filter(None, [*map(gist, verdicts[-2:]), entry.ending])) or "nothing new"
    floors = [to_float(v.floor) for v in verdicts if v.kind == "bounds" and v.floor is not None]
    return Step(entry.label, outcome, entry.seconds, attempt.order, max(floors, default=None))


def _lead(attempts: list[Attempt]) -> int:
    """The first attempt that is likely to settle the problem: a quick bound by `gp` seldom does."""
    return int(len(attempts) > 1 and attempts[0].method == "gp" and attempts[1].cost < _UNPLANNED_COST)


def _run(found: Findings, attempts: list[Attempt], clock: Clock, beside: Beside) -> list[Attempt]:
    """If the tolerance comes to be met, it stops and returns the attempts that it did not finish."""

    def job(attempt: Attempt) -> Job:
        plain = partial(checked, found.problem, attempt, found.model)
        return partial(politely, plain) if beside.comes_first and attempt.method != "points" else plain

    entries = []
    for k, attempt in enumerate(attempts):
        # An attempt sees the results of much cheaper ones. The lead runs alone: it usually suffices.
        after = min(k, max(_lead(attempts) + 1, sum(other.cost < attempt.cost / 4 for other in attempts[:k])))
        label = f"{attempt.method} ({attempt.detail})" if attempt.detail else attempt.method
        entries.append(
            Entry(
                label,
                partial(job, attempt),
                attempt.cost,
                after,
                attempt.method == "points" and found.model.goal is not None,
            )
        )

    def is_pointless(position: int) -> bool:
        # A higher order would rest on the same assumption; only a counterexample could say more.
        conditional = found.bounded and found.bounded.assumptions and found.model.goal is not None
        return bool(conditional) and attempts[position].method != "points"

    was_enclosed, last = found.model.is_enclosed, len(attempts)
    taken: list[list[object]] = [[] for _ in entries]
    with closing(results(entries, clock, found.would_settle, is_pointless)) as stream:
        for position, message in stream:
            if position == BESIDE:
                beside.take(message)
            else:
                taken[position].append(message)
                found.take(attempts[position].method, message)
                beside.share()
            if found.is_settled or found.model.is_enclosed > was_enclosed:
                last = max(position, 0)
                break
    for entry, attempt, messages in zip(entries, attempts, taken, strict=True):
        if messages or entry.ending or (entry.finished and not entry.messages):
            found.steps.append(_step(entry, attempt, messages))
    return attempts[last:]


def _plan(found: Findings, method: str, clock: Clock, limited: bool, beside: Beside) -> list[Attempt]:
    job = partial(_planned, found.problem, found.model, method)
    entry, attempts = Entry("planning", lambda: partial(politely, job) if beside.comes_first else job), []
    with closing(results([entry], clock)) as stream:
        for position, message in stream:
            if isinstance(message, Attempt):
                attempts.append(message)
            elif position == BESIDE:
                beside.take(message)
                if found.is_decided:
                    return []
    failure = entry.ending or ("" if entry.worker else clock.stop_reason)
    if failure or not attempts:
        found.steps.append(Step(method, failure or "it does not apply to this problem", 0.0))
    found.applies = bool(attempts) or clock.left <= 0 or beside.leads
    if not limited:
        attempts = [a for k, a in enumerate(attempts) if k <= _lead(attempts) or a.cost <= _UNPLANNED_COST]
    if method not in _CIRCUIT_METHODS or found.model.goal is not None:
        cost = max(_THOROUGH_COST, min(attempts[_lead(attempts)].cost, 10) * 1.01 if attempts else 0)
        attempts.append(Attempt("points", "thorough search", cost, partial(_points, "thorough")))
    return sorted(attempts, key=lambda attempt: attempt.cost)


def run_search(problem: Problem, model: Model, method: str, clock: Clock, limited: bool) -> Findings:
    """`limited` tells whether the user set the time limit, and so asked for all that fits in it."""
    found = Findings(problem, model)
    needs_points = (
        len(model.variables) != 1
        or method not in ("auto", "univariate")
        or problem.strict
        or model.order is not None
    )
    beside = Beside(found, method, clock, limited)
    try:
        if opening := opening_for(problem, model, method):
            preload(["certify.search.algebraic.prover"])
            _run(found, opening, clock, beside)
        if found.is_settled:
            return found
        beside.lead()
        if needs_points and not found.is_decided:
            preload(["certify.search.witnesses.search", "certify.search.squares.solve"])
            preload(["certify.search.witnesses.survey"] * (not problem.is_polynomial))
            _run(found, [Attempt("points", "local search", 0.0, partial(_points, "quick"))], clock, beside)
        rest = []
        if not found.is_decided:
            rest = _run(found, _plan(found, method, clock, limited, beside), clock, beside)
            beside.wait()
        beside.close()
        if method == "auto" and found.is_decided and not found.is_settled:
            with exactness.briefly(clock):
                _run(found, exactness.as_a_claim(problem, found.model), clock, beside)
        is_small = len(model.variables) <= exactness.MAX_VARIABLES and not model.conditions
        if not found.is_settled and found.is_decided and (is_small or found.method != "branch"):
            rest = rest or _plan(found, method, clock, limited, beside)
            _run(found, exactness.by_squares(rest), clock, beside)
    except KeyboardInterrupt:
        clock.interrupted = True
    finally:
        beside.close()
    return found
