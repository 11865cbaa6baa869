"""From a statement to a problem: expanded if all of it is polynomial, and else kept as written."""

from collections.abc import Iterable
from dataclasses import replace
from typing import cast

from ..problem.errors import LimitError
from ..problem.expression import Node, Sense, Statement, leaf
from ..problem.polynomial import Polynomial, natural_key
from ..problem.problem import ClaimRelation, Constraint, Problem
from .terms import Terms

MAX_SHOWN_CONSTRAINTS = 1_000
"""A polynomial problem with more is shown expanded, and so is not held in memory twice."""

_PLAIN_RELATIONS = frozenset([">=", ">", "=", "<=", "<"])


def constraint(left: Polynomial, relation: str, right: Polynomial) -> Constraint:
    difference = right - left if "<" in relation else left - right
    return Constraint(difference, "=" if relation == "=" else ">=" if "=" in relation else ">")


def assemble(
    terms: Terms, sense: Sense, head: Node, constraints: Iterable[Node] = (), integers: Iterable[str] = ()
) -> Problem:
    statement = Statement(sense, head, _conjuncts(constraints), _ordered(integers))

    def is_plain(formula: Node) -> bool:
        return formula.operator in _PLAIN_RELATIONS and all(map(terms.is_polynomial, formula.operands))

    def sides(formula: Node) -> tuple[Polynomial, str, Polynomial]:
        return terms.polynomial(formula.operands[0]), formula.operator, terms.polynomial(formula.operands[1])

    if not (terms.is_polynomial(head) or is_plain(head)) or not all(map(is_plain, statement.constraints)):
        return Problem.of(statement)
    left, relation, right = sides(head) if head.is_formula else (terms.polynomial(head), ">=", Polynomial())
    expanded = tuple([constraint(*sides(formula)) for formula in statement.constraints])
    written = statement if len(expanded) <= MAX_SHOWN_CONSTRAINTS else None
    problem = Problem(sense, left, expanded, cast(ClaimRelation, relation), right, written=written)
    return problem.with_integers(statement.integers)


def restricted(problem: Problem, other: Problem) -> Problem:
    """The problem with the other's constraints and integers too."""
    if not (other.hypotheses or other.statement):
        return problem
    both = None
    if problem.statement or other.statement or problem.written:
        mine, theirs = statement_of(problem), statement_of(other)
        integers = _ordered([*mine.integers, *theirs.integers])
        both = replace(mine, constraints=mine.constraints + theirs.constraints, integers=integers)
        if problem.statement or other.statement:
            return Problem.of(both)
    joined = replace(problem, constraints=problem.constraints + other.constraints, written=both)
    return joined.with_integers(other.integers)


def written_form(problem: Problem) -> Statement | None:
    """`problem.written`, unless the problem was changed after it was read."""
    if problem.written is None:
        return None
    try:
        lifted = Problem.of(problem.written)
    except LimitError:
        return None
    return problem.written if replace(lifted, statement=None, domain=()) == problem else None


def statement_of(problem: Problem) -> Statement:
    if statement := problem.statement or written_form(problem):
        return statement
    head = leaf(problem.objective)
    if problem.sense == "prove":
        head = Node(problem.relation, head, leaf(problem.right))
    return Statement(problem.sense, head, tuple(map(formula_of, problem.constraints)), problem.integers)


def formula_of(plain: Constraint) -> Node:
    """With the number on the right, as it is printed."""
    left, right = plain.polynomial - plain.polynomial.constant, -plain.polynomial.constant
    if plain.relation != "=" and left and all(coefficient < 0 for _, coefficient in left):
        return Node(plain.relation.replace(">", "<"), leaf(-left), leaf(-right))
    return Node(plain.relation, leaf(left), leaf(right))


def _ordered(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(set(names), key=natural_key))


def _conjuncts(formulas: Iterable[Node]) -> tuple[Node, ...]:
    found, opened, stack = [], set(), [*formulas][::-1]
    while stack:
        if (formula := stack.pop()).operator != "and":
            found.append(formula)
        elif formula not in opened:
            opened.add(formula)
            stack += formula.operands[::-1]
    return tuple(found)
