"""How a problem becomes tasks for the methods, and their findings become verdicts of the kernel."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq

from .. import kernel
from ..hierarchy.presolve import SPENT
from ..problem.model import Constraint, Problem
from ..problem.polynomial import Polynomial
from ..proofs import certificates, steps
from ..rationals import simplest_between
from ..task import Attempt, Bound, Empty, Finding, GiveUp, Hint, Task, Witness
from .registry import plan


@dataclass(frozen=True)
class Feasible:
    """A value that the search saw at a feasible point. For a claim it only guides; no user sees it."""

    value: fmpq


def _with_margin(attempt: Attempt, task: Task) -> Iterator[Finding]:
    """For p > 0: prove p >= margin, which contradicts the kernel's extra hypothesis -p >= 0."""
    if task.upper is None or task.upper <= 0:
        raise GiveUp("no positive margin is in sight")
    margin, count = simplest_between(task.upper / 4, task.upper / 2), len(task.constraints)
    for finding in attempt.run(replace(task, goal=margin, constraints=(*task.constraints, SPENT))):
        if isinstance(finding, Bound) and finding.value > 0:
            fact = Constraint(task.objective - finding.value)
            clash = steps.identity(
                [steps.multiple(1 / finding.value, [index]) for index in (count, count + 1)]
            )
            yield Bound(fmpq(0), steps.lemmas([(fact, [finding.proof])], clash))
        elif isinstance(finding, Empty):
            yield Bound(fmpq(0), finding.proof)
        elif isinstance(finding, Hint):
            yield finding


def _negation(task: Task) -> Task:
    constraints = (*task.constraints, Constraint(-task.objective))
    return replace(task, objective=Polynomial.of(-1), constraints=constraints, upper=None, points=())


def _by_contradiction(attempt: Attempt, task: Task) -> Iterator[Finding]:
    """For p > 0 where the infimum may be 0: show that no feasible point has p <= 0."""
    for finding in attempt.run(_negation(task)):
        if isinstance(finding, Empty) or (isinstance(finding, Bound) and finding.value == 0):
            yield Bound(fmpq(0), finding.proof)


def _univariate_witnesses(attempt: Attempt, task: Task) -> Iterator[Finding]:
    yield from (finding for finding in attempt.run(task) if not isinstance(finding, Bound))


def attempts_for(problem: Problem, task: Task, method: str) -> list[Attempt]:
    if not problem.strict:
        return plan(task, method)
    direct = plan(replace(task, goal=fmpq(1, 7)), method)
    attempts = [replace(a, run=partial(_univariate_witnesses, a)) for a in direct if a.method == "univariate"]
    attempts += [replace(a, run=partial(_with_margin, a)) for a in direct]
    if method in ("auto", "sos", "univariate"):
        for a in plan(_negation(task), method):
            attempts.append(
                Attempt(a.method, f"by contradiction, {a.detail}", 2 * a.cost, partial(_by_contradiction, a))
            )
    return sorted(attempts, key=lambda attempt: attempt.cost)


def _certificate(problem: Problem, finding: Bound | Empty | Witness) -> kernel.Json:
    """None if the finding says nothing about the problem."""
    if isinstance(finding, Empty):
        return certificates.infeasible(problem, finding.proof)
    value = finding.value
    if isinstance(finding, Witness) and problem.sense == "prove" and "coordinates" in finding.data:
        # A variable that cancels between the two sides is unknown to the search, and any value will do.
        coordinates = {name: finding.data["coordinates"].get(name, {}) for name in problem.variables}
        finding = replace(finding, data=finding.data | {"coordinates": coordinates})
    if problem.sense != "prove":
        if isinstance(finding, Bound):
            return certificates.bounds(problem, value, finding.proof)
        if value is None:
            return certificates.unbounded(problem, finding.data)
        return certificates.bounds(problem, ceiling=value, witness=finding.data)
    if isinstance(finding, Bound):
        if finding.value < 0:
            return None
        proof = steps.weaken(
            finding.proof, problem.target - finding.value, finding.value, len(problem.constraints)
        )
        return certificates.holds(problem, proof)
    refutes = (
        value is None or value < 0 or (value == 0 and problem.strict and finding.data["kind"] != "curve")
    )
    return certificates.fails(problem, finding.data) if refutes else None


def checked(problem: Problem, attempt: Attempt, task: Task) -> Iterator[kernel.Verdict | Hint | Feasible]:
    """Run an attempt, and pass all that it finds through the kernel."""

    def findings() -> Iterator[Finding]:
        for finding in attempt.run(task):
            if isinstance(finding, Hint) and attempt.method != "points":
                from ..witnesses.search import near

                yield from near(task, finding.points)
            else:
                yield finding

    for finding in findings():
        if isinstance(finding, Hint):
            yield finding
        elif (certificate := _certificate(problem, finding)) is not None:
            try:
                yield kernel.check(certificate)
            except kernel.CertificateError as error:
                raise GiveUp(f"the kernel rejected the proof: {error}") from None
        elif isinstance(finding, Witness) and finding.value is not None:
            yield Feasible(finding.value)
