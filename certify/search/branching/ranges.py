"""A node's box: the range of each column, and the fact behind each end."""

import copy
import math
from collections.abc import Sequence
from functools import partial

from flint import fmpq

from .facts import Closed, End, Fact, Proof, Row, Steps, below

_WORTHWHILE = 0.03
"""A real end must move by this share of the width, or propagation would creep on for ever."""
_NARROWEST = 1e-9
HUGE = 1e40
"""An end beyond this is of no use, and its products could overflow."""


class Choice(Fact):
    """An Either. Each case lists one fact for each of its hypotheses."""

    __slots__ = ("cases",)

    def __init__(self, cases: Sequence[Sequence[Fact]]) -> None:
        super().__init__()
        self.cases = cases


def leaf_of(*facts: Fact) -> Steps:
    return [["leaf", [[1, fact] for fact in facts]]]


class Box:
    def __init__(self, is_whole: Sequence[bool]) -> None:
        self.is_whole, self.depth = is_whole, 0
        self.values = [-math.inf, math.inf] * len(is_whole)
        """By slot: the lower and the upper end of each column in turn."""
        self.ends: list[End | None] = [None] * len(self.values)
        self.moved: list[int] = []
        """The slots that propagation has yet to look at."""
        self.rows: tuple[Row, ...] = ()
        """Those that branching has assumed."""
        self.choices: tuple[Choice, ...] = ()
        """Those that are still open."""

    def child(self) -> "Box":
        box = copy.copy(self)
        box.values, box.ends, box.moved = self.values[:], self.ends[:], self.moved[:]
        box.depth += 1
        return box

    def range(self, column: int) -> tuple[float, float]:
        return self.values[2 * column], self.values[2 * column + 1]

    def put(self, slot: int, value: float, proof: Proof | None, exact: fmpq | None = None) -> End:
        end = self.ends[slot] = End(slot, value, self.depth, proof, exact)
        self.values[slot] = value
        self.moved.append(slot)
        other = self.ends[slot ^ 1]
        if other and self.values[slot & ~1] > self.values[slot | 1]:
            raise Closed(partial(leaf_of, end, other))
        return end

    def improved(self, slot: int, value: float, share: float = _WORTHWHILE) -> float | None:
        """The safe end for a computed value, if it is worth recording."""
        old, other, sign = self.values[slot], self.values[slot ^ 1], 1.0
        if slot & 1:
            old, other, value, sign = -old, -other, -value, -1.0
        if not (old < value < HUGE and value > -HUGE):
            return None
        is_whole = self.is_whole[slot >> 1]
        if old > -math.inf and value <= other and not (is_whole and other - old < 1 / _WORTHWHILE):
            width = other - old if other < math.inf else max(1.0, abs(old)) / _WORTHWHILE / 2
            changes_sign = old < 0 <= value or (old == 0 and other == math.inf and value > _NARROWEST)
            if not changes_sign and value - old < max(share * width, _NARROWEST * max(1.0, abs(old))):
                return None
        value = below(value, is_whole)
        return sign * value + 0.0 if value > old else None

    def tighten(self, slot: int, value: float, proof: Proof) -> None:
        if (safe := self.improved(slot, value)) is not None:
            self.put(slot, safe, proof)
