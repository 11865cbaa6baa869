"""From a level of the hierarchy to a `Relaxation`, and from its exact solution back to an identity."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from math import prod

from flint import fmpq

from ....kernel import Json
from ....kernel.squares import sum_of_squares
from ....problem import limits
from ....problem.polynomial import Monomial, Polynomial, monomial_degree, monomial_text
from ....rationals import log2
from ...findings import GiveUp
from ...proofs import steps
from ...reduce.symmetry import orbit_numbers, symmetries
from .bases import divides, leading_monomial, monomials, newton_monomials
from .gram import Gram, Role, Vector
from .layout import Layout, Level, Slot
from .pruning import without_zero_diagonals
from .quotient import Quotient, quotient_ring
from .relaxation import Relaxation
from .sparsity import SignSymmetry, term_cliques

_SYMMETRY_PAYS_ABOVE = 500  # rows; with fewer, the Schur complement is cheap anyway

Squares = list[tuple[fmpq, Vector]]
"""Weights, and rows in a Gram matrix's monomial basis."""


@dataclass(frozen=True)
class ExactSolution:
    relaxation: Relaxation
    squares: list[Squares]
    free: list[fmpq]


def magnitude(polynomial: Polynomial) -> fmpq:
    """About the largest coefficient. It scales with the polynomial, and keeps small integers short."""
    sizes = [abs(c) for _, c in polynomial] or [fmpq(1)]
    unit = reduce(fmpq.gcd, sizes)
    if (max(sizes) / unit).height_bits() >= 40:
        # A shift of the variables lengthens every coefficient but those of the highest degree.
        unit = max(abs(c) for _, c in polynomial.leading_form())
    return unit * fmpq(2) ** log2(max(sizes) / unit)


