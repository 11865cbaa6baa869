"""A program written as text: the language of docs/find.md."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

from ...problem.errors import InputError
from ...problem.expression import Node, leaf
from ...problem.polynomial import Polynomial
from ...problem.program import Matrix, Program, Requirement, check_requirement
from ..assembly import assemble
from ..matrices import parse_matrix, relation_at
from ..outline import Statement
from ..scope import Scope
from ..text import TextReader
from ..tokens import Token, quote
from .outline import (
    SENSES,
    Quantified,
    Unknowns,
    bound_words,
    outline_requirements,
    take_objective,
    take_unknowns,
)
from .terms import DIFF, ProgramParser, with_calls


def variables_in(requirement: Requirement) -> Sequence[str]:
    return requirement.variables if isinstance(requirement, Matrix) else requirement.stated_variables


class _ProgramReader(TextReader):
    def __init__(self, text: str, where: Sequence[str], label: str) -> None:
        self.unknowns, self._more = Unknowns(), where
        super().__init__(text, (), (), label)
        self._names = frozenset(self.unknowns.numbers)

    def _marked(self, tokens: list[Token], has_head: bool = True) -> list[Token]:
        if tokens:
            self.unknowns, tokens = take_unknowns(tokens)
        if not self.unknowns.places:
            raise InputError("there are no unknowns: begin with a line such as 'find a, V(x, y) of degree 4'")
        for number, text in enumerate(self._more, 1):
            if added := self._scan(text, f"constraint {number}"):
                has_list = any(token.kind == "subject" for token in tokens)
                tokens += [added[0].recast(";" if has_list else "subject"), *added]
        shapes = self.unknowns.shapes
        variables = {*bound_words(tokens), *(name for shape in shapes.values() for name in shape.variables)}
        for name, place in self.unknowns.places.items():
            if name in variables:
                raise place.error(
                    f"{place.quoted} is an unknown, and also a variable of a polynomial or a 'for all'"
                )
        if not variables.isdisjoint(self.unknowns.numbers):
            raise InputError("a variable has the name of a coefficient of an unknown polynomial; rename it")
        self.known |= {*variables, *self.unknowns.numbers}
        self._given = self.known
        for name, shape in shapes.items():
            place = self.unknowns.places[name]
            self._lets.append([place, place.recast("="), place.recast("function", shape)])
        return super()._marked(with_calls(tokens, shapes, DIFF not in self.known), has_head)

    def _parser(self, statement: Statement, scope: Scope) -> ProgramParser:
        scope.cyclic = tuple([name for name in scope.cyclic if name not in self._names])
        return ProgramParser(statement, scope)

    def _polynomial(self, statement: Statement, scope: Scope) -> Polynomial:
        if not self.terms.is_polynomial(term := self.term(statement, scope)):
            raise statement[0].error("expected a polynomial with rational coefficients")
        return self.terms.polynomial(term)

    def _requirements(self, part: Quantified, scope: Scope) -> Iterator[Requirement]:
        conditions, integers = list[Node](), list[str]()
        for statement in part.conditions:
            conditions += (parser := self._parser(statement, scope)).constraints()
            integers += [token.value for token in parser.integers]
        if (index := relation_at(part.claim)) is not None:
            matrix = parse_matrix(part.claim, index, lambda entry: self._polynomial(entry, scope))
            if not (domain := assemble(self.terms, "minimize", leaf(0), conditions, integers)).is_polynomial:
                raise InputError("after a matrix, 'with' takes polynomial relations between real variables")
            yield replace(matrix, constraints=domain.constraints)
            return
        claims = (parser := self._parser(part.claim, scope)).constraints()
        if parser.integers:
            raise parser.integers[0].error("unknowns are real; integer variables go after 'for all'")
        for claim in claims:
            yield assemble(self.terms, "prove", claim, conditions, integers)

    def _checked(self, part: Quantified, scope: Scope) -> list[Requirement]:
        bound = {token.value for token in part.listed if token.kind == "name"}
        try:
            requirements = list(self._requirements(part, scope))
            for requirement in requirements:
                if loose := [v for v in variables_in(requirement) if v not in bound and v not in self._names]:
                    raise InputError(
                        f"{quote(loose[0])} is no unknown, and no 'for all' binds it; "
                        f"add 'for all {', '.join(sorted([*bound, *loose]))}', or list it after 'find'"
                    )
                check_requirement(requirement, self._names)
        except InputError as error:
            raise part.claim[0].placed(error) from None
        return requirements

    def program(self, written: str) -> Program:
        keyword, objective, tokens = take_objective(self.tokens)
        parts = list(outline_requirements(tokens, self.known))

        def parse(statements: list[Statement], scope: Scope) -> tuple[Polynomial, list[Requirement]]:
            settled = iter(statements)
            aim = self._polynomial(next(settled), scope) if keyword else next(settled) or Polynomial()
            assert isinstance(aim, Polynomial)
            own = [
                Quantified(next(settled), next(settled), [*islice(settled, len(p.conditions))]) for p in parts
            ]
            return aim, [requirement for part in own for requirement in self._checked(part, scope)]

        statements = [objective, *(s for part in parts for s in (part.claim, part.listed, *part.conditions))]
        aim, requirements = self.read(statements, parse)
        sense: Any = keyword and SENSES[keyword.keyword(())]
        shapes = {name: shape.polynomial for name, shape in self.unknowns.shapes.items()}
        try:
            program = Program(tuple(self.unknowns.numbers), tuple(requirements), sense, aim, shapes, written)
        except InputError as error:
            raise keyword.placed(error) if keyword else error from None
        used = {*aim.variables, *(name for requirement in requirements for name in variables_in(requirement))}
        for name, place in self.unknowns.places.items():
            if used.isdisjoint(
                self._names.intersection(shapes[name].variables) if name in shapes else [name]
            ):
                raise place.error(
                    f"the unknown {place.quoted} is never used; remove it, or check its spelling"
                )
        return program


def parse_program(text: str, where: Sequence[str] = (), label: str = "") -> Program:
    """`where` holds further requirements, and `label` the file's name."""
    written = "\n".join([text.strip(), *(f"  {more}" for more in where)])
    return _ProgramReader(text, where, label).program(written)
