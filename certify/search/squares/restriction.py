"""What the restrictions to a critical set share: bound the objective there, and add the side condition."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ..findings import Bound, Finding, GiveUp
from ..model import Attempt, Model
from ..proofs import steps
from ..proofs.naming import indexed
from ..reduce.ball import capped, level_above
from .attempt import climb
from .levels import Rung, with_sparse_forms
from .relaxation.layout import Layout, Level

_ORDERS = 7  # how many are planned, from the least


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
    find_evidence: Callable[[Model, fmpq], Evidence | None] | None = None
    """Given the model and the level M."""
    normal: Polynomial | None = None


def slopes(model: Model) -> dict[str, Polynomial]:
    return {name: model.objective.derivative(name) for name in sorted(model.objective.variables)}


def _hypotheses(model: Model, restriction: Restriction, level: fmpq) -> tuple[Constraint, ...]:
    return Constraint(level - model.objective), *restriction.critical


def _run(
    restriction: Restriction, level: fmpq, evidence: Evidence | None, rung: Rung, model: Model
) -> Iterator[Finding]:
    inner = model.restated(model.objective, _hypotheses(model, restriction, level), order=None)
    for finding in climb(rung, inner):
        if isinstance(found := capped(inner, level, finding), Bound):
            value, proof = found.value, indexed(found.proof, inner.unused)
            side = (evidence.bound - value * int(evidence.is_relative), evidence.proof) if evidence else None
            found = Bound(
                value, steps.restrict(restriction.rule, level - value, proof, side, restriction.normal)
            )
        yield found


def restricted_attempts(
    model: Model, rule: str, describe: Callable[[Model], Restriction]
) -> Iterator[Attempt]:
    if any(c.polynomial.degree for c in model.constraints) or not model.objective.degree:
        raise GiveUp("this method is for a nonconstant objective without constraints")
    restriction, level = describe(model), level_above(model)
    evidence = restriction.find_evidence(model, level) if restriction.find_evidence else None
    layout = Layout(model.objective, dict(enumerate(_hypotheses(model, restriction, level))))
    least = max(0, (model.objective.degree - restriction.base_degree + 1) // 2)
    for order in range(least, least + _ORDERS) if model.order is None else [max(model.order, least)]:
        degree = restriction.base_degree + 2 * order
        for rung in with_sparse_forms(layout, Level(degree + degree % 2))[:1]:
            yield Attempt(
                rule, f"order {order}", rung.cost, partial(_run, restriction, level, evidence, rung), order
            )
