"""Which multipliers a certificate may use, and how large that makes the program. Needs no numpy."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import comb
from typing import Literal

from ....problem.polynomial import Polynomial, monomial_degree
from ....problem.problem import Constraint, variables_of
from ....solvers.costs import Shape
from ...proofs.steps import Name
from .sparsity import variable_cliques, widened

Sparsity = Literal["dense", "cliques", "wide cliques", "short constraints", "degrees", "terms"]

_SHORT = 5  # variables; a longer constraint would make one large clique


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

    @property
    def is_plain(self) -> bool:
        """Whether the goal stands alone on its side of the identity."""
        return not (self.denominator or self.power or self.strict)

    def __str__(self) -> str:
        parts = [f"degree {self.degree}"]
        parts += [f"products of {self.depth} constraints"] * (self.depth > 1)
        parts += ["without the inequalities"] * (self.depth == 0)
        parts += [f"denominator of degree {self.denominator}"] * (self.denominator > 0)
        parts += ["using strict inequalities"] * bool(self.strict)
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

    def __init__(self, goal: Polynomial, hypotheses: Mapping[Name, Constraint]) -> None:
        self.goal, self.hypotheses = goal, hypotheses
        used = {i: h for i, h in hypotheses.items() if h.polynomial.degree}
        self.inequalities = {i: h.polynomial for i, h in used.items() if h.relation != "="}
        self.equations = {i: h.polynomial for i, h in used.items() if h.relation == "="}
        self.constraints = [h.polynomial for h in used.values()]
        self._censuses: dict[Sparsity, Counter[_Group]] = {}
        self.homogeneous = all(map(is_homogeneous, [goal, *self.constraints]))

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return _structural_order(self.goal, self.constraints)

    @cached_property
    def has_separate_equations(self) -> bool:
        names = [name for h in self.equations.values() for name in h.variables]
        return len(set(names)) == len(names)

    @cached_property
    def cliques(self) -> list[tuple[str, ...]]:
        return variable_cliques(self.variables, self.goal, self.constraints)

    @cached_property
    def wide_cliques(self) -> list[tuple[str, ...]]:
        return widened(self.cliques)

    @cached_property
    def short_cliques(self) -> list[tuple[str, ...]]:
        """With a constant multiplier, a long constraint such as a ball joins variables only term by term."""
        parts = [
            part
            for g in self.constraints
            for part in ([g] if len(g.variables) <= _SHORT else map(Polynomial.term, g.terms))
        ]
        return variable_cliques(self.variables, self.goal, parts)

    def straddling(self, level: Level, polynomials: dict[int, Polynomial]) -> list[int]:
        """The hypotheses that lie within no group."""
        if level.sparsity != "short constraints":
            return []
        inside = {index for members in self.members(level, polynomials) for index in members}
        return [index for index, g in polynomials.items() if index not in inside and g.degree <= level.degree]

    @cached_property
    def nonlinear_cliques(self) -> dict[str, list[frozenset[str]]]:
        """For each variable, its cliques when the goal's quadratic part is left out."""
        higher = Polynomial({m: c for m, c in self.goal if monomial_degree(m) > 2})
        containing = defaultdict(list)
        for clique in variable_cliques(self.variables, higher, self.constraints):
            for name in clique:
                containing[name].append(frozenset(clique))
        return containing

    def is_local(self, names: Collection[str]) -> bool:
        """Sparsity by degrees: squares need only linear terms to couple variables that meet quadratically."""
        return len(names) < 2 or any(
            clique.issuperset(names) for clique in self.nonlinear_cliques[min(names)]
        )

    def groups(self, level: Level) -> list[tuple[str, ...]]:
        if level.sparsity == "dense":
            return [self.variables]
        if level.sparsity == "short constraints":
            return self.short_cliques
        return self.wide_cliques if level.sparsity == "wide cliques" else self.cliques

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
        for index in self.straddling(level, self.inequalities):
            yield Slot((index,), (), self.inequalities[index].degree)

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

    def _census(self, level: Level) -> Counter["_Group"]:
        if level.sparsity not in self._censuses:
            parts = self.groups(level), *(self.members(level, p) for p in (self.inequalities, self.equations))
            self._censuses[level.sparsity] = Counter(
                _Group(
                    len(group),
                    tuple(sorted((self.inequalities[i].degree, len(self.inequalities[i])) for i in inside)),
                    len(list(self._opposite_bounds(inside))),
                    tuple(sorted(self.equations[i].degree for i in cuts)),
                )
                for group, inside, cuts in zip(*parts, strict=True)
            )
        return self._censuses[level.sparsity]

    def shape(self, level: Level, graded: bool) -> Shape:
        """An estimate, before any basis is built."""
        blocks: Counter[tuple[int, int]] = Counter()
        rows = 0
        budgets = [(level.degree, 1), *[(level.denominator, len(self.goal))] * (level.denominator > 0)]
        for group, copies in self._census(level).items():
            sizes = group.monomial_counts(level.degree, graded)
            # Outside the quotient ring, all monomials are rows, and the multipliers add as many again.
            reduced = len(self.groups(level)) == 1 or self.has_separate_equations
            width = (
                sizes[-1] if reduced else 2 * comb(group.variables + level.degree, level.degree) - sizes[-1]
            )
            rows += copies * width
            for budget, goal_terms in budgets:
                for used, count, terms in group.products(level, budget):
                    if not (graded and (budget - used) % 2):
                        half = (budget - used) // 2
                        touched = sizes[2 * half] * terms * goal_terms * width // max(sizes[-1], 1)
                        blocks[sizes[half], min(touched, width)] += copies * count
        return Shape(rows, tuple((count, *kind) for kind, count in blocks.items()))


