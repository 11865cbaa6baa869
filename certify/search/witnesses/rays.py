"""Guesses at curves to infinity: monomial curves from the Newton polytope, and rays through far points."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from flint import fmpq

from .batches import NOISE, Array
from .curves import Curve
from .landscape import Landscape
from .snapping import convergents

_COEFFICIENTS = np.array([1, -1, 1, -1, 1, -1, 2, -2, 0.5, -0.5, 3, -3, 0.25, -0.25, 16, -16])
_MOST_CURVES = 4  # for each unit of effort; each is tested exactly
_ZERO = -(10**6)
"""The weight of a coordinate that is zero all along the curve."""
_DISTANCES = (0.1, 1e-3, 1e-6, 1e-12)  # for rounding a direction, the simplest first


def monomial_curves(land: Landscape, random: np.random.Generator, effort: int) -> Iterator[Curve]:
    """Curves x_i = c_i * t^w_i on which the leading terms fall without bound, or to a low limit."""
    batch = land.batch
    count = int(np.clip(100_000 * effort // (len(batch.term) + land.n), 2, 150 * effort))
    weights = _weights(land, random, count, 1 + effort.bit_length())
    weights = np.where(np.isfinite(land.width), np.minimum(weights, 0), weights)
    weights = np.where((weights < 0) & ((land.lower > 0) | (land.upper < 0)), 0, weights)
    weights = weights[(weights > 0).any(axis=1)]
    if not len(weights) or not batch.size:
        return
    c = random.choice(_COEFFICIENTS, (min(count, 256), land.n))
    c[:2] = [[1], [-1]]
    c = land.clip(np.where(land.lower >= 0, abs(c), np.where(land.upper <= 0, -abs(c), c)))
    terms = batch.terms(c)
    degrees = np.array(
        [np.bincount(batch.term, batch.exponent * w[batch.variable], batch.size) for w in weights]
    )
    scores, doubts = np.zeros((2, len(weights), len(c)))
    for k in range(min(batch.count, 50)):
        own = batch.owner == k
        top = degrees[:, own].max(axis=1, keepdims=True, initial=_ZERO / 2 if k else 0)
        face = (degrees[:, own] == top).astype(float)
        leading, noise = face @ terms[:, own].T, NOISE * face @ abs(terms[:, own]).T
        if k == 0:
            scores = np.where(top > 0, np.where(leading < -noise, -1e200, np.inf), leading)
        else:
            scores[(abs(leading) if land.equations[k - 1] else -leading) > noise] = np.inf
            doubts += abs(leading) < noise
    # Where leading terms cancel, the next ones decide; so among equals prefer the curves where none do.
    scores = np.where(np.isfinite(scores), scores + doubts * (1e-9 * abs(scores) + 1e-100), np.inf)
    for w, row in zip(weights, scores, strict=True):
        limits = np.where(w > 0, c * 1e300, np.where(w < 0, c * 1e-300, c))
        row[(limits != land.clip(limits)).any(axis=1)] = np.inf
    choices = scores.argmin(axis=1)
    best = scores[np.arange(len(weights)), choices]
    for i in np.argsort(best, kind="stable")[: _MOST_CURVES * effort]:
        if best[i] < np.inf:
            pairs = zip(weights[i], _simple(c[choices[i]], 1e-12), strict=True)
            yield Curve.laurent(land.names, [{} if w == _ZERO else {int(w): value} for w, value in pairs])


def _weights(land: Landscape, random: np.random.Generator, count: int, largest: int) -> Array:
    """Small integer vectors, the simplest first."""
    if land.n < 8 and (2 * largest + 2) ** land.n <= count:
        grid = np.array(list(product([_ZERO, *range(-largest, largest + 1)], repeat=land.n)))
    else:
        sizes = random.integers(1, largest + 1, (count, 1))
        grid = np.rint(random.uniform(-0.8, 1.2, (count, land.n)) * sizes).astype(int)
        grid[random.random(grid.shape) < 0.7 * random.random((count, 1)) ** 2] = _ZERO
        axes = _promising_axes(land)[: count // 2]
        grid[0], grid[1 : len(axes) + 1] = 1, axes[:, None] == np.arange(land.n)
    complexity = np.where(grid == _ZERO, 0, 1 + abs(grid) + (grid < 0))
    return grid[np.argsort(complexity.sum(axis=1), kind="stable")]


def _promising_axes(land: Landscape) -> Array:
    """The variables, starting with those whose highest power is not a positive, even term on its own."""
    batch = land.batch
    alone = np.bincount(batch.term, minlength=batch.size)[batch.term] == 1
    rising = alone & (batch.exponent % 2 == 0) & (batch.coefficients[batch.term] > 0)
    margins = np.zeros((2, land.n), int)
    np.maximum.at(
        margins, (rising.astype(int), batch.variable), batch.exponent * (batch.owner[batch.term] == 0)
    )
    return np.argsort(margins[1] - margins[0], kind="stable")


def _simple(x: Array, distance: float | Array) -> list[fmpq]:
    return [fmpq(int(p), int(q)) for p, q in zip(*convergents(x, distance), strict=True)]


def rays_through(land: Landscape, x: Array) -> Iterator[Curve]:
    """Rays in about the direction of a far point, from the origin or from where the point's rest lies."""
    far = abs(x).argmax()
    if not x[far]:
        return
    for distance in _DISTANCES:
        direction = _simple(x / abs(x[far]), distance)
        rest = x - abs(x[far]) * np.array([float(d) for d in direction])
        rest = np.where(abs(rest) < 1e-3 * abs(x[far]), rest, 0)
        for base in [0 * x, rest] if rest.any() else [rest]:
            origin = _simple(land.clip(base), max(distance, 1e-6))
            yield Curve.laurent(land.names, [{0: b, 1: d} for b, d in zip(origin, direction, strict=True)])
