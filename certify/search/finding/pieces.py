"""One requirement as sums of squares whose right side is linear in the unknowns."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, replace
from random import Random

from flint import fmpq

from ...kernel import Json
from ...problem.hypotheses import Constraint, Either, Hypothesis
from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import variables_of
from ...problem.program import Matrix, Program, relation_of
from ...rationals import log2
from ...solvers.costs import Shape
from ..model import Model
from ..proofs import steps
from ..proofs.naming import indexed
from ..reduce.scale import Frame, balancing_exponents, frames
from ..squares.relaxation.formulation import ExactSolution, Formulation, magnitude
from ..squares.relaxation.gram import Gram, Vector
from ..squares.relaxation.layout import Layout, Level, Slot

CONSTANT = ""
"""The key of the part that no unknown multiplies."""
_MOST_CASES = 16  # of one requirement; further disjunctions are left out of the relaxation
_DENSE_VARIABLES = 6  # with more, the first levels use sparsity

Parts = Mapping[str, Polynomial]


def parts_of(polynomial: Polynomial, unknowns: Collection[str]) -> dict[str, Polynomial]:
    """The polynomial that each unknown multiplies."""
    parts: dict[str, dict[Monomial, fmpq]] = defaultdict(dict)
    for monomial, coefficient in polynomial:
        name = next((name for name, _ in monomial if name in unknowns), CONSTANT)
        parts[name][tuple([pair for pair in monomial if pair[0] != name])] = coefficient
    return {name: Polynomial(part) for name, part in parts.items()}


def valued(parts: Parts, values: Mapping[str, fmpq]) -> Polynomial:
    return Polynomial.sum(part * values.get(name, fmpq(1)) for name, part in parts.items())


def _generic(parts: Parts) -> Polynomial:
    """A member of the family in which nothing cancels, so that it has the support and symmetry of all."""
    random = Random(0)
    return Polynomial.sum(
        part * (random.randrange(2**30, 2**31) / magnitude(part)) for part in parts.values()
    )


@dataclass(frozen=True)
class Step:
    """How far beyond the least degree the certificates go."""

    extra: int = 0
    """Half the added degree."""
    denominator: bool = False
    """Whether that degree is used for a power of 1 + |x|^2 also where there are constraints."""
    products: bool = False
    rescaled: bool = True
    order: int | None = None
    """The user's: identities have degree 2 * order, unless a requirement needs more."""

    def __str__(self) -> str:
        if self.order is not None:
            return f"order {self.order}"
        words = [f"degree raised by {2 * self.extra}" if self.extra else "least degree"]
        words += ["a denominator"] * self.denominator + ["products of constraints"] * self.products
        return ", ".join(words + ["the stated units"] * (not self.rescaled))


@dataclass(frozen=True)
class Case:
    """A requirement on one of the basic sets into which its disjunctions split it."""

    position: int
    parts: Parts
    hypotheses: Mapping[int, Constraint]
    is_equation: bool
    vector: frozenset[str]
    """For a matrix, the variables z of z^T M z."""

    def frame(self) -> Frame:
        """Bounded variables are moved to about [-1, 1]; the others balance each part's coefficients."""
        polynomials = [*self.parts.values(), *(h.polynomial for h in self.hypotheses.values())]
        names = tuple([name for name in variables_of(polynomials) if name not in self.vector])
        if not names:
            return Frame({})
        sizes = [
            [(tuple([pair for pair in m if pair[0] not in self.vector]), log2(c)) for m, c in p]
            for p in polynomials
        ]
        exponents = {name: round(e) for name, e in balancing_exponents(sizes, names).items()}
        axes = {name: (fmpq(0), fmpq(2) ** e) for name, e in exponents.items() if abs(e) > 1}
        if self.hypotheses:
            model = Model.of(Polynomial(), self.hypotheses.values())
            boxed = {name for name, (low, high) in model.box.items() if high - low < float("inf")}
            axes = {name: axis for name, axis in axes.items() if name not in boxed}
            axes |= {name: axis for name, axis in next(frames(model)).axes.items() if name in boxed}
        return Frame(axes)


def _split(hypotheses: list[Hypothesis], done: int, room: int) -> int | None:
    """The next disjunction to split on."""
    later = enumerate(hypotheses[done:], done)
    return next((k for k, h in later if isinstance(h, Either) and 0 < len(h.cases) <= room), None)


