"""Sums of squares: Lasserre's hierarchy, with products of constraints and denominators."""

from collections.abc import Callable, Iterator
from functools import partial

from ..hierarchy.attempt import climb
from ..hierarchy.levels import ladder, least_order, with_second_tries
from ..hierarchy.presolve import contradiction, presolve
from ..proofs import steps
from ..task import Attempt, Bound, Finding, GiveUp, Task

Run = Callable[[Task], Iterator[Finding]]


def after_presolve(run: Run, task: Task) -> Iterator[Finding]:
    presolved = presolve(task)
    yield from map(presolved.restore, run(presolved.task))


def _evident(task: Task) -> Iterator[Finding]:
    if empty := contradiction(task.constraints):
        yield empty
    elif task.goal is None or task.goal <= task.objective.constant:
        yield Bound(task.objective.constant, steps.identity())


def _odd_degree(task: Task) -> Iterator[Finding]:
    raise GiveUp("a polynomial of odd degree is no sum of squares")


def attempts(task: Task) -> Iterator[Attempt]:
    least_order(task.objective, task.order)
    simplified = presolve(task).task
    if contradiction(simplified.constraints) or not simplified.variables:
        yield Attempt("sos", "presolve", 0.0, partial(after_presolve, _evident))
        return
    rungs = with_second_tries(ladder(simplified))
    for rung in rungs:
        yield Attempt(
            "sos",
            str(rung),
            rung.cost,
            partial(after_presolve, partial(climb, rung=rung)),
            (rung.level.degree + 1) // 2,
        )
    if not rungs:
        yield Attempt("sos", "", 0.0, _odd_degree)
