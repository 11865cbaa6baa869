"""Branch and bound: where a higher order is too large, cut the domain until a low order suffices."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from flint import fmpq

from ..hierarchy.alternatives import Alternative, alternatives
from ..hierarchy.attempt import explored
from ..hierarchy.levels import Rung, ladder
from ..hierarchy.presolve import Presolved, contradiction, presolve
from ..kernel import Json
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..proofs import steps
from ..rationals import simplest_near
from ..relaxation.ranges import variable_ranges
from ..task import Attempt, Bound, Empty, FloatPoint, GiveUp, Hint, Task
from .sos import after_presolve

if TYPE_CHECKING:
    from ..hierarchy.solve import Outcome

_MAX_VARIABLES = 40
_MAX_DEPTH = 70
_NODE_COST = 0.35
_BUDGETS = (24, 160, 1200, 10_000)
"""Nodes. A tree starts afresh with each, so that every attempt has a known cost."""


class _BetterPoint(Exception):
    """The aim was above the minimum."""

    def __init__(self, task: Task) -> None:
        self.task = task


def _bounded_variables(task: Task, with_cutoff: bool) -> int:
    """With the cutoff, only points that are better than the best one known count."""
    level = task.upper if task.goal is None else task.goal
    cutoff = [Constraint(level - task.objective)] if with_cutoff and level is not None else []
    ranges = variable_ranges(task.variables, [*task.constraints, *cutoff])
    return sum(math.isfinite(high - low) for low, high in ranges.values())


def _needs_cutoff(task: Task) -> bool:
    return bool(task.constraints) and _bounded_variables(task, True) > _bounded_variables(task, False)


@dataclass
class _Tree:
    root: Task
    rung: Rung
    aim: fmpq
    budget: int
    nodes: int = 0

    def close(self) -> Json:
        if not _needs_cutoff(self.root):
            return self.prove(())
        beyond = steps.identity([steps.multiple(1, [len(self.root.constraints)])])
        cutoff = self.aim - self.root.objective
        return steps.split(cutoff, self.prove((Constraint(cutoff),)), beyond)

    def _relax(self, node: Task) -> "Json | Outcome | None":
        """A proof for this node; or else the relaxation's outcome, if it has one."""
        from ..hierarchy import solve
        from ..relaxation.frame import frames
        from ..rounding.optimum import Unbounded
        from ..rounding.precision import Effort

        last, effort = None, Effort(node.solver)
        if not node.variables:
            return solve.prove(node, self.rung.level, self.aim, effort)
        try:
            try:
                for last in solve.outcomes(next(frames(node)), node, self.rung.level, effort):
                    if last.bound and last.bound.value == self.aim:
                        return last.bound.proof
            except Unbounded:
                return steps.absurd(solve.emptiness(node, self.rung.level, effort).proof)
            if last and last.estimate > self.aim:
                return solve.prove(node, self.rung.level, self.aim, effort)
        except GiveUp:
            pass
        return last

    @cached_property
    def _alternatives(self) -> list[Alternative]:
        return list(alternatives(self.root.constraints))

    def _alternative(
        self, cuts: tuple[Constraint, ...], presolved: Presolved, outcome: "Outcome | None"
    ) -> Alternative | None:
        """Of the equations that factor and are still open, the one that the moments' mean violates most."""
        choices = [choice for choice in self._alternatives if not choice.is_decided(cuts)]
        if not (choices and outcome and outcome.moments):
            return next(iter(choices), None)
        in_node = outcome.frame.outward(_means(presolved.task, outcome))
        (mean,) = presolved.restore(Hint((in_node,))).points  # type: ignore[union-attr]
        return max(choices, key=lambda choice: choice.violation(mean))

    def prove(self, cuts: tuple[Constraint, ...]) -> Json:
        self.nodes += 1
        if self.nodes > self.budget or len(cuts) > _MAX_DEPTH:
            raise GiveUp(f"the tree was not closed after {self.nodes} nodes")
        presolved = presolve(
            replace(self.root, constraints=self.root.constraints + cuts, goal=self.aim, points=()),
            recentre=False,
        )
        node = presolved.task
        empty = contradiction(node.constraints)
        if not empty and not node.variables and node.objective.constant < self.aim:
            raise _BetterPoint(explored(self.root, presolved.restore(Hint(({},)))))  # type: ignore[arg-type]
        found = steps.absurd(empty.proof) if empty else self._relax(node)
        if isinstance(found, dict):
            return presolved.restore(Bound(self.aim, found)).proof  # type: ignore[union-attr]
        if found and found.moments and self.nodes & (self.nodes - 1) == 0:
            better = explored(self.root, presolved.restore(found.starts))  # type: ignore[arg-type]
            if better.upper is not None and better.upper < self.aim:
                raise _BetterPoint(better)
        if choice := self._alternative(cuts, presolved, found):
            count = len(self.root.constraints) + len(cuts)
            return choice.cases(count, lambda facts: self.prove(cuts + facts))
        cut = _cut(node, found)
        return steps.split(cut, self.prove((*cuts, Constraint(cut))), self.prove((*cuts, Constraint(-cut))))


