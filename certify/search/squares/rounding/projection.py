"""Remove a rounded solution's residual exactly, by changing as few and as harmless entries as possible."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from flint import fmpq

from ....rationals import solve_exactly
from ..relaxation.gram import Vector, add_multiple, as_matrix
from ..relaxation.relaxation import Relaxation
from .elimination import ColumnSpan

Unknown = tuple[int, int, int]
"""Entry (i, j) of a Gram matrix, as (matrix, i, j); or a free variable, as (FREE, k, k)."""
FREE = -1

_FEW_ROWS = 60  # with so few, sparse elimination is tried before QR
_DENSE_ENTRIES = 3e7  # the most that pivoted QR can afford


class Projection:
    def __init__(self, relaxation: Relaxation, margins: list[float], movable: int) -> None:
        """`margins` are the matrices' least eigenvalues; the first `movable` free variables may change."""
        self._relaxation, self._margins, self._movable = relaxation, margins, movable
        self._roomiest = sorted(range(len(margins)), key=lambda b: -margins[b])
        self._direct = self._single_row_entries()
        self._hard = [row for row in range(len(relaxation.monomials)) if row not in self._direct]
        self._span = ColumnSpan(self._sparsest_columns())

    @property
    def strategies(self) -> list[bool]:
        """Whether to choose the entries by pivoted QR, which is slower but keeps the change small."""
        unknowns = sum(gram.order**2 for gram in self._relaxation.grams) / 2
        if not self._hard or len(self._hard) * unknowns > _DENSE_ENTRIES:
            return [False]
        banded = 5 * max([len(gram.images) for gram in self._relaxation.grams], default=0) < len(self._hard)
        return [False, True] if banded or len(self._hard) <= _FEW_ROWS else [True]

    def _column(self, unknown: Unknown) -> Vector:
        b, i, j = unknown
        return self._relaxation.free[i] if b == FREE else self._relaxation.grams[b].column(i, j)

    def _single_row_entries(self) -> dict[int, tuple[Unknown, fmpq]]:
        """Rows that one entry can repair with no effect on any other."""
        found: dict[int, tuple[Unknown, fmpq]] = {}
        for b in self._roomiest:
            gram = self._relaxation.grams[b]
            plain = [(k, *next(iter(v.items()))) for k, v in enumerate(gram.vectors) if len(v) == 1]
            table = gram.table.tolist()
            pairs = [(p, p) for p in plain] + [(p, q) for n, p in enumerate(plain) for q in plain[n + 1 :]]
            for (i, a, left), (j, c, right) in pairs:
                if len(image := gram.images[table[a][c]]) == 1:
                    ((row, value),) = image.items()
                    if row not in found and 16 * abs(value) > 1:
                        found[row] = (b, i, j), value * left * right * (1 if i == j else 2)
        return found

    def _on_hard_rows(self, vector: Vector) -> Vector:
        return {row: value for row, value in vector.items() if row not in self._direct}

    def _sparsest_columns(self) -> Iterator[tuple[Unknown, Vector]]:
        unknowns = [(0, (FREE, k, k)) for k in range(self._movable)]
        for b, gram in enumerate(self._relaxation.grams):
            lengths, terms = [len(vector) for vector in gram.vectors], max(map(len, gram.images))
            pairs = ((i, j) for j in range(gram.order) for i in range(j + 1))
            unknowns += [(lengths[i] * lengths[j] * terms, (b, i, j)) for i, j in pairs]
        for _, unknown in sorted(unknowns):
            yield unknown, self._on_hard_rows(self._column(unknown))

    @cached_property
    def _pivoted_system(self) -> tuple[list[Unknown], list[Vector]]:
        from scipy.linalg import qr

        relaxation, place = self._relaxation, np.full(len(self._relaxation.monomials), -1)
        place[self._hard] = range(len(self._hard))
        unknowns = [(FREE, k, k) for k in range(self._movable)]
        parts, weights = [np.zeros((len(self._hard) + 1, self._movable))], [np.full(self._movable, 2.0)]
        for k in range(self._movable):
            parts[0][place[list(relaxation.free[k])], k] = [float(v) for v in relaxation.free[k].values()]
        for b, gram in enumerate(relaxation.grams):
            rows, stack = gram.block.dense()
            i, j = np.triu_indices(gram.order)
            parts.append(np.zeros((len(self._hard) + 1, len(i))))
            parts[-1][place[rows]] = stack[:, i, j]
            unknowns += [(b, *pair) for pair in zip(i.tolist(), j.tolist(), strict=True)]
            weights.append(np.full(len(i), max(self._margins[b] / max(self._margins), 1e-4)))
        matrix = np.hstack(parts)[:-1]
        # Columns with few entries keep the determinant, and so the numbers in the proof, short.
        matrix *= np.concatenate(weights) / np.maximum(np.count_nonzero(matrix, axis=0), 1)
        triangle, order = qr(matrix, mode="r", pivoting=True, overwrite_a=True, check_finite=False)
        pivots = np.abs(triangle.diagonal())
        chosen = [unknowns[k] for k in order[: np.count_nonzero(pivots > 1e-15 * pivots.max(initial=0))]]
        return chosen, [self._on_hard_rows(self._column(unknown)) for unknown in chosen]

    def _solve_pivoted(self, target: Vector) -> dict[Unknown, fmpq] | None:
        chosen, columns = self._pivoted_system
        found = solve_exactly(as_matrix([*columns, target], self._hard))
        return None if found is None else {chosen[k]: value for k, value in found.items()}

    def correction(self, residual: Vector, pivoted: bool) -> dict[Unknown, fmpq] | None:
        """Changes whose image is the residual; None if there are none."""
        target, rest = self._on_hard_rows(residual), dict(residual)
        changes = self._solve_pivoted(target) if pivoted and target else self._span.solve(target)
        if changes is None:
            return None
        for unknown, amount in changes.items():
            add_multiple(rest, self._column(unknown), -amount)
        for row, value in rest.items():
            unknown, effect = self._direct[row]
            changes[unknown] = changes.get(unknown, 0) + value / effect
        return changes
