"""Problems and polynomials written as text: the `.pop` notation of docs/problem-formats.md."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from flint import fmpq

from ..problem.errors import InputError
from ..problem.expression import Node, leaf, postorder
from ..problem.polynomial import Polynomial, natural_key
from ..problem.problem import Problem, Sense
from . import advice
from .assembly import assemble
from .decoding import with_plain_line_ends
from .euler import may_mean_euler
from .formulas import FormulaParser
from .keywords import Marks, mark_keywords, with_subscripts
from .matrices import around_matrix, parse_matrix, principal_minors, relation_at
from .names import check_twins, settle_names
from .outline import Statement, outline_constraints, outline_problem, take_declarations, take_lets
from .phrases import quantified
from .scanning import scan
from .scope import Scope
from .terms import Terms
from .tokens import RELATIONS, Source, Token

T = TypeVar("T")


def parse_problem(
    text: str, where: Sequence[str] = (), given: Collection[str] = (), label: str = ""
) -> Problem:
    """`where` holds further constraints, `given` names known to be variables, and `label` the file's name."""
    reader = TextReader(text, where, given, label)
    outline = outline_problem(reader.tokens, reader.known)
    if not outline.head:
        raise InputError(
            f"{label or 'the text'} holds no problem: expected 'minimize', 'maximize' or 'prove'"
        )

    def parse(statements: list[Statement], scope: Scope) -> _Parts:
        if outline.sense in (None, "prove") and (index := _matrix_relation(statements[0])) is not None:
            matrix = parse_matrix(statements[0], index, partial(_entry, scope))
            constraints, integers = _parse_all(statements[1:], scope)
            taken = {
                *reader.known,
                *integers,
                *(x for n in postorder(constraints) for x in n.polynomial.variables),
            }
            return _Parts(
                "prove", Node(">=", leaf(matrix.claim(taken).objective), leaf(0)), constraints, integers
            )
        return _Parts(*_parse_head(outline.sense, statements[0], scope), *_parse_all(statements[1:], scope))

    parts = reader.read([outline.head, *outline.constraints, *reader.where], parse)
    return reader.problem(parts, outline.head[0])


def parse_where(where: Sequence[str], given: Collection[str]) -> Problem:
    """Constraints for a problem that was not text, whose variables are `given`. The objective is 0."""
    reader = TextReader("", where, given)
    constraints, integers = reader.read(reader.where, _parse_all)
    return assemble(reader.terms, "minimize", leaf(0), constraints, integers)


def parse_polynomial(text: str) -> Polynomial:
    reader = TextReader(text)
    outline = outline_problem(reader.tokens, reader.known)
    if outline.sense or outline.constraints or not outline.head:
        raise InputError("expected a polynomial, with no keyword and no constraints")
    term = reader.read([outline.head], lambda statements, scope: reader.term(statements[0], scope))
    if not reader.terms.is_polynomial(term):
        raise outline.head[0].error("expected a rational number, or a polynomial with rational coefficients")
    return reader.terms.polynomial(term)


@dataclass
class _Parts:
    sense: Sense
    head: Node
    constraints: list[Node]
    integers: list[str]


