"""The Newton system for large programs: factor the Schur complement, dense or sparse."""

from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from scipy import sparse

from .interior_point import Enough, Stacks, congruence, diagonal, follow_path, groups_by, unstack
from .orthogonal import starting_spectrum
from .program import Array, Iterate, Program, Solution
from .saddle import DenseSaddle, SparseSaddle
from .schur_matrix import SchurMatrix, stacked_operator

_REFINEMENTS = 12  # each costs only a solve with the known factors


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


def _reach(program: Program) -> Array:
    """For each row of M, the first column that can be nonzero."""
    reach = np.arange(program.rows)
    for block in program.blocks:
        reach[block.row] = np.minimum(reach[block.row], block.row.min(initial=program.rows))
    return reach


class SchurSystem:
    def __init__(self, program: Program, is_sparse: bool, pool: Executor) -> None:
        self._place, program = _in_block_order(program)
        self._program = program
        self._groups = groups_by([(block.size, block.order) for block in program.blocks])
        blocks = [[program.blocks[b] for b in group] for group in self._groups]
        self._operators = [stacked_operator(group, program.rows) for group in blocks]
        self._adjoints = [operator.T.tocsr() for operator in self._operators]
        self._free = sparse.csc_array(
            (program.free[2], program.free[:2]), shape=(program.rows, len(program.cost))
        )
        schur = SchurMatrix(blocks, self._operators)
        self._saddle = (
            SparseSaddle(schur, self._free)
            if is_sparse
            else DenseSaddle(schur, self._free, _reach(program), pool)
        )
        self._faces = [
            np.array([np.eye(b.size) if b.face is None else b.face for b in group]) for group in blocks
        ]
        self.spectrum = starting_spectrum([(len(group), group[0].order) for group in blocks], program.rhs)
        self._scaling = [diagonal(np.ones_like(part)) for part in self.spectrum]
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
        self._solve = self._saddle.factor([g @ g.mT for g in self._lifted])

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


def solve(
    program: Program, enough: Enough, is_sparse: bool, threads: int, centre: Enough | None = None
) -> Solution:
    with ThreadPoolExecutor(threads) as pool:
        return follow_path(SchurSystem(program, is_sparse, pool), enough, centre)
