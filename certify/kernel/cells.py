"""What is known at a node of a tree: a stack of facts, and the range that they leave each monomial."""

from typing import NamedTuple

from flint import fmpq

from ..problem import limits
from ..problem.hypotheses import Condition, Constraint, Hypothesis
from ..problem.polynomial import Monomial, Polynomial, monomial_degree, monomial_product
from ..problem.work import spend
from . import data
from .data import CertificateError, Json, array, integer, require

Terms = dict[int, fmpq]
"""A polynomial, by the numbers that `Cell.number` gives to monomials. The constant has number 0."""
End = tuple[int, fmpq]
"""(0, value), or (-1, 0) and (1, 0) for the infinities, so that ends compare as tuples."""
Range = tuple[End, End]

ZERO, ONE = fmpq(0), fmpq(1)
_NOUGHT: End = (0, ZERO)
_EVERYTHING: Range = ((-1, ZERO), (1, ZERO))


class Fact(NamedTuple):
    terms: Terms
    relation: str
    bits: int


_UNIT = Fact({0: ONE}, ">", 0)


def _times(a: End, b: End) -> End:
    if not (a[0] or b[0]):
        return 0, a[1] * b[1]
    return ((a > _NOUGHT) - (a < _NOUGHT)) * ((b > _NOUGHT) - (b < _NOUGHT)), ZERO


def fact(terms: Terms, relation: str) -> Fact:
    bits = max([c.height_bits() for c in terms.values()], default=0)
    spend(3 + len(terms), bits)
    limits.within(bits, limits.MAX_NUMBER_BITS, "the bits in a number")
    return Fact({m: c for m, c in terms.items() if c}, relation, bits)


class Cell:
    def __init__(self) -> None:
        self.facts: list[Fact | Condition] = []
        self.monomials: list[Monomial] = [()]
        self.ranges: list[Range] = [((0, ONE), (0, ONE))]
        self.is_empty = False
        self._numbers: dict[Monomial, int] = {(): 0}
        self._products: dict[tuple[int, int], int] = {}
        self._texts: dict[str, int] = {}
        self._trail: list[tuple[int, Range]] = []

    def number(self, monomial: Monomial) -> int:
        if monomial not in self._numbers:
            limits.within(monomial_degree(monomial), limits.MAX_DEGREE, "the degree")
            limits.within(len(self.monomials), limits.MAX_TERMS, "the number of monomials in a tree")
            self._numbers[monomial] = len(self.monomials)
            self.monomials.append(monomial)
            self.ranges.append(_EVERYTHING)
        return self._numbers[monomial]

    def read(self, text: Json) -> int:
        if type(text) is not str or text not in self._texts:
            self._texts[text] = self.number(data.monomial(text))
        return self._texts[text]

    def terms(self, polynomial: Polynomial) -> Terms:
        return {self.number(m): c for m, c in polynomial}

    def product(self, a: int, b: int) -> int:
        if (a, b) not in self._products:
            spend(3, width=len(self.monomials[a]) + len(self.monomials[b]))
            self._products[a, b] = self.number(monomial_product(self.monomials[a], self.monomials[b]))
        return self._products[a, b]

    def mark(self) -> tuple[int, int, bool]:
        return len(self.facts), len(self._trail), self.is_empty

    def return_to(self, mark: tuple[int, int, bool]) -> None:
        count, changes, self.is_empty = mark
        del self.facts[count:]
        while len(self._trail) > changes:
            monomial, old = self._trail.pop()
            self.ranges[monomial] = old

    def _narrow(self, monomial: int, low: End, high: End) -> None:
        self._trail.append((monomial, old := self.ranges[monomial]))
        low, high = self.ranges[monomial] = max(low, old[0]), min(high, old[1])
        self.is_empty |= low > high

    def push(self, new: Fact) -> None:
        self.facts.append(new)
        if len(new.terms) - (0 in new.terms) == 1:
            slope = new.terms[monomial := max(new.terms)]
            end, both = (0, -new.terms.get(0, ZERO) / slope), new.relation == "="
            low, high = _EVERYTHING
            self._narrow(monomial, end if both or slope > 0 else low, end if both or slope < 0 else high)

    def assume(self, hypothesis: Hypothesis) -> None:
        if isinstance(hypothesis, Constraint):
            self.push(fact(self.terms(hypothesis.polynomial), hypothesis.relation))
        else:
            self.facts.append(hypothesis)

    def multiply_ranges(self, a: int, b: int) -> None:
        bits = sum([end[1].height_bits() for end in (*self.ranges[a], *self.ranges[b])])
        limits.within(bits, limits.MAX_NUMBER_BITS, "the bits in a number")
        spend(10, bits // 2)
        corners = [_times(x, y) for x in self.ranges[a] for y in self.ranges[b]]
        self._narrow(self.product(a, b), max(min(corners), _NOUGHT) if a == b else min(corners), max(corners))

    def greatest(self, terms: Terms) -> fmpq | None:
        """An upper bound in the cell, term by term."""
        total = ZERO
        for monomial, c in terms.items():
            if c:
                is_infinite, end = self.ranges[monomial][c > 0]
                if is_infinite:
                    return None
                total += c * end
        spend(2 * len(terms), total.height_bits())
        return total

    def _factor(self, entry: Json) -> Fact:
        """A fact by its index, a polynomial for its square, or a monomial. The last may have no sign."""
        if isinstance(entry, dict):
            root = {self.read(text): data.number(c) for text, c in entry.items()}
            require(len(root) == len(entry), "a monomial is listed twice")
            spend(len(root) ** 2, fact(root, "").bits)
            return fact(self._multiplied(root, root), ">=")
        if isinstance(entry, str):
            powers = self.monomials[monomial := self.read(entry)]
            spend(len(powers))
            odd = [self.ranges[self.number(((name, 1),))] for name, exponent in powers if exponent % 2]
            return Fact({monomial: ONE}, ">=" if all(low >= _NOUGHT for low, _ in odd) else "", 0)
        chosen = self.facts[integer(entry, 0, len(self.facts) - 1)]
        if not isinstance(chosen, Fact):
            raise CertificateError(f"hypothesis {entry} is of another kind than this rule needs")
        return chosen

    def _multiplied(self, left: Terms, right: Terms) -> Terms:
        result: Terms = {}
        for a, c in left.items():
            for b, d in right.items():
                m = self.product(a, b) if a and b else a or b
                result[m] = result[m] + c * d if m in result else c * d
        return result

    def combination(self, entries: Json) -> Fact:
        """A sum of multiples of products, with the relation to 0 that follows for it."""
        total: Terms = {}
        is_strict, work = False, 0
        for entry in array(entries):
            require(array(entry), "a term needs a multiplier")
            weight = fmpq(entry[0]) if type(entry[0]) is int else data.number(entry[0])
            first, *others = [*map(self._factor, entry[1:])] or [_UNIT]
            terms, bits, relations = first.terms, first.bits, {first.relation}
            for factor in others:
                bits += factor.bits
                spend(1 + len(terms) * len(factor.terms), bits)
                terms = self._multiplied(terms, factor.terms)
                relations.add(factor.relation)
            if "=" not in relations:
                require(weight >= 0 and "" not in relations, "a term without an equation may be negative")
                is_strict |= weight > 0 and ">=" not in relations
            work += len(terms)
            spend(1 + len(terms), bits + weight.height_bits())
            for m, c in terms.items():
                total[m] = total[m] + weight * c if m in total else weight * c
        result = fact(total, ">" if is_strict else ">=")
        spend(work, result.bits)
        return result
