"""No whole number lies between k and k + 1."""

from collections.abc import Sequence

from ..problem.hypotheses import Constraint, Hypothesis, Integer
from ..problem.polynomial import Polynomial
from . import data
from .data import Json, array, each, fields, require
from .goal import Goal
from .identity import cited


def whole(terms: Json, hypotheses: Sequence[Hypothesis]) -> Polynomial:
    """A sum of whole numbers times products of what the hypotheses call integers."""

    def term(entry: Json) -> Polynomial:
        coefficient = data.number(array(entry, 2)[0])
        require(coefficient.q == 1, "expected a whole number")
        return (
            Polynomial.product(cited(hypotheses, i, Integer).polynomial for i in array(entry[1]))
            * coefficient
        )

    return Polynomial.sum(each(terms, "terms", term))


def _integer(step: Json, goal: Goal) -> None:
    _, terms, above, below = fields(step, "rule", "terms", "positive", "nonpositive")
    cut = whole(terms, goal.hypotheses)
    goal.given(Constraint(cut - 1)).prove(above, "positive")
    goal.given(Constraint(-cut)).prove(below, "nonpositive")


RULES = {"integer": _integer}
