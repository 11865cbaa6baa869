"""A Newton system that keeps the scaled constraints orthonormal, so that a step is a projection.

The usual Schur complement squares the condition number and stalls near 1e-9. This reaches 1e-15, at a
cost that only small and medium programs can afford. It needs numpy alone.
"""

from collections.abc import Callable

import numpy as np

from .interior_point import Enough, Stacks, congruence, diagonal, follow_path, groups_by, unstack
from .program import Array, Iterate, Program, Solution, Status

_START = 3.0  # times the size of the data, so that the first iterate is well inside the cone
_NEGLIGIBLE = 1e-11  # a relative singular value below this is rounding error
_INCONSISTENT = 1e-9  # a relative residual above this is no rounding error


class Packing:
    """Symmetric blocks as one vector, in such a way that inner products are kept."""

    def __init__(self, orders: list[int]) -> None:
        self.groups = groups_by(orders)
        self.shapes = [(len(group), orders[group[0]]) for group in self.groups]
        self._maps = []
        for _, order in self.shapes:
            i, j = np.triu_indices(order)
            place = np.zeros((order, order), dtype=int)
            place[i, j] = place[j, i] = np.arange(len(i))
            self._maps.append((i * order + j, np.where(i == j, 1, np.sqrt(2)), place))
        self._ends = np.cumsum([count * order * (order + 1) // 2 for count, order in self.shapes])

    def pack(self, stacks: Stacks) -> Array:
        parts = []
        for stack, (upper, weight, _) in zip(stacks, self._maps, strict=True):
            entries = stack.reshape(*stack.shape[:-2], stack.shape[-1] ** 2).take(upper, axis=-1) * weight
            parts.append(entries.reshape(*stack.shape[:-3], stack.shape[-3] * len(upper)))
        return np.concatenate(parts, axis=-1)

    def unpack(self, vector: Array) -> Stacks:
        parts = np.split(vector, self._ends[:-1], axis=-1)
        return [
            (part.reshape(*part.shape[:-1], count, len(weight)) / weight).take(place, axis=-1)
            for part, (count, _), (_, weight, place) in zip(parts, self.shapes, self._maps, strict=True)
        ]


class OrthogonalSystem:
    """Minimize cost . x subject to rows x = rhs, for orthonormal rows and packed semidefinite x."""

    def __init__(
        self,
        packing: Packing,
        data: tuple[Array, Array, Array],
        spectrum: Stacks,
        recover: Callable[[Array, Array], tuple[Array, Array, float]],
    ) -> None:
        """`recover` gives the free variables, the dual vector and the objective that belong to x and s."""
        self.packing, self.spectrum, self._recover, self._original = packing, spectrum, recover, data
        self._rows, self._rhs, self._cost = data
        self.scaling = [diagonal(np.ones_like(part)) for part in spectrum]
        self._inverse = list(self.scaling)
        self._pending: Stacks = []

    def iterate(self) -> Iterate:
        rows, rhs, cost = self._original
        stacks = list(map(congruence, self.scaling, self.spectrum))
        x = self.packing.pack(stacks)
        s = self.packing.pack(
            [congruence(h.mT, part) for h, part in zip(self._inverse, self.spectrum, strict=True)]
        )
        y = rows @ (cost - s)
        free, dual, objective = self._recover(x, s)
        return Iterate(
            unstack(stacks, self.packing.groups),
            free,
            dual,
            gap=sum(float((part**2).sum()) for part in self.spectrum),
            primal_error=float(np.linalg.norm(rows @ x - rhs)),
            dual_error=float(np.linalg.norm(cost - s - y @ rows)),
            objective=objective,
            dual_objective=objective - float(cost @ x - rhs @ y),
        )

    def factor(self) -> None:
        if self._pending:
            stacks = self.packing.unpack(np.vstack([self._rows, self._cost]))
            moved = self.packing.pack([t.mT @ a @ t for t, a in zip(self._pending, stacks, strict=True)])
            rows, self._cost = moved[:-1], moved[-1]
            change = np.linalg.inv(np.linalg.cholesky(rows @ rows.T))
            self._rows, self._rhs = change @ rows, change @ self._rhs
        point = self.packing.pack([diagonal(part) for part in self.spectrum])
        self._primal_residual = self._rhs - self._rows @ point
        self._dual_residual = self._cost - point
        for _ in range(2):
            self._dual_residual -= (self._rows @ self._dual_residual) @ self._rows
        self._cost = point + self._dual_residual

    def direction(self, total: Stacks) -> tuple[Stacks, Stacks]:
        whole = self.packing.pack(total)
        dx = whole - self._dual_residual
        for _ in range(2):
            dx += (self._primal_residual - self._rows @ dx) @ self._rows
        return self.packing.unpack(dx), self.packing.unpack(whole - dx)

    def advance(self, scaling: Stacks, inverse: Stacks, primal_step: float, dual_step: float) -> None:
        self._pending = scaling
        self.scaling = [g @ t for g, t in zip(self.scaling, scaling, strict=True)]
        self._inverse = [t @ h for t, h in zip(inverse, self._inverse, strict=True)]


def starting_spectrum(shapes: list[tuple[int, int]], rhs: Array) -> Stacks:
    return [np.full(shape, _START * max(1.0, np.abs(rhs).max(initial=0))) for shape in shapes]


def _split_svd(matrix: Array, scale: float, complete: bool) -> tuple[Array, Array, Array, Array]:
    """U, the singular values and V^T, cut at the numerical rank; and the rest of U."""
    if complete or not matrix.size:
        u, values, vt = np.linalg.svd(matrix, full_matrices=complete)
    else:
        # LAPACK is much faster on tall matrices.
        v, values, ut = np.linalg.svd(matrix.T, full_matrices=False)
        u, vt = ut.T, v.T
    rank = int((values > _NEGLIGIBLE * scale).sum())
    return u[:, :rank], values[:rank], vt[:rank], u[:, rank:]


def solve(program: Program, enough: Enough, centre: Enough | None = None) -> Solution:
    packing = Packing([block.order for block in program.blocks])
    stacks = [np.zeros((program.rows, count, order, order)) for count, order in packing.shapes]
    for stack, group in zip(stacks, packing.groups, strict=True):
        for k, b in enumerate(group):
            block = program.blocks[b]
            if block.size == 1 and block.face is None:
                stack[:, k, 0, 0] = np.bincount(block.row, block.value, program.rows)
            else:
                touched, matrices = block.dense()
                stack[touched, k] = matrices
    matrix, free = packing.pack(stacks), program.free_matrix()

    # Free variables go first: the rows that they cannot absorb remain, and their cost moves to the blocks.
    u, values, vt, rest = _split_svd(free, np.abs(free).max(initial=0), complete=True)
    to_free = (vt.T / values) @ u.T
    base = program.cost @ to_free
    u, values, rows, _ = _split_svd(rest.T @ matrix, np.abs(matrix).max(initial=0), complete=False)
    wanted = program.rhs @ rest
    if np.linalg.norm(wanted - u @ (wanted @ u)) > _INCONSISTENT * np.linalg.norm(program.rhs):
        return Solution(Status.INFEASIBLE)
    if np.linalg.norm(base @ free - program.cost) > _INCONSISTENT * np.linalg.norm(program.cost):
        return Solution(Status.UNBOUNDED)
    rhs, cost, to_dual = wanted @ u / values, -base @ matrix, rest @ u / values

    def recover(x: Array, s: Array) -> tuple[Array, Array, float]:
        unknowns = to_free @ (program.rhs - matrix @ x)
        return unknowns, base + to_dual @ (rows @ (cost - s)), float(program.cost @ unknowns)

    spectrum = starting_spectrum(packing.shapes, rhs)
    return follow_path(OrthogonalSystem(packing, (rows, rhs, cost), spectrum, recover), enough, centre)
