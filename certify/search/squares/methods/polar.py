"""The polar variety of Guo, Safey El Din and Zhi: with x = A X, all but the last derivative in X vanish.

That variety depends on A only through the linear form X_n, its normal. It sees the infimum if the objective
is coercive on each slice X_n = t, which holds if the leading form is positive along the slices.
"""

import random
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from flint import fmpq, fmpq_mat

from ....problem.errors import InputError
from ....problem.polynomial import Polynomial
from ....problem.problem import Constraint
from ....rationals import simplest_between
from ...findings import Bound
from ...model import Attempt, Model
from ...proofs import steps
from ...proofs.naming import indexed
from ...reduce.ball import LEAST_MARGIN
from ..attempt import evidence
from ..restriction import Evidence, Restriction, restricted_attempts, slopes

_RANDOM_NORMALS = 6  # a generic one works if any does, so a few suffice


def _form(model: Model, coefficients: list[fmpq]) -> Polynomial:
    return Polynomial.sum(
        Polynomial.variable(v) * c for v, c in zip(model.variables, coefficients, strict=True)
    )


def _along_slices(model: Model, normal: Polynomial) -> Model | None:
    """The claim that the leading form stays above some positive number there, if it seems true."""
    from ...witnesses.search import with_points

    directions = (Constraint(Polynomial.squared_norm(model.variables) - 1, "="), Constraint(normal, "="))
    question = Model.of(model.objective.leading_form(), directions, goal=fmpq(1))
    if len(model.variables) == 1:
        return question
    least = with_points(replace(question, goal=None)).upper
    if least is None or least < LEAST_MARGIN:
        return None
    return replace(question, upper=least, goal=simplest_between(least / 4, least / 2))


def _coercive_slices(normal: Polynomial, model: Model, level: fmpq) -> Evidence | None:
    question = _along_slices(model, normal)
    found = evidence(question) if question else None
    if isinstance(found, Bound):
        return Evidence(found.value, indexed(found.proof, 2))
    return Evidence(fmpq(1), steps.absurd(indexed(found.proof, 2))) if found else None


def _normal(model: Model) -> Polynomial:
    count = len(model.variables)
    if model.coordinates is not None:
        is_square = [len(row) for row in model.coordinates] == [count] * count
        if not (is_square and (a := fmpq_mat(model.coordinates)).det()):
            names = ", ".join(model.variables)
            raise InputError(f"the coordinates must be an invertible {count} by {count} matrix, for {names}")
        return _form(model, a.inv().tolist()[-1])
    generator = random.Random(0)
    candidates = [[0] * (count - 1) + [1], [1] + [0] * (count - 1), [1] * count]
    candidates += [
        [generator.choice([-3, -2, -1, 1, 2, 3]) for _ in range(count)] for _ in range(_RANDOM_NORMALS)
    ]
    forms = [_form(model, list(map(fmpq, candidate))) for candidate in candidates]
    return next((form for form in forms if _along_slices(model, form)), forms[-1])


def _restriction(model: Model) -> Restriction:
    normal, slope = _normal(model), slopes(model)
    pivot, part = min(normal.variables), normal.derivative
    equations = tuple(
        Constraint(part(pivot) * slope[i] - part(i) * slope[pivot], "=") for i in slope if i != pivot
    )
    return Restriction("polar", equations, model.objective.degree, partial(_coercive_slices, normal), normal)


def attempts(model: Model) -> Iterator[Attempt]:
    return restricted_attempts(model, "polar", _restriction)
