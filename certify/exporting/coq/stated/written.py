"""A statement's terms in Coq's notation.

A term has two spellings with the same parse tree. As a real number it is written in full. As an expression
it is a polynomial, with a variable for each *part*: each operation that is no polynomial.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby

from flint import fmpq

from ....problem.expression import FUNCTIONS, Node, Statement, leaf, postorder
from ....problem.lift import Lift
from ..refusals import OutOfReach
from ..syntax import Notation
from .primitives import real_function

MAX_TERM_LENGTH = 200_000
"""In characters. A theorem repeats shared terms, so a short statement can be too long to state."""

_SUM, _PRODUCT, _SIGNED, _POWER, _CALL, _ATOM = range(6)
_LONGEST_SUM = 200
_ONE = leaf(1)

Text = tuple[str, int]
"""The spelling, and how tightly it binds."""


class Real(Notation):
    """The names in a theorem."""

    _OWN = frozenset([*FUNCTIONS, "IZR", "Rabs", "Rmin", "Rmax", "Rpower", "ln", "power", "step", "point"])

    def __init__(self, integers: Iterable[str] = ()) -> None:
        super().__init__(())
        self.integers = frozenset(integers)

    def binder(self, name: str) -> str:
        return f"{name}'" if name in self._OWN else super().variable(name)

    def binders(self, names: Sequence[str]) -> str:
        runs = groupby(names, key=lambda name: "Z" if name in self.integers else "R")
        return " ".join(f"({' '.join(map(self.binder, run))} : {kind})" for kind, run in runs)

    def quantified(self, names: Sequence[str]) -> str:
        text = self.binders(names)
        return text[1:-1] if text.count("(") == 1 else text

    def variable(self, name: str) -> str:
        return f"IZR {self.binder(name)}" if name in self.integers else self.binder(name)


def evaluated(statement: Statement) -> Lift:
    """A lift that has named the statement's definitions as the kernel did."""
    lift = Lift(statement.variables)
    for node in postorder([*statement.constraints, statement.head]):
        if not node.is_formula:
            lift.value(node)
    return lift


def _inside(text: Text, least: int) -> str:
    return text[0] if text[1] >= least else f"({text[0]})"


def _later(text: Text, least: int) -> str:
    """An operand that follows an operator."""
    return f"({text[0]})" if text[0].startswith("-") else _inside(text, least)


class Terms:
    def __init__(self, lift: Lift) -> None:
        self._lift = lift
        self.parts: dict[Node, str] = {}
        """Their variables. A user's name has no prime."""

    def exponent(self, power: Node) -> fmpq | None:
        value = self._lift.value(power.operands[1])
        return None if value.degree else value.constant

    def is_constant_power(self, power: Node) -> bool:
        """Whether an exponent that is not rational is constant, and the base may be 0."""
        base = self._lift.value(power.operands[0])
        return power.operands[1].is_constant and not (not base.degree and base.constant > 0)

    def plainer(self, node: Node) -> Node:
        """The same term without a negative whole exponent, or 1/2."""
        if node.operator != "^" or (r := self.exponent(node)) is None:
            return node
        if r.q == 1 and r < 0:
            inverse = Node("/", _ONE, node.operands[0])
            return inverse if r == -1 else Node("^", inverse, leaf(-r))
        return Node("sqrt", node.operands[0]) if 2 * r == 1 else node

    def is_part(self, node: Node) -> bool:
        if node.operator == "/":
            below = node.operands[1].polynomial
            return bool(below.degree) or below.constant.q != 1 or below.constant <= 0
        if node.operator == "^":
            return (r := self.exponent(node)) is None or r.q != 1
        return node.operator not in ("polynomial", "+", "-", "*")

    def variable(self, part: Node) -> str:
        return self.parts.setdefault(part, f"part'{len(self.parts) + 1}")


class Speller:
    """Spells terms in one notation: in full, or with variables for their parts."""

    def __init__(self, terms: Terms, notation: Notation, in_full: bool = False) -> None:
        self._terms, self._notation, self._in_full = terms, notation, in_full
        self._texts: dict[Node, Text] = {}

    def term(self, term: Node) -> str:
        return self._text(term)[0]

    def argument(self, term: Node) -> str:
        return _inside(self._text(term), _ATOM)

    def meaning(self, part: Node) -> str:
        """The operation that a part's variable stands for."""
        return self._operation(part)[0]

    def _text(self, term: Node) -> Text:
        for node in postorder([term], self._texts):
            if (plainer := self._terms.plainer(node)) is not node:
                text = self._text(plainer)
            elif self._terms.is_part(node) and not self._in_full:
                text = self._notation.variable(self._terms.variable(node)), _ATOM
            else:
                text = self._operation(node)
            if len(text[0]) > MAX_TERM_LENGTH:
                raise OutOfReach(f"written out, a term has more than {MAX_TERM_LENGTH:,} characters")
            self._texts[node] = text
        return self._texts[term]

    def _leaf(self, node: Node) -> Text:
        text = self._notation.polynomial(node.polynomial)
        marks = {"*": _PRODUCT, "/": _PRODUCT, "-": _SIGNED, "^": _POWER, " ": _CALL}
        levels = [level for mark, level in marks.items() if mark in text]
        return text, _SUM if len(node.polynomial) > 1 else min(levels, default=_ATOM)

    def _summand(self, node: Node) -> str:
        if node.operator == "-":
            return f" - {_later(self._text(node.operands[0]), _PRODUCT)}"
        if len(node.polynomial) == 1 and min(node.polynomial.terms.values()) < 0:
            return f" - {self.term(leaf(-node.polynomial))}"
        return f" + {_later(self._text(node), _PRODUCT)}"

    def _sum(self, operands: tuple[Node, ...]) -> str:
        """A long sum is grouped, since Coq recurses once for each level of nesting."""
        if len(operands) <= _LONGEST_SUM:
            return self.term(operands[0]) + "".join(map(self._summand, operands[1:]))
        starts = range(0, len(operands), _LONGEST_SUM)
        return " + ".join(f"({self._sum(operands[i : i + _LONGEST_SUM])})" for i in starts)

    def _operation(self, node: Node) -> Text:
        operator, texts = node.operator, [*map(self._text, node.operands)]
        arguments = [_inside(text, _ATOM) for text in texts]
        match operator:
            case "polynomial":
                return self._leaf(node)
            case "pi":
                return "PI", _ATOM
            case "+":
                return self._sum(node.operands), _SUM
            case "-":
                return f"-{_inside(texts[0], _POWER)}", _SIGNED
            case "*" | "/":
                rest = [_later(text, _POWER) for text in texts[1:]]
                return operator.join([_inside(texts[0], _PRODUCT), *rest]), _PRODUCT
            case "^":
                return self._power(node, *arguments)
        return real_function(operator, None, arguments), _CALL

    def _power(self, node: Node, base: str, exponent: str) -> Text:
        r = self._terms.exponent(node)
        if r is None:
            return f"{'power' if self._terms.is_constant_power(node) else 'Rpower'} {base} {exponent}", _CALL
        return (f"{base}^{r}", _POWER) if r.q == 1 else (real_function("power", r, [base]), _CALL)
