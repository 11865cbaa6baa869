"""Terms that a short identity may have: hypotheses times a simple square, zero wherever the claim is."""

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from heapq import nsmallest
from itertools import combinations, product
from math import comb, prod
from operator import or_
from typing import NamedTuple

import numpy as np
from flint import fmpq_mpoly, fmpz_mat

from ...rationals import to_float
from ...solvers.program import Array
from .space import Factor, Space, monomials, powers

_MOST_PRODUCTS = 160
_MOST_TERMS = 4000
_MOST_ROOTS = 1500
"""Of one degree, and of one kind: with or without a tangent."""
_TANGENTS = 30
_TANGENT_DEGREE, _TANGENT_MONOMIALS = 3, 15
_MOST_PRICED_MONOMIALS = 45
_SCALES = (1, 2, 3, 5, 9, 20)
"""The greatest entries of the whole vectors that stand in for an eigenvector."""
_LATTICE_WEIGHT = 10**6
_TERM_LENGTH = 4


class Term(NamedTuple):
    signs: tuple[Factor, ...]
    root: fmpq_mpoly
    length: int

    def form(self) -> fmpq_mpoly:
        return prod((sign.form for sign in self.signs), start=self.root**2)


def _term(signs: tuple[Factor, ...], root: Factor) -> Term:
    return Term(signs, root.form, _TERM_LENGTH + root.length + sum(sign.length for sign in signs))


def _zeros(factors: Sequence[Factor]) -> int:
    return reduce(or_, (factor.zeros for factor in factors), 0)


@cache
def _sparse_vectors(size: int) -> Array:
    """With two to four entries of size 1 or 2, the simplest first."""
    rows = []
    for count in range(2, 4 + (size <= 10)):
        entries = [e for e in product((1, -1, 2, -2), repeat=count) if e[0] > 0 and min(map(abs, e)) == 1]
        for places in combinations(range(size), count):
            rows.append(np.zeros((len(entries), size)))
            rows[-1][:, places] = entries
    vectors = np.vstack(rows) if rows else np.zeros((0, size))
    return vectors[np.argsort(np.abs(vectors).sum(axis=1), kind="stable")]


