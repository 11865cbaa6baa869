"""The critical pairs that Buchberger's algorithm has yet to treat."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heapify, heappop
from typing import NamedTuple

from flint import fmpq_mpoly

from .budget import Budget
from .monomials import Exponents, divides, lcm, support
from .orders import Order


class Pair(NamedTuple):
    sugar: int
    key: Exponents
    first: int
    second: int
    lcm: Exponents


class Pairs:
    """A queue by sugar, then by order, pruned by the criteria of Gebauer and Möller."""

    def __init__(self, order: Order, budget: Budget) -> None:
        self.order = order
        self.budget = budget
        self.leads: list[Exponents] = []
        self.minimal: list[int] = []
        """The elements whose leading monomial no later one divides."""
        self.queue: list[Pair] = []
        self._supports: list[int] = []
        self._excess: list[int] = []

    def schedule(self, generators: Sequence[fmpq_mpoly]) -> Iterator[tuple[int, Pair | int]]:
        """The sugar and the next thing to reduce, a pair or a generator's index, until nothing is left."""
        degrees = [max([sum(self.order.decode(m)) for m in g.monoms()], default=0) for g in generators]
        waiting = sorted([(int(degree), i) for i, degree in enumerate(degrees)], reverse=True)
        while waiting or self.queue:
            if waiting and (not self.queue or waiting[-1][0] <= self.queue[0].sugar):
                yield waiting.pop()
            else:
                pair = heappop(self.queue)
                yield pair.sugar, pair

    def add(self, lead: Exponents, sugar: int) -> None:
        """Register the next element of the basis."""
        new, variables = len(self.leads), support(lead)
        self.budget.spend(10 + (len(self.queue) + len(self.minimal)) * (1 + len(lead) // 32))
        self.leads.append(lead)
        self._supports.append(variables)
        self._excess.append(sugar - sum(lead))
        self.queue = [pair for pair in self.queue if not self._chained(pair, lead)]
        self.queue += self._pairs_with(new)
        heapify(self.queue)
        self.minimal = [
            i for i in self.minimal if variables & ~self._supports[i] or not divides(lead, self.leads[i])
        ]
        self.minimal.append(new)

    def _chained(self, pair: Pair, lead: Exponents) -> bool:
        return divides(lead, pair.lcm) and all(
            lcm(self.leads[i], lead) != pair.lcm for i in (pair.first, pair.second)
        )

    def _pairs_with(self, new: int) -> list[Pair]:
        sharing = [i for i in self.minimal if self._supports[i] & self._supports[new]]
        if not sharing:
            return []
        # A coprime pair reduces to zero, and so does any pair whose lcm is a multiple of its lcm.
        covering = [self.leads[i] for i in self.minimal if not self._supports[i] & self._supports[new]]
        multiples = [(lcm(self.leads[i], self.leads[new]), i) for i in sharing]
        pairs = []
        for multiple, i in sorted(multiples, key=lambda item: (sum(item[0]), self._excess[item[1]])):
            self.budget.spend(3 + len(covering) // 2)
            if not any(divides(other, multiple) for other in covering):
                covering.append(multiple)
                sugar = sum(multiple) + max(self._excess[i], self._excess[new])
                pairs.append(Pair(sugar, self.order.key(multiple), i, new, multiple))
        return pairs
