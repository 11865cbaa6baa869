"""No whole number lies strictly between 0 and 1."""

from __future__ import annotations

from .arithmetic import Json, Polynomial, constant, multiplied, need, total
from .hypotheses import Constraint, Hypotheses
from .reading import cited, fields, number, sized, typed
from .steps import LATER_RULES, Steps


def whole_polynomial(terms: Json, hypotheses: Hypotheses) -> Polynomial:
    """Sums and products of whole numbers are whole."""
    parts = []
    for coefficient, indices in (sized(term, 2) for term in typed(terms, list)):
        need(number(coefficient).denominator == 1, "a coefficient is not whole")
        parts.append(multiplied(constant(number(coefficient)), cited(indices, hypotheses, "integer")))
    return total(parts)


def by_integer_split(steps: Steps, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
    _, terms, positive, nonpositive = fields(step, "rule terms positive nonpositive")
    q = whole_polynomial(terms, hypotheses)
    steps.prove(positive, goal, [*hypotheses, Constraint(q - constant(1))])
    steps.prove(nonpositive, goal, [*hypotheses, Constraint(-q)])


LATER_RULES.update(integer=by_integer_split)
