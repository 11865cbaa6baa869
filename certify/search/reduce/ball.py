"""Marshall's reduction to a ball: leading forms that leave no direction open give a radius."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint, variables_of
from ...rationals import simplest_between
from ..draft import Draft
from ..findings import Bound, Empty, Finding
from ..model import Model, Solve
from ..proofs import steps
from ..proofs.naming import indexed
from ..proofs.steps import Name

LEAST_MARGIN = fmpq(1, 10**9)
"""A form whose least value on the sphere seems smaller is taken to vanish there."""


@dataclass(frozen=True)
class Ball:
    """It holds all points where some inequalities do."""

    radius: fmpq
    variables: tuple[str, ...]
    epsilon: fmpq
    evidence: Json


def level_above(model: Model) -> fmpq:
    """A short M that is at least the infimum, and the goal if there is one."""
    level = model.level
    if level is None:
        reached = model.objective.constant if model.upper is None else model.upper
        spare = max(fmpq(1), abs(reached) / 8)
        level = simplest_between(reached + spare / 2, reached + 2 * spare)
    return level if model.goal is None else max(level, model.goal)


def capped(model: Model, level: fmpq, finding: Finding) -> Finding:
    """Under the hypothesis objective <= level, no bound above the level carries over."""
    if isinstance(finding, Empty):
        return Bound(level, steps.absurd(finding.proof))
    if isinstance(finding, Bound) and finding.value > level:
        proved = model.objective - finding.value
        return Bound(level, steps.weaken(finding.proof, proved, finding.value - level, model.unused))
    return finding


def below_level(level: fmpq, model: Model) -> Model:
    """Only the points where the objective is at most the level matter."""
    below, name = model.assuming(Constraint(level - model.objective))

    def back(finding: Finding) -> Finding:
        if not isinstance(finding := capped(below, level, finding), Bound):
            return finding
        above = steps.identity([steps.multiple(1, [name]), steps.multiple(level - finding.value)])
        return Bound(finding.value, steps.split(model.objective - level, above, finding.proof, name))

    return replace(below, way_back=(*model.way_back, back))


def _inequalities(draft: Draft) -> list[Name]:
    return [draft.inequality(name, sign) for name, sign, g in draft.sides() if g.degree]


def enclosing_ball(model: Model, with_points: Callable[[Model], Model], solve: Solve) -> Ball | None:
    """None unless the hypotheses are stably compact."""

    draft = Draft(model)
    if not (chosen := [draft[name] for name in _inequalities(draft)]):
        return None
    names = variables_of(chosen)
    margin = Polynomial.variable("_" + max(names, key=len))
    sphere = Constraint(Polynomial.squared_norm(names) - 1, "=")
    widest = Model.of(margin, (sphere, *(Constraint(g.leading_form() + margin) for g in chosen)))
    if (reached := with_points(widest).upper) is None or reached < LEAST_MARGIN:
        return None
    epsilon = simplest_between(reached / 2, reached * 9 / 10)
    directions = (sphere, *(Constraint(g.leading_form() + epsilon) for g in chosen))
    if (evidence := solve(Model.of(Polynomial.of(-1), directions, goal=fmpq(0)))) is None:
        return None
    lower_parts = (sum((abs(c) for _, c in g - g.leading_form()), fmpq(0)) for g in chosen)
    radius = fmpq(max(fmpq(1), max(lower_parts) / epsilon).ceil())
    return Ball(radius, names, epsilon, indexed(evidence.proof, len(directions)))


def in_ball(ball: Ball, model: Model) -> Model:
    """The ball is the last hypothesis."""
    draft = Draft(model)
    confining = _inequalities(draft)
    draft.forget(set(confining) - model.hypotheses.keys())
    name = draft.assume(Constraint(ball.radius**2 - Polynomial.squared_norm(ball.variables)))
    draft.step(partial(steps.ball, confining, ball.epsilon, ball.radius, ball.evidence, name=name))
    return draft.model()
