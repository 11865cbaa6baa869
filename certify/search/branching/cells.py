"""Branch and bound: where a higher order is too large, cut the domain until a low order suffices."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ...rationals import simplest_near
from ..findings import Bound, Empty, FloatPoint, GiveUp, Hint
from ..model import Attempt, Model
from ..proofs import steps
from ..reduce.alternatives import Alternative, alternatives
from ..reduce.cut import cut, proof_of_goal
from ..reduce.presolve import contradiction, simplified
from ..squares.levels import Rung, ladder

if TYPE_CHECKING:
    from ..squares.solve import Outcome

_MAX_VARIABLES = 40  # with more, a tree is unlikely to close
_MAX_DEPTH = 70  # keeps a proof within the kernel's limit on nesting
_NODE_COST = 0.35  # seconds that a cell's relaxation may take
_BUDGETS = (24, 160, 1200, 10_000)
"""Nodes. A tree starts afresh with each, so that every attempt has a known cost."""
_LEAST_SPREAD = 1e-6  # a variable that looks like a point still takes some blame
_THINNEST = 5  # a cut leaves at least the width over this on each side


class _BetterPoint(Exception):
    """The aim was above the minimum."""

    def __init__(self, model: Model) -> None:
        self.model = model


def _bounded_variables(model: Model, with_cutoff: bool) -> int:
    """With the cutoff, only points that are better than the best one known count."""
    level = model.upper if model.goal is None else model.goal
    if with_cutoff and level is not None:
        model, _ = model.assuming(Constraint(level - model.objective))
    return sum(math.isfinite(high - low) for low, high in model.box.values())


def _needs_cutoff(model: Model) -> bool:
    return bool(model.constraints) and _bounded_variables(model, True) > _bounded_variables(model, False)


@dataclass
class _Tree:
    root: Model
    rung: Rung
    aim: fmpq
    budget: int
    nodes: int = 0

    def close(self) -> Bound | Empty:
        whole = replace(self.root, goal=self.aim, points=())
        if not _needs_cutoff(self.root):
            return self.prove(whole, 0)
        parts = cut(whole, self.aim - self.root.objective)
        beyond = Bound(self.aim, steps.identity([steps.multiple(1, [whole.unused])]))
        return parts.join([self.prove(parts.models[0], 0), beyond])

    def _relax(self, node: Model) -> "Json | Outcome | None":
        """A proof for this node; or else the relaxation's outcome, if it has one."""
        from ..reduce.scale import frames
        from ..squares import solve
        from ..squares.rounding.optimum import Unbounded
        from ..squares.rounding.precision import Effort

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
        return list(alternatives(self.root))

    def _alternative(self, cell: Model, node: Model, outcome: "Outcome | None") -> Alternative | None:
        """Of the equations that factor and are still open, the one that the moments' mean violates most."""
        choices = [choice for choice in self._alternatives if not choice.is_decided(cell.constraints)]
        if not (choices and outcome and outcome.moments):
            return next(iter(choices), None)
        (mean,) = node.restore(Hint((outcome.frame.outward(_means(node, outcome)),)), cell).points
        return max(choices, key=lambda choice: choice.violation(mean))

    def prove(self, cell: Model, depth: int) -> Bound | Empty:
        from ..witnesses.search import explored

        self.nodes += 1
        if self.nodes > self.budget or depth > _MAX_DEPTH:
            raise GiveUp(f"the tree was not closed after {self.nodes} nodes")
        if empty := contradiction(node := simplified(cell)):
            return node.restore(empty, cell)
        if not node.variables and node.objective.constant < self.aim:
            raise _BetterPoint(explored(self.root, node.restore(Hint(({},)), cell)))
        if isinstance(found := self._relax(node), dict):
            return node.restore(Bound(self.aim, found), cell)
        if found and found.moments and self.nodes & (self.nodes - 1) == 0:
            better = explored(self.root, node.restore(found.starts, cell))
            if better.upper is not None and better.upper < self.aim:
                raise _BetterPoint(better)
        choice = self._alternative(cell, node, found)
        parts = choice.cases(cell) if choice else cut(cell, _cut(node, found))
        return parts.join([self.prove(part, depth + 1 + bool(choice)) for part in parts.models])


