"""A blocked Cholesky factorization on several Python threads, each with single-threaded BLAS.

OpenBLAS's own threads spin while they wait: beside one busy process they were measured up to 14 times
slower than one thread. These sleep, and the result does not depend on how many there are.
"""

from concurrent.futures import Executor
from functools import partial

from scipy.linalg import blas, lapack

from .program import Array

_PANEL = 192  # columns factored at once: enough for BLAS to run at full speed
_STRIP = 384  # rows in one thread's task


def _update(matrix: Array, reach: Array, start: int, end: int, rows: slice) -> None:
    known = slice(min(start, max(reach[rows].min(), reach[start:end].min())), start)
    matrix[rows, start:end] -= matrix[rows, known] @ matrix[start:end, known].T


def factor_in_place(matrix: Array, reach: Array, pool: Executor) -> bool:
    """Overwrite the lower triangle with L, where L L^T is the matrix; False if it is not definite.

    Row r is zero before column reach[r], and so is that row of L.
    """
    order = len(matrix)
    for start in range(0, order, _PANEL):
        end = min(start + _PANEL, order)
        below = (slice(first, first + _STRIP) for first in range(end, order, _STRIP))
        strips = [slice(start, end), *(rows for rows in below if reach[rows].min() < end)]
        updates = pool.map(partial(_update, matrix, reach, start, end), strips)
        # Each strip is finished here while the pool updates later ones.
        for rows, _ in zip(strips, updates, strict=True):
            if rows.start == start:
                corner, failed = lapack.dpotrf(matrix[rows, rows], lower=True)
                matrix[rows, rows] = corner
            elif not failed:
                matrix[rows, start:end] = blas.dtrsm(1.0, corner, matrix[rows, start:end].T, lower=True).T
        if failed:
            return False
    return True
