"""Once the ends are close enough: attempts that may still prove a simple value to be the optimum itself."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING

from ...problem.problem import Problem
from ..algebraic import method as algebraic
from ..analytic import method as analytic
from ..branching import method as branching
from ..findings import Bound, Finding
from ..model import Attempt, Engine, Model
from .schedule import Clock

if TYPE_CHECKING:
    from ..branching.engine import Company

MAX_VARIABLES = 24
"""With more, what a tree has enclosed is left at that: even planning would take long."""
_COST = 0.5
"""Of one attempt."""


def by_squares(attempts: list[Attempt]) -> list[Attempt]:
    cheap = [a for a in attempts if a.method == "sos" and a.cost <= _COST]
    totals = accumulate(attempt.cost for attempt in cheap)
    return [attempt for attempt, total in zip(cheap, totals, strict=True) if total <= 3 * _COST]


def _aimed(engine: Engine, model: Model) -> Iterator[Finding]:
    yield from (f for f in engine(replace(model, goal=model.simple_value)) if isinstance(f, Bound))


def _alone() -> "Company":
    from ..branching.engine import Company

    return Company()


def as_a_claim(problem: Problem, model: Model) -> list[Attempt]:
    """For statements and integers, whose engines are exact only when they are given the value."""
    if problem.is_polynomial or model.tolerance is not None or len(model.variables) > MAX_VARIABLES:
        return []
    claim = replace(model, goal=model.simple_value)
    attempts = [*[*analytic.attempts(claim)][:1], *algebraic.opening(claim)]
    attempts += [branching.attempt(problem, _alone)] * branching.has_integers(model)
    return [
        replace(a, detail=f"{a.detail}, for the exact value", run=partial(_aimed, a.run)) for a in attempts
    ]


@contextmanager
def briefly(clock: Clock) -> Iterator[None]:
    """Those attempts have no estimate of their time, so the clock stops them."""
    deadline, clock.deadline = clock.deadline, min(clock.deadline, time.monotonic() + 3 * _COST)
    try:
        yield
    finally:
        clock.deadline = deadline
