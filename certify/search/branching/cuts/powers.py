"""Tangents and chords of squares and higher powers."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from flint import fmpq

from ....solvers.program import Array
from ..facts import CONSTANT, DENIAL, End, Local, Row, Steps, as_written, short, summed
from ..form import Form
from ..ranges import Box

VIOLATION = 1e-8
"""Relative. A cut that is violated by less is lost in the solver's tolerance."""
_SHARE = 1e-3
"""Of the worst violation, below which a tangent waits for a later round."""
_KEPT = 1 << 14


def _between_integers(row: Row, root: int, whole: int) -> Steps:
    beyond = ["leaf", [[1, DENIAL], [1, Local(1), Local(1)], [1, Local(1)]]]
    return [["split", row.terms], ["<=", root, whole], beyond, beyond]


def integer_chord(square: int, root: int, whole: int) -> Row:
    """(n - k)(n - k - 1) >= 0."""
    terms = {square: fmpq(1), root: fmpq(-2 * whole - 1), CONSTANT: fmpq(whole * (whole + 1))}
    return Row(terms, ">=", 0, (_between_integers, root, whole))


def _tangent(square: int, root: int, at: fmpq) -> Row:
    terms = {square: fmpq(1), root: -2 * at, CONSTANT: at * at}
    return Row(terms, ">=", 0, summed([[1, {root: fmpq(1), CONSTANT: -at}]]))


class Tangents:
    is_dear = False

    def __init__(self, form: Form) -> None:
        pairs = [(w, a) for w, a, b in form.products if a == b and (w, False) in form.pushed]
        self._squares, self._roots = np.array(pairs, int).reshape(-1, 2).T
        self._is_whole = np.array([form.is_whole(form.monomials[a]) for _, a in pairs], bool)
        self._chord = lru_cache(_KEPT)(integer_chord)

    def separate(self, box: Box, point: Array) -> Iterator[Row]:
        if not len(self._roots):
            return
        roots = point[self._roots]
        parts = roots % 1 * self._is_whole
        gaps = roots * roots + parts * (1 - parts) - point[self._squares]
        relative = gaps / (roots * roots + 0.1)
        for k in np.flatnonzero(relative > max(VIOLATION, _SHARE * relative.max())).tolist():
            square, root, at = int(self._squares[k]), int(self._roots[k]), float(roots[k])
            yield (
                self._chord(square, root, math.floor(at))
                if self._is_whole[k]
                else _tangent(square, root, short(at, 18))
            )


class Powers:
    """For x^k with k > 2 and x >= 0, which is convex."""

    is_dear = False

    def __init__(self, form: Form) -> None:
        powers = [(j, *m[0]) for j, m in enumerate(form.monomials) if len(m) == 1 and m[0][1] > 2]
        self._powers = [(j, form.variable(name), name, k) for j, name, k in powers if k <= 40]

    def separate(self, box: Box, point: Array) -> Iterator[Row]:
        for column, root, name, k in self._powers:
            low, high, x = box.ends[2 * root], box.ends[2 * root + 1], float(point[root])
            if low is None or low.value < 0 or not 0 <= x < 1e7:
                continue
            value, noise = point[column], VIOLATION * (x**k + 0.1)
            if value < x**k - noise:
                yield self._line(box, column, root, name, k, short(x, 18), None)
            elif high and low.value < high.value < 1e7:
                slope = (high.value**k - low.value**k) / (high.value - low.value)
                if value > low.value**k + slope * (x - low.value) + 100 * noise:
                    yield self._line(box, column, root, name, k, low.exact, high)

    @staticmethod
    def _line(box: Box, column: int, root: int, name: str, k: int, a: fmpq, high: End | None) -> Row:
        """x^k minus the line through a and b is (x - a)(x - b) times a sum of positive terms."""
        b, low, sign = high.exact if high else a, box.ends[2 * root], -1 if high else 1
        sums = [fmpq(1)]
        for degree in range(1, k):
            sums.append(sums[-1] * a + b**degree)
        factors = [low, high] if high else [{root: fmpq(1), CONSTANT: -a}]
        terms = [[sums[k - 2 - j], *factors, ((name, j),) if j else ()] for j in range(k - 1)]
        line = {column: fmpq(sign), root: -sign * sums[-1], CONSTANT: sign * a * b * sums[-2]}
        return Row(line, ">=", box.depth, (as_written, [["needs", [low]], ["sum", terms]]))