class Dictionary:
    def __init__(self, space: Space) -> None:
        self.space, self.products = space, list(_products(space))
        self._bases: dict[tuple[int, int], Array] = {}
        variables = space.ring.gens()[: space.size]
        forms = [*variables, *(x - y for x, y in combinations(variables, 2))]
        forms += [
            s.form
            for s in space.signs
            if s.form.total_degree() == 1 and s.form not in forms and -s.form not in forms
        ]
        self._lines = [*map(space.factor, forms)]
        self._tangents = [
            t for k in range(1, min(_TANGENT_DEGREE, space.degree // 2) + 1) for t in self._tangents_of(k)
        ]

    def _root(self, vector: Array, degree: int) -> Factor:
        entries = zip(monomials(self.space.size, degree), map(int, vector), strict=True)
        return self.space.factor(self.space.ring.from_dict({m: c for m, c in entries if c}))

    def _tangents_of(self, degree: int) -> Iterator[Factor]:
        """Sparse forms through the innermost zero: the simplest, and those through the most zeros."""
        space, basis = self.space, monomials(self.space.size, degree)
        if len(basis) > _TANGENT_MONOMIALS or not len(space.zeros):
            return
        vectors = _sparse_vectors(len(basis))
        vanishes = vectors @ powers(space.zeros, basis).T == 0
        is_divisible = ((vectors != 0) @ (np.array(basis) == 0) == 0).any(axis=1)
        innermost = np.argmax((space.zeros != 0).sum(axis=1))
        through = np.flatnonzero(vanishes[:, innermost] & ~is_divisible)
        widest = through[np.argsort(-vanishes[through].sum(axis=1), kind="stable")]
        for k in dict.fromkeys([*through[:_TANGENTS], *widest[:_TANGENTS]]):
            yield self._root(vectors[k], degree)

    def terms(self) -> list[Term]:
        """The shortest of those whose root is a product of simple lines and at most one tangent."""
        one = Factor(self.space.ring.from_dict({(0,) * self.space.size: 1}), 0, 0)
        # Each product remembers its last line, so that it is made once and a repeated line is a power.
        plain = [[(one, -1)]]
        for _ in range(self.space.degree // 2):
            longer = (
                (Factor(f.form * g.form, f.zeros | g.zeros, f.length + (g.length + 2) * (k > last)), k)
                for f, last in plain[-1]
                for k, g in enumerate(self._lines)
                if k >= last
            )
            plain.append(nsmallest(_MOST_ROOTS, longer, key=lambda pair: pair[0].length))

        @cache
        def roots(degree: int, needed: int) -> list[Factor]:
            pairs = (
                (f, t)
                for t in self._tangents
                if (rest := degree - t.form.total_degree()) >= 0
                for f, _ in plain[rest]
                if not needed & ~(f.zeros | t.zeros)
            )
            chosen = nsmallest(_MOST_ROOTS, pairs, key=lambda pair: pair[0].length + pair[1].length)
            mixed = [Factor(f.form * t.form, 0, f.length + t.length + 2) for f, t in chosen]
            return [f for f, _ in plain[degree] if not needed & ~f.zeros] + mixed

        every = (
            _term(signs, root)
            for signs, degree in self.products
            for root in roots(degree, self.space.all_zeros & ~_zeros(signs))
        )
        return nsmallest(_MOST_TERMS, every, key=lambda term: term.length)

    def _basis(self, degree: int, needed: int) -> Array:
        """Short whole vectors that span the forms through these zeros."""
        if (degree, needed) not in self._bases:
            basis = monomials(self.space.size, degree)
            points = [[*map(int, z)] for k, z in enumerate(self.space.zeros) if needed >> k & 1]
            rows = [
                [int(m == other) for other in basis]
                + [_LATTICE_WEIGHT * prod(map(pow, z, m)) for z in points]
                for m in basis
            ]
            kept = [row[: len(basis)] for row in fmpz_mat(rows).lll().tolist() if not any(row[len(basis) :])]
            self._bases[degree, needed] = np.array([[*map(float, row)] for row in kept])
        return self._bases[degree, needed]

    def priced(self, prices: Array) -> Iterator[Term]:
        """Terms with small numbers on which a linear functional, given on the orbits, is positive."""
        space = self.space
        radix = (space.degree + 1) ** np.arange(space.size)
        codes = np.array([*space.orbits]) @ radix
        order = np.argsort(codes)
        codes, values = codes[order], prices[[*space.orbits.values()]][order]
        for signs, degree in self.products:
            if comb(space.size + degree - 1, degree) > _MOST_PRICED_MONOMIALS:
                continue
            if not len(basis := self._basis(degree, space.all_zeros & ~_zeros(signs))):
                continue
            halves = np.array(monomials(space.size, degree)) @ radix
            factor = Term(signs, space.ring.from_dict({(0,) * space.size: 1}), 0).form()
            moments = sum(
                to_float(c)
                * values[np.searchsorted(codes, halves[:, None] + halves + np.array(m, int) @ radix)]
                for m, c in zip(factor.monoms(), factor.coeffs(), strict=True)
            )
            matrix = basis @ moments @ basis.T
            best = np.linalg.eigh(matrix)[1][:, -1]
            rounded = (np.round(best * scale / np.abs(best).max()) for scale in _SCALES)
            for vector in [v for v in rounded if v @ matrix @ v > 1e-7 * (v @ v)][:2]:
                yield _term(signs, self._root(vector @ basis, degree))


def _products(space: Space) -> Iterator[tuple[tuple[Factor, ...], int]]:
    """Of distinct hypotheses, one from each orbit, each with the degree that is left for a root."""
    polynomials = [space.polynomial(sign.form) for sign in space.signs]
    places = {p: k for k, p in enumerate(polynomials)}
    moves = [[places[p.substitute(images)] for p in polynomials] for images in space.images()]
    degrees, found = [sign.form.total_degree() for sign in space.signs], 0
    for count in range(min(len(degrees), space.degree) + 1):
        for chosen in combinations(range(len(degrees)), count):
            half, is_odd = divmod(space.degree - sum(degrees[k] for k in chosen), 2)
            if (
                half >= 0
                and not is_odd
                and all(sorted(move[k] for k in chosen) >= [*chosen] for move in moves)
            ):
                yield tuple(space.signs[k] for k in chosen), int(half)
                if (found := found + 1) == _MOST_PRODUCTS:
                    return
