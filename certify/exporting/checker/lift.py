"""From terms to polynomials in more variables, and from formulas to hypotheses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count

from .arithmetic import Number, Polynomial, Rational, Work, constant, multiplied, total, variable
from .definitions import facts_of
from .graphs import COMPARISONS, Graph
from .hypotheses import Constraint, Either, Hypotheses
from .roots import rational_root

OPPOSITES = {">=": "<", "<": ">=", ">": "<=", "<=": ">", "=": "!=", "!=": "="}


class Lift:
    """A formula has a truth value at a point exactly if the hypotheses for it have a solution there."""

    def __init__(self, graph: Graph, taken: Iterable[str]) -> None:
        self.graph, reserved = graph, set(taken)
        self.unused = (name for k in count(1) if (name := f"_{k}") not in reserved)
        self.names: dict[object, str] = {}
        self.facts: dict[str, Hypotheses] = {}
        self.values: dict[int, Polynomial] = {}
        self.asked: dict[int, list[str]] = defaultdict(list)  # the definitions of each node's own operation
        self.domains: dict[int, list[int]] = defaultdict(list)  # the formulas under which it is defined
        self.current = 0
        self.scope: dict[int | str, None] = {}  # the nodes and variables whose facts are listed, in order

    def define(self, function: str, *arguments: Polynomial, r: Number = None) -> Polynomial:
        if (function, arguments, r) not in self.names:
            name = self.names[function, arguments, r] = next(self.unused)
            self.facts[name] = facts_of(variable(name), function, arguments, r)
        self.asked[self.current].append(self.names[function, arguments, r])
        return variable(self.names[function, arguments, r])

    def compared(self, node: int, relation: str, bound: int = 0) -> int:
        return self.graph.node(relation, node, self.graph.node(constant(bound)))

    def requires(self, node: int, relation: str, bound: int = 0) -> None:
        if node in self.values and not self.values[node].degree:
            c = self.values[node].constant_term
            if {">=": c >= bound, ">": c > bound, "<=": c <= bound, "!=": c != bound}[relation]:
                return
        self.domains[self.current].append(self.compared(node, relation, bound))

    def inverse(self, a: Polynomial) -> Polynomial:
        return constant(1 / a.constant_term) if a and not a.degree else self.define("inverse", a)

    def root(self, a: Polynomial, index: int) -> Polynomial:
        exact = rational_root(a, index) if not a.degree and a.constant_term >= 0 else None
        return self.define("root", a, r=index) if exact is None else exact

    def power(self, base: int, exponent: int) -> Polynomial:
        a, b = self.values[base], self.values[exponent]
        if b.degree and (self.graph.has_variable[exponent] or (not a.degree and a.constant_term > 0)):
            self.requires(base, ">")
            return self.define("exp", b * self.define("log", a))
        if b.degree:  # a constant such as pi, and 0^pi = 0
            self.requires(base, ">=")
            either = self.graph.node("or", self.compared(base, "!="), self.compared(exponent, ">"))
            self.domains[self.current].append(either)
            s = self.define("step", a, b)
            return s * self.define("exp", b * self.define("log", a + constant(1) - s))
        p, q = int(b.constant_term.numerator), int(b.constant_term.denominator)
        if q == 1 and p >= 0:
            return a**p
        self.requires(base, "!=" if q == 1 else ">=" if p > 0 else ">")
        if q > 12:
            return self.define("power", a, r=b.constant_term)
        root = a if q == 1 else self.root(a, q)
        return a ** (p // q) * root ** (p % q) if p > 0 else self.inverse(root) ** -p

    def value(self, node: int) -> Polynomial:
        """Its operands have their values already."""
        operator, operands, one = self.graph.operators[node], self.graph.operands[node], constant(1)
        if isinstance(operator, Polynomial):
            return operator
        if operator == "pi":
            return self.define("atan", one).scaled(4)
        a, *others = values = [self.values[k] for k in operands]
        if operator in ("+", "*", "-"):
            return total(values) if operator == "+" else -a if operator == "-" else multiplied(a, others)
        if operator == "^":
            return self.power(*operands)
        if operator == "/":
            self.requires(operands[1], "!=")
            return a * self.inverse(others[0])
        if operator == "sqrt":
            self.requires(operands[0], ">=")
            return self.root(a, 2)
        if operator == "tan":
            self.requires(self.graph.node("cos", *operands), "!=")
            return self.define("sin", a) * self.inverse(self.define("cos", a))
        if operator in ("asin", "acos"):
            self.requires(operands[0], ">=", -1)
            self.requires(operands[0], "<=", 1)
            angle = self.define("atan", a * self.inverse(one + self.root(one - a * a, 2))).scaled(2)
            return angle if operator == "asin" else self.define("atan", one).scaled(2) - angle
        if operator in ("sinh", "cosh"):
            up, down = self.define("exp", a), self.define("exp", -a)
            return (up - down if operator == "sinh" else up + down).scaled(Rational(1, 2))
        if operator == "tanh":
            return one - self.inverse(self.define("exp", a.scaled(2)) + one).scaled(2)
        if operator == "log":
            self.requires(operands[0], ">")
        if operator == "cbrt" and (exact := rational_root(a, 3)) is not None:
            return exact
        if operator in ("abs", "max", "min") and not any(value.degree for value in values):
            numbers = [value.constant_term for value in (values if others else [a, -a])]
            return constant(min(numbers) if operator == "min" else max(numbers))
        return self.define(operator, *values)

    def defined(self, terms: Sequence[int]) -> Hypotheses:
        """The facts of all that is written in the terms, unless they are in scope."""
        found = []
        for node in self.graph.visit(terms, self.scope):
            if node not in self.values:
                self.current = node
                self.values[node] = self.value(node)
            self.scope[node] = None
            for name in self.asked[node]:
                if name not in self.scope:
                    self.scope[name] = None
                    found += self.facts[name]
        return found

    def hypotheses(self, formula: int, truth: bool) -> Hypotheses:
        """In Kleene's logic: a relation is true, or false, only where both its sides are defined."""
        operator, operands = self.graph.operators[formula], self.graph.operands[formula]
        Work.spend(50)
        if operator in COMPARISONS:
            found, relation = self.defined(operands), operator if truth else OPPOSITES[operator]
            gap = self.values[operands[0]] - self.values[operands[1]]
            if relation == "!=":
                return [*found, Either(((Constraint(gap, ">"),), (Constraint(-gap, ">"),)))]
            return [*found, Constraint(-gap if "<" in relation else gap, relation.replace("<", ">"))]
        if operator == "not":
            return self.hypotheses(operands[0], not truth)
        truths = [not truth, truth] if operator == "implies" else [truth] * len(operands)
        if truth == (operator == "and"):
            return [h for pair in zip(operands, truths, strict=True) for h in self.hypotheses(*pair)]
        cases, size = [], len(self.scope)
        for pair in zip(operands, truths, strict=True):
            cases.append(tuple(self.hypotheses(*pair)))
            while len(self.scope) > size:
                self.scope.popitem()
        return [Either(tuple(cases))]
