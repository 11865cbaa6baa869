"""Short rationals near a given number."""

import math
from fractions import Fraction

from flint import arb, fmpq, fmpq_mat, fmpz


def exact(value: float | fmpq | arb) -> fmpq:
    """The value of a float, or of a ball's midpoint."""
    if isinstance(value, arb):
        mantissa, exponent = value.mid().man_exp()
        return mantissa * fmpq(2) ** exponent
    return value if isinstance(value, fmpq) else fmpq(*float(value).as_integer_ratio())


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The rational with the least denominator, then numerator, in the closed interval."""
    if low <= 0 <= high:
        return fmpq(0)
    if high < 0:
        return -simplest_between(-high, -low)
    p0, q0, p1, q1 = fmpz(0), fmpz(1), fmpz(1), fmpz(0)
    while (whole := low.ceil()) > high:
        p0, q0, p1, q1 = p1, q1, (whole - 1) * p1 + p0, (whole - 1) * q1 + q0
        low, high = 1 / (high - whole + 1), 1 / (low - whole + 1)
    return fmpq(whole * p1 + p0, whole * q1 + q0)


def simplest_near(value: float | fmpq, distance: float | fmpq) -> fmpq:
    centre, radius = exact(value), exact(distance)
    return simplest_between(centre - radius, centre + radius)


def log2(value: fmpq) -> int:
    """The base-2 logarithm of a nonzero number's size, to within 1. Safe where a float would overflow."""
    return int(value.p.bit_length() - value.q.bit_length())


def shortest_decimal(low: fmpq, high: fmpq) -> fmpq:
    """The greatest of the decimals with the fewest digits in the interval; needs low < high."""
    if low <= 0 <= high:
        return fmpq(0)
    unit = fmpq(10) ** (log2(high - low) * 30103 // 100000 - 2)
    while (high / (10 * unit)).floor() * 10 * unit >= low:
        unit *= 10
    return (high / unit).floor() * unit


def to_float(value: fmpq) -> float:
    """Like `float`, but infinite where that would overflow."""
    return float(value) if log2(value) < 1020 else math.inf if value > 0 else -math.inf


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def on_grid(value: float | fmpq, denominator: int) -> fmpq:
    """The nearest multiple of 1 / denominator."""
    return fmpq((exact(value) * denominator + fmpq(1, 2)).floor(), denominator)


def solve_exactly(system: fmpq_mat) -> dict[int, fmpq] | None:
    """The last column is the right side. Early unknowns are preferred, and those left out are zero."""
    echelon, rank = system.rref()
    solution, column, last = {}, 0, system.ncols() - 1
    for row in range(rank):
        while not echelon[row, column]:
            column += 1
        solution[column] = echelon[row, last]
    return None if last in solution else solution
