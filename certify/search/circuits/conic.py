"""Programs over linear and exponential cones, row by row."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.sparse import csc_array

from ...solvers.cones import Cones, minimize

Affine = Mapping[int, float]
"""Coefficients by the unknown's position, and the constant term under CONSTANT."""

CONSTANT = -1
_USABLE_ERROR = 1e-5
"""A solution that is this near to feasible can still be rounded."""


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
    answer = minimize(
        -gain, matrix, offset, Cones(len(zero), len(nonnegative), len(exponential) // 3), solver
    )
    return answer.x if answer.error < _USABLE_ERROR else None
