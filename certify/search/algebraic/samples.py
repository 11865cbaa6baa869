"""Feasible points in floats, many of them near the boundary. They tell which side claims are worth trying."""

from itertools import product

import numpy as np

from ...problem.polynomial import Polynomial
from ...rationals import to_float
from ...solvers.program import Array
from ..cones.frames import Wall, is_independent, tightest
from ..findings import Hint
from ..model import Model
from ..reduce.lifted import lifted_variables

_COUNT = 3000
_SPREADS = (0.5, 1.5, 4.0, 7.0)
"""Of the logarithms of the distances from the walls."""
_SIMPLE_DISTANCES, _SIMPLE_DIMENSIONS = (0, 1, 2, 3, 4, 0.5), 4
_HINTS = 4
_NOISE = 1e-11
_LOG_RANGE, _BISECTIONS = 14.0, 56


class Samples:
    def __init__(self, model: Model, simple: bool = False) -> None:
        """With `simple`, they have small whole distances from the walls, as points of equality tend to."""
        lifted = lifted_variables(model)
        self.names = [x for x in model.variables if x not in lifted]
        stated = [h for h in model.constraints if lifted.keys().isdisjoint(h.polynomial.variables)]
        self.walls = [h.polynomial for h in stated if h.polynomial.degree == 1 and h.relation != "="]
        equations = [h.polynomial for h in stated if h.relation == "=" and h.polynomial.degree]
        walls = [g for g in self.walls if not (equations and g.constant)] or self.walls
        vertex, directions = _directions(walls, self.names, simple)
        self.count = directions.shape[1]
        self._values: dict[str, Array] = {}
        with np.errstate(all="ignore"):
            lengths = self._reach(equations[0], vertex, directions) if equations else 1
            self._values = dict(zip(self.names, vertex + directions * lengths, strict=True))
            for name, each in lifted.items():
                argument = self.values(each.argument)
                self._values[name] = np.cbrt(argument) if each.index == 3 else argument ** (1 / each.index)
        feasible = np.ones(self.count, dtype=bool)
        for h in model.constraints:
            feasible &= self.holds(h.polynomial) & (h.relation != "=" or self.holds(-h.polynomial))
        self._values = {name: values[feasible] for name, values in self._values.items()}
        self.count = int(feasible.sum())

    def _reach(self, equation: Polynomial, vertex: Array, directions: Array) -> Array:
        """How far along each direction the equation holds."""

        def sign_at(logarithms: Array) -> Array:
            self._values = dict(zip(self.names, vertex + directions * np.exp(logarithms), strict=True))
            return self.values(equation) > 0

        low, high = np.full(self.count, -_LOG_RANGE), np.full(self.count, _LOG_RANGE)
        start = sign_at(low)
        for _ in range(_BISECTIONS):
            is_short = sign_at(middle := (low + high) / 2) == start
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
        return np.exp(low)

    def _terms(self, polynomial: Polynomial) -> Array:
        rows = np.zeros((len(polynomial), self.count))
        powers = {pair: self._values[pair[0]] ** pair[1] for pair in {p for m in polynomial.terms for p in m}}
        for row, (monomial, coefficient) in zip(rows, polynomial, strict=True):
            row += to_float(coefficient)
            for pair in monomial:
                row *= powers[pair]
        return rows

    def values(self, polynomial: Polynomial) -> Array:
        return self._terms(polynomial).sum(axis=0)

    def points(self, chosen: Array) -> Hint:
        places = np.flatnonzero(chosen)[:_HINTS]
        return Hint(tuple({x: float(self._values[x][k]) for x in self.names} for k in places))

    def slack(self, polynomial: Polynomial) -> Array:
        """The values, raised by as much as floats may have lost."""
        with np.errstate(all="ignore"):
            rows = self._terms(polynomial)
            return rows.sum(axis=0) + _NOISE * np.abs(rows).sum(axis=0)

    def holds(self, polynomial: Polynomial) -> Array:
        """Where the polynomial is nonnegative, as far as floats can tell."""
        return self.slack(polynomial) >= 0


def _directions(walls: list[Polynomial], names: list[str], simple: bool) -> tuple[Array, Array]:
    """A vertex of the linear hypotheses, and directions from it into their cone."""
    size, forms = len(names), [*walls, *map(Polynomial.variable, names)]
    listed = [Wall(k, tuple(g.coefficient(((x, 1),)) for x in names), False) for k, g in enumerate(forms)]
    frame = tightest(listed[: len(walls)])
    signed = len(frame)
    for axis in listed[len(walls) :]:
        frame += [axis] * is_independent([*frame, axis])
    random = np.random.default_rng(0)
    if simple and size <= _SIMPLE_DIMENSIONS:
        distances = np.array([*product(_SIMPLE_DISTANCES, repeat=size)], dtype=float).T.reshape(size, -1)
    else:
        distances = np.exp(random.normal(size=(size, _COUNT)) * random.choice(_SPREADS, _COUNT))
    distances[signed:] *= random.choice([-1, 1], distances[signed:].shape)
    inverse = np.linalg.inv(np.array([[*map(to_float, wall.normal)] for wall in frame]).reshape(size, size))
    offsets = np.array([to_float(forms[wall.name].constant) for wall in frame])
    return -(inverse @ offsets)[:, None], inverse @ distances
