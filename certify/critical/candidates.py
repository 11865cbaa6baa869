"""The minimal polynomial of an optimum that a search has enclosed."""

from collections.abc import Iterator
from functools import partial

from flint import fmpq, fmpq_poly

from ..kernel import Verdict
from ..problem.problem import Problem
from ..search.strategy.schedule import Clock, run_alone
from ..search.univariate.dense import X, sparse

_MAX_VARIABLES = 6
_SECONDS = 2.0
"""It is only an aid, so it may not hold up the result."""


def _texts(problem: Problem, low: fmpq, high: fmpq, point: dict[str, fmpq] | None) -> Iterator[str]:
    from .minimum import minimal_polynomial

    found = minimal_polynomial(problem.target, problem.constraints, low, high, point=point)
    if found is not None and found.degree() > 1:
        signed = fmpq_poly(found)(-X if problem.sense == "maximize" else X)
        yield str(sparse(signed if signed.leading_coefficient() > 0 else -signed, "t"))


def candidate(verdict: Verdict, clock: Clock) -> str | None:
    low, high, reach = verdict.floor, verdict.ceiling, verdict.reach
    if low is None or high is None or low >= high or len(verdict.problem.variables) > _MAX_VARIABLES:
        return None
    if verdict.problem.conditions:  # Critical points know only of polynomial relations.
        return None
    point = {name: x for name, (x, _) in reach.point.items()} if reach and reach.point else None
    job = partial(_texts, verdict.problem, low, high, point)
    found, _ = run_alone("minimal polynomial", job, Clock(min(clock.left, _SECONDS)))
    return str(found[0]) if found else None
