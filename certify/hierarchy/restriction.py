"""What the restrictions to a critical set share: bound the objective there, and add the side condition."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq

from ..kernel import Json
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..proofs import steps
from ..relaxation.layout import Layout, Level
from ..task import Attempt, Bound, Empty, Finding, GiveUp, Task
from .attempt import climb
from .compactness import level_above
from .levels import Rung, with_sparse_forms

_ORDERS = 7


@dataclass(frozen=True)
class Evidence:
    """For a side condition, as the kernel wants it."""

    bound: fmpq
    proof: Json
    is_relative: bool = False
    """Whether this bounds the objective itself, so that the claimed constant must be taken from it."""


@dataclass(frozen=True)
class Restriction:
    rule: str
    critical: tuple[Constraint, ...]
    """In the order in which the kernel derives them."""
    base_degree: int
    """Order k means identities of this degree plus 2k."""
    find_evidence: Callable[[Task, fmpq], Evidence | None] | None = None
    """Given the task and the level M."""
    normal: Polynomial | None = None


def slopes(task: Task) -> dict[str, Polynomial]:
    return {name: task.objective.derivative(name) for name in sorted(task.objective.variables)}


def _hypotheses(task: Task, restriction: Restriction, level: fmpq) -> tuple[Constraint, ...]:
    return Constraint(level - task.objective), *restriction.critical


def below_level(inner: Task, rung: Rung, level: fmpq) -> Iterator[Finding]:
    """For a task with the hypothesis objective <= level: its findings, with no bound above that level."""
    for finding in climb(inner, rung):
        if isinstance(finding, Empty):
            finding = Bound(level, steps.absurd(finding.proof))
        elif isinstance(finding, Bound) and finding.value > level:
            proved, count = inner.objective - finding.value, len(inner.constraints)
            finding = Bound(level, steps.weaken(finding.proof, proved, finding.value - level, count))
        yield finding


def _run(
    restriction: Restriction, level: fmpq, evidence: Evidence | None, rung: Rung, task: Task
) -> Iterator[Finding]:
    inner = replace(task, constraints=_hypotheses(task, restriction, level), order=None)
    for finding in below_level(inner, rung, level):
        if isinstance(finding, Bound):
            value, proof = finding.value, finding.proof
            side = (evidence.bound - value * int(evidence.is_relative), evidence.proof) if evidence else None
            finding = Bound(
                value, steps.restrict(restriction.rule, level - value, proof, side, restriction.normal)
            )
        yield finding


def restricted_attempts(task: Task, rule: str, describe: Callable[[Task], Restriction]) -> Iterator[Attempt]:
    if task.constraints or not task.objective.degree:
        raise GiveUp("this method is for a nonconstant objective without constraints")
    restriction, level = describe(task), level_above(task)
    evidence = restriction.find_evidence(task, level) if restriction.find_evidence else None
    layout = Layout(task.objective, _hypotheses(task, restriction, level))
    least = max(0, (task.objective.degree - restriction.base_degree + 1) // 2)
    for order in range(least, least + _ORDERS) if task.order is None else [max(task.order, least)]:
        degree = restriction.base_degree + 2 * order
        for rung in with_sparse_forms(layout, Level(degree + degree % 2))[:1]:
            yield Attempt(
                rule, f"order {order}", rung.cost, partial(_run, restriction, level, evidence, rung), order
            )
