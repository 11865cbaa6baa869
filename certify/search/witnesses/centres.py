"""Shifted coordinates. Far from the origin terms cancel, and doubles resolve very little."""

from math import comb, prod

from flint import fmpq, fmpq_mat

from ...problem.polynomial import Polynomial, monomial_degree
from ...rationals import solve_exactly
from . import multistart
from .batches import Array
from .landscape import Landscape, Vector, to_vector
from .snapping import decimal_steps, recognised, rounded

_MOST_TERMS = 30_000  # a shift makes a sparse polynomial dense


def can_shift(land: Landscape) -> bool:
    def expanded(p: Polynomial) -> int:
        return min(sum(prod(e + 1 for _, e in m) for m in p.terms), 20 * comb(land.n + p.degree, p.degree))

    return not multistart.is_large(land) and sum(map(expanded, land.model.polynomials)) <= _MOST_TERMS


def natural_centre(land: Landscape) -> Vector:
    """The shift that best removes the second-highest form; in one variable, the mean of the roots."""
    f = land.model.objective
    second = Polynomial({m: c for m, c in f if monomial_degree(m) == f.degree - 1})
    columns = [f.leading_form().derivative(name) for name in land.names]
    monomials = list(dict.fromkeys(m for column in columns for m in column.terms))
    slopes = fmpq_mat([[column.coefficient(m) for m in monomials] for column in columns])
    augmented = fmpq_mat([[p.coefficient(m) for p in [*columns, -second]] for m in monomials])
    centre = solve_exactly(slopes * augmented) if monomials else None
    return [(centre or {}).get(i, fmpq(0)) for i in range(land.n)]


def centre_near(land: Landscape, x: Array, digits: int) -> Vector:
    """A point with short coordinates that agrees with `x` to this many digits."""
    point = to_vector(x)
    pairs = zip(point, decimal_steps(land, point, digits), strict=True)
    return [recognised(c, 46) or rounded(c, step) for c, step in pairs]
