"""A node's linear program: the model's rows, products of the ends of each product's factors, and cuts."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import fmpq

from ...solvers.program import Array, Status
from ...solvers.simplex import Basis, Rows, Simplex
from .facts import CONSTANT, Row, Terms, combined, stacked
from .form import Form
from .leaves import Base, Dual, Factors, Leaf
from .ranges import Box

_LARGE, _SMALL = 2.0**20, 2.0**-7
"""Columns and rows beyond these sizes are scaled: the solver's tolerances are absolute."""
_FAR = 1e6
"""Where the program is unbounded, a point this far out guides the cuts and the branching."""
_STEPS_PER_ROW = 20
_PROBE_STEPS = 400
"""For the end of a column, which is not worth many."""
_SHORT_END = 10**5
"""An end with a larger denominator is taken to be rounded."""
_TIE = 1e-7
"""A bound this close to the level may equal it, which exact arithmetic can tell."""


class Answer(NamedTuple):
    estimate: float
    """The least cost. It is infinite only with a leaf that shows it."""
    point: Array | None = None
    dual: Dual | None = None
    leaf: Leaf | None = None
    """If the cost is shown to be above the level."""


def _envelopes(form: Form) -> Array:
    """(column, slot, slot) for each product of ends that can bind."""
    listed = [
        (w, 2 * a + left, 2 * b + right)
        for w, a, b in form.products
        for left, right in ((0, 0), (1, 1), (0, 1), (1, 0))[: 4 - (a == b)]
        if (w, left != right) in form.pushed
    ]
    return np.array(listed, np.int32).reshape(-1, 3)


