"""Enclosures of exp, log, sin, cos, atan and powers at a rational point, by their series."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from .arithmetic import Number, Rational, Work, at_most, bit_size, constant, need
from .roots import rational_root

Interval = tuple[Number, Number]  # its lower and its upper end
MAX_LOGARITHM = 2**16  # of a value of exp or of a power
GUARD_BITS = 64  # outweigh the roundings of all terms, so an enclosure is narrower than its precision asks


def interval_sum(left: Interval, right: Interval) -> Interval:
    return left[0] + right[0], left[1] + right[1]


def stretched(factor: Number, interval: Interval) -> Interval:
    ends = factor * interval[0], factor * interval[1]
    return min(ends), max(ends)


def series(first: Number, x: Number, ratio: Callable[[int], tuple[int, int]], bits: int) -> Interval:
    """The sum of t_0 = first and t_k = t_(k-1) * x * ratio(k), where each step at least halves the size.

    Terms are whole multiples of 2^-bits. Each is off by at most 2 such units: half the last error, and one
    for rounding. Once a term is at most 1, all that follow add up to at most 3.
    """
    term = result = (int(first.numerator) << bits) // int(first.denominator)
    top, bottom, k = int(x.numerator), int(x.denominator), 0
    while abs(term) > 1:
        k += 1
        Work.spend(10, bits + bottom.bit_length())
        above, below = ratio(k)
        term = term * top * above // (bottom * below)
        result += term
    return Rational(result - 2 * k - 5, 1 << bits), Rational(result + 2 * k + 5, 1 << bits)


def odd_series(y: Number, sign: int, bits: int) -> Interval:
    """For |y| <= 1/2: atanh(y) if the sign is 1, and atan(y) if it is -1."""
    return series(y, sign * y * y, lambda k: (2 * k - 1, 2 * k + 1), bits)


@cache
def quarter_pi(bits: int) -> Interval:
    return interval_sum(odd_series(Rational(1, 2), -1, bits), odd_series(Rational(1, 3), -1, bits))


def exp_bounds(x: Number, bits: int) -> Interval:
    """The error is relative to the value."""
    if x < -MAX_LOGARITHM - 1:
        return Rational(0), Rational(1, 2**MAX_LOGARITHM)
    if x < 0:
        low, high = exp_bounds(-x, bits)
        return 1 / high, 1 / low
    at_most(int(x), MAX_LOGARITHM + 1, "the logarithm of a value")
    halvings = int(x).bit_length() + 1
    bits += halvings
    low, high = (int(end * 2**bits) for end in series(Rational(1), x / 2**halvings, lambda k: (1, k), bits))
    for _ in range(halvings):
        Work.spend(2, high.bit_length())
        low, high = low * low >> bits, (high * high >> bits) + 1
    Work.reduce(2, high.bit_length())
    return Rational(low, 1 << bits), Rational(high, 1 << bits)


def log_bounds(x: Number, bits: int) -> Interval:
    """With x = 2^e m, and log m = 2 atanh((m - 1)/(m + 1))."""
    e = int(x.numerator).bit_length() - int(x.denominator).bit_length()
    m = x / Rational(2) ** e
    of_two = odd_series(Rational(1, 3), 1, bits + e.bit_length())
    return stretched(2, interval_sum(odd_series((m - 1) / (m + 1), 1, bits), stretched(e, of_two)))


def atan_bounds(x: Number, bits: int) -> Interval:
    if x < 0:
        return stretched(-1, atan_bounds(-x, bits))
    eighths, y = (0, x) if 2 * x <= 1 else (1, (x - 1) / (x + 1)) if x <= 2 else (2, -1 / x)
    return interval_sum(stretched(eighths, quarter_pi(bits)), odd_series(y, -1, bits))


def sine_bounds(x: Number, quarters: int, bits: int) -> Interval:
    """Of sin(x + quarters * pi/2). Whole quarter turns are taken out of x, which leaves |y| < 1."""
    at_most(int(x).bit_length(), MAX_LOGARITHM + 1, "the length of an angle")
    low, high = stretched(2, quarter_pi(bits + int(x).bit_length()))
    n = int((2 * x / low + 1) // 2)
    y, doubt, quarters = x - n * low, abs(n) * (high - low), (quarters + n) % 4
    odd = 1 - quarters % 2  # the series of the sine, else that of the cosine
    value = series(y if odd else Rational(1), -y * y, lambda k: (1, (2 * k + odd - 1) * (2 * k + odd)), bits)
    low, high = stretched(1 if quarters < 2 else -1, value)
    return max(low - doubt, Rational(-1)), min(high + doubt, Rational(1))  # no slope is above 1


def power_bounds(x: Number, r: Number, bits: int) -> Interval:
    if x in (0, 1):
        return x, x
    if r.denominator <= bit_size(x) + 1 and (root := rational_root(constant(x), int(r.denominator))):
        size = (root ** abs(int(r.numerator))).constant_term
        return (size, size) if r > 0 else (1 / size, 1 / size)
    low, high = stretched(r, log_bounds(x, bits + bit_size(r)))
    return exp_bounds(low, bits)[0], exp_bounds(high, bits)[1]


@cache
def function_bounds(function: str, r: Number, x: Number, precision: int) -> Interval:
    """Exact if the value is rational. `r` is the exponent of a power."""
    bits, x = precision + GUARD_BITS, Rational(x)
    if function in ("log", "power"):
        need(x > 0 or (x == 0 and function == "power" and r > 0), "a function is not defined at a point")
    if function == "power":
        return power_bounds(x, r, bits)
    if x == int(function == "log"):
        return (Rational(int(function in ("exp", "cos"))),) * 2
    if function in ("sin", "cos"):
        return sine_bounds(x, int(function == "cos"), bits)
    return {"exp": exp_bounds, "log": log_bounds, "atan": atan_bounds}[function](x, bits)
