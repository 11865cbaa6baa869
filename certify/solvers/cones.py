"""The one door to other libraries' solvers: Clarabel directly, and any that cvxpy can reach."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ..problem.errors import InputError
from .program import Array, Status

_TOLERANCE = 1e-12
"""A solver that stalls short of this still gives something to round."""
_OPTIONS: dict[str, dict[str, float]] = {"SCS": {"eps": 1e-10}, "CLARABEL": {"accept_unknown": True}}
_STATUSES = {
    **dict.fromkeys(["Solved", "optimal"], Status.SOLVED),
    **dict.fromkeys(["PrimalInfeasible", "infeasible"], Status.INFEASIBLE),
    **dict.fromkeys(["DualInfeasible", "unbounded"], Status.UNBOUNDED),
}


@dataclass(frozen=True)
class Cones:
    """How the rows of `matrix @ x + offset` are divided, in this order."""

    zero: int
    nonnegative: int = 0
    exponential: int = 0
    """Triples (x, y, z) with y exp(x / y) <= z."""
    semidefinite: Sequence[int] = ()
    """Orders. Each has its upper triangle by columns, times sqrt(2) off the diagonal."""


@dataclass(frozen=True)
class Answer:
    status: Status
    x: Array | None = None
    rows: Array | None = None
    """They lie inside the cones, which `matrix @ x + offset` may miss by `error`."""
    multipliers: Array | None = None
    """Of the zero rows."""
    error: float = 0.0


def check_solver(name: str, cone: str | None) -> None:
    """Refuse a solver that is missing, or that lacks the `semidefinite` or `exponential` cone."""
    import cvxpy
    from cvxpy.reductions.solvers.defines import SOLVER_MAP_CONIC

    def fits(solver: str) -> bool:
        known = getattr(SOLVER_MAP_CONIC.get(solver), "SUPPORTED_CONSTRAINTS", ())
        return cone is None or any(
            {"semidefinite": "PSD", "exponential": "Exp"}[cone] in k.__name__ for k in known
        )

    fitting = ", ".join(filter(fits, installed := cvxpy.installed_solvers())).lower()
    if name.upper() not in installed:
        raise InputError(f"the solver {name!r} is not installed; cvxpy has {fitting}")
    if not fits(name.upper()):
        raise InputError(f"the solver {name!r} cannot solve {cone} programs; these can: {fitting}")


def run_cvxpy(problem: Any, solver: str) -> bool:
    """Whether the solver found a solution, be it a rough one."""
    import cvxpy

    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(solver=solver.upper(), **_OPTIONS.get(solver.upper(), {}))
    except cvxpy.SolverError:
        return False
    return problem.status in (cvxpy.OPTIMAL, cvxpy.OPTIMAL_INACCURATE)


def _clarabel(cost: Array, matrix: Any, offset: Array, cones: Cones) -> Answer:
    import clarabel

    kinds = [clarabel.ZeroConeT(cones.zero), clarabel.NonnegativeConeT(cones.nonnegative)]
    kinds += [clarabel.ExponentialConeT()] * cones.exponential
    kinds += [
        clarabel.PSDTriangleConeT(k) if k > 1 else clarabel.NonnegativeConeT(1) for k in cones.semidefinite
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.chordal_decomposition_enable = False, 1, False
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = _TOLERANCE
    square = sparse.csc_matrix((len(cost), len(cost)))
    result = clarabel.DefaultSolver(square, cost, sparse.csc_matrix(-matrix), offset, kinds, settings).solve()
    status = _STATUSES.get(str(result.status), Status.STALLED)
    if "Infeasible" in str(result.status):
        # Its vectors are then rays, not solutions.
        return Answer(status)
    return Answer(
        status, np.array(result.x), np.array(result.s), np.array(result.z[: cones.zero]), result.r_prim
    )


def _cvxpy(cost: Array, matrix: Any, offset: Array, cones: Cones, solver: str) -> Answer:
    import cvxpy

    x, matrix = cvxpy.Variable(len(cost)), sparse.csr_array(matrix)

    def rows(start: int, count: int, step: int = 1) -> Any:
        part = slice(start, start + count * step, step)
        return matrix[part] @ x + offset[part]

    constraints = [rows(0, cones.zero) == 0] if cones.zero else []
    constraints += [rows(cones.zero, cones.nonnegative) >= 0] if cones.nonnegative else []
    start = cones.zero + cones.nonnegative
    if cones.exponential:
        constraints.append(cvxpy.ExpCone(*(rows(start + k, cones.exponential, 3) for k in range(3))))
    start += 3 * cones.exponential
    for order in cones.semidefinite:
        (j, i), unknown = np.tril_indices(order), cvxpy.Variable((order, order), PSD=True)
        constraints.append(
            rows(start, len(i)) == cvxpy.multiply(unknown[i, j], np.where(i == j, 1, np.sqrt(2)))
        )
        start += len(i)
    problem = cvxpy.Problem(cvxpy.Minimize(cost @ x), constraints)
    is_solved, status = run_cvxpy(problem, solver), _STATUSES.get(problem.status, Status.STALLED)
    if not is_solved:
        return Answer(status)
    multipliers = -constraints[0].dual_value if cones.zero else np.zeros(0)
    return Answer(status, x.value, matrix @ x.value + offset, multipliers)


def minimize(cost: Array, matrix: Any, offset: Array, cones: Cones, solver: str | None) -> Answer:
    if solver in (None, "clarabel"):
        return _clarabel(cost, matrix, offset, cones)
    return _cvxpy(cost, matrix, offset, cones, str(solver))
