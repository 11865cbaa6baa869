"""Cofactors from a record of Buchberger's algorithm."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from .budget import Budget, bits
from .division import Combination, divide
from .monomials import Exponents, quotient
from .orders import Order
from .pairs import Pair, Pairs


class Derivation:
    """A Gröbner basis in which every element records how it came from the generators and earlier elements.

    The records are multiplied out only on demand, from the last to the first, so no matrix of cofactors is
    ever formed. `leads` are the leading monomials of the known reduced basis: reaching them ends the search.
    """

    def __init__(
        self, generators: Sequence[fmpq_mpoly], leads: Sequence[Exponents], order: Order, budget: Budget
    ) -> None:
        self.order = order
        self.count = len(generators)
        self.elements = list(generators)
        self.origins: list[Combination] = []
        self.divisors: dict[int, fmpq_mpoly] = {}
        pairs, missing, one = Pairs(order, budget), set(leads), order.rationals.constant(1)
        for sugar, task in pairs.schedule(generators):
            if not missing:
                break
            if isinstance(task, Pair):
                origin = {
                    self.count + i: order.rationals.term(sign, quotient(task.lcm, pairs.leads[i]))
                    for i, sign in ((task.first, 1), (task.second, -1))
                }
            else:
                origin = {task: one}
            if self._append(origin, budget):
                lead = order.lead(self.elements[-1])
                pairs.add(lead, sugar)
                missing.discard(lead)
                self.divisors = {self.count + i: self.elements[self.count + i] for i in pairs.minimal}

    def _append(self, origin: Combination, budget: Budget) -> bool:
        zero = self.order.rationals.constant(0)
        candidate = sum([multiplier * self.elements[i] for i, multiplier in origin.items()], zero)
        remainder, quotients = divide(candidate, self.divisors, budget)
        if not remainder:
            return False
        for i, multiplier in quotients.items():
            origin[i] = origin.get(i, zero) - multiplier
        scale = remainder.leading_coefficient()
        self.elements.append(remainder / scale)
        self.origins.append({i: multiplier / scale for i, multiplier in origin.items()})
        return True

    def cofactors(self, member: fmpq_mpoly, budget: Budget) -> Combination:
        zero = self.order.rationals.constant(0)
        _, combination = divide(member, self.divisors, budget)
        for k in reversed(range(self.count, len(self.elements))):
            if outer := combination.pop(k, None):
                for i, inner in self.origins[k - self.count].items():
                    budget.multiply(len(outer) * (8 + len(inner)), bits(outer), bits(inner))
                    combination[i] = combination.get(i, zero) + outer * inner
        return combination
