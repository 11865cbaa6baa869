"""Constraints: chains, lists of variables, intervals and finite sets."""

from collections.abc import Callable
from itertools import cycle, pairwise
from typing import NamedTuple

from ..problem.errors import InputError
from ..problem.polynomial import Polynomial
from ..problem.problem import Constraint
from .expansion import Expansion, Value
from .expressions import ExpressionParser
from .tokens import BRACKETS, RELATIONS, Token

_SEPARATORS = frozenset([",", ";", "and"])

_Set = Callable[[Polynomial], list[Constraint]]
"""The constraints that put a polynomial in the set."""


class _Chain(NamedTuple):
    sides: list[Polynomial]
    relations: list[str]


def constraint(left: Polynomial, relation: str, right: Polynomial) -> Constraint:
    difference = right - left if "<" in relation else left - right
    return Constraint(difference, "=" if relation == "=" else ">=" if "=" in relation else ">")


def parse_constraints(statement: list[Token], expansion: Expansion) -> list[Constraint]:
    check_decimal_commas(statement)
    parser = ExpressionParser(statement, expansion)
    constraints: list[Constraint] = []
    last: _Chain | None = None
    while True:
        while parser.token.kind in _SEPARATORS:
            last = last if parser.advance().kind == "," else None
        if parser.token.kind == "end":
            return constraints
        first = parser.token
        subjects = _subjects(parser)
        if parser.accept("in"):
            constraints += _membership(parser, subjects, expansion)
            last = None
        else:
            chain = _chain(parser, subjects[-1])
            if last and _may_be_one_box(last, chain):
                raise first.error(
                    "'a <= x, y <= b' may bound each variable on both sides or on one; "
                    "write 'x, y in [a, b]', or separate the constraints with ';'"
                )
            constraints += [constraint(s, chain.relations[0], chain.sides[1]) for s in subjects[:-1]]
            for (left, right), relation in zip(pairwise(chain.sides), chain.relations, strict=True):
                constraints.append(constraint(left, relation, right))
            last = chain
        if parser.token.kind not in _SEPARATORS and parser.token.kind != "end":
            raise parser.unexpected("the end of the constraint")


def check_decimal_commas(statement: list[Token]) -> None:
    """A comma between digits is a separator only inside an interval or a set."""
    depth, in_set = 0, False
    for left, token, right in zip(statement, statement[1:], statement[2:], strict=False):
        if left.kind == "in" or in_set or (left.kind == "*" and token.kind == "["):
            depth += (token.kind in BRACKETS) - (token.kind in BRACKETS.values())
            in_set = depth > 0
        elif token.kind == "," and left.kind == right.kind == "number" and right.start == left.end + 1:
            raise token.error(
                "a comma between digits is ambiguous; write numbers like 1234.5, "
                "and put a space after a comma that separates constraints"
            )


def _subjects(parser: ExpressionParser) -> list[Polynomial]:
    """The first side of a constraint, or each variable of a list like `x, y, z` or `(x, y, z)`."""
    subjects = []
    is_tuple = [parser.peek(i).kind for i in range(4)] == ["(", "name", ",", "name"] and parser.accept("(")
    while parser.token.kind == "name" and parser.peek(1).kind == "," and parser.peek(2).kind == "name":
        subjects.append(Polynomial.variable(parser.advance().value))
        parser.advance()
    if not subjects:
        return [parser.polynomial()]
    subjects.append(Polynomial.variable(parser.advance().value))
    if is_tuple:
        parser.expect(")", "')' after the variables")
    return subjects


def _chain(parser: ExpressionParser, first: Polynomial) -> _Chain:
    chain = _Chain([first], [])
    while parser.token.kind in RELATIONS:
        is_range = (
            len(chain.relations) == 1 and not first.degree and chain.relations[0][0] == parser.token.kind[0]
        )
        if chain.relations and parser.spaced_product and not is_range:
            raise parser.spaced_product.error(
                "this space may end a constraint or mean a product; write , or *"
            )
        chain.relations.append(parser.advance().kind)
        chain.sides.append(parser.polynomial())
    if not chain.relations:
        raise parser.unexpected("a relation (>=, <=, =, >, <) or 'in'")
    return chain


def _may_be_one_box(first: _Chain, second: _Chain) -> bool:
    def is_variable(side: Polynomial) -> bool:
        return side.degree == 1 and list(side.terms.values()) == [1]

    directions = {relation[0] for relation in first.relations + second.relations}
    inner = is_variable(first.sides[-1]) and is_variable(second.sides[0])
    return inner and len(first.sides) == len(second.sides) == 2 and directions in ({"<"}, {">"})


def _membership(
    parser: ExpressionParser, subjects: list[Polynomial], expansion: Expansion
) -> list[Constraint]:
    """One set for all the subjects, or a Cartesian product with a factor for each."""
    first, factors, is_product = parser.token, list[_Set](), False
    while True:
        factor, count = _set(parser, expansion), 1
        if parser.accept("^"):
            count, is_product = _dimension(parser), True
        factors += [factor] * min(count, len(subjects) + 1)
        if not parser.accept("*"):
            break
        is_product = True
    if is_product and len(factors) != len(subjects):
        raise first.error("this product needs one variable for each factor, as in (x, y) in [0, 1]^2")
    return [c for subject, factor in zip(subjects, cycle(factors)) for c in factor(subject)]


def _dimension(parser: ExpressionParser) -> int:
    is_braced = parser.accept("{")
    token = parser.expect("number", "the number of variables")
    if token.value.q != 1 or token.value < 1:
        raise token.error("the power of a set must be the number of its variables")
    if is_braced:
        parser.expect("}", "'}'")
    return int(token.value.p)


def _set(parser: ExpressionParser, expansion: Expansion) -> _Set:
    if parser.accept("reals"):
        return lambda _: []
    opening = parser.token
    if parser.accept("{"):
        members = [parser.polynomial()]
        while parser.accept(","):
            members.append(parser.polynomial())
        parser.expect("}", "'}'")
        return lambda subject: [Constraint(_vanishing(subject, members, expansion, opening), "=")]
    if not (parser.accept("[") or parser.accept("(")):
        raise parser.unexpected("an interval such as [0, 1], or a set such as {0, 1}")
    low = _endpoint(parser, ["-"])
    parser.expect(",", "',' between the ends of the interval")
    high = _endpoint(parser, ["+", ""])
    closing = parser.token
    if not (parser.accept("]") or parser.accept(")")):
        raise parser.unexpected("']' or ')'")
    ends = [(">=" if opening.kind == "[" else ">", low), ("<=" if closing.kind == "]" else "<", high)]
    return lambda subject: [constraint(subject, relation, end) for relation, end in ends if end is not None]


def _endpoint(parser: ExpressionParser, infinite_signs: list[str]) -> Polynomial | None:
    sign = parser.token.kind if parser.token.kind in ("+", "-") else ""
    if sign not in infinite_signs or parser.peek(len(sign)).kind != "infinity":
        return parser.polynomial()
    parser.accept(sign)
    parser.advance()
    return None


def _vanishing(
    subject: Polynomial, members: list[Polynomial], expansion: Expansion, place: Token
) -> Polynomial:
    product: Value = Polynomial.of(1)
    try:
        for member in members:
            product = expansion.product(product, subject - member)
        return expansion.expand(product)
    except InputError as error:
        raise place.placed(error) from None