def _means(node: Model, outcome: "Outcome") -> FloatPoint:
    """In the frame's coordinates."""
    return {name: outcome.moments.get(((name, 1),), 0.0) for name in node.variables}


def _cut(node: Model, outcome: "Outcome | None") -> Polynomial:
    """Cut the variable whose moments are least like a point's, where they put its mean."""
    ranges = node.box
    blame = dict.fromkeys(node.variables, 0.0)
    means = {}
    if outcome and outcome.moments:
        means = _means(node, outcome)
        for polynomial in [node.objective, *(g for g in node.polynomials[1:] if g.degree > 1)]:
            local = outcome.frame.polynomial(polynomial)
            size = max((abs(float(c)) for m, c in local if m), default=1.0)
            for monomial, c in local:
                expected = math.prod(means[name] ** e for name, e in monomial)
                error = abs(outcome.moments.get(monomial, expected) - expected) * abs(float(c)) / size
                for name, _ in monomial:
                    spread = outcome.moments.get(((name, 2),), 1.0) - means[name] ** 2
                    blame[name] += error * math.sqrt(max(spread, _LEAST_SPREAD))
        means = outcome.frame.outward(means)
    curved = {name for c in node.polynomials for m in c.terms if sum(e for _, e in m) > 1 for name, _ in m}
    name = max(node.variables, key=lambda v: (blame[v], v in curved, ranges[v][1] - ranges[v][0]))
    low, high = ranges[name]
    at = means.get(name, min(max(0.0, low), high))
    low, high = (
        end if math.isfinite(end) else at + sign * 2 * (1 + abs(at)) for end, sign in ((low, -1), (high, 1))
    )
    width = high - low
    inside = min(max(at, low + width / _THINNEST), high - width / _THINNEST)
    return Polynomial.variable(name) - simplest_near(inside, width / 20)


def _search(rung: Rung, budget: int, model: Model) -> Iterator[Bound | Empty | Hint]:
    while True:
        if model.goal is None and model.upper is None:
            raise GiveUp("branching needs a feasible point to aim at")
        aim = model.close_value if model.goal is None else model.goal
        try:
            yield Bound(aim, proof_of_goal(_Tree(model, rung, aim, budget).close()))
            return
        except _BetterPoint as better:
            if better.model.upper == model.upper:
                raise GiveUp("a cell lies below the aim, but gave no better point") from None
            model = better.model
            yield Hint(model.points)
            if model.goal is not None:
                return


def promising(model: Model) -> bool:
    if len(model.variables) > _MAX_VARIABLES or (model.goal is not None and model.upper == model.goal):
        return False
    return _bounded_variables(model, bool(model.constraints)) > 0 or any(alternatives(model))


def attempts(model: Model) -> Iterator[Attempt]:
    # Cuts are linear, and their products with each other and the constraints do the work.
    bounds = [
        Constraint(sign * Polynomial.variable(name) + 1) for name in model.variables[:2] for sign in (1, -1)
    ]
    degree = max(2, *(p.degree for p in model.polynomials))
    bounded, _ = replace(model, goal=None).assuming(*bounds)
    rungs = [rung for rung in ladder(bounded) if degree <= rung.level.degree and rung.level.is_plain]
    affordable = [rung for rung in rungs if rung.cost < _NODE_COST and rung.level.degree <= degree + 1]
    chosen = max(affordable, key=lambda r: (r.level.depth > 1, -r.level.degree, r.level.depth), default=None)
    # Deep trees of the weak level, and shallow ones of the next stronger.
    stronger = [
        r for r in rungs if r.level.depth > 1 and (chosen is None or r.level.degree > chosen.level.degree)
    ]
    # Each case of an alternative has a variable less.
    shrinkage = 8 if any(alternatives(model)) else 4
    for rung in filter(None, [chosen or (rungs[0] if rungs else None), *stronger[:1]]):
        for budget in _BUDGETS:
            run = partial(_search, rung, budget)
            cost = budget * rung.cost / (shrinkage if budget == _BUDGETS[0] else 2)
            yield Attempt("branch", f"{rung.level}, up to {budget} nodes", cost, run)
