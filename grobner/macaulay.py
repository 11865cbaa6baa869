"""Cofactors of least degree, by linear algebra on the multiples of the generators."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb

from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpz

from .budget import Budget, bits
from .division import Combination, integer_terms
from .linear import Span, primes, solve
from .monomials import Exponents, staircase
from .orders import Order

_MAX_MONOMIALS = 1_400


def least_cofactors(
    member: fmpq_mpoly, generators: Sequence[fmpq_mpoly], order: Order, budget: Budget
) -> Combination | None:
    """Cofactors whose products with the generators have least degree; None if the matrix grows too large.

    The multiples used are independent, so the coefficients are no larger than Cramer's rule allows.
    """
    ring, count, span = order.rationals, order.count, Span(next(primes()), budget)
    degree = int(member.total_degree())
    if comb(count + degree, count) > _MAX_MONOMIALS:
        return None
    positions: dict[Exponents, int] = {}
    columns: list[tuple[int, Exponents]] = []

    def entries(polynomial: fmpq_mpoly) -> list[tuple[int, fmpz]]:
        budget.spend(5 * len(polynomial))
        return [(positions[m], c) for m, c in integer_terms(polynomial)[0].items()]

    layers: list[list[Exponents]] = []
    while comb(count + len(layers), count) <= _MAX_MONOMIALS:
        top = len(layers)
        layers.append(sorted([m for m in staircase([], count, top, budget) if sum(m) == top], key=order.key))
        positions |= {m: len(positions) + k for k, m in enumerate(layers[top])}
        for i, generator in enumerate(generators):
            if 0 <= generator.total_degree() <= top:
                shifts = layers[top - int(generator.total_degree())]
                columns += [(i, m) for m in shifts if span.extend(entries(ring.term(1, m) * generator))]
        if top >= degree and not span.reduce(entries(member)):
            rows = [m for m, position in positions.items() if position in span.pivots]
            return _solve(member, generators, columns, rows, budget)
    return None


def _solve(
    member: fmpq_mpoly,
    generators: Sequence[fmpq_mpoly],
    columns: Sequence[tuple[int, Exponents]],
    rows: Sequence[Exponents],
    budget: Budget,
) -> Combination | None:
    row_of = {m: row for row, m in enumerate(rows)}
    matrix = fmpq_mat(len(rows), len(rows))
    for column, (i, shift) in enumerate(columns):
        for m, c in (member.context().term(1, shift) * generators[i]).terms():
            if m in row_of:
                matrix[row_of[m], column] = c
    right = fmpq_mat([[member[m]] for m in rows])
    weights = solve(matrix, right, max(map(bits, generators)), budget).entries()
    terms: dict[int, dict[Exponents, fmpq]] = {}
    for (i, shift), weight in zip(columns, weights, strict=True):
        terms.setdefault(i, {})[shift] = weight
    cofactors = {i: member.context().from_dict(t) for i, t in terms.items()}
    return cofactors if sum(q * generators[i] for i, q in cofactors.items()) == member else None
