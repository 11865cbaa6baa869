"""The state of one search, and the moves that it can make."""

from collections.abc import Iterable
from dataclasses import replace
from math import comb, prod

import numpy as np

from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..task import FloatPoint, Task
from . import multistart
from .batches import Array
from .curves import Curve
from .exact_points import rational_witness
from .landscape import Landscape, Vector, to_floats, to_vector
from .multistart import Minima
from .rays import monomial_curves, rays_through
from .record import Record
from .refinement import refine
from .snapping import Snap, snaps
from .valleys import follow

_MOST_HINTS = 40
_ZOOMED_TERMS = 30_000


class Hunt:
    def __init__(self, task: Task, seed: int) -> None:
        self.task, self.land, self.record = task, Landscape(task), Record(task)
        self.random, self.deep = np.random.default_rng(seed), seed == 1
        self.leaders = np.empty((0, self.land.n))
        """The best distinct points so far, best first."""
        self._escapes = self.leaders
        self._refined: list[Array] = []
        self._snapped: set[bytes] = set()

    def try_simple_points(self) -> None:
        """The origin and its like, which local search misses when they are isolated points of the set."""
        corners = np.array([[0.0], [1.0], [-1.0]]) * np.ones(self.land.n)
        self.try_snaps(self.land.clip(corners))

    def try_snaps(self, points: Array) -> dict[int, Snap]:
        """Offer simple points near these. Returns, by row, the simplest that is as good as any near it."""
        found = list(snaps(self.land, points))
        lowest = min((snap.level + snap.noise for snap in found), default=0)
        goal = -np.inf if self.task.goal is None else self.land.level(self.task.goal)
        budget = 2 + 20_000 // (len(self.land.batch.term) + 100)
        for snap in found:
            key = (snap.numerators / snap.denominators).tobytes()
            best = np.inf if self.record.value is None else self.land.level(self.record.value)
            blocked = any(c.relation == ">" for c in self.task.constraints) and self.land.n < 100
            wanted = min(best, np.inf if blocked else max(lowest, goal))
            if budget and key not in self._snapped and snap.level - snap.noise <= wanted + 1e-60:
                self._snapped.add(key)
                self.record.offer(rational_witness(self.task, snap.vector()))
                budget -= 1
                if self.record.finished:
                    break
        values, noise = self.land.batch.values(points)
        ceilings = values[:, 0] + noise[:, 0] + 1e-40
        return {s.source: s for s in reversed(found) if s.level - s.noise <= ceilings[s.source]}

    def explore(self, starts: Array, steps: int, stiffness: tuple[float, float] = (3, 1000)) -> None:
        """Search locally from each start, and make witnesses of the best ends."""
        found = multistart.minima(
            self.land, starts, steps * (2 if len(self.land.equations) else 1), stiffness
        )
        if not len(found.points):
            return
        points = found.points.copy()
        exact = {}
        for row, snap in self.try_snaps(points).items():
            near = snap.numerators / snap.denominators
            if (abs(near - points[row]) <= 0.02 * self.land.lengths(near)).all():
                points[row], exact[row] = near, snap.vector()
        attempts = 6 if self.deep else 3
        for row, x in enumerate(points):
            if self.record.finished or not attempts:
                break
            if self._is_promising(found, row) and not any(self._same(x, y) for y in self._refined):
                attempts -= 1
                self._refined.append(x.copy())
                if polished := refine(self.land, self.record, exact.get(row) or to_vector(x), self.deep):
                    points[row] = to_floats(polished)
        self._escapes = found.points[self._escaping(found)]
        self.leaders = multistart.ranked(self.land, np.vstack([points, self.leaders])).points

    def _is_promising(self, found: Minima, row: int) -> bool:
        value, goal = self.record.value, self.task.goal
        if value is None or row == 0:
            return value is None or found.levels[0] - 2 * found.noise[0] <= self.land.level(value) + 1e-60
        least = found.levels[row] - 2 * found.noise[row]
        # Doubles cannot rank minima that tie, and one of them may be a hair below the goal.
        tie = self.deep and (goal is not None or self.task.tolerance is not None)
        return bool(
            least
            <= self.land.level(value if tie else value - 4 * self.record.slack(value))
            - (0 if tie else 3 * found.noise[row])
        )

    def _same(self, x: Array, y: Array) -> bool:
        return bool((abs(x - y) <= 1e-6 * self.land.lengths(x)).all())

    def _escaping(self, found: Minima) -> Array:
        """Which ends were still on their way out, at a level that matters."""
        far = (abs(found.points) / self.land.unit * np.isinf(self.land.width)).max(axis=1)
        low = found.levels - found.noise <= found.levels[0] + found.noise[0]
        return (~found.settled & (far > 5) & (low | self.deep)) | (low & (far > 100))

    def try_curves(self, curves: Iterable[Curve]) -> None:
        goal = self.task.goal
        for curve in curves:
            witness = curve.witness(self.task)
            if witness and goal is not None and (witness.value is None or witness.value < goal):
                witness = curve.point_below(self.task, goal) or witness
            self.record.offer(witness)
            if self.record.finished:
                return

    def try_monomial_curves(self, effort: int) -> None:
        self.try_curves(monomial_curves(self.land, self.random, effort))

    def follow_escapes(self, count: int) -> None:
        """Fit curves to the searches that were last seen heading for infinity."""
        for x in self._escapes[:count]:
            if not self.record.finished:
                self.try_curves(rays_through(self.land, x))
            if not self.record.finished:
                self.try_curves(follow(self.land, self.record, x))

    def zoom(self) -> None:
        """Search again in coordinates centred on the best points, where doubles resolve far more."""
        polynomials = [self.task.objective, *(c.polynomial for c in self.task.constraints)]
        expanded = sum(
            min(sum(prod(e + 1 for _, e in m) for m in p.terms), 20 * comb(self.land.n + p.degree, p.degree))
            for p in polynomials
        )
        if expanded > _ZOOMED_TERMS or multistart.is_large(self.land):
            return
        for x in self.leaders[:2]:
            if not self.record.finished:
                self._zoom_on(to_vector(x))

    def _zoom_on(self, centre: Vector) -> None:
        images = {
            name: Polynomial.variable(name) + c for name, c in zip(self.land.names, centre, strict=True)
        }
        constraints = tuple(
            Constraint(c.polynomial.substitute(images), c.relation) for c in self.task.constraints
        )
        land = Landscape(
            replace(self.task, objective=self.task.objective.substitute(images), constraints=constraints)
        )
        count = multistart.affordable(land, 1)
        sizes = 10 ** self.random.uniform(-5, 1, (count, 1)) ** 1 * land.unit
        sizes[::3] *= 10 ** self.random.uniform(-20, 0, (len(sizes[::3]), 1))
        land.set_unit(np.full(land.n, 1e-3))
        found = multistart.minima(land, sizes * self.random.normal(size=sizes.shape), 120)
        for y in found.points[:2]:
            start = [c + d for c, d in zip(centre, to_vector(y), strict=True)]
            if not self.record.finished and (polished := refine(self.land, self.record, start, self.deep)):
                self.leaders = np.vstack([to_floats(polished), self.leaders])

    def best_points(self) -> tuple[FloatPoint, ...]:
        """The distinct points that are as good as the best, as far as doubles can tell."""
        if self.record.unbounded or not len(self.leaders):
            return ()
        with np.errstate(all="ignore"):
            found = multistart.ranked(self.land, self.leaders)
        if not len(found.points):
            return ()
        margin = 1e-9 * abs(found.levels[0]) + found.noise[0] + 1e-30
        good = found.levels - found.noise <= found.levels[0] + margin
        return tuple(self.land.named(x) for x in found.points[good][:_MOST_HINTS])
