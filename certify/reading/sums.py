"""Sums and products, over an index or over permutations of variables, and the names that they bind."""

from collections.abc import Iterator
from itertools import permutations
from math import factorial
from operator import eq, ge, gt, le, lt, ne
from typing import NamedTuple

from flint import fmpq

from ..problem import limits
from ..problem.errors import InputError
from ..problem.expression import Node, postorder
from ..problem.polynomial import Polynomial
from . import advice
from .calls import CallParser
from .expressions import Factor, node_of
from .scope import MAX_SUM_TERMS, Scope, subscript_text
from .tokens import BRACKETS, CLOSING, STARTS_OPERAND, Token

_COMPARE = {">=": ge, ">": gt, "=": eq, "<=": le, "<": lt, "!=": ne}
_NO_END = f"this sum has no end; {advice.SUM}"
_MAX_INDICES = 20
_INSIDE_TERM = STARTS_OPERAND | {"*", "/", "^", "subscript"}


class _Loop(NamedTuple):
    name: str
    low: int
    high: int
    after: str = ""
    """An index whose value is added to `low`."""


class SumParser(CallParser):
    def __init__(self, tokens: list[Token], scope: Scope) -> None:
        super().__init__(tokens, scope.terms)
        self.scope = scope
        self._is_plain = not (scope.named or scope.indices or scope.cyclic)

    def _name(self) -> Factor:
        token, scope = self.advance(), self.scope
        if self._is_plain:
            return ((token.value, 1),)
        name = token.value
        if name in scope.bound and self.token.kind != "subscript":
            return fmpq(scope.bound[name])
        name = scope.with_indices(name, token)
        while self.accept("subscript"):
            self._descend(2)
            opening = self.advance()
            name += "_" + subscript_text(self._integer(), opening)
            while self.accept(","):
                name += "_" + subscript_text(self._integer(), opening)
            self._close(opening)
            self._depth -= 2
        if name in scope.lets:
            return self._simplest(scope.lets[name])
        scope.check_variable(name, token)
        return ((name, 1),)

    def _power(self, base: Factor, exponent: Factor, place: Token) -> Factor:
        if not isinstance(exponent, fmpq):
            self._refuse_euler(base, place)
        return super()._power(base, exponent, place)

    def _base(self) -> Node:
        place, base = self.token, super()._base()
        self._refuse_euler(base, place)
        return base

    def _refuse_euler(self, base: Factor, place: Token) -> None:
        for name in "eE":
            if name not in self.scope.certain and node_of(base).polynomial == Polynomial.variable(name):
                raise place.error(advice.euler(name))

    def _compound(self) -> Node:
        if self.token.kind not in ("sum", "prod"):
            return super()._compound()
        self._descend(2)
        sign, outer = self.advance(), dict(self.scope.bound)
        try:
            parts = self._indexed(sign) if sign.value.over == "index" else self._permuted(sign)
            total = (
                self.terms.sum(parts) if sign.kind == "sum" else self.terms.product([*map(node_of, parts)])
            )
        except InputError as error:
            raise sign.placed(error) from None
        self.scope.bound = outer
        self._depth -= 2
        return total

    def _operand(self, sign: Token) -> Node | Polynomial:
        """What follows a big sign, up to the next + or -."""
        if sign.kind == "sum":
            return self._term()
        factors = [node_of(self._factor())]
        while self.token.kind in ("name", "(", "[") and self.token.touches(self.peek(-1)):
            factors.append(node_of(self._factor()))
        closes = self.token.kind == "|" and self._in_bars
        if self.token.kind in ("*", "/", *STARTS_OPERAND) and not closes:
            raise sign.error("it is not clear where this product ends; add brackets")
        return self.terms.product(factors)

    def _operand_length(self) -> int:
        """An estimate, by which too long a sum is refused before it is written out."""
        depth, index = 0, self._index
        while (kind := self._tokens[index].kind) != "end" and (depth or kind in _INSIDE_TERM):
            depth += (kind in BRACKETS) - (kind in CLOSING)
            index += 1
        return index - self._index

    def _permuted(self, sign: Token) -> list[Node | Polynomial]:
        names = list(self.scope.cyclic)
        if sign.value.is_call:
            term, *listed = self._arguments(sign)
            names = [self.variable_name(node, sign) for node in listed] or names
        else:
            term = node_of(self._operand(sign))
        if len(set(names)) < len(names):
            raise InputError("a variable is listed twice")
        count = len(names) if sign.value.over == "cyc" else factorial(min(len(names), 20))
        limits.within(count, MAX_SUM_TERMS, "the number of terms in a sum")
        size = sum([2 + len(node.operands) + len(node.polynomial) for node in postorder([term])])
        self.scope.repeat(count * (size + len(names) // 4))
        images = [Polynomial.variable(name) for name in names]
        rotations = (images[k:] + images[:k] for k in range(len(names)))
        orders = rotations if sign.value.over == "cyc" else permutations(images)
        return [self.terms.substitute(term, dict(zip(names, order, strict=True))) for order in orders]

    def variable_name(self, term: Node, place: Token) -> str:
        names = term.polynomial.variables
        if not names or term.polynomial != Polynomial.variable(names[0]):
            raise place.error(f"{place.quoted} applies to variables only")
        return names[0]

    def _indexed(self, sign: Token) -> list[Node | Polynomial]:
        """The body is read again for each value of the indices."""
        parts: list[Node | Polynomial] = []
        if not sign.value.is_call:
            loops = self._header()
            body, size = self._index, self._operand_length()
            for _ in self._values(loops, size):
                self._go_to(body)
                parts.append(self._operand(sign))
                self.scope.repeat(max(self._index - body - size, 0))
            if not parts:
                raise InputError("this sum has no terms")
            return parts
        opening = self.advance()
        body, clauses = self._index, self._find("each")
        self.scope.repeat(clauses - body)
        self._go_to(clauses)
        for _ in self._clauses(clauses - body, 0):
            self._go_to(body)
            part = self._sum()
            self.expect("each", "an operator or 'for'")
            parts += self.terms.loose([part])
        self._go_to(clauses)
        self._go_to(self._find(BRACKETS[opening.kind]))
        self._close(opening)
        return parts

    def _find(self, kind: str) -> int:
        """The next such token that is in no further bracket."""
        depth, index = 0, self._index
        while (found := self._tokens[index].kind) != "end" and (depth or found != kind):
            depth += (found in BRACKETS) - (found in CLOSING)
            index += 1
        return index

    def _clauses(self, size: int, level: int) -> Iterator[None]:
        """Bind the indices of `for i in 1..3 for j in i..3 if i != j` to each of their values in turn."""
        limits.within(level, _MAX_INDICES, "the number of indices in a sum")
        if self.accept("each") or (level and self.accept(",")):
            index = self.expect("index", "an index, as in 'for i in 1..3'").value
            self.expect("from", "'in'")
            low = self._integer()
            self.expect("..", "'..', as in 'for i in 1..3'")
            loop = _Loop(index, low, self._integer())
            rest = self._index
            length = self._find(")") - rest
            for _ in self._values([loop], size + length):
                self._go_to(rest)
                yield from self._clauses(size, level + 1)
            return
        holds = not self.accept("if") or self._condition()
        if self.token.kind != ")":
            raise self.unexpected("')'")
        if holds:
            yield

    def _condition(self) -> bool:
        left = self._integer()
        relation = self.expect("bound", "a relation between indices").value
        return bool(_COMPARE[relation](left, self._integer()))

    def _header(self) -> list[_Loop]:
        """`_{i=1}^{n}`, `_{i,j=1}^{n}` or `_{1 <= i < j <= n}`."""
        opening = self.token
        if not self.accept("{"):
            raise InputError(_NO_END)
        if self.token.kind != "index":
            return self._ordered_header(opening)
        names = [self.advance().value]
        while self.accept(","):
            names.append(self.expect("index", "an index").value)
        if self.advance().value != "=":
            raise InputError(_NO_END)
        low = self._integer()
        self._close(opening)
        if not self.accept("^") or "infinity" in (self.token.kind, self.peek(self.token.kind == "{").kind):
            raise InputError(_NO_END)
        high = self._whole(self.token, self._primary())
        return [_Loop(name, low, high) for name in names]

    def _ordered_header(self, opening: Token) -> list[_Loop]:
        if self._find("bound") > self._find("}"):
            raise InputError(_NO_END)
        low, steps, names = self._integer(), [], list[str]()
        while self.token.kind == "bound" and self.token.value in ("<", "<="):
            steps.append(int(self.advance().value == "<"))
            if self.token.kind != "index":
                break
            names.append(self.advance().value)
        if not names or len(steps) == len(names):
            raise InputError(_NO_END)
        high = self._integer() - steps[-1]
        self._close(opening)
        later = [_Loop(name, steps[k + 1], high, names[k]) for k, name in enumerate(names[1:])]
        return [_Loop(names[0], low + steps[0], high), *later]

    def _values(self, loops: list[_Loop], size: int = 0) -> Iterator[None]:
        """Bind the indices to each of their values in turn. `size` tokens will be read for each."""
        limits.within(len(loops), _MAX_INDICES, "the number of indices in a sum")
        if not loops:
            yield
            return
        index, low, high, after = loops[0]
        low += self.scope.bound.get(after, 0)
        count = max(high - low + 1, 0)
        limits.within(count, MAX_SUM_TERMS, "the number of terms in a sum")
        self.scope.repeat(count * (2 + size * (len(loops) == 1)))
        for value in range(low, high + 1):
            self.scope.bound[index] = value
            yield from self._values(loops[1:], size)

    def _integer(self) -> int:
        if self.token.kind in ("infinity", ")"):
            raise InputError(_NO_END)
        return self._whole(self.token, self._simplest(self._sum()))

    def _whole(self, place: Token, value: Factor) -> int:
        if not isinstance(value, fmpq) or value.q != 1:
            raise place.error(
                "the ends of a sum and its subscripts must be whole numbers; name one as in 'let n = 5'"
            )
        return int(value.p)
