"""Local search in shifted coordinates. Far from the origin terms cancel, and doubles resolve very little."""

from dataclasses import replace
from math import comb, prod

import numpy as np
from flint import fmpq, fmpq_mat

from ..problem.model import Constraint
from ..problem.polynomial import Polynomial, monomial_degree
from . import multistart
from .landscape import Landscape, Vector, to_vector

_MOST_TERMS = 30_000
_MOST_POINTS = 8


def can_shift(land: Landscape) -> bool:
    def expanded(p: Polynomial) -> int:
        return min(sum(prod(e + 1 for _, e in m) for m in p.terms), 20 * comb(land.n + p.degree, p.degree))

    polynomials = [land.task.objective, *(c.polynomial for c in land.task.constraints)]
    return not multistart.is_large(land) and sum(map(expanded, polynomials)) <= _MOST_TERMS


def natural_centre(land: Landscape) -> Vector:
    """The shift that best removes the second-highest form; in one variable, the mean of the roots."""
    f = land.task.objective
    second = Polynomial({m: c for m, c in f if monomial_degree(m) == f.degree - 1})
    columns = [f.leading_form().derivative(name) for name in land.names]
    monomials = list(dict.fromkeys(m for column in columns for m in column.terms))
    centre = [fmpq(0)] * land.n
    if monomials:
        slopes = fmpq_mat([[column.coefficient(m) for m in monomials] for column in columns])
        augmented = fmpq_mat([[p.coefficient(m) for p in [*columns, -second]] for m in monomials])
        reduced, rank = (slopes * augmented).rref()
        for row in reduced.tolist()[:rank]:
            centre[row.index(fmpq(1))] = row[-1]
    return centre


def minima_around(land: Landscape, centre: Vector, random: np.random.Generator) -> list[Vector]:
    """The best few ends of searches that start at all distances from the centre."""
    task = land.task
    images = {name: Polynomial.variable(name) + c for name, c in zip(land.names, centre, strict=True)}
    constraints = tuple(Constraint(c.polynomial.substitute(images), c.relation) for c in task.constraints)
    shifted = Landscape(replace(task, objective=task.objective.substitute(images), constraints=constraints))
    starts = multistart.scattered(shifted, multistart.affordable(shifted, 1), random, 2.0)
    starts[::4] *= 10 ** random.uniform(-20, 0, (len(starts[::4]), 1))
    shifted.shrink_unit(1e-3)
    ends = multistart.minima(shifted, starts, 120).points[:_MOST_POINTS]
    return [[c + d for c, d in zip(centre, to_vector(end), strict=True)] for end in ends]
