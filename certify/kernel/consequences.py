"""Linear inequalities that every solution of a program satisfies, and what their weighted sums show."""

from collections import defaultdict
from collections.abc import Mapping

from ..problem.hypotheses import Constraint, Either, Hypothesis, Integer
from ..problem.polynomial import Polynomial
from ..problem.program import Matrix, Program, linear_forms, relation_of
from ..problem.work import spend
from . import data
from .data import Json, array, at, fields, integer, mapping, require
from .squares import gram_matrix

Curve = Mapping[str, Polynomial]
"""Coordinates in t and s = 1/t, for large t. A point has constant coordinates."""


class Equations:
    """Linear equations that every solution satisfies, each solved for an unknown that no other holds."""

    def __init__(self) -> None:
        self.solved: dict[str, Polynomial] = {}
        self.are_contradictory = False

    def reduced(self, form: Polynomial) -> Polynomial:
        return form.substitute(self.solved)

    def add(self, form: Polynomial) -> None:
        if not (form := self.reduced(form)).degree:
            self.are_contradictory |= bool(form)
            return
        spend(len(self.solved))
        name = form.variables[-1]
        image = {name: Polynomial.variable(name) - form / form.coefficient(((name, 1),))}
        self.solved = {other: value.substitute(image) for other, value in self.solved.items()} | image


def _series(polynomial: Polynomial, curve: Curve, unknowns: frozenset[str]) -> dict[int, Polynomial]:
    """The coefficient of each power of t along the curve, the highest first."""
    parts = defaultdict(list)
    for monomial, form in linear_forms(polynomial, unknowns).items():
        for powers, coefficient in Polynomial.term(monomial).substitute(curve):
            parts[sum([e if name == "t" else -e for name, e in powers])].append(form * coefficient)
    return {power: Polynomial.sum(parts[power]) for power in sorted(parts, reverse=True)}


def holds_along(hypothesis: Hypothesis, curve: Curve) -> bool:
    """Whether it is shown to hold for all large t."""
    if isinstance(hypothesis, Either):
        return any(all(holds_along(h, curve) for h in case) for case in hypothesis.cases)
    if isinstance(hypothesis, Integer):
        value = hypothesis.polynomial.substitute(curve)
        return not value.degree and value.constant.q == 1
    if not isinstance(hypothesis, Constraint):
        return False
    lead = next(filter(None, _series(hypothesis.polynomial, curve, frozenset()).values()), Polynomial())
    return {"=": not lead, ">=": lead.constant >= 0, ">": lead.constant > 0}[hypothesis.relation]


def _along(program: Program, position: int, coordinates: Json, known: Equations) -> Constraint:
    """The leading coefficient has the requirement's sign, or the requirement would fail for large t."""
    claim = program.claim(position)
    fields(coordinates, *[name for name in claim.variables if name not in program.names])
    curve = data.polynomial_map(coordinates)
    require(all({*p.variables} <= {"s", "t"} for p in curve.values()), "the parameters are t and s = 1/t")
    require(all(holds_along(h, curve) for h in claim.hypotheses), "this is outside the requirement's set")
    forms = map(known.reduced, _series(claim.target, curve, program.names).values())
    lead, relation = next(filter(None, forms), Polynomial()), relation_of(claim)
    is_limit = any(p.degree for p in curve.values())
    return Constraint(lead, ">=" if relation == ">" and is_limit else relation)


def _paired(program: Program, position: int, squares: Json, known: Equations) -> Constraint:
    """The inner product of two semidefinite matrices is not negative."""
    matrix = program.requirements[position]
    require(isinstance(matrix, Matrix), "a dual matrix is for a matrix")
    assert isinstance(matrix, Matrix)
    is_constant = not matrix.constraints and not program.bound_variables(matrix)
    require(is_constant, "a dual matrix is for a matrix without variables and constraints")
    weights, rows = fields(squares, "weights", "rows")
    dual = gram_matrix(weights, rows, matrix.order)
    products = (p * (dual.get((i, j), 0) * (1 if i == j else 2)) for (i, j), p in matrix.entries.items())
    return Constraint(known.reduced(Polynomial.sum(products)))


def _stage(program: Program, facts: Json, known: Equations) -> tuple[Polynomial, list[Constraint]]:
    """The weighted sum, which is not negative at any solution, and the facts."""
    parts, found = [], []
    for k, entry in enumerate(array(facts)):
        with at(k):
            source = "matrix" if "matrix" in mapping(entry) else "at"
            index, given, where = fields(entry, "requirement", "weight", source)
            position = integer(index, 0, len(program.requirements) - 1)
            fact = (_paired if source == "matrix" else _along)(program, position, where, known)
            parts.append(fact.polynomial * (data.number if fact.relation == "=" else data.positive)(given))
            found.append(fact)
    return Polynomial.sum(parts), found


def check_stages(program: Program, stages: Json, goal: Polynomial) -> None:
    """Show that the linear form `goal` is not negative at any solution. With -1, there is none."""
    known = Equations()
    require(array(stages), "expected a stage")
    for position, stage in enumerate(stages):
        with at(position):
            total, facts = _stage(program, stage, known)
            if position == len(stages) - 1:
                rest = known.reduced(goal) - total
                is_shown = not rest.degree and rest.constant >= 0
                require(is_shown or known.are_contradictory, "the weighted sum does not give the claim")
                return
            # Terms that are not negative and add up to zero are all zero.
            require(not total, "the weighted sum of an earlier stage must vanish")
            for fact in facts:
                known.add(Polynomial.of(1) if fact.relation == ">" else fact.polynomial)
