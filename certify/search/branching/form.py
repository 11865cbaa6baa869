"""A model as linear rows over columns. A column is a variable, or the product of two columns."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from flint import fmpq

from ...kernel.functions import Function
from ...problem.hypotheses import Applied, Constraint, Either, Hypothesis, Integer
from ...problem.polynomial import Monomial, Polynomial, monomial_degree, monomial_product
from ..model import Model
from .facts import CONSTANT, Fact, Row, Terms, summed
from .powers import Power, powers_in
from .quadratics import blocks
from .ranges import Choice

_ALL_SPLITS_UP_TO = 5
"""Variables in a monomial, for which every way to write it as a product is considered."""


class Product(NamedTuple):
    column: int
    left: int
    right: int


class Curve(NamedTuple):
    """An Applied, between two columns."""

    fact: Fact
    function: Function
    argument: int
    value: int


class Name(NamedTuple):
    variable: str
    value: Polynomial
    equation: Row


def _splits(monomial: Monomial) -> Iterator[tuple[Monomial, Monomial]]:
    """The more natural ones first."""
    if len(monomial) == 1:
        ((name, power),) = monomial
        lower = power // 2 if power % 2 == 0 else 1
        yield ((name, lower),), ((name, power - lower),)
        return
    if all(power % 2 == 0 for _, power in monomial):
        yield (half := tuple([(name, power // 2) for name, power in monomial])), half
    sizes = range(len(monomial) // 2, 0, -1) if len(monomial) <= _ALL_SPLITS_UP_TO else [1]
    for size in sizes:
        for part in itertools.combinations(monomial, size):
            yield part, tuple([pair for pair in monomial if pair not in part])


class Form:
    def __init__(self, model: Model, powers: Sequence[Power] = ()) -> None:
        self._powers = powers
        self.monomials: list[Monomial] = []
        self.columns: dict[Monomial, int] = {(): CONSTANT}
        self.products: list[Product] = []
        """Each after its factors."""
        self.rows: list[Row] = []
        self.curves: list[Curve] = []
        self.choices: list[Choice] = []
        self.names: dict[Polynomial, Name] = {}
        self.given: dict[int, Fact] = {}
        """By the name of the hypothesis."""
        self.capped: set[int] = set()
        """Squares that need their chord, though no row may hold them."""
        self.negation = Fact()
        self.objective = model.objective
        self.objective_terms: list[list[Any]] = [[1, self.negation]]
        """Their sum is: the bound that the tree proves, minus `objective`."""
        self.cost = Polynomial()
        """What the linear programs minimize. `Cutoff` sets it."""
        self.solved: list[tuple[str, Polynomial]] = []
        """Variables that only carried the objective, with their best values."""
        hypotheses = dict(sorted({**model.hypotheses, **model.conditions}.items()))
        self._taken = {name for h in hypotheses.values() for p in h.polynomials() for name in p.variables}
        self._taken.update(model.objective.variables)
        self.integrality = {name: h.polynomial for name, h in hypotheses.items() if isinstance(h, Integer)}
        integers = self.integrality.values()
        self.integers = {p.variables[0] for p in integers if self._is_variable(p)}
        self.integers.update([self.name(p).variable for p in integers if not self._is_variable(p)])
        self._inverses = {
            Polynomial.variable(d.variable) * d.arguments[0] - 1: d
            for d in model.definitions
            if d.function == "inverse" and len(d.arguments[0]) > 1
        }
        self._see_through_objective(hypotheses)
        for name, hypothesis in hypotheses.items():
            if name not in self.given:
                self.given[name] = self._take(hypothesis)

    @staticmethod
    def _is_variable(polynomial: Polynomial) -> bool:
        return polynomial.degree == 1 and polynomial == Polynomial.variable(polynomial.variables[0])

    def column(self, monomial: Monomial) -> int:
        if monomial not in self.columns:
            self.columns[monomial] = len(self.monomials)
            self.monomials.append(monomial)
        return self.columns[monomial]

    def variable(self, name: str) -> int:
        return self.column(((name, 1),))

    def terms(self, polynomial: Polynomial) -> Terms:
        return {self.column(m): c for m, c in polynomial}

    def product(self, left: int, right: int) -> int | None:
        """Its column, if it has one."""
        if CONSTANT in (left, right):
            return max(left, right)
        return self.columns.get(monomial_product(self.monomials[left], self.monomials[right]))

    def is_whole(self, monomial: Monomial) -> bool:
        return all(name in self.integers for name, _ in monomial)

    def name(self, value: Polynomial) -> Name:
        if value not in self.names:
            fresh = (f"_t{k}" for k in itertools.count(len(self.names) + 1))
            self._taken.add(variable := next(name for name in fresh if name not in self._taken))
            equation = Row(self.terms(Polynomial.variable(variable) - value), "=")
            self.names[value] = Name(variable, value, equation)
            if all(c.q == 1 and self.is_whole(m) for m, c in value):
                self.integers.add(variable)
            self.rows.append(equation)
        return self.names[value]

    def _see_through_objective(self, hypotheses: dict[int, Hypothesis]) -> None:
        """For `minimize t` with t >= f(x) and no other use of t: minimize f."""
        uses = Counter(name for h in hypotheses.values() for p in h.polynomials() for name in p.variables)
        for name, h in hypotheses.items():
            if not isinstance(h, Constraint) or len(h.polynomial.variables) < 2 or len(self.objective) > 2:
                continue
            for t in set(self.objective.variables).intersection(h.polynomial.variables):
                cost, slope = self.objective.derivative(t), h.polynomial.derivative(t)
                if uses[t] > 1 or cost.degree or slope.degree:
                    continue
                if (weight := cost.constant / slope.constant) > 0 or h.relation == "=":
                    self.given[name] = Fact()
                    self.objective_terms.append([weight, self.given[name]])
                    self.objective -= h.polynomial * weight
                    self.solved.append((t, Polynomial.variable(t) - h.polynomial / slope.constant))
                    return

    def with_squares(self, polynomial: Polynomial, is_equation: bool) -> tuple[Polynomial, list[list[Any]]]:
        """The polynomial with names for the bases of its powers, and the terms that this adds to it."""
        terms: list[list[Any]] = []
        for weight, (base, exponent, expanded) in powers_in(polynomial, self._powers):
            name = self.name(base)
            t = Polynomial.variable(name.variable)
            polynomial += (t**exponent - expanded) * weight
            quotient = Polynomial.sum(t**k * base ** (exponent - 1 - k) for k in range(exponent))
            terms += [[weight * c, name.equation, m] for m, c in quotient]
        for part, sign, squares, spare in blocks(polynomial, is_equation):
            polynomial -= part
            terms += [[weight, root] for weight, root in spare]
            for weight, root in squares:
                if len(root) > 1:
                    name = self.name(root)
                    root = Polynomial.variable(name.variable)
                    terms += [[sign * weight * c, name.equation, m] for m, c in root + name.value]
                polynomial += root * root * (sign * weight)
        return polynomial, terms

    def _take(self, hypothesis: Hypothesis) -> Fact:
        if isinstance(hypothesis, Constraint):
            return self._take_constraint(hypothesis.polynomial, hypothesis.relation)
        if isinstance(hypothesis, Either):
            self.choices.append(choice := self._choice(hypothesis))
            return choice
        fact = Fact()
        if isinstance(hypothesis, Applied) and self._is_variable(hypothesis.value):
            a = hypothesis.argument
            argument = self.variable(a.variables[0] if self._is_variable(a) else self.name(a).variable)
            function = Function(hypothesis.function, hypothesis.exponent)
            self.curves.append(Curve(fact, function, argument, self.variable(hypothesis.value.variables[0])))
        return fact

    def _choice(self, either: Either) -> Choice:
        def fact(h: Hypothesis) -> Fact:
            if isinstance(h, Constraint):
                return Row(self.terms(h.polynomial), h.relation)
            return self._choice(h) if isinstance(h, Either) else Fact()

        return Choice([[*map(fact, case)] for case in either.cases])

    def add(self, polynomial: Polynomial, relation: str, terms: Sequence[list[Any]]) -> None:
        """A row that is the sum of the terms. For an equation, each term must hold one."""
        for sign in (1, -1)[: 1 + (relation == "=")]:
            proof = summed([sign * weight, *factors] for weight, *factors in terms)
            self.rows.append(
                Row(self.terms(polynomial * sign), ">=" if relation == "=" else relation, 0, proof)
            )

    def _take_constraint(self, polynomial: Polynomial, relation: str) -> Fact:
        restated, terms = self.with_squares(polynomial, relation == "=")
        if terms:
            self.add(restated, relation, [[1, fact := Fact()], *terms])
            return fact
        self.rows.append(row := Row(self.terms(polynomial), relation))
        for sign in (1, -1) if relation == "=" and polynomial.degree > 1 else ():
            restated, terms = self.with_squares(polynomial * sign, False)
            if terms:
                self.add(restated, ">=", [[sign, row], *terms])
        if relation == "=" and (inverse := self._inverses.get(polynomial)):
            name, t = self.name(inverse.arguments[0]), ((inverse.variable, 1),)
            product = Polynomial.variable(name.variable) * Polynomial.term(t)
            self.add(product - 1, "=", [[1, row], [1, name.equation, t]])
        return row

    def factor(self) -> None:
        """Give every monomial its two factors. No column may be added afterwards."""
        done: set[Monomial] = set()
        waiting = sorted(self.monomials, key=monomial_degree, reverse=True)
        while waiting:
            if (monomial := waiting[-1]) in done or monomial_degree(monomial) == 1:
                done.add(waiting.pop())
                continue
            parts = min(
                _splits(monomial),
                key=lambda pair: sum([p not in self.columns and monomial_degree(p) > 1 for p in {*pair}]),
            )
            left, right = map(self.column, parts)
            if missing := [part for part in parts if part not in done]:
                waiting += missing
            else:
                self.products.append(Product(self.columns[monomial], left, right))
                done.add(monomial)

    @cached_property
    def case_rows(self) -> list[Row]:
        facts: list[Fact] = list(self.choices)
        for fact in facts:
            facts += [inner for case in fact.cases for inner in case] if isinstance(fact, Choice) else []
        return [fact for fact in facts if isinstance(fact, Row)]

    @cached_property
    def pushed(self) -> set[tuple[int, bool]]:
        """(column, True) if something gains from its being too large, and False if from too small."""
        pushed = {(self.columns[m], c < 0) for m, c in self.cost} | {(j, True) for j in self.capped}
        for row in [*self.rows, *self.case_rows]:
            for j, c in zip(row.columns, row.values, strict=True):
                pushed.update([(j, c > 0), (j, (c > 0) != (row.relation == "="))])
        return pushed | {(j, up) for product in self.products for j in product[1:] for up in (False, True)}

    def partners(self) -> dict[int, dict[int, int]]:
        """For two factors, the column of their product, if the model uses it."""
        partners: dict[int, dict[int, int]] = defaultdict(dict)
        for w, a, b in self.products:
            if not self.pushed.isdisjoint([(w, False), (w, True)]):
                partners[a][b] = partners[b][a] = w
        return partners


def whole_part(form: Form, terms: Terms) -> tuple[fmpq, Terms] | None:
    """The step between the values of the terms, and the terms over it without their constant."""
    varying = {j: c for j, c in terms.items() if j != CONSTANT}
    if not varying or not all(form.is_whole(form.monomials[j]) for j in varying):
        return None
    step = fmpq(0)
    for c in varying.values():
        step = step.gcd(c)
    return step, {j: c / step for j, c in varying.items()}
