"""Marshall's reduction to the compact case: the points that matter lie in a ball, where Putinar applies."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from flint import fmpq

from ..hierarchy.compactness import Ball, enclosing_ball, level_above
from ..hierarchy.levels import Rung, ladder
from ..hierarchy.presolve import SPENT
from ..hierarchy.restriction import below_level
from ..hierarchy.tightening import Lemma
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..proofs import steps
from ..task import Attempt, Bound, Finding, GiveUp, Task


def _both_signs(constraints: tuple[Constraint, ...]) -> list[Lemma]:
    """Each equation as two inequalities, since the radius is derived from inequalities."""
    return [
        (Constraint(c.polynomial * sign), [steps.identity([], {index: Polynomial.of(sign)})])
        for index, c in enumerate(constraints)
        if c.relation == "="
        for sign in (1, -1)
    ]


def _run(level: fmpq, ball: Ball, planned: int, rung: Rung, task: Task) -> Iterator[Finding]:
    count, lemmas = len(task.constraints), _both_signs(task.constraints)
    # A strict claim has gained a hypothesis since the plan was made.
    ball = replace(ball, indices=[i if i < planned else i + count - planned for i in ball.indices])
    added = (Constraint(level - task.objective), *[SPENT] * len(lemmas), ball.constraint)
    inner = replace(task, constraints=task.constraints + added)
    for finding in below_level(inner, rung, level):
        if isinstance(finding, Bound):
            value, proof = finding.value, finding.proof
            above = steps.identity([steps.multiple(1, [count]), steps.multiple(level - value)])
            finding = Bound(
                value, steps.split(task.objective - level, above, steps.lemmas(lemmas, ball.around(proof)))
            )
        yield finding


def attempts(task: Task) -> Iterator[Attempt]:
    level = level_above(task)
    below = (*task.constraints, Constraint(level - task.objective))
    hypotheses = (*below, *(fact for fact, _ in _both_signs(task.constraints)))
    usable = [i for i, h in enumerate(hypotheses) if h.relation != "=" and h.polynomial.degree]
    ball = enclosing_ball(hypotheses, usable) if usable else None
    if ball is None:
        raise GiveUp("the leading forms leave a direction open, so the objective is not stably bounded below")
    for rung in ladder(replace(task, constraints=(*below, ball.constraint))):
        if rung.level.is_plain:
            yield Attempt(
                "ball",
                str(rung.level),
                rung.cost,
                partial(_run, level, ball, len(task.constraints), rung),
                (rung.level.degree + 1) // 2,
            )
