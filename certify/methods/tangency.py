"""The truncated tangency variety, where level sets touch spheres. It needs no side condition."""

from collections.abc import Iterator
from itertools import combinations

from ..hierarchy.restriction import Restriction, restricted_attempts, slopes
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..task import Attempt, Task


def _restriction(task: Task) -> Restriction:
    slope, x = slopes(task), Polynomial.variable
    minors = tuple(Constraint(x(j) * slope[i] - x(i) * slope[j], "=") for i, j in combinations(slope, 2))
    return Restriction("tangency", minors, task.objective.degree)


def attempts(task: Task) -> Iterator[Attempt]:
    return restricted_attempts(task, "tangency", _restriction)
