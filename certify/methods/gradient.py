"""The gradient ideal. It sees the infimum only if that is attained, which a bounded sublevel set shows."""

from collections.abc import Iterator

from flint import fmpq

from ..hierarchy.attempt import best_bound, with_points
from ..hierarchy.compactness import EVIDENCE_SECONDS, enclosing_ball
from ..hierarchy.restriction import Evidence, Restriction, restricted_attempts, slopes
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..proofs import steps
from ..task import Attempt, Bound, Task


def _bounded_sublevel_set(task: Task, level: fmpq) -> Evidence | None:
    sublevel = (Constraint(level - task.objective),)
    if ball := enclosing_ball(sublevel, [0]):
        return Evidence(ball.radius**2, ball.around(steps.identity([steps.multiple(1, [1])])))
    farthest = with_points(Task(-Polynomial.squared_norm(task.variables), sublevel)).upper
    if farthest is None or farthest < -(10**8):
        return None
    limit = fmpq((1 - 4 * farthest).ceil())
    found = best_bound(
        Task(-Polynomial.squared_norm(task.variables), sublevel, goal=-limit, upper=farthest),
        EVIDENCE_SECONDS / 4,
    )
    return Evidence(limit, found.proof) if isinstance(found, Bound) else None


def _restriction(task: Task) -> Restriction:
    gradient = tuple(Constraint(slope, "=") for slope in slopes(task).values())
    return Restriction("gradient", gradient, 0, _bounded_sublevel_set)


def attempts(task: Task) -> Iterator[Attempt]:
    return restricted_attempts(task, "gradient", _restriction)
