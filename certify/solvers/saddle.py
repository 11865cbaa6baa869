"""Factor the system M dy + F du = first, F^T dy = second, where M is the Schur complement."""

from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

import numpy as np
from scipy import linalg, sparse

from .cholesky import factor_in_place
from .program import Array
from .schur_matrix import SchurMatrix

Solve = Callable[[Array, Array], tuple[Array, Array]]

_SHIFTS = (1e-15, 1e-13, 1e-11, 1e-8)  # relative, added to the diagonal until the factorization succeeds
_MAX_BORDER = 200  # dense rows or free variables that are cheap to eliminate apart


def _inverse_root(values: Array) -> Array:
    return 1 / np.sqrt(np.where(values > 0, values, 1))


def _bordered(inverse: Callable[[Array], Array], free: sparse.csc_array) -> Solve:
    """Eliminate dy, given multiplication by the inverse of M."""
    images = inverse(free.toarray())
    corner = free.T @ images
    sizes = _inverse_root(corner.diagonal())
    corner = (
        sizes[:, None] * linalg.pinvh(sizes[:, None] * corner * sizes, rtol=1e-15, check_finite=False) * sizes
    )

    def solve(first: Array, second: Array) -> tuple[Array, Array]:
        plain = inverse(first)
        du = corner @ (free.T @ plain - second)
        return plain - images @ du, du

    return solve


class DenseSaddle:
    def __init__(self, schur: SchurMatrix, free: sparse.csc_array, reach: Array, pool: Executor) -> None:
        self._schur, self._free, self._reach, self._pool = schur, free, reach, pool
        self._matrix = np.empty((len(reach), len(reach)))
        self._shifts = list(_SHIFTS)

    def factor(self, weights: list[Array]) -> Solve:
        free, matrix, squares = self._free, self._matrix, (self._free**2).T
        while self._shifts:
            self._schur.fill(matrix, weights, self._pool)
            own = matrix.diagonal().copy()
            # Rows that only free variables touch have no diagonal; adding F P F^T changes no solution.
            penalty = _inverse_root(squares @ _inverse_root(own) ** 2) ** 2 * (squares @ (own == 0) > 0)
            extra = (free @ sparse.diags_array(penalty) @ free.T).tocoo()
            matrix[extra.row, extra.col] += extra.data
            least = 1e-16 * own.min(initial=1, where=own > 0)
            matrix.flat[:: len(own) + 1] = np.maximum(matrix.diagonal() * (1 + self._shifts[0]), least)
            if factor_in_place(matrix, self._reach * (not penalty.any()), self._pool):
                solve = _bordered(self._inverse, free)
                return lambda first, second: solve(first + free @ (penalty * second), second)
            # Later matrices are no better conditioned, so a shift that failed is not tried again.
            del self._shifts[0]
        raise np.linalg.LinAlgError

    def _inverse(self, vectors: Array) -> Array:
        half = linalg.solve_triangular(self._matrix.T, vectors, trans=1, check_finite=False)
        return linalg.solve_triangular(self._matrix.T, half, check_finite=False)


def _sparse_inverse(matrix: Any, scale: Array, shift: Array, pivoting: float) -> Callable[[Array], Array]:
    from scipy.sparse.linalg import splu

    scaling = sparse.diags_array(scale)
    matrix = (scaling @ matrix @ scaling + sparse.diags_array(shift)).tocsc()
    # SuperLU's ordering takes quadratic time over a dense row, such as the constant term's; so those go last.
    dense = np.diff(matrix.indptr) > 20 * np.sqrt(len(scale))
    dense &= np.count_nonzero(dense) <= _MAX_BORDER
    inner, outer = matrix[:, ~dense], matrix[:, dense].toarray()
    try:
        lu = splu(inner[~dense], "MMD_AT_PLUS_A", pivoting, options={"SymmetricMode": True})
    except RuntimeError as error:
        raise np.linalg.LinAlgError from error
    border = outer[~dense]
    images = lu.solve(border)
    corner = np.linalg.inv(outer[dense] - border.T @ images)

    def inverse(vectors: Array) -> Array:
        result = scaling @ vectors
        plain = lu.solve(result[~dense])
        result[dense] = corner @ (result[dense] - border.T @ plain)
        result[~dense] = plain - images @ result[dense]
        return scaling @ result

    return inverse


class SparseSaddle:
    def __init__(self, schur: SchurMatrix, free: sparse.csc_array) -> None:
        self._schur, self._free = schur, free

    def factor(self, weights: list[Array]) -> Solve:
        matrix, free = self._schur.as_sparse(weights), self._free
        rows = _inverse_root(matrix.diagonal())
        if free.shape[1] <= _MAX_BORDER and matrix.diagonal().all():
            return _bordered(_sparse_inverse(matrix, rows, np.full(len(rows), 1e-14), 0), free)
        columns = _inverse_root((free**2).T @ rows**2)
        shift = np.repeat([1e-14, -1e-14], [len(rows), len(columns)])
        # Diagonal pivots keep the fill low; only those of the free variables can be too small to use.
        whole = sparse.block_array([[matrix, free], [free.T, None]])
        inverse = _sparse_inverse(whole, np.concatenate([rows, columns]), shift, 1e-7)

        def solve(first: Array, second: Array) -> tuple[Array, Array]:
            both = inverse(np.concatenate([first, second]))
            return both[: len(first)], both[len(first) :]

        return solve
