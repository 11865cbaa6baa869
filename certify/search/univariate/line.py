"""The real line, cut into cells on which given polynomials keep their signs."""

from collections.abc import Iterable
from itertools import pairwise

from flint import fmpq, fmpq_poly

from ...problem.problem import Constraint
from ...rationals import simplest_between
from .dense import dense, sign
from .roots import Root, real_roots

_ALLOWED_SIGNS = {">=": (0, 1), ">": (1,), "=": (0,)}


class Line:
    """Cell 2i is the open gap that holds `samples[i]`; cell 2i + 1 is `roots[i]`."""

    def __init__(self, polynomials: Iterable[fmpq_poly]) -> None:
        factors = {
            tuple((factor / factor.leading_coefficient()).coeffs()): factor
            for polynomial in polynomials
            for factor, _ in polynomial.factor()[1]
        }
        self.roots = _separated([root for factor in factors.values() for root in real_roots(factor)])
        self.samples = [fmpq(0)]
        if self.roots:
            first, last = self.roots[0].low, self.roots[-1].high
            inner = [_well_between(left.high, right.low) for left, right in pairwise(self.roots)]
            self.samples = [fmpq(first.floor() - 1), *inner, fmpq(last.ceil() + 1)]

    def signs(self, polynomial: fmpq_poly) -> list[int]:
        """The sign on each cell, for one of the polynomials that cut the line."""
        signs = [sign(polynomial(self.samples[0]))]
        for root, sample in zip(self.roots, self.samples[1:], strict=True):
            vanishes = (polynomial % root.minimal).is_zero()
            signs += [0, sign(polynomial(sample))] if vanishes else [signs[-1]] * 2
        return signs

    def feasible(self, constraints: Iterable[Constraint]) -> list[bool]:
        """Whether each cell satisfies constraints whose polynomials are among those that cut the line."""
        cells = [True] * (2 * len(self.roots) + 1)
        for constraint in constraints:
            signs, allowed = self.signs(dense(constraint.polynomial)), _ALLOWED_SIGNS[constraint.relation]
            cells = [ok and s in allowed for ok, s in zip(cells, signs, strict=True)]
        return cells


def _separated(roots: list[Root]) -> list[Root]:
    """The distinct roots in order, with intervals that are narrower than the gaps between them."""
    while True:
        roots.sort(key=lambda root: root.low)
        crowded = [(a, b) for a, b in pairwise(roots) if b.low - a.high <= max(a.width, b.width)]
        if not crowded:
            return roots
        for pair in crowded:
            max(pair, key=lambda root: root.width).shrink()


def _well_between(low: fmpq, high: fmpq) -> fmpq:
    margin = (high - low) / 4
    return simplest_between(low + margin, high - margin)
