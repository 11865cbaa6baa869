"""The work at one node: propagate, solve, cut, and narrow the box by what the multipliers show."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ...rationals import log2
from ...solvers.program import Array
from ...solvers.simplex import Basis
from ..findings import GiveUp
from ..model import Model
from .cutoff import Cutoff
from .cuts import SEPARATORS
from .cuts.curves import Graph
from .cuts.gomory import gomory_cuts
from .cuts.powers import integer_chord
from .facts import DENIAL, Closed, End, Fact, Row, Steps
from .forks import Fork
from .form import Form
from .incumbent import Incumbent
from .leaves import Dual, Leaf
from .moments import Moments, complete_cliques
from .points import Points
from .powers import Power
from .propagation import Multiplication, Propagator, Rule, Side, sides
from .ranges import Box
from .relaxation import Answer, Relaxation
from .strengthening import multiply_equations, rounded
from .writing import Node

_SLACK = 0.02
"""Of the distance to the aim. An open node's proof gives this up, for shorter numbers."""
_PROGRESS = 0.03
"""Of the distance to the aim. Rounds of cuts end when they gain less."""
_LONG_NAME = 6
"""Below the root, intervals say nothing of use about a name for more terms than this."""
_CUTTING_SECONDS = 1.0
_GOMORY_ROUNDS, _GOMORY_GAIN, _GOMORY_ROWS = 10, 0.005, 400
"""Rounds go on while each gains this much, in a small program. If all gain little, they are taken back."""
_MAX_EXPONENT = 300
_FIXING = 0.2
"""Of its width, that reduced costs must take off a real column."""


@dataclass(slots=True)
class Task:
    """An open node, and what is needed to go on from it."""

    node: Node
    box: Box
    cuts: Sequence[Row] = ()
    basis: Basis = None
    estimate: float = -math.inf
    origin: tuple[Fork, int, float] | None = None
    """The fork, its side and the parent's estimate, until the gain has been recorded."""


def _sum_of(_: Fact, leaf: Leaf, lead: Row) -> Steps:
    return [["needs", leaf.needs], ["sum", leaf.terms(lead)]]


def _by_sum(_: End, total: Fact) -> Steps:
    return [["leaf", [[1, total]]]]


def by_leaf(_: End, leaf: Leaf) -> Steps:
    return leaf.steps(DENIAL)


class Setup(NamedTuple):
    model: Model
    is_strict: bool = False
    """For a strict claim, the next hypothesis is objective <= 0, and the proof is of -1 >= 0."""
    powers: Sequence[Power] = ()


