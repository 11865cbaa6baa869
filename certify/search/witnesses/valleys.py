"""Follow a valley to infinity at high precision, and read off its Laurent series.

One coordinate is set to +-t^q, and the others minimise the objective. Interpolating the points so far
predicts the next one, however narrow the valley gets, and in the end gives the series' coefficients.
"""

from collections.abc import Iterator
from math import gcd

import numpy as np
from flint import arb, arb_mat, ctx, fmpq

from ...rationals import exact, log2, simplest_near
from .batches import Array
from .completion import complete
from .curves import Curve, Series
from .landscape import NEARLY_TOUCHING, Landscape, Vector, to_floats, to_vector
from .polish import Conditions, Polished
from .record import Record
from .snapping import recognised

_BITS = 320  # interpolation loses many of them
_FLOOR = fmpq(1, 2**200)  # a smaller coefficient is noise
_NODES, _SETBACKS = 14, 3  # points in a fit; shortened strides before giving up
_MOST_VARIABLES, _MOST_TERMS = 12, 400  # each node is a precise solve
_NEARLY_WHOLE = 0.12  # rates of growth are measured over a short stride, so roughly


def follow(land: Landscape, record: Record, x: Array) -> Iterator[Curve]:
    """Curves like the valley through `x`. If none does as well, the record gets a point far down it."""
    if land.n > _MOST_VARIABLES or land.batch.size > _MOST_TERMS:
        return
    lead = int((abs(x) * np.isinf(land.width)).argmax())
    contacts = land.contacts(x, NEARLY_TOUCHING)
    conditions = Conditions(land, [c.wall for c in contacts])
    for power in _ramifications(conditions, x, lead):
        first = max(2, round(abs(x[lead]) ** (1 / power)))
        nodes, path = _walk(conditions, to_vector(x), lead, power, first)
        if len(path) < _NODES:
            continue
        if not path[-1].value < path[-2].value:
            return
        yield from _truncations(land, nodes, [p.point for p in path], power)
        if record.value is None or path[-1].value < record.value:
            digits = min(30 + 2 * log2(path[-1].point[lead]), _BITS * 3 // 10)
            record.offer(complete(land, path[-1].point, contacts, digits))
        else:
            return


def _ramifications(conditions: Conditions, x: Array, lead: int) -> list[int]:
    """Candidates for q: first the least that makes all rates of growth whole, as far as they show."""
    points, start = [], to_vector(x)
    for factor in (fmpq(1), fmpq(65, 64)):
        start = conditions.solve(start, 64, {lead: exact(x[lead]) * factor}).point
        points.append(to_floats(start))
    rates = np.nan_to_num(np.log(abs(points[1] / points[0])) / np.log(65 / 64), posinf=0, neginf=0)
    rates = rates[abs(points[0]) > 1e-18]
    likely = next((q for q in range(1, 7) if (abs(q * rates - np.rint(q * rates)) < _NEARLY_WHOLE).all()), 1)
    return [likely, 2] if likely == 1 else [likely]


def _walk(
    conditions: Conditions, start: Vector, lead: int, power: int, first: int
) -> tuple[list[fmpq], list[Polished]]:
    """Values of t, in ever longer strides, and the valley's points there."""
    sign, nodes, path = (1 if start[lead] > 0 else -1), list[fmpq](), list[Polished]()
    t, stride, setbacks = fmpq(first), fmpq(1, 64), 0
    while len(path) < _NODES or (len(path) < 2 * _NODES and abs(path[-1].point[lead]) < 10**24):
        if nodes:
            t = nodes[-1] * (1 + stride)
            series = _interpolate(nodes, [p.point for p in path], min(power, len(nodes) // 2))
            start = [sum((c * t**k for k, c in s.items()), fmpq(0)) for s in series]
        found = conditions.solve(start, _BITS, {lead: sign * t**power}, steps=0 if nodes else 20)
        if found.converged and (len(path) < 3 or found.value < path[-1].value):
            nodes.append(t)
            path.append(found)
            stride = min(2 * stride, fmpq(7, power**2))
        elif nodes and setbacks < _SETBACKS and not found.converged:
            stride, setbacks = stride / 8, setbacks + 1
        else:
            break
    return nodes, path


def _interpolate(nodes: list[fmpq], points: list[Vector], top: int) -> list[Series]:
    """For each coordinate, the series in t^top, t^(top - 1), ... through the last few points."""
    nodes, points = nodes[-_NODES:], points[-_NODES:]
    exponents = range(top, top - len(nodes), -1)
    with ctx.workprec(4 * _BITS):
        matrix = arb_mat([[arb(t) ** k for k in exponents] for t in nodes])
        columns = matrix.solve(arb_mat(points), algorithm="approx").transpose().tolist()
    return [dict(zip(exponents, map(exact, column), strict=True)) for column in columns]


def _truncations(land: Landscape, nodes: list[fmpq], points: list[Vector], top: int) -> Iterator[Curve]:
    """Ever longer beginnings of the series, with the simplest coefficients that two fits agree on."""
    fine, rough = _interpolate(nodes, points, top), _interpolate(nodes[:-1], points[:-1], top)
    errors = [{k: abs(c - r.get(k, c + 1)) for k, c in f.items()} for f, r in zip(fine, rough, strict=True)]
    scale = _rationalising_scale(fine, errors, top)
    series = [
        {k: _coefficient(c * scale**k, error[k] * scale**k) for k, c in f.items()}
        for f, error in zip(fine, errors, strict=True)
    ]
    for last in range(0, top - _NODES + 3, -1):
        if not last or any(s[last] for s in series):
            yield Curve.laurent(land.names, [{k: c for k, c in s.items() if k >= last} for s in series])


def _rationalising_scale(series: list[Series], errors: list[dict[int, fmpq]], power: int) -> fmpq:
    """A factor for t that turns coefficients such as 2^(1/3) into rationals, keeping that of t^power so."""
    for coefficients, error in zip(series, errors, strict=True):
        for k, c in coefficients.items():
            if abs(c) > 2**40 * (error[k] + _FLOOR):
                bits = log2(abs(c) / (error[k] + _FLOOR)) - 8
                if gcd(k, power) == 1 and recognised(c, bits) is None and recognised(c**power, bits):
                    return abs(c) ** (-pow(k, -1, power) % power)
    return fmpq(1)


def _coefficient(value: fmpq, error: fmpq) -> fmpq:
    error = 16 * error + _FLOOR
    simple = recognised(value, max(-log2(error / (1 + abs(value))), 0))
    return simplest_near(value, max(error, abs(value) / 10**24)) if simple is None else simple
