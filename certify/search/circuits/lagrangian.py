"""The parts of the relative-entropy program: multiples of constraints, and monomials that cover others."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

from flint import fmpq

from ...problem.polynomial import Monomial, Polynomial, monomial_degree
from ..draft import Draft
from ..findings import Bound
from ..model import Model
from ..proofs import steps
from ..reduce.bounds import find_ends
from .circuit import Circuit, Signs, conclude, expand, is_nonnegative, monomial_terms
from .domain import enclosing_blocks

Covers = dict[Monomial, list[Monomial]]
"""For each monomial that may need outweighing, the monomials that may take part."""


@dataclass(frozen=True)
class Column:
    """`product` is `monomial` times hypothesis `index`. Only an equation's multiplier may be negative."""

    index: int
    monomial: Monomial
    product: Polynomial
    is_equation: bool


class Lagrangian:
    """The objective minus multiples of the constraints, with multipliers of degree at most `order`."""

    def __init__(self, model: Model, order: int) -> None:
        self.draft = draft = Draft(model)
        self.signs = _known_signs(draft)
        used = [*model.hypotheses, *(block.index for block in enclosing_blocks(draft))]
        monomials = [
            next(iter(Polynomial.product(map(Polynomial.variable, names)).terms))
            for degree in range(order + 1)
            for names in combinations_with_replacement(model.variables, degree)
            if used
        ]
        self.columns = []
        for index in dict.fromkeys(used):
            g, is_equation = draft[index], draft.hypotheses[index].relation == "="
            # A sum of nonnegative terms adds nothing to the circuits.
            if is_equation or not all(c > 0 and is_nonnegative(m, self.signs) for m, c in g):
                usable = [m for m in monomials if is_equation or is_nonnegative(m, self.signs)]
                self.columns += [Column(index, m, g * Polynomial.term(m), is_equation) for m in usable]

    def at(self, multipliers: Sequence[fmpq]) -> Polynomial:
        pairs = zip(self.columns, multipliers, strict=True)
        return Polynomial.sum([self.draft.objective, *(column.product * -value for column, value in pairs)])

    def bound(self, multipliers: Sequence[fmpq], circuits: Sequence[Circuit]) -> Bound | None:
        parts: dict[int, dict[Monomial, fmpq]] = defaultdict(dict)
        for column, value in zip(self.columns, multipliers, strict=True):
            parts[column.index][column.monomial] = value
        terms, cofactors = [], {}
        for index, part in parts.items():
            if self.draft.hypotheses[index].relation == "=":
                cofactors[index] = Polynomial(part)
            else:
                terms += monomial_terms(Polynomial(part), [index], self.signs)
        bound = conclude(self.at(multipliers) - expand(circuits), circuits, self.signs, terms, cofactors)
        return bound and self.draft.restore(bound)


def _known_signs(draft: Draft) -> Signs:
    """Reflect the nonpositive variables, and state x >= 0 for each variable of known sign."""
    known = {}
    for (name, _), end in find_ends(draft).items():
        if end.slope * end.value >= 0:
            known[name] = end
    reflection = {name: -Polynomial.variable(name) for name, end in known.items() if end.slope < 0}
    draft.substitute(reflection, reflection)
    signs = {}
    for name, end in known.items():
        terms = [steps.multiple(1 / abs(end.slope), [end.name]), steps.multiple(abs(end.value))]
        is_stated = draft[end.name] == Polynomial.variable(name)
        signs[name] = end.name if is_stated else draft.add(Polynomial.variable(name), terms)
    return signs


def candidate_covers(objective: Polynomial, columns: Sequence[Column], signs: Signs) -> Covers:
    """By tests that are cheap and lose nothing: a cover has no other variables, and reaches as far."""
    positive = {m: None for m, c in objective if c > 0}
    negative = {m: None for m, c in objective if c < 0}
    for column in columns:
        positive |= {m: None for m, c in column.product if column.is_equation or c < 0}
        negative |= {m: None for m, c in column.product if column.is_equation or c > 0}
    by_first: dict[str, list[Monomial]] = defaultdict(list)
    for monomial in positive:
        if monomial and is_nonnegative(monomial, signs):
            by_first[monomial[0][0]].append(monomial)
        else:
            negative[monomial] = None
    covers: Covers = {}
    for monomial in filter(None, negative):
        names = dict(monomial)
        outer = [m for x in names for m in by_first[x] if m != monomial and all(y in names for y, _ in m)]
        reach = dict(sorted(pair for m in outer for pair in m))
        as_far = all(reach.get(name, 0) >= exponent for name, exponent in monomial)
        as_high = max(map(monomial_degree, outer), default=0) >= monomial_degree(monomial)
        covers[monomial] = [(), *outer] if as_far and as_high else []
    return covers


def uncovered_term(objective: Polynomial, columns: Sequence[Column], covers: Covers) -> Polynomial | None:
    """A term that nothing can outweigh or cancel."""
    movable = {monomial for column in columns for monomial in column.product.terms}
    stuck = [m for m, outer in covers.items() if not outer and m not in movable]
    highest = max(stuck, key=monomial_degree, default=None)
    return None if highest is None else Polynomial.term(highest, objective.terms[highest])
