"""Interval arithmetic, and Krawczyk's test that a system of equations has a solution in a box."""

from __future__ import annotations

from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext
from typing import Any, NamedTuple

from .arithmetic import (
    MAX_MATRIX_ORDER,
    MAX_NUMBER_BITS,
    Number,
    Polynomial,
    Rational,
    Work,
    added,
    at_most,
    bit_size,
    need,
    variables_in,
)
from .series import GUARD_BITS, Interval, interval_sum, quarter_pi, stretched
from .taylor import Taylor

Ranges = dict[str, Interval]


def outward(low: Number, high: Number, bits: int) -> Interval:
    """Long ends are rounded outward to about this many bits."""
    Work.reduce(4, size := max(bit_size(low), bit_size(high)))
    at_most(size, MAX_NUMBER_BITS, "a number's length")
    if size <= 2 * bits:
        return low, high
    largest = max(-low, high)
    scale = Rational(2) ** (
        bits - int(largest.numerator).bit_length() + int(largest.denominator).bit_length()
    )
    return low * scale // 1 / scale, -(-high * scale // 1) / scale


def interval_product(left: Interval, right: Interval, bits: int) -> Interval:
    corners = [a * b for a in left for b in right]
    return outward(min(corners), max(corners), bits)


def range_of(p: Polynomial, ranges: Ranges, bits: int) -> Interval:
    result = Rational(0), Rational(0)
    for monomial, c in p:
        term = c, c
        for x, exponent in monomial:
            for _ in range(exponent):
                term = interval_product(term, ranges[x], bits)
        result = outward(*interval_sum(result, term), bits)
    return result


class Equation(NamedTuple):
    """function(argument) - value = 0."""

    function: str  # as in Applied; or "identity"; or "wave", any value in [-1, 1]; or "sign", for +-pi/2
    argument: Polynomial
    value: Polynomial
    exponent: Number = None

    def outer(self, k: int, ranges: Ranges, precision: int) -> Interval:
        """Encloses the function if k is 0, and its derivative if k is 1."""
        low, high = range_of(self.argument, ranges, precision + GUARD_BITS)
        if self.function == "identity":
            return (1, 1) if k else (low, high)
        if self.function == "wave":
            return (0, 0) if k else (-1, 1)
        if self.function == "sign":
            need(low > 0 or high < 0, "an argument that grows has no clear sign")
            return (0, 0) if k else stretched(2 if low > 0 else -2, quarter_pi(precision + GUARD_BITS))
        f = Taylor(self.function, self.exponent, precision)
        need(low > 0 or not f.is_positive_only, "a function may be undefined in the box")
        least, most = f.over(k, low, high)
        need(least is not None and most is not None, "a function's value is past the limit")
        return outward(least, most, precision + GUARD_BITS)

    def residual(self, ranges: Ranges, precision: int) -> Interval:
        rest = range_of(-self.value, ranges, precision + GUARD_BITS)
        return interval_sum(self.outer(0, ranges, precision), rest)

    def gradient(self, ranges: Ranges, precision: int) -> Ranges:
        slope, bits = self.outer(1, ranges, precision), precision + GUARD_BITS
        return {
            x: interval_sum(
                interval_product(slope, range_of(self.argument.derivative(x), ranges, bits), bits),
                range_of(-self.value.derivative(x), ranges, bits),
            )
            for x in variables_in([self.argument, self.value])
        }


def nearly_inverse(rows: list[Ranges], names: list[str], bits: int) -> dict[str, dict[int, Number]]:
    """Of the midpoints, by elimination in decimals. Any matrix would be sound, so this needs no trust."""
    with localcontext(Context(prec=bits // 3, Emin=MIN_EMIN, Emax=MAX_EMAX)):
        waiting: list[dict[Any, Decimal]] = [{i: Decimal(1)} for i in range(len(rows))]
        for line, row in zip(waiting, rows, strict=True):
            middles = {x: Rational(low + high) / 2 for x, (low, high) in row.items()}
            line.update({x: Decimal(int(c.numerator)) / int(c.denominator) for x, c in middles.items()})
        solved: dict[str, dict[Any, Decimal]] = {}
        for x in names:
            pivot = waiting.pop(max(range(len(waiting)), key=lambda i: abs(waiting[i].get(x, Decimal()))))
            need(lead := pivot.pop(x, 0), "a system's Jacobian is singular")
            pivot = {key: c / lead for key, c in pivot.items() if c}
            for line in [*waiting, *solved.values()]:
                if factor := line.pop(x, 0):
                    Work.spend(3 * len(pivot), bits)
                    line.update({key: line.get(key, 0) - factor * c for key, c in pivot.items()})
            solved[x] = pivot
        return {
            x: {i: Rational(*c.as_integer_ratio()) for i, c in line.items()} for x, line in solved.items()
        }


def solved_box(equations: list[Equation], sides: dict[str, tuple[Number, Number]], precision: int) -> Ranges:
    """The box with these centres and radii r, once |C F(centre)| + |I - C J| r < r.

    Then u - C F(u) maps it into itself, so by Brouwer it has a fixed point. C is regular, so F = 0 there.
    """
    need(len(equations) == len(sides), "a system needs one equation for each unknown")
    at_most(len(sides), MAX_MATRIX_ORDER, "the number of unknowns")
    box = {x: (c - r, c + r) for x, (c, r) in sides.items()}
    centre = {x: (c, c) for x, (c, _) in sides.items()}
    jacobian = [equation.gradient(box, precision) for equation in equations]
    residuals = [equation.residual(centre, precision) for equation in equations]
    for x, row in nearly_inverse(jacobian, list(sides), precision + GUARD_BITS).items():
        shift, slopes = (0, 0), {x: (1, 1)}
        for i, c in row.items():
            Work.reduce(3 + 3 * len(jacobian[i]), precision)
            shift = interval_sum(shift, stretched(c, residuals[i]))
            for y, entry in jacobian[i].items():
                slopes[y] = interval_sum(slopes.get(y, (0, 0)), stretched(-c, entry))
        spread = added(max(-low, high) * sides[y][1] for y, (low, high) in slopes.items())
        need(max(-shift[0], shift[1]) + spread < sides[x][1], "a system may have no solution in its box")
    return box
