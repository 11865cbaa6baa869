"""A relaxation in exact data: Gram matrices and free variables whose images must add up to the right side."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flint import fmpq_mat

from ..problem.polynomial import Monomial
from ..solvers.high_precision import ExactProgram
from ..solvers.program import Array, Iterate, Program
from .gram import Gram, Vector


@dataclass(frozen=True)
class Relaxation:
    monomials: list[Monomial]
    """One for each row."""
    grams: list[Gram]
    free: list[Vector]
    rhs: Vector

    def with_grams(self, grams: list[Gram]) -> "Relaxation":
        return replace(self, grams=[gram for gram in grams if gram.order])

    @property
    def total_order(self) -> int:
        return sum(gram.order for gram in self.grams)

    @cached_property
    def _row_scales(self) -> Array:
        """What brings each row's largest entry to 1; zero for a row that nothing touches."""
        largest = np.zeros(len(self.monomials))
        for gram in self.grams:
            np.maximum.at(largest, gram.block.row, np.abs(gram.block.value))
        for column in self.free:
            largest[list(column)] = np.maximum(
                largest[list(column)], [abs(float(v)) for v in column.values()]
            )
        return np.divide(1, largest, out=np.zeros_like(largest), where=largest > 0)

    def unreachable(self) -> Monomial | None:
        """A monomial of the right side that nothing on the left can produce."""
        return next((self.monomials[row] for row in self.rhs if not self._row_scales[row]), None)

    def program(self, maximize_last: bool) -> Program:
        scales = self._row_scales
        place = np.cumsum(scales > 0) - 1
        blocks = [
            replace(g.block, row=place[g.block.row], value=g.block.value * scales[g.block.row])
            for g in self.grams
        ]
        rhs = np.zeros(len(scales))
        rhs[list(self.rhs)] = [float(value) for value in self.rhs.values()]
        rows = np.array([row for column in self.free for row in column], dtype=int)
        columns = np.repeat(np.arange(len(self.free)), [len(column) for column in self.free])
        values = np.array([float(value) for column in self.free for value in column.values()])
        cost = np.zeros(len(self.free))
        cost[-1:] = -float(maximize_last)
        return Program(
            blocks, (rhs * scales)[scales > 0], (place[rows], columns, values * scales[rows]), cost
        )

    def exact_program(self) -> ExactProgram:
        columns = list(self.free)
        for gram in self.grams:
            for i in range(gram.order):
                columns.append(gram.column(i, i))
                columns += [
                    {r: v / 2 for r, v in gram.column(i, j).items()} for j in range(i + 1, gram.order)
                ]
        table = fmpq_mat(len(self.monomials), len(columns) + 1)
        for k, column in enumerate([*columns, self.rhs]):
            for row, value in column.items():
                table[row, k] = value
        return ExactProgram([gram.order for gram in self.grams], table, len(self.free))

    def moments(self, iterate: Iterate) -> dict[Monomial, float]:
        """The dual solution of `program`, as a linear functional on monomials."""
        rows = np.flatnonzero(self._row_scales)
        values = -iterate.dual * self._row_scales[rows]
        return {self.monomials[row]: value for row, value in zip(rows.tolist(), values.tolist(), strict=True)}
