"""The truncated tangency variety, where level sets touch spheres. It needs no side condition."""

from collections.abc import Iterator
from itertools import combinations

from ....problem.polynomial import Polynomial
from ....problem.problem import Constraint
from ...model import Attempt, Model
from ..restriction import Restriction, restricted_attempts, slopes


def _restriction(model: Model) -> Restriction:
    slope, x = slopes(model), Polynomial.variable
    minors = tuple(Constraint(x(j) * slope[i] - x(i) * slope[j], "=") for i, j in combinations(slope, 2))
    return Restriction("tangency", minors, model.objective.degree)


def attempts(model: Model) -> Iterator[Attempt]:
    return restricted_attempts(model, "tangency", _restriction)
