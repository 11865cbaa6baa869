"""The search for witnesses: a quick pass for every problem, a thorough one, and one from given starts."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ..task import FloatPoint, Hint, Task, Witness
from . import multistart
from .exact_points import rational_witness
from .hunt import Hunt

_ROUNDS = ((1.0, 3), (3.0, 2), (8.0, 2), (24.0, 1))
"""For each round of the thorough search: the powers of ten that its starts span, and its effort."""


def quick(task: Task) -> Iterator[Witness | Hint]:
    """Improving witnesses from a small multistart search, then the distinct best minimisers."""
    return _run(task, 0, _quick)


def thorough(task: Task) -> Iterator[Witness | Hint]:
    """Like `quick`, with many more starts, at all scales, and with curves of any shape."""
    return _run(task, 1, _thorough)


def near(task: Task, starts: Sequence[FloatPoint]) -> Iterator[Witness | Hint]:
    """Like `quick`, from the given starts."""
    return _run(task, 2, lambda hunt: _near(hunt, starts))


def _run(task: Task, seed: int, stages: Callable[[Hunt], Iterator[None]]) -> Iterator[Witness | Hint]:
    """`stages` pauses wherever there may be news."""
    if not task.variables:
        yield from filter(None, [rational_witness(task, [])])
        return
    hunt = Hunt(task, seed)
    pauses, going = stages(hunt), True
    while going and not hunt.record.finished:
        # Overflow is routine far from the origin. The setting must not leak to the caller between yields.
        with np.errstate(all="ignore"):
            going = next(pauses, False) is None
        yield from hunt.record.news()
    if points := hunt.best_points():
        yield Hint(points)


def _quick(hunt: Hunt) -> Iterator[None]:
    land = hunt.land
    hunt.try_simple_points()
    if hunt.record.finished:
        return
    count = multistart.affordable(land, 1)
    scattered = multistart.scattered(land, count, hunt.random, 1.0)
    hunt.explore(np.vstack([multistart.diagonal(land, 1 if count < 8 else 2), scattered]), 70)
    if not hunt.record.finished:
        hunt.try_monomial_curves(1)
    if not hunt.record.finished:
        hunt.follow_escapes(1)
    yield


def _thorough(hunt: Hunt) -> Iterator[None]:
    land = hunt.land
    yield from _near(hunt, hunt.task.points)
    hunt.try_monomial_curves(8)
    yield
    for decades, effort in _ROUNDS:
        count = multistart.affordable(land, effort)
        hunt.explore(multistart.scattered(land, count, hunt.random, decades), 150)
        if not hunt.record.finished:
            hunt.follow_escapes(2)
        yield
        if len(hunt.leaders) and decades < 10:
            hunt.explore(multistart.around(land, hunt.leaders[:3], count, hunt.random), 100)
            yield
    for _ in range(2):
        hunt.zoom()
        yield


def _near(hunt: Hunt, starts: Sequence[FloatPoint]) -> Iterator[None]:
    x = hunt.land.array(starts)[: multistart.affordable(hunt.land, 4)]
    if len(x):
        hunt.try_snaps(x)
        # A start on a plane of symmetry would never leave it.
        shaken = x + 1e-3 * hunt.land.lengths(x) * hunt.random.normal(size=x.shape)
        hunt.explore(x if multistart.is_large(hunt.land) else np.vstack([x, shaken]), 100, (100, 1e5))
        if not hunt.record.finished:
            hunt.follow_escapes(1)
    yield
