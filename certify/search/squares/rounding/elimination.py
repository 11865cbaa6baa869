"""Sparse exact linear algebra, for systems whose fill stays small."""

import heapq
from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

from flint import fmpq

from ..relaxation.gram import Vector, add_multiple

Key = TypeVar("Key", bound=Hashable)


class ColumnSpan(Generic[Key]):
    """Solves sum x_k column_k = target, taking up columns in the given order and only as far as needed."""

    def __init__(self, columns: Iterable[tuple[Key, Vector]]) -> None:
        self._columns = iter(columns)
        self._owner: dict[int, int] = {}
        # For each pivot: its row, its reduced column, the key, and the earlier pivots taken from it.
        self._pivots: list[tuple[int, Vector, Key, Vector]] = []

    def _reduce(self, vector: Vector) -> Vector:
        """Clear the pivot rows in place, and return the multiples of the pivots that this took."""
        taken: Vector = {}
        queue = sorted(self._owner[row] for row in vector if row in self._owner)
        while queue:
            position = heapq.heappop(queue)
            row, column, _, _ = self._pivots[position]
            if row in vector:
                taken[position] = vector[row] / column[row]
                for other in column:
                    if other not in vector and other in self._owner:
                        heapq.heappush(queue, self._owner[other])
                add_multiple(vector, column, -taken[position])
        return taken

    def solve(self, target: Vector) -> dict[Key, fmpq] | None:
        rest = dict(target)
        amounts = self._reduce(rest)
        while rest:
            if (entry := next(self._columns, None)) is None:
                return None
            column = dict(entry[1])
            taken = self._reduce(column)
            if column:
                row = max(column, key=lambda r: (abs(column[r]), r))
                self._owner[row] = len(self._pivots)
                self._pivots.append((row, column, entry[0], taken))
                if row in rest:
                    amounts[self._owner[row]] = amount = rest[row] / column[row]
                    add_multiple(rest, column, -amount)
        solution = {}
        for position in reversed(range(len(self._pivots))):
            if position in amounts:
                _, _, key, taken = self._pivots[position]
                solution[key] = amounts[position]
                add_multiple(amounts, taken, -solution[key])
        return solution


def orthogonal_complement(vectors: Iterable[Vector], size: int) -> list[Vector]:
    """An echelon basis with entries of moderate size; it prefers to eliminate early positions."""
    echelon: dict[int, Vector] = {}
    for given in vectors:
        vector = dict(given)
        for pivot in given.keys() & echelon.keys():
            add_multiple(vector, echelon[pivot], -given[pivot])
        if vector:
            largest = max(map(abs, vector.values()))
            pivot = min(i for i, value in vector.items() if 4 * abs(value) >= largest)
            vector = {i: value / vector[pivot] for i, value in vector.items()}
            for other in echelon.values():
                if pivot in other:
                    add_multiple(other, vector, -other[pivot])
            echelon[pivot] = vector
    return [
        {i: fmpq(1)} | {pivot: -row[i] for pivot, row in echelon.items() if i in row}
        for i in range(size)
        if i not in echelon
    ]
