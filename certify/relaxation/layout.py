"""Which multipliers a certificate may use, and how large that makes the program. Needs no numpy."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import comb, prod
from typing import Literal

from ..problem.model import Constraint, variables_of
from ..problem.polynomial import Polynomial, monomial_degree
from ..solvers.costs import Shape
from .sparsity import variable_cliques

Sparsity = Literal["dense", "cliques", "terms"]

_MAX_PRODUCTS = 30_000


@dataclass(frozen=True)
class Level:
    """One rung of the hierarchy."""

    degree: int
    """Of the whole identity."""
    depth: int = 1
    """How many inequalities may be multiplied together."""
    pairs: bool = False
    """Whether the two linear bounds of a variable are multiplied, whatever the depth."""
    denominator: int = 0
    """The degree of the unknown denominator."""
    power: int = 0
    """The m of Stengle's anchor, goal^(2m)."""
    strict: tuple[int, ...] = ()
    """The strict hypotheses in the anchor."""
    sparsity: Sparsity = "dense"
    quotient: bool = True
    """Whether equations are handled in the quotient ring, where that is affordable."""
    pruned: bool = True
    """Whether monomials that no certificate can use are dropped."""

    def __str__(self) -> str:
        parts = [f"degree {self.degree}"]
        parts += [f"products of {self.depth} constraints"] * (self.depth > 1)
        parts += [f"denominator of degree {self.denominator}"] * (self.denominator > 0)
        parts += [f"sparse by {self.sparsity}"] * (self.sparsity != "dense")
        return ", ".join(parts)


@dataclass(frozen=True)
class Slot:
    """A place for a sum of squares: it multiplies these hypotheses, and uses these variables."""

    factors: tuple[int, ...]
    variables: tuple[str, ...]
    degree: int
    """Of the product of the factors."""


def is_homogeneous(polynomial: Polynomial) -> bool:
    return all(monomial_degree(m) == polynomial.degree for m in polynomial.terms)


class Layout:
    """The structure of the question `goal >= 0` under `hypotheses`; constant hypotheses are ignored."""

    def __init__(self, goal: Polynomial, hypotheses: Sequence[Constraint]) -> None:
        self.goal, self.hypotheses = goal, hypotheses
        used = {i: h for i, h in enumerate(hypotheses) if h.polynomial.degree}
        self.inequalities = {i: h.polynomial for i, h in used.items() if h.relation != "="}
        self.equations = {i: h.polynomial for i, h in used.items() if h.relation == "="}
        self.constraints = [h.polynomial for h in used.values()]
        self.variables = _structural_order(goal, self.constraints)
        self.homogeneous = all(map(is_homogeneous, [goal, *self.constraints]))

    @cached_property
    def cliques(self) -> list[tuple[str, ...]]:
        return variable_cliques(self.variables, self.goal, self.constraints)

    def groups(self, level: Level) -> list[tuple[str, ...]]:
        return self.cliques if level.sparsity == "cliques" else [self.variables]

    def members(self, level: Level, polynomials: dict[int, Polynomial]) -> list[list[int]]:
        """For each group of variables, the hypotheses that lie within it."""
        groups, containing = self.groups(level), defaultdict(set)
        for position, group in enumerate(groups):
            for name in group:
                containing[name].add(position)
        members: list[list[int]] = [[] for _ in groups]
        for index, polynomial in polynomials.items():
            for position in set.intersection(*(containing[name] for name in polynomial.variables)):
                members[position].append(index)
        return members

    def slots(self, level: Level, degree: int) -> Iterator[Slot]:
        for group, inside in zip(self.groups(level), self.members(level, self.inequalities), strict=True):
            for factors, used in self._products(inside, level.depth, degree):
                yield Slot(factors, group, used)
            if level.pairs and level.depth == 1 and degree >= 2:
                yield from (Slot(pair, group, 2) for pair in self._opposite_bounds(inside))

    def _products(self, indices: list[int], depth: int, degree: int) -> Iterator[tuple[tuple[int, ...], int]]:
        yield (), 0
        for position, index in enumerate(indices if depth else ()):
            own = self.inequalities[index].degree
            if own <= degree:
                later = indices[position + 1 :] if depth > 1 else []
                for rest, used in self._products(later, depth - 1, degree - own):
                    yield (index, *rest), own + used

    def _opposite_bounds(self, indices: list[int]) -> Iterator[tuple[int, int]]:
        """Pairs of linear inequalities that bound the same variables from opposite sides."""
        sides: dict[Polynomial, int] = {}
        for index in indices:
            if self.inequalities[index].degree == 1:
                form = self.inequalities[index].leading_form()
                form /= abs(form.terms[min(form.terms)])
                if -form in sides:
                    yield sides[-form], index
                sides[form] = index

    def shape(self, level: Level, graded: bool) -> Shape | None:
        """An estimate, before any basis is built. None if there are too many products to list."""
        slots = list(islice(self.slots(level, level.degree), _MAX_PRODUCTS + 1))
        if len(slots) > _MAX_PRODUCTS and level.depth > 1:
            return None
        slots = list(self.slots(level, level.degree)) if len(slots) > _MAX_PRODUCTS else slots
        groups = self.groups(level)
        cuts = [[self.equations[i].degree for i in inside] for inside in self.members(level, self.equations)]
        hilbert = {
            g: _hilbert_function(len(g) - graded, c, level.degree) for g, c in zip(groups, cuts, strict=True)
        }
        blocks: Counter[tuple[int, int]] = Counter()
        budgets = [(slot, level.degree) for slot in slots]
        if level.denominator:
            budgets += [(slot, level.denominator) for slot in self.slots(level, level.denominator)]
        for slot, budget in budgets:
            counts, spare = hilbert[slot.variables], budget - slot.degree
            if not (graded and spare % 2):
                terms = prod(len(self.inequalities[i]) for i in slot.factors)
                touched = counts[spare - spare % 2] * (terms if budget == level.degree else len(self.goal))
                blocks[counts[spare // 2], min(touched, counts[-1])] += 1
        rows = sum(counts[-1] for counts in hilbert.values())
        return Shape(rows, tuple((count, *kind) for kind, count in blocks.items()))


def _structural_order(goal: Polynomial, constraints: list[Polynomial]) -> tuple[str, ...]:
    """The variables, sorted by how they occur, so that renaming them changes as little as possible."""
    marks = defaultdict(list)
    for polynomial in [goal, *constraints]:
        unit = max((abs(c) for _, c in polynomial), default=1)
        for monomial, coefficient in polynomial:
            mark = (polynomial is goal, monomial_degree(monomial), float(coefficient / unit))
            for name, exponent in monomial:
                marks[name].append((exponent, *mark))
    return tuple(
        sorted(
            variables_of([goal, *constraints]),
            key=lambda name: sorted(marks[name], reverse=True),
            reverse=True,
        )
    )


def _hilbert_function(variables: int, equations: list[int], top: int) -> list[int]:
    """How many monomials of degree at most d remain modulo generic equations, for each d up to `top`."""
    variables = max(variables, 0)
    counts = [comb(variables + d, d) for d in range(top + 1)]
    for degree in sorted(equations)[:variables]:
        counts = [count - (counts[d - degree] if d >= degree else 0) for d, count in enumerate(counts)]
    return counts
