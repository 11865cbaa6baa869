"""Points of a region that cost only an evaluation: simple, scattered, or at extreme scales."""

from dataclasses import dataclass

import numpy as np

from .batches import NOISE, Array
from .landscape import is_bound, root_of, to_float
from .region import Region
from .snapping import convergents

_SIMPLE = np.array([0, 1, 1, 2, 1 / 2, 3, 1 / 3, 4, 3 / 2, 5, 1 / 4, 10, 1 / 10, 100])
_DISTANCES = np.array([0.5, 0.1, 2e-2, 3e-3, 3e-4, 1e-5, 1e-7, 1e-10])  # of snaps, coarse to fine
_LARGEST_DENOMINATOR, _LARGEST_NUMERATOR = 10**5, 10**8  # a longer fraction is no simpler than the float
_PROJECTION_STEPS = 10

Random = np.random.Generator


@dataclass(frozen=True)
class Fractions:
    """Rational points, by rows."""

    numerators: Array
    denominators: Array

    @staticmethod
    def near(x: Array, distance: Array | float = 1e-12) -> "Fractions":
        return Fractions(*convergents(x, distance))

    @property
    def floats(self) -> Array:
        return self.numerators / self.denominators

    @property
    def heights(self) -> Array:
        """Long coordinates count, and to break ties so do negative ones."""
        sizes = np.log(abs(self.numerators) + self.denominators).sum(axis=1)
        is_short = (self.denominators <= _LARGEST_DENOMINATOR) & (abs(self.numerators) <= _LARGEST_NUMERATOR)
        heights = sizes + 1e-3 * (self.numerators < 0).sum(axis=1)
        return np.where(is_short.all(axis=1), heights, np.inf)


def snaps(region: Region, x: Array) -> Fractions:
    """For each distance in turn, a simple point near each given one."""
    distances = np.repeat(_DISTANCES, len(x))[:, None] * np.minimum(1, region.width)
    return Fractions.near(np.tile(x, (len(_DISTANCES), 1)), distances)


def _placed(region: Region, offsets: Array, random: Random) -> Array:
    """Positive offsets, taken from a bound or from zero, whichever way there is room."""
    centre, chance = region.clip(0 * offsets), random.choice([1.0, 1.0, -1.0], offsets.shape)
    signs = np.where(centre == region.upper, -1, np.where(centre == region.lower, 1, chance))
    return region.clip(centre + signs * offsets)


def whole(region: Region, x: Array) -> Array:
    inside = np.clip(np.rint(x), np.ceil(region.lower), np.floor(region.upper))
    return np.where(region.space.integers, inside, x)