def _means(node: Task, outcome: "Outcome") -> FloatPoint:
    """In the frame's coordinates."""
    return {name: outcome.moments.get(((name, 1),), 0.0) for name in node.variables}


def _cut(node: Task, outcome: "Outcome | None") -> Polynomial:
    """Cut the variable whose moments are least like a point's, where they put its mean."""
    ranges = variable_ranges(node.variables, node.constraints)
    blame = dict.fromkeys(node.variables, 0.0)
    means = {}
    if outcome and outcome.moments:
        means = _means(node, outcome)
        for polynomial in [
            node.objective,
            *(c.polynomial for c in node.constraints if c.polynomial.degree > 1),
        ]:
            local = outcome.frame.polynomial(polynomial)
            size = max((abs(float(c)) for m, c in local if m), default=1.0)
            for monomial, c in local:
                expected = math.prod(means[name] ** e for name, e in monomial)
                error = abs(outcome.moments.get(monomial, expected) - expected) * abs(float(c)) / size
                for name, _ in monomial:
                    spread = outcome.moments.get(((name, 2),), 1.0) - means[name] ** 2
                    blame[name] += error * math.sqrt(max(spread, 1e-6))
        means = outcome.frame.outward(means)
    curved = {
        name
        for c in [node.objective, *(c.polynomial for c in node.constraints)]
        for m in c.terms
        if sum(e for _, e in m) > 1
        for name, _ in m
    }
    name = max(node.variables, key=lambda v: (blame[v], v in curved, ranges[v][1] - ranges[v][0]))
    low, high = ranges[name]
    at = means.get(name, min(max(0.0, low), high))
    low, high = (
        end if math.isfinite(end) else at + sign * 2 * (1 + abs(at)) for end, sign in ((low, -1), (high, 1))
    )
    width = high - low
    return Polynomial.variable(name) - simplest_near(
        min(max(at, low + width / 5), high - width / 5), width / 20
    )


def _search(rung: Rung, budget: int, task: Task) -> Iterator[Bound | Empty | Hint]:
    while True:
        if task.goal is None and task.upper is None:
            raise GiveUp("branching needs a feasible point to aim at")
        aim = task.close_value if task.goal is None else task.goal
        try:
            yield Bound(aim, _Tree(task, rung, aim, budget).close())
            return
        except _BetterPoint as better:
            if better.task.upper == task.upper:
                raise GiveUp("a cell lies below the aim, but gave no better point") from None
            task = better.task
            yield Hint(task.points)
            if task.goal is not None:
                return


def promising(task: Task) -> bool:
    if len(task.variables) > _MAX_VARIABLES or (task.goal is not None and task.upper == task.goal):
        return False
    return _bounded_variables(task, bool(task.constraints)) > 0 or any(alternatives(task.constraints))


def attempts(task: Task) -> Iterator[Attempt]:
    simplified = presolve(task).task
    if not simplified.variables:
        return
    # Cuts are linear, and their products with each other and the constraints do the work.
    bounds = [
        Constraint(sign * Polynomial.variable(name) + 1)
        for name in simplified.variables[:2]
        for sign in (1, -1)
    ]
    degree = max(
        2, *(p.degree for p in [simplified.objective, *(c.polynomial for c in simplified.constraints)])
    )
    rungs = [
        rung
        for rung in ladder(replace(simplified, constraints=(*simplified.constraints, *bounds), goal=None))
        if degree <= rung.level.degree and rung.level.is_plain
    ]
    affordable = [rung for rung in rungs if rung.cost < _NODE_COST and rung.level.degree <= degree + 1]
    chosen = max(affordable, key=lambda r: (r.level.depth > 1, -r.level.degree, r.level.depth), default=None)
    # Deep trees of the weak level, and shallow ones of the next stronger.
    stronger = [
        r for r in rungs if r.level.depth > 1 and (chosen is None or r.level.degree > chosen.level.degree)
    ]
    # Each case of an alternative has a variable less.
    shrinkage = 8 if any(alternatives(simplified.constraints)) else 4
    for rung in filter(None, [chosen or (rungs[0] if rungs else None), *stronger[:1]]):
        for budget in _BUDGETS:
            run = partial(after_presolve, partial(_search, rung, budget))
            cost = budget * rung.cost / (shrinkage if budget == _BUDGETS[0] else 2)
            yield Attempt("branch", f"{rung.level}, up to {budget} nodes", cost, run)
