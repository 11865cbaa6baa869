"""Any precision, by zooming in: each stage is an ordinary solve in doubles.

After a stage the program is rewritten, in FLINT's arbitrary-precision matrices, in the coordinates where
the current iterate is near the identity. What was a gap of 1e-8 is of order 1 there. Precise arithmetic
is thus paid for once in eight digits, not at every iteration.
"""

from dataclasses import dataclass
from functools import partial
from math import log2

import numpy as np
from flint import arb_mat, ctx, fmpq, fmpq_mat

from ..rationals import exact
from .interior_point import Enough, Stacks, follow_path, unstack
from .orthogonal import OrthogonalSystem, Packing, starting_spectrum
from .program import Array, Iterate, Solution, Status

_STAGE_GAIN = 1e-7  # by how much doubles reliably shrink the gap in one stage


@dataclass(frozen=True)
class ExactProgram:
    """A `Program` with rational data; it maximizes its last free variable."""

    orders: list[int]
    table: fmpq_mat
    """Columns: the free variables; each block's A[i, j] for i <= j, row by row; the right side."""
    free: int


def precise(array: Array) -> arb_mat:
    return arb_mat(array.shape[0], array.shape[1], array.ravel().tolist())


def times(left: Array, right: Array) -> Array:
    product = (precise(left) * precise(right)).mid()
    return np.array(product.entries(), dtype=object).reshape(len(left), right.shape[1])


class _Zoom:
    """The constraints and the cost as rows of full matrices, in the current coordinates."""

    def __init__(self, rows: Array, orders: list[int]) -> None:
        """`rows` has the upper triangles and the right side; its last row is the cost."""
        self.packing = Packing(orders)
        self.rhs = rows[:-1, -1:]
        self.blocks, start = [], 0
        for order in orders:
            i, j = np.triu_indices(order)
            place = np.zeros((order, order), dtype=int)
            place[i, j] = place[j, i] = start + np.arange(len(i))
            self.blocks.append(rows[:, place])
            start += len(i)
        self.scalings = [np.eye(order).astype(object) for order in orders]

    def _flat(self) -> Array:
        return np.hstack([block.reshape(len(block), -1) for block in self.blocks])

    def _split(self, flat: Array) -> list[Array]:
        return np.split(flat, np.cumsum([block[0].size for block in self.blocks])[:-1], axis=-1)

    def _doubles(self) -> Array:
        groups = self.packing.groups
        return self.packing.pack(
            [np.stack([self.blocks[b].astype(float) for b in group], axis=1) for group in groups]
        )

    def orthonormal(self, gain: float) -> tuple[Array, Array, Array]:
        """Make the rows orthonormal and the cost orthogonal to them; scale both sides up by `gain`."""
        doubles = self._doubles()
        q, r = np.linalg.qr(doubles[:-1].T)
        change = np.eye(len(doubles)) * gain
        change[:-1, :-1] = np.linalg.inv(r).T
        change[-1, :-1] = -gain * (doubles[-1] @ q) @ change[:-1, :-1]
        parts = self._split(times(change, self._flat()))
        self.blocks = [part.reshape(block.shape) for part, block in zip(parts, self.blocks, strict=True)]
        self.rhs = times(change[:-1, :-1] * gain, self.rhs)
        doubles = self._doubles()
        return doubles[:-1], self.rhs[:, 0].astype(float), doubles[-1]

    def rescale(self, scaling: Stacks) -> None:
        for b, t in enumerate(unstack(scaling, self.packing.groups)):
            shape = self.blocks[b].shape
            half = times(self.blocks[b].reshape(-1, len(t)), t).reshape(shape).transpose(0, 2, 1)
            self.blocks[b] = times(half.reshape(-1, len(t)), t).reshape(shape)
            self.scalings[b] = times(self.scalings[b], t)

    def matrices(self, spectrum: Stacks, magnification: float) -> list[Array]:
        """The iterate in the original coordinates, projected so that it is feasible to all digits."""
        parts = unstack(spectrum, self.packing.groups)
        rows, rhs = precise(self._flat()[:-1]), precise(self.rhs)
        x = precise(np.concatenate([np.diag(part).ravel() for part in parts])[:, None])
        for _ in range(ctx.prec // 24):
            x = (x + ((rhs - rows * x).transpose() * rows).transpose()).mid()
        pieces = self._split(np.array((x / magnification).entries(), dtype=object))
        products = [
            times(times(g, y.reshape(g.shape)), g.T) for g, y in zip(self.scalings, pieces, strict=True)
        ]
        rational = [np.vectorize(exact, otypes=[object])(product) for product in products]
        return [(matrix + matrix.T) / 2 for matrix in rational]


def _within(error: float, iterate: Iterate) -> bool:
    return iterate.error < error


def solve(program: ExactProgram, accuracy: float, enough: Enough) -> Solution:
    """The path has one iterate for each stage, with exact rational entries and no dual vector."""
    echelon, rank = program.table.rref()
    table = np.array(echelon.entries(), dtype=object).reshape(echelon.nrows(), -1)[:rank]
    pivots = [next(k for k, entry in enumerate(row) if entry) for row in table]
    if pivots and pivots[-1] == table.shape[1] - 1:
        return Solution(Status.INFEASIBLE)
    if program.free - 1 not in pivots:
        return Solution(Status.UNBOUNDED)
    solved = pivots.index(program.free - 1) + 1
    defining, table = table[:solved, program.free :], table[:, program.free :]

    def free_values(matrices: list[Array]) -> Array:
        entries = np.concatenate([(2 * x - np.diag(x.diagonal()))[np.triu_indices(len(x))] for x in matrices])
        values = np.full(program.free, fmpq(0))
        values[pivots[:solved]] = defining[:, -1] - defining[:, :-1] @ entries
        return values

    path: list[Iterate] = []
    with ctx.workprec(int(128 - 1.5 * log2(accuracy))):
        zoom = _Zoom(np.vstack([table[solved:], defining[-1:]]), program.orders)
        zoom.orthonormal(1)
        data = zoom.orthonormal(1)
        spectrum, magnification = starting_spectrum(zoom.packing.shapes, data[1]), 1.0
        while True:
            system = OrthogonalSystem(zoom.packing, data, spectrum, lambda x, s: (x[:0], s[:0], 0.0))
            wanted = _STAGE_GAIN * min(1, system.iterate().gap)
            follow_path(system, partial(_within, wanted), centre=lambda now: True)
            last = system.iterate()
            if not _within(1e4 * wanted, last):
                return Solution(Status.STALLED, path)
            gap, gain = last.gap / magnification**2, 2.0 ** round(-log2(last.gap) / 2)
            zoom.rescale(system.scaling)
            data, magnification = zoom.orthonormal(gain), magnification * gain
            spectrum = [part * gain for part in system.spectrum]
            matrices = zoom.matrices(spectrum, magnification)
            free = free_values(matrices)
            path.append(
                Iterate(matrices, free, last.dual, gap, 0, 0, -float(free[-1]), -float(free[-1]) - gap)
            )
            if gap < accuracy or enough(path[-1]):
                return Solution(Status.SOLVED, path)
