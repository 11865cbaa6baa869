"""Attempts that bound independent groups of variables one by one."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from ..findings import Bound, Empty, Finding, GiveUp
from ..model import Attempt, Model
from ..reduce.separate import separated
from ..squares.attempt import best_bound
from ..squares.levels import ladder
from ..univariate import method as univariate

_SECONDS_FOR_A_GROUP = 0.005
_SECONDS_FOR_POINTS = 0.05


def _bound(group: Model, seconds: float) -> Bound | Empty:
    from ..witnesses.search import with_points

    found = None

    if len(group.variables) > 1:
        found = best_bound(with_points(group), seconds)
    else:
        with suppress(GiveUp):
            findings = (f for attempt in univariate.attempts(group) for f in attempt.run(group))
            found = next((f for f in findings if isinstance(f, Bound | Empty)), None)
    if found is None:
        raise GiveUp(f"no bound for the terms in {', '.join(group.variables[:6])}")
    return found


def _run(seconds: float, model: Model) -> Iterator[Finding]:
    if parts := separated(model):
        yield parts.join([_bound(group, seconds) for group in parts.models])


def attempts(model: Model) -> Iterator[Attempt]:
    groups = parts.models if model.order is None and (parts := separated(model)) else []
    ladders = [ladder(group) for group in groups if len(group.variables) > 1]
    if groups and all(ladders):
        costs = [rungs[0].cost for rungs in ladders]
        cost = 0.1 + _SECONDS_FOR_A_GROUP * len(groups) + sum(_SECONDS_FOR_POINTS + 2 * c for c in costs)
        yield Attempt(
            "sos", f"{len(groups)} independent groups", cost, partial(_run, 2 + 3 * max(costs, default=0))
        )
