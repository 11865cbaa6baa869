"""The ways to divide a box, and which of them is likely to pay."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from flint import fmpq

from ...solvers.program import Array
from .facts import CONSTANT, Fact, Row, Terms, decimal
from .form import Form, whole_part
from .points import WHOLE, Points, worst_choice
from .ranges import Box, Choice
from .strengthening import rounded

_PULL = 0.5
"""A real variable is cut this far from its value towards the middle."""
_THINNEST = 0.15
_NARROWEST = 1e-8
_MAX_WEIGHT = 10**5
_DEEP = 12
"""Below this depth, unbounded variables no longer come first."""
_RELIABLE = 2
"""Observations of each side, after which a column's record stands in for solving its children."""


class Fork(Protocol):
    @property
    def step(self) -> list[Any]: ...

    @property
    def count(self) -> int: ...

    def enter(self, box: Box, side: int, assumed: list[Fact]) -> None:
        """Assume one side in a child's box, and list the facts in the kernel's order."""


@dataclass(frozen=True)
class Cut:
    """First the side above the value."""

    column: int
    value: float
    is_whole: bool
    sizes: tuple[float, float]
    """For each side, how far it moves the point."""
    count = 2

    @property
    def step(self) -> list[Any]:
        return ["<=", self.column, decimal(self.value)]

    def divides(self, box: Box) -> bool:
        low, high = box.range(self.column)
        return (low <= self.value if self.is_whole else low < self.value) and self.value < high

    def enter(self, box: Box, side: int, assumed: list[Fact]) -> None:
        assumed.append(box.put(2 * self.column + side, self.value + (self.is_whole and not side), None))


@dataclass(frozen=True)
class Cases:
    form: Form
    choice: Choice

    @property
    def step(self) -> list[Any]:
        return ["cases", self.choice]

    @property
    def count(self) -> int:
        return len(self.choice.cases)

    def enter(self, box: Box, side: int, assumed: list[Fact]) -> None:
        assumed += (case := self.choice.cases[side])
        rows = [fact for fact in case if isinstance(fact, Row)]
        box.rows += tuple(new for row in rows for new in rounded(self.form, row, box.depth) or [row])
        inner = [fact for fact in case if isinstance(fact, Choice)]
        box.choices = (*(choice for choice in box.choices if choice is not self.choice), *inner)


@dataclass(frozen=True)
class Lattice:
    """A whole combination is at most -1, or at least 0."""

    terms: Terms
    count = 2

    @property
    def step(self) -> list[Any]:
        return ["split", self.terms]

    def enter(self, box: Box, side: int, assumed: list[Fact]) -> None:
        opposite = {j: -c for j, c in self.terms.items()} | {CONSTANT: -self.terms[CONSTANT] - 1}
        assumed.append(row := Row(self.terms if side else opposite, ">=", box.depth))
        box.rows += (row,)


def _lattices(form: Form, box: Box, point: Array) -> Iterator[Lattice]:
    """Branching on unbounded integers may never end, where a row has a common divisor."""
    for row in [*form.rows, *box.rows]:
        free: Terms = {}
        for j in row.columns:
            c, rest = row.terms[j], list[tuple[str, int]]()
            for name, power in form.monomials[j]:
                low, high = box.range(form.variable(name))
                c, rest = (c * decimal(low) ** power, rest) if low == high else (c, [*rest, (name, power)])
            column = form.columns.get(tuple(rest), j)
            free[column] = free.get(column, 0) + c
        if found := whole_part(form, {j: c for j, c in free.items() if c}):
            value = Row(found[1]).at(point)
            if WHOLE < value % 1 < 1 - WHOLE and max(map(abs, found[1].values())) < _MAX_WEIGHT:
                yield Lattice(found[1] | {CONSTANT: fmpq(-math.ceil(value))})


def _place(low: float, high: float, at: float) -> float:
    if math.isinf(high - low):
        if low < 0 < high:
            return 0.0
        near = low if low >= 0 else high
        far = min(max(2 * abs(near) + 1, 2 * abs(at)), 100 * abs(near) + 10)
        return float(math.ceil(far)) * (1 if low >= 0 else -1)
    width = high - low
    at = min(max(at + _PULL * ((low + high) / 2 - at), low + _THINNEST * width), high - _THINNEST * width)
    if width > 1e3 * (abs(nearest := min(max(0.0, low), high)) + 1):
        at = nearest if low < nearest < high else min(max(at, nearest - width / 30), nearest + width / 30)
        width /= 30
    return round(at, 2 - math.floor(math.log10(width)))


