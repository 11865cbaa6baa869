"""What only a program may write: values of unknown polynomials, derivatives and matrices."""

from collections.abc import Mapping
from dataclasses import dataclass

from flint import fmpq

from ...problem import limits
from ...problem.errors import InputError
from ...problem.expression import Node, leaf
from ...problem.polynomial import Polynomial
from ..expressions import node_of
from ..formulas import FormulaParser
from ..tokens import BRACKETS, CLOSING, Token, quote

DIFF = "diff"


@dataclass(frozen=True)
class Shape:
    """An unknown polynomial."""

    variables: tuple[str, ...]
    polynomial: Polynomial


def with_calls(tokens: list[Token], shapes: Mapping[str, Shape], has_diff: bool) -> list[Token]:
    """Mark V(...) and diff(...), and the commas between their arguments, which are never decimal."""
    marked, is_ours = list[Token](), list[bool]()
    for token, after in zip(tokens, [*tokens[1:], None], strict=False):
        if token.kind in ("word", "name") and after and after.kind == "(":
            if token.value in shapes or (token.value == DIFF and has_diff):
                token = token.recast("function", shapes.get(token.value, DIFF))
        elif token.kind in BRACKETS:
            is_call = bool(marked) and marked[-1].kind == "function"
            is_ours.append(is_call and (marked[-1].value == DIFF or isinstance(marked[-1].value, Shape)))
        elif token.kind in CLOSING and is_ours:
            is_ours.pop()
        elif token.kind == "," and is_ours and is_ours[-1]:
            token = token.recast("next")
        marked.append(token)
    return marked


class ProgramParser(FormulaParser):
    def _call(self) -> Node:
        function = self.token
        if function.value != DIFF and not isinstance(function.value, Shape):
            return super()._call()
        self.advance()
        if self.token.kind == "end":
            return leaf(function.value.polynomial)
        opening, arguments = self.advance(), [self._sum()]
        while self.accept("next"):
            arguments.append(self._sum())
        self._close(opening)
        if function.value == DIFF and self._may_be_point():
            raise self.token.error(
                "this bracket may be a point or a factor; write *, or use the coefficients, such as V_1"
            )
        try:
            return (
                self._derivative(*arguments)
                if function.value == DIFF
                else self._value(function.value, arguments)
            )
        except InputError as error:
            raise function.placed(error) from None

    def _may_be_point(self) -> bool:
        """Whether a bracket follows that holds one name alone, or none."""
        if self.token.kind != "(":
            return False
        depth, kinds = 1, list[str]()
        while depth and (kind := self.peek(len(kinds) + 1).kind) != "end":
            depth += (kind in BRACKETS) - (kind in CLOSING)
            kinds.append(kind)
        return len(kinds) == 2 or {"name", "monomial", "function"}.isdisjoint(kinds)

    def _derivative(self, term: Node, *by: Node) -> Node:
        """As in SymPy: diff(V, x, y), and diff(V, x, 2) for diff(V, x, x)."""
        names: list[str] = []
        for node, before in zip(by, [None, *by], strict=False):
            count, written = self.terms.number(node), node.polynomial.variables
            if len(written) == 1 and node.polynomial == Polynomial.variable(written[0]):
                names.append(written[0])
            elif before and not before.is_constant and count and count.q == 1 and count > 0:
                limits.within(int(count.p), limits.MAX_DEGREE, "the order of a derivative")
                names += names[-1:] * (int(count.p) - 1)
            else:
                raise InputError("diff takes a polynomial and then variables, as in diff(V, x, y)")
        if not names or not self.terms.is_polynomial(term):
            raise InputError("diff takes a polynomial and then variables, as in diff(V, x, y)")
        present = (polynomial := self.terms.polynomial(term)).variables
        for name in names:
            if name not in self.scope.certain and name not in present:
                raise InputError(f"{quote(name)} is no variable of this polynomial; check its spelling")
            self.terms.expansion.reuse(polynomial)
            polynomial = polynomial.derivative(name)
        return leaf(polynomial)

    def _value(self, shape: Shape, arguments: list[Node]) -> Node:
        if len(arguments) != len(shape.variables):
            raise InputError(f"this polynomial takes one argument for each of {', '.join(shape.variables)}")
        given = dict(zip(shape.variables, arguments, strict=True))
        self.terms.expansion.reuse(shape.polynomial)

        def power(name: str, exponent: int) -> Node:
            base = given.get(name, leaf(Polynomial.variable(name)))
            return base if exponent == 1 else node_of(self._power(base, fmpq(exponent), self.token))

        total = self.terms.sum(
            [self.terms.product([power(*pair) for pair in m]) for m, _ in shape.polynomial]
        )
        return leaf(self.terms.polynomial(total)) if self.terms.is_polynomial(total) else total
