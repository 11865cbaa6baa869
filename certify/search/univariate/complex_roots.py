"""Approximate complex roots. FLINT's iteration starts on the unit circle and closes in on a cluster
slowly, so the variable is first moved and scaled to put the bulk of the roots there."""

from typing import Any

from flint import acb, ctx, fmpq, fmpq_poly

from ...rationals import log2
from .dense import X
from .line import Line


def complex_roots(polynomial: fmpq_poly, precision: int) -> list[acb]:
    """With multiplicity, for a polynomial that is not zero at 0."""
    centre = _deepest_dip(polynomial)
    radius = _median_radius(polynomial(X + centre))
    with ctx.workprec(precision):
        # FLINT's type stub leaves out the multiplicities.
        found: Any = polynomial(centre + radius * X).complex_roots()
    with ctx.workprec(2 * precision):
        return [root * radius + centre for root, count in found for _ in range(count)]


def _deepest_dip(polynomial: fmpq_poly) -> fmpq:
    """The origin or a point near a critical one, whichever has the least product of distances to roots."""
    critical = Line([polynomial.derivative()]).roots
    near = [root.near((abs(root.low) + abs(root.high)) / 2**12) for root in critical if root.high]
    points = [fmpq(0), *near]
    return min((point for point in points if polynomial(point)), key=lambda point: abs(polynomial(point)))


def _median_radius(polynomial: fmpq_poly) -> fmpq:
    """A power of two near the median size of the roots, from the Newton polygon."""
    sizes = [(k, log2(c)) for k, c in enumerate(polynomial.coeffs()) if c]
    half = polynomial.degree() // 2
    lower, upper = [s for s in sizes if s[0] <= half], [s for s in sizes if s[0] > half]
    slopes = (max((a - b) / (k - j) for j, a in lower) for k, b in upper)
    return fmpq(2) ** round(min(slopes, default=0))