class Solver:
    def __init__(self, setup: Setup) -> None:
        asked = model = setup.model
        if setup.is_strict:
            model = replace(model.assuming(Constraint(-model.objective))[0], objective=Polynomial.of(-1))
        sizes = [abs(log2(c)) for p in model.polynomials for c in p.terms.values()]
        if max(sizes, default=0) > _MAX_EXPONENT:
            raise GiveUp("a coefficient is too large or too small for floating point")
        self.model, self.form = model, (form := Form(model, setup.powers))
        self.cutoff = Cutoff(form)
        multiply_equations(form)
        cliques = complete_cliques(form) if self.cutoff.row.columns else []
        form.factor()
        self.moments = Moments(form, cliques)
        self.points = Points(form)
        rows = [new for row in form.rows for new in rounded(form, row, 0) or [row]]
        self.is_whole = [*map(form.is_whole, form.monomials)]
        rules: list[Rule] = [*sides(sorted(rows, key=lambda row: len(row.columns)))]
        rules += [*map(Multiplication, form.products), *(Graph(form, curve) for curve in form.curves)]
        self.aim = Side(self.cutoff.row, 1)
        self.propagator = Propagator(2 * len(form.monomials), [*rules, *[self.aim] * bool(self.aim.slots)])
        long = {name.equation for name in form.names.values() if len(name.value) > _LONG_NAME}
        rules = [rule for rule in rules if not (isinstance(rule, Side) and rule.row in long)]
        self.lean = Propagator(2 * len(form.monomials), [*rules, *[self.aim] * bool(self.aim.slots)])
        is_strict = not self.cutoff.row.columns
        rows = [row for row in rows if len(row.columns) != 1 or (is_strict and row.relation == ">")]
        rows += [integer_chord(w, a, 0) for w, a, b in form.products if a == b and self.is_whole[a]]
        self.relaxation = Relaxation(form, rows, self.cutoff.row)
        self.incumbent = Incumbent(asked, form, self.cutoff, self.points, self.relaxation.cost)
        self.separators = [make(form) for make in SEPARATORS]
        self.spare_cuts = 10 + sum(a == b for _, a, b in form.products) + len(form.curves)
        self.nonlinear = np.zeros(len(form.monomials), bool)
        self.nonlinear[[j for p in form.products for j in p[1:]] + [c.argument for c in form.curves]] = True
        self._fixable = self.nonlinear.copy()
        self._fixable[self.points.integers] = True

    def propagate(self, task: Task, first: Sequence[Rule] = ()) -> bool:
        """Whether the node is still open."""
        try:
            (self.lean if task.box.depth else self.propagator).run(
                task.box, [*first, *[self.aim] * bool(self.aim.slots)]
            )
        except Closed as closed:
            task.node.closing, task.estimate = closed.steps, math.inf
        return task.estimate < math.inf

    def child(self, task: Task, fork: Fork, side: int) -> Task:
        box, assumed = task.box.child(), list[Fact]()
        fork.enter(box, side, assumed)
        cuts = [*task.cuts]
        node = Node(box.depth, assumed, task.node.leaf)
        return Task(node, box, cuts, task.basis, task.estimate, (fork, side, task.estimate))

    def load(self, task: Task) -> None:
        self.relaxation.load(task.box, task.cuts, task.basis)
        if missing := [row for row in task.box.rows if row not in task.cuts]:
            self.relaxation.add(missing)

    def solve(self, task: Task) -> Answer | None:
        """None if that closes the node."""
        answer = self.relaxation.solve(self.cutoff.level, self.model.goal is not None)
        if answer.leaf:
            task.node.leaf, task.estimate = answer.leaf, math.inf
            return None
        task.estimate = max(task.estimate, answer.estimate)
        return answer

    def keep(self, task: Task) -> None:
        task.cuts, task.basis = self.relaxation.trimmed(self.spare_cuts)

    def distance(self, estimate: float) -> float:
        """To the aim, or a guess at it."""
        level = self.cutoff.level
        return level - estimate if level < math.inf else 0.1 * (abs(estimate) + 1)

    def cuts(self, box: Box, point: Array, with_dear: bool) -> list[Row]:
        return [row for s in self.separators if with_dear or not s.is_dear for row in s.separate(box, point)]

    def cut(
        self, task: Task, answer: Answer, rounds: int, with_dear: bool, progress: float = _PROGRESS
    ) -> Answer | None:
        stalls, stop = 0 if task.box.depth else -3, time.process_time() + _CUTTING_SECONDS
        for _ in range(rounds):
            if answer.point is None or self.model.seconds_left < 0 or time.process_time() > stop:
                break
            if not (cuts := self.cuts(task.box, answer.point, with_dear)):
                break
            if len(self.relaxation.cuts) > 3 * self.spare_cuts + 50 and not task.box.depth:
                self.keep(task)
                self.load(task)
            self.relaxation.add(cuts)
            before = answer.estimate
            if not (answer := self.solve(task)):  # type: ignore[assignment]
                return None
            stalls += answer.estimate - before < progress * self.distance(before)
            if stalls > 0:
                break
        return answer

    def cut_by_splits(self, task: Task, answer: Answer) -> Answer | None:
        start, count, distance = answer.estimate, len(self.relaxation.cuts), self.distance(answer.estimate)
        for turn in range(_GOMORY_ROUNDS):
            if answer.point is None or not (cuts := [*gomory_cuts(self.relaxation, answer.point)]):
                break
            self.relaxation.add(cuts)
            found = self.solve(task)
            if not (found := found and self.cut(task, found, 1, False)):
                return None
            answer = found
            if (
                answer.estimate - start < _GOMORY_GAIN * distance * turn
                or len(self.relaxation.rows) > _GOMORY_ROWS
            ):
                break
        if answer.estimate - start > _PROGRESS * distance or len(self.relaxation.cuts) == count:
            return answer
        self.relaxation.load(task.box, self.relaxation.cuts[:count])
        return self.solve(task)

    def cut_by_moments(self, task: Task) -> Answer | None:
        """Such cuts are hard on the simplex method, so their own bound comes first."""
        if (dual := self.moments.cut(self.relaxation)) and dual.is_safe:
            self._keep_bound(task, dual)
            self.incumbent.listen()
            if self.is_closed(task):
                return None
        return self.solve(task)

    def is_closed(self, task: Task) -> bool:
        if task.node.leaf and task.node.leaf.bound > self.cutoff.level:
            task.estimate = math.inf
        return task.estimate == math.inf

    def _keep_bound(self, task: Task, dual: Dual) -> Leaf | None:
        slack = _SLACK * min(abs(self.distance(dual.bound)), 0.001 * abs(dual.bound) + 1e-4)
        leaf, old = self.relaxation.leaf(dual, max(slack, 1e-12)), task.node.leaf
        if leaf and (old is None or leaf.bound > old.bound):
            task.node.leaf, task.estimate = leaf, max(task.estimate, leaf.bound)
        return leaf

    def record(self, task: Task, answer: Answer) -> None:
        """Keep the node's bound, and narrow the box to where the cost can still be below the aim."""
        dual = answer.dual
        if dual is None or not self.aim.slots or not math.isfinite(dual.bound):
            return
        if not dual.is_safe and task.box.depth > 6:
            return
        if not (leaf := self._keep_bound(task, dual)):
            return
        room = self.cutoff.level - leaf.bound
        if not (dual.is_safe and 0 < room < math.inf):
            return
        reach = room * (1 + 1e-6) / (np.abs(dual.residual) - dual.noise).clip(1e-300)
        widths, box = self.relaxation.high - self.relaxation.low, task.box
        total = Fact(box.depth, (_sum_of, leaf, self.cutoff.row))
        for j in np.flatnonzero(self._fixable & (reach < widths)).tolist():
            start = 2 * j + int(dual.residual[j] > 0)
            value = box.values[start] + (reach[j] + 1e-13 * abs(box.values[start])) * (-1 if start & 1 else 1)
            if (safe := box.improved(start ^ 1, float(value), _FIXING)) is not None:
                box.put(start ^ 1, safe, (_by_sum, total))

    def importance(self, answer: Answer) -> Array:
        """What an error in each column does to the cost."""
        relaxation = self.relaxation
        assert answer.dual
        rows, first = self.relaxation.matrix, len(relaxation.envelopes)
        weights = np.abs(answer.dual.weights)
        weights[:first] = weights[relaxation.fixed :] = 0.0
        sums = np.bincount(rows.columns, np.abs(rows.values) * weights[rows.owners()], relaxation.size + 1)
        return (sums + np.abs(relaxation.cost))[:-1]
