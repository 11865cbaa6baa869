"""Narrow a box by interval arithmetic, one row or product at a time."""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Protocol

from flint import fmpq

from ...rationals import to_float
from .facts import CONSTANT, DENIAL, Closed, End, Row, Steps
from .form import Product
from .ranges import Box

_ERROR = 1e-12
"""Of a sum, relative to the sizes of its terms."""
_VISITS_EACH = 6
"""Propagation stops after this many visits for each rule, on average."""
_INFINITY = math.inf


class Rule(Protocol):
    @property
    def slots(self) -> Sequence[int]:
        """It has more to say only when one of these ends moves."""

    def narrow(self, box: Box) -> None: ...


def by_row(end: End, row: Row, sign: int, used: Sequence[End | None] = ()) -> Steps:
    others = [other for other in used if other and other.slot != end.slot ^ 1]
    return [["needs", others], ["leaf", [[sign, row], [abs(row.terms[end.slot >> 1]), DENIAL]]]]


def _violated(row: Row, sign: int, used: Sequence[End | None]) -> Steps:
    return [["needs", used], ["leaf", [[sign, row]]]]


class Side:
    """sign * row >= 0."""

    def __init__(self, row: Row, sign: int) -> None:
        self.row, self.sign = row, sign
        self.slots = [2 * j + (sign * c > 0) for j, c in zip(row.columns, row.values, strict=True)]
        self._entries = [(slot, sign * c) for slot, c in zip(self.slots, row.values, strict=True)]

    def _bound(self, box: Box) -> None:
        """A row with a single column is an end, and loses nothing."""
        slot, terms = self.slots[0] ^ 1, self.row.terms
        value = -terms.get(CONSTANT, fmpq(0)) / terms[slot >> 1]
        if box.is_whole[slot >> 1]:
            value = fmpq(value.floor() if slot & 1 else value.ceil())
        rounded = to_float(value)
        if rounded < box.values[slot] if slot & 1 else rounded > box.values[slot]:
            box.put(slot, rounded, (by_row, self.row, self.sign), value)

    def narrow(self, box: Box) -> None:
        values, most = box.values, self.sign * self.row.constant
        if most == _INFINITY:
            return
        if len(self.slots) == 1:
            self._bound(box)
            return
        size, endless = abs(most), None
        for entry in self._entries:
            term = entry[1] * values[entry[0]]
            if term < _INFINITY:
                most += term
                size += abs(term)
            elif endless:
                return
            else:
                endless = entry
        most += size * _ERROR
        if most < 0 and not endless:
            raise Closed(partial(_violated, self.row, self.sign, [box.ends[slot] for slot in self.slots]))
        proof = None
        for slot, c in [endless] if endless else self._entries:
            if endless:
                value = -most / c
            elif c * (values[slot] - values[slot ^ 1]) <= most:
                continue
            elif size == abs(c * values[slot]) and self._is_alone(slot, values):
                value = 0.0
            else:
                value = values[slot] - most / c
            if (safe := box.improved(slot ^ 1, value)) is not None:
                proof = proof or (by_row, self.row, self.sign, [box.ends[slot] for slot in self.slots])
                box.put(slot ^ 1, safe, proof)

    def _is_alone(self, slot: int, values: list[float]) -> bool:
        return not self.row.constant and not any(values[other] for other in self.slots if other != slot)


def sides(rows: Iterable[Row]) -> Iterator[Side]:
    return (Side(row, sign) for row in rows for sign in (1, -1)[: 1 + (row.relation == "=")])


def by_factors(_: End, product: Product, used: Sequence[End | None]) -> Steps:
    return [["needs", used], ["times", product.left, product.right], ["leaf", [[1, DENIAL]]]]


def _by_quotient(_: End, near: End, far: End | None, limit: End) -> Steps:
    return [["needs", [far]], ["leaf", [[1, DENIAL, near], [abs(near.exact), DENIAL], [1, limit]]]]


def _by_root(_: End, root: int, other: End | None, limit: End) -> Steps:
    return [["needs", [other]], ["times", root, root], ["leaf", [[1, limit]]]]


class Multiplication:
    def __init__(self, product: Product) -> None:
        self.product = product
        self.slots = [2 * j + side for j in set(product) for side in (0, 1)]

    def narrow(self, box: Box) -> None:
        values, ends = box.values, box.ends
        w, a, b = 2 * self.product[0], 2 * self.product[1], 2 * self.product[2]
        al, au, bl, bu = values[a], values[a + 1], values[b], values[b + 1]
        if al >= 0 and bl >= 0:
            low, high = al * bl, au * bu if au and bu else 0.0
            for_low, for_high = (ends[a], ends[b]), (ends[a], ends[a + 1], ends[b], ends[b + 1])
        else:
            corners = [x * y if x and y else 0.0 for x in (al, au) for y in (bl, bu)]
            low, high = max(min(corners), 0.0) if a == b else min(corners), max(corners)
            for_low = for_high = ends[a], ends[a + 1], ends[b], ends[b + 1]  # type: ignore[assignment]
        if low > values[w]:
            box.tighten(w, low, (by_factors, self.product, for_low))
        if high < values[w + 1]:
            box.tighten(w + 1, high, (by_factors, self.product, for_high))
        for limit, is_news in ((w, values[w] > low), (w + 1, values[w + 1] < high)):
            if is_news and a == b:
                self._root(box, limit, a)
            elif is_news:
                self._divide(box, limit, a, b)
                self._divide(box, limit, b, a)

    @staticmethod
    def _divide(box: Box, limit: int, factor: int, divisor: int) -> None:
        values = box.values
        if values[divisor] < 0 < values[divisor + 1]:
            return
        is_negative = values[divisor] < 0
        near, far = divisor + is_negative, divisor + 1 - is_negative
        by = values[near if (values[limit] >= 0 if limit & 1 else values[limit] <= 0) else far]
        if by:
            proof = _by_quotient, box.ends[near], box.ends[far], box.ends[limit]
            box.tighten(factor + ((limit & 1) ^ is_negative), values[limit] / by, proof)

    @staticmethod
    def _root(box: Box, limit: int, a: int) -> None:
        root = math.sqrt(max(box.values[limit], 1e-24))
        for side, sign in ((0, 1), (1, -1)):
            if limit & 1:
                box.tighten(a + side, -sign * root, (_by_root, a >> 1, None, box.ends[limit]))
            elif box.values[limit] > 1e-20 and sign * box.values[a + side] > -root * (1 - 1e-9):
                box.tighten(a + side, sign * root, (_by_root, a >> 1, box.ends[a + side], box.ends[limit]))


class Propagator:
    def __init__(self, slots: int, rules: Sequence[Rule]) -> None:
        self.rules = rules
        self._watchers: list[list[Rule]] = [[] for _ in range(slots)]
        for rule in rules:
            for slot in rule.slots:
                self._watchers[slot].append(rule)

    def run(self, box: Box, first: Iterable[Rule] = ()) -> None:
        """Follow up the ends that have moved. Raises `Closed`."""
        local = [*sides(box.rows)]
        queue = deque([*first, *local])
        waiting, visits, has_moved = set(queue), _VISITS_EACH * (len(self.rules) + len(local) + 5), False
        while visits := visits - 1:
            for slot in box.moved:
                has_moved = True
                for rule in self._watchers[slot]:
                    if rule not in waiting:
                        waiting.add(rule)
                        queue.append(rule)
            box.moved.clear()
            if not queue and has_moved:
                has_moved = False
                queue.extend(local)
            if not queue:
                return
            waiting.discard(rule := queue.popleft())
            rule.narrow(box)
