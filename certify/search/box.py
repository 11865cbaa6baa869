"""Ranges of the variables, by interval propagation in floats."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..problem.polynomial import Monomial
from ..problem.problem import Constraint
from ..rationals import to_float
from .proofs.steps import Name

Interval = tuple[float, float]
EVERYTHING = (-math.inf, math.inf)

_ROUNDS = 4
_MAX_WORK = 20_000
"""Terms times variables, past which a constraint is too long to pay."""


class Tightening(NamedTuple):
    """`sign * hypothesis >= 0` moved one end of a variable's range."""

    variable: str
    is_lower: bool
    hypothesis: Name
    sign: int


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


def propagated(
    variables: Sequence[str], hypotheses: Mapping[Name, Constraint]
) -> tuple[dict[str, Interval], list[Tightening]]:
    """The ranges, and how they came about."""
    ranges, history = dict.fromkeys(variables, EVERYTHING), []
    listed = [
        (name, sign, h.polynomial.variables, [(m, sign * to_float(c)) for m, c in h.polynomial])
        for name, h in sorted(hypotheses.items(), key=lambda pair: len(pair[1].polynomial))
        if len(h.polynomial) * len(h.polynomial.variables) <= _MAX_WORK
        for sign in (1, -1)[: 1 + (h.relation == "=")]
    ]
    for _ in range(_ROUNDS):
        before = dict(ranges)
        for name, sign, names, terms in listed:
            for x in names:
                (low, high), (least, most) = _implied(terms, x, ranges), ranges[x]
                moved = [True] * (low > least) + [False] * (high < most)
                history += [Tightening(x, is_lower, name, sign) for is_lower in moved]
                if max(low, least) < min(high, most):
                    ranges[x] = max(low, least), min(high, most)
        if ranges == before:
            break
    return ranges, history