def _sets(hypotheses: list[Hypothesis], done: int = 0, room: int = _MOST_CASES) -> Iterator[list[Hypothesis]]:
    if (k := _split(hypotheses, done, room)) is None:
        yield hypotheses
        return
    cases = hypotheses[k].cases  # type: ignore[union-attr]
    for case in cases:
        yield from _sets([*hypotheses, *case], k + 1, room // len(cases))


def joined(
    hypotheses: list[Hypothesis], proofs: Iterator[Json], done: int = 0, room: int = _MOST_CASES
) -> Json:
    """One proof from those for the requirement's cases, in their order."""
    if (k := _split(hypotheses, done, room)) is None:
        return indexed(next(proofs), len(hypotheses))
    cases = hypotheses[k].cases  # type: ignore[union-attr]
    inner = [joined([*hypotheses, *case], proofs, k + 1, room // len(cases)) for case in cases]
    return {"rule": "cases", "hypothesis": k, "proofs": inner}


def cases_of(program: Program) -> Iterator[Case]:
    for position, requirement in enumerate(program.requirements):
        claim = program.claim(position)
        vector = frozenset(requirement.vector(program.names) if isinstance(requirement, Matrix) else ())
        parts = parts_of(claim.target, program.names)
        for hypotheses in _sets(list(claim.hypotheses)):
            named = {k: h for k, h in enumerate(hypotheses) if isinstance(h, Constraint)}
            yield Case(position, parts, named, relation_of(claim) == "=", vector)


class Plan:
    """A case at one step of the ladder, before any basis is built."""

    def __init__(self, case: Case, step: Step) -> None:
        self.case, self.frame = case, case.frame() if step.rescaled else Frame({})
        self.parts = {name: self.frame.polynomial(part) for name, part in case.parts.items()}
        moved = {
            k: replace(h, polynomial=self.frame.polynomial(h.polynomial)) for k, h in case.hypotheses.items()
        }
        layout = Layout(_generic(self.parts), moved)
        names = [name for name in layout.variables if name not in case.vector]
        is_exact = layout.goal.degree <= 2 or len(layout.variables) <= 1 + layout.homogeneous
        self.denominator = Polynomial.of(1)
        if step.order is not None:
            step = replace(step, extra=max(0, step.order - (layout.goal.degree + 1) // 2))
        if names and not case.is_equation and (step.denominator if moved else not is_exact):
            base = Polynomial.squared_norm(names) + int(bool(moved) or not layout.homogeneous)
            self.denominator = base**step.extra
            self.parts = {name: part * self.denominator for name, part in self.parts.items()}
            layout = Layout(layout.goal * self.denominator, moved)
        self.layout = layout
        degree = max([layout.goal.degree, *(g.degree + 2 * bool(case.vector) for g in layout.constraints)])
        degree += 0 if layout.homogeneous and not moved else degree % 2
        degree += 2 * step.extra if moved and self.denominator == 1 else 0
        if layout.homogeneous and moved and not case.vector:
            # Only forms of the goal's own degree take part.
            degree = layout.goal.degree
        is_sparse = len(layout.variables) > _DENSE_VARIABLES and not case.vector and not step.products
        depth = 3 if step.products else 1
        self.level = Level(degree, depth, pairs=True, sparsity="cliques" if is_sparse else "dense")

    def shape(self) -> Shape:
        return self.layout.shape(self.level, self.layout.homogeneous)


class Piece(Formulation):
    """Its relaxation is that of a generic goal; `columns` holds the true right side."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        super().__init__(plan.layout, plan.level, maximize=False)
        self.columns: dict[str, Vector] = {
            name: self._vector(part / self.unit) for name, part in plan.parts.items()
        }
        self.monomials = list(self._rows)

    def _has_vector_degree(self, monomial: Monomial, degree: int) -> bool:
        vector = self.plan.case.vector
        return not vector or sum([e for name, e in monomial if name in vector]) == degree

    def _basis(self, slot: Slot, budget: int) -> list[Monomial]:
        return [m for m in super()._basis(slot, budget) if self._has_vector_degree(m, 1)]

    def _newton_basis(self, support: list[Monomial]) -> list[Monomial]:
        return [m for m in super()._newton_basis(support) if self._has_vector_degree(m, 1)]

    def _equation_multiples(self) -> Iterator[tuple[int, Monomial]]:
        return (pair for pair in super()._equation_multiples() if self._has_vector_degree(pair[1], 2))

    def _grams(self) -> Iterator[Gram]:
        return iter(()) if self.plan.case.is_equation else super()._grams()

    def proof(self, values: Mapping[str, fmpq], solution: ExactSolution, sign: int = 1) -> Json:
        """Of the requirement at these values. For an equation, the sign -1 gives the other half."""
        settled = copy(self)
        settled._goal = valued(self.plan.parts, values) * sign / self.unit
        identity = settled.identity(replace(solution, free=[sign * value for value in solution.free]))
        if (denominator := self.plan.denominator) != 1:
            roots = [(c, Polynomial.term(tuple([(v, e // 2) for v, e in m]))) for m, c in denominator if m]
            terms = [steps.squares(roots)]
            identity["denominator"] = (
                steps.anchored(terms=terms) if denominator.constant else steps.unanchored(terms)
            )
        return self.plan.frame.proof(identity)
