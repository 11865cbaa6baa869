"""Lex bases, elimination and saturation in any dimension, starting from a basis in a graded order.

In an order that ignores the degree, a reduction can raise it without bound, and the coefficients with it.
So the work is done on the homogenised ideal, degree by degree.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from .buchberger import Buchberger
from .budget import Budget, bits
from .orders import BlockOrder, Order


def lex_generators(basis: Sequence[fmpq_mpoly], ring: fmpq_mpoly_ctx, budget: Budget) -> list[fmpq_mpoly]:
    """A Gröbner basis in lex order, not yet reduced."""
    return _through_homogeneous(basis, ring, Order(_extended(ring), "lex"), budget)


def eliminated(
    basis: Sequence[fmpq_mpoly], ring: fmpq_mpoly_ctx, dropped: Sequence[int], budget: Budget
) -> list[fmpq_mpoly]:
    """Generators of the members that are free of the variables with the `dropped` indices."""
    kept = [i for i in range(ring.nvars() + 1) if i not in dropped]
    found = _through_homogeneous(basis, ring, BlockOrder(_extended(ring), [dropped, kept]), budget)
    return [g for g in found if not any(g.degrees()[i] for i in dropped)]


def saturated(basis: Sequence[fmpq_mpoly], factor: fmpq_mpoly, budget: Budget) -> list[fmpq_mpoly]:
    """Generators of the saturation, by Bayer's method.

    A degrevlex basis of a homogeneous ideal is saturated by the last variable, z, when every element is
    divided by as high a power of z as possible. So z^degree is made to stand for `factor`.
    """
    ring, degree = factor.context(), factor.total_degree()
    if degree <= 0:
        return list(basis) if factor else [ring.constant(1)]
    larger = _extended(ring, 2)
    forms = [_homogenised(g, larger) for g in (*basis, factor)]
    forms[-1] -= larger.gens()[-1] ** degree
    generators = []
    for g in Buchberger(Order(larger, "degrevlex"), budget).reduced_basis(forms):
        least = g.monomial(0)[-1]
        in_factor = larger.from_dict({(*m[:-1], (m[-1] - least) // degree): c for m, c in g.terms()})
        budget.multiply(len(g) * len(factor) * (1 + int(in_factor.degrees()[-1])), bits(g), bits(factor))
        generators.append(in_factor.compose(*ring.gens(), ring.constant(1), factor))
    return generators


def _through_homogeneous(
    basis: Sequence[fmpq_mpoly], ring: fmpq_mpoly_ctx, order: Order, budget: Budget
) -> list[fmpq_mpoly]:
    forms = [order.rational(_homogenised(g, order.ring)) for g in basis]
    found = Buchberger(order, budget).reduced_basis(forms)
    return [ring.from_dict({order.decode(m)[:-1]: c for m, c in g.terms()}) for g in found]


def _extended(ring: fmpq_mpoly_ctx, extra: int = 1) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get(("x", ring.nvars() + extra), "degrevlex")


def _homogenised(polynomial: fmpq_mpoly, larger: fmpq_mpoly_ctx) -> fmpq_mpoly:
    """With the first of the extra variables of `larger`."""
    degree = polynomial.total_degree()
    unused = (0,) * (larger.nvars() - polynomial.context().nvars() - 1)
    return larger.from_dict({(*m, degree - sum(m), *unused): c for m, c in polynomial.terms()})
