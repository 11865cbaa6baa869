"""Steps that show a polynomial in one variable to be nonnegative between two ends."""

from collections.abc import Callable, Sequence
from math import comb

from flint import fmpq, fmpq_poly

from ....kernel import Json
from ....kernel.functions import End
from ....problem.polynomial import Polynomial
from ....search.proofs import steps

_HALVINGS = 3
"""Beyond this, a shorter Taylor expansion on each half is the cheaper way."""


def in_variable(polynomial: fmpq_poly, x: Polynomial) -> Polynomial:
    return Polynomial.sum(x**k * c for k, c in enumerate(polynomial.coeffs()))


def between(low: End, high: End) -> fmpq:
    """The middle of an interval, or a point of a half-line that is about twice as far from 0."""
    if low is None:
        return fmpq(0) if high is None else high - 1 - abs(high)
    return low + 1 + abs(low) if high is None else (low + high) / 2


def _products(p: fmpq_poly, low: End, high: End) -> list[tuple[fmpq, int, int]] | None:
    """(c, i, j) such that p is the sum of c (x - low)^i (high - x)^j: Bernstein's form, or Taylor's."""
    if p.degree() <= 0:
        return [(p[0], 0, 0)]
    if low is None:
        return None if high is None else [(c, 0, j) for j, c in enumerate(p(fmpq_poly([high, -1])).coeffs())]
    shifted, n = p(fmpq_poly([low, 1])).coeffs(), p.degree()
    if high is None:
        return [(c, i, 0) for i, c in enumerate(shifted)]
    if low == high:
        return None
    scaled = [c * (high - low) ** (k - n) for k, c in enumerate(shifted)]
    return [
        (sum([scaled[k] * comb(n - k, i - k) for k in range(i + 1)], fmpq(0)), i, n - i) for i in range(n + 1)
    ]


def nonnegative(
    p: fmpq_poly,
    x: Polynomial,
    ends: tuple[End, End],
    places: Sequence[int],
    identity: Callable[[list[Json]], Json],
    halvings: int = _HALVINGS,
) -> Json | None:
    """`places` has the hypotheses x - low >= 0 and high - x >= 0, and the next free place.

    `identity` makes a step from terms that add up to p.
    """
    (low, high), (above, below, free) = ends, places
    products = _products(p, low, high)
    if products is not None and all(c >= 0 for c, _, _ in products):
        return identity([steps.multiple(c, [above] * i + [below] * j) for c, i, j in products])
    middle = between(low, high)
    if not halvings or p(middle) < 0:
        return None
    right = nonnegative(p, x, (middle, high), (free, below, free + 1), identity, halvings - 1)
    left = right and nonnegative(p, x, (low, middle), (above, free, free + 1), identity, halvings - 1)
    return left and steps.split(x - middle, right, left)
