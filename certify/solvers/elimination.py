"""Sparse linear equations over the rationals."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Sequence

from flint import fmpq, fmpq_mat

Equation = tuple[dict[int, fmpq], fmpq]
"""The coefficients of the unknowns, and the right side."""

_DENSE_FROM = 12
"""Once the shortest equation is this long, FLINT's dense lifting beats elimination."""


def _dense(equations: Sequence[Equation], unknowns: Sequence[int]) -> dict[int, fmpq] | None:
    place = {unknown: k for k, unknown in enumerate(unknowns)}
    matrix = fmpq_mat(len(equations), len(unknowns))
    for i, (row, _) in enumerate(equations):
        for unknown, c in row.items():
            matrix[i, place[unknown]] = c
    try:
        values = matrix.solve(fmpq_mat(len(equations), 1, [right for _, right in equations]))
    except ZeroDivisionError:
        return None
    return dict(zip(unknowns, values.entries(), strict=True))


def solve_sparse(
    equations: Sequence[Equation], is_sturdy: Callable[[int], bool] = lambda _: True
) -> dict[int, fmpq] | None:
    """Unknowns that are left out are zero. Where there is a choice, the sturdy ones move."""
    rows = {i: dict(row) for i, (row, _) in enumerate(equations)}
    rights = [right for _, right in equations]
    holders: dict[int, set[int]] = defaultdict(set)
    for i, row in rows.items():
        for unknown in row:
            holders[unknown].add(i)
    queue = sorted((len(row), i) for i, row in rows.items())
    lonely = [unknown for unknown, held in holders.items() if len(held) == 1]
    pivots: list[tuple[int, dict[int, fmpq], fmpq]] = []
    solution: dict[int, fmpq] = {}
    may_be_dense = True
    while rows:
        if lonely:
            if len(holders[pivot := lonely.pop()]) != 1 or not is_sturdy(pivot):
                continue
            (i,) = holders[pivot]
        else:
            length, i = heapq.heappop(queue)
            if i not in rows or length != len(rows[i]):
                continue
            if not length:
                if rights[i]:
                    return None
                del rows[i]
                continue
            if length >= _DENSE_FROM and may_be_dense:
                may_be_dense, left = False, [unknown for unknown, held in holders.items() if held]
                if len(left) == len(rows) and (found := _dense([(rows[k], rights[k]) for k in rows], left)):
                    solution = found
                    break
            pivot = min(rows[i], key=lambda unknown: (not is_sturdy(unknown), len(holders[unknown])))
        row = rows.pop(i)
        for unknown in row:
            holders[unknown].discard(i)
        slope = row.pop(pivot)
        row, right = {unknown: c / slope for unknown, c in row.items()}, rights[i] / slope
        pivots.append((pivot, row, right))
        for k in holders.pop(pivot):
            other = rows[k]
            factor = other.pop(pivot)
            rights[k] -= factor * right
            for unknown, c in row.items():
                if value := other.get(unknown, 0) - factor * c:
                    other[unknown] = value
                    holders[unknown].add(k)
                else:
                    del other[unknown]
                    holders[unknown].discard(k)
            heapq.heappush(queue, (len(other), k))
        lonely += [unknown for unknown in row if len(holders[unknown]) == 1]
    for pivot, row, right in reversed(pivots):
        solution[pivot] = right - sum([c * solution[k] for k, c in row.items() if k in solution], fmpq(0))
    return solution
