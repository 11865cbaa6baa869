"""What to do with one level, depending on what is asked and what is known."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from flint import fmpq

from ..relaxation.layout import Level
from ..solvers.costs import available_memory
from ..task import Bound, Empty, Finding, GiveUp, Hint, Task, Witness
from .levels import Rung, ladder

if TYPE_CHECKING:
    from ..rounding.precision import Effort


def explored(task: Task, hint: Hint) -> Task:
    """The task, with what local search finds from these starts."""
    from ..witnesses.search import near

    for finding in near(replace(task, goal=None), hint.points):
        if (
            isinstance(finding, Witness)
            and finding.value is not None
            and (task.upper is None or finding.value < task.upper)
        ):
            task = replace(task, upper=finding.value, points=())
        elif isinstance(finding, Hint) and not task.points:
            task = replace(task, points=finding.points)
    return task


def _precise_seconds(task: Task, rung: Rung) -> float:
    """High precision comes at once where doubles plainly cannot do, and otherwise at a second try."""
    slack = (
        task.tolerance if task.goal is None else (task.goal if task.upper is None else task.upper) - task.goal
    )
    if slack is not None and 0 < slack < fmpq(1, 10**9):
        return 600.0 if task.goal is None else 5.0
    return 3 * rung.cost if rung.patient else 0.0


def _towards_goal(task: Task, rung: Rung, effort: "Effort") -> Iterator[Bound | Empty | Hint]:
    from ..rounding.feasibility import NoSolution
    from . import solve

    assert task.goal is not None
    try:
        yield Bound(task.goal, solve.prove(task, rung.level, task.goal, effort))
    except NoSolution:
        seems_tight = task.upper == task.goal
        if rung.level.is_plain and task.objective.degree and rung.cost < (0.1 if seems_tight else 0.5):
            # The claim may be false, and then the moments tell where.
            yield from solve.maximize(task, rung.level, effort.hasty)
        raise


def _optimized(task: Task, level: Level, effort: "Effort") -> Generator[Bound | Empty | Hint, None, Task]:
    """The level's best bound, and better points if its moments lead to any; returns the task with both."""
    from . import solve

    before = task.upper
    for finding in solve.maximize(task, level, effort):
        if isinstance(finding, Hint):
            if (better := explored(task, finding)).upper != task.upper:
                task = better
                yield Hint(task.points or finding.points)
            continue
        yield finding
        if isinstance(finding, Bound):
            task = replace(task, lower=finding.value)
    if before is None or task.upper is None or task.lower is None or task.is_enclosed:
        return task
    if 1000 * (task.upper - task.lower) < before - task.lower:
        # The solve was only as accurate as the old gap deserved.
        return (yield from _optimized(replace(task, lower=None), level, effort))
    return task


def _towards_infimum(task: Task, rung: Rung, effort: "Effort") -> Iterator[Bound | Empty | Hint]:
    from . import solve

    level, tried = rung.level, task.simple_value
    if tried is not None:
        with suppress(GiveUp):
            last_chance = task.is_enclosed or not level.is_plain
            yield Bound(tried, solve.prove(task, level, tried, effort if last_chance else effort.hasty))
            return
    if task.is_enclosed:
        raise GiveUp(f"no exact proof of the bound {tried}")
    if not level.is_plain and task.constraints and task.upper is not None:
        yield Bound(task.close_value, solve.prove(task, level, task.close_value, effort))
        return
    if level.power or level.strict or level.denominator % 2:
        raise GiveUp("this level needs a feasible point to aim at")
    task = yield from _optimized(task, level, effort)
    if task.is_enclosed and (value := task.simple_value) is not None and (value != tried or rung.cost < 0.5):
        with suppress(GiveUp):
            yield Bound(value, solve.prove(task, level, value, effort))


def climb(task: Task, rung: Rung) -> Iterator[Bound | Empty | Hint]:
    from ..rounding.precision import Effort
    from . import solve

    if rung.shape.memory() > available_memory():
        raise GiveUp("it does not fit in memory")
    effort = Effort(task.solver, 3 + 3 * rung.cost, _precise_seconds(task, rung))
    if task.upper is None and task.constraints and task.objective.degree and not rung.level.denominator:
        with suppress(GiveUp):
            yield solve.emptiness(task, rung.level, effort.hasty)
            return
    yield from (_towards_infimum if task.goal is None else _towards_goal)(task, rung, effort)


def with_points(task: Task) -> Task:
    """A subproblem, with the best value and points that a quick search finds."""
    from ..witnesses.search import quick

    findings: list[Finding] = list(quick(task)) if task.variables else []
    values = [f.value for f in findings if isinstance(f, Witness) and f.value is not None]
    points = next((f.points for f in reversed(findings) if isinstance(f, Hint)), ())
    return replace(task, upper=min(values, default=None), points=points)


def best_bound(task: Task, seconds: float) -> Bound | Empty | None:
    """Settle a subproblem, as far as levels of this total estimated cost can."""
    best = None
    for rung in ladder(task):
        if (seconds := seconds - rung.cost) < 0:
            break
        with suppress(GiveUp):
            for finding in climb(task, rung):
                if isinstance(finding, Empty):
                    return finding
                if isinstance(finding, Bound) and (best is None or finding.value > best.value):
                    best, task = finding, replace(task, lower=finding.value)
        if best and (task.goal is not None or (task.is_enclosed and task.simple_value is None)):
            break
    return best
