"""Read off the face of the cone that a numerical solution tends to, as a rational subspace."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import log2

import numpy as np
from flint import arb, ctx, fmpq

from ....rationals import exact, simplest_near
from ....solvers.program import Array
from ..relaxation.gram import Vector
from .lattice import orthogonal_integers

_LATTICE_ORDER = 130  # lattice reduction is too slow beyond
_SHRINKING = 0.17  # a pivot of the kernel falls at least with this power of the gap
_PIVOT_DROP = 1e-2  # a fall by this factor between pivots may mark a rank
_COARSEST = 0.02  # with a wider tolerance any number looks like a simple fraction


@dataclass(frozen=True)
class Face:
    span: list[Vector]
    whole: bool
    """False if the limit's range is irrational, or not known well enough, and this is only a part of it."""


def _eliminated(matrix: Array, order: list[int] | None = None) -> tuple[list[int], list[float], list[Array]]:
    """Symmetric elimination, largest pivot first: the order, the pivots, and the normalised pivot rows."""
    rest = np.vectorize(arb, otypes=[object])(matrix) if matrix.dtype == object else matrix.copy()
    chosen: list[int] = []
    pivots, rows = [], []
    for step in range(len(matrix)):
        sizes = rest.diagonal().astype(float)
        sizes[chosen] = -np.inf
        k = order[step] if order else int(sizes.argmax())
        chosen.append(k)
        pivots.append(max(sizes[k], 0.0))
        rows.append(rest[k] / rest[k, k] if sizes[k] > 0 else 0 * rest[k])
        rest = rest - np.outer(rest[k], rows[-1])
    return chosen, pivots, rows


def _echelon(order: list[int], rows: list[Array], rank: int) -> Array:
    """The first rows, combined so that they are the identity on their pivots. They span the range."""
    echelon = np.array(rows[:rank])
    for k in reversed(range(1, rank)):
        echelon[:k] -= np.outer(echelon[:k, order[k]], echelon[k])
    return echelon[:, order[rank:]]


def _tolerances(drift: float, finest: float) -> Iterator[float]:
    """From the best that the iterate could be, up to the drift between two iterates."""
    tolerance = finest
    while tolerance < min(max(drift, finest) * 30, _COARSEST):
        yield tolerance
        tolerance *= max(30, tolerance**-0.15)


def _entrywise(entries: list[list[fmpq]], tolerance: float) -> list[list[fmpq]] | None:
    """Nearby fractions, if they are much simpler than chance would give."""
    result = []
    for row in entries:
        result.append([simplest_near(entry, tolerance) for entry in row])
        if any(entry.q**2 * exact(tolerance) * 50 > 1 for entry in result[-1] if entry.q > 1):
            return None
    return result


def _rational_range(order: list[int], last: Array, earlier: Array, finest: float) -> Face:
    rank, drift = len(last), float(np.abs((last - earlier).astype(float)).max())
    entries = [[exact(entry) for entry in row] for row in last.tolist()]
    for tolerance in _tolerances(drift, finest):
        if simple := _entrywise(entries, tolerance):
            rows = [{order[rank + j]: value for j, value in enumerate(row) if value} for row in simple]
            return Face([row | {order[k]: fmpq(1)} for k, row in enumerate(rows)], whole=True)
    best: list[Vector] = []
    if len(order) <= _LATTICE_ORDER:
        kernel = len(order) - rank
        normals = [
            [row[j] for row in entries] + [fmpq(-(j == k)) for k in range(kernel)] for j in range(kernel)
        ]
        for tolerance in _tolerances(min(drift, 1e-6), finest):
            found = orthogonal_integers(normals, exact(tolerance))
            if len(best) < len(found) <= rank:
                best = found
            if len(best) == rank:
                break
    return Face(
        [{order[i]: value for i, value in vector.items()} for vector in best], whole=len(best) == rank
    )


def limit_face(last: Array, earlier: Array, gap: float, progress: float) -> Face | None:
    """None if the matrix stays definite. `progress` is the ratio of the two iterates' gaps.

    Pivots that shrink with the gap belong to the kernel, however large they still are.
    """
    with ctx.workprec(int(200 - 3 * log2(gap))):
        order, pivots, rows = _eliminated(last)
        _, before, earlier_rows = _eliminated(earlier, order)
        shrinking = [
            now <= max(progress**_SHRINKING * then, gap * 1e-3)
            for now, then in zip(pivots, before, strict=True)
        ]
        if not shrinking[-1]:
            return None
        first = max((k + 1 for k, shrinks in enumerate(shrinking) if not shrinks), default=0)
        if not first:
            return Face([], whole=True)
        # Where the whole kernel is too blurred, a part of it that shrinks faster may be sharp.
        ranks = [first, *(k for k in range(first + 1, len(order)) if pivots[k] < _PIVOT_DROP * pivots[k - 1])]
        finest = gap / 10 if last.dtype == object else max(gap / 10, 1e-13)
        faces = []
        for rank in ranks[:4]:
            now, then = _echelon(order, rows, rank), _echelon(order, earlier_rows, rank)
            faces.append(_rational_range(order, now, then, finest))
            if faces[-1].whole:
                return faces[-1]
        return faces[0]
