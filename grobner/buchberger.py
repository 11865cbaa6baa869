"""Buchberger's algorithm on primitive integer polynomials."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly, fmpz_mpoly, fmpz_mpoly_vec

from .budget import Budget, bits
from .monomials import quotient
from .orders import Order
from .pairs import Pair, Pairs


class Buchberger:
    """Completes generators to a Gröbner basis. All polynomials are in the order's working rings."""

    def __init__(self, order: Order, budget: Budget) -> None:
        self.order = order
        self.budget = budget
        self.pairs = Pairs(order, budget)
        self.elements: list[fmpz_mpoly] = []

    def reduced_basis(self, generators: Sequence[fmpq_mpoly]) -> list[fmpq_mpoly]:
        order = self.order
        waiting = sorted([(_degree(g, order), i) for i, g in enumerate(generators) if g], reverse=True)
        while waiting or self.pairs.queue:
            if waiting and (not self.pairs.queue or waiting[-1][0] <= self.pairs.queue[0].sugar):
                sugar, i = waiting.pop()
                candidate = order.primitive(generators[i])
            else:
                pair = self.pairs.pop()
                sugar, candidate = pair.sugar, self._s_polynomial(pair)
            if remainder := self._reduce(candidate, self.pairs.minimal):
                self.elements.append(remainder)
                self.pairs.add(order.lead(remainder), sugar)
        rising = sorted(self.pairs.minimal, key=lambda i: order.key(self.pairs.leads[i]))
        for position, i in enumerate(rising):
            self.elements[i] = self._reduce(self.elements[i], rising[:position])
        return [
            fmpq_mpoly(self.elements[i], order.rationals) / self.elements[i].leading_coefficient()
            for i in rising
        ]

    def _s_polynomial(self, pair: Pair) -> fmpz_mpoly:
        f, g = self.elements[pair.first], self.elements[pair.second]
        a, b = f.leading_coefficient(), g.leading_coefficient()
        u, v = (self.order.encode(quotient(pair.lcm, self.pairs.leads[i])) for i in (pair.first, pair.second))
        common, ring = a.gcd(b), self.order.integers
        return ring.term(b // common, u) * f - ring.term(a // common, v) * g

    def _reduce(self, polynomial: fmpz_mpoly, indices: Sequence[int]) -> fmpz_mpoly:
        if not indices or not polynomial:
            return polynomial
        divisors = [self.elements[i] for i in indices]
        self.budget.multiply(len(polynomial) * sum(map(len, divisors)), bits(polynomial), bits(divisors[-1]))
        return polynomial.reduction_primitive_part(fmpz_mpoly_vec(divisors, self.order.integers))  # type: ignore[attr-defined]


def _degree(polynomial: fmpq_mpoly, order: Order) -> int:
    return int(max(sum(order.decode(m)) for m in polynomial.monoms()))
