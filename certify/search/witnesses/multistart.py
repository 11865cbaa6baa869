"""Where local searches begin, and which of their ends are worth a closer look."""

from dataclasses import dataclass

import numpy as np

from . import descent
from .batches import Array
from .landscape import Landscape

_NEWTON_VARIABLES = 130  # with more, a Hessian costs more than it saves
_NEWTON_PAIRS = 2_000_000  # entries to sum for one Hessian
_LONG_VALLEYS = 20
"""From this many variables on, the best search may need a few steps for each."""
_DISTINCT = 1e-4  # relative distance below which two ends are one minimum
_MOST_MINIMA = 60  # kept from one batch
STIFFNESS = (3, 1000)  # loose starts can cross between components of the set; firm ones stay in it
SHAKE = 1e-3  # a relative move that takes a start off a plane of symmetry
_NEARLY_FEASIBLE = 0.03  # an end this near the set may still be polished onto it
_SAME_LEVEL = 1e-6  # relative difference below which two minima count as equal


@dataclass(frozen=True)
class Minima:
    """Distinct, nearly feasible ends of searches, best first. Levels are in the landscape's units."""

    points: Array
    levels: Array
    noise: Array
    settled: Array


def is_large(land: Landscape) -> bool:
    pairs = len(land.batch.term) ** 2 / max(land.batch.size, 1)
    return land.n > _NEWTON_VARIABLES or pairs > _NEWTON_PAIRS or land.n * land.batch.count > 40_000


def affordable(land: Landscape, effort: int) -> int:
    """How many searches take about as long as `effort` batches on a tiny problem."""
    if is_large(land):
        return 1 + effort // 2
    microseconds = 6 + land.n**2 / 5 + len(land.batch.term) / 80 + land.n * land.batch.count / 50
    fewest, most = 6 if microseconds < 1200 else 3, 24 + 8 * min(land.n, 6)
    return effort * int(np.clip(2000 / microseconds, fewest, most))


def balanced_unit(land: Landscape) -> Array:
    """Sizes of the variables at which the terms of each polynomial are most alike; 1 unless far from it."""
    batch = land.batch
    if is_large(land) or batch.size * land.n > 1_000_000:
        return np.ones(land.n)
    rows = np.zeros((batch.size, land.n + 1))
    rows[batch.term, batch.variable] = batch.exponent
    rows[:, -1] = np.log2(abs(batch.coefficients) + 1e-300)
    means = batch.totals(rows.T).T / np.maximum(np.bincount(batch.owner, minlength=batch.count), 1)[:, None]
    rows -= means[batch.owner]
    exponents = rows[:, :-1]
    logs = np.linalg.solve(exponents.T @ exponents + 1e-3 * np.eye(land.n), -exponents.T @ rows[:, -1])
    return 2.0 ** np.where(abs(logs) > 3, np.clip(np.rint(logs), -200, 200), 0)


def scattered(land: Landscape, count: int, random: np.random.Generator, decades: float) -> Array:
    """Random starts in the bounds, within this many powers of ten of 1 or of the balanced size."""
    shape = (count, land.n)
    sizes = 10 ** (decades * random.triangular(-1, 0, 1, (count, 1))) * np.ones(shape)
    sizes[::3] *= 10 ** (decades / 2 * random.uniform(-1, 1, sizes[::3].shape))
    sizes[1::2] *= balanced_unit(land)
    offsets = random.normal(size=shape) * sizes
    x = np.where(np.isfinite(land.upper), land.upper - abs(offsets), offsets)
    x = np.where(np.isfinite(land.lower), land.lower + abs(offsets), x)
    # Minima favour the faces of a box; but a very wide box says little about where they are.
    inside = land.lower + land.width * random.beta(0.6, 0.6, shape)
    central = land.clip(0 * x) + offsets
    wide = (np.arange(count) % 3 == 2)[:, None] & (land.width > 30 * sizes)
    x = np.where(np.isfinite(land.width), inside, x)
    reflected = np.where(central == land.clip(central), central, central - 2 * offsets)
    return land.clip(np.where(wide, reflected, x))


