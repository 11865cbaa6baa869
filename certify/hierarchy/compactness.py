"""Marshall's reduction to a ball: leading forms that leave no direction open give a radius."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from ..kernel import Json
from ..problem.model import Constraint, variables_of
from ..problem.polynomial import Polynomial
from ..proofs import steps
from ..rationals import simplest_between
from ..task import Task
from .attempt import best_bound, with_points

EVIDENCE_SECONDS = 4.0


@dataclass(frozen=True)
class Ball:
    radius: fmpq
    constraint: Constraint
    indices: Sequence[int]
    """Of the hypotheses that confine the points."""
    epsilon: fmpq
    evidence: Json

    def around(self, proof: Json) -> Json:
        """From a proof that has the ball as its last hypothesis, to one that does without."""
        return steps.ball(self.indices, self.epsilon, self.radius, self.evidence, proof)


def level_above(task: Task) -> fmpq:
    """A short M that is at least the infimum, and the goal if there is one."""
    level = task.level
    if level is None:
        reached = task.objective.constant if task.upper is None else task.upper
        spare = max(fmpq(1), abs(reached) / 8)
        level = simplest_between(reached + spare / 2, reached + 2 * spare)
    return level if task.goal is None else max(level, task.goal)


def enclosing_ball(hypotheses: Sequence[Constraint], indices: Sequence[int]) -> Ball | None:
    """A ball that holds all points where these inequalities do, if they are stably compact."""
    chosen = [hypotheses[i].polynomial for i in indices]
    names = variables_of(chosen)
    norm, margin = Polynomial.squared_norm(names), Polynomial.variable("_" + max(names, key=len, default=""))
    sphere = Constraint(norm - 1, "=")
    reached = with_points(
        Task(margin, (sphere, *(Constraint(g.leading_form() + margin) for g in chosen)))
    ).upper
    if reached is None or reached < fmpq(1, 10**9):
        return None
    epsilon = simplest_between(reached / 2, reached * 9 / 10)
    directions = (sphere, *(Constraint(g.leading_form() + epsilon) for g in chosen))
    evidence = best_bound(Task(Polynomial.of(-1), directions, goal=fmpq(0)), EVIDENCE_SECONDS)
    if evidence is None:
        return None
    lower_parts = (sum((abs(c) for _, c in g - g.leading_form()), fmpq(0)) for g in chosen)
    radius = fmpq(max(fmpq(1), max(lower_parts) / epsilon).ceil())
    return Ball(radius, Constraint(radius**2 - norm), indices, epsilon, evidence.proof)
