"""How a problem becomes models for the methods, and their findings become verdicts of the kernel."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq

from ... import kernel
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint, Problem
from ...rationals import simplest_between
from ..algebraic.method import opening
from ..conflicts import method as cases
from ..findings import Bound, Empty, Finding, GiveUp, Hint, Progress, Witness
from ..model import Attempt, Model
from ..proofs import certificates, steps
from ..proofs.naming import indexed
from ..proofs.steps import Lemma
from .registry import plan

_KNOW_STRICT = ("subdivide", "envelope")
_SOME_MARGIN = fmpq(1, 7)
"""Stands in while planning; no simpler one, which might cancel the objective's constant."""


@dataclass(frozen=True)
class Feasible:
    """A value that the search saw at a feasible point. For a claim it only guides; no user sees it."""

    value: fmpq


def _with_margin(attempt: Attempt, model: Model) -> Iterator[Finding]:
    """For p > 0: prove p >= margin, which contradicts the kernel's extra hypothesis -p >= 0."""
    if model.upper is None or model.upper <= 0:
        raise GiveUp("no positive margin is in sight")
    margin, negation = simplest_between(model.upper / 4, model.upper / 2), model.unused
    for finding in attempt.run(replace(model, goal=margin, unused=negation + 1)):
        if isinstance(finding, Bound) and finding.value > 0:
            fact = Lemma(Constraint(model.objective - finding.value), [finding.proof], negation + 1)
            clash = steps.identity(
                steps.multiple(1 / finding.value, [name]) for name in (negation, negation + 1)
            )
            yield Bound(fmpq(0), steps.lemmas([fact], clash))
        elif isinstance(finding, Empty):
            yield Bound(fmpq(0), finding.proof)
        elif isinstance(finding, Hint):
            yield finding


def _strictly(attempt: Attempt, model: Model) -> Iterator[Finding]:
    return attempt.run(model.strictly())


def _negation(model: Model) -> Model:
    denied, _ = model.assuming(Constraint(-model.objective))
    return replace(denied, objective=Polynomial.of(-1), upper=None, points=())


def _by_contradiction(attempt: Attempt, model: Model) -> Iterator[Finding]:
    """For p > 0 where the infimum may be 0: show that no feasible point has p <= 0."""
    for finding in attempt.run(_negation(model)):
        if isinstance(finding, Empty) or (isinstance(finding, Bound) and finding.value == 0):
            yield Bound(fmpq(0), finding.proof)


def _univariate_witnesses(attempt: Attempt, model: Model) -> Iterator[Finding]:
    yield from (finding for finding in attempt.run(model) if not isinstance(finding, Bound))


def opening_for(problem: Problem, model: Model, method: str) -> list[Attempt]:
    if method == "auto" and not (problem.is_denial or problem.strict) and (first := cases.opening(model)):
        return first
    attempts = opening(model) if method in ("auto", "subdivide") else []
    return [replace(a, run=partial(_strictly, a)) if problem.strict else a for a in attempts]


def attempts_for(problem: Problem, model: Model, method: str) -> list[Attempt]:
    if not problem.strict:
        return plan(model, method)
    direct = plan(replace(model, goal=_SOME_MARGIN, unused=model.unused + 1), method)
    attempts = [replace(a, run=partial(_univariate_witnesses, a)) for a in direct if a.method == "univariate"]
    attempts += [
        replace(a, run=partial(_strictly if a.method in _KNOW_STRICT else _with_margin, a)) for a in direct
    ]
    if method in ("auto", "sos", "univariate"):
        for a in [a for a in plan(_negation(model), method) if a.method not in _KNOW_STRICT]:
            attempts.append(
                Attempt(a.method, f"by contradiction, {a.detail}", 2 * a.cost, partial(_by_contradiction, a))
            )
    return sorted(attempts, key=lambda attempt: attempt.cost)


def _certificate(problem: Problem, finding: Bound | Empty | Witness) -> kernel.Json:
    """None if the finding says nothing about the problem."""
    count = len(problem.hypotheses)
    if isinstance(finding, Empty):
        proof = indexed(finding.proof, count)
        return (
            certificates.holds(problem, proof)
            if problem.is_denial
            else certificates.infeasible(problem, proof)
        )
    value = finding.value
    if isinstance(finding, Witness) and "coordinates" in finding.data:
        # A variable that cancels between the two sides is unknown to the search, and any value will do.
        coordinates = {name: finding.data["coordinates"].get(name, {}) for name in problem.variables}
        finding = replace(finding, data=finding.data | {"coordinates": coordinates})
    if problem.sense != "prove":
        if isinstance(finding, Bound):
            return certificates.bounds(problem, value, indexed(finding.proof, count))
        if value is None:
            return certificates.unbounded(problem, finding.data)
        return certificates.bounds(problem, ceiling=value, witness=finding.data)
    if isinstance(finding, Bound):
        if finding.value < 0:
            return None
        proof = steps.weaken(finding.proof, problem.target - finding.value, finding.value, count)
        return certificates.holds(problem, indexed(proof, count + problem.strict))
    refutes = (
        value is None or value < 0 or (value == 0 and problem.strict and finding.data["kind"] != "curve")
    )
    return certificates.fails(problem, finding.data) if refutes else None


def _needs_confirming(witness: Witness, model: Model) -> bool:
    """Engines for polynomials know nothing of conditions and definitions, and make no boxes."""
    is_lifted = bool(model.conditions or model.definitions)
    return witness.is_moved or (is_lifted and witness.data["kind"] != "box")


def checked(
    problem: Problem, attempt: Attempt, model: Model
) -> Iterator[kernel.Verdict | Hint | Feasible | Progress]:
    """Run an attempt, and pass all that it finds through the kernel."""

    def findings() -> Iterator[Finding]:
        for finding in attempt.run(model):
            if isinstance(finding, Hint) and attempt.method != "points":
                from ..witnesses.search import near

                yield from near(model, finding.points)
            elif isinstance(finding, Witness) and _needs_confirming(finding, model):
                from ..witnesses.lifted import confirmed

                yield from filter(None, [confirmed(model, finding)])
            else:
                yield finding

    for finding in findings():
        if isinstance(finding, Hint | Progress):
            yield finding
        elif (certificate := _certificate(problem, finding)) is not None:
            try:
                yield kernel.check(certificate)
            except kernel.CertificateError as error:
                # Any other rejection is a bug in search.
                if error.is_limit:
                    raise GiveUp(f"the proof is too large: {error}") from None
                raise
        elif isinstance(finding, Witness) and finding.value is not None:
            yield Feasible(finding.value)
