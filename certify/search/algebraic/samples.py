"""Feasible points in floats, many of them near the boundary. They tell which side claims are worth trying."""

import numpy as np

from ...problem.polynomial import Polynomial
from ...rationals import to_float
from ...solvers.program import Array
from ..model import Model
from ..reduce.lifted import lifted_variables

_COUNT = 3000
_SPREADS = (0.5, 1.5, 4.0)
"""Of the logarithms of the distances from the walls."""
_NOISE = 1e-11
_LOG_RANGE, _BISECTIONS = 14.0, 50


class Samples:
    def __init__(self, model: Model) -> None:
        self._lifted = lifted_variables(model)
        names = [x for x in model.variables if x not in self._lifted]
        stated = [h for h in model.constraints if self._lifted.keys().isdisjoint(h.polynomial.variables)]
        self.walls = [h.polynomial for h in stated if h.polynomial.degree == 1 and h.relation != "="]
        equations = [h.polynomial for h in stated if h.relation == "=" and h.polynomial.degree]
        vertex, directions = _directions(self.walls, names, is_conic=bool(equations))
        with np.errstate(all="ignore"):
            lengths = np.ones(_COUNT)
            self._values: dict[str, Array] = {}
            low, high = np.full(_COUNT, -_LOG_RANGE), np.full(_COUNT, _LOG_RANGE)

            def sign_at(logarithms: Array) -> Array:
                self._values = dict(zip(names, vertex + directions * np.exp(logarithms), strict=True))
                return self.terms(equations[0]).sum(axis=0) > 0

            start = sign_at(low) if equations else None
            for _ in range(_BISECTIONS if equations else 0):
                is_short = sign_at(middle := (low + high) / 2) == start
                low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
                lengths = np.exp(low)
            self._values = dict(zip(names, vertex + directions * lengths, strict=True))
            for name, each in self._lifted.items():
                argument = self.terms(each.argument).sum(axis=0)
                self._values[name] = np.cbrt(argument) if each.index == 3 else argument ** (1 / each.index)
            feasible = np.ones(_COUNT, dtype=bool)
            for h in model.constraints:
                feasible &= self.holds(h.polynomial) & (h.relation != "=" or self.holds(-h.polynomial))
        self._values = {name: values[feasible] for name, values in self._values.items()}
        self.count = int(feasible.sum())

    def terms(self, polynomial: Polynomial) -> Array:
        rows = np.zeros((len(polynomial), getattr(self, "count", _COUNT)))
        powers = {pair: self._values[pair[0]] ** pair[1] for pair in {p for m in polynomial.terms for p in m}}
        for row, (monomial, coefficient) in zip(rows, polynomial, strict=True):
            row += to_float(coefficient)
            for pair in monomial:
                row *= powers[pair]
        return rows

    def holds(self, polynomial: Polynomial) -> Array:
        """Where the polynomial is nonnegative, as far as floats can tell."""
        with np.errstate(all="ignore"):
            rows = self.terms(polynomial)
            return rows.sum(axis=0) >= -_NOISE * np.abs(rows).sum(axis=0)


def _directions(walls: list[Polynomial], names: list[str], is_conic: bool) -> tuple[Array, Array]:
    """A vertex of the linear hypotheses, and directions from it. The latest are the tightest."""
    latest = walls[::-1]
    chosen = sorted(
        latest, key=lambda g: (is_conic and bool(g.constant), min(g.terms.values()) > 0 and len(g) > 1)
    )
    rows, offsets, is_signed = list[list[float]](), list[float](), list[bool]()
    for k, g in enumerate([*chosen, *map(Polynomial.variable, names)]):
        row = [to_float(g.coefficient(((x, 1),))) for x in names]
        if len(rows) < len(names) and np.linalg.matrix_rank(np.array([*rows, row])) > len(rows):
            rows, offsets, is_signed = (
                [*rows, row],
                [*offsets, to_float(g.constant)],
                [*is_signed, k < len(chosen)],
            )
    random, shape = np.random.default_rng(0), (len(names), _COUNT)
    distances = np.exp(random.normal(size=shape) * random.choice(_SPREADS, _COUNT))
    distances *= np.where(np.array(is_signed, dtype=bool)[:, None], 1, random.choice([-1, 1], shape))
    inverse = np.linalg.inv(np.array(rows).reshape(len(names), len(names)))
    return -(inverse @ np.array(offsets))[:, None], inverse @ distances
