"""Linear programs in floats, by the simplex method of HiGHS, restarted from an earlier basis."""

from typing import Any, NamedTuple

import highspy
import numpy as np

from .program import Array, Status

Basis = Any

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
    "simplex_dual_edge_weight_strategy": 1,  # Devex: steepest edge spends a warm start on its weights
}
_STATUS = {
    highspy.HighsModelStatus.kOptimal: Status.SOLVED,
    highspy.HighsModelStatus.kObjectiveBound: Status.SOLVED,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: Status.UNBOUNDED,
    highspy.HighsModelStatus.kUnboundedOrInfeasible: Status.UNBOUNDED,
}
_HUGE = 1e19
"""HiGHS refuses a program in which a lower end is infinite, as it takes 1e20 to be."""
_ROWWISE, _MINIMIZE = 2, 1


class Rows(NamedTuple):
    """Each row says: its entries times x, plus its constant, is >= 0, or = 0."""

    starts: Array
    columns: Array
    values: Array
    constants: Array
    is_equation: Array

    def joined(self, other: "Rows") -> "Rows":
        starts = np.concatenate([self.starts, other.starts[1:] + self.starts[-1]])
        return Rows(starts, *(np.concatenate(pair) for pair in zip(self[1:], other[1:], strict=True)))

    def owners(self) -> Array:
        """The row of each entry."""
        return np.repeat(np.arange(len(self.constants)), self.starts[1:] - self.starts[:-1])

    def at(self, point: Array) -> Array:
        sums = np.bincount(self.owners(), self.values * point[self.columns], len(self.constants))
        return sums + self.constants

    def ends(self) -> tuple[Array, Array]:
        low = (-self.constants).clip(-_HUGE, _HUGE)
        return low, np.where(self.is_equation, low, np.inf)


class Simplex:
    statuses = highspy.HighsBasisStatus

    def __init__(self, presolve: bool = False) -> None:
        self.highs: Any = highspy.Highs()
        for name, value in (_OPTIONS | {"presolve": "on" if presolve else "off"}).items():
            self.highs.setOptionValue(name, value)

    def load(self, cost: Array, low: Array, high: Array, rows: Rows, basis: Basis = None) -> None:
        low, high = np.minimum(low, _HUGE), np.maximum(high, -_HUGE)
        sizes, kinds = (len(cost), len(rows.constants), len(rows.values)), np.zeros(len(cost), np.int32)
        self.highs.passModel(
            *sizes, _ROWWISE, _MINIMIZE, 0.0, cost, low, high, *rows.ends(), *rows[:3], kinds
        )
        if basis is not None and basis.valid:
            self.highs.setBasis(basis)

    def add(self, rows: Rows) -> None:
        self.highs.addRows(len(rows.constants), *rows.ends(), len(rows.values), *rows[:3])

    def remove(self, positions: Array) -> None:
        self.highs.deleteRows(len(positions), positions)

    def set_cost(self, cost: Array) -> None:
        self.highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)

    def set_ranges(self, low: Array, high: Array) -> None:
        self.highs.changeColsBounds(len(low), np.arange(len(low), dtype=np.int32), low, high)

    def run(self, steps: int = 2**31 - 1, enough: float = np.inf, is_primal: bool = False) -> Status:
        """It may stop once the value is sure to exceed `enough`."""
        self.highs.setOptionValue("simplex_iteration_limit", steps)
        self.highs.setOptionValue("objective_bound", float(enough))
        self.highs.setOptionValue("simplex_strategy", 4 if is_primal else 1)
        self.highs.run()
        return _STATUS.get(self.highs.getModelStatus(), Status.STALLED)

    @property
    def is_out_of_steps(self) -> bool:
        return self.highs.getModelStatus() == highspy.HighsModelStatus.kIterationLimit

    def forget(self) -> None:
        self.highs.clearSolver()

    def solution(self) -> tuple[Array, Array]:
        """The point, and the rows' multipliers."""
        found = self.highs.getSolution()
        return np.array(found.col_value), np.array(found.row_dual)

    def ray(self) -> Array | None:
        """Multipliers that show the rows to be infeasible."""
        _, exists, ray = self.highs.getDualRay()
        return ray if exists else None

    @property
    def basis(self) -> Basis:
        return self.highs.getBasis()

    def basic(self) -> Array:
        """The basic columns, and -1 - i for each basic row i."""
        return self.highs.getBasicVariables()[1]

    def inverse_row(self, position: int) -> Array:
        """The multipliers that give a row of the tableau."""
        return self.highs.getBasisInverseRow(position)[1]
