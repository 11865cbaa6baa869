"""A Newton system whose constraints are scaled, and solved, in high precision at every iteration.

It is slower than zooming in, but needs no first stage in doubles. So it also follows a path along which the
solutions span thirty orders of magnitude, and it keeps the dual vector.
"""

from dataclasses import replace
from math import log2

import numpy as np
from flint import arb, arb_mat, ctx, fmpq_mat

from ..rationals import exact
from .costs import Shape
from .high_precision import ExactProgram, precise, times
from .interior_point import Enough, Stacks, diagonal, follow_path, groups_by, unstack
from .program import Array, Iterate, Solution, Status

_PRIMAL_START = 1e4
_PATIENCE = 40  # iterations; from so far away, the errors fall slowly at first
_as_exact = np.vectorize(exact, otypes=[object])


def _entries(matrix: arb_mat) -> Array:
    return np.array(matrix.mid().entries(), dtype=object)


def _pivots(matrix: fmpq_mat) -> list[int]:
    echelon, rank = matrix.rref()
    return [next(k for k, entry in enumerate(row) if entry) for row in echelon.tolist()[:rank]]


class _System:
    """An iterate's `primal_error` is the length of the scaled step to feasibility, relative to the point."""

    def __init__(self, table: Array, orders: list[int], free: int, reach: float) -> None:
        """The table has independent rows and independent free columns, as in `ExactProgram`."""
        self._groups, self._orders = groups_by(orders), orders
        table = _entries(precise(table)).reshape(table.shape)
        self._free, self._rhs, self._blocks, start = table[:, :free], table[:, -1], [], free
        self._triangles = [np.triu_indices(order) for order in orders]
        for order, (i, j) in zip(orders, self._triangles, strict=True):
            place = np.zeros((order, order), dtype=int)
            place[i, j] = place[j, i] = start + np.arange(len(i))
            self._blocks.append(table[:, place])
            start += len(i)
        self._twice = np.concatenate([np.where(i == j, 1, 2) for i, j in self._triangles]).astype(object)
        self._scalings = [np.eye(order).astype(object) for order in orders]
        self._cost = np.array([0] * (free - 1) + [-1], dtype=object)
        self._y, self._u = np.full(len(table), arb(0)), np.full(free, arb(0))
        size = (_PRIMAL_START * reach) ** 0.5
        self.spectrum = [np.full((len(group), orders[group[0]]), size) for group in self._groups]
        self._rescale([diagonal(part * 0 + (_PRIMAL_START / size) ** 0.5) for part in self.spectrum])

    def _packed(self, stacks: Stacks) -> Array:
        blocks = zip(unstack(stacks, self._groups), self._triangles, strict=True)
        return np.concatenate([block[places] for block, places in blocks]).astype(object)

    def _unpacked(self, vector: Array) -> list[Array]:
        matrices, start = [], 0
        for order, (i, j) in zip(self._orders, self._triangles, strict=True):
            matrices.append(np.zeros((order, order), dtype=vector.dtype))
            matrices[-1][i, j] = matrices[-1][j, i] = vector[start : start + len(i)]
            start += len(i)
        return matrices

    def _rescale(self, scaling: Stacks) -> None:
        for b, t in enumerate(unstack(scaling, self._groups)):
            shape = self._blocks[b].shape
            half = times(self._blocks[b].reshape(-1, len(t)), t).reshape(shape).transpose(0, 2, 1)
            self._blocks[b] = times(half.reshape(-1, len(t)), t).reshape(shape)
            self._scalings[b] = times(self._scalings[b], t)
        rows = np.hstack(
            [block[:, i, j] for block, (i, j) in zip(self._blocks, self._triangles, strict=True)]
        )
        self._apply, self._adjoint = precise(rows * self._twice), precise(rows.T)
        schur = _entries(self._apply * self._adjoint).reshape(len(rows), -1)
        corner = np.zeros((len(self._u),) * 2, dtype=object)
        self._saddle = precise(np.block([[schur, self._free], [self._free.T, corner]]))
        self._point = self._packed([diagonal(part) for part in self.spectrum])

    def _step(self, start: Array, free_residual: Array) -> tuple[Array, Array, Array]:
        """The point that is nearest to `start` among those that meet the rows; and the changes of y and u."""
        missing = self._rhs - _entries(self._apply * precise(start[:, None])) - self._free @ self._u
        try:
            wanted = precise(np.append(missing, free_residual)[:, None])
            step = _entries(self._saddle.solve(wanted, algorithm="approx"))
        except ZeroDivisionError:
            raise np.linalg.LinAlgError from None
        dy, du = step[: len(self._y)], step[len(self._y) :]
        return start + _entries(self._adjoint * precise(dy[:, None])), dy, du

    def iterate(self) -> Iterate:
        self._dual_residual = -_entries(self._adjoint * precise(self._y[:, None])) - self._point
        self._free_residual = self._cost - self._free.T @ self._y
        self._projected, _, du = self._step(self._point, 0 * self._free_residual)
        least = min(part.min() for part in self.spectrum)
        return Iterate(
            [],
            _as_exact(self._u + du),
            _as_exact(self._y),
            gap=sum(float((part**2).sum()) for part in self.spectrum),
            primal_error=float(np.linalg.norm((self._projected - self._point).astype(float)) / least),
            dual_error=float(np.linalg.norm(self._dual_residual.astype(float)) / least),
            objective=-float(self._u[-1]),
            dual_objective=float(self._rhs @ self._y),
        )

    def matrices(self) -> list[Array]:
        """Of the last iterate, feasible to all digits."""
        pairs = zip(self._scalings, self._unpacked(self._projected), strict=True)
        products = [_as_exact(times(times(g, x), g.T)) for g, x in pairs]
        return [(x + x.T) / 2 for x in products]

    def factor(self) -> None:
        """`_rescale` has done it."""

    def direction(self, total: Stacks) -> tuple[Stacks, Stacks]:
        start = self._packed(total) - self._dual_residual + self._point
        reached, self._dy, self._du = self._step(start, self._free_residual)
        blocks = self._unpacked((reached - self._point).astype(float))
        dx = [np.array([blocks[b] for b in group]) for group in self._groups]
        return dx, [whole - x for whole, x in zip(total, dx, strict=True)]

    def advance(self, scaling: Stacks, inverse: Stacks, primal_step: float, dual_step: float) -> None:
        self._u, self._y = self._u + self._du * float(primal_step), self._y + self._dy * float(dual_step)
        self._rescale(scaling)


