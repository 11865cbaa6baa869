"""Sums of squares: Lasserre's hierarchy, with products of constraints and denominators."""

from collections.abc import Iterator
from functools import partial

from ...findings import Finding, GiveUp
from ...model import Attempt, Model
from ..attempt import climb
from ..levels import ladder, with_second_tries


def _odd_degree(model: Model) -> Iterator[Finding]:
    raise GiveUp("a polynomial of odd degree is no sum of squares")


def attempts(model: Model) -> Iterator[Attempt]:
    rungs = with_second_tries(ladder(model))
    for rung in rungs:
        yield Attempt("sos", str(rung), rung.cost, partial(climb, rung), (rung.level.degree + 1) // 2)
    if not rungs:
        yield Attempt("sos", "", 0.0, _odd_degree)
