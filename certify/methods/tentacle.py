"""Schweighofer's principal gradient tentacle. It sees the infimum of a polynomial that is bounded below."""

from collections.abc import Iterator

from flint import fmpq

from ..hierarchy.attempt import best_bound
from ..hierarchy.compactness import EVIDENCE_SECONDS
from ..hierarchy.restriction import Evidence, Restriction, restricted_attempts, slopes
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..task import Attempt, Bound, Task


def _any_lower_bound(task: Task, level: fmpq) -> Evidence | None:
    reached = level if task.upper is None else task.upper
    generous = fmpq((reached - abs(reached) - 1).floor())
    found = best_bound(
        Task(task.objective, goal=generous, upper=task.upper, points=task.points), EVIDENCE_SECONDS
    )
    return Evidence(found.value, found.proof, is_relative=True) if isinstance(found, Bound) else None


def _restriction(task: Task) -> Restriction:
    steepness = Polynomial.sum(slope * slope for slope in slopes(task).values())
    tentacle = 1 - steepness * Polynomial.squared_norm(task.variables)
    return Restriction("tentacle", (Constraint(tentacle),), tentacle.degree, _any_lower_bound)


def attempts(task: Task) -> Iterator[Attempt]:
    return restricted_attempts(task, "tentacle", _restriction)
