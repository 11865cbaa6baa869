"""What to do with one level, depending on what is asked and what is known."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from flint import fmpq

from ...solvers.costs import available_memory
from ..findings import Bound, Empty, GiveUp, Hint
from ..model import Model
from .levels import Rung, ladder
from .relaxation.layout import Level

if TYPE_CHECKING:
    from .rounding.precision import Effort
EVIDENCE_SECONDS = 4.0
"""For a side condition; one that needs more is seldom found at all."""
_BEYOND_DOUBLES = fmpq(1, 10**9)  # a smaller slack needs high precision
_CHEAP = 0.5  # seconds: such a level is worth an extra solve
_STALE_GAP = 1000  # a gap that shrank by this factor deserves a more accurate solve


def _precise_seconds(model: Model, rung: Rung) -> float:
    """High precision comes at once where doubles plainly cannot do, and otherwise at a second try."""
    slack = model.tolerance
    if model.goal is not None:
        slack = None if model.upper is None else model.upper - model.goal
    if slack is not None and 0 < slack < _BEYOND_DOUBLES:
        return 600.0 if model.goal is None else 5.0
    return 3 * rung.cost if rung.patient else 0.0


def _towards_goal(model: Model, rung: Rung, effort: "Effort") -> Iterator[Bound | Empty | Hint]:
    from . import solve
    from .rounding.feasibility import NoSolution

    assert model.goal is not None
    try:
        yield Bound(model.goal, solve.prove(model, rung.level, model.goal, effort))
    except NoSolution:
        seems_tight = model.upper == model.goal
        if rung.level.is_plain and model.objective.degree and rung.cost < (0.1 if seems_tight else _CHEAP):
            # The claim may be false, and then the moments tell where.
            yield from solve.maximize(model, rung.level, effort.hasty)
        raise


def _optimized(model: Model, level: Level, effort: "Effort") -> Generator[Bound | Empty | Hint, None, Model]:
    """The level's best bound, and better points if its moments lead to any; returns the model with both."""
    from ..witnesses.search import explored
    from . import solve

    before = model.upper
    for finding in solve.maximize(model, level, effort):
        if isinstance(finding, Hint):
            if (better := explored(model, finding)).upper != model.upper:
                model = better
                yield Hint(model.points or finding.points)
            continue
        yield finding
        if isinstance(finding, Bound):
            model = replace(model, lower=finding.value)
    if before is None or model.upper is None or model.lower is None or model.is_enclosed:
        return model
    if _STALE_GAP * (model.upper - model.lower) < before - model.lower:
        return (yield from _optimized(replace(model, lower=None), level, effort))
    return model


def _towards_infimum(model: Model, rung: Rung, effort: "Effort") -> Iterator[Bound | Empty | Hint]:
    from . import solve

    level, tried = rung.level, model.simple_value
    if tried is not None:
        with suppress(GiveUp):
            last_chance = model.is_enclosed or not level.is_plain
            yield Bound(tried, solve.prove(model, level, tried, effort if last_chance else effort.hasty))
            return
    if model.is_enclosed:
        raise GiveUp(f"no exact proof of the bound {tried}")
    if not level.is_plain and model.constraints and model.upper is not None:
        yield Bound(model.close_value, solve.prove(model, level, model.close_value, effort))
        return
    if level.power or level.strict or level.denominator % 2:
        raise GiveUp("this level needs a feasible point to aim at")
    model = yield from _optimized(model, level, effort)
    value = model.simple_value if model.is_enclosed else None
    if value is not None and (value != tried or rung.cost < _CHEAP):
        with suppress(GiveUp):
            yield Bound(value, solve.prove(model, level, value, effort))


def climb(rung: Rung, model: Model) -> Iterator[Bound | Empty | Hint]:
    from . import solve
    from .rounding.precision import Effort

    if rung.shape.memory() > available_memory():
        raise GiveUp("it does not fit in memory")
    effort = Effort(model.solver, 3 + 3 * rung.cost, _precise_seconds(model, rung))
    if model.upper is None and model.constraints and model.objective.degree and not rung.level.denominator:
        with suppress(GiveUp):
            yield solve.emptiness(model, rung.level, effort.hasty)
            return
    yield from (_towards_infimum if model.goal is None else _towards_goal)(model, rung, effort)


def best_bound(model: Model, seconds: float) -> Bound | Empty | None:
    """Settle a subproblem, as far as levels of this total estimated cost can."""
    best = None
    for rung in ladder(model):
        if (seconds := seconds - rung.cost) < 0:
            break
        with suppress(GiveUp):
            for finding in climb(rung, model):
                if isinstance(finding, Empty):
                    return finding
                if isinstance(finding, Bound) and (best is None or finding.value > best.value):
                    best, model = finding, replace(model, lower=finding.value)
        if best and (model.goal is not None or (model.is_enclosed and model.simple_value is None)):
            break
    return best


def evidence(model: Model) -> Bound | Empty | None:
    return best_bound(model, EVIDENCE_SECONDS)
