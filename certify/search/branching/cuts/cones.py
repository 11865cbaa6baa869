"""Tangents of convex sets whose polynomials are not convex: x*y >= c, and t^2 >= a sum of squares."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq

from ....rationals import to_float
from ....solvers.program import Array
from ..facts import CONSTANT, DENIAL, End, Row, Steps, Terms, combined, short
from ..form import Form
from ..ranges import Box

_VIOLATION = 1e-7
_SAFE = 1 - 2.0**-28
_MAX_SQUARES = 16
"""A tangent's proof grows with the cube of their number."""


def _hyperbola(row: Row, a: End, b: End, product: End, slope: fmpq, level: fmpq) -> Steps:
    """(level - b - slope*a)(level + b + slope*a) + (b - slope*a)^2 = level^2 - 4*slope*a*b."""
    terms = [[level + b.exact + slope * a.exact, DENIAL], [1, DENIAL, b], [slope, DENIAL, a]]
    square = {b.slot >> 1: fmpq(1), a.slot >> 1: -slope}
    return [["split", row.terms], ["leaf", [*terms, [1, square], [4 * slope, product]]]]


class Hyperbolas:
    is_dear = False

    def __init__(self, form: Form) -> None:
        alone = {row.columns[0] for row in form.rows if len(row.columns) == 1}
        self._products = [p for p in form.products if p.left != p.right and p.column in alone]

    def separate(self, box: Box, point: Array) -> Iterator[Row]:
        values = box.values
        for w, a, b in self._products:
            if values[2 * w] > 0 <= min(values[2 * a], values[2 * b]):
                x, y, least = max(point[a], 1e-9), max(point[b], 1e-9), values[2 * w]
                if x * y < least * (1 - _VIOLATION):
                    slope = short(min(max(y / x, y * y / least / 16), least * 16 / x / x))
                    level = short(2 * math.sqrt(to_float(slope) * least) * _SAFE, 34)
                    ends = box.ends[2 * a], box.ends[2 * b], box.ends[2 * w]
                    terms = {b: fmpq(1), a: slope, CONSTANT: -level}
                    yield Row(terms, ">=", box.depth, (_hyperbola, *ends, slope, level))


class _Cone(NamedTuple):
    """scale * row = top^2 - the sum of weight * root^2."""

    row: Row
    scale: fmpq
    top: int
    squares: list[tuple[fmpq, Terms]]


def _cone(row: Row, sign: int, roots: dict[int, int]) -> _Cone | None:
    rising = [j for j in row.columns if j in roots and sign * row.terms[j] > 0]
    if len(rising) != 1 or not 1 < len(row.columns) <= _MAX_SQUARES:
        return None
    scale = 1 / row.terms[rising[0]]
    rest = {j: -c * scale for j, c in row.terms.items() if j != rising[0]}
    squares, constant = [], rest.pop(CONSTANT, fmpq(0))
    while (j := next((j for j in rest if j in roots), None)) is not None:
        weight = rest.pop(j)
        shift = rest.pop(roots[j], fmpq(0)) / weight / 2
        squares.append((weight, {roots[j]: fmpq(1), CONSTANT: shift}))
        constant -= weight * shift * shift
    if rest or constant < 0:
        return None
    return _Cone(row, scale, roots[rising[0]], squares + [(constant, {CONSTANT: fmpq(1)})] * bool(constant))


def _cauchy_schwarz(row: Row, cone: _Cone, direction: list[fmpq], low: End) -> Steps:
    form = {j: -c for j, c in row.terms.items() if j != cone.top}
    pairs = [*zip(cone.squares, direction, strict=True)]
    terms = [[1, DENIAL, DENIAL], [2, DENIAL, low], [2 * low.exact, DENIAL], [cone.scale, cone.row]]
    terms += [[weight, combined([(1, root), (-u, form)])] for (weight, root), u in pairs]
    terms.append([1 - sum([weight * u * u for (weight, _), u in pairs]), form])
    return [["split", row.terms], ["leaf", terms]]


class Cones:
    is_dear = False

    def __init__(self, form: Form) -> None:
        roots = {w: a for w, a, b in form.products if a == b}
        sides = [(row, sign) for row in form.rows for sign in (1, -1)[: 1 + (row.relation == "=")]]
        cones = [cone for row, sign in sides if (cone := _cone(row, sign, roots))]
        self._cones = [(cone, [(to_float(w), Row(root)) for w, root in cone.squares]) for cone in cones]

    def separate(self, box: Box, point: Array) -> Iterator[Row]:
        for cone, squares in self._cones:
            if box.values[2 * cone.top] < 0 or any(cone.top in root.terms for _, root in squares):
                continue
            values = [root.at(point) for _, root in squares]
            length = math.sqrt(sum([w * v * v for (w, _), v in zip(squares, values, strict=True)]))
            if length > point[cone.top] + _VIOLATION * (length + 0.1):
                direction = [short(v / length * _SAFE, 32) for v in values]
                parts = [(-w * u, root) for (w, root), u in zip(cone.squares, direction, strict=True)]
                terms = combined([(1, {cone.top: fmpq(1)}), *parts])
                yield Row(terms, ">=", box.depth, (_cauchy_schwarz, cone, direction, box.ends[2 * cone.top]))