def diagonal(land: Landscape, count: int) -> Array:
    """The best points with all coordinates alike: problems in many variables tend to treat them alike."""
    sizes = np.array([0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 1, 1.5, 2, 4])
    x = land.clip(np.concatenate([sizes, -sizes])[:, None] * (1 + SHAKE * np.cos(np.arange(land.n))))
    values, _ = land.batch.values(x)
    return x[np.lexsort([values[:, 0], land.violations(values).sum(axis=1)])[:count]]


def around(land: Landscape, points: Array, count: int, random: np.random.Generator) -> Array:
    """Starts that differ from the given points in a few coordinates, to hop between neighbouring basins."""
    x = points[np.arange(count) % len(points)]
    changed = random.random(x.shape) < random.uniform(1, 3 + land.n / 8, (count, 1)) / land.n
    jumps = np.where(random.random((count, 1)) < 0.3, -x, x + random.normal(size=x.shape) * land.lengths(x))
    return land.clip(np.where(changed, jumps, x + SHAKE * random.normal(size=x.shape) * land.lengths(x)))


def is_rugged(found: Minima) -> bool:
    """Whether there are so many different local minima that a better one may well have been missed."""
    levels = np.sort(found.levels[found.settled])
    return bool((np.diff(levels) > _SAME_LEVEL * abs(levels[1:]) + 4 * found.noise.max(initial=0)).sum() >= 3)


def minima(land: Landscape, starts: Array, steps: int, stiffness: tuple[float, float] = STIFFNESS) -> Minima:
    """Search from each start, held to the constraints with a stiffness somewhere in the given range."""
    held = stiffness[0] * (stiffness[1] / stiffness[0]) ** (np.arange(len(starts)) * 0.618 % 1)
    if is_large(land):
        from . import quasi_newton

        evaluations = int(np.clip(1e6 / (len(land.batch.term) + 1), 2, 40) * steps)
        ends = quasi_newton.descend(land, starts, held, evaluations)
    else:
        ends = descent.descend(land, starts, held, steps)
    found = ranked(land, ends.points, ends.settled)
    if land.n < _LONG_VALLEYS or is_large(land) or found.settled[:1].all():
        return found
    more = descent.descend(land, found.points[:1], np.array([stiffness[1]]), 3 * land.n)
    return ranked(land, np.vstack([more.points, found.points]), np.concatenate([more.settled, found.settled]))


def ranked(
    land: Landscape, x: Array, settled: Array | None = None, tolerance: float = _NEARLY_FEASIBLE
) -> Minima:
    """The points that are within `tolerance` of the set, relative to their lengths."""
    settled = np.ones(len(x), bool) if settled is None else settled
    values, noise = land.batch.values(x)
    slopes = land.batch.slopes(x, land.batch.terms(x), land.lengths(x))
    gaps = np.maximum(land.violations(values) - noise[:, 1:], 0) / (slopes[:, 1:] + 1e-300)
    gap = np.nan_to_num(gaps.max(axis=1, initial=0), nan=1)
    # An end that is slightly infeasible owes part of its value to that.
    doubt = noise[:, 0] + 4 * gap * slopes[:, 0]
    usable = np.flatnonzero(np.isfinite(values[:, 0] + doubt) & (gap <= tolerance))
    rest, kept = usable[np.argsort((values[:, 0] + doubt)[usable], kind="stable")], list[int]()
    while len(rest) and len(kept) < _MOST_MINIMA:
        kept.append(rest[0])
        rest = rest[(abs(x[rest] - x[rest[0]]) > _DISTINCT * land.lengths(x[rest[0]])).any(axis=1)]
    return Minima(x[kept], values[kept, 0], doubt[kept], settled[kept])
