"""Sums of products as short expressions: factors stay factors, and an orbit becomes one term."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import permutations

from flint import fmpq

from ....problem.expression import Node, leaf
from ....problem.polynomial import Polynomial, reading_key
from ..squares import content

_MOST_TERMS = 600
"""Longer sums are printed as they stand: nobody reads them, and folding is quadratic."""
_MOST_FACTORED = 80
_MOST_PERMUTED = 4
_MOST_ROTATED = 12

Factors = frozenset[tuple[Polynomial, int]]
Images = Mapping[str, Polynomial]


@dataclass(frozen=True)
class Term:
    """A factor has coprime whole coefficients, and keeps its sign if its power is odd."""

    weight: fmpq
    factors: Factors = frozenset()

    @staticmethod
    def of(weight: fmpq | int, factors: Iterable[tuple[Polynomial, int]] = ()) -> "Term":
        size, powers = fmpq(weight), Counter[Polynomial]()
        for factor, power in factors:
            scale = content(factor.terms.values()) if factor.degree else factor.constant
            size *= scale**power
            if len(factor) == 1 and factor.degree and min(factor.terms.values()) > 0:
                powers.update({Polynomial.variable(x): e * power for x, e in next(iter(factor.terms))})
            elif factor.degree:
                powers[factor / scale] += power
        signed = Counter[Polynomial]()
        for factor, power in powers.items():
            is_flipped = power % 2 == 0 and factor.terms[min(factor.terms, key=reading_key)] < 0
            signed[-factor if is_flipped else factor] += power
        return Term(size, frozenset((+signed).items()))

    @staticmethod
    def square(weight: fmpq, root: Polynomial) -> "Term":
        whole = Term.of(weight, [(root, 2)])
        if not 1 < len(root) <= _MOST_FACTORED:
            return whole
        unit, parts = root.to_flint(names := root.variables).factor()
        split = Term.of(weight * unit**2, [(Polynomial.from_flint(f, names), 2 * int(k)) for f, k in parts])
        return split if _width(split.factors) <= 1.5 * _width(whole.factors) else whole

    def __mul__(self, other: "Term") -> "Term":
        return Term.of(self.weight * other.weight, [*self.factors, *other.factors])

    def power_of(self, factor: Polynomial) -> int:
        return dict(self.factors).get(factor, 0)

    def without(self, factor: Polynomial, power: int = 1) -> "Term":
        lowered = [(f, k - power * (f == factor)) for f, k in self.factors]
        return Term(self.weight, frozenset([pair for pair in lowered if pair[1]]))

    def moved(self, images: Images) -> Factors:
        return Term.of(1, [(factor.substitute(images), power) for factor, power in self.factors]).factors

    @property
    def is_monomial(self) -> bool:
        return all(len(factor) == 1 for factor, _ in self.factors)


def _width(factors: Factors) -> int:
    return sum(len(str(factor)) + 3 * (len(factor) > 1) for factor, _ in factors)


def _order(factors: Factors) -> list[tuple[bool, int, str]]:
    """Of the terms in an orbit, the first in this order stands for it."""
    return sorted((len(f) == 1, -k, str(f).replace("-", "~")) for f, k in factors)


def _size(node: Node) -> int:
    return (
        len(str(node.polynomial))
        if node.operator == "polynomial"
        else sum(_size(o) + 3 for o in node.operands)
    )


def product(weight: fmpq, parts: Sequence[Node]) -> Node:
    parts = [leaf(abs(weight))] * (abs(weight) != 1 or not parts) + list(parts)
    whole = Node("*", *parts) if parts[1:] else parts[0]
    return Node("-", whole) if weight < 0 else whole


def added(parts: Sequence[Node]) -> Node:
    flat = [each for part in parts for each in (part.operands if part.operator == "+" else [part])]
    flat.sort(key=lambda part: part.operator == "-")
    return Node("+", *flat) if flat[1:] else flat[0] if flat else leaf(0)


class Sums:
    """`sum_cyc` and `sum_sym` run over `names`, which must be all the problem's variables, in order."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names, size = set(names), len(names)
        orders: dict[str, Iterable[Sequence[str]]] = {}
        if 2 < size <= _MOST_PERMUTED:
            orders["sum_sym"] = permutations(names)
        if 2 < size <= _MOST_ROTATED:
            orders["sum_cyc"] = ([*names[k:], *names[:k]] for k in range(size))
        self._groups = {
            word: [dict(zip(names, map(Polynomial.variable, order), strict=True)) for order in listed]
            for word, listed in orders.items()
        }
        self._polynomials: dict[Polynomial, Node] = {}

    def polynomial(self, polynomial: Polynomial) -> Node:
        if polynomial not in self._polynomials:
            terms = [
                Term.of(polynomial.terms[m], [(Polynomial.term(m), 1)])
                for m in sorted(polynomial.terms, key=reading_key)
            ]
            options = [self._plain(terms)]
            options += [self._by_orbits(terms, self._plain)] if len(terms) > len(self._names) else []
            self._polynomials[polynomial] = min(options, key=_size)
        return self._polynomials[polynomial]

    def sum(self, terms: Sequence[Term]) -> Node:
        weights: dict[Factors, fmpq] = {}
        for term in terms:
            weights[term.factors] = term.weight + weights.get(term.factors, 0)
        terms = [Term(weight, factors) for factors, weight in weights.items() if weight]
        if len(terms) > _MOST_TERMS:
            return self._plain(terms)
        common = {f: min(t.power_of(f) for t in terms) for f, _ in terms[0].factors} if terms[1:] else {}
        shared = Term.of(1, common.items())
        # A factor of all terms may be what breaks their symmetry.
        if shared.factors:
            for factor, power in common.items():
                terms = [term.without(factor, power) for term in terms]
            return product(fmpq(1), [*self.factors(shared), self.sum(terms)])
        return self._by_orbits(terms, self._grouped)

    def factors(self, term: Term) -> list[Node]:
        ordered = sorted(
            term.factors, key=lambda pair: (len(pair[0]), pair[1] == 1 < len(pair[0]), str(pair[0]))
        )
        bases = [(leaf(f) if len(f) == 1 else self.polynomial(f), k) for f, k in ordered]
        return [base if k == 1 else Node("^", base, leaf(k)) for base, k in bases]

    def _plain(self, terms: Sequence[Term]) -> Node:
        parts = [product(term.weight, self.factors(term)) for term in terms]
        # As a product of one factor, a hypothesis keeps the brackets that show its sign.
        return added([Node("*", part) if part.operator == "+" and terms[1:] else part for part in parts])

    def _grouped(self, terms: Sequence[Term]) -> Node:
        """With the long factors that several terms share taken out of them."""
        parts = []
        while counts := Counter(pair for term in terms for pair in term.factors if len(pair[0]) > 1):
            factor, power = max(counts, key=lambda pair: ((counts[pair] - 1) * len(pair[0]), str(pair)))
            if counts[factor, power] == 1:
                break
            inside = [term.without(factor, power) for term in terms if (factor, power) in term.factors]
            terms = [term for term in terms if (factor, power) not in term.factors]
            parts.append(
                product(fmpq(1), [*self.factors(Term.of(1, [(factor, power)])), self._grouped(inside)])
            )
        return added([*parts, *[self._plain(terms)] * bool(terms)])

    def _by_orbits(self, terms: Sequence[Term], write: Callable[[Sequence[Term]], Node]) -> Node:
        if len(terms) > _MOST_TERMS:
            return write(terms)
        left, rest = {term.factors: term for term in terms}, []
        folded: dict[str, list[Term]] = {word: [] for word in self._groups}
        for term in terms:
            if term.factors not in left:
                continue
            # A named value would not move with the variables.
            is_movable = all(self._names.issuperset(factor.variables) for factor, _ in term.factors)
            best: tuple[set[Factors], str] = {term.factors}, ""
            for word, group in reversed(self._groups.items()) if is_movable else ():
                orbit = {term.moved(images) for images in group}
                if len(orbit) > len(best[0]) and all(
                    f in left and left[f].weight == term.weight for f in orbit
                ):
                    best = orbit, word
            orbit, word = best
            if word:
                share = term.weight * len(orbit) / len(self._groups[word])
                folded[word].append(replace(term, weight=share, factors=min(orbit, key=_order)))
            else:
                rest.append(term)
            for factors in orbit:
                del left[factors]
        parts = [Node(word, write(listed)) for word, listed in folded.items() if listed]
        return added([*parts, *[write(rest)] * bool(rest)])
