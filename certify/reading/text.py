"""Problems and polynomials written as text: the `.pop` notation of docs/problem-formats.md."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import cast

from ..problem.errors import InputError
from ..problem.polynomial import Polynomial
from ..problem.problem import ClaimRelation, Constraint, Problem, Sense
from .decoding import with_plain_line_ends
from .expansion import Expansion
from .expressions import ExpressionParser
from .names import settle_names
from .outline import Statement, outline_constraints, outline_problem, take_declarations
from .relations import check_decimal_commas, parse_constraints
from .scanning import scan
from .tokens import RELATIONS, Source, Token


def parse_problem(
    text: str, where: Sequence[str] = (), given: Collection[str] = (), label: str = ""
) -> Problem:
    """`where` holds further constraints, `given` names known to be variables, and `label` the file's name."""
    expansion = Expansion()
    declared, tokens = take_declarations(_scan(text, label, expansion))
    known = {*given, *(declared or ())}
    outline = outline_problem(tokens, known)
    if not outline.head:
        raise InputError(
            f"{label or 'the text'} holds no problem: expected 'minimize', 'maximize' or 'prove'"
        )
    statements = [outline.head, *outline.constraints, *_outline_where(where, known, expansion)]
    head, *rest = settle_names(statements, declared, given)
    return replace(_parse_head(outline.sense, head, expansion), constraints=_parse_all(rest, expansion))


def parse_where(where: Sequence[str], given: Collection[str]) -> tuple[Constraint, ...]:
    """Constraints for a problem that was not text, whose variables are `given`."""
    expansion = Expansion()
    return _parse_all(settle_names(_outline_where(where, set(given), expansion), None, given), expansion)


def parse_polynomial(text: str) -> Polynomial:
    expansion = Expansion()
    declared, tokens = take_declarations(_scan(text, "", expansion))
    outline = outline_problem(tokens, set(declared or ()))
    if outline.sense or outline.constraints or not outline.head:
        raise InputError("expected a polynomial, with no keyword and no constraints")
    check_decimal_commas(outline.head)
    parser = ExpressionParser(settle_names([outline.head], declared, ())[0], expansion)
    polynomial = parser.polynomial()
    parser.expect("end", "an operator")
    return polynomial


def _scan(text: str, label: str, expansion: Expansion) -> list[Token]:
    return scan(Source(with_plain_line_ends(text), label), expansion)


def _outline_where(where: Sequence[str], known: Collection[str], expansion: Expansion) -> list[Statement]:
    labels = [f"constraint {number}" for number in range(1, len(where) + 1)]
    scanned = (_scan(text, label, expansion) for text, label in zip(where, labels, strict=True))
    return [statement for tokens in scanned for statement in outline_constraints(tokens, known)]


def _parse_all(statements: list[Statement], expansion: Expansion) -> tuple[Constraint, ...]:
    return tuple([c for statement in statements for c in parse_constraints(statement, expansion)])


def _parse_head(sense: Sense | None, head: Statement, expansion: Expansion) -> Problem:
    check_decimal_commas(head)
    parser = ExpressionParser(head, expansion)
    left = parser.polynomial()
    if parser.token.kind in RELATIONS:
        if sense in ("minimize", "maximize"):
            raise parser.token.error(
                f"'{sense}' takes a polynomial alone; put constraints after 'subject to', or use 'prove'"
            )
        relation = cast(ClaimRelation, parser.advance().kind)
        problem = Problem("prove", left, (), relation, parser.polynomial())
        if parser.token.kind in RELATIONS:
            raise parser.token.error("a claim has one relation; prove each link of a chain by itself")
    elif sense == "prove":
        raise parser.unexpected("a relation, as in 'prove x^2 >= 0'")
    else:
        problem = Problem(sense or "minimize", left)
    parser.expect("end", "'subject to' before constraints" if parser.token.kind in ",;" else "an operator")
    return problem
