"""Tokens to polynomials, by recursive descent. The text and GAMS readers share it."""

from flint import fmpq

from ..problem import limits
from ..problem.errors import InputError, LimitError
from ..problem.polynomial import Monomial, Polynomial, monomial_degree
from . import advice
from .expansion import Expansion, Value, constant_of, variable_exponent
from .implicit_products import objection
from .tokens import BRACKETS, Token

# A number, a product of powers of variables, or anything else.
Factor = fmpq | Monomial | Value

_STARTS_FACTOR = frozenset(["number", "name", "frac", "call", *BRACKETS])
_ONE, _MINUS_ONE = fmpq(1), fmpq(-1)


class ExpressionParser:
    """A cursor over the tokens of one statement, which must not be empty."""

    def __init__(self, tokens: list[Token], expansion: Expansion) -> None:
        last = tokens[-1]
        self._tokens = [*tokens, Token("end", None, last.end, last.end, last.source)]
        self._index = 0
        self._depth = 0
        self._expansion = expansion
        self.token = tokens[0]
        self.spaced_product: Token | None = None
        """Where the last polynomial had a mere space for a product, outside brackets."""

    def advance(self) -> Token:
        token = self.token
        if token.kind != "end":
            self._index += 1
            self.token = self._tokens[self._index]
        return token

    def accept(self, kind: str) -> bool:
        return self.token.kind == kind and bool(self.advance())

    def expect(self, kind: str, wanted: str) -> Token:
        if self.token.kind != kind:
            raise self.unexpected(wanted)
        return self.advance()

    def unexpected(self, wanted: str) -> InputError:
        return self.token.error(f"expected {wanted}, found {self.token.quoted}")

    def peek(self, distance: int) -> Token:
        index = self._index + distance
        return self._tokens[index if 0 <= index < len(self._tokens) else -1]

    def polynomial(self) -> Polynomial:
        self.spaced_product = None
        try:
            return self._expansion.expand(self._sum())
        except InputError as error:
            raise self.peek(-1).placed(error) from None

    def _sum(self) -> Value:
        parts = [self._term()]
        while self.token.kind in ("+", "-"):
            parts.append(self._term())
        return self._expansion.sum(parts)

    def _term(self) -> Value:
        """Numbers and variables are gathered directly, since most terms have nothing else."""
        coefficient = _ONE
        powers: list[tuple[str, int]] = []
        rest: Value | None = None
        operator = "*"
        while True:
            if self.token.kind in ("+", "-") and self._is_negative():
                coefficient = -coefficient
            first = self.token
            factor = self._factor()
            if operator == "/":
                factor = self._reciprocal(factor, first)
            if isinstance(factor, tuple):
                powers += factor
            elif isinstance(factor, fmpq):
                coefficient = factor if coefficient is _ONE else self._expansion.number(coefficient * factor)
            else:
                rest = factor if rest is None else self._expansion.product(rest, factor)
            if self.token.kind in ("*", "/"):
                operator = self.advance().kind
            elif self.token.kind in _STARTS_FACTOR:
                self._check_implicit_product(operator)
                operator = "*"
            else:
                break
        plain = Polynomial({monomial_of(powers): coefficient})
        if rest is None:
            return plain
        return self._expansion.product(plain, rest) if powers or coefficient != 1 else rest

    def _factor(self) -> Factor:
        token = self.token
        base: Factor
        if token.kind in ("number", "monomial"):
            base = self.advance().value
        elif token.kind == "name":
            base = ((self.advance().value, 1),)
        else:
            self._descend()
            if token.kind in BRACKETS:
                self.advance()
                base = _simplest(self._sum())
                self._close(token)
            elif token.kind == "frac":
                base = self._fraction()
            elif token.kind == "call":
                base = self._call()
            else:
                raise self.unexpected("a number, a variable or a bracket")
            self._depth -= 1
        if self.token.kind != "^":
            return base
        self.advance()
        self._descend()
        sign = _MINUS_ONE if self._is_negative() else _ONE
        first, after = self.token, self._index + 1
        exponent = self._factor()
        self._depth -= 1
        result = self._power(base, exponent * sign if isinstance(exponent, fmpq) else exponent, first)
        if first.kind == "number" and "e" in first.text.lower():
            raise first.error(f"the exponent {first.quoted} is ambiguous; add a * or brackets")
        if self._tokens[self._end_of_operand(after - 1)].kind == "^":
            raise first.error("a^b^c is ambiguous; write a^(b^c) or (a^b)^c")
        return result

    def _end_of_operand(self, index: int) -> int:
        depth = 0
        while True:
            kind = self._tokens[index].kind
            depth += (kind in BRACKETS) - (kind in BRACKETS.values())
            index += 1
            if depth <= 0:
                return index

    def _power(self, base: Factor, exponent: Factor, place: Token) -> Factor:
        if not isinstance(exponent, fmpq):
            raise place.error(advice.VARIABLE_POWER)
        try:
            if isinstance(base, tuple):
                count = variable_exponent(exponent)
                return tuple([(name, power * count) for name, power in base]) if count else _ONE
            if isinstance(base, fmpq):
                return self._expansion.number_power(base, exponent)
            return _simplest(self._expansion.power(base, exponent))
        except InputError as error:
            raise place.placed(error) from None

    def _fraction(self) -> Factor:
        """LaTeX's \\frac{a}{b}."""
        self.advance()
        parts = []
        for _ in range(2):
            opening = self.token
            if not self.accept("{"):
                raise self.unexpected("'{', as in \\frac{a}{b}")
            parts.append(self._sum())
            self._close(opening)
        reciprocal = self._reciprocal(_simplest(parts[1]), opening)
        return _simplest(self._expansion.product(parts[0], Polynomial.of(reciprocal)))

    def _call(self) -> Factor:
        """GAMS's sqr(a) and power(a, n); the bracket is known to follow."""
        function, opening = self.advance(), self.advance()
        base = _simplest(self._sum())
        exponent: Factor = fmpq(2)
        if function.value == "power":
            if not self.accept(","):
                raise self.unexpected("',' and an exponent")
            exponent = _simplest(self._sum())
        self._close(opening)
        return self._power(base, exponent, function)

    def _reciprocal(self, divisor: Factor, place: Token) -> fmpq:
        if not isinstance(divisor, fmpq):
            raise place.error(advice.DIVISION)
        if not divisor:
            raise place.error("division by zero")
        return 1 / divisor

    def _check_implicit_product(self, operator: str) -> None:
        if cause := objection([self.peek(distance) for distance in range(-4, 3)], operator):
            raise self.token.error(cause)
        if not self._depth and not self.token.touches(self.peek(-1)):
            self.spaced_product = self.token

    def _is_negative(self) -> bool:
        negative = False
        while self.token.kind in ("+", "-"):
            negative ^= self.advance().kind == "-"
        return negative

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > limits.MAX_NESTING:
            cause = f"brackets and powers are nested too deeply; the limit is {limits.MAX_NESTING}"
            raise self.token.error(cause, LimitError)

    def _close(self, opening: Token) -> None:
        if self.token.kind == "end":
            raise opening.error(f"{opening.quoted} is never closed")
        if not self.accept(BRACKETS[opening.kind]):
            raise self.unexpected(f"'{BRACKETS[opening.kind]}'")


def _simplest(value: Value) -> fmpq | Value:
    return value if value.degree else constant_of(value)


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
