"""Linear programs over the rationals: a basis from floats, solved exactly, and refined until optimal."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq

from ..rationals import log2, to_float
from .elimination import solve_sparse
from .program import Array, Status
from .simplex import Rows, Simplex

Sparse = dict[int, fmpq]

_REFINEMENTS = 12
_SCALING_PASSES = 30
_LARGEST = 1e12
"""In a magnified program, a larger cost or distance acts no differently."""
_ZERO = fmpq(0)


class Optimum(NamedTuple):
    point: list[fmpq]
    reduced_costs: list[fmpq]
    multipliers: list[fmpq]
    """cost = the multipliers times the rows, plus the reduced costs."""


class LinearProgram(NamedTuple):
    """Minimize cost . x where each row times x is its right side, and low <= x <= high."""

    cost: Sequence[fmpq]
    rows: Sequence[Sparse]
    right: Sequence[fmpq]
    low: Sequence[fmpq | None]
    high: Sequence[fmpq | None]


def _dot(row: Sparse, point: Sequence[fmpq]) -> fmpq:
    return sum([c * point[j] for j, c in row.items() if point[j]], _ZERO)


def _floats(values: Sequence[fmpq | None], shifts: Array, missing: float = 0.0) -> Array:
    pairs = zip(values, shifts.tolist(), strict=True)
    return np.array([missing if v is None else to_float(v * fmpq(2) ** k) if v else 0.0 for v, k in pairs])


def _equilibrated(program: LinearProgram) -> tuple[Rows, Array, Array]:
    """The matrix with entries near 1, and the exponents of 2 that scale its rows and its columns."""
    starts = np.cumsum([0, *map(len, program.rows)]).astype(np.int32)
    columns = np.array([j for row in program.rows for j in row], np.int32)
    entries, count = [c for row in program.rows for c in row.values()], len(program.rows)
    shape = Rows(
        starts, columns, np.array([*map(log2, entries)], float), np.zeros(count), np.ones(count, bool)
    )
    owners, across, down = shape.owners(), np.zeros(count), np.zeros(len(program.cost))
    for shifts, index in [(across, owners), (down, columns)] * _SCALING_PASSES:
        sums = np.bincount(index, shape.values + across[owners] + down[columns], len(shifts))
        shifts -= sums / np.bincount(index, minlength=len(shifts)).clip(1)
    across, down = np.rint(across).astype(int), np.rint(down).astype(int)
    return shape._replace(values=_floats(entries, across[owners] + down[columns])), across, down


def _vertex(program: LinearProgram, columns: list[Sparse], simplex: Simplex) -> Optimum | None:
    basis, statuses = simplex.basis, simplex.statuses
    basic = {j for j, status in enumerate(basis.col_status) if status == statuses.kBasic}
    tight = [i for i, status in enumerate(basis.row_status) if status != statuses.kBasic]
    ends = zip(basis.col_status, program.low, program.high, strict=True)
    point = [
        _ZERO
        if j in basic
        else (high if low is None or (status == statuses.kUpper and high is not None) else low) or _ZERO
        for j, (status, low, high) in enumerate(ends)
    ]
    rows = [(program.rows[i], program.right[i]) for i in tight]
    primal = solve_sparse([({j: c for j, c in r.items() if j in basic}, b - _dot(r, point)) for r, b in rows])
    held = set(tight)
    dual = solve_sparse(
        [({i: c for i, c in columns[j].items() if i in held}, program.cost[j]) for j in basic]
    )
    if primal is None or dual is None:
        return None
    multipliers = [dual.get(i, _ZERO) for i in range(len(program.rows))]
    reduced = [_ZERO if j in basic else c - _dot(columns[j], multipliers) for j, c in enumerate(program.cost)]
    return Optimum([primal.get(j, x) for j, x in enumerate(point)], reduced, multipliers)


def solve_rationally(program: LinearProgram) -> Optimum | Status:
    """Gleixner, Steffy and Wolter's refinement: each round solves for the last one's errors, magnified."""
    matrix, across, down = _equilibrated(program)
    columns: list[Sparse] = [{} for _ in program.cost]
    for i, row in enumerate(program.rows):
        for j, c in row.items():
            columns[j][i] = c
    simplex, basis, (cost, _, right, low, high) = Simplex(presolve=True), None, program
    sizes = [log2(b) + k for b, k in zip(right, across.tolist(), strict=True) if b]
    sizes += [
        log2(end) - k for ends in (low, high) for end, k in zip(ends, down.tolist(), strict=True) if end
    ]
    primal = -sorted(sizes or [0])[len(sizes) * 2 // 3]
    dual = -max([log2(c) + k for c, k in zip(cost, down.tolist(), strict=True) if c], default=0)
    for _ in range(_REFINEMENTS):
        ranges = _floats(low, primal - down, -np.inf), _floats(high, primal - down, np.inf)
        rows = matrix._replace(constants=-_floats(right, primal + across))
        simplex.load(_floats(cost, dual + down).clip(-_LARGEST, _LARGEST), *ranges, rows, basis)
        if (status := simplex.run()) is not Status.SOLVED:
            return status
        basis, found = simplex.basis, _vertex(program, columns, simplex)
        if found is None:
            break
        low, high = (
            [None if end is None else end - x for end, x in zip(ends, found.point, strict=True)]
            for ends in program[3:]
        )
        cost = found.reduced_costs
        right = [b - _dot(row, found.point) for row, b in zip(program.rows, program.right, strict=True)]
        outside = [log2(b) + k for b, k in zip(right, across.tolist(), strict=True) if b]
        gains = []
        for c, below, above, k in zip(cost, low, high, down.tolist(), strict=True):
            outside += [log2(gap) - k for gap in (below, above and -above) if gap and gap > 0]
            gains += [log2(c) + k] if c and (below if c > 0 else above) != 0 else []
        if not outside and not gains:
            return found
        primal, dual = -max(outside, default=-primal), -max(gains, default=-dual)
    return Status.STALLED
