"""Whether a polynomial stays on one side of a function: by concavity, or by Taylor's theorem.

An end that is None is infinite, and a bound that is None is unknown.
"""

from __future__ import annotations

from functools import reduce
from math import factorial, prod
from typing import NamedTuple

from .arithmetic import Json, Number, Polynomial, Rational, Refused, Work, at_most, bit_size, constant
from .hypotheses import Applied
from .reading import integer, number, one_of, typed
from .series import GUARD_BITS, Interval, function_bounds, quarter_pi, stretched

MAX_ORDER = 100


def precision_from(value: Json) -> int:
    at_most(integer(value, 8), 2**15, "a precision")
    return value


def raised(x: Number, exponent: int) -> Number:
    return (constant(x) ** exponent).constant_term


class Taylor(NamedTuple):
    """The coefficients of a function: its k-th derivative over k!."""

    function: str
    r: Number  # the exponent of a power
    precision: int

    @property
    def is_positive_only(self) -> bool:
        return self.function in ("log", "power")

    def binomial(self, k: int) -> Number:
        Work.reduce(k, k * bit_size(self.r))
        return prod(((self.r - j) / (j + 1) for j in range(k)), start=Rational(1))

    def at(self, k: int, x: Number) -> Interval:
        Work.reduce(5, self.precision + k * bit_size(x))
        if k and self.function == "log":
            return (-1 / (k * raised(-x, k)),) * 2
        if k and self.function == "atan":  # its derivative is the imaginary part of 1/(x - i)
            real, imaginary = Rational(1), Rational(0)
            for _ in range(k):
                Work.reduce(2, k * bit_size(x))
                real, imaginary = real * x - imaginary, imaginary * x + real
            return ((-1) ** (k - 1) * imaginary / (k * raised(1 + x * x, k)),) * 2
        function, factor = self.function, Rational(1, factorial(k))
        if function in ("sin", "cos"):
            quarters = (k + (function == "cos")) % 4
            function, factor = ("sin", "cos")[quarters % 2], factor if quarters < 2 else -factor
        elif function == "power":
            factor = self.binomial(k) / raised(x, k)
        return stretched(factor, function_bounds(function, self.r, x, self.precision))

    def over(self, k: int, low: Number, high: Number) -> Interval:
        """Bounds on the k-th coefficient, wherever it exists from low to high."""
        if self.function in ("sin", "cos"):
            return self.wave_over(k, low, high)
        if self.function == "atan":
            return self.atan_over(k, low, high)
        # Each of the others is monotone. All but log itself keep their sign, and tend to 0 at one end.
        if self.function == "power":
            is_positive, grows = self.binomial(k) > 0, self.r > k
        else:
            grows = self.function == "exp" or k == 0
            is_positive = grows or k % 2 == 1

        def bound(x: Number, side: int, otherwise: Number) -> Number:
            try:
                is_inside = x is not None and (x > 0 or not self.is_positive_only)
                return self.at(k, x)[side] if is_inside else otherwise
            except Refused:  # the value is past a limit
                return otherwise

        small, large = (low, high) if grows else (high, low)
        zero = None if self.function == "log" and k == 0 else Rational(0)
        if is_positive:
            return bound(small, 0, zero), bound(large, 1, None)
        return bound(large, 0, None), bound(small, 1, zero)

    def wave_over(self, k: int, low: Number, high: Number) -> Interval:
        """The extremes are at the ends, or at multiples of pi/2."""
        peak = Rational(1, factorial(k))
        if low is None or high is None or high - low > 7:
            return -peak, peak
        values = [*self.at(k, low), *self.at(k, high)]
        turns = stretched(2, quarter_pi(self.precision + GUARD_BITS))
        first, last = int(min(-(-low // turn) for turn in turns)), int(max(high // turn for turn in turns))
        for n in range(first, min(last + 1, first + 4)):
            values += {1: [peak], 3: [-peak]}.get((n + k + (self.function == "cos")) % 4, [])
        return min(values), max(values)

    def atan_over(self, k: int, low: Number, high: Number) -> Interval:
        if k == 0:
            limit = 2 * quarter_pi(self.precision + GUARD_BITS)[1]
            return -limit if low is None else self.at(0, low)[0], limit if high is None else self.at(0, high)[
                1
            ]
        nearest, is_finite = Rational(max(0, low or 0, -(high or 0))), low is not None and high is not None

        def size(n: int) -> Number:
            """At least |x - i|^-n, which bounds n times the n-th coefficient."""
            return 1 / (raised(1 + nearest**2, n // 2) * max(1, nearest) ** (n % 2))

        if k == 1:
            return 1 / (1 + max(low**2, high**2)) if is_finite else Rational(0), size(2)
        least = Rational(0) if k == 2 and high is not None and high <= 0 else -size(k) / k
        most = Rational(0) if k == 2 and low is not None and low >= 0 else size(k) / k
        if not is_finite:
            return least, most
        middle, drift = self.at(k, (low + high) / 2)[0], size(k + 1) * (high - low) / 2
        return max(least, middle - drift), min(most, middle + drift)


class Gap(NamedTuple):
    """g(x) = sign * (f(x) - the sum of terms[k] * (x - centre)^k)."""

    f: Taylor
    sign: int
    centre: Number
    terms: list[Number]

    def least(self, k: int, turn: int, bounds: Interval) -> Number:
        """A lower bound on turn * sign * (what lies within the bounds - terms[k])."""
        bound = bounds[turn * self.sign < 0]
        term = self.terms[k] if k < len(self.terms) else 0
        return None if bound is None else turn * self.sign * (bound - term)

    def is_convex(self, turn: int, low: Number, high: Number) -> bool:
        """Of turn * g, for a line."""
        return len(self.terms) == 2 and is_nonnegative(self.least(2, turn, self.f.over(2, low, high)))

    def by_chord(self, low: Number, high: Number) -> bool:
        """A concave function is least at an end."""
        if low is None or high is None or not self.is_convex(-1, low, high):
            return False
        if self.f.is_positive_only and low == 0 and (self.f.function == "log" or self.f.r < 0):
            return False
        a, b = self.terms
        return all(
            self.sign * (self.f.at(0, x)[self.sign < 0] - a - b * (x - self.centre)) >= 0 for x in (low, high)
        )

    def on_one_side(self, order: int, way: int, end: Number) -> bool:
        """From the centre to the end: Horner's scheme in the distance, from Lagrange's remainder down."""
        if end is None and order == 2 and self.is_convex(1, *(self.centre, None)[::way]):
            probe = self.centre + way * (self.centre if self.f.is_positive_only else 1)
            if self.least(1, way, self.f.at(1, probe)) >= 0:  # beyond it, a convex g only rises
                end = probe
        bound = self.least(order, way**order, self.f.over(order, *(self.centre, end)[::way]))
        for k in reversed(range(order)):
            if bound is None or (bound < 0 and end is None):
                return False
            Work.reduce(2, bit_size(bound))
            loss = bound * abs(end - self.centre) if bound < 0 else 0
            bound = self.least(k, way**k, self.f.at(k, self.centre)) + loss
        return is_nonnegative(bound)

    def by_taylor(self, order: int, low: Number, high: Number) -> bool:
        if order == 0:
            return is_nonnegative(self.least(0, 1, self.f.over(0, low, high)))
        if self.f.is_positive_only and self.centre <= 0:
            return False
        sides = [
            (way, end) for way, end in ((-1, low), (1, high)) if end is None or way * (end - self.centre) > 0
        ]
        return all(self.on_one_side(order, way, end) for way, end in sides or [(1, self.centre)])

    def is_nonnegative_on(self, low: Number, high: Number) -> bool:
        """Within the function's domain."""
        at_most(len(self.terms), MAX_ORDER + 1, "the number of terms in an envelope")
        if self.f.is_positive_only and (low is None or low < 0):
            low = Rational(0)
        if not self.terms or (low is not None and high is not None and low > high):
            return False
        orders = len(self.terms), len(self.terms) - 1
        return self.by_chord(low, high) or any(self.by_taylor(order, low, high) for order in orders)

    def polynomial(self, argument: Polynomial) -> Polynomial:
        shifted = argument - constant(self.centre)
        return reduce(lambda inner, term: inner * shifted + constant(term), reversed(self.terms), constant(0))


def is_nonnegative(bound: Number) -> bool:
    return bound is not None and bound >= 0


def gap_from(applied: Applied, side: Json, centre: Json, terms: Json, precision: Json) -> Gap:
    f = Taylor(applied.function, applied.exponent, precision_from(precision))
    sign = 1 if one_of(side, "below", "above") == "below" else -1
    return Gap(f, sign, number(centre), [number(term) for term in typed(terms, list)])
