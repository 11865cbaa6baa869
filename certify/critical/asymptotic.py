"""Candidates for the asymptotic critical values, from polar curves.

By Theorem 2.4 of Guo, Safey El Din and Zhi (ISSAC 2010), in generic coordinates they are limits of f along
the curve where every partial derivative but the last vanishes. That curve is empty for a polynomial such as
g(x + z, y), so the curves of f on generic slices of each lower dimension are taken too.
"""

import random
from collections.abc import Sequence
from functools import reduce
from itertools import count, islice, pairwise
from math import comb

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from grobner import Budget, Ideal

from .algebraic import AlgebraicNumber, real_roots
from .eliminants import eliminant


def asymptotic_candidates(f: fmpq_mpoly, budget: Budget) -> list[AlgebraicNumber]:
    """In rising order. f is in a degrevlex ring."""
    generator = random.Random(0)
    candidates = real_roots(_on_generic_slices(f, generator, budget))
    # A limit that changes with the slices belongs to them, not to f.
    again = real_roots(_on_generic_slices(f, generator, budget)) if candidates else []
    return [value for value in candidates if value in again]


def _on_generic_slices(f: fmpq_mpoly, generator: random.Random, budget: Budget) -> fmpq_poly:
    result = fmpq_poly([1])
    while not _smooth_at_infinity(f, budget):
        n, degree = f.context().nvars(), int(f.total_degree())
        # Pay for the dense polynomial on the slice first: the curve is out of reach where that is.
        budget.multiply(len(f) * comb(n + degree, n), 10 * degree, 10 * degree)
        offset, *slopes = (generator.choice([-1, 1]) * generator.randint(100, 999) for _ in range(n))
        curve = _polar_curve(f, slopes, budget)
        if curve.dimension > 1:
            continue
        if curve.dimension == 1:
            result *= _limits(curve, f, budget)
        smaller = fmpq_mpoly_ctx.get(("x", n - 1), "degrevlex")
        last = sum([a * x for a, x in zip(slopes, smaller.gens(), strict=True)], smaller.constant(offset))
        f = f.compose(*smaller.gens(), last)
    return result


def _smooth_at_infinity(f: fmpq_mpoly, budget: Budget) -> bool:
    """If so, the gradient grows in every direction and there is no asymptotic critical value."""
    gradient = map(_leading_form(f).derivative, range(f.context().nvars()))
    return f.total_degree() <= 1 or Ideal(list(gradient), budget=budget).dimension == 0


def _polar_curve(f: fmpq_mpoly, slopes: Sequence[int], budget: Budget) -> Ideal:
    """Where f is critical on a hyperplane x_n = c + sum(slopes[i] * x_i), but not in the whole space."""
    gradient = [f.derivative(i) for i in range(len(slopes) + 1)]
    common = reduce(fmpq_mpoly.gcd, gradient)
    *others, last = (derivative / common for derivative in gradient)
    return Ideal([d + a * last for d, a in zip(others, slopes, strict=True)], budget=budget).saturate(last)


def _limits(curve: Ideal, f: fmpq_mpoly, budget: Budget) -> fmpq_poly:
    """A polynomial whose roots are the finite limits of f along the curve's branches to infinity.

    On the fibre where a linear form equals z, the eliminant of f is a polynomial P(z, t). It is evaluated at
    z = 0, 1, 2, ..., and the last finite difference that is not zero is its leading coefficient in z.
    """
    parameter, reduced = _dominant_form(curve, budget), curve.normal_form(f)
    fibres = (Ideal([*curve.basis, parameter - z], budget=budget) for z in count())
    eliminants = (eliminant(fibre, reduced, budget) for fibre in fibres)
    differences = [next(eliminants)]
    # Every coordinate is O(z) on the curve, which bounds the degree of P in z.
    differences += islice(eliminants, differences[0].degree() * max(int(reduced.total_degree()), 0))
    while any(higher := [b - a for a, b in pairwise(differences)]):
        budget.spend(len(higher) * len(higher[0]))
        differences = higher
    return differences[0]


def _dominant_form(curve: Ideal, budget: Budget) -> fmpq_mpoly:
    """A linear form that is zero at none of the curve's points at infinity."""
    at_infinity, xs = list(map(_leading_form, curve.basis)), curve.ring.gens()[::-1]
    forms = (sum([k**i * x for i, x in enumerate(xs)], curve.ring.constant(0)) for k in count())
    return next(form for form in forms if Ideal([*at_infinity, form], budget=budget).dimension == 0)


def _leading_form(f: fmpq_mpoly) -> fmpq_mpoly:
    degree = f.total_degree()
    return f.context().from_dict({m: c for m, c in f.terms() if sum(m) == degree})
