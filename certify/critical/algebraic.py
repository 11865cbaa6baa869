"""Exact real algebraic numbers."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from functools import total_ordering
from math import inf
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_poly, fmpz_poly

from ..decimals import decimal
from ..problem.errors import InputError
from ..problem.polynomial import Scalar
from ..rationals import exact, simplest_between
from ..search.univariate import roots
from ..search.univariate.dense import sparse

if TYPE_CHECKING:
    import sympy

_LONGEST_SHOWN_POLYNOMIAL = 120


@total_ordering
@dataclass(frozen=True, eq=False, repr=False)
class AlgebraicNumber:
    """The real root of `minimal_polynomial` in the closed `interval`, which holds no other.

    The polynomial is irreducible and primitive, with a positive leading coefficient. `index` counts its
    smaller real roots. Comparisons with integers, `fmpq` and other algebraic numbers are exact.
    """

    minimal_polynomial: fmpz_poly
    index: int
    interval: tuple[fmpq, fmpq]

    @property
    def rational(self) -> fmpq | None:
        return self.interval[0] if self.minimal_polynomial.degree() == 1 else None

    def refined(self, width: fmpq | float) -> AlgebraicNumber:
        """The same number, with an interval at most this wide."""
        if not width > 0 or width == inf:
            raise InputError(f"the width must be a positive number, not {width}")
        root = roots.Root(fmpq_poly(self.minimal_polynomial), *self.interval)
        root.narrow(exact(width) if isinstance(width, float) else fmpq(width))
        return replace(self, interval=(root.low, root.high))

    def separator(self, other: AlgebraicNumber) -> fmpq:
        """A rational strictly between this number and a different one."""
        if self == other:
            raise InputError(f"nothing lies strictly between {self} and itself")
        first, second = self, other
        while first.interval[1] >= second.interval[0] and second.interval[1] >= first.interval[0]:
            first, second = first._narrowed(), second._narrowed()
        _, low, high, _ = sorted([*first.interval, *second.interval])
        return simplest_between((3 * low + high) / 4, (low + 3 * high) / 4)

    def to_sympy(self) -> sympy.Expr:
        """A rational, an expression in radicals where that is simple, or else a `CRootOf`."""
        import sympy

        coefficients = [int(c) for c in reversed(self.minimal_polynomial.coeffs())]
        return sympy.rootof(sympy.Poly(coefficients, sympy.Symbol("t")), self.index)

    def latex(self) -> str:
        import sympy

        if self.minimal_polynomial.degree() <= 2 and self.minimal_polynomial.height_bits() <= 64:
            return sympy.latex(self.to_sympy())
        digits = re.sub(r"e(.*)", r" \\cdot 10^{\1}", self._digits()).replace("...", r"\ldots")
        if (text := self._polynomial_text()) is None:
            return rf"{digits} \text{{ (algebraic of degree {self.minimal_polynomial.degree()})}}"
        equation = re.sub(r"\^([0-9]+)", r"^{\1}", text.replace("*", " "))
        return rf"{digits} \text{{ (a root of }} {equation} \text{{)}}"

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def __float__(self) -> float:
        return float(self._approximation())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, AlgebraicNumber):
            return self.index == other.index and self.minimal_polynomial == other.minimal_polynomial
        return self.rational == other if isinstance(other, Scalar) else NotImplemented

    def __hash__(self) -> int:
        return hash(
            (self.index, *self.minimal_polynomial.coeffs()) if self.rational is None else self.rational
        )

    def __lt__(self, other: AlgebraicNumber | Scalar) -> bool:
        if isinstance(other, AlgebraicNumber):
            return self != other and self < self.separator(other)
        if not isinstance(other, Scalar):
            return NotImplemented
        low, high = self.interval
        if low < other < high:
            return self.minimal_polynomial(low) * self.minimal_polynomial(other) < 0
        return low < other

    def __repr__(self) -> str:
        if self.rational is not None:
            return str(self.rational)
        if (text := self._polynomial_text()) is None:
            return f"{self._digits()} (algebraic of degree {self.minimal_polynomial.degree()})"
        return f"{self._digits()} (a root of {text})"

    def _narrowed(self) -> AlgebraicNumber:
        low, high = self.interval
        return self.refined((high - low) / 2**16) if low < high else self

    def _approximation(self) -> fmpq:
        """Within a relative 2^-64, on the side of zero."""
        number = self
        while (nearer := min(number.interval, key=abs)) != number.rational:
            if (number.interval[1] - number.interval[0]) * 2**64 <= abs(nearer):
                break
            number = number._narrowed()
        return nearer

    def _digits(self) -> str:
        value = self._approximation()
        mantissa, e, exponent = decimal(value, "down" if value > 0 else "up").partition("e")
        return f"{mantissa}...{e}{exponent}"

    def _polynomial_text(self) -> str | None:
        text = str(sparse(fmpq_poly(self.minimal_polynomial), "t"))
        return text if len(text) <= _LONGEST_SHOWN_POLYNOMIAL else None


def real_roots(polynomial: fmpq_poly) -> list[AlgebraicNumber]:
    """The distinct real roots of a nonzero polynomial, in rising order."""
    return sorted(
        AlgebraicNumber(factor, index, interval)
        for factor, _ in polynomial.numer().factor()[1]
        for index, interval in enumerate(sorted((r.low, r.high) for r in roots.real_roots(fmpq_poly(factor))))
    )