def simple(region: Region, count: int, random: Random) -> Array:
    """Small fractions and bounds; often several coordinates are equal, or repeat with a short period."""
    shape = (count, region.n)
    offsets = _SIMPLE[(random.random(shape) * random.integers(2, len(_SIMPLE) + 1, (count, 1))).astype(int)]
    offsets = np.where(random.random(shape) < random.random((count, 1)), offsets[:, :1], offsets)
    for period in (2, 3):
        offsets[period::8] = offsets[period::8, np.arange(region.n) % period]
    diagonal = np.concatenate([_SIMPLE, -_SIMPLE])[: count // 2, None] * np.ones(region.n)
    x = np.where(random.random(shape) < 0.1, random.choice([region.lower, region.upper], count), np.inf)
    return whole(
        region, np.vstack([region.clip(diagonal), np.where(np.isinf(x), _placed(region, offsets, random), x)])
    )


def scattered(region: Region, count: int, random: Random, decades: float) -> Array:
    """Within this many powers of ten of 1. Minima favour the faces of a box, but a wide box says little."""
    shape = (count, region.n)
    sizes = 10 ** (decades * (random.triangular(-1, 0, 1, (count, 1)) + random.uniform(-0.5, 0.5, shape)))
    inside = region.lower + region.width * random.beta(0.7, 0.7, shape)
    is_wide = np.isinf(region.width) | ((np.arange(count) % 3 == 2)[:, None] & (region.width > 30 * sizes))
    return np.where(is_wide, _placed(region, sizes, random), inside)


def around(region: Region, points: Array, count: int, random: Random) -> Array:
    """Points that differ from the given ones in a few coordinates, to hop between neighbouring basins."""
    x = points[np.arange(count) % len(points)]
    changed = random.random(x.shape) < random.uniform(1, 3 + region.n / 8, (count, 1)) / region.n
    return np.where(changed, scattered(region, count, random, 1.0), x)


def shaken(region: Region, points: Array, count: int, random: Random) -> Array:
    """Near the given points, and most of all near those on many bounds."""
    faces = ((points == region.lower) | (points == region.upper)).sum(axis=1)
    x = points[np.argsort(-faces, kind="stable")[np.arange(count) % min(len(points), 1 + count // 6)]]
    sizes = np.minimum(abs(x).max(axis=1, keepdims=True) + 1e-3, region.width) * 10 ** random.uniform(
        -2, -0.5, (count, 1)
    )
    moved = x + sizes * random.normal(size=x.shape)
    return region.clip(2 * region.clip(moved) - moved)


@dataclass(frozen=True)
class Monomials:
    """Curves anchors + factors * t^exponents, by rows."""

    anchors: Array
    factors: Array
    exponents: Array

    def at(self, t: float) -> Array:
        return self.anchors + self.factors * t**self.exponents


def _landmarks(region: Region, count: int, random: Random) -> Array:
    """Where a bound is met, or where a function's argument vanishes; elsewhere, simple values."""
    x = simple(region, count, random)[-count:]
    for mark in [p for p in [*region.graph.arguments, *(b.polynomial for b in region.bounds)] if is_bound(p)]:
        if (i := region.position.get(mark.variables[0])) is not None:
            x[random.random(count) < 0.25, i] = to_float(root_of(mark))
    return whole(region, region.clip(x))


def monomials(region: Region, count: int, random: Random, centres: Array) -> Monomials:
    """Towards infinity, bounds and poles, from landmarks and from the given points."""
    shape, anchors = (count, region.n), _landmarks(region, count, random)
    if len(centres):
        anchors[::3] = centres[np.arange(len(anchors[::3])) % len(centres)]
    exponents = random.choice([-3, -2, -1, -1, -1, 1, 1, 1, 2, 3], shape)
    exponents = np.where(random.random((count, 1)) < 0.2, exponents[:, :1], exponents)
    signs = random.choice([-1.0, 1.0], shape)
    signs = np.where(anchors == region.lower, 1, np.where(anchors == region.upper, -1, signs))
    exponents = np.where(
        np.where(signs > 0, region.upper, -region.lower) < np.inf, -abs(exponents), exponents
    )
    moves = random.random(shape) < random.uniform(1 / region.n, 1.2, (count, 1))
    moves &= (region.lower < region.upper) & ~(region.space.integers & (exponents < 0))
    sizes = np.where(random.random((count, 1)) < 0.7, 1, random.integers(1, 4, shape))
    return Monomials(np.where(moves & (exponents > 0), 0, anchors), signs * sizes * moves, exponents * moves)


def projected(region: Region, x: Array, moving: Array | None = None) -> Array:
    """Towards the equations, by steps that are relative to each coordinate's distance from its bounds."""
    columns, rest = 1 + np.flatnonzero(region.equations), np.arange(len(x))
    x, unit = x.copy(), np.eye(len(columns))
    moving = np.broadcast_to(~region.space.integers if moving is None else moving, x.shape)
    for _ in range(_PROJECTION_STEPS if len(columns) else 0):
        here = region.linearised(y := x[rest])
        values, sizes = here.values[:, columns], here.noise[:, columns] / NOISE
        # Newton's step for the logarithm of the ratio of the positive to the negative terms.
        larger = (sizes + abs(values)) / 2
        wanted = np.sign(values) * np.log1p(-np.minimum(abs(values) / larger, 1 - 1e-6))
        below, above = y - region.lower, region.upper - y
        lengths = np.minimum(np.minimum(below, above), abs(y) + np.isinf(below) * np.isinf(above) * 1e-3)
        lengths *= moving[rest]
        normals = np.nan_to_num(
            here.jacobian[:, columns] * lengths[:, None] / larger[:, :, None], posinf=0, neginf=0
        )
        gram = np.clip(normals, -1e100, 1e100) @ np.clip(normals, -1e100, 1e100).transpose(0, 2, 1)
        gram += unit * (1e-13 * gram.max(axis=(1, 2), keepdims=True) + 1e-200)
        moves = (np.linalg.solve(gram, np.nan_to_num(wanted)[:, :, None]) * normals).sum(axis=1)
        side = np.where(below < above, 1, -1)
        relative = side * np.expm1(np.clip(side * moves, -14, 14))
        x[rest] = region.clip(y + lengths * np.where(np.isinf(below) & np.isinf(above), moves, relative))
        rest = rest[(abs(wanted) > 1e-8).any(axis=1) & np.isfinite(x[rest]).all(axis=1)]
        if not len(rest):
            break
    return x


def solved_for_some(region: Region, x: Array, random: Random) -> Array:
    """With the equations solved for a few coordinates, which may well come out simple too."""
    moving = np.argsort(random.random(x.shape), axis=1) < region.equations.sum()
    return whole(region, projected(region, region.clip(x + moving / 3), moving))


def lattice(region: Region, count: int, random: Random) -> Array:
    """Integers of up to two digits."""
    sizes = 10 ** random.uniform(0.5, 2, (count, 1))
    return whole(region, _placed(region, np.floor(random.random((count, region.n)) * sizes), random))


def drawn_in(region: Region, x: Array) -> Array:
    """Points with the same order of sizes as this one, from the least extreme to itself."""
    centre = region.clip(0 * x)
    powers = np.array([0.01, 0.03, 0.06, 0.12, 0.25, 0.5, 0.75])[:, None]
    return projected(
        region, whole(region, region.clip(centre + np.sign(x - centre) * abs(x - centre) ** powers))
    )
