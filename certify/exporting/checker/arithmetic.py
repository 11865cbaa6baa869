"""Limits, and polynomials with rational coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache, reduce
from math import comb, isqrt, lcm
from typing import Any

try:
    from gmpy2 import mpq as Rational
except ImportError:
    from fractions import Fraction as Rational

Json = Any
Number = Any  # an int or a Rational, never a float
Monomial = tuple[tuple[str, int], ...]  # (variable, exponent) pairs, sorted
Matrix = dict[tuple[int, int], Number]  # the entries (i, j), i <= j, of a symmetric matrix


class Refused(Exception):
    """The certificate does not prove its claim."""


def need(condition: object, reason: str) -> None:
    if not condition:
        raise Refused(reason)


# Refusing is always sound, so no limit needs to be trusted.

MAX_DEGREE = 10_000
MAX_TERMS = 1_000_000
MAX_NUMBER_BITS = 2**24
MAX_POLYNOMIAL_BITS = 2**30
MAX_MATRIX_ORDER = 3_000
MAX_FILE_BYTES = 2**28
MAX_WORK = 10**10
LEAST_WORK = 7 * 10**6  # a certificate other than this file's gets this, plus half its length squared


class Work:
    """Multiplications of short integers so far, counted before they are done."""

    done, limit = 0, MAX_WORK

    @classmethod
    def spend(cls, products: int, bits: int = 0) -> None:
        cls.done += products * (1 + (bits >> 8) * isqrt(bits >> 8))
        at_most(cls.done, cls.limit, "the work (see LEAST_WORK and MAX_WORK)")

    @classmethod
    def reduce(cls, fractions: int, bits: int) -> None:
        """Python's greatest common divisor takes quadratic time."""
        cls.spend(fractions * (20 + (bits >> 5) + (bits >> 10) ** 2 * 8))


def at_most(size: int, limit: int, what: str) -> None:
    need(size <= limit, f"{what} is past the limit of {limit:,}")


def bit_size(value: Number) -> int:
    """About log2 of the numerator or denominator; 0 for 1 and -1, whose powers do not grow."""
    return int(max(abs(value.numerator), value.denominator) - 1).bit_length()


def times(left: Monomial, right: Monomial) -> Monomial:
    exponents = dict(left)
    for variable, exponent in right:
        exponents[variable] = exponents.get(variable, 0) + exponent
    return tuple(sorted(exponents.items()))


def degree_of(monomial: Monomial) -> int:
    return sum(exponent for _, exponent in monomial)


