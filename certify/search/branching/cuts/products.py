"""Cuts among many products: a row times an end, three ends at once, and squares of linear forms."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from flint import fmpq

from ....problem.polynomial import monomial_degree
from ....solvers.program import Array
from ..facts import CONSTANT, End, Row, Terms, combined, short, stacked, summed
from ..form import Form
from ..ranges import Box

_VIOLATION = 1e-4
"""Relative to the cut's range in the box."""
_PER_ROUND = 100
_MAX_TRIANGLES = 200_000
_MAX_CLIQUE, _EIGENVECTORS = 4, 1
"""A square of more variables makes a row too dense for the simplex method."""


def _worst(gaps: Array, count: int = _PER_ROUND) -> list[int]:
    violated = np.flatnonzero(gaps < -_VIOLATION)
    return violated[np.argsort(gaps[violated], kind="stable")[:count]].tolist()


def _times(form: Form, left: Terms, right: Terms) -> Terms:
    """Products that are no columns are left out."""
    pairs = ((form.product(i, j), a * b) for i, a in left.items() for j, b in right.items())
    return combined((1, {j: c}) for j, c in pairs if j is not None)


class RowProducts:
    is_dear = True

    def __init__(self, form: Form) -> None:
        self._form, partners = form, form.partners()
        self._pairs = [
            (row, j)
            for row in form.rows
            if row.relation != "=" and len(row.columns) > 1
            for j in sorted(set.intersection(*[set(partners[k]) for k in row.columns]))
        ]
        self._rows = stacked([row for row, _ in self._pairs])
        self._products = stacked([Row(_times(form, row.terms, {j: fmpq(1)})) for row, j in self._pairs])
        self._factors = np.array([j for _, j in self._pairs], int)

    def separate(self, box: Box, point: Array) -> Iterator[Row]:
        if not self._pairs:
            return
        ends = np.array(box.values).reshape(-1, 2)[self._factors]
        values = (self._products.at(point)[:, None] - ends * self._rows.at(point)[:, None]) * [1, -1]
        sizes = self._products._replace(values=np.abs(self._products.values)).at(np.abs(point)) + 1e-3
        for k in _worst(np.where(np.isfinite(ends), values / sizes[:, None], 0.0).ravel()):
            row, j = self._pairs[k >> 1]
            end = box.ends[2 * j + (k & 1)]
            assert end
            yield Row(_times(self._form, row.terms, end.terms), ">=", box.depth, summed([[1, row, end]]))


class Triangles:
    """A product of three ends plus that of the opposite ends has no cubic term."""

    is_dear = True

    def __init__(self, form: Form) -> None:
        partners = form.partners()
        found = (
            (a, b, c, near[b], near[c], partners[b][c])
            for a, near in sorted(partners.items())
            for b in near
            if b > a
            for c in sorted(near.keys() & partners[b].keys())
            if c > b
        )
        self._triples = np.array([*itertools.islice(found, _MAX_TRIANGLES)], int).reshape(-1, 6).T

    def separate(self, box: Box, point: Array) -> Iterator[Row]:
        if not self._triples.size:
            return
        ends, corners = np.array(box.values), self._triples[:3]
        low, x = ends[2 * corners], point[corners]
        width = ends[2 * corners + 1] - low
        a, b, c = (x - low) / width
        ab, ac, bc = (
            (point[self._triples[k]] - low[i] * x[j] - low[j] * x[i] + low[i] * low[j])
            / (width[i] * width[j])
            for k, (i, j) in enumerate([(0, 1), (0, 2), (1, 2)], 3)
        )
        gaps = np.stack(
            [a - ab - ac + bc, b - ab - bc + ac, c - ac - bc + ab, 1 - a - b - c + ab + ac + bc], 1
        )
        gaps[~((width > 1e-5) & np.isfinite(width)).all(0)] = 0.0
        for k in _worst(gaps.ravel()):
            yield self._row(box, self._triples[:, k >> 2].tolist(), k & 3)

    @staticmethod
    def _row(box: Box, columns: list[int], turned: int) -> Row:
        parts, terms = [], []
        for side in (0, 1):
            ends: list[End] = [box.ends[2 * j + (side ^ (k == turned))] for k, j in enumerate(columns[:3])]  # type: ignore[misc]
            u, v, w = (end.exact for end in ends)
            values = v * w, u * w, u * v, -w, -v, -u, -u * v * w
            sign = (-1) ** sum([end.slot & 1 for end in ends])
            parts.append((sign, dict(zip([*columns, CONSTANT], values, strict=True))))
            terms.append([1, *ends])
        return Row(combined(parts), ">=", box.depth, summed(terms))


class Semidefinite:
    is_dear = True

    def __init__(self, form: Form) -> None:
        self._form, partners = form, form.partners()
        squared = [
            j for j, near in sorted(partners.items()) if j in near and monomial_degree(form.monomials[j]) == 1
        ]
        covered: dict[int, set[int]] = defaultdict(set)
        self._cliques: list[tuple[list[int], Array]] = []
        for first in squared:
            clique, options = [first], [j for j in squared if j != first and j in partners[first]]
            if covered[first].issuperset(options):
                continue
            while options and len(clique) < _MAX_CLIQUE:
                clique.append(last := min(options, key=lambda j: len(covered[j].intersection(clique))))
                options = [j for j in options if j != last and j in partners[last]]
            for j in clique:
                covered[j].update(clique)
            self._cliques.append((clique, np.array([[partners[i][j] for j in clique] for i in clique])))

    def separate(self, box: Box, point: Array) -> Iterator[Row]:
        for clique, products in self._cliques:
            x, widths = point[clique], np.array([box.values[2 * j + 1] - box.values[2 * j] for j in clique])
            scales = np.where(widths > 1e-6, 1 / np.minimum(widths, 1e3 + np.abs(x)), 0.0)
            values, vectors = np.linalg.eigh((point[products] - np.outer(x, x)) * np.outer(scales, scales))
            for k in _worst(values, _EIGENVECTORS):
                vector = np.where(np.abs(vectors[:, k]) > 0.02, vectors[:, k] * scales, 0.0)
                root = {j: short(c, 10) for j, c in zip(clique, vector.tolist(), strict=True) if c}
                root[CONSTANT] = -short(Row(root).at(point))
                if (row := Row(_times(self._form, root, root), ">=", 0, summed([[1, root]]))).at(point) < 0:
                    yield row
