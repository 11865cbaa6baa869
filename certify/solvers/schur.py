"""The Newton system for large programs: factor the Schur complement, dense or sparse."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse
from threadpoolctl import ThreadpoolController

from .interior_point import Enough, Stacks, congruence, diagonal, follow_path, groups_by, unstack
from .program import Array, Iterate, Program, Solution
from .schur_matrix import SchurMatrix, stacked_operator

_START = 10.0
_SHIFTS = (1e-15, 1e-13, 1e-11, 1e-8)
_REFINEMENTS = 5

SaddleSolver = Callable[[Array, Array], tuple[Array, Array]]
"""Solves M dy + F du = first and F^T dy = second."""


class SchurSystem:
    def __init__(self, program: Program, is_sparse: bool, threads: int) -> None:
        self._program, self._threads = program, threads
        self._groups = groups_by([(block.size, block.order) for block in program.blocks])
        blocks = [[program.blocks[b] for b in group] for group in self._groups]
        self._operators = [stacked_operator(group, program.rows) for group in blocks]
        self._adjoints = [operator.T.tocsr() for operator in self._operators]
        self._schur = SchurMatrix(blocks, self._operators, threads)
        self._storage = None if is_sparse else np.empty((program.rows, program.rows))
        self._free = sparse.csc_array(
            (program.free[2], program.free[:2]), shape=(program.rows, len(program.cost))
        )
        self._faces = [
            np.array([np.eye(b.size) if b.face is None else b.face for b in group]) for group in blocks
        ]
        self._scaling = [diagonal(np.ones((len(group), group[0].order))) for group in blocks]
        start = _START * max(1.0, np.abs(program.rhs).max(initial=0))
        self.spectrum = [np.full((len(group), group[0].order), start) for group in blocks]
        self._y, self._u = np.zeros(program.rows), np.zeros(len(program.cost))
        self._inverse = list(self._scaling)
        self._blas = ThreadpoolController()

    def _apply(self, scaled: Stacks) -> Array:
        parts = zip(self._operators, self._lifted, scaled, strict=True)
        return sum(operator @ (g @ x @ g.mT).ravel() for operator, g, x in parts)

    def _adjoint(self, y: Array) -> Stacks:
        parts = zip(self._adjoints, self._lifted, strict=True)
        return [g.mT @ (adjoint @ y).reshape(len(g), g.shape[1], -1) @ g for adjoint, g in parts]

    def iterate(self) -> Iterate:
        program = self._program
        self._lifted = [face @ g for face, g in zip(self._faces, self._scaling, strict=True)]
        point = [diagonal(part) for part in self.spectrum]
        self._primal_residual = program.rhs - self._apply(point) - self._free @ self._u
        self._dual_residual = [-a - s for a, s in zip(self._adjoint(self._y), point, strict=True)]
        self._free_residual = program.cost - self._free.T @ self._y
        unscaled = [h.mT @ r @ h for h, r in zip(self._inverse, self._dual_residual, strict=True)]
        return Iterate(
            unstack(list(map(congruence, self._scaling, self.spectrum)), self._groups),
            self._u,
            self._y,
            gap=sum(float((part**2).sum()) for part in self.spectrum),
            primal_error=float(np.linalg.norm(self._primal_residual)),
            dual_error=float(np.sqrt(sum((r**2).sum() for r in [*unscaled, self._free_residual]))),
            objective=float(program.cost @ self._u),
            dual_objective=float(program.rhs @ self._y),
        )

    def factor(self) -> None:
        weights = [g @ g.mT for g in self._lifted]
        self._solve = (
            self._sparse_solver(weights)
            if self._storage is None
            else self._dense_solver(weights, self._storage)
        )

    def _sparse_solver(self, weights: Stacks) -> SaddleSolver:
        from scipy.sparse.linalg import splu

        matrix = self._schur.as_sparse(weights)
        rows = _inverse_root(matrix.diagonal())
        columns = _inverse_root((self._free**2).T @ rows**2)
        scale = sparse.diags_array(np.concatenate([rows, columns]))
        shift = sparse.diags_array(np.repeat([1e-14, -1e-14], [len(rows), len(columns)]))
        saddle = scale @ sparse.block_array([[matrix, self._free], [self._free.T, None]]) @ scale + shift
        try:
            # Diagonal pivots keep the fill low; only those of the free variables are too small to use.
            lu = splu(
                saddle.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=1e-7, options={"SymmetricMode": True}
            )
        except RuntimeError as error:
            raise np.linalg.LinAlgError from error

        def solve(first: Array, second: Array) -> tuple[Array, Array]:
            both = scale @ lu.solve(scale @ np.concatenate([first, second]))
            return both[: len(first)], both[len(first) :]

        return solve

    def _dense_solver(self, weights: Stacks, matrix: Array) -> SaddleSolver:
        free = self._free
        for shift in _SHIFTS:
            self._schur.fill(matrix, weights)
            own = matrix.diagonal().copy()
            # Rows that only free variables touch have no diagonal; adding F P F^T changes no solution.
            penalty = _inverse_root((free**2).T @ _inverse_root(own) ** 2) ** 2 * (
                (free**2).T @ (own == 0) > 0
            )
            extra = (free @ sparse.diags_array(penalty) @ free.T).tocoo()
            matrix[extra.row, extra.col] += extra.data
            matrix.flat[:: len(own) + 1] = np.maximum(
                matrix.diagonal() * (1 + shift), 1e-16 * own.min(initial=1, where=own > 0)
            )
            # Only this call runs on several threads, so that numpy's and scipy's BLAS pools never compete.
            with self._blas.limit(limits=self._threads):
                factor, failed = linalg.lapack.dpotrf(matrix.T, lower=True, clean=False, overwrite_a=True)
            if not failed:
                break
        else:
            raise np.linalg.LinAlgError

        def lower(vectors: Array, trans: int = 0) -> Array:
            return linalg.solve_triangular(factor, vectors, trans, lower=True, check_finite=False)

        border = lower(free.toarray())
        sizes = _inverse_root((border**2).sum(axis=0))
        border *= sizes
        corner = linalg.pinvh(border.T @ border, rtol=1e-15, check_finite=False)

        def solve(first: Array, second: Array) -> tuple[Array, Array]:
            half = lower(first + free @ (penalty * second))
            du = corner @ (half @ border - sizes * second)
            return lower(half - border @ du, trans=1), sizes * du

        return solve

    def direction(self, total: Stacks) -> tuple[Stacks, Stacks]:
        dx = [z - r for z, r in zip(total, self._dual_residual, strict=True)]
        self._dy, self._du = np.zeros_like(self._y), np.zeros_like(self._u)
        missing, size = self._primal_residual - self._apply(dx), np.inf
        wanted = max(1e-15, 1e-7 * min(1.0, sum(float((part**2).sum()) for part in self.spectrum)))
        for _ in range(_REFINEMENTS):
            dy, du = self._solve(missing, self._free_residual - self._free.T @ self._dy)
            change = self._adjoint(dy)
            missing = missing - self._apply(change) - self._free @ du
            if not np.linalg.norm(missing) < size:
                break
            size = np.linalg.norm(missing)
            dx = [x + (c + c.mT) / 2 for x, c in zip(dx, change, strict=True)]
            self._dy, self._du = self._dy + dy, self._du + du
            if size < wanted:
                break
        dx = [(x + x.mT) / 2 for x in dx]
        return dx, [z - x for z, x in zip(total, dx, strict=True)]

    def advance(self, scaling: Stacks, inverse: Stacks, primal_step: float, dual_step: float) -> None:
        self._scaling = [g @ t for g, t in zip(self._scaling, scaling, strict=True)]
        self._inverse = [t @ h for t, h in zip(inverse, self._inverse, strict=True)]
        self._u, self._y = self._u + primal_step * self._du, self._y + dual_step * self._dy


def _inverse_root(values: Array) -> Array:
    return 1 / np.sqrt(np.where(values > 0, values, 1))


def solve(
    program: Program, enough: Enough, is_sparse: bool, threads: int, centre: Enough | None = None
) -> Solution:
    return follow_path(SchurSystem(program, is_sparse, threads), enough, centre)
