"""Local search among integer points: move one integer by 1, or two that share a row."""

import itertools

import numpy as np

from ...solvers.program import Array
from .form import Form
from .points import Points
from .ranges import Box

_BATCH_ENTRIES = 400_000
_STEPS = 60
_PENALTY = 20.0
"""A unit of violation costs this many times the largest change in cost."""


class Neighbours:
    def __init__(self, form: Form, points: Points, cost: Array, root: Box) -> None:
        self._points, self._cost, self._random = points, cost, np.random.default_rng(0)
        integers = set(points.integers.tolist())
        rows = [row for row in form.rows if len(row.columns) > 1]
        pairs = {
            pair
            for row in rows
            for pair in itertools.islice(
                itertools.combinations(sorted(integers.intersection(row.columns)), 2), 500
            )
        }
        singles = [(j, s, j, 0) for j in sorted(integers) for s in (1, -1)]
        doubles = [(i, s, j, t) for i, j in sorted(pairs) for s in (1, -1) for t in (1, -1)]
        self._moves, self._singles = np.array(singles + doubles, int).reshape(-1, 4), len(singles)
        self._low, self._high = np.array(root.values).reshape(-1, 2).T
        self._batch = max(50, _BATCH_ENTRIES // (len(cost) + len(points.rows.constants)))

    def _around(self, point: Array) -> Array:
        """The point and its neighbours, as columns."""
        i, s, j, t = self._moves.T
        is_inside = np.ones(len(i), bool)
        for k, step in ((i, s), (j, t)):
            is_inside &= (self._low[k] <= point[k] + step) & (point[k] + step <= self._high[k])
        chosen = np.flatnonzero(is_inside)
        order = np.argsort((chosen >= self._singles) + self._random.random(len(chosen)))[: self._batch]
        i, s, j, t = self._moves[chosen[order]].T
        batch, places = np.repeat(point[:, None], len(i) + 1, 1), np.arange(1, len(i) + 1)
        batch[i, places] += s
        batch[j, places] += t
        return batch

    def descend(self, start: Array) -> Array:
        """From the start, rounded by chance."""
        point, integers = start.copy(), self._points.integers
        point[integers] = np.floor(point[integers] + self._random.random(len(integers)))
        point = point.clip(self._low, self._high)
        for _ in range(_STEPS):
            batch = self._points.rounded(self._around(point))
            costs = self._cost @ batch
            merits = costs + _PENALTY * (np.ptp(costs) or 1.0) * self._points.shortfalls(batch)
            point = batch[:, best := int(np.argmin(merits))]
            if not best:
                break
        return point