class Relaxation:
    def __init__(self, form: Form, rows: Sequence[Row], cutoff: Row) -> None:
        """Without a cost, it seeks room in the strict rows."""
        self.size, self.rows, self.cutoff = len(form.monomials), rows, cutoff
        self.seeks_room = not cutoff.columns and any(row.relation == ">" for row in [*rows, *form.case_rows])
        self.cost = np.zeros(self.size + 1)
        self.cost[cutoff.columns] = np.negative(cutoff.values)
        self.envelopes = _envelopes(form)
        products, self._left, self._right = self.envelopes.T
        self._signs = np.where((self._left ^ self._right) & 1, -1.0, 1.0)
        self._is_square = self._left >> 1 == self._right >> 1
        columns = [products, self._left >> 1, np.where(self._is_square, self.size, self._right >> 1)]
        count = len(products)
        starts, zeros = np.arange(count + 1, dtype=np.int32) * 3, np.zeros(count)
        pattern = Rows(starts, np.stack(columns, 1).ravel(), np.zeros(3 * count), zeros, zeros > 0)
        self._pattern = pattern.joined(self._stacked(rows))
        self.fixed = len(self._pattern.constants)
        self.base: Base | None = None
        self.solves = 0
        self.simplex = Simplex()

    def _stacked(self, rows: Sequence[Row]) -> Rows:
        if self.seeks_room:
            room = {self.size: fmpq(-1)}
            rows = [Row(row.terms | room) if row.relation == ">" else row for row in rows]
        return stacked(rows)

    def load(self, box: Box, cuts: Sequence[Row], basis: Basis = None) -> None:
        self.box, self.cuts = box, list(cuts)
        ends = np.array(box.values)
        self.low, self.high = ends[::2], ends[1::2]
        a, b = ends[self._left], ends[self._right]
        is_known = np.isfinite(a * b)
        a, b, signs = np.where(is_known, a, 0.0), np.where(is_known, b, 0.0), self._signs * is_known
        values, constants = self._pattern.values.copy(), self._pattern.constants.copy()
        entries = values[: 3 * len(a)].reshape(-1, 3)
        entries[:, 0], entries[:, 1] = signs, -signs * (b + a * self._is_square)
        entries[:, 2], constants[: len(a)] = -signs * a * ~self._is_square, signs * a * b
        self.matrix = self._pattern._replace(values=values, constants=constants)
        if cuts:
            self.matrix = self.matrix.joined(self._stacked(cuts))
        sizes = np.append(np.maximum(np.abs(self.low), np.abs(self.high)), 1.0)
        sizes = np.where(np.isinf(sizes) | (sizes < 1e-12), 1.0, sizes)
        self._units = np.ldexp(1.0, np.frexp(sizes / np.clip(sizes, _SMALL, _LARGE))[1] - 1)
        scaled, self._row_units = self._scaled(self.matrix)
        self._goal = self.cost
        self.simplex.load(self._scaled_cost(), *self._ranges(), scaled, basis)

    def _ranges(self, far: float = math.inf) -> tuple[Array, Array]:
        room = float(self.seeks_room)
        low, high = np.append(self.low, -room) / self._units, np.append(self.high, room) / self._units
        if far < math.inf:
            reach = far + 4 * np.abs(np.clip(0.0, low, high))
            return np.where(np.isinf(low), -reach, low), np.where(np.isinf(high), reach, high)
        return low, high

    def _scaled(self, rows: Rows) -> tuple[Rows, Array]:
        values, owners = rows.values * self._units[rows.columns], rows.owners()
        sizes = np.bincount(owners, np.abs(values), len(rows.constants))
        sizes[sizes == 0] = 1.0
        units = np.clip(sizes, 1.0, _LARGE) / sizes
        return rows._replace(values=values * units[owners], constants=rows.constants * units), units

    def _scaled_cost(self) -> Array:
        cost = self._goal * self._units
        cost[-1] = -float(self.seeks_room and self._goal is self.cost)
        size = float(np.abs(cost).max()) or 1.0
        self._cost_unit = min(max(size, 1.0), _LARGE) / size
        return cost * self._cost_unit

    def set_goal(self, cost: Array) -> None:
        self._goal = cost
        self.simplex.set_cost(self._scaled_cost())

    def add(self, cuts: Sequence[Row]) -> None:
        self.cuts += cuts
        self.matrix = self.matrix.joined(rows := self._stacked(cuts))
        scaled, units = self._scaled(rows)
        self._row_units = np.concatenate([self._row_units, units])
        self.simplex.add(scaled)

    def trimmed(self, spare: int) -> tuple[list[Row], Basis]:
        """The cuts that bind and the `spare` newest of the rest, with their basis. Load again afterwards."""
        basic = (
            -1 - self.simplex.basic() if len(self.cuts) > spare and self.simplex.basis.valid else np.zeros(0)
        )
        slack = [
            i
            for i in np.sort(basic[basic >= self.fixed]).tolist()
            if self.cuts[i - self.fixed] not in self.box.rows
        ]
        if dropped := slack[: max(0, len(slack) - spare)]:
            self.simplex.remove(np.array(dropped, np.int32))
        gone = set(dropped)
        return [cut for i, cut in enumerate(self.cuts, self.fixed) if i not in gone], self.simplex.basis

    def factors(self, i: int) -> Factors:
        if i < len(self._left):
            return self.box.ends[self._left[i]], self.box.ends[self._right[i]]
        return (self.rows[i - len(self._left)] if i < self.fixed else self.cuts[i - self.fixed],)

    def exact_row(self, i: int) -> tuple[Factors, Terms, str]:
        factors = self.factors(i)
        if isinstance(row := factors[0], Row):
            return factors, row.terms, row.relation
        a, b = self.box.ends[self._left[i]], self.box.ends[self._right[i]]
        assert a and b
        sign, ends = int(self._signs[i]), {int(self.envelopes[i, 0]): fmpq(1), CONSTANT: a.exact * b.exact}
        parts = [(sign, ends), (-sign, {a.slot >> 1: b.exact}), (-sign, {b.slot >> 1: a.exact})]
        return factors, combined(parts), ">="

    def tableau(self, position: int) -> Array:
        return self.simplex.inverse_row(position) * self._row_units

    def dual(self, weights: Array, cost: Array) -> Dual:
        """From the solver's multipliers."""
        return Dual(self.matrix, weights * self._row_units, cost, self.low, self.high)

    def leaf(self, dual: Dual, slack: float, cost: Array | None = None) -> Leaf | None:
        if dual.is_safe:
            return dual.leaf(self.box, self.base, self.factors, slack)
        found = dual.exact(self.box, self._exact(self._goal if cost is None else cost), self.exact_row, False)
        return found and found[0]

    def _exact(self, cost: Array) -> Terms:
        if cost is self.cost:
            return {j: -c for j, c in self.cutoff.terms.items() if j != CONSTANT}
        return {j: fmpq(int(cost[j])) for j in np.flatnonzero(cost).tolist()}

    def _above(self, dual: Dual, level: float, cost: Array, may_tie: bool) -> Leaf | None:
        """Without a cost the level is 0, and the leaf shows infeasibility."""
        leaf, is_free = None, not cost.any()
        if dual.bound > level:
            leaf = self.leaf(dual, (dual.bound - level) / 2, cost)
            leaf = leaf if leaf and leaf.bound > level else None
        is_near = not leaf and may_tie and dual.estimate > level - _TIE * (1 + abs(level))
        if is_near and (found := dual.exact(self.box, self._exact(cost), self.exact_row, True)):
            excess = found[1] - (0 if is_free else self.cutoff.terms[CONSTANT])
            is_strict = found[2] or (self.cutoff.relation == ">" and not is_free)
            if excess > 0 or (excess == 0 and is_strict):
                leaf = found[0]
                leaf.bound = math.nextafter(level, math.inf)
        if leaf and is_free:
            leaf.bound = math.inf
        return leaf

    def _without_rounded_ends(self, level: float) -> Leaf | None:
        """A rounded end is as good as its row in floats, but a claim with no slack needs the row."""
        is_rounded = [bool(end and end.exact.q > _SHORT_END) for end in self.box.ends]
        if not any(is_rounded):
            return None
        low, high = self._ranges()
        moves = np.append(is_rounded, [False, False]).reshape(-1, 2).T
        self.simplex.set_ranges(np.where(moves[0], -math.inf, low), np.where(moves[1], math.inf, high))
        is_solved = self.simplex.run(_PROBE_STEPS) is Status.SOLVED
        dual = self.dual(self.simplex.solution()[1] / self._cost_unit, self.cost) if is_solved else None
        self.simplex.set_ranges(low, high)
        return self._above(dual, level, self.cost, True) if dual else None

    def _attempt(self, level: float, may_tie: bool, enough: float) -> Answer | None:
        self.solves += 1
        steps = (
            1000 + _STEPS_PER_ROW * len(self.matrix.constants) if self._goal is self.cost else _PROBE_STEPS
        )
        status = self.simplex.run(steps, enough * self._cost_unit, self._goal is not self.cost)
        if is_endless := status is Status.UNBOUNDED:
            self.simplex.set_ranges(*self._ranges(_FAR))
            status = self.simplex.run(steps)
        ray = self.simplex.ray() if status is Status.INFEASIBLE else None
        point, weights = self.simplex.solution()
        if is_endless:
            self.simplex.set_ranges(*self._ranges())
        if ray is not None:
            nothing = np.zeros(self.size + 1)
            leaf = self._above(self.dual(ray / (np.abs(ray).max() or 1.0), nothing), 0.0, nothing, True)
            return Answer(math.inf, leaf=leaf) if leaf else None
        if status is not Status.SOLVED:
            return None
        dual = self.dual(weights / self._cost_unit, self._goal)
        if self._goal is self.cost and not self.cutoff.columns:
            level, may_tie = 0.0, self.seeks_room
        if self._goal is self.cost and (leaf := self._above(dual, level, self.cost, may_tie)):
            return Answer(leaf.bound, leaf=leaf)
        is_tied = may_tie and self._goal is self.cost and dual.estimate > level - _TIE * (1 + abs(level))
        if is_tied and (leaf := self._without_rounded_ends(level)):
            return Answer(leaf.bound, leaf=leaf)
        if enough < math.inf and self.simplex.highs.getObjectiveValue() >= enough * self._cost_unit:
            return self._attempt(level, may_tie, math.inf)
        return Answer(dual.estimate, (point * self._units)[:-1], dual)

    def solve(self, level: float = math.inf, may_tie: bool = False) -> Answer:
        enough = level + 10 * _TIE * (1 + abs(level)) if self.cutoff.columns else math.inf
        if answer := self._attempt(level, may_tie, enough):
            return answer
        if self._goal is not self.cost and self.simplex.is_out_of_steps:
            return Answer(-math.inf)
        self.simplex.forget()
        return self._attempt(level, may_tie, math.inf) or Answer(-math.inf)
