"""What `kernel/cells.py` knows at a node of a tree, with a proof of each fact and of each end of a range."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from flint import fmpq

from ....kernel import Json, data
from ....kernel.goal import FALSE
from ....problem.hypotheses import Constraint, Hypothesis, Relation
from ....problem.polynomial import Monomial, Polynomial, monomial_product
from ....search.proofs import steps

_ONE = Polynomial.of(1)


@dataclass(eq=False)
class Known:
    hypothesis: Hypothesis
    sources: Sequence[Known] = ()
    proof: Callable[[Places, int], Json] | None = None
    """From the places of the sources and the number of hypotheses. What a branch assumes has none."""

    @property
    def polynomial(self) -> Polynomial:
        return next(self.hypothesis.polynomials())


Places = dict[Known, int]


class Term(NamedTuple):
    """weight * root^2 * the factors. Unless a factor is an equation, the weight is a number >= 0."""

    weight: Polynomial
    factors: Sequence[Known] = ()
    root: Polynomial = _ONE

    def times(self, other: Term) -> Term:
        return Term(self.weight * other.weight, [*self.factors, *other.factors], self.root * other.root)

    def scaled(self, factor: fmpq) -> Term:
        return Term(self.weight * factor, self.factors, self.root)

    @property
    def polynomial(self) -> Polynomial:
        return Polynomial.product([self.weight, self.root, self.root, *(k.polynomial for k in self.factors)])

    @property
    def is_positive(self) -> bool:
        is_strict = all(known.hypothesis.relation == ">" for known in self.factors)
        return is_strict and self.root == 1 and self.weight.constant > 0


class Bound(NamedTuple):
    value: fmpq
    gap: Term
    """The distance of the monomial from this end."""


def _identity(
    terms: Sequence[Term], at: Places, positive: Term | None = None, negation: int | None = None
) -> Json:
    """The terms add up to the goal; or, with the `positive` one and the goal's `negation`, to zero."""
    squares, cofactors = (
        [steps.multiple(1, [negation])] if negation is not None else [],
        dict[int, Polynomial](),
    )
    for term in terms:
        if equation := next((k for k in term.factors if k.hypothesis.relation == "="), None):
            others = [*term.factors]
            others.remove(equation)
            cofactors[at[equation]] = term._replace(factors=others).polynomial + cofactors.get(
                at[equation], 0
            )
        elif term is not positive:
            squares.append(steps.squares([(term.weight.constant, term.root)], [at[k] for k in term.factors]))
    anchor = positive and steps.anchored(positive.weight.constant, 0, [at[k] for k in positive.factors])
    return steps.identity(squares, cofactors, anchor)


def _sources(terms: Iterable[Term]) -> list[Known]:
    return [known for term in terms for known in term.factors]


def _false(terms: Sequence[Term], total: fmpq) -> Known:
    """From terms whose sum is this number: a negative one, or zero though one of them is positive."""
    positive = None if total else next(term for term in terms if term.is_positive)
    scaled = [term.scaled(-1 / total) for term in terms] if total else terms
    return Known(Constraint(FALSE), _sources(terms), lambda at, _: _identity(scaled, at, positive))


