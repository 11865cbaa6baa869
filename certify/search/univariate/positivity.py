"""A polynomial that is positive on an interval, as weighted squares times the interval's walls."""

from typing import NamedTuple

from flint import acb_poly, arb, ctx, fmpq, fmpq_poly

from ...rationals import exact, log2
from .complex_roots import complex_roots
from .dense import ONE, X
from .interval import Interval

_READABLE_DEGREE = 6  # above it, products of walls are longer than two squares


class Square(NamedTuple):
    """weight * root^2 * the product of the walls with these positions in `Interval.walls`."""

    weight: fmpq
    root: fmpq_poly
    walls: tuple[int, ...] = ()


def decompose(polynomial: fmpq_poly, interval: Interval) -> list[Square]:
    return (
        _completed_squares(polynomial)
        or _wall_products(polynomial, interval)
        or _from_complex_roots(polynomial, interval)
    )


def _completed_squares(polynomial: fmpq_poly) -> list[Square] | None:
    """Take off the square that matches the upper half of the coefficients, until the rest is plain."""
    squares: list[Square] = []
    longest = 2 * _height(polynomial) + 16
    while (rest := _binomial_squares(polynomial)) is None:
        degree, lead = polynomial.degree(), polynomial.leading_coefficient()
        if degree % 2 or lead < 0:
            return None
        root = X ** (degree // 2)
        while (excess := polynomial / lead - root * root).degree() >= degree // 2:
            root += excess.leading_coefficient() / 2 * X ** (excess.degree() - degree // 2)
            if _height(root) > longest:
                return None
        squares.append(Square(lead, root))
        polynomial = lead * excess
    return squares + rest


def _height(polynomial: fmpq_poly) -> int:
    return polynomial.numer().height_bits() + polynomial.denom().bit_length()


def _binomial_squares(polynomial: fmpq_poly) -> list[Square] | None:
    """Each odd term between its two neighbours, if the even terms are large enough for that."""
    if polynomial.degree() > 0 and polynomial.degree() % 2:
        return None
    even, squares = polynomial.coeffs()[::2], []
    for k, odd in enumerate(polynomial.coeffs()[1::2]):
        if odd:
            even[k] -= abs(odd) / 2
            even[k + 1] -= abs(odd) / 2
            squares.append(Square(abs(odd) / 2, (X + odd / abs(odd)).left_shift(k)))
    if any(weight < 0 for weight in even):
        return None
    return squares + [Square(weight, ONE.left_shift(k)) for k, weight in enumerate(even) if weight]


def _wall_products(polynomial: fmpq_poly, interval: Interval) -> list[Square] | None:
    """The Bernstein or Taylor expansion, if it is short and has no negative coefficient."""
    degree, count = polynomial.degree(), len(interval.ends)
    if not count or degree > _READABLE_DEGREE:
        return None
    weights = interval.unfold(polynomial, degree).coeffs()
    if min(weights) < 0:
        return None
    return [Square(w, ONE, (0,) * k + (1,) * (degree - k) * (count - 1)) for k, w in enumerate(weights) if w]


def _from_complex_roots(polynomial: fmpq_poly, interval: Interval) -> list[Square]:
    """Work in x / scale, where the terms have like sizes, so that one grid suits all coefficients."""
    if len(interval.ends) == 2:
        scale = fmpq(2) ** log2(max(map(abs, interval.ends)))
    else:
        lowest, first = next((k, c) for k, c in enumerate(polynomial.coeffs()) if c)
        spread = log2(first / polynomial.leading_coefficient())
        scale = fmpq(2) ** round(spread / max(1, polynomial.degree() - lowest))
    squares = _perturb_and_round(polynomial(scale * X), interval.scaled(1 / scale))
    return [Square(w / scale ** len(walls), root(X / scale), walls) for w, root, walls in squares]


def _perturb_and_round(polynomial: fmpq_poly, interval: Interval) -> list[Square]:
    """Set aside a multiple of 1 + x^2 + x^4 + ..., which absorbs the error of rounding two squares."""
    bounded = len(interval.ends) == 2
    cushion = fmpq_poly([1, 0] * ((polynomial.degree() + bounded) // 2 + 1))
    margin = interval.margin(polynomial, cushion)
    lowered = polynomial - margin * cushion
    degree = max(polynomial.degree(), cushion.degree())
    walls = tuple(range(len(interval.ends)))
    product = interval.walls[0] * interval.walls[1] if bounded else (*interval.walls, ONE)[0]
    size = log2(max(map(abs, polynomial.coeffs())))
    precision, bits = 64 + max(0, size - log2(margin)), 0
    while True:
        weight, first, second = _two_squares(lowered, degree, interval, precision)
        if bounded:
            # Elsewhere the exact weight is needed, to cancel an odd leading term.
            with ctx.workprec(precision):
                excess = exact(arb(weight / fmpq(2) ** size).sqrt())
            weight, first, second = fmpq(2) ** size, first * excess, second * excess
        while bits <= precision:
            a, b = _rounded(first, bits), _rounded(second, bits)
            rest = _binomial_squares(polynomial - weight * (a * a + product * b * b))
            if rest is not None:
                return [Square(weight, a), Square(weight, b, walls), *rest]
            bits += 1 + bits // 8
        precision *= 2


def _two_squares(
    polynomial: fmpq_poly, degree: int, interval: Interval, precision: int
) -> tuple[fmpq, fmpq_poly, fmpq_poly]:
    """(w, A, B) with polynomial close to w * (A^2 + B^2 * walls): the Markov-Lukács form."""
    unfolded = interval.unfold(polynomial, degree)
    roots = complex_roots(unfolded, precision)
    with ctx.workprec(2 * precision):
        if not interval.ends:
            half = acb_poly.from_roots([root for root in roots if root.imag > 0]).coeffs()
            real, imaginary = [exact(c.real) for c in half], [exact(c.imag) for c in half]
            return unfolded.leading_coefficient(), fmpq_poly(real), fmpq_poly(imaginary)
        # With t = -s^2 the monic polynomial is H(s) H(-s), for a real H with roots sqrt(-root).
        factor = [exact(c.real) for c in acb_poly.from_roots([(-r).sqrt() for r in roots]).coeffs()]
    even, odd = fmpq_poly(factor[::2])(-X), fmpq_poly(factor[1::2])(-X)
    first, second = interval.fold(even, degree // 2), interval.fold(odd, degree // 2 - 1)
    return unfolded.leading_coefficient(), first, second


def _rounded(polynomial: fmpq_poly, bits: int) -> fmpq_poly:
    return fmpq_poly([c.round() for c in (polynomial * 2**bits).coeffs()]) / 2**bits
