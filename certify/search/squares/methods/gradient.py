"""The gradient ideal. It sees the infimum only if that is attained, which a bounded sublevel set shows."""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from ....problem.polynomial import Polynomial
from ....problem.problem import Constraint
from ...findings import Bound
from ...model import Attempt, Model
from ...proofs import steps
from ...proofs.naming import indexed
from ...reduce.ball import enclosing_ball, in_ball
from ..attempt import EVIDENCE_SECONDS, best_bound, evidence
from ..restriction import Evidence, Restriction, restricted_attempts, slopes

_FARTHEST = 10**8
"""A sublevel set that reaches past this squared norm is taken to be unbounded."""


def _bounded_sublevel_set(model: Model, level: fmpq) -> Evidence | None:
    from ...witnesses.search import with_points

    inside = Model.of(-Polynomial.squared_norm(model.variables), [Constraint(level - model.objective)])
    if ball := enclosing_ball(inside, with_points, evidence):
        confined = in_ball(ball, inside)
        within = Bound(-(ball.radius**2), steps.identity([steps.multiple(1, [confined.unused - 1])]))
        found = confined.restore(within, inside)
    else:
        if (farthest := with_points(inside).upper) is None or farthest < -_FARTHEST:
            return None
        found = best_bound(
            replace(inside, goal=-fmpq((1 - 4 * farthest).ceil()), upper=farthest), EVIDENCE_SECONDS / 4
        )
    return Evidence(-found.value, indexed(found.proof, 1)) if isinstance(found, Bound) else None


def _restriction(model: Model) -> Restriction:
    gradient = tuple(Constraint(slope, "=") for slope in slopes(model).values())
    return Restriction("gradient", gradient, 0, _bounded_sublevel_set)


def attempts(model: Model) -> Iterator[Attempt]:
    return restricted_attempts(model, "gradient", _restriction)
