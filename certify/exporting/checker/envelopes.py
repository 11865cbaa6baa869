"""A polynomial on one side of a function, between ends that the hypotheses give."""

from __future__ import annotations

from .arithmetic import Json, Polynomial, need
from .hypotheses import Hypotheses
from .reading import cited, fields, hypothesis_at
from .steps import LATER_RULES, Steps
from .taylor import gap_from


def by_envelope(steps: Steps, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
    _, index, limits, *numbers = fields(step, "rule hypothesis hypotheses side centre terms precision")
    applied = hypothesis_at(index, hypotheses, "function")
    a = applied.argument
    low = high = None if a.degree else a.constant_term
    for g in cited(limits, hypotheses, ">=", ">"):
        if (a - g).degree:
            need(not (a + g).degree, "a hypothesis is no end for an envelope")
            high = (a + g).constant_term
        else:
            low = (a - g).constant_term
    gap = gap_from(applied, *numbers)
    need(gap.is_nonnegative_on(low, high), "an envelope may cross its function")
    need(goal == (applied.value - gap.polynomial(a)).scaled(gap.sign), "an envelope shows another goal")


LATER_RULES.update(envelope=by_envelope)
