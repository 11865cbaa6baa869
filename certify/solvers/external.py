"""A semidefinite program for the solvers of other libraries.

They stop on the boundary of the cone and keep no path, so X >= margin * I is asked of them instead.
"""

import numpy as np
from scipy import sparse

from .cones import Cones, minimize
from .program import Iterate, Program, Solution


def _columns(program: Program) -> sparse.csc_array:
    """[F | A], with each block's upper triangle by columns and scaled by sqrt(2), as Clarabel wants it."""
    parts, start = [program.free], len(program.cost)
    for block in program.blocks:
        row, i, j, value = block.triangle()
        parts.append((row, start + j * (j + 1) // 2 + i, np.where(i == j, value, np.sqrt(2) * value)))
        start += block.order * (block.order + 1) // 2
    row, column, value = map(np.concatenate, zip(*parts, strict=True))
    return sparse.csc_array((value, (row, column)), shape=(program.rows, start))


def solve(program: Program, name: str, margin: float) -> Solution:
    matrix, free = _columns(program), len(program.cost)
    triangles = [np.tril_indices(block.order) for block in program.blocks]
    shift = margin * np.concatenate([np.zeros(free), *(i == j for j, i in triangles)])
    rhs = program.rhs - matrix @ shift
    count, orders = matrix.shape[1], [block.order for block in program.blocks]
    answer = minimize(
        np.concatenate([program.cost, np.zeros(count - free)]),
        sparse.vstack([matrix, sparse.eye_array(count - free, count, k=free)]),
        np.concatenate([-rhs, np.zeros(count - free)]),
        Cones(program.rows, semidefinite=orders),
        name,
    )
    status, y = answer.status, answer.multipliers
    if answer.x is None or answer.rows is None or y is None or not np.isfinite(answer.rows).all():
        return Solution(status)
    x, start, matrices = np.concatenate([answer.x[:free], answer.rows[program.rows :]]) + shift, free, []
    for block, (j, i) in zip(program.blocks, triangles, strict=True):
        gram = np.zeros((block.order, block.order))
        gram[i, j] = gram[j, i] = x[start : start + len(i)] / np.where(i == j, 1, np.sqrt(2))
        matrices.append(gram)
        start += len(i)
    objective, dual_objective = float(program.cost @ x[:free]), float(program.rhs @ y)
    error = float(np.linalg.norm(matrix @ x - program.rhs))
    gap = abs(objective - dual_objective)
    return Solution(status, [Iterate(matrices, x[:free], y, gap, error, 0.0, objective, dual_objective)])