def cleared(values: Iterable[Number]) -> tuple[list[int], int]:
    """Integers, and the common denominator over which they equal the values."""
    values, denominator = list(values), 1
    for other in {value.denominator for value in values}:
        Work.reduce(1, min(denominator, other).bit_length())
        denominator = lcm(denominator, other)
        Work.spend(1, denominator.bit_length())
        at_most(denominator.bit_length(), MAX_NUMBER_BITS, "a common denominator's length")
    Work.spend(len(values), denominator.bit_length())
    return [value.numerator * (denominator // value.denominator) for value in values], denominator


def plus(left: Number, right: Number) -> Number:
    Work.reduce(1, (left.denominator.bit_length() + right.denominator.bit_length()) // 2)
    return left + right


def added(values: Iterable[Number]) -> Number:
    return reduce(plus, values, 0)


def longest(integers: Iterable[int]) -> int:
    return max((integer.bit_length() for integer in integers), default=0)


class Polynomial:
    """`terms` maps monomials to nonzero coefficients."""

    def __init__(self, terms: Iterable[tuple[Monomial, Number]] = ()) -> None:
        sums: dict[Monomial, Number] = {}
        for monomial, coefficient in terms:
            sums[monomial] = plus(sums[monomial], coefficient) if monomial in sums else coefficient
        self.terms = {monomial: c for monomial, c in sums.items() if c}
        Work.spend(100 + sum(15 + 3 * len(m) + (c.numerator.bit_length() >> 7) for m, c in sums.items()))

    def __iter__(self) -> Iterator[tuple[Monomial, Number]]:
        return iter(self.terms.items())

    def __len__(self) -> int:
        return len(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __add__(self, other: Polynomial) -> Polynomial:
        return total([self, other])

    def __neg__(self) -> Polynomial:
        return self.scaled(-1)

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def scaled(self, factor: Number) -> Polynomial:
        return Polynomial((monomial, c * factor) for monomial, c in self)

    def __mul__(self, other: Polynomial) -> Polynomial:
        radix = self.degree + other.degree + 1
        at_most(radix - 1, MAX_DEGREE, "a degree")
        left, left_denominator = cleared(self.terms.values())
        right, right_denominator = cleared(other.terms.values())
        denominator = left_denominator * right_denominator
        bits = max(longest(left) + longest(right), denominator.bit_length())
        at_most(bits, MAX_NUMBER_BITS, "a number's length")
        Work.spend(2 * len(self) * len(other), bits)
        Work.spend(20 * (len(self) + len(other)))
        if min(len(self), len(other)) <= 2:
            Work.reduce(2 * len(self) * len(other), denominator.bit_length() // 2)
            return Polynomial((times(m, n), a * b) for m, a in self for n, b in other)
        # With its exponents as the digits of one integer, a monomial is multiplied by adding.
        place = {x: radix**i for i, x in enumerate(variables_in([self, other]))}
        codes = [sum(e * place[x] for x, e in n) for n in other.terms]
        sums: dict[int, int] = {}
        monomials: dict[int, Monomial] = {}
        for m, a in zip(self.terms, left, strict=True):
            offset, before = sum(e * place[x] for x, e in m), len(sums)
            for n, b, code in zip(other.terms, right, codes, strict=True):
                code += offset
                if code in sums:
                    sums[code] += a * b
                else:
                    sums[code], monomials[code] = a * b, times(m, n)
            at_most(len(sums), MAX_TERMS, "the number of terms")
            Work.reduce(len(sums) - before, denominator.bit_length())
        return Polynomial((monomials[code], Rational(c, denominator)) for code, c in sums.items())

    def __pow__(self, exponent: int) -> Polynomial:
        if exponent <= 1:
            return self if exponent else constant(1)
        if not self.degree:
            at_most(bit_size(self.constant_term) * exponent, MAX_NUMBER_BITS, "a number's length")
            Work.reduce(1, bit_size(self.constant_term) * exponent)
            value = self.constant_term
            return constant(value**exponent if bit_size(value) else value ** (2 + exponent % 2))
        degree, count = self.degree * exponent, len(variables_in([self]))
        at_most(degree, MAX_DEGREE, "a degree")
        terms = min(comb(len(self) + exponent - 1, exponent), comb(count + degree, degree))
        bits = exponent * (max(map(bit_size, self.terms.values()), default=0) + len(self).bit_length())
        at_most(terms * bits, MAX_POLYNOMIAL_BITS, "the size of a power")
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    @property
    def degree(self) -> int:
        return max(map(degree_of, self.terms), default=0)

    @property
    def constant_term(self) -> Number:
        return self.terms.get((), Rational(0))

    def leading_form(self) -> Polynomial:
        degree = self.degree
        return Polynomial((monomial, c) for monomial, c in self if degree_of(monomial) == degree)

    def norm(self) -> Number:
        """The sum of the absolute coefficients."""
        return added(abs(c) for _, c in self)

    def derivative(self, x: str) -> Polynomial:
        Work.spend(5 * len(self))
        return Polynomial(
            (tuple((y, e - (y == x)) for y, e in monomial if (y, e) != (x, 1)), c * exponent)
            for monomial, c in self
            if (exponent := dict(monomial).get(x))
        )

    def at(self, images: dict[str, Polynomial]) -> Polynomial:
        """Put each image for its variable, all at once."""
        Work.spend(5 + len(self))
        if not any(x in images for monomial in self.terms for x, _ in monomial):
            return self
        power = cache(lambda x, exponent: images[x] ** exponent)

        def image(monomial: Monomial, coefficient: Number) -> Polynomial:
            kept = Polynomial([(tuple((x, e) for x, e in monomial if x not in images), coefficient)])
            return multiplied(kept, (power(x, e) for x, e in monomial if x in images))

        return total(image(monomial, c) for monomial, c in self)

    def __str__(self) -> str:
        text = ""
        for monomial in sorted(self.terms, key=lambda m: (-degree_of(m), [(x, -e) for x, e in m])):
            c, factors = self.terms[monomial], [x if e == 1 else f"{x}^{e}" for x, e in monomial]
            text += " - " if c < 0 else " + "
            text += "*".join(factors if factors and abs(c) == 1 else [shown(abs(c)), *factors])
        return "-" * text.startswith(" -") + text[3:] or "0"


def constant(value: Number) -> Polynomial:
    return Polynomial([((), Rational(value))])


def variable(x: str) -> Polynomial:
    return Polynomial([(((x, 1),), Rational(1))])


def total(polynomials: Iterable[Polynomial]) -> Polynomial:
    return Polynomial(term for polynomial in polynomials for term in polynomial)


def multiplied(result: Polynomial, factors: Iterable[Polynomial]) -> Polynomial:
    for factor in factors:
        result = result * factor
    return result


def variables_in(polynomials: Iterable[Polynomial]) -> list[str]:
    return sorted({x for polynomial in polynomials for monomial, _ in polynomial for x, _ in monomial})


def squared_length(names: Iterable[str]) -> Polynomial:
    return Polynomial((((x, 2),), Rational(1)) for x in names)


def shown(value: Number) -> str:
    """Python's own `str` refuses integers of over 4,300 digits; `Decimal` prints them exactly."""
    Work.reduce(3, bit_size(value))
    numerator, denominator = Decimal(int(value.numerator)), Decimal(int(value.denominator))
    return f"{numerator}" if denominator == 1 else f"{numerator}/{denominator}"
