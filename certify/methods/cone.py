"""Denominators for forms on a cone. They vanish at the origin, so the origin is split off."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..hierarchy.attempt import climb
from ..hierarchy.levels import Rung, with_sparse_forms
from ..hierarchy.presolve import presolve
from ..kernel import Json
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..proofs import steps
from ..relaxation.layout import Layout, Level
from ..task import Attempt, Bound, Finding, Task
from .sos import after_presolve


def _at_the_origin(names: tuple[str, ...], hypothesis: int) -> Json:
    """From -|x|^2 >= 0, each variable is zero, and so is every form."""
    variables = [Polynomial.variable(name) for name in names]
    facts = [
        (Constraint(x, "="), steps.vanishing(x, hypothesis, [other for other in variables if other != x]))
        for x in variables
    ]
    return steps.lemmas(facts, steps.eliminate(list(enumerate(names, hypothesis + 1)), steps.identity()))


def _away_from_the_origin(task: Task) -> Task:
    away = Constraint(Polynomial.squared_norm(task.variables), ">")
    return replace(
        task,
        constraints=(*task.constraints, away),
        goal=task.objective.constant,
        upper=task.objective.constant,
    )


def _run(rung: Rung, task: Task) -> Iterator[Finding]:
    origin = _at_the_origin(task.variables, len(task.constraints))
    for finding in climb(_away_from_the_origin(task), rung):
        if isinstance(finding, Bound):
            yield Bound(
                finding.value, steps.split(Polynomial.squared_norm(task.variables), finding.proof, origin)
            )


def attempts(task: Task) -> Iterator[Attempt]:
    task = presolve(task).task
    form, count = task.objective - task.objective.constant, len(task.constraints)
    layout = Layout(form, _away_from_the_origin(task).constraints)
    attainable = task.goal is None or task.goal <= task.objective.constant
    if len(layout.constraints) > 1 and form and layout.homogeneous and attainable and task.order is None:
        for k in (1, 2, 3):
            for depth in sorted({min(2, count), min(count, form.degree + 2 * k)}):
                level = Level(form.degree + 2 * k, depth, denominator=2 * k, strict=(count,) * k)
                for rung in with_sparse_forms(layout, level):
                    yield Attempt(
                        "sos",
                        f"on the cone, {level}",
                        rung.cost,
                        partial(after_presolve, partial(_run, rung)),
                    )