class TextReader:
    """The steps that all texts share: scanning, keywords, `variables` and `let` lines, and settling names."""

    def __init__(
        self, text: str, where: Sequence[str] = (), given: Collection[str] = (), label: str = ""
    ) -> None:
        self.terms = Terms(len(text))
        self._marks = Marks()
        self._lets: list[Statement] = []
        self._declared, tokens = take_declarations(self._scan(text, label))
        self._given = given
        self.known = {*given, *(self._declared or ())}
        self.tokens = self._marked(tokens)
        """Those of the text, without its `variables` and `let` lines."""
        self.where = [
            statement
            for number, constraints in enumerate(where, 1)
            for statement in outline_constraints(
                self._marked(self._scan(constraints, f"constraint {number}"), False), self.known
            )
        ]

    def read(self, statements: list[Statement], parse: Callable[[list[Statement], Scope], T]) -> T:
        """Call `parse` with the names settled and the lets defined; twice, if a cyclic sum needs it."""
        named, marks = self._named(), self._marks
        local = {*named, *marks.indices}
        statements = [*(let[2:] for let in self._lets), *statements]
        if local:
            statements = [with_subscripts(statement, local) for statement in statements]
        statements = settle_names(statements, self._declared, self._given, local)
        if local or marks.has_cyclic:
            statements = [_spelled_out(statement) for statement in statements]
        # Which variables there are is known only after the sums are written out.
        written = {t.value for s in statements for t in s if t.kind == "name"} if marks.has_cyclic else set()
        variables = {name for name in written if local.isdisjoint([name, *name.split("_")])} | self.known
        for _ in range(2):
            cyclic = tuple(sorted(variables, key=natural_key)) if marks.has_cyclic else ()
            scope = Scope(self.terms, self.known, self._declared is not None, named, marks.indices, cyclic)
            for name, statement in zip(named, statements, strict=False):
                scope.lets[name] = self.term(statement, scope)
            result = parse(statements[len(named) :], scope)
            found = {*scope.variables, *self.known}
            if not marks.has_cyclic or found == variables:
                check_twins(scope.variables, self.known)
                scope.check_run_together()
                return result
            variables = found
        raise InputError(
            "the variables depend on a cyclic sum over them; list them, as in sum_cyc(a*b, a, b, c)"
        )

    def problem(self, parts: _Parts, place: Token) -> Problem:
        try:
            problem = assemble(self.terms, parts.sense, parts.head, parts.constraints, parts.integers)
        except InputError as error:
            raise place.placed(error) from None
        has_sums = self._marks.indices or self._marks.has_cyclic
        is_plain = problem.is_polynomial and not (self._lets or has_sums)
        for token in () if is_plain else self._marks.bare_sums:
            raise token.error(f"{token.quoted} is a variable here, not a sum or product; {advice.SUM}")
        for token in () if is_plain else self._marks.doubtful:
            raise token.error(
                f"{token.quoted} is also a product of the listed variables; "
                f"write the * signs, or \\{token.value.lower()}"
            )
        is_declared = "e" in self.known or any(token.value == "e" for token in quantified(self.tokens))
        if problem.statement and not is_declared and may_mean_euler(problem.statement):
            raise next(filter(_holds_e, self.tokens), place).error(advice.euler("e"))
        return problem

    def term(self, statement: Statement, scope: Scope) -> Node:
        parser = self._parser(statement, scope)
        term = parser.expression()
        parser.expect("end", "an operator")
        return term

    def _parser(self, statement: Statement, scope: Scope) -> FormulaParser:
        return FormulaParser(statement, scope)

    def _scan(self, text: str, label: str) -> list[Token]:
        return scan(Source(with_plain_line_ends(text), label), self.terms.expansion)

    def _marked(self, tokens: list[Token], has_head: bool = True) -> list[Token]:
        mark_keywords(tokens, self.known, self._declared is not None, self._marks)
        if self._marks.indices:
            tokens = [token for token in tokens if token.kind != "skipped"]
        lets, rest = take_lets(tokens, self.known, has_head)
        self._lets += lets
        return rest

    def _named(self) -> dict[str, Token]:
        named: dict[str, Token] = {}
        for name, _, *value in self._lets:
            if name.value in named or name.value in self.known:
                raise name.error(f"{name.quoted} is already a variable, or has a 'let' of its own")
            if not value:
                raise name.error("an expression must follow the '='")
            named[name.value] = name
        for token in quantified(self.tokens) if named else ():
            if token.value in named:
                raise token.error(f"{token.quoted} has a 'let', so it is no variable for 'for all'")
        return named


def _holds_e(token: Token) -> bool:
    return "e" in dict(token.value) if token.kind == "monomial" else token.text == "e"


def _spelled_out(statement: Statement) -> Statement:
    """With a token for each name, since any of them may be an index or have a `let`."""
    tokens: list[Token] = []
    for token in statement:
        if token.kind != "monomial":
            tokens.append(token)
            continue
        for name, exponent in token.value:
            power = [token.recast("^"), Token("number", fmpq(exponent), token.end, token.end, token.source)]
            tokens += [token.recast("name", name), *power * (exponent > 1), token.recast("*")]
        tokens.pop()
    return tokens


def _matrix_relation(statement: Statement) -> int | None:
    return relation_at(statement) if any(token.kind == "[" for token in statement) else None


def _entry(scope: Scope, tokens: Statement) -> Polynomial:
    parser = FormulaParser(tokens, scope)
    term = parser.expression()
    parser.expect("end", "an operator")
    if not scope.terms.is_polynomial(term):
        raise tokens[0].error("the entries of a matrix must be polynomials")
    return scope.terms.polynomial(term)


def _parse_all(statements: list[Statement], scope: Scope) -> tuple[list[Node], list[str]]:
    constraints, integers, waiting = list[Node](), [], statements[::-1]
    while waiting:
        statement = waiting.pop()
        if (index := _matrix_relation(statement)) is not None:
            start, end = around_matrix(statement, index)
            matrix = parse_matrix(statement[start:end], index - start, partial(_entry, scope))
            constraints += [Node(">=", leaf(minor), leaf(0)) for minor in principal_minors(matrix)]
            waiting += filter(None, [statement[end:], statement[:start]])
            continue
        parser = FormulaParser(statement, scope)
        constraints += parser.constraints()
        integers += [token.value for token in parser.integers]
    return constraints, integers


def _parse_head(sense: Sense | None, head: Statement, scope: Scope) -> tuple[Sense, Node]:
    parser = FormulaParser(head, scope)
    is_claim = any(token.kind in RELATIONS or token.kind == "in" for token in head)
    if is_claim and sense in (None, "prove"):
        sense, node = "prove", parser.claim()
    else:
        node = parser.expression()
        if parser.token.kind in RELATIONS:
            raise parser.token.error(
                f"'{sense}' takes an expression alone; put constraints after 'subject to', or use 'prove'"
            )
        if sense == "prove":
            raise parser.unexpected("a relation, as in 'prove x^2 >= 0'")
    is_separator = parser.token.kind in (",", ";", "integer", "binary")
    parser.expect("end", "'subject to' before constraints" if is_separator else "an operator")
    return sense or "minimize", node
