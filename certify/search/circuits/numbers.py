"""Roots and logarithms of rationals. High degrees put sizes far outside the range of floats."""

import math

from flint import fmpq

from ...rationals import exact, log2, shortest_decimal, simplest_near

LOG_TEN = math.log(10)
_ROOT_BITS = 52  # as many as the floats that the root is compared with


def log_size(value: fmpq) -> float:
    """log |value|, which is minus infinity at zero."""
    if not value:
        return -math.inf
    top, bottom = abs(int(value.p)), int(value.q)
    return math.log(top / bottom) if abs(log2(value)) < 1000 else math.log(top) - math.log(bottom)


def from_log(logarithm: float) -> fmpq:
    shift = 0 if abs(logarithm) < 600 else round(logarithm / LOG_TEN)
    return exact(math.exp(logarithm - shift * LOG_TEN)) * fmpq(10) ** shift


def rounded_up(value: fmpq, digits: int) -> fmpq:
    """A short decimal just above a positive value."""
    return shortest_decimal(value, value + value / 10**digits)


def exact_root(value: fmpq, degree: int) -> fmpq | None:
    root = fmpq(value.p.root(degree), value.q.root(degree))
    return root if root**degree == value else None


def root_above(value: fmpq, degree: int) -> fmpq:
    """The root of a positive number if it is rational, and otherwise a decimal just above it."""
    if root := exact_root(value, degree):
        return root
    unit = fmpq(2) ** (log2(value) // degree - _ROOT_BITS)
    return rounded_up(((value / unit**degree).ceil().root(degree) + 1) * unit, 13)


def recognised(value: fmpq, tolerance: float) -> fmpq | None:
    """A fraction within this relative distance of a positive value, too simple to be there by chance."""
    simple = simplest_near(value, value * exact(tolerance))
    return simple if int(simple.p * simple.q) < 0.1 / tolerance else None


def shortened(value: fmpq, tolerance: float) -> fmpq:
    """A simple fraction near a nonzero value, or else a decimal: unrelated denominators make long sums."""
    size, room = abs(value), abs(value) * exact(tolerance)
    short = recognised(size, tolerance) or shortest_decimal(size - room, size + room)
    return short if value > 0 else -short
