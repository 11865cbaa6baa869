"""Exact changes between monomials and products of orthogonal polynomials.

An expansion is stored as a `Polynomial` in which x^k stands for the member of degree k in x.
"""

from collections import defaultdict
from collections.abc import Callable, Collection
from functools import cache, partial
from math import comb

from flint import fmpq

from ..kernel.measures import orthogonal_polynomial
from ..problem import limits
from ..problem.polynomial import Monomial, Polynomial

_Row = list[tuple[int, fmpq]]


def to_chebyshev(polynomial: Polynomial) -> Polynomial:
    return _convert(polynomial, lambda _: _power_in_chebyshev)


def from_orthogonal(expansion: Polynomial, measure: str, weighted: Collection[str]) -> Polynomial:
    """The members are the kernel's: Legendre's P, or Chebyshev's U where weighted and T elsewhere."""
    return _convert(expansion, lambda name: partial(_member_in_powers, measure, name in weighted))


def _power_in_chebyshev(exponent: int) -> _Row:
    return [
        (k, fmpq(comb(exponent, (exponent - k) // 2) * (2 if k else 1), 2**exponent))
        for k in range(exponent % 2, exponent + 1, 2)
    ]


def _member_in_powers(measure: str, weighted: bool, degree: int) -> _Row:
    return [(k, c) for k, c in enumerate(orthogonal_polynomial(measure, weighted, degree).coeffs()) if c]


def _convert(polynomial: Polynomial, rows_for: Callable[[str], Callable[[int], _Row]]) -> Polynomial:
    """One variable at a time, so that like terms merge early; a term waits under its next variable."""
    waiting: dict[str, dict[tuple[Monomial, Monomial], fmpq]] = defaultdict(lambda: defaultdict(fmpq))
    for monomial, coefficient in polynomial:
        waiting[monomial[0][0] if monomial else ""][(), monomial] = coefficient
    for name in sorted(polynomial.variables):
        row = cache(rows_for(name))
        for (done, rest), coefficient in waiting.pop(name, {}).items():
            terms = waiting[rest[1][0] if rest[1:] else ""]
            for k, factor in row(rest[0][1]):
                terms[(*done, (name, k)) if k else done, rest[1:]] += coefficient * factor
            limits.within(len(terms), limits.MAX_TERMS, "the number of terms")
    return Polynomial({monomial: coefficient for (monomial, _), coefficient in waiting[""].items()})
