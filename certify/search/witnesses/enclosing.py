"""Newton's method at high precision, and the kernel's `box` about the solution that it finds."""

from collections.abc import Mapping, Sequence

from flint import arb, arb_mat, ctx, fmpq

from ...kernel import Json
from ...kernel.boxes import Equation, Sides, enclosure, jacobian
from ...problem.polynomial import Polynomial
from ...rationals import exact, shortest_decimal
from ..proofs import steps
from .definitions import Point
from .elimination import power_of_ten
from .snapping import rounded

_NEWTON_STEPS = 14
_LARGEST = arb(2) ** 40_000  # a longer number makes no usable witness


def bits_for(digits: int) -> int:
    """Enough for a box of this many digits, and for much cancellation."""
    return 64 * (2 + digits // 12)


def newton(equations: Sequence[Equation], near: Point) -> Point | None:
    """To about two thirds of the working precision."""
    x, enough = {name: arb(value).mid() for name, value in near.items()}, arb(2) ** (-ctx.prec // 3)
    for _ in range(_NEWTON_STEPS):
        residuals = arb_mat(len(x), 1, [equation.residual(x) for equation in equations]).mid()
        moves = jacobian(equations, x).mid().solve(residuals, nonstop=True, algorithm="approx").entries()
        if not all(abs(move) < _LARGEST for move in moves):
            return None
        x = {name: (x[name] - move).mid() for name, move in zip(x, moves, strict=True)}
        if all(abs(move) < enough * (abs(x[name]) + enough) for name, move in zip(x, moves, strict=True)):
            return {name: exact(value) for name, value in x.items()}
    return None


def sides_about(centre: Point, near: Point, digits: int) -> Sides:
    """A tiny coordinate gets a tiny radius if it was expected. Otherwise it may be a zero."""
    sides = {}
    for name, value in centre.items():
        is_expected = abs(value - near[name]) < abs(value) / 2
        radius = power_of_ten(abs(value) if is_expected else max(abs(value), fmpq(1))) / 10**digits
        sides[name] = rounded(value, radius / 100), radius
    return sides


def ceiling(polynomial: Polynomial, sides: Sides) -> fmpq | None:
    """A short number above the polynomial on the box, with room for another checker's arithmetic."""
    if not polynomial.degree:
        return polynomial.constant
    ball = enclosure(polynomial, {name: arb(c) + arb(0, 1) * arb(r) for name, (c, r) in sides.items()})
    if not abs(ball) < _LARGEST:
        return None
    middle, radius = exact(ball), exact(ball.rad())
    return shortest_decimal(middle + 4 * radius, middle + 50 * radius)


def box(
    images: Mapping[str, Polynomial],
    sides: Sides,
    system: Sequence[int | Polynomial],
    value: fmpq | None,
    cofactors: Mapping[str, Mapping[str, Polynomial]] | None = None,
    scales: Sequence[Sequence[str]] = (),
) -> Json:
    return {
        "kind": "box",
        "coordinates": steps.encode_map(images),
        "scales": [list(pair) for pair in scales],
        "unknowns": {name: [str(centre), str(radius)] for name, (centre, radius) in sides.items()},
        "system": [entry if isinstance(entry, int) else steps.encode(entry) for entry in system],
        "cofactors": {place: steps.encode_map(multiples) for place, multiples in (cofactors or {}).items()},
        "precision": ctx.prec,
        "value": None if value is None else str(value),
    }
