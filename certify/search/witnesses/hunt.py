"""The state of one search, and the moves that it can make."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ..findings import FloatPoint
from ..model import Model
from ..reduce.scale import Frame
from . import centres, multistart
from .batches import Array
from .curves import Curve
from .directions import Directions
from .exact_points import rational_witness
from .landscape import NEARLY_TOUCHING, TOUCHING, Landscape, Vector, to_float, to_floats, to_vector
from .multistart import Minima
from .rays import monomial_curves, rays_through
from .record import Record
from .refinement import refine, refine_polished
from .snapping import Snap, snaps
from .ties import lowest_among
from .valleys import follow

T = TypeVar("T")

_MOST_HINTS = 40  # minimisers passed on to later attempts
_SAME_POINT = 1e-6  # relative distance within which a point is not refined again
_FAR = 5  # an unsettled search beyond this may be heading for infinity
_VERY_FAR = 1e4  # so may a settled one, where the valley is too flat for doubles


class Hunt:
    def __init__(self, model: Model, seed: int, deep: bool) -> None:
        self.model, self.land, self.record = model, Landscape(model), Record(model)
        self.random, self.deep = np.random.default_rng(seed), deep
        self.leaders = np.empty((0, self.land.n))
        """The best distinct points so far, best first."""
        self._refined: list[Array] = []
        self._snapped: set[bytes] = set()

    def _until_finished(self, items: Iterable[T]) -> Iterator[T]:
        remaining = iter(items)
        while not self.record.finished and (item := next(remaining, None)) is not None:
            yield item

    def _affordable(self, count: int) -> int:
        """Fewer exact evaluations when the problem is long."""
        return 1 + count * 200 // (len(self.land.batch.term) + 200)

    def try_simple_points(self) -> None:
        """The origin and its like, which local search misses when they are isolated points of the set."""
        points = self.land.clip(np.array([[0.0], [1.0], [-1.0]]) * np.ones(self.land.n))
        self.try_snaps(points)
        self._keep(points)

    def try_snaps(self, points: Array) -> dict[int, Snap]:
        """Offer simple points near these. Returns, by row, the simplest that is as good as the point."""
        land, found = self.land, list(snaps(self.land, points))
        ceiling = min((snap.level + snap.noise for snap in found), default=0)
        values, noise = land.batch.values(points)
        if not self.model.constraints:
            ceiling = min(ceiling, np.nan_to_num(values[:, 0] + noise[:, 0], nan=np.inf).min())
        if self.model.goal is not None:
            ceiling = max(ceiling, land.level(self.model.goal))
        if any(c.relation == ">" for c in self.model.constraints):
            # Doubles cannot tell whether the lowest ones are in the set.
            ceiling = np.inf
        budget = self._affordable(100)
        for snap in self._until_finished(found):
            key = snap.floats.tobytes()
            if budget and key not in self._snapped and snap.level - snap.noise <= min(ceiling, self._level):
                self._snapped.add(key)
                self.record.offer(rational_witness(self.model, snap.vector()))
                budget -= 1
        return {
            snap.source: snap
            for snap in reversed(found)
            if snap.level - snap.noise <= values[snap.source, 0] + noise[snap.source, 0]
            and snap.stands_for(points[snap.source], land.lengths(snap.floats))
        }

    @property
    def _level(self) -> float:
        return np.inf if self.record.value is None else self.land.level(self.record.value)

    def explore(
        self, starts: Array, steps: int, stiffness: tuple[float, float] = multistart.STIFFNESS
    ) -> Minima:
        """Search locally from each start, and make witnesses of the best ends."""
        found = multistart.minima(
            self.land, starts, steps * (2 if len(self.land.equations) else 1), stiffness
        )
        self.examine(found)
        return found

    def examine(self, found: Minima) -> None:
        if not len(found.points):
            return
        points, simple = found.points.copy(), self.try_snaps(found.points)
        for row, snap in simple.items():
            points[row] = snap.floats
        settled, attempts = found.settled.copy(), 4 if self.deep else 3
        for row, x in self._until_finished(enumerate(points)):
            if attempts and self._is_promising(found, row) and self._is_new(x):
                attempts -= 1
                start = simple[row].vector() if row in simple else to_vector(x)
                polished = refine(self.land, self.record, start, self.deep)
                settled[row] = polished is not None and polished.converged
                if polished:
                    points[row] = to_floats(polished.point)
        self._keep(points)
        self._follow_escapes(found, settled)

    def _keep(self, points: Array) -> None:
        self.leaders = multistart.ranked(self.land, np.vstack([points, self.leaders])).points

    def _is_promising(self, found: Minima, row: int) -> bool:
        """The best end must come close to the record; any other must clearly beat it."""
        level, doubt = found.levels[row], found.noise[row]
        if self.record.value is None or row == 0:
            return bool(level - 2 * doubt <= self._level)
        clearly = self.land.level(self.record.value - 4 * self.record.slack(self.record.value))
        return bool(level + self.land.batch.values(found.points[row, None])[1][0, 0] < clearly)

    def _is_new(self, x: Array) -> bool:
        """Tell whether the point has not been refined yet, and note that it now is."""
        if any((abs(x - y) <= _SAME_POINT * self.land.lengths(x)).all() for y in self._refined):
            return False
        self._refined.append(x.copy())
        return True

    def _follow_escapes(self, found: Minima, settled: Array) -> None:
        """Fit curves to the searches that were last seen heading for infinity."""
        far = (abs(found.points) * np.isinf(self.land.width)).max(axis=1)
        low = found.levels - found.noise <= found.levels[0] + found.noise[0]
        escaping = found.points[(~settled & (far > _FAR) & (low | self.deep)) | (low & (far > _VERY_FAR))]
        for x in self._until_finished(escaping[: 2 if self.deep else 1]):
            self.try_curves(rays_through(self.land, x), x)
            self.try_curves(follow(self.land, self.record, x), x)

    def try_curves(self, curves: Iterable[Curve], guide: Array | None = None) -> None:
        """A curve that leaves the set is bent onto the equations, and the walls that the guide touches."""
        goal = self.model.goal
        walls = self.land.equation_walls
        if guide is not None:
            walls = [c.wall for c in self.land.contacts(guide, NEARLY_TOUCHING)]
        for curve in self._until_finished(curves):
            witness = curve.witness(self.model)
            if not witness and (bent := curve.onto(walls)):
                curve, witness = bent, bent.witness(self.model)
            if witness and goal is not None and (witness.value is None or witness.value < goal):
                witness = curve.point_below(self.model, goal) or witness
            self.record.offer(witness)

    def try_monomial_curves(self, effort: int = 1) -> None:
        self.try_curves(monomial_curves(self.land, self.random, effort))

    def try_directions(self, effort: int) -> Array:
        """Offer rays on which the leading form is negative. Returns where it may not be positive."""
        directions = Directions(self.model)
        lowest = directions.lowest(self.random, effort)
        for x in self._until_finished(lowest[: self._affordable(3 * effort - 2)]):
            self.try_curves(directions.falling_rays(x, self.leaders[:1]), 1e9 * x)
        return lowest

    def explore_cone(self) -> None:
        """Local search on a cone would only slide to its apex, so search among its directions."""
        points = np.vstack([np.zeros(self.land.n), self.try_directions(1)])
        self.examine(multistart.ranked(self.land, points))

    def is_blurred(self) -> bool:
        """Whether rounding errors near the best point exceed the gap that is wanted."""
        if self.record.value is None or not len(self.leaders):
            return self.record.value is None
        gap = replace(self.model, tolerance=None).allowed_gap(self.record.value)
        noise = self.land.batch.values(self.leaders[:1])[1][0, 0]
        return bool(noise > to_float(gap / self.land.batch.scales[0]))

    def zoom(self, leaders: int) -> None:
        """Search again about the objective's natural centre, and then about the best points."""
        if not self.record.finished and centres.can_shift(self.land):
            if any(centre := centres.natural_centre(self.land)):
                self._zoom_on(centre)
            for x in self._until_finished(self.leaders[:leaders]):
                self._zoom_on(centres.centre_near(self.land, x, 15 if self.deep else 4))

    def _zoom_on(self, centre: Vector) -> None:
        moved = Frame.shift(dict(zip(self.land.names, centre, strict=True))).moved(self.model)
        inner = Hunt(replace(moved, upper=self.record.value, points=()), 3, self.deep)
        starts = multistart.scattered(inner.land, multistart.affordable(inner.land, 1), self.random, 2.0)
        if self.deep:
            starts[::4] *= 10 ** self.random.uniform(-20, 0, (len(starts[::4]), 1))
            inner.land.unit = np.minimum(1e-3, inner.land.unit)
        inner.explore(starts, 100)
        news = inner.record.news()
        for witness in news:
            self.record.offer(replace(moved.restore(witness, self.model), is_moved=witness.is_moved))
        if news and len(best := inner._best()):
            # The old leaders go, as ranking them against these would go by noise.
            self.leaders = best + to_floats(centre)

    def break_ties(self) -> None:
        tied = self._best()[: self._affordable(80)]
        if not self.record.finished and not multistart.is_large(self.land):
            for result in self._until_finished(lowest_among(self.land, tied, 2)):
                refine_polished(self.land, self.record, result)

    def _best(self) -> Array:
        """The leaders that are feasible and as good as the best, as far as doubles can tell."""
        found = multistart.ranked(self.land, self.leaders, tolerance=TOUCHING)
        if not len(found.points) or found.levels[0] - found.noise[0] > self._level + 1e-6 * abs(self._level):
            return self.leaders[: 0 if self.record.value is None else 1]
        ceiling = found.levels[0] + 1e-9 * abs(found.levels[0]) + found.noise[0] + 1e-30
        return found.points[found.levels - found.noise <= ceiling]

    def best_points(self) -> tuple[FloatPoint, ...]:
        return () if self.record.unbounded else tuple(map(self.land.named, self._best()[:_MOST_HINTS]))
