"""Minima that look alike in doubles, told apart at high precision. A claim may fail at only one of them."""

from flint import fmpq

from ...rationals import exact
from .batches import Array
from .landscape import Landscape, to_floats, to_vector
from .polish import Conditions, Polished

_BITS = 192  # to tell apart minima that agree in doubles
_MOST_FLAT_COORDINATES, _MOST_TRIALS = 4, 40  # each trial is a precise solve


def lowest_among(land: Landscape, points: Array, count: int) -> list[Polished]:
    """The lowest few, each moved further down if it lies in an almost flat valley."""
    results = []
    for x in points:
        conditions = Conditions(land, [c.wall for c in land.contacts(x)])
        start, pins = to_vector(x), dict[int, fmpq]()
        while (
            len(pins) < _MOST_FLAT_COORDINATES and (i := conditions.flat_coordinate(start, pins)) is not None
        ):
            pins[i] = start[i]
        results.append((conditions.solve(start, _BITS, pins, steps=0), conditions, pins))
    results.sort(key=lambda result: result[0].value)
    return [_slid(*result) for result in results[:count]]


def _slid(best: Polished, conditions: Conditions, pins: dict[int, fmpq]) -> Polished:
    """A pattern search in the pinned coordinates, while the others stay at the bottom of the valley."""
    land, negligible = conditions.land, conditions.batch.scales[0] / 2**_BITS
    strides = {i: exact(land.lengths(to_floats(best.point))[i] / 16) for i in pins}
    for i in (list(pins) * _MOST_TRIALS)[:_MOST_TRIALS]:
        moved = pins | {i: pins[i] + strides[i]}
        trial = conditions.solve(best.point, _BITS, moved, steps=0)
        if trial.value < best.value - negligible and land.contains(to_floats(trial.point)):
            best, pins = trial, moved
        elif abs(trial.value - best.value) <= negligible:
            break
        else:
            strides[i] *= fmpq(-2, 3)
    return best
