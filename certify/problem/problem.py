"""What a user asks: an objective or an inequality, over a set given by constraints."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from .polynomial import Polynomial, natural_key

Sense = Literal["minimize", "maximize", "prove"]
Relation = Literal[">=", ">", "="]
ClaimRelation = Literal[">=", ">", "=", "<=", "<"]

# Latin and Greek letters only, so that no name can pass for a number or an operator when printed.
NAME = re.compile(r"[A-Za-z_Α-ΡΣ-Ωα-ω][A-Za-z0-9_Α-ΡΣ-Ωα-ω]*")


@dataclass(frozen=True)
class Constraint:
    """`polynomial >= 0`, `polynomial > 0` or `polynomial = 0`."""

    polynomial: Polynomial
    relation: Relation = ">="

    def substitute(self, images: Mapping[str, Polynomial]) -> Constraint:
        moved = self.polynomial.substitute(images)
        return self if moved is self.polynomial else Constraint(moved, self.relation)

    def __str__(self) -> str:
        left, right = self.polynomial - self.polynomial.constant, -self.polynomial.constant
        if left and all(coefficient < 0 for _, coefficient in left):
            return f"{-left} {self.relation.replace('>', '<')} {-right}"
        return f"{left} {self.relation} {right}"


@dataclass(frozen=True)
class Problem:
    """Minimize or maximize `objective`, or prove `objective relation right`, subject to `constraints`."""

    sense: Sense
    objective: Polynomial
    constraints: tuple[Constraint, ...] = ()
    relation: ClaimRelation = ">="
    right: Polynomial = field(default_factory=Polynomial)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return variables_of([self.objective, self.right, *(c.polynomial for c in self.constraints)])

    @cached_property
    def target(self) -> Polynomial:
        """The polynomial to bound from below: to be minimized, or to be shown nonnegative."""
        difference = self.objective - self.right
        return -difference if self.sense == "maximize" or "<" in self.relation else difference

    @property
    def strict(self) -> bool:
        return self.relation in (">", "<")

    def same_as(self, other: Problem) -> bool:
        """The same question, up to the order of constraints and the side on which terms stand."""

        def essence(problem: Problem) -> tuple[object, ...]:
            relation = problem.relation.replace("<", ">")
            constraints = {_either_sign(c.polynomial, c.relation) for c in problem.constraints}
            return problem.sense, _either_sign(problem.target, relation), constraints

        return essence(self) == essence(other)

    def __str__(self) -> str:
        """The problem in the `.pop` notation."""
        head = f"{self.sense} {self.objective}"
        if self.sense == "prove":
            head += f" {self.relation} {self.right}"
        return "\n  ".join([f"{head}\nsubject to", *map(str, self.constraints)]) if self.constraints else head


def variables_of(polynomials: Iterable[Polynomial]) -> tuple[str, ...]:
    return tuple(sorted({name for p in polynomials for name in p.variables}, key=natural_key))


def _either_sign(polynomial: Polynomial, relation: str) -> tuple[frozenset[Polynomial], str]:
    return frozenset([polynomial, -polynomial] if relation == "=" else [polynomial]), relation