@dataclass(frozen=True)
class _Group:
    """A group of variables, as far as sizes depend on it."""

    variables: int
    inequalities: tuple[tuple[int, int], ...]
    """The degree and the number of terms of each."""
    pairs: int
    equations: tuple[int, ...]

    def monomial_counts(self, top: int, graded: bool) -> list[int]:
        """How many monomials a basis of each degree has, modulo generic equations."""
        free = max(self.variables - graded, 0)
        counts = [comb(free + d, d) for d in range(top + 1)]
        for degree in self.equations[:free]:
            counts = [count - (counts[d - degree] if d >= degree else 0) for d, count in enumerate(counts)]
        return counts

    def products(self, level: Level, budget: int) -> list[tuple[int, int, int]]:
        """Of the products that `Layout.slots` lists: a degree, how many have it, and their mean length."""
        found = {(0, 0): (1, 1)}
        for (degree, terms), copies in Counter(self.inequalities).items():
            for (depth, used), (count, length) in list(found.items()):
                for k in range(1, min(copies, level.depth - depth, (budget - used) // degree) + 1):
                    key, ways = (depth + k, used + k * degree), comb(copies, k)
                    before = found.get(key, (0, 0))
                    found[key] = before[0] + count * ways, before[1] + length * ways * terms**k
        paired = [(2, self.pairs, 3)] * bool(self.pairs and level.pairs and level.depth == 1 and budget >= 2)
        return [(used, count, length // count) for (_, used), (count, length) in found.items()] + paired


def _structural_order(goal: Polynomial, constraints: list[Polynomial]) -> tuple[str, ...]:
    """The variables, sorted by how they occur, so that renaming them changes as little as possible."""
    marks = defaultdict(list)
    for polynomial in [goal, *constraints]:
        unit = max((abs(c) for _, c in polynomial), default=1)
        for monomial, coefficient in polynomial:
            mark = (polynomial is goal, monomial_degree(monomial), float(coefficient / unit))
            for name, exponent in monomial:
                marks[name].append((exponent, *mark))
    names = variables_of([goal, *constraints])
    return tuple(sorted(names, key=lambda name: sorted(marks[name], reverse=True), reverse=True))