class Chooser:
    """It keeps each column's record: how much the bound rose for each unit that a side moved the point."""

    def __init__(self, form: Form, points: Points, root: Box) -> None:
        self._form, self._points, size = form, points, len(form.monomials)
        self.record_so_far = np.zeros((2, size, 2))
        """The sums of the gains, and their counts, by column and side."""
        ends = np.array(root.values)
        self._widths = ends[1::2] - ends[::2]
        self._is_whole = np.array(root.is_whole, bool)

    def record(self, cut: Cut, side: int, gain: float) -> None:
        self.record_so_far[0, cut.column, side] += max(gain, 0.0) / max(cut.sizes[side], 1e-9)
        self.record_so_far[1, cut.column, side] += 1

    def is_reliable(self, cut: Cut) -> bool:
        return cut.is_whole and bool(self.record_so_far[1, cut.column].min() >= _RELIABLE)

    def expected(self, cut: Cut) -> Sequence[float]:
        return (
            self.record_so_far[0, cut.column] / self.record_so_far[1, cut.column].clip(1) * cut.sizes
        ).tolist()

    def _rates(self, columns: Array) -> Array:
        gains, counts = self.record_so_far[0, columns], self.record_so_far[1, columns]
        usual = (gains.sum() / max(counts.sum(), 1)) or 1.0
        return np.maximum(np.where(counts > 0, gains / counts.clip(1), usual), usual * 1e-3)

    def _finite_factor(self, box: Box) -> Cut | None:
        """Once the bounded integers in products are fixed, the rows may be linear in the others."""
        for j in (j for product in self._form.products for j in product[1:]):
            low, high = box.range(j)
            if box.is_whole[j] and 0 < high - low < _MAX_WEIGHT:
                return Cut(j, (low + high) // 2, True, (1.0, 1.0))
        return None

    def fractional(self, box: Box, point: Array, count: int) -> list[Fork]:
        columns = self._points.integers
        parts = point[columns] % 1
        columns = columns[(parts > WHOLE) & (parts < 1 - WHOLE)]
        if not len(columns):
            return []
        is_bounded = np.array(
            [math.isfinite(box.values[2 * j + 1] - box.values[2 * j]) for j in columns.tolist()]
        )
        if is_bounded.any():
            columns = columns[is_bounded]
        elif fork := self._finite_factor(box) or next(_lattices(self._form, box, point), None):
            return [fork]
        sizes = np.stack([1 - point[columns] % 1, point[columns] % 1], 1)
        order = np.argsort(-(self._rates(columns) * sizes).prod(1), kind="stable")[:count]
        cuts = [
            Cut(j, float(math.floor(point[j])), True, tuple(size))
            for j, size in zip(columns[order].tolist(), sizes[order].tolist(), strict=True)
        ]
        return [cut for cut in cuts if cut.divides(box)]

    def cases(self, box: Box, point: Array | None) -> list[Fork]:
        choice = next(iter(box.choices), None) if point is None else worst_choice(box, point)
        return [Cases(self._form, choice)] if choice else []

    def spatial(self, box: Box, point: Array, blame: Array, count: int) -> list[Fork]:
        ends = np.array(box.values)
        widths = ends[1::2] - ends[::2]
        blame = np.where(widths > _NARROWEST * (np.abs(point) + 0.1), blame, 0.0)
        shares = np.where(
            np.isinf(widths),
            0.1 if box.depth > _DEEP else 1e3,
            widths / np.where(np.isinf(self._widths), widths + 10, self._widths),
        )
        columns = np.flatnonzero(blame > 0)
        scores = blame[columns] * np.sqrt(shares[columns] * self._rates(columns).prod(1))
        cuts: list[Fork] = []
        for j in columns[np.argsort(-scores, kind="stable")[:count]].tolist():
            low, high = box.range(j)
            at = _place(low, high, float(point[j]))
            if box.is_whole[j]:
                at = float(min(max(math.floor(at), low), high - 1))
            if abs(at) < 1e15 and (cut := Cut(j, at, box.is_whole[j], (blame[j], blame[j]))).divides(box):
                cuts.append(cut)
        return cuts
