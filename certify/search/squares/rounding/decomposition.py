"""Write a rational symmetric matrix as weighted squares, if it is semidefinite."""

from math import ceil, log10

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from ....solvers.program import Array
from ..relaxation.formulation import Squares

_SHORT_BITS = 250  # order times entry length, up to which exact LDL^T gives short numbers
_EIGENVALUE_NOISE = 1e-14  # relative to the largest: below this, doubles cannot tell a sign


def floats(matrix: fmpq_mat) -> Array:
    return np.array([float(entry) for entry in matrix.entries()]).reshape(matrix.nrows(), -1)


def exact_squares(matrix: fmpq_mat) -> Squares | None:
    """By LDL^T, from the last monomial to the first. Short for small matrices, and fit for singular ones."""
    rest, squares = matrix.tolist(), []
    for k in reversed(range(len(rest))):
        pivot, line = rest[k][k], rest[k][:k]
        if pivot < 0 or (not pivot and any(line)):
            return None
        if pivot:
            row = {j: entry / pivot for j, entry in enumerate(line) if entry}
            squares.append((pivot, row | {k: fmpq(1)}))
            for i in row:
                for j, ratio in row.items():
                    if j <= i:
                        rest[i][j] -= line[i] * ratio
    return squares


def dominant_squares(entries: dict[tuple[int, int], fmpq]) -> Squares | None:
    """Binomial and monomial squares for a diagonally dominant matrix, given by its upper triangle."""
    slack = {i: value for (i, j), value in entries.items() if i == j}
    squares: Squares = []
    for (i, j), value in entries.items():
        if i != j and value:
            squares.append((abs(value), {i: fmpq(1), j: fmpq(1 if value > 0 else -1)}))
            slack[i], slack[j] = slack.get(i, 0) - abs(value), slack.get(j, 0) - abs(value)
    if any(value < 0 for value in slack.values()):
        return None
    return squares + [(value, {i: fmpq(1)}) for i, value in slack.items() if value]


def rounded_factor(matrix: Array, reserve: float, digits: int) -> tuple[Squares, fmpq_mat]:
    """Squares with decimal rows that come close to matrix - reserve * I, and their exact Gram matrix."""
    factor = np.linalg.cholesky(matrix - reserve * np.eye(len(matrix))).T
    rows = [list(map(int, row)) for row in np.rint(factor * 10.0**digits).tolist()]
    weight, exact = fmpq(1, 100**digits), fmpz_mat(rows)
    squares = [(weight, {j: fmpq(entry) for j, entry in enumerate(row) if entry}) for row in rows]
    return squares, fmpq_mat(exact.transpose() * exact) * weight


def factor_digits(matrix: Array, margin: float) -> int:
    """Enough decimals that rounding the factor errs by a small part of the margin in each row."""
    return max(1, ceil(log10(2 * len(matrix) * np.sqrt(matrix.diagonal().max()) / margin)))


def as_squares(matrix: fmpq_mat) -> Squares | None:
    order = matrix.nrows()
    if order <= 2 or order * max(entry.height_bits() for entry in matrix.entries()) <= _SHORT_BITS:
        return exact_squares(matrix)
    approximate = floats(matrix)
    least, most = np.linalg.eigvalsh(approximate)[[0, -1]]
    if least > _EIGENVALUE_NOISE * order * most:
        squares, gram = rounded_factor(approximate, least / 2, factor_digits(approximate, least))
        rest = (matrix - gram).tolist()
        binomials = dominant_squares({(i, j): rest[i][j] for i in range(order) for j in range(i, order)})
        if binomials is not None:
            return squares + binomials
    return exact_squares(matrix) if least > -_EIGENVALUE_NOISE * most else None
