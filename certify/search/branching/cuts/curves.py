"""exp, log, sin, cos, atan and powers: their ranges, and lines that stay on one side of them."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from flint import fmpq

from ....kernel import functions
from ....problem.errors import LimitError
from ....problem.polynomial import monomial_text
from ....rationals import to_float
from ....solvers.program import Array
from ..facts import CONSTANT, DENIAL, End, Local, Row, Steps, as_written, decimal, short
from ..form import Curve, Form
from ..ranges import Box

_PRECISION = 64
_MARGIN = 1e-11
_VIOLATION = 2e-8
_FARTHEST = 1e9
"""No line is steeper, or further from 0."""
_Real = Callable[[Any], Any]
_TABLE: dict[str, tuple[_Real, _Real, _Real]] = {
    "exp": (np.exp, np.exp, np.log),
    "log": (np.log, np.reciprocal, np.exp),
    "atan": (np.arctan, lambda x: 1 / (1 + x * x), lambda y: np.tan(y) if abs(y) < 1.57 else math.nan),
    "sin": (np.sin, np.cos, np.arcsin),
    "cos": (np.cos, lambda x: -np.sin(x), np.arccos),
}
"""The function, its derivative and its inverse."""


def in_floats(function: functions.Function) -> tuple[_Real, _Real, _Real]:
    if function.exponent is None:
        return _TABLE[function.name]
    r = to_float(function.exponent)
    return (lambda x: np.power(x, r)), (lambda x: r * np.power(x, r - 1)), (lambda y: np.power(y, 1 / r))


def _exact(ends: Sequence[End | None]) -> list[fmpq | None]:
    return [end.exact if end else None for end in ends]


class Graph:
    def __init__(self, form: Form, curve: Curve) -> None:
        self.curve, self.slots = curve, [2 * j + side for j in curve[2:] for side in (0, 1)]
        self.value, self.slope, self._inverse = in_floats(curve.function)
        self._argument = {monomial_text(form.monomials[curve.argument]): "1"}
        self._falls = int((curve.function.exponent or 0) < 0)
        self._floor = float(curve.function.name not in ("exp", "power"))

    def step(self, sign: int, ends: Sequence[fmpq | None], centre: fmpq, terms: Sequence[fmpq]) -> list[Any]:
        interval = [None if end is None else str(end) for end in ends]
        head = ["envelope", self.curve.fact, self._argument, "below" if sign > 0 else "above"]
        return [*head, *interval, str(centre), [*map(str, terms)], _PRECISION]

    def _by_argument(self, end: End, used: Sequence[End | None], value: float) -> Steps:
        step = self.step(-1 if end.slot & 1 else 1, _exact(used), fmpq(1), [decimal(value)])
        return [["needs", used], step, ["leaf", [[1, Local(1)], [1, DENIAL]]]]

    def _by_value(self, end: End, limit: End, argument: float, value: float) -> Steps:
        ends = (decimal(argument), None) if end.slot & 1 else (None, decimal(argument))
        step = self.step(1 if limit.slot & 1 else -1, ends, fmpq(1), [decimal(value)])
        return [step, ["leaf", [[1, Local(1)], [1, limit]]]]

    def _outward(self, value: float, side: int) -> float:
        return float(value + (2 * side - 1) * _MARGIN * (abs(value) + self._floor))

    def narrow(self, box: Box) -> None:
        a, v, name = self.slots[0], self.slots[2], self.curve.function.name
        if name in ("sin", "cos"):
            used = box.ends[a : a + 2]
            low, high = _exact(used)
            for side, end in enumerate(
                functions.coefficient_range(self.curve.function, 0, low, high, _PRECISION)
            ):
                value = min(max(self._outward(to_float(end or fmpq(0)), side), -1.0), 1.0)
                box.tighten(v + side, value, (self._by_argument, used, value))
            return
        for side in (0, 1):
            at = box.values[source := a + (side ^ self._falls)]
            value = 0.0 if (name, at) == ("log", 1) else self._outward(self.value(at), side)
            if math.isfinite(value) and (abs(value) > 1e-200 or not at or at == 1):
                used = [box.ends[slot] if slot == source else None for slot in (a, a + 1)]
                box.tighten(v + side, value, (self._by_argument, used, value))
            if limit := box.ends[v + side]:
                value = self._outward(limit.value, side)
                argument = float(self._inverse(self._outward(value, side)))
                if abs(argument) > 1e-20 and (value > 1e-20 or self._floor):
                    argument += (2 * (source & 1) - 1) * abs(argument) * _MARGIN
                    box.tighten(source, argument, (self._by_value, limit, argument, value))

    def line(self, box: Box, sign: int, at: float, slope: float) -> Row | None:
        """Through the function's value there, and then moved as far as the kernel asks."""
        value = self.value(at)
        if not max(abs(value), abs(slope), abs(at)) < _FARTHEST:
            return None
        used = box.ends[self.slots[0] : self.slots[0] + 2]
        low, high = _exact(used)
        centre, terms = short(at, 53), [short(value, 40), short(slope, 44)]
        try:
            gap = functions.least_gap(self.curve.function, sign, centre, terms, low, high, _PRECISION)
        except LimitError:
            return None
        if gap is None or abs(to_float(gap)) > _FARTHEST:
            return None
        if gap < 0:
            terms[0] += sign * short(to_float(gap) * (1 + 2.0**-12), 16)
        row = {self.curve.value: fmpq(sign), self.curve.argument: -sign * terms[1]}
        row[CONSTANT] = sign * (terms[1] * centre - terms[0])
        return Row(
            row, ">=", box.depth, (as_written, [["needs", used], self.step(sign, (low, high), centre, terms)])
        )


class Envelopes:
    is_dear = False

    def __init__(self, form: Form) -> None:
        self._graphs = [*map(partial(Graph, form), form.curves)]

    @staticmethod
    def _bend(function: functions.Function) -> int | None:
        """1 if it is convex, and -1 if concave."""
        if function.exponent is not None:
            return -1 if 0 < function.exponent < 1 else 1
        return {"exp": 1, "log": -1}.get(function.name)

    def separate(self, box: Box, point: Array) -> Iterator[Row]:
        for graph in self._graphs:
            _, function, a, v = graph.curve
            low, high = box.range(a)
            at = min(max(float(point[a]), low), high)
            if function.needs_positive:
                at = max(at, 1e-7 * min(high, 1.0))
            if function.name == "exp":
                at = min(at, max(math.log(max(point[v], 1.0)) + 3, low))
            excess, noise = graph.value(at) - point[v], _VIOLATION * (1 + abs(point[v]))
            if not abs(excess) > noise:
                continue
            sign, bend, lines = 1 if excess > 0 else -1, self._bend(function), []
            if bend != -sign:
                lines.append((near := min(max(to_float(short(at, 20)), low), high), graph.slope(near)))
            if bend != sign and low < high:
                slope = (graph.value(high) - graph.value(low)) / (high - low)
                if bend is None or sign * (graph.value(low) + slope * (at - low) - point[v]) > noise:
                    lines.append((low if bend else (low + high) / 2, slope))
            rows = [graph.line(box, sign, *line) for line in lines]
            yield from (row for row in rows if row and row.at(point) < -noise / 2)
