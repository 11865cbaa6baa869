"""What to do with one level, depending on what is asked and what is known."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from ..solvers.costs import available_memory
from ..task import Bound, Empty, Finding, GiveUp, Hint, Task, Witness
from .levels import Rung, ladder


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


def climb(task: Task, rung: Rung) -> Iterator[Bound | Empty | Hint]:
    from ..rounding.feasibility import NoSolution
    from ..rounding.precision import Effort
    from . import solve

    if rung.shape.memory() > available_memory():
        raise GiveUp(rung.shape.refusal())
    level, hasty = rung.level, Effort(task.solver)
    effort = Effort(task.solver, 3 + 3 * rung.cost, _precise_seconds(task, rung))
    if task.upper is None and task.constraints and task.objective.degree and not level.denominator:
        with suppress(GiveUp):
            yield solve.emptiness(task, level, hasty)
            return
    plain = not (level.denominator or level.power or level.strict)
    if task.goal is not None:
        try:
            yield Bound(task.goal, solve.prove(task, level, task.goal, effort))
        except NoSolution:
            if plain and not rung.patient and task.objective.degree and rung.cost < 0.5:
                # The claim may be false, and then the moments tell where.
                yield from solve.maximize(task, level, hasty)
            raise
        return

    tried = task.simple_value
    if tried is not None:
        with suppress(GiveUp):
            yield Bound(
                tried, solve.prove(task, level, tried, effort if task.is_enclosed or not plain else hasty)
            )
            return
    if task.is_enclosed:
        raise GiveUp(f"no exact proof of the bound {tried}")
    if not plain and (task.constraints or level.power) and task.upper is not None:
        yield Bound(task.close_value, solve.prove(task, level, task.close_value, effort))
        return
    if level.power or level.strict or level.denominator % 2:
        raise GiveUp("this level needs a feasible point to aim at")
    for finding in solve.maximize(task, level, effort):
        if isinstance(finding, Hint):
            before, task = task.upper, explored(task, finding)
            if task.upper != before:
                yield Hint(task.points or finding.points)
            continue
        yield finding
        if isinstance(finding, Bound):
            task = replace(task, lower=finding.value)
    if task.is_enclosed and (value := task.simple_value) is not None and (value != tried or rung.cost < 0.5):
        with suppress(GiveUp):
            yield Bound(value, solve.prove(task, level, value, effort))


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
