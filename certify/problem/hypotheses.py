"""What a proof may assume about a point. A change of variables rewrites every kind alike."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

from flint import fmpq

from .polynomial import Polynomial

Relation = Literal[">=", ">", "="]
Images = Mapping[str, Polynomial]


@dataclass(frozen=True)
class Constraint:
    """`polynomial >= 0`, `polynomial > 0` or `polynomial = 0`."""

    polynomial: Polynomial
    relation: Relation = ">="

    def substitute(self, images: Images) -> Constraint:
        moved = self.polynomial.substitute(images)
        return self if moved is self.polynomial else Constraint(moved, self.relation)

    def polynomials(self) -> Iterator[Polynomial]:
        yield self.polynomial

    def __str__(self) -> str:
        left, right = self.polynomial - self.polynomial.constant, -self.polynomial.constant
        if left and all(coefficient < 0 for _, coefficient in left):
            return f"{-left} {self.relation.replace('>', '<')} {-right}"
        return f"{left} {self.relation} {right}"


@dataclass(frozen=True)
class Either:
    """In at least one of the cases, all hypotheses hold."""

    cases: tuple[tuple[Hypothesis, ...], ...]
    relation: ClassVar[str] = "or"

    def substitute(self, images: Images) -> Either:
        return Either(tuple([tuple([h.substitute(images) for h in case]) for case in self.cases]))

    def polynomials(self) -> Iterator[Polynomial]:
        yield from (p for case in self.cases for h in case for p in h.polynomials())


@dataclass(frozen=True)
class Integer:
    """The polynomial's value is a whole number."""

    polynomial: Polynomial
    relation: ClassVar[str] = "integer"

    def substitute(self, images: Images) -> Integer:
        return Integer(self.polynomial.substitute(images))

    def polynomials(self) -> Iterator[Polynomial]:
        yield self.polynomial


@dataclass(frozen=True)
class Applied:
    """`argument` is in the function's domain, and the function maps it to `value`."""

    function: str
    """exp, log, sin, cos, atan, or power with an `exponent` that is no integer."""
    argument: Polynomial
    value: Polynomial
    exponent: fmpq | None = None
    relation: ClassVar[str] = "function"

    def substitute(self, images: Images) -> Applied:
        return replace(self, argument=self.argument.substitute(images), value=self.value.substitute(images))

    def polynomials(self) -> Iterator[Polynomial]:
        yield from (self.argument, self.value)


Condition = Either | Integer | Applied
"""A hypothesis that is no polynomial relation."""
Hypothesis = Constraint | Condition


def up_to_sign(hypothesis: Hypothesis) -> object:
    """A key under which p = 0 and -p = 0 are the same."""
    if isinstance(hypothesis, Constraint) and hypothesis.relation == "=":
        return frozenset([hypothesis.polynomial, -hypothesis.polynomial])
    return hypothesis
