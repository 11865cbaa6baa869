"""The terms of one input. Every reader builds them here, where they are checked and sized."""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

from flint import arb, fmpq

from ..problem.errors import InputError
from ..problem.expression import Node, leaf, postorder
from ..problem.polynomial import Polynomial
from . import constants
from .constants import Constant
from .expansion import Expansion, Value, constant_of

_LONG_SUM, _LONG_INPUT = 200, 100_000
"""With more terms or characters, plain terms share a leaf. Nobody reads them, and nodes double the time."""

_MINUS_ONE = Polynomial.of(-1)


def variable(name: str) -> Node:
    return leaf(Polynomial.variable(name))


class Terms:
    def __init__(self, characters: int = 0) -> None:
        self._longest_sum = 1 if characters > _LONG_INPUT else _LONG_SUM
        self.expansion = Expansion()
        self._values: dict[Node, Value | arb | None] = {}
        """A polynomial, a ball for any other constant, or else None."""
        self._used: set[Node] = set()

    def apply(self, operator: str, *operands: Node) -> Node:
        """The node of a term, unless it is too large or surely undefined."""
        node = Node(operator, *operands)
        if node not in self._values:
            self._values[node] = self._evaluate(node)
        return node

    def sum(self, parts: Sequence[Node | Polynomial]) -> Node:
        if len(parts) > self._longest_sum:
            plain = Polynomial.sum([part for part in parts if isinstance(part, Polynomial)])
            parts = [plain] * bool(plain) + [part for part in parts if isinstance(part, Node)]
        nodes = [part if isinstance(part, Node) else leaf(part) for part in parts]
        return self.apply("+", *nodes) if len(nodes) > 1 else nodes[0] if nodes else leaf(0)

    def product(self, factors: Sequence[Node]) -> Node:
        return self.apply("*", *factors) if len(factors) > 1 else factors[0] if factors else leaf(1)

    def negative(self, term: Node) -> Node:
        if term.operator == "-":
            return term.operands[0]
        return leaf(-term.polynomial) if term.operator == "polynomial" else self.apply("-", term)

    def folded(self, term: Node) -> Node:
        """A product or a power of plain terms as one leaf."""
        value = self._value(term)
        is_plain = all(operand.operator == "polynomial" for operand in term.operands)
        return leaf(value) if is_plain and isinstance(value, Polynomial) and len(value) <= 1 else term

    @staticmethod
    def loose(parts: Iterable[Node]) -> list[Node | Polynomial]:
        """For `sum`, which may then gather the plain ones."""
        return [part.polynomial if part.operator == "polynomial" else part for part in parts]

    def function(self, name: str, *arguments: Node) -> Node:
        """Like `apply`, and also for the functions that are written with others."""
        match name, arguments:
            case "log2" | "log10", [argument]:
                return self.function("log", argument, leaf(int(name[3:])))
            case "log", [argument, base]:
                if self.number(base) == 1:
                    raise InputError("the base of a logarithm cannot be 1")
                return self.apply("/", self.apply("log", argument), self.apply("log", base))
            case "sec" | "csc", [argument]:
                return self.apply("/", leaf(1), self.apply("cos" if name == "sec" else "sin", argument))
            case "cot", [argument]:
                return self.apply("/", self.apply("cos", argument), self.apply("sin", argument))
        return self.apply(name, *arguments)

    def substitute(self, term: Node, images: Mapping[str, Polynomial]) -> Node:
        moved: dict[Node, Node] = {}
        for node in postorder([term]):
            if node.operator == "polynomial":
                moved[node] = leaf(node.polynomial.substitute(images))
            else:
                moved[node] = self.apply(node.operator, *[moved[operand] for operand in node.operands])
        return moved[term]

    def is_polynomial(self, term: Node) -> bool:
        return isinstance(self._value(term), Value)

    def polynomial(self, term: Node) -> Polynomial:
        """The expansion of a term that `is_polynomial`."""
        value = self._value(term)
        assert isinstance(value, Value)
        return self.expansion.expand(value)

    def number(self, term: Node) -> fmpq | None:
        value = self._value(term)
        return value.constant if isinstance(value, Polynomial) and not value.degree else None

    def _value(self, term: Node) -> Value | arb | None:
        return term.polynomial if term.operator == "polynomial" else self._values.get(term)

    def _evaluate(self, node: Node) -> Value | arb | None:
        values = [self._value(operand) for operand in node.operands]
        polynomials = [value for value in values if isinstance(value, Value)]
        if values and len(polynomials) == len(values):
            expanded = self._polynomial(node, polynomials)
            if expanded is not None:
                return expanded
        known = [self._constant(operand) for operand in node.operands]
        if node.operator in ("/", "^") and isinstance(known[1], arb) and node.operands[1].is_constant:
            known[1] = _settled(node.operator, node.operands[1], known[1])
        if known:
            constants.check_domain(node.operator, known)
        numbers = [constant for constant in known if constant is not None]
        if len(numbers) < len(known):
            return None
        result = constants.evaluate(node.operator, numbers)
        return result if isinstance(result, arb) else Polynomial.of(self.expansion.number(result))

    def _constant(self, term: Node) -> Constant | None:
        value = self._value(term)
        return value if isinstance(value, arb) else self.number(term)

    def _polynomial(self, node: Node, values: list[Value]) -> Value | None:
        expansion, operator, last = self.expansion, node.operator, values[-1]
        for operand, value in zip(node.operands, values, strict=True):
            if operand.operands or len(operand.polynomial) > 1:
                if operand in self._used or operand.operator == operator == "+":
                    expansion.reuse(value)
                self._used.add(operand)
        if operator == "+":
            return expansion.sum(values)
        if operator == "-":
            return expansion.product(_MINUS_ONE, last)
        if operator == "*" and len(values) == 2:
            return expansion.product(*values)
        if operator == "*":
            single = [value for value in values if isinstance(value, Polynomial) and len(value) <= 1]
            others = [value for value in values if not isinstance(value, Polynomial) or len(value) > 1]
            groups = [reduce(expansion.product, group) for group in (single, others) if group]
            return reduce(expansion.product, groups)
        if operator not in ("/", "^") or last.degree:
            return None
        number = constant_of(last)
        if operator == "/":
            return expansion.product(values[0], Polynomial.of(1 / number)) if number else None
        is_polynomial = number.q == 1 and (number >= 0 or not values[0].degree)
        return expansion.power(values[0], number) if is_polynomial else None


def _settled(operator: str, operand: Node, ball: arb) -> Constant:
    """A divisor that may be zero, or an exponent that may be an integer, as the kernel will take it."""
    if not (ball.contains(0) if operator == "/" else ball.contains_integer()):
        return ball
    rational = constants.lifted_rational(operand)
    if rational is None and operator == "^":
        raise InputError(
            "this exponent may be an integer, which decides where the power is defined; simplify it"
        )
    return ball if rational is None else rational