class Formulation:
    """With `maximize`, the last free variable is a constant taken from the goal, in units of `self.unit`,
    and a denominator is the fixed power of 1 + |x|^2. Otherwise the denominator is unknown."""

    def __init__(self, layout: Layout, level: Level, maximize: bool) -> None:
        self._layout, self._level = layout, level
        self._graded = layout.homogeneous and not maximize
        self.unit = magnitude(layout.goal - layout.goal.constant if maximize else layout.goal)
        self._units = {i: magnitude(g) for i, g in (layout.inequalities | layout.equations).items()}
        self._products: dict[tuple[int, ...], Polynomial] = {(): Polynomial.of(1)} | {
            (i,): layout.hypotheses[i].polynomial / unit for i, unit in self._units.items()
        }
        self._ring = self._quotient()
        self._rows: dict[Monomial, int] = {}
        self._signs = SignSymmetry([layout.goal, *layout.constraints])
        self._bases: dict[tuple[tuple[str, ...], int], list[Monomial]] = {}
        self._excluded = self._leading_monomials()

        self._goal = goal = layout.goal / self.unit
        self._fixed = (
            (1 + Polynomial.squared_norm(layout.variables)) ** (level.denominator // 2) if maximize else None
        )
        self._unanchored = level.denominator > 0 and not maximize and not layout.constraints
        self._anchor = self._fixed or goal ** (2 * level.power) * self._product(level.strict)
        rhs = self._vector(Polynomial() if self._unanchored else self._anchor * goal)
        self._multiples = [] if self._ring else list(self._equation_multiples())
        free = [self._vector(self._product((i,)) * Polynomial.term(m)) for i, m in self._multiples]
        free += [self._vector(self._fixed)] if self._fixed else []
        grams = list(self._grams())
        if level.pruned:
            reachable = {*rhs, *(row for column in free for row in column)}
            grams = without_zero_diagonals(grams, len(self._rows), reachable)
        self.relaxation = Relaxation(list(self._rows), grams, free, rhs, self._orbits())

    def _orbits(self) -> list[int] | None:
        layout = self._layout
        if len(self._rows) < _SYMMETRY_PAYS_ABOVE or layout.equations or self._level.sparsity != "dense":
            return None
        generators = symmetries(self._anchor * self._goal, list(layout.inequalities.values()))
        return orbit_numbers(list(self._rows), generators) if generators else None

    def _quotient(self) -> Quotient | None:
        layout = self._layout
        is_local = layout.has_separate_equations and not layout.straddling(self._level, layout.equations)
        if len(layout.groups(self._level)) > 1 and not is_local:
            # Normal forms would carry monomials out of their cliques.
            return None
        equations = tuple(layout.equations.values())
        return quotient_ring(equations, layout.variables) if self._level.quotient else None

    def _product(self, indices: tuple[int, ...]) -> Polynomial:
        """Of these hypotheses, each in its own unit."""
        if indices not in self._products:
            self._products[indices] = self._product(indices[:-1]) * self._product(indices[-1:])
        return self._products[indices]

    def _unit_of(self, indices: Sequence[int]) -> fmpq:
        return prod([self._units[i] for i in indices], start=fmpq(1))

    def _vector(self, polynomial: Polynomial) -> Vector:
        reduced = self._ring.reduced(polynomial) if self._ring else polynomial
        return {self._rows.setdefault(m, len(self._rows)): c for m, c in reduced}

    def _leading_monomials(self) -> dict[tuple[str, ...], list[Monomial]]:
        """For each group of variables, monomials whose multiples the equations make redundant in a square."""
        layout, groups = self._layout, self._layout.groups(self._level)
        if self._ring:
            return dict.fromkeys(groups, self._ring.leading)
        pairs = zip(groups, layout.members(self._level, layout.equations), strict=True)
        return {
            group: [leading_monomial(layout.equations[i], group) for i in inside] for group, inside in pairs
        }

    def _equation_multiples(self) -> Iterator[tuple[int, Monomial]]:
        layout, level, seen = self._layout, self._level, set()
        for group, inside in zip(layout.groups(level), layout.members(level, layout.equations), strict=True):
            for index in inside:
                spare = level.degree - layout.equations[index].degree
                for monomial in monomials(group, spare * self._graded, spare):
                    if (index, monomial) not in seen and not self._signs.character(monomial):
                        seen.add((index, monomial))
                        yield index, monomial
        yield from ((index, ()) for index in layout.straddling(level, layout.equations))

    def _basis(self, slot: Slot, budget: int) -> list[Monomial]:
        spare = budget - slot.degree
        if self._graded and spare % 2:
            return []
        key = slot.variables, spare // 2
        if key not in self._bases:
            every = monomials(slot.variables, spare // 2 * self._graded, spare // 2)
            self._bases[key] = [
                m for m in every if not any(divides(d, m) for d in self._excluded.get(slot.variables, ()))
            ]
        return self._bases[key]

    def _newton_basis(self, support: list[Monomial]) -> list[Monomial]:
        found = newton_monomials(self._layout.variables, support, self._level.denominator, self._graded)
        return sorted(islice(found, limits.MAX_MATRIX_ORDER + 1), key=monomial_degree)

    def _grams(self) -> Iterator[Gram]:
        layout, level = self._layout, self._level
        support = {m for p in [self._goal, *layout.constraints] for m in p.terms}
        support |= {()} if self._fixed else set()
        places = [(slot, False) for slot in layout.slots(level, level.degree)]
        if level.denominator and not self._fixed:
            places += [(slot, True) for slot in layout.slots(level, level.denominator)]
        has_polytope = level.pruned and not layout.constraints and len(layout.groups(level)) == 1
        for slot, in_denominator in places:
            if has_polytope and not in_denominator:
                basis = self._newton_basis(list(support))
            else:
                basis = self._basis(slot, level.denominator if in_denominator else level.degree)
            if level.sparsity == "degrees":
                basis = [m for m in basis if layout.is_local([name for name, _ in m])]
            if len(basis) > limits.MAX_MATRIX_ORDER:
                raise GiveUp(f"a Gram matrix would have order above {limits.MAX_MATRIX_ORDER}")
            role = Role(slot.factors, 1 / self._unit_of(slot.factors), in_denominator)
            multiplier = (
                -self._goal * self._product(slot.factors) if in_denominator else self._product(slot.factors)
            )
            for part in self._signs.split(basis):
                for piece in term_cliques(part, multiplier, support) if level.sparsity == "terms" else [part]:
                    yield Gram.build(role, piece, self._vector, multiplier)

    def identity(self, solution: ExactSolution, slack: fmpq | None = None) -> Json:
        """With `maximize`, this proves the goal minus the constant found, plus `slack`."""
        level = self._level
        # The identity was solved for the normalised goal and anchor; this puts their units back.
        anchor_unit = self.unit ** (2 * level.power) * self._unit_of(level.strict)
        sides: dict[bool, list[Json]] = {False: [], True: []}
        for gram, squares in zip(solution.relaxation.grams, solution.squares, strict=True):
            role = gram.role
            scale = role.scale * anchor_unit * (1 if role.in_denominator else self.unit)
            if squares:
                term = steps.gram_squares(gram.basis, [(w * scale, row) for w, row in squares], role.factors)
                sides[role.in_denominator].append(term)
        denominator = None
        if self._fixed:
            even = [(c, Polynomial.term(tuple((v, e // 2) for v, e in m))) for m, c in self._fixed]
            sides[False] += [steps.squares((c * slack, root) for c, root in even)] if slack else []
            if self._fixed.degree:
                denominator = steps.anchored(
                    terms=[steps.squares((c, root) for c, root in even if root.degree)]
                )
        elif self._unanchored:
            if not sides[True]:
                raise GiveUp("only the zero denominator works")
            denominator = steps.unanchored(sides[True])
        elif sides[True] or level.power or level.strict:
            denominator = steps.anchored(1, level.power, level.strict, sides[True])
        cofactors = {i: q * anchor_unit * self.unit for i, q in self._cofactors(solution).items()}
        return steps.identity(sides[False], cofactors, denominator)

    def _cofactors(self, solution: ExactSolution) -> dict[int, Polynomial]:
        if not self._ring:
            terms: dict[int, dict[Monomial, fmpq]] = defaultdict(dict)
            for (index, monomial), value in zip(self._multiples, solution.free, strict=False):
                terms[index][monomial] = value / self._units[index]
            return {index: Polynomial(part) for index, part in terms.items()}
        parts = [self._anchor * (self._goal - (solution.free[-1] if self._fixed else 0))]
        for gram, squares in zip(solution.relaxation.grams, solution.squares, strict=True):
            multiplier = self._product(gram.role.factors) * (self._goal if gram.role.in_denominator else -1)
            parts.append(multiplier * _expanded(gram.basis, squares))
        return dict(zip(self._layout.equations, self._ring.cofactors(Polynomial.sum(parts)), strict=True))


def _expanded(basis: list[Monomial], squares: Squares) -> Polynomial:
    return sum_of_squares([monomial_text(m) for m in basis], **steps.weighted_rows(squares))
