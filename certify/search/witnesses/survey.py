"""The search for witnesses of a lifted model, or of a large one. It moves only the stated variables."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from ...problem.hypotheses import Constraint, Either
from ...problem.polynomial import Polynomial
from ..findings import FloatPoint
from ..model import Model
from . import interior, routes, sampling
from .batches import Array
from .judging import Judge
from .landscape import to_float
from .lifted import MOST_VARIABLES
from .paths import Route, path_witness
from .region import Region
from .sampling import Fractions

_STEPS = 45  # most small searches that converge at all do so by then; each variable adds two
_MOST_STEPS = 220
_CASES = 4  # choices of cases for each unit of effort
_NEARLY_FEASIBLE, _FEASIBLE = 1e-3, 1e-7  # relative to a constraint's slope
_SAME_POINT, _SAME_LEVEL = 1e-4, 1e-7
_MOST_HINTS = 40
_SAMPLE_TERMS = 60_000  # evaluated for one kind of sample
_PROJECTED_VARIABLES = 30  # with more, samples are not moved onto the equations
_HOPPING_VARIABLES = 4  # with no more, fresh starts find the neighbouring basins as well
_FEW_MINIMISERS = 8
_MODERATE = 1e3
_EXTREMES = (1e3, 1e7, 1e15, 1e30)  # times at which monomial curves are tried as counterexamples
_ROUNDS = ((1.0, 3), (2.0, 2), (4.0, 1))
"""For each round of the thorough search: the powers of ten that its starts span, and its effort."""

Stages = Iterator[None]


class Survey:
    def __init__(self, model: Model, seed: int, deep: bool) -> None:
        self.model, self.deep, self.random = model, deep, np.random.default_rng(seed)
        self.judge = Judge(model, deep)
        self.space, self.record = self.judge.space, self.judge.record
        self.leaders: list[tuple[float, float, Array]] = []
        """Feasible points, each after its value and the doubt about that."""
        self._routes: list[Route] = []

    def quick(self) -> Stages:
        for region in self._regions(1):
            yield from self._sample(region, 1.0, 1)

    def thorough(self) -> Stages:
        yield from self.near(self.model.points)
        for decades, effort in _ROUNDS:
            for region in self._regions(effort):
                yield from self._sample(region, decades, effort)
                if region.n > _HOPPING_VARIABLES and (best := self._best()[:3]):
                    starts = sampling.around(region, np.array(best), _starts(region, effort), self.random)
                    yield from self._descend(region, starts)

        # A set of minimisers may end in a saddle, with a shallow basin beside it.
        for region in self._regions(1) if len(best := self._best()) > _FEW_MINIMISERS else ():
            starts = sampling.shaken(region, np.array(best), _starts(region, 3), self.random)
            yield from self._descend(region, starts, interior.STAYING)

    def near(self, points: Sequence[FloatPoint]) -> Stages:
        starts: dict[Region, list[Array]] = {}
        for x in map(self.space.array, points if self.space.free else ()):
            if np.isfinite(x).all() and len(starts) < _CASES:
                starts.setdefault(self.space.region_at(self.space.exact(x)), []).append(x)
        for region, given in starts.items():
            x = region.clip(np.array(given[: _starts(region, 1)]))
            self.judge.simple(region, sampling.snaps(region, sampling.whole(region, x)))
            yield
            yield from self._descend(region.for_margin, x, interior.STAYING)

    def _regions(self, effort: int) -> Iterator[Region]:
        """Choices of cases: by chance, and those that some point is nearest to."""
        space, seen = self.space, list[Region]()
        if not space.free:
            self.judge.constant()
            return
        has_cases = any(isinstance(h, Either) for h in space.stated)
        for draw in range(8 * _CASES * effort if has_cases else 1):
            if seen and draw % 2:
                x = sampling.simple(seen[-1], 2, self.random)[-1]
                region = space.region_at(space.exact(x))
            else:
                region = space.region(lambda either: int(self.random.integers(len(either.cases))))
            if region not in seen:
                seen.append(region)
                if (region.lower <= region.upper).all():
                    yield from dict.fromkeys(
                        [region.for_margin, *[region] * (self.deep or not self._is_claim)]
                    )
            if len(seen) == _CASES * effort:
                return

    @property
    def _is_claim(self) -> bool:
        return self.model.goal is not None

    def _sample(self, region: Region, decades: float, effort: int) -> Stages:
        count = effort * int(np.clip(_SAMPLE_TERMS // (region.size + region.n * len(region.rows)), 8, 400))
        random, level = self.random, self.judge.level(region)
        simple = sampling.simple(region, count, random)
        self._take_simple(region, Fractions.near(simple))
        yield
        x = sampling.lattice(region, 2 * count, random) if self.space.whole else simple[::3]
        if region.equations.any() and region.n <= _PROJECTED_VARIABLES:
            x = sampling.solved_for_some(region, x, random)
        if region.equations.any() or self.space.whole:
            self._take_simple(region, Fractions.near(x, 1e-9))
            yield
        plain = np.vstack([sampling.scattered(region, count, random, decades), simple[: count // 4]])
        plain = _lowest(region, plain)
        starts = sampling.scattered(region, _starts(region, effort), random, decades)
        starts[: len(plain[: len(starts) // 3])] = plain[: len(starts) // 3]
        if len(starts) > 1 or not self.deep:
            starts[-1] = region.middle
        if level is not None:
            yield from self._try_samples(region, plain[:1], to_float(level))
        else:
            # These are simpler than what a search that escapes would suggest.
            curves = sampling.monomials(region, count, random, self._centres(region))
            yield from self._follow(region, routes.falling(region, curves, -np.inf))
        yield from self._descend(region, starts)
        curves = sampling.monomials(region, count, random, self._centres(region))
        shapes = np.vstack([plain[:1], *self._best()[:2]])
        scaled = [shapes * t**sign for t in _EXTREMES for sign in (1, -1)]
        extreme = _lowest(
            region, np.vstack([*scaled, *(curves.at(t)[k::3] for k, t in enumerate(_EXTREMES))])
        )
        if level is None:
            yield from self._follow(region, routes.falling(region, curves, self._level))
            for x in extreme[:1][region.screened(extreme[:1]).values < self._level]:
                yield from self._follow(region, routes.headings(region, x))
        ceiling = self._level if region.objective is self.space.objective else 0
        yield from self._try_samples(region, np.vstack([plain[:1], extreme[: 4 * effort]]), ceiling)

    def _try_samples(self, region: Region, x: Array, ceiling: float) -> Stages:
        seen = region.screened(x)
        for point in x[seen.values + seen.noise < ceiling]:
            self.judge.approximate(region, point, False)
            yield

    def _centres(self, region: Region) -> Array:
        best = np.array(self._best()[:2]).reshape(-1, region.n)
        return region.clip(Fractions.near(best[(abs(best) < _MODERATE).all(axis=1)], 1e-3).floats)

    @property
    def _level(self) -> float:
        return np.inf if self.record.value is None else to_float(self.record.value)

    def _take_simple(self, region: Region, points: Fractions) -> Array:
        values, x = self.judge.simple(region, points), points.floats
        tied = np.flatnonzero(values <= values.min() + 1e-12 * abs(values.min()) + 1e-13)
        if np.isfinite(values.min()) and region.objective is self.space.objective:
            seen = region.screened(x[tied])
            order = np.argsort(points.heights[tied], kind="stable")[: 4 * _MOST_HINTS]
            self.leaders += [
                (seen.values[k], seen.noise[k], x[tied[k]]) for k in order if seen.is_feasible[k]
            ]
        return values

    def _descend(self, region: Region, starts: Array, temper: interior.Temper = interior.ROAMING) -> Stages:
        if region.n > MOST_VARIABLES:
            return
        steps, integers = (
            min(_STEPS * (1 + self.deep) + 2 * region.n + len(region.rows), _MOST_STEPS),
            self.space.integers,
        )
        is_cone = self._is_cone(region)
        searched = _on_sphere(region) if is_cone else region
        if is_cone:
            starts = starts * np.sqrt(region.n / ((starts**2).sum(axis=1, keepdims=True) + 1e-300))
        if integers.any() and temper is interior.ROAMING:
            starts = interior.descend(region, starts, np.zeros(region.n, bool), steps).points
            if not self._is_claim:
                far = starts[abs(starts).max(axis=1).argmax()]
                yield from self._follow(region, routes.lattice_rays(region, self._best()[:2], far))
            starts[1:] += self.random.uniform(-0.5, 0.5, starts[1:].shape) * integers
        ends = interior.descend(searched, sampling.whole(region, starts), integers, steps, temper)
        usable = np.flatnonzero(ends.errors <= _NEARLY_FEASIBLE)
        order = usable[np.lexsort([ends.values[usable], ends.errors[usable] > _FEASIBLE])]
        x = ends.points[order]
        x = np.array(_distinct(region, x / abs(x).max(axis=1, keepdims=True) if is_cone else x))
        if len(x):
            yield from self._examine(region, x)
        if integers.any() and not self.deep:
            self._step_integers(region, x[0] if len(x) else ends.points[0])
            yield

    def _step_integers(self, region: Region, x: Array) -> None:
        """Move one or two integers by one, for as long as that gains."""
        units = np.eye(region.n)[self.space.integers]
        moves = np.vstack([0 * x, units, -units])
        pairs = self.random.integers(len(moves), size=(2, 60_000 // (region.size + 50)))
        moves = np.vstack([moves, moves[pairs[0]] + moves[pairs[1]]])
        for _ in range(_STEPS):
            seen = region.screened(x + moves, 1e-9)
            best = np.where(seen.is_feasible, seen.values, np.inf).argmin()
            if not moves[best].any():
                break
            x = x + moves[best]
        if region.screened(x[None], 1e-9).is_feasible[0]:
            self._take_simple(region, sampling.snaps(region, x[None]))
            self.judge.approximate(region, x, True)

    def _examine(self, region: Region, x: Array) -> Stages:
        seen, snaps = region.screened(x, _FEASIBLE), sampling.snaps(region, x)
        values = self._take_simple(region, snaps).reshape(-1, len(x))
        yield
        rounded, doubt = snaps.floats.reshape(-1, *x.shape), 1e-10 * seen.sizes
        is_close = (abs(rounded - x) <= 0.02 * region.lengths(x)).all(axis=2)
        is_simple = (snaps.denominators.reshape(rounded.shape) ** 2 * abs(rounded - x) < 1e-2) | (
            snaps.denominators.reshape(rounded.shape) <= 12
        )
        stands_for = is_close & is_simple.all(axis=2) & (values <= seen.values + doubt)
        stands_for &= region.screened(snaps.floats).is_feasible.reshape(values.shape)
        attempts = 4 if self.deep else 2
        for k, point in enumerate(x):
            has_snap = stands_for[:, k].any()
            if seen.is_near[k] and region.objective is self.space.objective:
                self.leaders.append(
                    (seen.values[k], doubt[k], rounded[stands_for[:, k].argmax(), k] if has_snap else point)
                )
            if attempts and not (has_snap and self.record.value is not None and not self.deep):
                attempts -= 1
                if self.judge.level(region) is None and seen.values[k] - 1e3 * doubt[k] <= self._level:
                    yield from self._follow(region, routes.headings(region, point))
                self.judge.approximate(region, point, True)
                yield

    def _follow(self, region: Region, guesses: Iterator[Route]) -> Stages:
        fresh = (route for route in guesses if route not in self._routes)
        for route in islice(fresh, 1 + (4000 if self.deep else 1000) // (region.size + 150)):
            self._routes.append(route)
            self.record.offer(path_witness(self.space, route))
            yield

    def _is_cone(self, region: Region) -> bool:
        """Whether only directions matter. Local search would then slide to the apex, or drift."""
        ends = np.concatenate([region.lower, region.upper])
        if region.n < 2 or self.space.integers.any() or (np.isfinite(ends) & (ends != 0)).any():
            return False
        x = sampling.scattered(region, 8, self.random, 0.5)
        near, far = np.split(
            region.values(np.vstack([x, 2 * x]), np.zeros((16, len(region.graph.definitions)))), 2
        )
        level = self.judge.level(region)
        shift = np.eye(near.shape[1])[0] * to_float(level or 0 * region.objective.constant)
        ratios = ((far - shift) / (near - shift))[np.isfinite(near + far).all(axis=1)]
        if len(ratios) < 3 or not np.allclose(ratios, ratios[0], rtol=1e-7, atol=0):
            return False
        return level is not None or bool(abs(ratios[0, 0] - 1) < 1e-7)

    def _best(self) -> list[Array]:
        """The leaders that are as good as the best, as far as doubles can tell."""
        if not self.leaders:
            return []
        ceiling = min(value + doubt + _SAME_LEVEL * abs(value) for value, doubt, _ in self.leaders)
        return _distinct(None, np.array([x for value, doubt, x in self.leaders if value - doubt <= ceiling]))

    def best_points(self) -> tuple[FloatPoint, ...]:
        return () if self.record.unbounded else tuple(map(self.space.named, self._best()))


def _starts(region: Region, effort: int) -> int:
    """How many searches take about as long as `effort` batches on a tiny problem."""
    size = len(region.graph.names)
    return effort * int(np.clip(12_000 // (size**2 + region.size + region.n * len(region.rows)), 1, 18))


def _lowest(region: Region, x: Array) -> Array:
    """The feasible ones, after a move onto the equations; the lowest first."""
    x = sampling.whole(region, region.clip(x))
    x = sampling.projected(region, x) if region.n <= _PROJECTED_VARIABLES else x
    seen = region.screened(x, 1e-12)
    return x[seen.is_feasible][np.argsort((seen.values + seen.noise)[seen.is_feasible], kind="stable")]


def _on_sphere(region: Region) -> Region:
    return region.given(Constraint(Polynomial.squared_norm(region.space.free) - region.n, "="))


def _distinct(region: Region | None, x: Array) -> list[Array]:
    kept = list[Array]()
    while len(x) and len(kept) < _MOST_HINTS:
        kept.append(x[0])
        lengths = region.lengths(x[0]) if region else 1 + abs(x[0])
        x = x[(abs(x - x[0]) > _SAME_POINT * lengths).any(axis=1)]
    return kept
