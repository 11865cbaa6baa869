"""Sparse polynomials over the rationals.

FLINT stores one exponent per variable in every term, which is quadratic for sparse input in many
variables. So terms are kept sparse here, and FLINT does the coefficients and the large products.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from math import comb, prod

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz

from . import limits
from .work import is_metered, number_sum, spend

Monomial = tuple[tuple[str, int], ...]
"""Pairs (variable, positive exponent), sorted by name. The empty tuple is 1."""

Scalar = int | fmpz | fmpq

_FLINT_PRODUCTS = 400
_FLINT_VARIABLES = 64
_FLINT_TERMS, _FORM_VARIABLES, _FORM_GROWTH = 12, 8, 200


def monomial_product(a: Monomial, b: Monomial) -> Monomial:
    if not a or not b:
        return a or b
    exponents = dict(a)
    for name, exponent in b:
        exponents[name] = exponents.get(name, 0) + exponent
    return tuple(sorted(exponents.items()))


def monomial_degree(monomial: Monomial) -> int:
    return sum([exponent for _, exponent in monomial])


def monomial_text(monomial: Monomial) -> str:
    return "*".join([name if exponent == 1 else f"{name}^{exponent}" for name, exponent in monomial]) or "1"


@lru_cache(maxsize=1 << 16)
def natural_key(name: str) -> tuple[str, ...]:
    """Sort key that puts x2 before x10."""
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(12), name), name


def reading_key(monomial: Monomial) -> tuple[int, list[tuple[tuple[str, ...], int]]]:
    """Sort key for the order in which people write terms: by falling degree, then alphabetically."""
    return -monomial_degree(monomial), sorted([(natural_key(name), -exponent) for name, exponent in monomial])


def number_power(base: fmpq, exponent: int) -> fmpq:
    limits.within((base.height_bits() - 1) * exponent, limits.MAX_NUMBER_BITS, "the bits in a number")
    return base**exponent


class Polynomial:
    """An immutable map from monomials to nonzero rational coefficients."""

    def __init__(self, terms: Mapping[Monomial, fmpq] | None = None) -> None:
        self.terms: Mapping[Monomial, fmpq] = {m: c for m, c in (terms or {}).items() if c}

    @staticmethod
    def of(value: Polynomial | Scalar) -> Polynomial:
        return value if isinstance(value, Polynomial) else Polynomial({(): fmpq(value)})

    @staticmethod
    def variable(name: str) -> Polynomial:
        return Polynomial({((name, 1),): fmpq(1)})

    @staticmethod
    def term(monomial: Monomial, coefficient: Scalar = 1) -> Polynomial:
        return Polynomial({monomial: fmpq(coefficient)})

    @staticmethod
    def sum(parts: Iterable[Polynomial]) -> Polynomial:
        """Add in linear time, where repeated `+` would be quadratic."""
        total: dict[Monomial, fmpq] = {}
        counted = is_metered()
        for part in parts:
            if counted:
                spend(25 + len(part) * (1 + max(map(len, part.terms), default=0) // 2))
            for monomial, coefficient in part.terms.items():
                if monomial in total:
                    coefficient += total[monomial]
                    if counted and coefficient.height_bits() > 1024:
                        spend(1, coefficient.height_bits())
                total[monomial] = coefficient
            limits.within(len(total), limits.MAX_TERMS, "the number of terms")
        return Polynomial(total)

    @staticmethod
    def product(factors: Iterable[Polynomial]) -> Polynomial:
        return prod(factors, start=Polynomial.of(1))

    @staticmethod
    def squared_norm(names: Iterable[str]) -> Polynomial:
        return Polynomial({((name, 2),): fmpq(1) for name in names})

    @staticmethod
    def from_flint(polynomial: fmpq_mpoly, names: Sequence[str]) -> Polynomial:
        order = sorted(range(len(names)), key=names.__getitem__)
        pairs = zip(polynomial.monoms(), polynomial.coeffs(), strict=True)
        return Polynomial({tuple([(names[i], int(e[i])) for i in order if e[i]]): c for e, c in pairs})

    def to_flint(self, names: Sequence[str]) -> fmpq_mpoly:
        """In FLINT's degrevlex ring, whose i-th generator stands for `names[i]`."""
        ring = fmpq_mpoly_ctx.get(("x", max(len(names), 1)), "degrevlex")
        zeros = dict.fromkeys(names or [""], 0)
        return ring.from_dict({tuple((zeros | dict(m)).values()): c for m, c in self.terms.items()})

    @cached_property
    def degree(self) -> int:
        """The total degree; 0 for the zero polynomial."""
        return max(map(monomial_degree, self.terms), default=0)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return tuple(sorted({name for monomial in self.terms for name, _ in monomial}, key=natural_key))

    @cached_property
    def _bits(self) -> int:
        return max([c.height_bits() for c in self.terms.values()], default=0)

    @cached_property
    def _width(self) -> int:
        return max(map(len, self.terms), default=0)

    def _spend_on_each_term(self) -> None:
        if is_metered():
            spend(len(self), self._bits // 8, self._width)

    def _cleared_bits(self) -> int:
        """The length of the coefficients over their common denominator, which is how FLINT holds them."""
        common = fmpz(1)
        for denominator in dict.fromkeys([c.q for c in self.terms.values()]):
            common = common.lcm(denominator)
            spend(1, common.bit_length())
        return max(self._bits, common.bit_length())

    @property
    def constant(self) -> fmpq:
        return self.coefficient(())

    def coefficient(self, monomial: Monomial) -> fmpq:
        return self.terms.get(monomial) or fmpq(0)

    def leading_form(self) -> Polynomial:
        return Polynomial({m: c for m, c in self.terms.items() if monomial_degree(m) == self.degree})

    def derivative(self, variable: str) -> Polynomial:
        self._spend_on_each_term()
        terms = {}
        for monomial, coefficient in self.terms.items():
            for i, (name, exponent) in enumerate(monomial):
                if name == variable:
                    lowered = ((name, exponent - 1),) if exponent > 1 else ()
                    terms[monomial[:i] + lowered + monomial[i + 1 :]] = coefficient * exponent
        return Polynomial(terms)

    def evaluate(self, point: Mapping[str, fmpq]) -> fmpq:
        def value(monomial: Monomial, coefficient: fmpq) -> fmpq:
            if is_metered():
                spend(len(monomial), sum([point[name].height_bits() * e for name, e in monomial]) // 2)
            return prod([number_power(point[name], e) for name, e in monomial], start=coefficient)

        return number_sum(value(monomial, coefficient) for monomial, coefficient in self)

    def substitute(self, images: Mapping[str, Polynomial]) -> Polynomial:
        """Replace the given variables, all at once; the others stay."""
        if not any(name in images for name in self.variables):
            return self
        if all(name in images and not images[name].degree for name in self.variables):
            return Polynomial.of(self.evaluate({name: images[name].constant for name in self.variables}))
        spend(5 * len(self), width=self._width)
        if len(self) > _FLINT_TERMS and (moved := self._in_linear_forms(images)) is not None:
            return moved
        powers: dict[tuple[str, int], Polynomial] = {}

        def image(monomial: Monomial, coefficient: fmpq) -> Polynomial:
            result = Polynomial({tuple([pair for pair in monomial if pair[0] not in images]): coefficient})
            for pair in monomial:
                if pair[0] in images:
                    if pair not in powers:
                        powers[pair] = images[pair[0]] ** pair[1]
                    result *= powers[pair]
            return result

        return Polynomial.sum(image(m, c) for m, c in self.terms.items())

    def _in_linear_forms(self, images: Mapping[str, Polynomial]) -> Polynomial | None:
        """`substitute` by FLINT, for linear forms in a few variables: the size is then known."""
        images = {name: images[name] for name in self.variables if name in images}
        forms = images.values()
        new = {name for form in forms for name in form.variables}
        names = sorted({*self.variables, *new})
        if len(new) > _FORM_VARIABLES or len(names) > _FLINT_VARIABLES:
            return None
        if any(form.degree != 1 or form.constant for form in forms):
            return None
        classes = {(tuple([p for p in m if p[0] not in images]), monomial_degree(m)) for m in self.terms}
        terms = sum([comb(len(new) - 1 + degree - monomial_degree(m), len(new) - 1) for m, degree in classes])
        if terms > _FORM_GROWTH * len(self):
            return None
        bits = self._cleared_bits() + self.degree * (3 + max([form._cleared_bits() for form in forms]))
        _check_size(self.degree, terms, bits)
        _spend_in_flint(terms * self.degree * len(new), terms, bits, len(names))
        targets = [images.get(name, Polynomial.variable(name)).to_flint(names) for name in names]
        return Polynomial.from_flint(self.to_flint(names).compose(*targets), names)

    def __add__(self, other: Polynomial | Scalar) -> Polynomial:
        return Polynomial.sum([self, Polynomial.of(other)])

    __radd__ = __add__

    def __neg__(self) -> Polynomial:
        self._spend_on_each_term()
        return Polynomial({m: -c for m, c in self.terms.items()})

    def __sub__(self, other: Polynomial | Scalar) -> Polynomial:
        return self + -other

    def __rsub__(self, other: Scalar) -> Polynomial:
        return -self + other

    def __mul__(self, other: Polynomial | Scalar) -> Polynomial:
        small, large = sorted([self, Polynomial.of(other)], key=len)
        if small.terms == _ONE or large.terms == _ONE:
            return large if small.terms == _ONE else small
        products = len(small) * len(large)
        degree, bits = small.degree + large.degree, small._bits + large._bits
        if products < _FLINT_PRODUCTS or len(small) <= 2 or len(large.variables) > _FLINT_VARIABLES:
            _check_size(degree, products, bits)
            if is_metered():
                spend(10 + 3 * len(small) + 2 * products, width=small._width + large._width)
                spend(products, bits)
            rows = ({monomial_product(a, b): c * d for b, d in large} for a, c in small)
            return Polynomial.sum(map(Polynomial, rows))
        names = sorted({*small.variables, *large.variables})
        limits.within(products, limits.MAX_TERM_PRODUCTS, "the number of term products")
        terms = min(products, comb(len(names) + degree, degree))
        _check_size(degree, terms, bits + 8 * len(names))
        if is_metered():
            _spend_in_flint(products, terms, small._cleared_bits() + large._cleared_bits(), len(names))
        return Polynomial.from_flint(small.to_flint(names) * large.to_flint(names), names)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Scalar) -> Polynomial:
        return self * (1 / fmpq(divisor))

    def __pow__(self, exponent: int) -> Polynomial:
        if exponent <= 1:
            return {0: Polynomial.of(1), 1: self}[exponent]
        degree = self.degree * exponent
        limits.within(degree, limits.MAX_DEGREE, "the degree")
        if len(self) <= 1:
            spend(1, self._bits * exponent // 4)
            return Polynomial(
                {tuple([(name, e * exponent) for name, e in m]): number_power(c, exponent) for m, c in self}
            )
        names = self.variables
        if len(names) > _FLINT_VARIABLES and exponent == 2:
            return self * self
        terms = min(comb(len(self) - 1 + exponent, exponent), comb(len(names) + degree, degree))
        _check_size(degree, terms, (self._bits + len(self).bit_length()) * exponent + 8 * len(names))
        limits.within(terms * len(self), limits.MAX_TERM_PRODUCTS, "the number of term products")
        if is_metered():
            _spend_in_flint(terms * len(self), terms, self._cleared_bits() * exponent, len(names))
        return Polynomial.from_flint(self.to_flint(names) ** exponent, names)

    def __iter__(self) -> Iterator[tuple[Monomial, fmpq]]:
        return iter(self.terms.items())

    def __len__(self) -> int:
        return len(self.terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Polynomial | Scalar):
            return self.terms == Polynomial.of(other).terms
        return NotImplemented

    def __hash__(self) -> int:
        return hash(frozenset([(m, c.p, c.q) for m, c in self.terms.items()]))

    def __str__(self) -> str:
        pieces = []
        for monomial in sorted(self.terms, key=reading_key):
            size = abs(self.terms[monomial])
            body = monomial_text(monomial) if size == 1 else f"{size}*{monomial_text(monomial)}"
            pieces.append((" - " if self.terms[monomial] < 0 else " + ") + (body if monomial else str(size)))
        text = "".join(pieces) or " + 0"
        return text[3:] if text[1] == "+" else "-" + text[3:]

    def __repr__(self) -> str:
        return f"Polynomial({str(self)!r})"


_ONE = {(): fmpq(1)}


def _spend_in_flint(products: int, terms: int, bits: int, variables: int) -> None:
    spend(products // 32, bits)
    spend(3 * terms, width=variables // 2)
    spend(terms, bits)


def _check_size(degree: int, terms: int, bits: int) -> None:
    limits.within(degree, limits.MAX_DEGREE, "the degree")
    limits.within(terms, limits.MAX_TERMS, "the number of terms")
    limits.within(bits, limits.MAX_NUMBER_BITS, "the bits in a number")
    limits.within(terms * bits, limits.MAX_POLYNOMIAL_BITS, "the bits in a polynomial")
