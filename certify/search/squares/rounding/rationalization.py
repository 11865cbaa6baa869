"""Round a solution that is inside the cone, and project it exactly onto the identity."""

from collections.abc import Iterator, Sequence
from math import ceil, log10

import numpy as np
from flint import fmpq, fmpq_mat, fmpz_mat

from ....rationals import on_grid
from ....solvers.program import Array
from ..relaxation.formulation import ExactSolution, Squares
from ..relaxation.gram import Vector, add_multiple
from ..relaxation.relaxation import Relaxation
from .decomposition import as_squares, dominant_squares, factor_digits, floats, rounded_factor
from .projection import FREE, Projection

_READABLE_UNKNOWNS = 250  # a proof this small may be read, so coarse grids are tried first
_FACTORED_ORDER = 7  # from here on, a rounded factor is shorter than exact LDL^T
_RESERVE = 0.8  # the share of the least eigenvalue that is kept to absorb the projection

Start = tuple[Squares, fmpq_mat, fmpq]
"""Squares already split off, their Gram matrix, and a multiple of the identity held in reserve."""


def _entries_on_grid(matrix: Array, denominator: int) -> Start:
    if matrix.dtype == object or len(matrix) == 1:
        rounded = fmpq_mat([[on_grid(entry, denominator) for entry in row] for row in matrix])
    else:
        scaled = np.rint((matrix + matrix.T) * (denominator / 2)).tolist()
        rounded = fmpq_mat(fmpz_mat([list(map(int, row)) for row in scaled])) / denominator
    return [], rounded, fmpq(0)


class _Rounding:
    def __init__(
        self, relaxation: Relaxation, matrices: list[Array], free: Array, fixed: Sequence[fmpq]
    ) -> None:
        self.relaxation, self.matrices, self.fixed = relaxation, matrices, list(fixed)
        self.free = free[: len(relaxation.free) - len(fixed)]
        self.margins = [float(np.linalg.eigvalsh(matrix.astype(float))[0]) for matrix in matrices]

    def starts(self, least_margin: float) -> Iterator[tuple[list[Start], int]]:
        """Rounded solutions with the grid for the free variables, shortest numbers first."""
        largest = max((len(matrix) for matrix in self.matrices), default=1)
        needed = max(1, ceil(log10(largest / least_margin)))
        precise = any(matrix.dtype == object for matrix in self.matrices)
        if sum(3 + matrix.size for matrix in self.matrices) <= 2 * _READABLE_UNKNOWNS:
            for grid in [1, 2, 4, 12, 64, *(10**k for k in range(max(2, needed - 2), needed + 1))]:
                starts = [_entries_on_grid(matrix, grid) for matrix in self.matrices]
                if all(np.linalg.eigvalsh(floats(gram))[0] > -1e-12 for _, gram, _ in starts):
                    yield starts, grid
        for extra in (0, 2, 5):
            grid = 10 ** (needed + extra + 1)
            starts = [
                _entries_on_grid(matrix, grid)
                if precise or len(matrix) < _FACTORED_ORDER
                else _factored(matrix, margin, least_margin, extra)
                for matrix, margin in zip(self.matrices, self.margins, strict=True)
            ]
            yield starts, grid

    def residual(self, starts: list[Start], free: list[fmpq]) -> Vector:
        residual = dict(self.relaxation.rhs)
        for gram, (_, matrix, reserve) in zip(self.relaxation.grams, starts, strict=True):
            add_multiple(residual, gram.apply(_changed(matrix, _diagonal(gram.order, reserve))), fmpq(-1))
        for column, value in zip(self.relaxation.free, free, strict=True):
            add_multiple(residual, column, -value)
        return residual

    def finish(
        self, starts: list[Start], free: list[fmpq], changes: dict[tuple[int, int, int], fmpq]
    ) -> ExactSolution | None:
        remainders = [_diagonal(matrix.nrows(), reserve) for _, matrix, reserve in starts]
        for (b, i, j), amount in changes.items():
            if b == FREE:
                free[i] += amount
            else:
                remainders[b][i, j] = remainders[b].get((i, j), 0) + amount
        found = []
        for gram, (squares, matrix, reserve), rest in zip(
            self.relaxation.grams, starts, remainders, strict=True
        ):
            binomials = dominant_squares(rest) if reserve else None
            whole = as_squares(_changed(matrix, rest)) if binomials is None else squares + binomials
            if whole is None:
                return None
            found.append([(weight, gram.lift(row)) for weight, row in whole])
        return ExactSolution(self.relaxation, found, free)


def _factored(matrix: Array, margin: float, least_margin: float, extra: int) -> Start:
    """Factor first and project after, so that only the projected entries need binomial squares."""
    digits = factor_digits(matrix, least_margin) + extra
    reserve = on_grid(_RESERVE * margin, 10 ** (digits + 1))
    try:
        return (*rounded_factor((matrix + matrix.T) / 2, float(reserve), digits), reserve)
    except np.linalg.LinAlgError:
        return _entries_on_grid(matrix, 10**digits)


def _diagonal(order: int, value: fmpq) -> dict[tuple[int, int], fmpq]:
    return {(i, i): value for i in range(order)} if value else {}


def _changed(matrix: fmpq_mat, entries: dict[tuple[int, int], fmpq]) -> fmpq_mat:
    result = fmpq_mat(matrix)
    for (i, j), amount in entries.items():
        result[i, j] = result[j, i] = result[i, j] + amount
    return result


def rationalize(
    relaxation: Relaxation,
    matrices: list[Array],
    free: Array,
    fixed: Sequence[fmpq] = (),
    margin: float | None = None,
) -> ExactSolution | None:
    """The last free variables are set to `fixed`. `margin` bounds eigenvalues that doubles cannot see."""
    rounding = _Rounding(relaxation, matrices, free, fixed)
    if margin is not None:
        rounding.margins = [max(own, margin) for own in rounding.margins]
    elif not all(own > 2e-16 * np.trace(x) for own, x in zip(rounding.margins, matrices, strict=True)):
        return None
    projection = Projection(relaxation, rounding.margins, len(rounding.free))
    for pivoted in projection.strategies:
        for starts, grid in rounding.starts(min(rounding.margins, default=1.0)):
            values = [on_grid(value, grid) for value in rounding.free] + rounding.fixed
            changes = projection.correction(rounding.residual(starts, values), pivoted)
            if changes is None:
                break
            if solution := rounding.finish(starts, values, changes):
                return solution
    return None
