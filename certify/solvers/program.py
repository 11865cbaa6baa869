"""The one form of semidefinite program that all solvers take, and what they return.

    minimize cost . u   subject to   sum_b <A_rb, X_b> + (F u)_r = rhs_r for each row r,   X_b >= 0

Its dual maximizes rhs . y subject to F^T y = cost and S_b = -sum_r y_r A_rb >= 0.
"""

from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]


@dataclass(frozen=True)
class Block:
    """A_row[i, j] = A_row[j, i] = value, for i <= j; repeated positions add up."""

    size: int
    row: Array
    i: Array
    j: Array
    value: Array
    face: Array | None = None
    """If given, X = face Y face^T, and solutions are in terms of Y."""

    @property
    def order(self) -> int:
        return self.size if self.face is None else self.face.shape[1]

    def contributions(self, matrix: Array) -> Array:
        """What each listed entry adds to its row's <A_r, X>."""
        full = matrix if self.face is None else self.face @ matrix @ self.face.T
        return self.value * full[self.i, self.j] * np.where(self.i == self.j, 1, 2)

    def dense(self) -> tuple[Array, Array]:
        """The rows that this block touches, and their matrices on the face."""
        rows, local = np.unique(self.row, return_inverse=True)
        stack = np.zeros((len(rows), self.size, self.size))
        np.add.at(stack, (local, self.i, self.j), np.where(self.i == self.j, self.value / 2, self.value))
        stack = stack + stack.transpose(0, 2, 1)
        return rows, stack if self.face is None else self.face.T @ stack @ self.face

    def triangle(self) -> tuple[Array, Array, Array, Array]:
        """(row, i, j, value) on the face, for solvers that know no faces."""
        if self.face is None:
            return self.row, self.i, self.j, self.value
        rows, stack = self.dense()
        local, i, j = np.nonzero(np.triu(stack))
        return rows[local], i, j, stack[local, i, j]


@dataclass(frozen=True)
class Program:
    blocks: list[Block]
    rhs: Array
    free: tuple[Array, Array, Array]
    """F, as rows, columns and values."""
    cost: Array

    @property
    def rows(self) -> int:
        return len(self.rhs)

    def free_matrix(self) -> Array:
        matrix = np.zeros((self.rows, len(self.cost)))
        np.add.at(matrix, self.free[:2], self.free[2])
        return matrix


class Status(Enum):
    SOLVED = "solved"
    STALLED = "stalled before the requested accuracy"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"


@dataclass(frozen=True)
class Iterate:
    matrices: list[Array]
    """One for each block: floats, or exact rationals from the high-precision solver."""
    free: Array
    dual: Array
    gap: float
    """<X, S>: how far the objective is from optimal, once both sides are feasible."""
    primal_error: float
    dual_error: float
    objective: float
    dual_objective: float

    @property
    def error(self) -> float:
        return max(self.gap, self.primal_error, self.dual_error)


@dataclass(frozen=True)
class Solution:
    status: Status
    path: list[Iterate] = field(default_factory=list)
    """Iterates, the most accurate last. Earlier ones lie deeper inside the cone."""
