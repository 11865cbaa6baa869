"""Programs (1) and (2) of Ghasemi and Marshall, through cvxpy."""

import cvxpy as cp
import numpy as np
from scipy.sparse import csr_array

from ...solvers.cones import run_cvxpy
from .program import Program, Solution


def solve_primal(program: Program, solver: str, margin: float = 0) -> Solution | None:
    """Terms of degree d count (1 + margin) times."""
    p, entries = program, np.arange(len(program.row))
    log_unit = p.log_size.max()
    if max(p.log_diagonal.max() - log_unit, abs(log_unit)) > 600:
        return None
    sizes, diagonal = np.exp(p.log_size - log_unit), np.exp(p.log_diagonal - log_unit)
    # The unknown is log z, measured from the trivial bound's z = |f_a| a_i / d.
    shift, extra = cp.Variable(len(entries)), cp.Variable(p.blocks + 1, nonneg=True)
    surplus = csr_array((p.power, (p.row, entries))) @ shift
    trivial = csr_array((sizes[p.row] * p.power, (p.column, entries)))
    constraints = [trivial @ cp.exp(shift) <= diagonal + extra[p.block], extra[-1] == 0]
    cost = cp.sum(extra)
    if len(low := np.flatnonzero(p.spare)):
        share = p.spare[low] / p.degree
        cost += (sizes[low] * share) @ cp.exp(cp.multiply(-1 / share, surplus[low]))
    if len(top := np.flatnonzero(p.spare == 0)):
        constraints.append(surplus[top] == margin)
    if not run_cvxpy(cp.Problem(cp.Minimize(cost), constraints), solver):
        return None
    # The solver's multipliers fall short of its own z by its tolerance.
    needed = np.zeros(p.blocks + 1)
    np.maximum.at(needed, p.block, trivial @ np.exp(shift.value) - diagonal)
    needed[-1] = 0
    log_y = np.log(np.maximum(constraints[0].dual_value, 1e-300))
    with np.errstate(divide="ignore"):
        return Solution(log_y, shift.value + p.log_size[p.row] + np.log(p.power), np.log(needed) + log_unit)
