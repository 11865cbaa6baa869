"""What may be assumed about a point, and what is asked."""

from __future__ import annotations

from typing import Any, NamedTuple

from .arithmetic import Number, Polynomial


class Constraint(NamedTuple):
    polynomial: Polynomial
    relation: str = ">="  # or ">" or "=", each against zero; or "integer"

    def allows(self, low: Number, high: Number) -> bool:
        """Whether the relation holds for every value from low to high."""
        is_whole = low == high and low.denominator == 1
        return {">=": low >= 0, ">": low > 0, "=": low == 0 == high, "integer": is_whole}[self.relation]

    def at(self, images: dict[str, Polynomial]) -> Constraint:
        return Constraint(self.polynomial.at(images), self.relation)

    def polynomials(self) -> list[Polynomial]:
        return [self.polynomial]


class Either(NamedTuple):
    """All the hypotheses of at least one case hold."""

    cases: tuple[tuple[Hypothesis, ...], ...]
    relation: str = "or"

    def at(self, images: dict[str, Polynomial]) -> Either:
        return Either(tuple(tuple(h.at(images) for h in case) for case in self.cases))

    def polynomials(self) -> list[Polynomial]:
        return [p for case in self.cases for h in case for p in h.polynomials()]


class Applied(NamedTuple):
    """The function is defined at the argument, and has this value there."""

    function: str  # exp, log, sin, cos, atan or power
    argument: Polynomial
    value: Polynomial
    exponent: Number = None  # of a power; no integer
    relation: str = "function"

    def at(self, images: dict[str, Polynomial]) -> Applied:
        return self._replace(argument=self.argument.at(images), value=self.value.at(images))

    def polynomials(self) -> list[Polynomial]:
        return [self.argument, self.value]


Hypothesis = Any  # one of these three; its `relation` tells which
Hypotheses = list[Hypothesis]
ALL_RELATIONS = ">=", ">", "=", "integer", "or", "function"


class Problem(NamedTuple):
    sense: str
    variables: list[str]  # sorted
    hypotheses: Hypotheses
    target: Polynomial  # to be minimized, or shown nonnegative
    relation: str  # of the claim
    setting: str  # the words that define the feasible set S, and the objective f
    claim: str  # in words, unless the setting has it
    is_plain: bool = False  # only polynomial relations between real variables
    is_denial: bool = False  # the hypotheses also say that the claim is false
    proviso: str = ""  # words for "where it is defined", if it may not be
