"""A relaxation in exact data: Gram matrices and free variables whose images must add up to the right side."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....problem.polynomial import Monomial
from ....solvers.costs import Shape
from ....solvers.high_precision import ExactProgram
from ....solvers.program import Array, Program
from .gram import Gram, Vector, as_matrix


@dataclass(frozen=True)
class Relaxation:
    monomials: list[Monomial]
    """One for each row."""
    grams: list[Gram]
    free: list[Vector]
    rhs: Vector
    orbits: list[int] | None = None
    """If symmetry makes rows alike: for each row, the first that is like it."""

    def with_grams(self, grams: list[Gram]) -> "Relaxation":
        # A face's basis is not symmetric.
        orbits = None if any(gram.face is not None for gram in grams) else self.orbits
        return replace(self, grams=[gram for gram in grams if gram.order], orbits=orbits)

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
            np.maximum.at(largest, list(column), [abs(float(v)) for v in column.values()])
        return np.divide(1, largest, out=np.zeros_like(largest), where=largest > 0)

    def unreachable(self) -> Monomial | None:
        """A monomial of the right side that nothing on the left can produce."""
        return next((self.monomials[row] for row in self.rhs if not self._row_scales[row]), None)

    @cached_property
    def _solver_rows(self) -> tuple[Array, Array]:
        """For each row, the solver's row that it is added to, and with which weight."""
        used = self._row_scales > 0
        orbits = np.arange(len(used)) if self.orbits is None else np.array(self.orbits)
        _, place, sizes = np.unique(orbits[used], return_inverse=True, return_counts=True)
        places, weights = np.zeros(len(used), dtype=int), np.zeros(len(used))
        places[used], weights[used] = place, self._row_scales[used] / np.sqrt(sizes[place])
        return places, weights

    def program(self, maximize_last: bool) -> Program:
        place, weight = self._solver_rows
        blocks = [
            replace(g.block, row=place[g.block.row], value=g.block.value * weight[g.block.row])
            for g in self.grams
        ]
        rhs = np.zeros(len(place))
        rhs[list(self.rhs)] = [float(value) for value in self.rhs.values()]
        rows = np.array([row for column in self.free for row in column], dtype=int)
        columns = np.repeat(np.arange(len(self.free)), [len(column) for column in self.free])
        values = np.array([float(value) for column in self.free for value in column.values()])
        cost = np.zeros(len(self.free))
        cost[-1:] = -float(maximize_last)
        return Program(
            blocks, np.bincount(place, rhs * weight), (place[rows], columns, values * weight[rows]), cost
        )

    @cached_property
    def shape(self) -> Shape:
        kinds = Counter(
            (gram.order, len({row for image in gram.images for row in image})) for gram in self.grams
        )
        rows = int(self._solver_rows[0].max(initial=0)) + 1
        return Shape(
            rows, tuple((count, order, min(touched, rows)) for (order, touched), count in kinds.items())
        )

    def exact_program(self) -> ExactProgram:
        columns = list(self.free)
        for gram in self.grams:
            for i in range(gram.order):
                columns.append(gram.column(i, i))
                columns += [
                    {r: v / 2 for r, v in gram.column(i, j).items()} for j in range(i + 1, gram.order)
                ]
        table = as_matrix([*columns, self.rhs], range(len(self.monomials)))
        return ExactProgram([gram.order for gram in self.grams], table, len(self.free))

    def moments(self, dual: Array) -> dict[Monomial, float]:
        """The dual solution of `program`, as a linear functional on monomials."""
        place, weight = self._solver_rows
        values = (-dual[place] * weight).tolist()
        return {self.monomials[row]: values[row] for row in np.flatnonzero(weight).tolist()}
