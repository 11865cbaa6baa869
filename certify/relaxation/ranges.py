"""Rough ranges of the variables, by interval propagation in floats. They only guide scaling and branching."""

import math
from collections.abc import Iterable, Sequence

from ..problem.model import Constraint
from ..problem.polynomial import Monomial, Polynomial
from ..rationals import to_float

Interval = tuple[float, float]
EVERYTHING = (-math.inf, math.inf)

_ROUNDS = 4
_MAX_WORK = 20_000


def _times(a: Interval, b: Interval) -> Interval:
    products = [x * y if x and y else 0.0 for x in a for y in b]
    return min(products), max(products)


def _power(a: Interval, exponent: int) -> Interval:
    ends = [math.prod([x] * exponent) for x in a]
    return 0.0 if exponent % 2 == 0 and a[0] < 0 < a[1] else min(ends), max(ends)


def _enclosure(terms: Iterable[tuple[Monomial, float]], ranges: dict[str, Interval]) -> Interval:
    low = high = 0.0
    for monomial, coefficient in terms:
        value = (coefficient, coefficient)
        for name, exponent in monomial:
            value = _times(value, _power(ranges[name], exponent))
        low, high = low + value[0], high + value[1]
    return low, high


def _implied(terms: list[tuple[Monomial, float]], name: str, ranges: dict[str, Interval]) -> Interval:
    """From sum(terms) >= 0, read as a polynomial in one variable whose coefficients are intervals."""
    by_power: dict[int, list[tuple[Monomial, float]]] = {0: [], 1: []}
    for monomial, c in terms:
        by_power.setdefault(dict(monomial).get(name, 0), []).append(
            (tuple(p for p in monomial if p[0] != name), c)
        )
    top, rest, slope = max(by_power), _enclosure(by_power[0], ranges)[1], _enclosure(by_power[1], ranges)
    if top == 1 and slope[0] * slope[1] > 0:
        ends = [-rest / s if math.isfinite(s) else 0.0 for s in slope]
        return (min(ends), math.inf) if slope[0] > 0 else (-math.inf, max(ends))
    curvature = -_enclosure(by_power[top], ranges)[1]
    if top == 2 and curvature > 0 and slope[0] == slope[1]:
        centre = slope[0] / curvature / 2
        radius = math.sqrt(max(0.0, rest / curvature + centre * centre))
        return centre - radius, centre + radius
    if top % 2 == 0 and curvature > 0:
        sizes = [
            (max(map(abs, _enclosure(part, ranges))) if k else max(rest, 0), k)
            for k, part in by_power.items()
        ]
        radius = max((size / curvature) ** (1 / (top - k)) for size, k in sizes if k < top)
        return -radius, radius
    return EVERYTHING


def variable_ranges(variables: Sequence[str], constraints: Iterable[Constraint]) -> dict[str, Interval]:
    ranges = dict.fromkeys(variables, EVERYTHING)
    sides: list[Polynomial] = []
    for constraint in constraints:
        if len(constraint.polynomial) * len(constraint.polynomial.variables) <= _MAX_WORK:
            sides += [constraint.polynomial, -constraint.polynomial][: 1 + (constraint.relation == "=")]
    listed = [(g.variables, [(m, to_float(c)) for m, c in g]) for g in sorted(sides, key=len)]
    for _ in range(_ROUNDS):
        before = dict(ranges)
        for names, terms in listed:
            for name in names:
                low, high = _implied(terms, name, ranges)
                low, high = max(ranges[name][0], low), min(ranges[name][1], high)
                if low < high:
                    ranges[name] = low, high
        if ranges == before:
            break
    return ranges
