"""Rounded Cholesky factors, for matrices of numbers."""

from collections.abc import Mapping

import numpy as np
from flint import fmpq, fmpq_mat

from ...rationals import to_float
from ...solvers.program import Array
from ..squares.relaxation.formulation import Squares
from ..squares.rounding.decomposition import exact_squares, factor_digits

_EXACT_ORDER = 48  # up to here, exact elimination takes over where doubles cannot see the least eigenvalue
_SPARSE_ORDER = 60  # from here on, the order of elimination is chosen to keep the factor sparse


def decimal_rows(rows: Array, digits: int, places: Array) -> Squares:
    """Squares whose rows are these, rounded, with column k at `places[k]`."""
    weight, squares = fmpq(1, 100**digits), []
    for row in np.rint(rows * 10.0**digits):
        kept = np.flatnonzero(row)
        entries = map(fmpq, map(int, row[kept].tolist()))
        squares.append((weight, dict(zip(places[kept].tolist(), entries, strict=True))))
    return squares


def _elimination_order(matrix: Array) -> Array:
    if len(matrix) < _SPARSE_ORDER or 4 * np.count_nonzero(matrix) > matrix.size:
        return np.arange(len(matrix))
    from scipy import sparse
    from scipy.sparse.linalg import splu

    options = {"SymmetricMode": True}
    found = splu(sparse.csc_array(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)
    return np.argsort(found.perm_c)


def dominant_factor(entries: Mapping[tuple[int, int], fmpq], order: int) -> Squares | None:
    """Squares that leave a diagonally dominant remainder; None if the matrix seems indefinite."""
    if order == 1:
        return [] if entries.get((0, 0), 0) >= 0 else None
    matrix = np.zeros((order, order))
    for (i, j), value in entries.items():
        matrix[i, j] = matrix[j, i] = to_float(value)
    if not np.isfinite(matrix).all():
        return None
    least, most = np.linalg.eigvalsh(matrix)[[0, -1]]
    if least > (1e-12 if order <= _EXACT_ORDER else 4e-15) * most:
        places = _elimination_order(matrix)
        factor = np.linalg.cholesky(matrix[np.ix_(places, places)] - least / 2 * np.eye(order))
        return decimal_rows(factor.T, factor_digits(matrix, least), places)
    if least < -1e-13 * most or order > _EXACT_ORDER:
        return None
    every = range(order)
    return exact_squares(fmpq_mat([[entries.get((min(i, j), max(i, j)), 0) for j in every] for i in every]))
