"""Guesses at paths along which the objective falls: monomial curves, and what a search was heading for."""

from collections.abc import Iterator, Sequence
from math import lcm

import numpy as np
from flint import fmpq

from ...rationals import simplest_near
from .batches import Array
from .paths import Leg, Route
from .region import Region
from .sampling import Monomials

_TIMES = (8.0, 64.0, 4096.0, 4096.0**2)  # each is the square of the last, so that a logarithm doubles
_FAR = 1e3  # a coordinate this large, or this near to a simple number, may be on its way there
_POLE = 1e5


def _fraction(value: float, accuracy: float = 1e-12) -> fmpq:
    return simplest_near(value, accuracy * abs(value))


def falling(region: Region, curves: Monomials, level: float) -> Iterator[Route]:
    """Those that seem to fall without end, the simplest first; then those that come down to `level`."""
    seen = [region.screened(curves.at(t)) for t in _TIMES]
    values, noise = np.array([s.values for s in seen]), np.array([s.noise for s in seen])
    drops, doubt = values[:-1] - values[1:], noise[:-1] + noise[1:]
    is_inside = np.array([s.is_feasible for s in seen])
    # An exponential overflows at the late times, and a cancellation drowns in noise.
    is_falling = ((drops > doubt) & is_inside[1:]).any(axis=0) & ~((drops < -doubt)[-1] & is_inside[-1])
    is_endless = (drops[-1] > np.maximum(drops[-2], doubt[-1])) | ~(abs(values[-1]) < 1e50)
    lowest = np.where(is_inside, values + noise, np.inf).min(axis=0)
    last = np.where(is_inside, values - noise, np.inf)[-2:].min(axis=0) - np.nan_to_num(abs(drops[-1]))
    lengths = (abs(curves.exponents) + abs(curves.factors) + (curves.anchors != 0)).sum(axis=1)
    order = np.lexsort([lengths, np.where(is_endless, -np.inf, np.round(lowest, 5))])
    for k in order[(is_falling & (is_endless | (last <= level)))[order]]:
        parts = zip(curves.anchors[k], curves.factors[k], curves.exponents[k], strict=True)
        legs = [Leg(_fraction(anchor), _fraction(factor), int(power)) for anchor, factor, power in parts]
        yield Route(dict(zip(region.space.free, legs, strict=True)))


def _heading(region: Region, x: Array, stays_on_bounds: bool, is_ray: bool) -> Route | None:
    is_far = (abs(x) > _FAR) & np.isinf(np.where(x > 0, region.upper, region.lower))
    anchors = [simplest_near(value, 1 / _FAR) for value in np.where(is_far, 0, x)]
    gaps, floats = x - np.array([*map(float, anchors)]), np.array([*map(float, anchors)])
    is_simple = np.array([anchor.q <= 10 for anchor in anchors])
    on_bound = (floats == region.lower) | (floats == region.upper)
    moves = is_far | (is_simple & (gaps != 0) & ~(on_bound & stays_on_bounds) & ~(is_ray & is_far.any()))
    if not moves.any():
        return None
    sizes = np.log(np.where(moves, abs(gaps), 1))
    unit = abs(sizes[is_far if is_far.any() else moves]).min()
    exponents = np.sign(sizes) * (1 if is_ray else np.clip(np.rint(abs(sizes) / unit), 1, 4))
    factors = gaps / np.exp(unit * exponents)
    factors = np.where(is_far | (abs(np.log(abs(factors))) < 3), factors, np.sign(gaps))
    legs = [
        Leg(anchor, _fraction(factor, 1e-3), int(power)) if is_moving else Leg(anchor, fmpq(0), 0)
        for anchor, factor, power, is_moving in zip(anchors, factors, exponents, moves, strict=True)
    ]
    return Route(dict(zip(region.space.free, legs, strict=True)))


def headings(region: Region, x: Array) -> Iterator[Route]:
    """For the end of a search that is far out, near a pole or on an open boundary."""
    space, defined = region.space, region.graph.at(x[None])[0][0]
    values = dict(zip(region.graph.names, defined, strict=True))
    poles = [
        d.variable for d in region.definitions if d.function == "inverse" and abs(values[d.variable]) > _POLE
    ]
    if poles or abs(x).max() > _FAR or region.is_near_open_wall(x):
        for stays_on_bounds, is_ray in ((True, True), (False, True), (True, False), (False, False)):
            yield from filter(None, [_heading(region, x, stays_on_bounds, is_ray)])
    for name in poles[:2]:
        legs = {v: Leg(_fraction(value, 1e-4), fmpq(0), 0) for v, value in zip(space.free, x, strict=True)}
        yield Route(legs, (name, int(np.sign(values[name]))))


def lattice_rays(region: Region, bases: Sequence[Array], far: Array) -> Iterator[Route]:
    """From feasible points, whose remainders suit the equations, in the direction of a real one far out."""
    if _FAR < abs(far).max() < np.inf:
        slopes = [simplest_near(value, 1 / _FAR) for value in far / abs(far).max()]
        speed = lcm(*[int(slope.q) for slope in slopes])
        for base in bases:
            legs = [Leg(_fraction(a, 1e-16), slope * speed, 1) for a, slope in zip(base, slopes, strict=True)]
            yield Route(dict(zip(region.space.free, legs, strict=True)))
