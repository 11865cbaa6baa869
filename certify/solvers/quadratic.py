"""Convex quadratic programs in floats, by Clarabel."""

import clarabel
import numpy as np
from scipy import sparse

from .program import Array
from .simplex import Rows


def solve_quadratic(gradient: Rows, rows: Rows) -> tuple[Array, Array] | None:
    """The minimiser of a function with this gradient, and the rows' multipliers."""
    size, order = len(gradient.constants), np.argsort(~rows.is_equation, kind="stable")
    hessian, matrix = (
        sparse.csr_array((r.values, r.columns, r.starts), shape=(len(r.constants), size))
        for r in (gradient, rows)
    )
    settings, equations = clarabel.DefaultSettings(), int(rows.is_equation.sum())
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-11
    cones = [clarabel.ZeroConeT(equations), clarabel.NonnegativeConeT(len(order) - equations)]
    upper, negated = sparse.csc_matrix(sparse.triu(hessian)), sparse.csc_matrix(-matrix[order])
    found = clarabel.DefaultSolver(
        upper, gradient.constants, negated, rows.constants[order], cones, settings
    ).solve()
    return (
        (np.array(found.x), np.array(found.z)[np.argsort(order)]) if "Solved" in str(found.status) else None
    )
