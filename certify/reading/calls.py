"""Functions, as programs and as books write them: sqrt(x), \\sqrt[3]{x}, |x|, \\frac{a}{b} and \\sin^2 x."""

from flint import fmpq

from ..problem.expression import Node, leaf
from .expressions import ExpressionParser, Factor, node_of
from .terms import Terms
from .tokens import STARTS_OPERAND, Token

_OPENING = ("(", "[", "{")
_SIMPLE = ("number", "name", "pi")
_ARGUMENTS = {"min": (2, None), "max": (2, None), "log": (1, 2), "power": (2, 2), "^": (2, 2), "/": (2, 2)}


class CallParser(ExpressionParser):
    def __init__(self, tokens: list[Token], terms: Terms) -> None:
        super().__init__(tokens, terms)
        self._after_bars: set[str] = set()
        """The kinds of the tokens after the closing bars so far."""

    def expression(self) -> Node:
        self._after_bars.clear()
        return super().expression()

    def _compound(self) -> Node:
        token = self.token
        match token.kind:
            case "pi":
                self.advance()
                return self.terms.apply("pi")
            case "frac":
                self.advance()
                numerator, place = self._group(), self.token
                return self._apply(place, "/", numerator, self._group())
            case "|":
                self.advance()
                inside = self._sum(in_bars=True)
                if not self.accept("|"):
                    raise token.error("this '|' is never closed; abs(...) needs no guessing")
                self._after_bars.add(self.token.kind)
                return self._apply(token, "abs", inside)
            case "\\lvert":
                return self._apply(token, "abs", super()._compound())
            case "radical":
                return self._radical()
            case "function":
                return self._call()
        return super()._compound()

    def _check_implicit_product(self, operator: str, left: Factor) -> None:
        if self.token.kind == "|" and self._after_bars:
            may_have_opened = not self._after_bars.isdisjoint(STARTS_OPERAND - {"|"})
            if may_have_opened or self.peek(1).kind in ("+", "-"):
                raise self.token.error("these bars can be paired in two ways; write abs(...), or the * signs")
        super()._check_implicit_product(operator, left)

    def _group(self) -> Node:
        """An argument of a LaTeX command: braces, or one character."""
        token = self.token
        is_short = len(token.text if token.kind == "number" else str(token.value)) == 1
        if token.kind not in ("{", "pi") and not (token.kind in _SIMPLE and is_short):
            raise self.unexpected("'{', as in \\frac{a}{b}")
        return node_of(self._primary())

    def _radical(self) -> Node:
        sign = self.advance()
        index = fmpq(sign.value)
        if sign.text[0] == "\\" and self.token.kind == "[":
            place, written = self.token, self._primary()
            if not isinstance(written, fmpq) or written.q != 1 or written < 1:
                raise place.error("the index of a root must be a positive integer; write a power instead")
            index = written
        is_bracketed = self.token.kind in _OPENING
        inside = self._group() if sign.text[0] == "\\" and not is_bracketed else node_of(self._primary())
        is_followed = self.token.kind in ("^", "name", "pi") and self.token.touches(self.peek(-1))
        if is_followed and not is_bracketed:
            raise sign.error("it is not clear where this root ends; write sqrt(...)")
        if index in (2, 3):
            return self._apply(sign, "sqrt" if index == 2 else "cbrt", inside)
        return self._apply(sign, "^", inside, leaf(1 / index))

    def _call(self) -> Node:
        function = self.advance()
        name = function.value.rstrip("_")
        base = [self._base()] if function.value == "log_" else []
        exponent = self._exponent() if self.accept("^") else None
        if exponent is not None and not (isinstance(exponent, fmpq) and exponent.q == 1 and exponent > 0):
            raise function.error(f"this may be an inverse or a power; write asin(x), say, or {name}(x)^(-1)")
        arguments = self._arguments(function) if self.token.kind in _OPENING else [self._bare(function)]
        least, most = (1, 1) if base else _ARGUMENTS.get(name, (1, 1))
        if not least <= len(arguments) <= (most or len(arguments)):
            wanted = "two or more arguments" if not most else "two arguments" if least > 1 else "one argument"
            raise function.error(f"{function.quoted} takes {wanted}")
        if name == "^":
            return node_of(self._power(arguments[0], self._simplest(arguments[1]), function))
        if name in ("sqr", "power"):
            power = self._simplest(arguments[1]) if name == "power" else fmpq(2)
            if not isinstance(power, fmpq) or power.q != 1:
                raise function.error("the exponent of 'power' must be a whole number")
            return node_of(self._power(arguments[0], power, function))
        call = self._apply(function, name, *arguments, *base)
        if exponent is not None and self.token.kind == "^":
            raise self.token.error("a function has an exponent on both sides; add brackets")
        return call if exponent is None else node_of(self._power(call, exponent, function))

    def _base(self) -> Node:
        return node_of(self._primary())

    def _arguments(self, function: Token) -> list[Node]:
        opening = self.advance()
        arguments = [self._sum()]
        while self.accept(","):
            arguments.append(self._sum())
        self._close(opening)
        if opening.text == "{" and function.text[0] == "\\" and self.token.kind == "^":
            raise self.token.error("this may be a power of the function or of its argument; add brackets")
        return arguments

    def _bare(self, function: Token) -> Node:
        """An argument without brackets, as in sin 2x, if it is clear where it ends."""
        if self.token.kind not in STARTS_OPERAND:
            raise function.error(
                f"{function.quoted} is a function and needs an argument; "
                "if it is a variable, list it on a 'variables' line"
            )
        factors = [node_of(self._factor())]
        while self.token.kind in ("name", "pi") and (
            self.token.touches(self.peek(-1)) or all(factor.is_constant for factor in factors)
        ):
            factors.append(node_of(self._factor()))
        following = self.peek(self.token.kind in ("*", "/"))
        goes_on = following is not self.token or following.kind in STARTS_OPERAND
        if goes_on and following.kind != "function" and not (self.token.kind == "|" and self._in_bars):
            raise function.error(
                f"it is not clear where the argument of {function.quoted} ends; add brackets"
            )
        return self.terms.product(factors)
