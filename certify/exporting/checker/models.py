"""Taylor models: a quantity on the cube [-1, 1]^n as a polynomial of bounded degree, and an error.

Numbers are whole multiples of one small unit. A monomial is an integer with its exponents in base 64.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import product
from math import comb

from .arithmetic import MAX_NUMBER_BITS, Number, Rational, Work, added, at_most, bit_size
from .series import stretched
from .taylor import Taylor

Part = dict[int, int]


class Model:
    def __init__(self, parts: list[Part], error: int) -> None:
        """`parts[k]` has the terms of degree k. The quantity is within `error` of their sum."""
        self.parts, self.error = parts, error
        self.sizes = [sum(map(abs, part.values())) for part in parts]  # each bounds its part on the cube
        self.centre, self.radius = parts[0].get(0, 0), sum(self.sizes[1:]) + error
        at_most(error.bit_length(), MAX_NUMBER_BITS, "a number's length")


def rounded_up(value: Number) -> int:
    return int(-(-value // 1))


class Models:
    """Arithmetic of models. Each coefficient that is rounded adds one unit to the error."""

    def __init__(self, order: int, precision: int) -> None:
        self.order, self.precision, self.bits = order, precision, precision + 16
        self.one = 1 << self.bits

    def between(self, low: Number, high: Number, axis: int | None = None) -> Model:
        """Any value from low to high; or, with an axis, that coordinate mapped onto this interval."""
        middle, half = int((low + high) * self.one // 2), rounded_up(Rational(high - low) * self.one / 2)
        slopes = {} if axis is None else {64**axis: half}
        return Model([{0: middle}, slopes, *[{}] * (self.order - 1)], half + 1 if axis is None else 2)

    def sum(self, terms: Iterable[tuple[Number, Model]]) -> Model:
        parts: list[Part] = [{} for _ in range(self.order + 1)]
        error = 0
        for weight, model in terms:
            top, bottom, size = int(weight.numerator), int(weight.denominator), sum(map(len, model.parts))
            Work.spend(20 + 3 * size, model.radius.bit_length() + bit_size(weight))
            for part, other in zip(parts, model.parts, strict=True):
                for m, c in other.items():
                    part[m] = part.get(m, 0) + c * top // bottom
            error += abs(top) * model.error // bottom + 1 + size
        return Model(parts, error)

    def product(self, a: Model, b: Model) -> Model:
        """The terms past the order go into the error."""
        parts: list[Part] = [defaultdict(int) for _ in range(self.order + 1)]
        error = a.error * sum(b.sizes) + b.error * sum(a.sizes) + a.error * b.error
        for (i, left), (j, right) in product(enumerate(a.parts), enumerate(b.parts)):
            if i + j > self.order:
                error += a.sizes[i] * b.sizes[j]
            elif left and right:
                Work.spend(5 + 2 * len(left) * len(right), max(a.sizes[i], b.sizes[j]).bit_length())
                part, pairs = parts[i + j], right.items()
                for m, c in left.items():
                    for n, d in pairs:
                        part[m + n] += c * d
        parts = [{m: c >> self.bits for m, c in part.items()} for part in parts]
        return Model(parts, (error >> self.bits) + 1 + sum(map(len, parts)))

    def negated(self, a: Model) -> Model:
        return Model([{m: -c for m, c in part.items()} for part in a.parts], a.error)

    def applied(self, function: str, r: Number, a: Model) -> Model | None:
        """It holds where the quantity is in the function's domain. None if no bound is found."""
        f, n = Taylor(function, r, self.precision), self.order + 1
        c, radius = Rational(a.centre, self.one), Rational(a.radius + 1, self.one)
        low, high = f.over(0, c - radius, c + radius)
        if low is None or high is None:
            return None
        plain = self.between(low, high)
        if not any(a.sizes[1:]) or (f.is_positive_only and c <= radius):
            return plain
        low, high = f.over(n, c - radius, c + radius)
        if low is None or high is None:
            return plain
        # Taylor's polynomial in s = (quantity - c)/radius, which is from -1 to 1.
        exact = [stretched(radius**k, f.at(k, c)) for k in range(n)]
        terms = [Rational(int(least * self.one // 1), self.one) for least, _ in exact]
        error = added(most - term for (_, most), term in zip(exact, terms, strict=True))
        if low < 0 < high:
            remainder = max(-low, high) * radius**n
        else:  # the next derivative keeps its sign, so the remainder is largest at an end
            near = {s: added(term * s**k for k, term in enumerate(terms)) for s in (-1, 1)}
            remainder = error + max(abs(end - near[s]) for s in near for end in f.at(0, c + s * radius))
        powers = [self.between(1, 1), self.sum([(1 / radius, Model([{}, *a.parts[1:]], a.error))])]
        for k in range(2, n):
            powers.append(self.product(powers[k // 2], powers[k - k // 2]))
        result = self.sum(zip(terms, powers, strict=True))
        result = Model(result.parts, result.error + rounded_up((error + remainder) * self.one))
        return result if result.error < plain.error else plain

    def odd_power(self, r: Number, a: Model) -> Model | None:
        """The power, continued to negative numbers as an odd function."""
        result = self.applied("power", r, self.negated(a) if a.centre < 0 else a)
        if result is None or abs(a.centre) > a.radius:
            return result and (self.negated(result) if a.centre < 0 else result)
        size = Rational(abs(result.centre) + result.radius, self.one)
        return self.between(-size, size)


@cache
def bernstein_row(degree: int, j: int) -> list[int]:
    """For each k, a fixed positive multiple of the j-th Bernstein coefficient of u^k on [-1, 1]."""
    return [
        sum((-1) ** (k - i) * comb(k, i) * comb(degree - k, j - i) for i in range(min(k, j) + 1))
        for k in range(degree + 1)
    ]


def is_positive_on_cube(terms: Part) -> bool:
    """Its constant outweighs the rest; or it is a mean of Bernstein coefficients that are all positive."""
    Work.spend(20 + 5 * len(terms))
    if terms.get(0, 0) <= 0 or 2 * terms[0] > sum(map(abs, terms.values())):
        return terms.get(0, 0) > 0
    degree = max(m % 64 for m, c in terms.items() if c)
    for j in range(degree + 1):
        row, rest = bernstein_row(degree, j), defaultdict[int, int](int)
        for m, c in terms.items():
            rest[m // 64] += c and c * row[m % 64]
        if not is_positive_on_cube(rest):
            return False
    return True


def is_negative_on_cube(a: Model) -> bool:
    return is_positive_on_cube(
        {m: -c for part in a.parts[1:] for m, c in part.items()} | {0: -a.centre - a.error}
    )
