"""Groups of variables that never meet are bounded one by one, and the bounds added."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import fmpq

from ..hierarchy.attempt import best_bound, with_points
from ..hierarchy.levels import ladder
from ..hierarchy.presolve import SPENT
from ..hierarchy.tightening import Lemma
from ..problem.model import Constraint
from ..problem.polynomial import Monomial, Polynomial
from ..proofs import steps
from ..task import Attempt, Bound, Empty, Finding, GiveUp, Task
from . import univariate

_MAX_GROUPS = 500


def _groups(task: Task) -> list[Task]:
    """One task for each group that the objective depends on; the other groups' constraints are spent."""
    parent = {name: name for name in task.variables}

    def root(name: str) -> str:
        while parent[name] != name:
            parent[name] = name = parent[parent[name]]
        return name

    for names in [
        *([v for v, _ in m] for m in task.objective.terms),
        *(c.polynomial.variables for c in task.constraints),
    ]:
        for name in names[1:]:
            parent[root(name)] = root(names[0])
    terms: dict[str, dict[Monomial, fmpq]] = defaultdict(dict)
    for monomial, coefficient in task.objective - task.objective.constant:
        terms[root(monomial[0][0])][monomial] = coefficient
    owners = [root(c.polynomial.variables[0]) if c.polynomial.degree else None for c in task.constraints]
    if len(set(map(root, parent))) < 2 or len(terms) > _MAX_GROUPS:
        return []
    return [
        Task(
            Polynomial(part),
            tuple(c if owner == key else SPENT for c, owner in zip(task.constraints, owners, strict=True)),
            solver=task.solver,
        )
        for key, part in terms.items()
    ]


def _bound(group: Task, seconds: float) -> Bound | Empty | None:
    if len(group.variables) > 1:
        return best_bound(with_points(group), seconds)
    with suppress(GiveUp):
        return next(
            (f for a in univariate.attempts(group) for f in a.run(group) if isinstance(f, Bound | Empty)),
            None,
        )
    return None


def _run(seconds: float, task: Task) -> Iterator[Finding]:
    groups, lemmas, total = _groups(task), list[Lemma](), task.objective.constant
    gap = task.allowed_gap(task.upper or fmpq(0))
    if task.goal is not None and task.upper is not None and task.upper > task.goal:
        gap = min(gap, task.upper - task.goal)
    for group in groups:
        padded = replace(
            group, constraints=(*group.constraints, *[SPENT] * len(lemmas)), tolerance=gap / len(groups) / 2
        )
        found = _bound(padded, seconds)
        if found is None:
            raise GiveUp(f"no bound for the terms in {', '.join(group.variables[:6])}")
        if isinstance(found, Empty):
            yield Empty(steps.lemmas(lemmas, found.proof))
            return
        lemmas.append((Constraint(group.objective - found.value), [found.proof]))
        total += found.value
    parts = [steps.multiple(1, [len(task.constraints) + k]) for k in range(len(lemmas))]
    yield Bound(total, steps.lemmas(lemmas, steps.identity(parts)))


def attempts(task: Task) -> Iterator[Attempt]:
    groups = _groups(task) if task.order is None else []
    ladders = [ladder(group) for group in groups if len(group.variables) > 1]
    if groups and all(ladders):
        least = max((rungs[0].cost for rungs in ladders), default=0.0)
        cost = 0.1 + 0.005 * len(groups) + sum(0.05 + 2 * rungs[0].cost for rungs in ladders)
        yield Attempt("sos", f"{len(groups)} independent groups", cost, partial(_run, 2 + 3 * least))
