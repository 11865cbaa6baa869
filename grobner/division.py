"""Division with remainder by several polynomials."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from flint import fmpq_mpoly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec

from .budget import Budget, bits
from .monomials import Exponents
from .orders import Order

_STEPS_PER_TERM = 3

Combination = dict[int, fmpq_mpoly]
"""A sum of multiples of some polynomials: index -> multiplier."""


def integer_terms(polynomial: fmpq_mpoly) -> tuple[dict[Exponents, fmpz], fmpz]:
    """The terms times their common denominator, and that denominator."""
    denominator = fmpz(1)
    for coefficient in polynomial.coeffs():
        denominator = denominator.lcm(coefficient.q)
    return {m: c.p for m, c in (polynomial * denominator).terms()}, denominator


class Divisors:
    """FLINT's fraction-free division: fast, but with no quotients, and the remainder only up to a factor."""

    def __init__(self, divisors: Sequence[fmpz_mpoly], ring: fmpz_mpoly_ctx) -> None:
        self._vector = fmpz_mpoly_vec(divisors, ring)
        self._count = len(divisors)
        self._terms = sum(map(len, divisors))
        self._bits = max(map(bits, divisors[-3:]), default=0)

    def remainder(self, polynomial: fmpz_mpoly, budget: Budget) -> fmpz_mpoly:
        if not self._count or not polynomial:
            return polynomial.primitive()[1]
        # FLINT hides its steps. They are guessed from the dividend beforehand, and from the remainder after.
        length = 1 + self._terms // self._count
        budget.spend(10 + self._count + self._terms // 16)
        budget.multiply(len(polynomial) * length * _STEPS_PER_TERM, bits(polynomial), self._bits)
        remainder = polynomial.reduction_primitive_part(self._vector)  # type: ignore[attr-defined]
        budget.multiply(len(remainder) * length, bits(remainder), self._bits)
        return remainder


class NormalForms:
    """Exact remainders by a Gröbner basis, in the caller's ring.

    One more variable is added to the dividend as a term of its own. Nothing divides it, so its coefficient
    in the remainder is the factor that the fraction-free division brought in.
    """

    def __init__(self, basis: Sequence[fmpq_mpoly], order: Order) -> None:
        self._ring = order.ring
        self._tagged = fmpz_mpoly_ctx.get(("x", order.count + 1), order.name)
        self._tag = (0,) * order.count + (1,)
        self._whole_ring = any(g.is_constant() for g in basis)
        self._divisors = Divisors([self._lift(integer_terms(g)[0]) for g in basis], self._tagged)

    def of(self, polynomial: fmpq_mpoly, budget: Budget) -> fmpq_mpoly:
        if self._whole_ring:
            return self._ring.constant(0)
        terms, denominator = integer_terms(polynomial)
        dividend = self._lift(terms) + self._tagged.term(denominator, self._tag)
        remainder = self._divisors.remainder(dividend, budget)
        budget.spend(20 + (len(terms) + len(remainder)) * (6 + len(self._tag)) // 2)
        return (
            self._ring.from_dict({m[:-1]: c for m, c in remainder.terms() if not m[-1]})
            / remainder[self._tag]
        )

    def _lift(self, terms: Mapping[Exponents, fmpz]) -> fmpz_mpoly:
        return self._tagged.from_dict({(*m, 0): c for m, c in terms.items()})


def divide(
    polynomial: fmpq_mpoly, divisors: Mapping[int, fmpq_mpoly], budget: Budget
) -> tuple[fmpq_mpoly, Combination]:
    """The remainder, and the nonzero quotients under their divisors' keys. Earlier divisors are preferred."""
    quotients: Combination = {}
    changed = True
    while changed and polynomial:
        changed = False
        for i, divisor in divisors.items():
            budget.spend(2 + len(polynomial) // 8)
            quotient, remainder = divmod(polynomial, divisor)
            if quotient:
                products = len(quotient) * len(divisor) + 8 * len(polynomial)
                budget.multiply(products, bits(quotient), bits(divisor))
                quotients[i] = quotients[i] + quotient if i in quotients else quotient
                polynomial, changed = remainder, True
    return polynomial, quotients
