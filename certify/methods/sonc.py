"""Sums of nonnegative circuit polynomials, by relative-entropy programming.

The order is the degree of the monomials that multiply the constraints.
"""

from collections.abc import Iterator
from functools import partial
from math import comb

from ..task import Attempt, Finding, Task

_ORDERS = (0, 2, 4)
_LONGEST_RAISED = 5.0
"""The estimated seconds up to which the order is raised unasked."""


def promising(task: Task) -> bool:
    from ..circuits.lagrangian import Lagrangian, candidate_covers, uncovered_term

    lagrangian = Lagrangian(task, 0)
    objective, columns = lagrangian.facts.objective, lagrangian.columns
    return uncovered_term(objective, columns, candidate_covers(objective, columns, lagrangian.signs)) is None


def attempts(task: Task) -> Iterator[Attempt]:
    orders = _ORDERS if task.constraints else _ORDERS[:1]
    for order in orders if task.order is None else [task.order]:
        cost = _cost(task, order)
        if order and task.order is None and cost > _LONGEST_RAISED:
            return
        detail = f"multipliers of degree {order}" if task.constraints else "relative entropy"
        yield Attempt("sonc", detail, cost, partial(_run, order))


def _cost(task: Task, order: int) -> float:
    """There is one cone for each pair of an inner term and a nonnegative term in its variables."""
    n, multiplied = len(task.variables), sum(len(c.polynomial) for c in task.constraints)
    terms = len(task.objective) + multiplied * comb(n + order, order)
    width = order + max(map(len, task.objective.terms), default=0)
    degree = max([task.objective.degree, *(order + c.polynomial.degree for c in task.constraints)])
    pairs = terms * min(terms // 4 + 1, comb(min(width, n) + degree // 2, degree // 2))
    return (0.2 if task.solver is None else 0.9) + pairs * (1e-3 if task.constraints else 3e-4)


def _run(order: int, task: Task) -> Iterator[Finding]:
    from ..circuits.sums import findings

    return findings(task, order)
