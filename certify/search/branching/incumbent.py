"""The other end: the best point so far, which sets the tree's aim."""

import math
import time
from collections.abc import Callable

import numpy as np
from flint import fmpq

from ...rationals import exact, shortest_decimal, to_float
from ...solvers.program import Array
from ..findings import FloatPoint, Witness
from ..model import Model
from ..witnesses.lifted import exact_witness, local_optimum
from .cutoff import Cutoff
from .form import Form
from .linear import vertex
from .neighbours import Neighbours
from .points import Points
from .ranges import Box

_SHARE = 0.15
"""Of the time, for local search. It shrinks as local search fails to improve the point."""
_USED_GAP = fmpq(3, 4)
"""Of the tolerance. The rest is left for what making a point exact loses."""
_VERTEX_VARIABLES = 40
"""Up to here, a mixed-integer point is the exact optimum for its integers, which may be a simple number."""


class Incumbent:
    def __init__(self, model: Model, form: Form, cutoff: Cutoff, points: Points, cost: Array) -> None:
        self._model, self._cutoff, self._points, self._cost = model, cutoff, points, cost[:-1]
        self.value = math.inf if model.upper is None else to_float(model.upper)
        self.witness: Witness | None = None
        self.has_witness = model.upper is not None
        self._pending: list[FloatPoint] = []
        """Better points that are not yet exact, the best last."""
        self._started, self._spent, self._failures = time.process_time(), 0.0, 0
        self._form, self._random = form, np.random.default_rng(0)
        self._neighbours: Neighbours | None = None
        reals = (
            len(points.variables)
            - len(points.integers)
            - sum([n.variable not in form.integers for n in form.names.values()])
        )
        self._is_discrete, self._moves_integers = not reals, len(points.integers) > reals
        self.news: Callable[[], float] = lambda: math.inf
        """The best value that other searches have reached."""
        self._tried: set[bytes] = set()
        if model.goal is not None and cutoff.row.columns:
            cutoff.aim_at(model.goal)
        elif model.goal is None and model.upper is not None:
            self._aim_below(model.upper)

    def _aim_below(self, value: fmpq) -> None:
        gap = self._model.allowed_gap(value) * _USED_GAP
        aim = shortest_decimal(value - gap, value - gap * 7 / 8)
        if self._cutoff.row.columns and (self._cutoff.aim is None or aim < self._cutoff.aim):
            self._cutoff.aim_at(aim)

    def _is_better(self, value: float) -> bool:
        if self._model.goal is not None:
            return value <= to_float(self._model.goal) and len(self._pending) < 3
        return math.isfinite(value) and value < self.value - 1e-9 * abs(value)

    def _take(self, value: float, point: FloatPoint) -> None:
        self.value, self._failures = value, 0
        self._pending.append(point)
        if self._model.goal is None:
            self._aim_below(exact(value))

    def offer(self, point: Array) -> None:
        """A linear program's point, which may be feasible once it is rounded."""
        point = self._points.rounded(point)
        value = self._cutoff.objective(float(self._cost @ point))
        if self._is_better(value) and self._points.is_feasible(point):
            self._take(value, self._points.named(point))

    @property
    def has_time(self) -> bool:
        share = _SHARE / (1 + self._failures / 10) if self.value < math.inf else 2 * _SHARE
        return self._spent <= share * (time.process_time() - self._started)

    def restart(self, value: float) -> None:
        """For a helper, which knows only the value."""
        self.value, self.witness, self._pending, self.news = value, None, [], lambda: math.inf
        self._started, self._spent, self._random = (
            time.process_time(),
            0.0,
            np.random.default_rng(self._failures),
        )

    def adopt(self, value: float, aim: fmpq | None, witness: Witness | None) -> None:
        """From a helper."""
        if aim is not None and (self._cutoff.aim is None or aim < self._cutoff.aim):
            self._cutoff.aim_at(aim)
        if value < self.value or (witness and self._model.goal is not None):
            self.value, self.witness = min(value, self.value), witness or self.witness

    def listen(self) -> None:
        if (value := self.news()) < self.value and self._model.goal is None:
            self.value, self.has_witness, self._pending = value, True, []
            self._aim_below(exact(value))

    def descend(self, point: Array, root: Box) -> None:
        """Local search from a linear program's point."""
        started, self._failures = time.process_time(), self._failures + 1
        if self._moves_integers and (self._is_discrete or self._failures % 2):
            self._neighbours = self._neighbours or Neighbours(self._form, self._points, self._cost, root)
            self.offer(point := self._neighbours.descend(point))
        if not self._is_discrete:
            self._descend_reals(
                point if len(self._points.integers) or self._failures % 2 else self._scattered(point, root)
            )
        self._spent += time.process_time() - started

    def _scattered(self, point: Array, root: Box) -> Array:
        low, high = np.array(root.values).reshape(-1, 2).T
        reach = 10 * (np.abs(point) + 1)
        low, high = np.maximum(low, point - reach), np.minimum(high, point + reach)
        return low + (high - low) * self._random.random(len(point))

    def _descend_reals(self, point: Array) -> None:
        key = (point[self._points.integers] if self._failures % 3 else point).round(3).tobytes()
        if len(self._points.integers) and key in self._tried:
            return
        self._tried.add(key)
        if found := local_optimum(self._model, self._points.named(point)):
            objective = self._model.objective
            value = to_float(objective.evaluate({v: exact(found.get(v, 0.0)) for v in objective.variables}))
            if self._is_better(value + 1e-7 * abs(value)) and (witness := self._exact(found)):
                assert witness.value is not None
                if self._is_better(value := to_float(witness.value)):
                    self._take(value, found)
                    self.witness, self._pending = witness, []
            elif self._is_better(value + 1e-7 * abs(value)) and self._points.holds_at(found):
                self._take(value, found)

    def _exact(self, point: FloatPoint) -> Witness | None:
        model = self._model
        integers = [x for x in model.variables if x in self._form.integers]
        if 0 < len(integers) == len(model.conditions) < len(model.variables) <= _VERTEX_VARIABLES:
            fixed = {name: fmpq(round(point.get(name, 0.0))) for name in integers}
            if witness := vertex(model, fixed):
                return witness
        return exact_witness(model, point)

    def confirm(self, is_urgent: bool) -> Witness | None:
        """The best witness that has not been handed out."""
        if self._pending and (is_urgent or self.has_time):
            started = time.process_time()
            for point in self._pending[::-1][: 1 + 2 * is_urgent]:
                witness = self._exact(point)
                if not witness and (better := local_optimum(self._model, point)):
                    witness = self._exact(better)
                if witness:
                    self.witness = witness
                    break
            self._pending, self._spent = [], self._spent + time.process_time() - started
        witness, self.witness = self.witness, None
        self.has_witness |= witness is not None
        return witness