def seconds(shape: Shape) -> float:
    entries = shape.rows * sum(count * order**2 for count, order, _ in shape.blocks)
    return 45 * entries * (6e-6 + 4e-8 * shape.rows)


def solve(program: ExactProgram, enough: Enough, reach: float) -> Solution:
    """`reach` is how large the dual solution may be. Only an iterate that `enough` accepted has matrices."""
    rows, columns = _pivots(program.table.transpose()), _pivots(program.table)
    if program.table.ncols() - 1 in columns:
        return Solution(Status.INFEASIBLE)
    if program.free - 1 not in columns:
        return Solution(Status.UNBOUNDED)
    free = [k for k in columns if k < program.free]
    table = np.array(program.table.entries(), dtype=object).reshape(program.table.nrows(), -1)

    def widened(vector: Array, places: list[int], length: int) -> Array:
        whole = np.full(length, exact(0.0))
        whole[places] = vector
        return whole

    with ctx.workprec(192 + 5 * int(log2(reach))):
        system = _System(
            table[np.ix_(rows, [*free, *range(program.free, table.shape[1])])],
            program.orders,
            len(free),
            reach,
        )
        found = follow_path(system, enough, patience=_PATIENCE)
        if found.status is Status.SOLVED:
            found.path[-1] = replace(found.path[-1], matrices=system.matrices())
    path = [
        replace(now, free=widened(now.free, free, program.free), dual=widened(now.dual, rows, len(table)))
        for now in found.path
    ]
    return Solution(found.status, path)