@dataclass
class Cell:
    facts: list[Known] = field(default_factory=list)
    ends: dict[tuple[Monomial, int], Bound] = field(default_factory=dict)
    """For a monomial's lower end, -1, and its upper end, 1."""
    contradiction: Known | None = None
    derived: list[Known] = field(default_factory=list)
    """In this node alone."""

    def given(self, assumed: Iterable[Known]) -> Cell:
        cell = Cell([*self.facts], dict(self.ends), self.contradiction)
        for known in assumed:
            cell.push(known)
        return cell

    def derive(self, terms: Sequence[Term], relation: Relation | None = None) -> Known:
        """The sum is nonnegative. Without a `relation`, it is positive if a term is."""
        positive = None if relation else next((term for term in terms if term.is_positive), None)
        fact = Constraint(Polynomial.sum(term.polynomial for term in terms), ">" if positive else ">=")
        self.derived.append(
            Known(
                fact,
                _sources(terms),
                lambda at, count: _identity(terms, at, positive, count if positive else None),
            )
        )
        return self.derived[-1]

    def push(self, known: Known) -> None:
        self.facts.append(known)
        if (
            isinstance(fact := known.hypothesis, Constraint)
            and len(rest := fact.polynomial - fact.polynomial.constant) == 1
        ):
            ((monomial, slope),) = rest
            for side in (-1, 1):
                if fact.relation == "=" or side * slope < 0:
                    gap = Term(Polynomial.of(-side / slope), [known])
                    self._narrow(monomial, side, Bound(-fact.polynomial.constant / slope, gap))

    def _improves(self, monomial: Monomial, side: int, value: fmpq) -> bool:
        return (monomial, side) not in self.ends or side * value < side * self.ends[monomial, side].value

    def _narrow(self, monomial: Monomial, side: int, bound: Bound) -> None:
        if self._improves(monomial, side, bound.value):
            self.ends[monomial, side], other = bound, self.ends.get((monomial, -side))
            if other and (width := side * (bound.value - other.value)) < 0:
                self.contradiction = self.contradiction or _false([bound.gap, other.gap], width)

    def greatest(self, polynomial: Polynomial) -> tuple[fmpq, list[Term]] | None:
        """An upper bound, and terms that add up to the distance from it."""
        most, terms = polynomial.constant, []
        for monomial, c in polynomial - polynomial.constant:
            if (bound := self.ends.get((monomial, 1 if c > 0 else -1))) is None:
                return None
            most += c * bound.value
            terms.append(bound.gap.scaled(abs(c)))
        return most, terms

    def refute(self, terms: Sequence[Term]) -> Known:
        most = self.greatest(Polynomial.sum(term.polynomial for term in terms))
        assert most is not None
        return _false([*terms, *most[1]], most[0])

    def multiply_ranges(self, a: Monomial, b: Monomial) -> None:
        if not (a and b) or self.contradiction:
            return
        monomial, found = monomial_product(a, b), []
        for side in (-1, 1):
            for terms in self._mixtures(a, b, side):
                most = self.greatest(
                    Polynomial.sum([Polynomial.term(monomial, side), *(t.polynomial for t in terms)])
                )
                found += [(most[0], side, [*terms, *most[1]])] if most else []
        for most_value, side, terms in sorted(found, key=lambda entry: entry[0]):
            if self._improves(monomial, side, side * most_value):
                self._narrow(monomial, side, Bound(side * most_value, Term(_ONE, [self.derive(terms, ">=")])))

    def _mixtures(self, a: Monomial, b: Monomial, side: int) -> Iterator[list[Term]]:
        """Sums that are -side * a * b plus a linear part. The best one reaches the extreme corner."""
        if a == b and side < 0:
            yield [Term(_ONE, root=Polynomial.term(a))]
        pairs = [(self.ends.get((a, turn)), self.ends.get((b, -side * turn))) for turn in (-1, 1)]
        products = [x.gap.times(y.gap) for x, y in pairs if x and y]
        yield from ([product] for product in products)
        if len(products) == 2:
            for factor in (a, b):
                first, second = (product.polynomial.coefficient(factor) for product in products)
                if first * second < 0:
                    yield [
                        products[0].scaled(second / (second - first)),
                        products[1].scaled(first / (first - second)),
                    ]
        for zero, other in ((a, b), (b, a)):
            low, high = self.ends.get((zero, -1)), self.ends.get((zero, 1))
            if low and high and low.value == high.value == 0:
                y = Polynomial.term(other)
                yield [
                    low.gap.times(Term(_ONE, root=(y - side) / 2)),
                    high.gap.times(Term(_ONE, root=(y + side) / 2)),
                ]

    def _factor(self, entry: Json, has_equation: bool) -> Term:
        if isinstance(entry, dict):
            return Term(_ONE, root=data.polynomial(entry))
        if isinstance(entry, int):
            return Term(_ONE, [self.facts[entry]])
        monomial = data.monomial(entry)
        if has_equation:
            return Term(Polynomial.term(monomial))
        lows = [self.ends[((name, 1),), -1] for name, power in monomial if power % 2]
        signs = [self.derive([low.gap, Term(Polynomial.of(low.value))], ">=") for low in lows]
        return Term(_ONE, signs, Polynomial.term(tuple([(name, k // 2) for name, k in monomial if k > 1])))

    def combination(self, entries: Json) -> list[Term]:
        terms = []
        for weight, *factors in entries:
            has_equation = any(
                isinstance(f, int) and self.facts[f].hypothesis.relation == "=" for f in factors
            )
            terms.append(Term(Polynomial.of(data.number(str(weight)))))
            for factor in factors:
                terms[-1] = terms[-1].times(self._factor(factor, has_equation))
        return terms
