"""The door to the solvers that cvxpy knows."""

import warnings

import cvxpy as cp
import numpy as np
from scipy.sparse import csr_array

from ..task import GiveUp

_OPTIONS: dict[str, dict[str, float]] = {"SCS": {"eps": 1e-9}, "CLARABEL": {"accept_unknown": True}}


def solve_with(problem: cp.Problem, solver: str) -> bool:
    """Whether the solver found a solution, be it a rough one."""
    name = solver.upper()
    if name not in cp.installed_solvers():
        raise GiveUp(f"cvxpy has no solver {solver}; it has {', '.join(cp.installed_solvers()).lower()}")
    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(solver=name, **_OPTIONS.get(name, {}))
    except cp.SolverError as error:
        raise GiveUp(f"the solver {solver} failed: {error}") from None
    return problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE)


def maximise_with(
    solver: str, gain: np.ndarray, matrix: csr_array, offset: np.ndarray, zero: int, nonnegative: int
) -> np.ndarray | None:
    """The rows of `matrix @ x + offset` are zero, then nonnegative, then in exponential cones."""
    x, linear = cp.Variable(len(gain)), zero + nonnegative

    def rows(part: slice) -> cp.Expression:
        return matrix[part] @ x + offset[part]

    constraints = [rows(slice(zero, linear)) >= 0]
    if zero:
        constraints.append(rows(slice(zero)) == 0)
    if linear < len(offset):
        constraints.append(cp.ExpCone(*(rows(slice(linear + k, None, 3)) for k in range(3))))
    return x.value if solve_with(cp.Problem(cp.Maximize(gain @ x), constraints), solver) else None
