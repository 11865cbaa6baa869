"""Buchberger's algorithm on primitive integer polynomials."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly, fmpz_mpoly, fmpz_mpoly_ctx

from .budget import Budget
from .division import Divisors, integer_terms
from .monomials import quotient
from .orders import Order
from .pairs import Pair, Pairs


class Buchberger:
    """Completes generators to a Gröbner basis. All polynomials are in the order's working rings."""

    def __init__(self, order: Order, budget: Budget) -> None:
        self.order = order
        self.budget = budget
        self.integers = fmpz_mpoly_ctx.from_context(order.rationals)
        self.pairs = Pairs(order, budget)
        self.elements: list[fmpz_mpoly] = []

    def reduced_basis(self, generators: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
        for sugar, task in self.pairs.schedule(generators):
            if isinstance(task, Pair):
                candidate = self._s_polynomial(task)
            else:
                candidate = self.integers.from_dict(integer_terms(generators[task])[0]).primitive()[1]
            if remainder := self._reduce(candidate, self.pairs.minimal):
                self._insert(remainder, sugar)
        rising = sorted(self.pairs.minimal, key=lambda i: self.order.key(self.pairs.leads[i]))
        for position, i in enumerate(rising):
            self.elements[i] = self._reduce(self.elements[i], rising[:position])
        basis = [fmpq_mpoly(self.elements[i], self.order.rationals) for i in rising]
        return [element / element.leading_coefficient() for element in basis]

    def _s_polynomial(self, pair: Pair) -> fmpz_mpoly:
        f, g = self.elements[pair.first], self.elements[pair.second]
        a, b = f.leading_coefficient(), g.leading_coefficient()
        u, v = (self.order.encode(quotient(pair.lcm, self.pairs.leads[i])) for i in (pair.first, pair.second))
        common, ring = a.gcd(b), self.integers
        return ring.term(b // common, u) * f - ring.term(a // common, v) * g

    def _insert(self, element: fmpz_mpoly, sugar: int) -> None:
        lead = self.order.lead(element)
        self.elements.append(element)
        self.pairs.add(lead, sugar)
        # Reduced tails keep the coefficients of all later reductions small.
        encoded = self.order.encode(lead)
        for i in self.pairs.minimal[:-1]:
            if self.elements[i][encoded]:
                self.elements[i] = self._reduce(self.elements[i], [j for j in self.pairs.minimal if j != i])

    def _reduce(self, polynomial: fmpz_mpoly, indices: Sequence[int]) -> fmpz_mpoly:
        return Divisors([self.elements[i] for i in indices], self.integers).remainder(polynomial, self.budget)
