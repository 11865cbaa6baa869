"""Solvers from other libraries: Clarabel directly, and any that cvxpy can reach.

They stop on the boundary of the cone and keep no path, so X >= margin * I is asked of them instead.
"""

import warnings

import numpy as np
from scipy import sparse

from ..problem.errors import InputError
from .program import Array, Iterate, Program, Solution, Status


def _columns(program: Program) -> sparse.csc_array:
    """[F | A], with each block's upper triangle by columns and scaled by sqrt(2), as Clarabel wants it."""
    parts, start = [program.free], len(program.cost)
    for block in program.blocks:
        row, i, j, value = block.triangle()
        parts.append((row, start + j * (j + 1) // 2 + i, np.where(i == j, value, np.sqrt(2) * value)))
        start += block.order * (block.order + 1) // 2
    row, column, value = map(np.concatenate, zip(*parts, strict=True))
    return sparse.csc_array((value, (row, column)), shape=(program.rows, start))


def _clarabel(program: Program, matrix: sparse.csc_array, rhs: Array) -> tuple[Status, Array, Array]:
    import clarabel

    free, count = len(program.cost), matrix.shape[1]
    cones = [clarabel.ZeroConeT(program.rows)]
    for block in program.blocks:
        cones.append(
            clarabel.PSDTriangleConeT(block.order) if block.order > 1 else clarabel.NonnegativeConeT(1)
        )
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.chordal_decomposition_enable = False, 1, False
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = 1e-11
    result = clarabel.DefaultSolver(
        sparse.csc_matrix((count, count)),
        np.concatenate([program.cost, np.zeros(count - free)]),
        sparse.csc_matrix(sparse.vstack([matrix, -sparse.eye_array(count - free, count, k=free)])),
        np.concatenate([rhs, np.zeros(count - free)]),
        cones,
        settings,
    ).solve()
    statuses = {
        "Solved": Status.SOLVED,
        "PrimalInfeasible": Status.INFEASIBLE,
        "DualInfeasible": Status.UNBOUNDED,
    }
    if str(result.status) in ("AlmostPrimalInfeasible", "AlmostDualInfeasible"):
        # Its vectors are then rough rays, not solutions.
        return Status.STALLED, np.array([]), np.array([])
    # The slack, unlike x, is inside the cone.
    x = np.concatenate([result.x[:free], result.s[program.rows :]])
    return statuses.get(str(result.status), Status.STALLED), x, -np.array(result.z[: program.rows])


def _cvxpy(program: Program, matrix: sparse.csc_array, rhs: Array, name: str) -> tuple[Status, Array, Array]:
    import cvxpy

    if name.upper() not in cvxpy.installed_solvers():
        raise InputError(f"cvxpy has no solver {name}; installed are {', '.join(cvxpy.installed_solvers())}")
    parts = [cvxpy.Variable(len(program.cost))]
    for block in program.blocks:
        j, i = np.tril_indices(block.order)
        unknown = cvxpy.Variable((block.order, block.order), PSD=True)
        parts.append(cvxpy.multiply(unknown[i, j], np.where(i == j, 1, np.sqrt(2))))
    x = cvxpy.hstack(parts)
    equations = matrix @ x == rhs
    problem = cvxpy.Problem(cvxpy.Minimize(program.cost @ parts[0]), [equations])
    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(solver=name.upper(), **({"eps": 1e-10} if name.upper() == "SCS" else {}))
    except cvxpy.SolverError:
        return Status.STALLED, np.array([]), np.array([])
    statuses = {
        cvxpy.OPTIMAL: Status.SOLVED,
        cvxpy.INFEASIBLE: Status.INFEASIBLE,
        cvxpy.UNBOUNDED: Status.UNBOUNDED,
    }
    status = statuses.get(problem.status, Status.STALLED)
    return (
        (status, np.array([]), np.array([])) if x.value is None else (status, x.value, -equations.dual_value)
    )


def solve(program: Program, name: str, margin: float) -> Solution:
    matrix, free = _columns(program), len(program.cost)
    triangles = [np.tril_indices(block.order) for block in program.blocks]
    shift = margin * np.concatenate([np.zeros(free), *(i == j for j, i in triangles)])
    rhs = program.rhs - matrix @ shift
    status, x, y = (
        _clarabel(program, matrix, rhs) if name == "clarabel" else _cvxpy(program, matrix, rhs, name)
    )
    if status in (Status.INFEASIBLE, Status.UNBOUNDED) or not len(x) or not np.isfinite(x).all():
        return Solution(status)
    x, start, matrices = x + shift, free, []
    for block, (j, i) in zip(program.blocks, triangles, strict=True):
        gram = np.zeros((block.order, block.order))
        gram[i, j] = gram[j, i] = x[start : start + len(i)] / np.where(i == j, 1, np.sqrt(2))
        matrices.append(gram)
        start += len(i)
    objective, dual_objective = float(program.cost @ x[:free]), float(program.rhs @ y)
    error = float(np.linalg.norm(matrix @ x - program.rhs))
    gap = abs(objective - dual_objective)
    return Solution(status, [Iterate(matrices, x[:free], y, gap, error, 0.0, objective, dual_objective)])
