"""Tokens to terms, by recursive descent: arithmetic. `calls`, `sums` and `formulas` each extend it."""

from flint import fmpq

from ..problem import limits
from ..problem.errors import InputError
from ..problem.expression import Node, leaf
from ..problem.polynomial import Monomial, Polynomial, monomial_degree
from .cursor import Cursor
from .expansion import variable_exponent
from .implicit_products import objection
from .terms import Terms
from .tokens import BRACKETS, STARTS_OPERAND, Token

# A number, a product of powers of variables, or anything else.
Factor = fmpq | Monomial | Node

_ONE = fmpq(1)


class ExpressionParser(Cursor):
    def __init__(self, tokens: list[Token], terms: Terms) -> None:
        super().__init__(tokens)
        self.terms = terms
        self.spaced_product: Token | None = None
        """Where the last expression had a mere space for a product, outside brackets."""
        self._outermost = 0
        self._in_bars = False
        """Whether the innermost bracket is a |, so that the next | closes it."""

    def expression(self) -> Node:
        self.spaced_product, self._outermost = None, self._depth
        try:
            return self._sum()
        except InputError as error:
            raise self.peek(-1).placed(error) from None

    def _sum(self, in_bars: bool = False) -> Node:
        outer, self._in_bars = self._in_bars, in_bars
        parts = [self._term()]
        while self.token.kind in ("+", "-"):
            parts.append(self._term())
        self._in_bars = outer
        return self.terms.sum(parts)

    def _term(self) -> Node | Polynomial:
        """Numbers and variables are gathered directly, since most terms have nothing else."""
        coefficient, is_negative = _ONE, False
        powers: list[tuple[str, int]] = []
        factors: list[Node] = []
        operator = "*"
        while True:
            if self.token.kind in ("+", "-"):
                is_negative ^= self._is_negative()
            first = self.token
            factor = self._factor()
            if isinstance(factor, tuple) and operator == "*":
                powers += factor
            elif isinstance(factor, fmpq) and (operator == "*" or (factor and not factors)):
                factor = factor if operator == "*" else 1 / factor
                coefficient = (
                    factor if coefficient is _ONE else self.terms.expansion.number(coefficient * factor)
                )
            else:
                if powers or coefficient != 1:
                    if is_negative and not factors:
                        coefficient, is_negative = -coefficient, False
                    factors.append(leaf(Polynomial({monomial_of(powers): coefficient})))
                    coefficient, powers = _ONE, []
                if operator == "/":
                    factors = [self._apply(first, "/", self.terms.product(factors), node_of(factor))]
                else:
                    factors.append(node_of(factor))
            kind = self.token.kind
            if kind in ("*", "/"):
                operator = self.advance().kind
            elif kind in STARTS_OPERAND and not (kind == "|" and self._in_bars):
                self._check_implicit_product(operator, factor)
                operator = "*"
            else:
                break
        if not factors:
            return Polynomial({monomial_of(powers): -coefficient if is_negative else coefficient})
        if powers or coefficient != 1:
            factors.append(leaf(Polynomial({monomial_of(powers): coefficient})))
        product = self.terms.product(factors)
        return self.terms.negative(product) if is_negative else product

    def _factor(self) -> Factor:
        token = self.token
        base: Factor
        if token.kind in ("number", "monomial"):
            base = self.advance().value
        elif token.kind in ("(", "[", "{"):
            # As in `_primary`, but with one call less on the stack for each bracket.
            self._descend()
            self.advance()
            base = self._simplest(self._sum())
            self._close(token)
            self._depth -= 1
        else:
            base = self._primary()
        if self.token.kind != "^":
            return base
        self.advance()
        first = self.token
        return self._power(base, self._exponent(), first)

    def _primary(self) -> Factor:
        """An operand without its exponent."""
        token = self.token
        if token.kind == "name":
            return self._name()
        if token.kind == "number":
            return fmpq(self.advance().value)
        self._descend(2)
        result = self._simplest(self._compound())
        self._depth -= 2
        return result

    def _name(self) -> Factor:
        return ((self.advance().value, 1),)

    def _compound(self) -> Node:
        if self.token.kind not in BRACKETS:
            raise self.unexpected("a number, a variable or a bracket")
        opening = self.advance()
        inside = self._sum()
        self._close(opening)
        return inside

    def _exponent(self) -> Factor:
        is_negative = self._is_negative()
        first = self.token
        exponent = self._primary()
        if first.kind == "number" and "e" in first.text.lower():
            raise first.error(f"the exponent {first.quoted} is ambiguous; add a * or brackets")
        if first.kind == "name" and self.token.kind in ("name", "(") and self.token.touches(first):
            raise first.error("a^bc is ambiguous; write a^b*c or a^(b*c)")
        if self.token.kind == "^":
            raise first.error("a^b^c is ambiguous; write a^(b^c) or (a^b)^c")
        if not is_negative:
            return exponent
        return -exponent if isinstance(exponent, fmpq) else self.terms.negative(node_of(exponent))

    def _power(self, base: Factor, exponent: Factor, place: Token) -> Factor:
        try:
            if isinstance(exponent, fmpq) and exponent.q == 1:
                if isinstance(base, fmpq):
                    return self.terms.expansion.number_power(base, exponent)
                if exponent == 1:
                    return base
                if isinstance(base, tuple) and exponent >= 0:
                    count = variable_exponent(exponent)
                    return tuple([(name, power * count) for name, power in base]) if count else _ONE
            return self._simplest(self.terms.apply("^", node_of(base), node_of(exponent)))
        except InputError as error:
            raise place.placed(error) from None

    def _apply(self, place: Token, function: str, *operands: Node) -> Node:
        try:
            return self.terms.function(function, *operands)
        except InputError as error:
            raise place.placed(error) from None

    def _simplest(self, term: Node) -> fmpq | Node:
        number = self.terms.number(term)
        return term if number is None else number

    def _check_implicit_product(self, operator: str, left: Factor) -> None:
        if operator == "/" and not isinstance(left, fmpq):
            raise self.token.error("a/bc is ambiguous; write a/b*c or a/(b*c)")
        if cause := objection([self.peek(distance) for distance in range(-4, 3)], operator):
            raise self.token.error(cause)
        if self._depth == self._outermost and not self.token.touches(self.peek(-1)):
            self.spaced_product = self.token

    def _is_negative(self) -> bool:
        negative = False
        while self.token.kind in ("+", "-"):
            negative ^= self.advance().kind == "-"
        return negative


def node_of(factor: Factor | Polynomial) -> Node:
    if isinstance(factor, tuple):
        return leaf(Polynomial.term(monomial_of([*factor])))
    return factor if isinstance(factor, Node) else leaf(factor)


def monomial_of(powers: list[tuple[str, int]]) -> Monomial:
    """The product of powers with positive exponents, in which a name may repeat."""
    if len(dict(powers)) < len(powers):
        merged: dict[str, int] = {}
        for name, exponent in powers:
            merged[name] = merged.get(name, 0) + exponent
        powers = list(merged.items())
    monomial = tuple(sorted(powers))
    limits.within(monomial_degree(monomial), limits.MAX_DEGREE, "the degree")
    return monomial
