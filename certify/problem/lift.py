"""From terms to polynomials, and from formulas to hypotheses. This is what a statement means.

Each operation that is no polynomial gets a variable. Its facts have one solution where it is defined and
none elsewhere, and every relation brings the facts of all that is written in it. So a formula is true at a
point exactly if its hypotheses have a solution there; and likewise for false.
"""

from collections.abc import Collection, Iterable
from itertools import count

from flint import fmpq

from . import limits
from .definitions import Definition
from .expression import RELATIONS, Node, leaf, postorder
from .hypotheses import Constraint, Either, Hypothesis
from .polynomial import Polynomial
from .work import spend

MAX_ROOT = 12
"""A power whose exponent has a larger denominator is a function, not the root of a polynomial."""

_NEGATION = {">=": "<", ">": "<=", "<=": ">", "<": ">=", "=": "!=", "!=": "="}
_ZERO = leaf(0)


def exact_root(value: fmpq, index: int) -> fmpq | None:
    root = fmpq(abs(value.p).root(index), value.q.root(index)) * (1 if value >= 0 else -1)
    return root if root**index == value else None


class Lift:
    def __init__(self, taken: Collection[str]) -> None:
        """New variables are _1, _2, ..., without the names in `taken`."""
        reserved = set(taken)
        self._names = (f"_{k}" for k in count(1) if f"_{k}" not in reserved)
        self._definitions: dict[object, Definition] = {}
        self._values: dict[Node, Polynomial] = {}
        self._brought: dict[Node, list[Definition]] = {}
        self._current = _ZERO
        self._in_scope: dict[Node | str, None] = {}
        """The nodes and the variables whose facts are among the hypotheses, in the order that they came."""
        self.domains: dict[Node, list[Node]] = {}
        """For each node, the relations under which its own operation is defined."""

    @property
    def definitions(self) -> tuple[Definition, ...]:
        return tuple(self._definitions.values())

    def value(self, term: Node) -> Polynomial:
        for node in postorder([term], self._values):
            self._current = node
            self._values[node] = self._evaluate(node, [self._values[operand] for operand in node.operands])
        return self._values[term]

    def facts(self, terms: Iterable[Node]) -> list[Hypothesis]:
        """They say that the terms are defined. Those already in scope are left out."""
        facts: list[Hypothesis] = []
        for term in terms:
            self.value(term)
            for node in postorder([term], self._in_scope):
                spend(1 + len(node.operands))
                self._in_scope[node] = None
                for definition in self._brought.get(node, ()):
                    if definition.variable not in self._in_scope:
                        self._in_scope[definition.variable] = None
                        facts += definition.facts()
        return facts

    def hypotheses(self, formula: Node, truth: bool = True, depth: int = 0) -> list[Hypothesis]:
        """They say that the formula has this truth value, in Kleene's logic."""
        limits.within(depth, limits.MAX_NESTING, "the depth of a formula")
        spend(5)
        operator, operands = formula.operator, formula.operands
        if operator in RELATIONS:
            facts, relation = self.facts(operands), operator if truth else _NEGATION[operator]
            left, right = map(self.value, operands[::-1] if "<" in relation else operands)
            if relation == "!=":
                return [*facts, Either(((Constraint(left - right, ">"),), (Constraint(right - left, ">"),)))]
            kind = "=" if relation == "=" else ">=" if "=" in relation else ">"
            return [*facts, Constraint(left - right, kind)]  # type: ignore[arg-type]
        is_turned = operator in ("not", "implies")
        parts = [(operand, truth != (is_turned and not k)) for k, operand in enumerate(operands)]
        if operator == "not" or (operator == "and") == truth:
            return [h for part, value in parts for h in self.hypotheses(part, value, depth + 1)]
        cases, outer = [], len(self._in_scope)
        for part, value in parts:
            cases.append(tuple(self.hypotheses(part, value, depth + 1)))
            self.leave_scope(outer)
        return [Either(tuple(cases))]

    def leave_scope(self, size: int = 0) -> None:
        while len(self._in_scope) > size:
            self._in_scope.popitem()

    def _define(self, function: str, *arguments: Polynomial, exponent: fmpq | None = None) -> Polynomial:
        key = function, arguments, exponent
        spend(20 + sum(map(len, arguments)))
        if key not in self._definitions:
            self._definitions[key] = Definition(next(self._names), function, arguments, exponent)
        self._brought.setdefault(self._current, []).append(self._definitions[key])
        return Polynomial.variable(self._definitions[key].variable)

    def _needs(self, term: Node, relation: str, bound: int = 0) -> None:
        """Record a condition of the domain, unless it is a true relation between rationals."""
        known = self._values.get(term)
        if known is not None and not known.degree:
            gap = known.constant - bound
            if {"!=": gap != 0, ">": gap > 0, ">=": gap >= 0, "<=": gap <= 0}[relation]:
                return
        self.domains.setdefault(self._current, []).append(Node(relation, term, leaf(bound)))

    def _inverse(self, a: Polynomial) -> Polynomial:
        return Polynomial.of(1 / a.constant) if a and not a.degree else self._define("inverse", a)

    def _root(self, a: Polynomial, index: int) -> Polynomial:
        if not a.degree and a.constant >= 0 and (root := exact_root(a.constant, index)) is not None:
            return Polynomial.of(root)
        return self._define("root", a, exponent=fmpq(1, index))

    def _pi(self) -> Polynomial:
        return 4 * self._define("atan", Polynomial.of(1))

    def _power(self, node: Node, a: Polynomial, b: Polynomial) -> Polynomial:
        base, exponent = node.operands
        if b.degree:
            if exponent.is_constant and not (not a.degree and a.constant > 0):
                self._needs(base, ">=")
                is_defined_at_zero = Node("or", Node("!=", base, _ZERO), Node(">", exponent, _ZERO))
                self.domains.setdefault(node, []).append(is_defined_at_zero)
                step = self._define("step", a, b)
                return step * self._define("exp", b * self._define("log", a + 1 - step))
            self._needs(base, ">")
            return self._define("exp", b * self._define("log", a))
        r = b.constant
        if r.q != 1 or r < 0:
            self._needs(base, "!=" if r.q == 1 else ">=" if r > 0 else ">")
        if r.q > MAX_ROOT:
            return self._define("power", a, exponent=r)
        if r.q == 1:
            return (a if r >= 0 else self._inverse(a)) ** int(abs(r.p))
        root = self._root(a, int(r.q))
        if r < 0:
            return self._inverse(root) ** int(-r.p)
        return a ** int(r.p // r.q) * root ** int(r.p % r.q)

    def _evaluate(self, node: Node, values: list[Polynomial]) -> Polynomial:
        operator, a = node.operator, values[0] if values else node.polynomial
        match operator:
            case "polynomial":
                return a
            case "+":
                return Polynomial.sum(values)
            case "*":
                return Polynomial.product(values)
            case "-":
                return -a
            case "/":
                self._needs(node.operands[1], "!=")
                return a * self._inverse(values[1])
            case "^":
                return self._power(node, *values)
            case "pi":
                return self._pi()
            case "sqrt":
                self._needs(node.operands[0], ">=")
                return self._root(a, 2)
            case "cbrt" if not a.degree and (root := exact_root(a.constant, 3)) is not None:
                return Polynomial.of(root)
            case "abs" | "min" | "max" if not any(value.degree for value in values):
                numbers = [value.constant for value in values]
                return Polynomial.of(
                    {"abs": abs(a.constant), "min": min(numbers), "max": max(numbers)}[operator]
                )
            case "log":
                self._needs(node.operands[0], ">")
            case "tan":
                self._needs(Node("cos", *node.operands), "!=")
                return self._define("sin", a) * self._inverse(self._define("cos", a))
            case "asin" | "acos":
                self._needs(node.operands[0], ">=", -1)
                self._needs(node.operands[0], "<=", 1)
                angle = 2 * self._define("atan", a * self._inverse(1 + self._root(1 - a * a, 2)))
                return angle if operator == "asin" else self._pi() / 2 - angle
            case "sinh" | "cosh":
                rising, falling = self._define("exp", a), self._define("exp", -a)
                return (rising - falling if operator == "sinh" else rising + falling) / 2
            case "tanh":
                return 1 - 2 * self._inverse(self._define("exp", 2 * a) + 1)
        return self._define(operator, *values)
