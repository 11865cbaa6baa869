"""What the search knows at a node. Each fact can write its proof, and does so only if a leaf needs it."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq

from ...rationals import to_float
from ...solvers.program import Array
from ...solvers.simplex import Rows

Steps = list[list[Any]]
"""Steps of the kernel's rule `tree`, with facts in place of indices and columns in place of monomials.

["needs", ends] is no step: it lists the ends whose ranges the others rely on.
"""
Proof = tuple[Any, ...]
"""A function from a fact and further arguments to its steps, and those arguments."""
Terms = dict[int, fmpq]
"""A polynomial by columns."""
CONSTANT = -1
"""The column of the constant term."""
GIVEN = -1
"""The depth of a hypothesis."""

_MARGIN = 2e-11
"""Relative. It covers the rounding errors of a short computation, and the cut to 12 digits."""
_TINY = 1e-30
_serials = itertools.count()


class Local(NamedTuple):
    """Cites what a proof itself has put on the stack."""

    offset: int


DENIAL = Local(0)


class Fact:
    __slots__ = ("depth", "proof", "serial")

    def __init__(self, depth: int = GIVEN, proof: Proof | None = None) -> None:
        """It holds in the subtree of the ancestor at this depth. Without a proof, it is assumed there."""
        self.depth, self.proof, self.serial = depth, proof, next(_serials)

    def steps(self) -> Steps:
        """They add just this fact to the stack."""
        return self.proof[0](self, *self.proof[1:]) if self.proof else []


def renumber(facts: Iterable[Fact]) -> None:
    """Those made in another process keep their order, and come after all that were made here."""
    for fact in sorted(facts, key=lambda fact: fact.serial):
        fact.serial = next(_serials)


def as_written(_: Fact, steps: Steps) -> Steps:
    return steps


def summed(terms: Iterable[list[Any]]) -> Proof:
    return as_written, [["sum", list(terms)]]


class End(Fact):
    """column - value >= 0 in slot 2*column, and value - column >= 0 in slot 2*column + 1."""

    __slots__ = ("_exact", "slot", "value")

    def __init__(self, slot: int, value: float, depth: int, proof: Proof | None, exact: fmpq | None = None):
        """The proof need only refute the denial."""
        self.depth, self.proof, self.serial = depth, proof, next(_serials)
        self.slot, self.value, self._exact = slot, value, exact

    @property
    def exact(self) -> fmpq:
        if self._exact is None:
            self._exact = decimal(self.value)
        return self._exact

    @property
    def terms(self) -> Terms:
        sign = -1 if self.slot & 1 else 1
        return {self.slot >> 1: fmpq(sign), CONSTANT: -sign * self.exact}

    @property
    def split(self) -> list[Any]:
        return ["<=" if self.slot & 1 else ">=", self.slot >> 1, self.exact]

    def steps(self) -> Steps:
        return [self.split, *super().steps()] if self.proof else []


class Row(Fact):
    """A polynomial relation, which is linear in the columns."""

    __slots__ = ("columns", "constant", "relation", "terms", "values")

    def __init__(self, terms: Terms, relation: str = ">=", depth: int = GIVEN, proof: Proof | None = None):
        super().__init__(depth, proof)
        self.terms, self.relation = {j: c for j, c in terms.items() if c}, relation
        self.columns = [j for j in self.terms if j != CONSTANT]
        self.values = [to_float(self.terms[j]) for j in self.columns]
        self.constant = to_float(terms[CONSTANT]) if CONSTANT in terms else 0.0

    def at(self, point: Array) -> float:
        return self.constant + sum([c * point[j] for j, c in zip(self.columns, self.values, strict=True)])


def stacked(rows: Sequence[Row]) -> Rows:
    return Rows(
        np.array([0, *itertools.accumulate([len(row.columns) for row in rows])], np.int32),
        np.array([j for row in rows for j in row.columns], np.int32),
        np.array([c for row in rows for c in row.values], float),
        np.array([row.constant for row in rows], float),
        np.array([row.relation == "=" for row in rows], bool),
    )


def combined(parts: Iterable[tuple[fmpq | int, Terms]]) -> Terms:
    total: Terms = {}
    for weight, terms in parts:
        for j, c in terms.items():
            total[j] = total[j] + weight * c if j in total else weight * c
    return total


def decimal(value: float) -> fmpq:
    """The shortest decimal that reads as this float."""
    return fmpq(int(value)) if value % 1 == 0 else fmpq(*Fraction(repr(float(value))).as_integer_ratio())


def short(value: float, bits: int = 20) -> fmpq:
    mantissa, exponent = math.frexp(value)
    whole = round(math.ldexp(mantissa, bits))
    return fmpq(whole << (exponent - bits)) if exponent >= bits else fmpq(whole, 1 << (bits - exponent))


def below(value: float, is_whole: bool = False) -> float:
    """A short lower end that is safe, though `value` has a few rounding errors. Zero has none."""
    if is_whole and abs(value) < 1 / _MARGIN:
        return float(math.ceil(value - abs(value) * _MARGIN))
    if abs(value) < _TINY:
        return 0.0 if value >= 0 else -_TINY * 2
    return float(f"{value - abs(value) * _MARGIN:.12g}")


class Closed(Exception):
    """The box has no point that matters."""

    def __init__(self, steps: Callable[[], Steps]) -> None:
        self.steps = steps
