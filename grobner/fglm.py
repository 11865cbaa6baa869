"""The change of order of Faugère, Gianni, Lazard and Mora, for ideals with finitely many zeros."""

from __future__ import annotations

from collections.abc import Mapping
from heapq import heappop, heappush

from flint import fmpq_mat, fmpq_mpoly

from .budget import Budget
from .linear import Span, height, primes, solve
from .monomials import Exponents, divides, times_variable
from .orders import Order


def change_order(
    matrices: Mapping[int, fmpq_mat], size: int, order: Order, budget: Budget
) -> list[fmpq_mpoly]:
    """The reduced basis, in the caller's ring, of the relations among the variables that have a matrix.

    Each matrix multiplies by its variable in the quotient ring, of dimension `size` and first basis vector 1.
    """
    attempts = (_relations(matrices, size, order, Span(prime, budget)) for prime in primes())
    return next(basis for basis in attempts if basis is not None)


def _relations(
    matrices: Mapping[int, fmpq_mat], size: int, order: Order, span: Span
) -> list[fmpq_mpoly] | None:
    """None if the prime made some vector look dependent on the earlier ones."""
    one = (0,) * order.count
    vectors = {one: fmpq_mat(size, 1, [1] + [0] * (size - 1))}
    heights = {i: height(matrix.entries()) for i, matrix in matrices.items()}
    queue = [(order.key(one), one, one, -1)]
    standard: list[Exponents] = []
    leads: list[Exponents] = []
    while queue:
        _, monomial, parent, variable = heappop(queue)
        if monomial != one:
            if monomial in vectors or any(divides(lead, monomial) for lead in leads):
                continue
            span.budget.multiply(4 * size**2, heights[variable], height(vectors[parent].entries()))
            vectors[monomial] = matrices[variable] * vectors[parent]
        if span.extend(enumerate(vectors[monomial].numer_denom()[0].entries())):
            standard.append(monomial)
            for i in matrices:
                child = times_variable(monomial, i)
                heappush(queue, (order.key(child), child, monomial, i))
        else:
            leads.append(monomial)

    def columns(monomials: list[Exponents], rows: list[int]) -> fmpq_mat:
        return fmpq_mat([[vectors[m][row, 0] for m in monomials] for row in rows])

    pivots, every_row = sorted(span.pivots), list(range(size))
    square = columns(standard, pivots)
    weights = solve(square, columns(leads, pivots), height(square.entries()) // 8, span.budget)
    if len(pivots) < size and columns(standard, every_row) * weights != columns(leads, every_row):
        return None
    basis = []
    for lead, column in zip(leads, weights.transpose().tolist(), strict=True):
        tail = {m: -weight for m, weight in zip(standard, column, strict=True) if weight}
        if any(order.key(m) > order.key(lead) for m in tail):
            return None
        basis.append(order.ring.from_dict({lead: 1, **tail}))
    return basis
