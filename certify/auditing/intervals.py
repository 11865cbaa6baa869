"""Closed intervals of the extended reals, and what may safely be printed of a number inside one."""

import math
from dataclasses import dataclass
from fractions import Fraction

from ..decimals import Direction, decimal, decimal_exponent, readable
from .printed import Extended, exact_text, is_finite, rational, with_last_digit

_DIGITS = 10


@dataclass(frozen=True)
class Interval:
    low: Extended = -math.inf
    high: Extended = math.inf

    def within(self, other: "Interval") -> bool:
        return other.low <= self.low and self.high <= other.high

    def misses(self, other: "Interval") -> bool:
        return self.high < other.low or other.high < self.low

    def __and__(self, other: "Interval") -> "Interval":
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def __neg__(self) -> "Interval":
        return Interval(-self.high, -self.low)

    def __str__(self) -> str:
        return self.text(_DIGITS)

    def text(self, digits: int) -> str:
        """A short exact value, or else both ends rounded outward."""
        if self.low == self.high and (not is_finite(self.low) or rational(self.low).height_bits() <= 64):
            return exact_text(self.low)
        return f"[{_outward(self.low, 'down', digits)}, {_outward(self.high, 'up', digits)}]"


def _outward(end: Extended, direction: Direction, digits: int) -> str:
    return decimal(rational(end), direction, max(digits, _DIGITS)) if is_finite(end) else exact_text(end)


def safe_bound(end: Extended, direction: Direction, exponent: int | None) -> str:
    """The end, rounded outward to the given last digit."""
    if not end or not is_finite(end):
        return exact_text(end)
    if exponent is None:
        return readable(rational(end), direction, _DIGITS)
    rounded = math.floor if direction == "down" else math.ceil
    return with_last_digit(rounded(end / Fraction(10) ** exponent), exponent)


def safe_value(enclosure: Interval, exponent: int | None) -> str:
    """A decimal to which all of the enclosure rounds, preferably with this last digit; else the enclosure."""
    low, high = enclosure.low, enclosure.high
    if low == high and (exponent is None or not low or not is_finite(low)):
        return exact_text(low)
    if not (is_finite(low) and is_finite(high)):
        return str(enclosure)
    if exponent is None:
        exponent = decimal_exponent(rational(max(-low, high))) - _DIGITS + 1
    # One more digit helps where the enclosure holds a tie.
    for last in (exponent, exponent - 1, *range(exponent + 1, exponent + _DIGITS)):
        unit = Fraction(10) ** last
        count = round((low + high) / 2 / unit)
        if enclosure.within(Interval(count * unit - unit / 2, count * unit + unit / 2)):
            return with_last_digit(count, last)
    return str(enclosure)
