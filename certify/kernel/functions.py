"""Rational bounds on exp, log, sin, cos, atan and powers, and on their distance from a polynomial.

Only `value` asks Arb. Every Taylor coefficient is a rational, or a rational multiple of such a value.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import factorial, prod
from typing import NamedTuple

from flint import arb, ctx, fmpq, fmpq_poly, fmpz

from ..problem import limits
from ..problem.errors import LimitError
from ..problem.polynomial import number_power
from ..problem.work import spend

MIN_PRECISION, MAX_PRECISION = 8, 2**15
MAX_ORDER = 100
MAX_LOGARITHM = 2**16
"""Of a value of exp or of a power, and in bits of an angle. It keeps towers out."""

End = fmpq | None
"""An end of an interval. None is infinite, and in a result also unknown."""
Enclosure = tuple[fmpq, fmpq]
Range = tuple[End, End]

_ZERO, _ONE = fmpq(0), fmpq(1)
_RATIONAL_AT = {"exp": (0, 1), "log": (1, 0), "sin": (0, 0), "cos": (0, 1), "atan": (0, 0), "power": (1, 1)}


class Function(NamedTuple):
    name: str
    """As in `Applied`."""
    exponent: fmpq | None = None

    @property
    def needs_positive(self) -> bool:
        """Whether it is smooth only for x > 0. A power with a positive exponent is also defined at 0."""
        return self.name in ("log", "power")


def value(function: Function, point: fmpq, precision: int) -> Enclosure:
    """Exact if the value is rational. Else it has 2^-precision to spare on each side, times the value for
    exp and powers, so that it holds the enclosure of any other checker that is as precise."""
    limits.within(precision, MAX_PRECISION, "the precision")
    # The exponent's length is added to Arb's precision.
    extra = function.exponent.height_bits() if function.exponent else 0
    spend(15, 2 * (precision + extra) + point.height_bits())
    return _value(function.name, function.exponent, point, max(precision, MIN_PRECISION))


@lru_cache(maxsize=1 << 12)
def _value(name: str, exponent: fmpq | None, point: fmpq, precision: int) -> Enclosure:
    if point == _RATIONAL_AT[name][0]:
        return fmpq(_RATIONAL_AT[name][1]), fmpq(_RATIONAL_AT[name][1])
    if name in ("log", "power") and point <= 0:
        if point == 0 and exponent is not None and exponent > 0:
            return _ZERO, _ZERO
        raise ValueError(f"{name} is not defined at {point}")
    guard = max(point.p.bit_length() - point.q.bit_length(), 0) if name in ("sin", "cos") else 0
    limits.within(guard, MAX_LOGARITHM, "the bits in an angle")
    with ctx.workprec(precision + guard + 64 + (exponent.height_bits() if exponent else 0)):
        ball = arb(point) if exponent is None else arb(point).log() * arb(exponent)
        is_relative = name in ("exp", "power")
        if is_relative and ball < -MAX_LOGARITHM:
            return _ZERO, fmpq(1, 2**MAX_LOGARITHM)
        if is_relative and not ball < MAX_LOGARITHM:
            raise LimitError(f"a value would be above exp({MAX_LOGARITHM:,}), which is the limit")
        if exponent is not None and exponent.q <= point.height_bits():
            root = fmpq(point.p.root(int(exponent.q)), point.q.root(int(exponent.q)))
            if root ** int(exponent.q) == point:
                exact = number_power(root if exponent > 0 else 1 / root, abs(int(exponent.p)))
                return exact, exact
        ball = ball.exp() if is_relative else getattr(ball, name)()
        mantissa, shift = ball.upper().man_exp()
        unit = fmpq(2) ** ((int(shift) + mantissa.bit_length() if is_relative else 0) - precision)
        ball /= arb(unit)
        low, high = (ball.lower().fmpq().floor() - 1) * unit, (ball.upper().fmpq().ceil() + 1) * unit
    return (max(low, -_ONE), min(high, _ONE)) if name in ("sin", "cos") else (low, high)


def half_pi(precision: int) -> Enclosure:
    low, high = value(Function("atan"), _ONE, precision)
    return 2 * low, 2 * high


def _scaled(factor: fmpq, enclosure: Enclosure) -> Enclosure:
    low, high = factor * enclosure[0], factor * enclosure[1]
    return (low, high) if factor >= 0 else (high, low)


def _binomial(exponent: fmpq, order: int) -> fmpq:
    spend(order, order * exponent.height_bits())
    return prod([(exponent - k) / (k + 1) for k in range(order)], start=_ONE)


def coefficient(function: Function, order: int, point: fmpq, precision: int) -> Enclosure:
    """The derivative of this order at the point, over order!. Powers and log need a point above 0."""
    name, exponent = function
    if not order:
        return value(function, point, precision)
    limits.within(order, MAX_ORDER + 1, "the order of a derivative")
    spend(5 + order, order * (point.height_bits() + (exponent.height_bits() if exponent else 0)))
    if exponent is not None:
        factor = _binomial(exponent, order) / number_power(point, order)
        return _scaled(factor, value(function, point, precision))
    if name == "exp":
        return _scaled(fmpq(1, factorial(order)), value(function, point, precision))
    if name in ("sin", "cos"):
        quarter = (order + (name == "cos")) % 4
        factor = fmpq(1 if quarter < 2 else -1, factorial(order))
        return _scaled(factor, value(Function("cos" if quarter % 2 else "sin"), point, precision))
    if name == "log":
        exact = -1 / (order * number_power(-point, order))
    else:
        # atan' is the imaginary part of 1/(x - i), and (x + i)^n is read modulo i^2 + 1.
        size = number_power(1 + point * point, order)
        exact = -(fmpq_poly([-point, -1]) ** order % fmpq_poly([1, 0, 1]))[1] / (order * size)
    return exact, exact


def coefficient_range(function: Function, order: int, low: End, high: End, precision: int) -> Range:
    """Bounds on `coefficient` where it exists from low to high. Order 0 gives the range of the function."""
    name, exponent = function
    if name in ("sin", "cos"):
        waves = _wave_range((order + (name == "cos")) % 4, low, high, precision)
        return _scaled(fmpq(1, factorial(order)), waves)
    if name == "atan":
        return _atan_range(order, low, high, precision)
    # The rest are monotone. Each keeps one sign, but for log itself, and tends to 0 or to infinity.
    if exponent is not None:
        is_positive, grows = _binomial(exponent, order) > 0, exponent > order
    else:
        is_positive, grows = name == "exp" or order % 2 == 1 or not order, name == "exp" or not order

    def at(end: End, is_small: bool, side: int) -> End:
        if end is not None and (end > 0 or not function.needs_positive):
            try:
                return coefficient(function, order, end, precision)[side]
            except LimitError:
                pass
        return _ZERO if is_small and (name != "log" or order) else None

    small, large = (low, high) if grows else (high, low)
    if is_positive:
        return at(small, True, 0), at(large, False, 1)
    return at(large, False, 0), at(small, True, 1)


def _wave_range(quarter: int, low: End, high: End, precision: int) -> Enclosure:
    """Of sin(x + quarter*pi/2): its values at the ends, and at each multiple of pi/2 that may lie between."""
    if low is None or high is None or high - low > 7:
        return -_ONE, _ONE
    wave, sign = Function("cos" if quarter % 2 else "sin"), _ONE if quarter < 2 else -_ONE
    values = [sign * bound for end in (low, high) for bound in value(wave, end, precision)]
    first = min([low / turn for turn in half_pi(precision)]).ceil()
    last = max([high / turn for turn in half_pi(precision)]).floor()
    phases = [(first + k + quarter) % 4 for k in range(int(min(last - first + 1, fmpz(4))))]
    return -_ONE if 3 in phases else min(values), _ONE if 1 in phases else max(values)


def _atan_range(order: int, low: End, high: End, precision: int) -> Enclosure:
    atan = Function("atan")
    if not order:
        return (
            -half_pi(precision)[1] if low is None else value(atan, low, precision)[0],
            half_pi(precision)[1] if high is None else value(atan, high, precision)[1],
        )
    nearest = max(_ZERO, low or _ZERO, -(high or _ZERO))

    def size(n: int) -> fmpq:
        """At least |x - i|^-n, which bounds n times the n-th coefficient."""
        return 1 / (number_power(1 + nearest * nearest, n // 2) * max(_ONE, nearest) ** (n % 2))

    if order == 1:
        return _ZERO if low is None or high is None else 1 / (1 + max(low * low, high * high)), size(2)
    least, most = -size(order) / order, size(order) / order
    if order == 2:
        least = _ZERO if high is not None and high <= 0 else least
        most = _ZERO if low is not None and low >= 0 else most
    if low is None or high is None:
        return least, most
    middle = coefficient(atan, order, (low + high) / 2, precision)[0]
    drift = size(order + 1) * (high - low) / 2
    return max(least, middle - drift), min(most, middle + drift)


def least_gap(
    function: Function, sign: int, centre: fmpq, terms: Sequence[fmpq], low: End, high: End, precision: int
) -> End:
    """A lower bound on g(x) = sign*(f(x) - sum of terms[k]*(x - centre)^k), from low to high in f's domain.

    So the polynomial lies below f (sign 1) or above it (sign -1) if the result is a number >= 0. It is the
    first of these bounds that is >= 0, or else the best: that of a chord, then Taylor's with the remainder
    at the order after the last term, as for a tangent, and at the order of the last term, as for a range.
    """
    limits.within(len(terms), MAX_ORDER + 1, "the number of terms in an envelope")
    if function.needs_positive and (low is None or low < 0):
        low = _ZERO
    if not terms or (low is not None and high is not None and low > high):
        return None
    side, padded = int(sign < 0), [*terms, _ZERO, _ZERO]

    def least(order: int, turn: int, bounds: Range) -> End:
        """Of turn times g's coefficient, from the bounds on f's."""
        bound = bounds[int(sign * turn < 0)]
        return None if bound is None else sign * turn * (bound - padded[order])

    def bends(turn: int, start: End, stop: End) -> bool:
        """Whether the polynomial is a line, and turn*g is convex."""
        bound = least(2, turn, coefficient_range(function, 2, start, stop, precision))
        return len(terms) <= 2 and bound is not None and bound >= 0

    def chord() -> End:
        if len(terms) != 2 or low is None or high is None or not bends(-1, low, high):
            return None
        if function.needs_positive and low == 0 and (function.exponent or 0) <= 0:
            return None
        lines = [(x, terms[0] + terms[1] * (x - centre)) for x in (low, high)]
        return min([sign * (value(function, x, precision)[side] - line) for x, line in lines])

    def one_side(order: int, way: int, end: End) -> End:
        """Horner's scheme in the distance from the centre, with Lagrange's remainder."""
        if end is None and order == 2 and bends(1, *(centre, None)[::way]):
            # Once a convex g rises it goes on rising.
            probe = centre + way * (centre if function.needs_positive else 1)
            slope = least(1, way, coefficient(function, 1, probe, precision))
            end = probe if slope is not None and slope >= 0 else None
        start, stop = (centre, end)[::way]
        bound = least(order, way**order, coefficient_range(function, order, start, stop, precision))
        for k in reversed(range(order)):
            if bound is None or (bound < 0 and end is None):
                return None
            spend(5, bound.height_bits())
            rest = bound * abs(end - centre) if end is not None and bound < 0 else _ZERO
            bound = least(k, way**k, coefficient(function, k, centre, precision))
            bound = None if bound is None else bound + rest
        return bound

    def taylor(order: int) -> End:
        if not order:
            return least(0, 1, coefficient_range(function, 0, low, high, precision))
        if function.needs_positive and centre <= 0:
            return None
        ways = [(way, end) for way, end in ((-1, low), (1, high)) if end is None or way * (end - centre) > 0]
        bounds = [one_side(order, way, end) for way, end in ways or [(1, centre)]]
        known = [bound for bound in bounds if bound is not None]
        return min(known) if len(known) == len(bounds) else None

    best = None
    for order in (None, len(terms), len(terms) - 1):
        bound = chord() if order is None else taylor(order)
        if bound is not None and bound >= 0:
            return bound
        best = bound if best is None or (bound is not None and bound > best) else best
    return best
