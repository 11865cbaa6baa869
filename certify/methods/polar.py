"""The polar variety of Guo, Safey El Din and Zhi: with x = A X, all but the last derivative in X vanish.

That variety depends on A only through the linear form X_n, its normal. It sees the infimum if the objective
is coercive on each slice X_n = t, which holds if the leading form is positive along the slices.
"""

import random
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from flint import fmpq, fmpq_mat

from ..hierarchy.attempt import best_bound, with_points
from ..hierarchy.compactness import EVIDENCE_SECONDS
from ..hierarchy.restriction import Evidence, Restriction, restricted_attempts, slopes
from ..problem.errors import InputError
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..proofs import steps
from ..rationals import simplest_between
from ..task import Attempt, Bound, Task

_RANDOM_NORMALS = 6


def _form(task: Task, coefficients: list[fmpq]) -> Polynomial:
    return Polynomial.sum(
        Polynomial.variable(v) * c for v, c in zip(task.variables, coefficients, strict=True)
    )


def _along_slices(task: Task, normal: Polynomial) -> Task | None:
    """The claim that the leading form stays above some positive number there, if it seems true."""
    directions = (Constraint(Polynomial.squared_norm(task.variables) - 1, "="), Constraint(normal, "="))
    question = Task(task.objective.leading_form(), directions, goal=fmpq(1))
    if len(task.variables) == 1:
        return question
    least = with_points(replace(question, goal=None)).upper
    if least is None or least < fmpq(1, 10**9):
        return None
    return replace(question, upper=least, goal=simplest_between(least / 4, least / 2))


def _coercive_slices(normal: Polynomial, task: Task, level: fmpq) -> Evidence | None:
    question = _along_slices(task, normal)
    found = best_bound(question, EVIDENCE_SECONDS) if question else None
    if isinstance(found, Bound):
        return Evidence(found.value, found.proof)
    return Evidence(fmpq(1), steps.absurd(found.proof)) if found else None


def _normal(task: Task) -> Polynomial:
    count = len(task.variables)
    if task.coordinates is not None:
        if [len(row) for row in task.coordinates] != [count] * count or not (
            a := fmpq_mat(task.coordinates)
        ).det():
            names = ", ".join(task.variables)
            raise InputError(f"the coordinates must be an invertible {count} by {count} matrix, for {names}")
        return _form(task, a.inv().tolist()[-1])
    generator = random.Random(0)
    candidates = [[0] * (count - 1) + [1], [1] + [0] * (count - 1), [1] * count]
    candidates += [
        [generator.choice([-3, -2, -1, 1, 2, 3]) for _ in range(count)] for _ in range(_RANDOM_NORMALS)
    ]
    forms = [_form(task, list(map(fmpq, candidate))) for candidate in candidates]
    return next((form for form in forms if _along_slices(task, form)), forms[-1])


def _restriction(task: Task) -> Restriction:
    normal, slope = _normal(task), slopes(task)
    pivot, part = min(normal.variables), normal.derivative
    equations = tuple(
        Constraint(part(pivot) * slope[i] - part(i) * slope[pivot], "=") for i in slope if i != pivot
    )
    return Restriction("polar", equations, task.objective.degree, partial(_coercive_slices, normal), normal)


def attempts(task: Task) -> Iterator[Attempt]:
    return restricted_attempts(task, "polar", _restriction)
