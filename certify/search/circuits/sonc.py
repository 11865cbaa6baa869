"""Sums of nonnegative circuit polynomials, by relative-entropy programming.

The order is the degree of the monomials that multiply the constraints.
"""

from collections.abc import Iterator
from functools import partial
from math import comb

from ..findings import Finding
from ..model import Attempt, Model

_ORDERS = (0, 2, 4)  # even, since a multiplier of an inequality must be nonnegative
_LONGEST_RAISED = 5.0
"""The estimated seconds up to which the order is raised unasked."""


def promising(model: Model) -> bool:
    from .lagrangian import Lagrangian, candidate_covers, uncovered_term

    lagrangian = Lagrangian(model, 0)
    objective, columns = lagrangian.draft.objective, lagrangian.columns
    return uncovered_term(objective, columns, candidate_covers(objective, columns, lagrangian.signs)) is None


def attempts(model: Model) -> Iterator[Attempt]:
    orders = _ORDERS if model.constraints else _ORDERS[:1]
    for order in orders if model.order is None else [model.order]:
        cost = _cost(model, order)
        if order and model.order is None and cost > _LONGEST_RAISED:
            return
        detail = f"multipliers of degree {order}" if model.constraints else "relative entropy"
        yield Attempt("sonc", detail, cost, partial(_run, order))


def _cost(model: Model, order: int) -> float:
    """There is one cone for each pair of an inner term and a nonnegative term in its variables."""
    n, multiplied = len(model.variables), sum(len(c.polynomial) for c in model.constraints)
    terms = len(model.objective) + multiplied * comb(n + order, order)
    width = order + max(map(len, model.objective.terms), default=0)
    degree = max([model.objective.degree, *(order + c.polynomial.degree for c in model.constraints)])
    pairs = terms * min(terms // 4 + 1, comb(min(width, n) + degree // 2, degree // 2))
    return (0.2 if model.solver is None else 0.9) + pairs * (1e-3 if model.constraints else 3e-4)


def _run(order: int, model: Model) -> Iterator[Finding]:
    from .sums import findings

    return findings(model, order)
