"""Points of a region, in ball arithmetic. They tell which steps of a proof can succeed."""

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from flint import arb, fmpq

from ...kernel.functions import MAX_LOGARITHM, End, Range
from ...problem.hypotheses import Constraint
from ...problem.polynomial import Monomial, Polynomial
from ...rationals import exact
from .chain import Chain, Point, raised

Place = Mapping[str, fmpq]
Region = Mapping[str, Range]

PRECISION = 512
"""Bits, so that a contact of high order still shows at the nearest sample."""
_NEAR = [fmpq(1, 2**k) for k in (6, 8, 11, 15, 20, 30)]
_FAR = [fmpq(k) for k in (1, 2, 3, 4, 5, 6, 8, 11, 14, 22, 40, 100, 2**10, 2**14, 2**20, 2**30, 2**45)]
_EVEN = 24
_SCATTERED, _DRAWS = 120, 2000
"""In several variables: the samples wanted, and the most draws to find them."""


def number(ball: arb) -> End:
    """The midpoint, or None if it is too large to write, or unknown."""
    if not abs(ball) < arb(2) ** MAX_LOGARITHM:
        return None
    return fmpq(0) if abs(ball.mid()) < arb(2) ** -MAX_LOGARITHM else exact(ball)


def fails(point: Point, constraint: Constraint) -> bool:
    """Whether it surely fails, even as a limit."""
    value = point.of(constraint.polynomial)
    return bool(value < 0 or (constraint.relation == "=" and value > 0))


def _along(low: End, high: End) -> list[fmpq]:
    if low is not None and high is not None:
        shares = [fmpq(k, _EVEN) for k in range(_EVEN + 1)] + _NEAR + [1 - share for share in _NEAR]
        return [low + (high - low) * share for share in shares]
    start = low if low is not None else high if high is not None else fmpq(0)
    steps = [fmpq(0), *_NEAR, *(fmpq(k, 8) for k in (1, 2, 4, 6, 12, 20, 28)), *_FAR]
    ways = [way for way, end in ((1, high), (-1, low)) if end is None]
    return [start + way * step * max(fmpq(1), abs(start)) for way in ways for step in steps]


def _places(region: Region, anchors: Sequence[Place]) -> Iterator[Place]:
    yield from anchors
    lines = {x: _along(*ends) for x, ends in region.items()}
    if len(region) <= 1:
        yield from ([{x: value} for x, line in lines.items() for value in line] or [{}])
        for anchor in anchors:
            yield from ({x: c + way * step} for x, c in anchor.items() for way in (1, -1) for step in _NEAR)
        return
    rng = random.Random(0)
    for draw in range(_DRAWS):
        if anchors and draw % 3 == 0:
            scale = rng.choice([*_NEAR[:4], fmpq(1, 8), fmpq(1, 2)])
            yield {x: c + scale * fmpq(rng.randint(-64, 64), 64) for x, c in rng.choice(anchors).items()}
        else:
            yield {x: rng.choice(line[: _EVEN + 1] if draw % 2 else line) for x, line in lines.items()}


class Samples:
    """Points in the closure of the region where the inequalities between free variables hold."""

    def __init__(
        self, chain: Chain, region: Region, given: Iterable[Constraint], anchors: Sequence[Place]
    ) -> None:
        self.region, self.anchors, self._chain = region, anchors, chain
        self._given = [h for h in given if h.relation != "=" and region.keys() >= {*h.polynomial.variables}]
        self._values: dict[Polynomial, list[arb]] = {}

    @cached_property
    def points(self) -> list[Point]:
        points: list[Point] = []
        for place in _places(self.region, self.anchors):
            point = Point(self._chain, place)
            if not any(fails(point, h) for h in self._given):
                points.append(point)
            if len(points) >= _SCATTERED:
                break
        return points

    def values(self, p: Polynomial) -> list[arb]:
        if p not in self._values:
            totals = [arb(0)] * len(self.points)
            for monomial, c in p:
                weight = arb(c)
                totals = [total + weight * v for total, v in zip(totals, self._column(monomial), strict=True)]
            self._values[p] = totals
        return self._values[p]

    def _column(self, monomial: Monomial) -> list[arb]:
        if monomial not in self._columns:
            name, power = monomial[-1]
            pairs = zip(self._column(monomial[:-1]), self.points, strict=True)
            self._columns[monomial] = [rest * raised(point[name], power) for rest, point in pairs]
        return self._columns[monomial]

    @cached_property
    def _columns(self) -> dict[Monomial, list[arb]]:
        return {(): [arb(1)] * len(self.points)}

    def holds(self, p: Polynomial) -> bool:
        """Whether p >= 0 may hold at all of them."""
        return not any(value < 0 for value in self.values(p))

    def sign(self, p: Polynomial) -> int | None:
        """0 if p vanishes at all of them, and None if it has both signs."""
        is_above, is_below = any(v > 0 for v in self.values(p)), not self.holds(p)
        return None if is_above and is_below else is_above - is_below
