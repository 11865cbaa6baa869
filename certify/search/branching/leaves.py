"""From a linear program's multipliers to a bound that the kernel will accept."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from ...rationals import exact, to_float
from ...solvers.elimination import solve_sparse
from ...solvers.program import Array
from ...solvers.simplex import Rows
from .facts import CONSTANT, End, Fact, Local, Steps, Terms, combined
from .ranges import Box

Factors = tuple[Fact, ...]

_ERROR = 2.0**-47
"""Of a sum of rows in floats, relative to the sizes of its terms."""
_VANISHING = 1e-7
"""A residual this small beside its terms would be zero in exact arithmetic."""
_NOISE = 1e-12


@dataclass(slots=True)
class Leaf:
    """The weighted products sum to at most `cost - bound` in the box. For infeasibility there is no cost."""

    bound: float
    weights: Sequence[Any] | Array
    factors: Sequence[Factors]
    needs: Sequence[End | None]
    scale: int | None = None
    """The weights may be rounded to multiples of 2^-scale."""

    def terms(self, lead: Fact | Local) -> Steps:
        """`lead` says that the cost is below the bound."""
        weights, unit = self.weights if self.scale is None else [], 1
        if self.scale is not None:
            weights, unit = (
                [int(w) for w in np.rint(np.ldexp(self.weights, self.scale)).tolist()],
                1 << self.scale,
            )
        terms = [[w, *factors] for w, factors in zip(weights, self.factors, strict=True) if w]
        return terms if self.bound == math.inf else [[unit, lead], *terms]

    def steps(self, lead: Fact | Local) -> Steps:
        return [["needs", self.needs], ["leaf", self.terms(lead)]]


class Base(NamedTuple):
    """The root's box. All its ends are in the proof, so a leaf lists only tighter ones."""

    low: Array
    high: Array
    fact: Any


class Dual:
    """Multipliers on rows, and what they leave of the cost."""

    def __init__(self, rows: Rows, weights: Array, cost: Array, low: Array, high: Array) -> None:
        """The last column is no monomial, and is ignored."""
        self.weights = np.where(rows.is_equation | (weights > 0), weights, 0.0)
        self._rows, self._low, self._high = rows, low, high
        self._spread = self.weights[rows.owners()]
        entries = rows.values * self._spread
        self.residual = (np.bincount(rows.columns, entries, len(cost)) - cost)[:-1]
        self._sizes = (np.bincount(rows.columns, np.abs(entries), len(cost)) + np.abs(cost))[:-1]
        self.noise = self._sizes * _ERROR
        self._rises = self.residual + self.noise
        self._falls = self.residual - self.noise
        ends = np.where(self.residual > 0, high, low)
        reach = np.where(self._rises > 0, np.abs(high), 0.0), np.where(self._falls < 0, np.abs(low), 0.0)
        self._reach = np.maximum(*reach)
        self.is_safe = bool(self._reach.max(initial=0.0) < math.inf)
        """Otherwise a residual must vanish exactly, as its column has no end."""
        if not self.is_safe:
            ends = np.where(self._is_vanishing() & np.isinf(ends), 0.0, ends)
            self._reach = np.where(np.isinf(self._reach), 0.0, self._reach)
        self.estimate = -float(
            self.weights @ rows.constants + self.residual @ np.where(self.residual, ends, 0)
        )
        size = np.abs(self.weights) @ np.abs(rows.constants) + self._sizes @ self._reach
        self.bound = self.estimate - 4 * _ERROR * float(size)

    def _is_vanishing(self) -> Array:
        return np.abs(self.residual) <= _VANISHING * self._sizes + _NOISE * self._sizes.max(initial=0.0)

    def leaf(self, box: Box, base: Base | None, factors: Callable[[int], Factors], slack: float) -> Leaf:
        """It gives up `slack`, for fewer ends and shorter numbers."""
        support = np.flatnonzero(self.weights)
        low, high = (self._low, self._high) if base is None else base[:2]
        slots = np.empty((len(low), 2), bool)
        if base is None:
            slots[:] = (self._sizes > 0)[:, None]
        else:
            allowed = slack / 4 / (1 + np.count_nonzero(self._sizes))
            slots[:, 0] = -self._falls * (self._low - low) > allowed
            slots[:, 1] = self._rises * (high - self._high) > allowed
        needs = [box.ends[slot] for slot in np.flatnonzero(slots).tolist()] + ([base.fact] if base else [])
        used, sizes = self._spread != 0, np.append(np.maximum(np.abs(low), np.abs(high)), 0.0)
        size = np.abs(self._rows.values[used]) @ sizes[self._rows.columns[used]]
        size += np.abs(self._rows.constants[support]).sum()
        weights = self.weights[support]
        if size < math.inf and slack > 0:
            scale = max(0, math.frexp(size / slack)[1])
        else:
            scale = max(0, 53 - int(np.frexp(weights)[1].min(initial=0)))
        return Leaf(self.bound - slack, weights, [*map(factors, support.tolist())], needs, scale)

    def exact(
        self, box: Box, cost: Terms, row: Callable[[int], tuple[Factors, Terms, str]], is_tight: bool
    ) -> tuple[Leaf, fmpq, bool] | None:
        """Corrected so that residuals vanish: all that nearly do if `is_tight`, else those that must.

        With the leaf come its exact bound, and whether its sum is strict.
        """
        sizes = np.abs(self.weights)
        support = np.flatnonzero(sizes > _NOISE * sizes.max(initial=0.0)).tolist()
        rows = {i: row(i) for i in support}
        weights = {i: exact(self.weights[i]) for i in support}
        is_open = np.isinf(self._low) | np.isinf(self._high)
        vanishing = np.flatnonzero(self._is_vanishing() & (is_open | is_tight)).tolist()
        residual = combined([(-1, cost), *((weights[i], rows[i][1]) for i in support)])
        equations: dict[int, dict[int, fmpq]] = {j: {} for j in vanishing}
        for i in support:
            for j, c in rows[i][1].items():
                if j in equations and c:
                    equations[j][i] = c
        sturdy = self._rows.is_equation | (sizes > _VANISHING * sizes.max(initial=0.0))
        moves = solve_sparse(
            [(e, -residual.get(j, fmpq(0))) for j, e in equations.items()], sturdy.__getitem__
        )
        if moves is None:
            return None
        weights = combined([(1, weights), (1, moves)])
        if any(w < 0 and rows[i][2] != "=" for i, w in weights.items()):
            return None
        residual = combined([(1, residual), *((move, rows[i][1]) for i, move in moves.items())])
        bound, needs = -residual.pop(CONSTANT, fmpq(0)), []
        for j, c in residual.items():
            if c:
                if (end := box.ends[2 * j + (c > 0)]) is None:
                    return None
                needs.append(end)
                bound -= c * end.exact
        rounded = to_float(bound)
        factors = [rows[i][0] for i in weights]
        is_strict = any(w > 0 and rows[i][2] == ">" for i, w in weights.items())
        return Leaf(rounded - abs(rounded) * _ERROR, [*weights.values()], factors, needs), bound, is_strict
