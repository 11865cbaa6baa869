"""Why hypotheses have no common solution. Each reason knows which of them it needs."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq

from ...kernel import Json
from ...problem.hypotheses import Constraint, Either, Hypothesis
from ...problem.polynomial import Monomial, Polynomial

Atom = int
"""The number of a hypothesis. Equal ones have the same, wherever they occur."""
Point = dict[str, fmpq]


class Term(NamedTuple):
    """A multiple of a product. With no equation in it, the weight is positive and the monomial even."""

    weight: fmpq
    atoms: tuple[Atom, ...]
    monomial: Monomial = ()


@dataclass(frozen=True, eq=False)
class Refutation:
    needs: frozenset[Atom]


@dataclass(frozen=True, eq=False)
class Leaf(Refutation):
    """The terms sum to a negative number, or to zero though one is positive."""

    terms: Sequence[Term]


@dataclass(frozen=True, eq=False)
class Outside(Refutation):
    """Another engine's proof, which cites atoms by their numbers."""

    proof: Json


@dataclass(frozen=True, eq=False)
class Fork(Refutation):
    """The cases of the disjunction `either`; or, if that is None, p > 0 and p <= 0."""

    either: Atom | None
    cases: Sequence[Sequence[Atom]]
    parts: Sequence[Refutation]


@dataclass(frozen=True, eq=False)
class Squeeze(Refutation):
    """p >= 0 and -p >= 0 make p = 0."""

    sides: tuple[Atom, Atom]
    equation: Atom
    rest: Refutation


Answer = Refutation | Point | None
"""A point is a solution, or close to one. None is no answer."""


def leaf(terms: Sequence[Term]) -> Leaf:
    return Leaf(frozenset([atom for term in terms for atom in term.atoms]), terms)


def fork(either: Atom | None, cases: Sequence[Sequence[Atom]], parts: Sequence[Refutation]) -> Refutation:
    """A part that does not need its own case stands for the whole. So the search jumps back."""
    needs = set() if either is None else {either}
    for case, part in zip(cases, parts, strict=True):
        if part.needs.isdisjoint(case):
            return part
        needs |= part.needs.difference(case)
    return Fork(frozenset(needs), either, cases, parts)


def in_each(either: Atom | None, cases: Sequence[Sequence[Atom]], decide: Callable[[int], Answer]) -> Answer:
    """`decide` answers for the case at a position."""
    parts = []
    for position, case in enumerate(cases):
        answer = decide(position)
        if isinstance(answer, dict) or (answer and answer.needs.isdisjoint(case)):
            return answer
        parts += [answer] if answer else []
    return fork(either, cases, parts) if len(parts) == len(cases) else None


class Atoms:
    def __init__(self) -> None:
        self.hypotheses: list[Hypothesis] = []
        self.cases: dict[Atom, list[tuple[Atom, ...]]] = {}
        """Of each disjunction."""
        self.relations: dict[Atom, Constraint] = {}
        self._numbers: dict[Hypothesis, Atom] = {}

    def __getitem__(self, atom: Atom) -> Constraint:
        return self.relations[atom]

    def number(self, hypothesis: Hypothesis) -> Atom:
        if (atom := self._numbers.get(hypothesis)) is None:
            atom = self._numbers[hypothesis] = len(self.hypotheses)
            self.hypotheses.append(hypothesis)
            if isinstance(hypothesis, Either):
                self.cases[atom] = [tuple(map(self.number, case)) for case in hypothesis.cases]
            elif isinstance(hypothesis, Constraint):
                self.relations[atom] = hypothesis
        return atom

    def sides(self, polynomial: Polynomial) -> list[tuple[Atom]]:
        """The cases p > 0 and p <= 0."""
        return [(self.number(Constraint(polynomial, ">")),), (self.number(Constraint(-polynomial)),)]

    def variables(self, atoms: Iterable[Atom]) -> list[str]:
        return list(dict.fromkeys(x for atom in atoms for x in self[atom].polynomial.variables))

    def squeezed(self, above: Atom, below: Atom, rest: Refutation) -> Refutation:
        equation = self.number(Constraint(self[above].polynomial, "="))
        if equation not in rest.needs:
            return rest
        return Squeeze(rest.needs - {equation} | {above, below}, (above, below), equation, rest)

    def derived(self, atom: Atom, terms: Sequence[Term], rest: Refutation) -> Refutation:
        """`rest` without the need for an atom whose polynomial is the sum of the terms."""
        if atom not in rest.needs:
            return rest
        p, relation = self[atom].polynomial, self[atom].relation
        if relation == "=":
            above, below = self.number(Constraint(p)), self.number(Constraint(-p))
            opposite = [term._replace(weight=-term.weight) for term in terms]
            return self.derived(
                above, terms, self.derived(below, opposite, self.squeezed(above, below, rest))
            )
        is_strict = relation == ">"
        cases = self.sides(p if is_strict else -p)
        denied = leaf([*terms, Term(fmpq(1), cases[is_strict])])
        return fork(None, cases, [rest, denied] if is_strict else [denied, rest])
