"""The Newton system for large programs: factor the Schur complement, dense or sparse."""

from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from scipy import linalg, sparse

from .cholesky import factor_in_place
from .interior_point import Enough, Stacks, congruence, diagonal, follow_path, groups_by, unstack
from .program import Array, Iterate, Program, Solution
from .schur_matrix import SchurMatrix, stacked_operator

_START = 3.0
_SHIFTS = (1e-15, 1e-13, 1e-11, 1e-8)
_REFINEMENTS = 12

SaddleSolver = Callable[[Array, Array], tuple[Array, Array]]
"""Solves M dy + F du = first and F^T dy = second."""


def _in_block_order(program: Program) -> tuple[Array, Program]:
    """Each row's new place, by the last block that touches it. Chained cliques then make M banded."""
    last = np.zeros(program.rows, dtype=int)
    for position, block in enumerate(program.blocks):
        last[block.row] = position if block.size > 1 else last[block.row]
    order = np.argsort(last, kind="stable")
    place = np.argsort(order)
    blocks = [replace(block, row=place[block.row]) for block in program.blocks]
    return place, Program(
        blocks, program.rhs[order], (place[program.free[0]], *program.free[1:]), program.cost
    )


class SchurSystem:
    def __init__(self, program: Program, is_sparse: bool, pool: Executor) -> None:
        self._place, program = _in_block_order(program)
        self._program, self._pool, self._reach = program, pool, np.arange(program.rows)
        for block in program.blocks:
            self._reach[block.row] = np.minimum(self._reach[block.row], block.row.min(initial=program.rows))
        self._groups = groups_by([(block.size, block.order) for block in program.blocks])
        blocks = [[program.blocks[b] for b in group] for group in self._groups]
        self._operators = [stacked_operator(group, program.rows) for group in blocks]
        self._adjoints = [operator.T.tocsr() for operator in self._operators]
        self._schur = SchurMatrix(blocks, self._operators)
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

    def _apply(self, scaled: Stacks) -> Array:
        parts = zip(self._operators, self._lifted, scaled, strict=True)
        return np.sum([operator @ (g @ x @ g.mT).ravel() for operator, g, x in parts], axis=0)

    def _adjoint(self, y: Array, frames: Stacks | None = None) -> Stacks:
        parts = zip(self._adjoints, frames or self._lifted, strict=True)
        return [g.mT @ (adjoint @ y).reshape(len(g), g.shape[1], -1) @ g for adjoint, g in parts]

    def iterate(self) -> Iterate:
        program = self._program
        self._lifted = [face @ g for face, g in zip(self._faces, self._scaling, strict=True)]
        point = [diagonal(part) for part in self.spectrum]
        self._primal_residual = program.rhs - self._apply(point) - self._free @ self._u
        self._dual_residual = [-a - s for a, s in zip(self._adjoint(self._y), point, strict=True)]
        self._free_residual = program.cost - self._free.T @ self._y
        slacks = [congruence(h.mT, part) for h, part in zip(self._inverse, self.spectrum, strict=True)]
        unscaled = [a + s for a, s in zip(self._adjoint(self._y, self._faces), slacks, strict=True)]
        return Iterate(
            unstack(list(map(congruence, self._scaling, self.spectrum)), self._groups),
            self._u,
            self._y[self._place],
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
            self._schur.fill(matrix, weights, self._pool)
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
            if factor_in_place(matrix, self._reach * (not penalty.any()), self._pool):
                break
        else:
            raise np.linalg.LinAlgError

        def lower(vectors: Array, trans: int = 0) -> Array:
            return linalg.solve_triangular(matrix.T, vectors, 1 - trans, lower=False, check_finite=False)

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
        """The factorization is only a preconditioner: conjugate residuals remove what it leaves."""
        dx = [z - r for z, r in zip(total, self._dual_residual, strict=True)]
        rows = self._program.rows
        missing = np.concatenate([self._primal_residual - self._apply(dx), self._free_residual])
        wanted = max(1e-15, 1e-6 * min(1.0, sum(float((part**2).sum()) for part in self.spectrum)))
        step, earlier = np.zeros_like(missing), list[tuple[Array, Stacks, Array]]()
        while len(earlier) < _REFINEMENTS and (not earlier or np.linalg.norm(missing) > wanted):
            trial = np.concatenate(self._solve(missing[:rows], missing[rows:]))
            change = [(c + c.mT) / 2 for c in self._adjoint(trial[:rows])]
            image = np.concatenate(
                [self._apply(change) + self._free @ trial[rows:], self._free.T @ trial[:rows]]
            )
            for old_trial, old_change, old_image in earlier:
                overlap = image @ old_image / (old_image @ old_image)
                trial, image = trial - overlap * old_trial, image - overlap * old_image
                change = [c - overlap * old for c, old in zip(change, old_change, strict=True)]
            if not image @ image > 0:
                break
            earlier.append((trial, change, image))
            amount = missing @ image / (image @ image)
            before, missing, step = missing @ missing, missing - amount * image, step + amount * trial
            dx = [x + amount * c for x, c in zip(dx, change, strict=True)]
            if len(earlier) > 3 and missing @ missing > 0.9 * before:
                break
        self._dy, self._du = step[:rows], step[rows:]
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
    with ThreadPoolExecutor(threads) as pool:
        return follow_path(SchurSystem(program, is_sparse, pool), enough, centre)
