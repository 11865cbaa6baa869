"""Monomial orders, each realised in a FLINT ring that sorts terms by it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import Literal

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly

from .monomials import Exponents, leading

OrderName = Literal["degrevlex", "deglex", "lex"]


class Order:
    """One of FLINT's own orders on the monomials of `ring`."""

    def __init__(self, ring: fmpq_mpoly_ctx, name: OrderName, extra_variables: int = 0) -> None:
        self.ring = ring
        self.name = name
        self.count = ring.nvars()
        self.rationals = fmpq_mpoly_ctx.get(("x", self.count + extra_variables), name)

    def key(self, monomial: Exponents) -> Exponents:
        """Sorts monomials in rising order."""
        if self.name == "degrevlex":
            return _partial_degrees(monomial)
        return monomial if self.name == "lex" else (sum(monomial), *monomial)

    def encode(self, monomial: Exponents) -> Exponents:
        return monomial

    def decode(self, encoded: Exponents) -> Exponents:
        return encoded[len(encoded) - self.count :]

    def lead(self, polynomial: fmpq_mpoly | fmpz_mpoly) -> Exponents:
        return self.decode(leading(polynomial))

    def rational(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """From the caller's ring into the working ring."""
        if self.ring is self.rationals:
            return polynomial
        return self.rationals.from_dict({self.encode(m): c for m, c in polynomial.terms()})

    def restore(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """From the working ring into the caller's ring."""
        if self.ring is self.rationals:
            return polynomial
        return self.ring.from_dict({self.decode(m): c for m, c in polynomial.terms()})


class BlockOrder(Order):
    """Degrevlex on the first block of variables, with ties broken by degrevlex on the next.

    FLINT has no such order. So a monomial's sort key is put before its exponents, as the exponents of
    extra variables in a lex ring. Being linear and nonnegative, it preserves products and divisibility.
    """

    def __init__(self, ring: fmpq_mpoly_ctx, blocks: Sequence[Sequence[int]]) -> None:
        super().__init__(ring, "lex", extra_variables=ring.nvars())
        self.blocks = blocks

    def key(self, monomial: Exponents) -> Exponents:
        return tuple([d for block in self.blocks for d in _partial_degrees([monomial[i] for i in block])])

    def encode(self, monomial: Exponents) -> Exponents:
        return self.key(monomial) + monomial


def _partial_degrees(monomial: Sequence[int]) -> Exponents:
    return tuple(accumulate(monomial))[::-1]
