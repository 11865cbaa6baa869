"""Programs over linear and exponential cones, for Clarabel directly or any solver through cvxpy."""

from collections.abc import Mapping, Sequence

import clarabel
import numpy as np
from scipy.sparse import csc_array

Affine = Mapping[int, float]
"""Coefficients by the unknown's position, and the constant term under CONSTANT."""

CONSTANT = -1


def maximise(
    gain: np.ndarray,
    zero: Sequence[Affine],
    nonnegative: Sequence[Affine],
    exponential: Sequence[Affine] = (),
    solver: str | None = None,
) -> np.ndarray | None:
    """`exponential` is read in threes (x, y, z), with y exp(x / y) <= z. None if there is no optimum."""
    rows, count = [*zero, *nonnegative, *exponential], len(gain)
    entries = [(i, j, value) for i, row in enumerate(rows) for j, value in row.items() if j != CONSTANT]
    i, j, values = zip(*entries, strict=True)
    matrix = csc_array((values, (i, j)), shape=(len(rows), count), dtype=float)
    offset = np.array([row.get(CONSTANT, 0.0) for row in rows])
    if solver is not None:
        from .external import maximise_with

        return maximise_with(solver, gain, matrix.tocsr(), offset, len(zero), len(nonnegative))
    cones = [clarabel.ZeroConeT(len(zero)), clarabel.NonnegativeConeT(len(nonnegative))]
    cones += [clarabel.ExponentialConeT()] * (len(exponential) // 3)
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = 1e-12
    result = clarabel.DefaultSolver(
        csc_array((count, count)), -gain, -matrix, offset, cones, settings
    ).solve()
    # A solver that stalls near the optimum still gives something to round.
    usable = "Infeasible" not in str(result.status) and result.r_prim < 1e-5
    return np.array(result.x) if usable else None
