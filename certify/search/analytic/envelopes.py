"""Polynomials below and above a function, the simplest first."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from flint import arb, fmpq

from ...kernel import Json
from ...kernel.functions import End, Function, Range, coefficient, coefficient_range, least_gap, value
from ...problem.polynomial import Polynomial
from ...rationals import log2, shortest_decimal
from ..proofs.steps import Name
from .chain import Atom, Point
from .samples import number

_DIGITS = (2, 3, 5, 8, 12, 18, 27, 40, 60, 100)
"""Of a constant. The last is well within the precision of samples."""
_SHORT_BITS = 24
_RUNAWAY = 2**16
"""An argument this many times its usual size is taken to have no bound."""


@dataclass(frozen=True)
class Envelope:
    sign: int
    """1 below the function, and -1 above it."""
    centre: fmpq
    terms: tuple[fmpq, ...]
    low: End
    high: End
    precision: int

    def curve(self, argument: Polynomial) -> Polynomial:
        total = Polynomial()
        for term in reversed(self.terms):
            total = total * (argument - self.centre) + term
        return total

    def gap(self, atom: Atom) -> Polynomial:
        return (atom.value - self.curve(atom.argument)) * self.sign

    def least_gap(self, function: Function) -> End:
        return least_gap(function, self.sign, self.centre, self.terms, self.low, self.high, self.precision)

    def holds(self, function: Function) -> bool:
        return (gap := self.least_gap(function)) is not None and gap >= 0

    def step(self, atom: Atom, bounds: Sequence[Name]) -> Json:
        head = {"rule": "envelope", "hypothesis": atom.source, "hypotheses": list(bounds)}
        shape = {"centre": str(self.centre), "terms": [*map(str, self.terms)], "precision": self.precision}
        return head | {"side": "below" if self.sign > 0 else "above"} | shape


Test = Callable[[Envelope], bool]
"""Whether the claim seems to survive when the envelope replaces the function."""


def natural_point(function: Function) -> fmpq:
    """Where all of its Taylor coefficients are rational."""
    return fmpq(int(function.needs_positive))


def outward(value: fmpq, way: int, slack: fmpq) -> fmpq:
    """A short number at most `slack` beyond the value, in this direction."""
    return way * shortest_decimal(way * value, way * value + slack) if slack else value


def estimated_range(function: Function, arguments: Sequence[arb]) -> Range:
    """A little wider than the samples, but never across 0, 1 or -1, where claims are tight."""
    known = sorted([x for ball in arguments if (x := number(ball)) is not None and ball.rad() < 1])
    if not known:
        return None, None
    usual = 1 + min(map(abs, known[len(known) // 4 : len(known) * 3 // 4 + 1]))
    ends: list[End] = []
    for way, end in ((-1, known[0]), (1, known[-1])):
        width = min(known[-1] - known[0], 1 + abs(end))
        beyond = outward(end + way * width / 64, way, width / 64)
        for mark in (fmpq(0), fmpq(1), fmpq(-1)):
            if way * (beyond - mark) >= 0 and way * (end - mark) <= width / 2**100:
                is_near = abs(end - mark) <= width / 2**12 or mark or not function.needs_positive
                beyond = mark if is_near else outward(end / 2, way, abs(end) / 4)
        runs_away = way * end > _RUNAWAY * usual or any(
            way * ball > arb(way * end) * 2 + 2**99 for ball in arguments
        )
        ends.append(None if runs_away else beyond)
    return ends[0], ends[1]


def _angle_bits(function: Function, point: fmpq) -> int:
    """What a large angle costs in the precision of pi."""
    return max(0, log2(point)) if function.name in ("sin", "cos") else 0


def constant_bound(atom: Atom, sign: int, sample: Point, test: Test) -> Envelope | None:
    """A short number on one side of a constant, and a range of the argument that is narrow enough for it."""
    function, result = atom.function, sample[atom.variable]
    point, size = number(sample.of(atom.argument)), number(result)
    if point is None or size is None:
        return None
    for digits in _DIGITS:
        slack = (abs(size) if result.rel_accuracy_bits() > 0 else fmpq(1)) / 10**digits
        lost = 0 if function.name in ("exp", "power") else max(0, -log2(slack) - 3 * digits)
        precision = 16 + 4 * digits + lost + _angle_bits(function, point)
        found = Envelope(
            sign, fmpq(0), (outward(size - sign * slack, -sign, 9 * slack),), None, None, precision
        )
        if not test(found):
            continue
        if atom.index:
            return found
        if not atom.argument.degree:
            point = atom.argument.constant
            return found if replace(found, low=point, high=point).holds(function) else None
        width = min(abs(point) or fmpq(1), fmpq(1)) / 10**digits
        for _ in range(12):
            low, high = outward(point - width, -1, width), outward(point + width, 1, width)
            if (found := replace(found, low=low, high=high)).holds(function):
                return found
            width /= 16
    return None


def _short(bounds: tuple[fmpq, fmpq], slack: fmpq) -> fmpq:
    return bounds[0] if bounds[0] == bounds[1] else shortest_decimal(bounds[0] - slack, bounds[1] + slack)


def _shapes(function: Function, sign: int, ends: Range, centre: fmpq, order: int) -> Iterator[Envelope]:
    """Taylor's polynomial, and then the same with its last term bounded as in Lagrange's remainder."""
    low, high = ends
    reach = max([abs(end - centre) if end is not None else 1 + abs(centre) for end in ends]) or fmpq(1)
    precision = 40 + 8 * order + max(0, -log2(reach)) + _angle_bits(function, centre)
    size = value(function, centre, precision)[1] if function.name in ("exp", "power") else min(reach, fmpq(1))
    slacks = [size / 10 ** (3 + 2 * order) / reach**k for k in range(order + 1)]
    terms = tuple([_short(coefficient(function, k, centre, precision), s) for k, s in enumerate(slacks)])
    yield (plain := Envelope(sign, centre, terms, low, high, precision))
    is_left, is_right = low is None or low < centre, high is None or high > centre
    if order % 2 == 0 or not (is_left and is_right):
        way = -sign * (-1 if is_left and order % 2 else 1)
        start, stop = low if is_left else centre, high if is_right else centre
        top = coefficient_range(function, order, start, stop, precision)[way > 0]
        if top is not None and top != terms[-1]:
            last = top if top.height_bits() <= _SHORT_BITS else outward(top, way, abs(top) / 100)
            yield replace(plain, terms=terms[:-1] + (last,) * bool(last or not order))


def _chord(function: Function, sign: int, low: End, high: End) -> Iterator[Envelope]:
    if low is None or high is None or low >= high:
        return
    if low > 0 or not function.needs_positive or (low == 0 < (function.exponent or 0)):
        first, last = (value(function, end, 60) for end in (low, high))
        slope = (last[0] - first[0]) / (high - low)
        slope = slope if slope.height_bits() <= _SHORT_BITS else outward(slope, -sign, abs(slope) / 1000)
        yield Envelope(sign, low, (_short(first, abs(first[1]) / 10**4), slope), low, high, 60)


def first_envelope(
    function: Function, sign: int, ends: Range, centres: Sequence[fmpq], max_order: int, test: Test
) -> Envelope | None:
    """The simplest that passes the test, and that the kernel accepts on this range."""
    tried: set[Envelope] = set()
    for order in range(max_order + 1):
        shapes = [shape for centre in centres for shape in _shapes(function, sign, ends, centre, order)]
        for shape in [*shapes, *(_chord(function, sign, *ends) if order == 1 else ())]:
            if shape in tried or not test(shape) or (gap := shape.least_gap(function)) is None:
                tried.add(shape)
                continue
            if gap >= 0:
                return shape
            first = outward(shape.terms[0] + sign * gap, -sign, -gap / 16)
            if test(moved := replace(shape, terms=(first, *shape.terms[1:]))):
                return moved
    return None
