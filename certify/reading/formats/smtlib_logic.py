"""SMT-LIB's operations, all of them total, in terms of ours. New variables stand for what we lack."""

from collections.abc import Sequence
from typing import NamedTuple

from ...problem import limits
from ...problem.expression import Node, leaf
from ..terms import Terms, variable
from .model import Names

MAX_QUOTIENTS = 200
"""By variables. Each pair of them needs a constraint."""

_LARGE, _DEEP = 300, 30
"""A formula with more relations gets a variable if it is used again, and a deeper one at once."""
_OPPOSITE = {">=": "<", ">": "<=", "<=": ">", "<": ">=", "=": "!=", "!=": "="}
_ZERO = leaf(0)


class Formula(NamedTuple):
    true: Node
    false: Node
    """Its negation. Neither holds a `not`."""
    size: int = 1
    depth: int = 0

    def __invert__(self) -> "Formula":
        return Formula(self.false, self.true, self.size, self.depth)


def relation(kind: str, left: Node, right: Node) -> Formula:
    return Formula(Node(kind, left, right), Node(_OPPOSITE[kind], left, right))


TRUE = relation(">=", _ZERO, _ZERO)


class Logic:
    def __init__(self, terms: Terms, names: Names) -> None:
        self.constraints: list[Node] = []
        self._terms, self._names = terms, names
        self._count = 0
        self._named: dict[Node, Formula] = {}
        self._choices: dict[tuple[Node, Node, Node], Node] = {}
        self._quotients: dict[tuple[Node, Node], Node] = {}

    def boolean(self, name: str) -> Formula:
        return relation(">", variable(name), _ZERO)

    def all_of(self, parts: Sequence[Formula]) -> Formula:
        if ~TRUE in parts:
            return ~TRUE
        parts = [self._name(part) if part.depth >= _DEEP else part for part in parts if part != TRUE]
        if len(parts) < 2:
            return parts[0] if parts else TRUE
        true: list[Node] = []
        false: list[Node] = []
        depth = 0
        for part in parts:
            is_flat = part.true.operator == "and" and len(part.true.operands) < _LARGE
            true += part.true.operands if is_flat else [part.true]
            false += part.false.operands if is_flat else [part.false]
            depth = max(depth, part.depth + (not is_flat))
        return Formula(Node("and", *true), Node("or", *false), sum([part.size for part in parts]), depth)

    def any_of(self, parts: Sequence[Formula]) -> Formula:
        return ~self.all_of([~part for part in parts])

    def either(self, condition: Formula, then: Formula, otherwise: Formula) -> Formula:
        condition = self.shared(condition)
        return self.any_of([self.all_of([condition, then]), self.all_of([~condition, otherwise])])

    def same(self, left: Formula, right: Formula) -> Formula:
        right = self.shared(right)
        return self.either(left, right, ~right)

    def shared(self, formula: Formula) -> Formula:
        """The kernel writes a formula out each time that it is used, so a large one is replaced."""
        return self._name(formula) if formula.size > _LARGE else formula

    def choice(self, condition: Formula, then: Node, otherwise: Node) -> Node:
        if condition in (TRUE, ~TRUE):
            return then if condition == TRUE else otherwise
        key = condition.true, then, otherwise
        if key not in self._choices:
            value = self._choices[key] = variable(self._fresh("ite"))
            cases = self.either(condition, relation("=", value, then), relation("=", value, otherwise))
            self.constraints.append(cases.true)
        return self._choices[key]

    def quotient(self, a: Node, b: Node) -> Node:
        """Where b is 0 it is any number, but the same for equal numerators."""
        if self._terms.number(b):
            return self._terms.folded(self._terms.apply("/", a, b))
        if (a, b) not in self._quotients:
            limits.within(len(self._quotients) + 1, MAX_QUOTIENTS, "the number of divisions by variables")
            value = variable(self._fresh("quotient"))
            product = self._terms.folded(self._terms.apply("*", value, b))
            self.constraints.append(Node("or", Node("=", b, _ZERO), Node("=", product, a)))
            for (c, d), other in self._quotients.items():
                differences = [
                    Node("!=", *pair) for pair in [(b, _ZERO), (d, _ZERO), (a, c)] if pair[0] is not pair[1]
                ]
                self.constraints.append(Node("or", *differences, Node("=", value, other)))
            self._quotients[a, b] = value
        return self._quotients[a, b]

    def _name(self, formula: Formula) -> Formula:
        if formula.true not in self._named:
            name = self._named[formula.true] = self.boolean(self._fresh("case"))
            self._named[formula.false] = ~name
            self.constraints += [Node("or", name.false, formula.true), Node("or", name.true, formula.false)]
        return self._named[formula.true]

    def _fresh(self, stem: str) -> str:
        self._count += 1
        return self._names.fresh(f"{stem}{self._count}")
