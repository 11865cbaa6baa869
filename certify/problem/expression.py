"""A statement as written: a graph of expressions and formulas, whose leaves are polynomials."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import Any, Literal
from weakref import WeakValueDictionary

from .polynomial import Polynomial, Scalar, natural_key

Sense = Literal["minimize", "maximize", "prove"]

FUNCTIONS = (
    *("sqrt", "cbrt", "abs", "exp", "log"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
)
RELATIONS = (">=", ">", "<=", "<", "=", "!=")
CONNECTIVES = ("and", "or", "not", "implies")
OPERANDS: dict[str, tuple[int, int | None]] = {
    "pi": (0, 0),
    **dict.fromkeys(["-", "not", *FUNCTIONS], (1, 1)),
    **dict.fromkeys(["/", "^", "implies", *RELATIONS], (2, 2)),
    **dict.fromkeys(["+", "*", "min", "max"], (2, None)),
    **dict.fromkeys(["and", "or"], (0, None)),
}
"""The least and the greatest number of operands. Connectives take formulas, and all others take terms."""

Row = Polynomial | tuple[str, tuple[int, ...]]

_NODES: WeakValueDictionary[object, Node] = WeakValueDictionary()
_LOCK = Lock()


class Node:
    """Equal nodes are one object, so nothing is ever copied, and comparing takes no time."""

    __slots__ = ("__weakref__", "is_constant", "operands", "operator", "polynomial")
    operator: str
    """A key of `OPERANDS`, or "polynomial" for a leaf."""
    operands: tuple[Node, ...]
    polynomial: Polynomial
    """Of a leaf."""
    is_constant: bool
    """Whether no variable is written in it."""

    def __new__(cls, operator: str, *operands: Node, polynomial: Polynomial = Polynomial()) -> Node:  # noqa: B008
        fresh = super().__new__(cls)
        fresh.operator, fresh.operands, fresh.polynomial = operator, operands, polynomial
        fresh.is_constant = not polynomial.degree and all(operand.is_constant for operand in operands)
        with _LOCK:
            return _NODES.setdefault((operator, operands or polynomial), fresh)

    @property
    def is_formula(self) -> bool:
        return self.operator in RELATIONS or self.operator in CONNECTIVES

    def __reduce__(self) -> tuple[Any, ...]:
        return _nodes_at, table([self])


def leaf(value: Polynomial | Scalar) -> Node:
    return Node("polynomial", polynomial=Polynomial.of(value))


def postorder(roots: Iterable[Node], skipped: Container[object] = ()) -> Iterator[Node]:
    """Each node once, after its operands from left to right. A loop, as a graph can be deep."""
    seen: set[Node] = set()
    stack: list[tuple[Node | None, Iterator[Node]]] = [(None, iter(roots))]
    while stack:
        for node in stack[-1][1]:
            if node not in seen and node not in skipped:
                seen.add(node)
                stack.append((node, iter(node.operands)))
                break
        else:
            if finished := stack.pop()[0]:
                yield finished


def table(roots: Sequence[Node]) -> tuple[list[Row], list[int]]:
    """The graph as rows that name earlier rows, and the rows of the roots."""
    place = {node: position for position, node in enumerate(postorder(roots))}
    rows: list[Row] = [
        node.polynomial
        if node.operator == "polynomial"
        else (node.operator, tuple([place[operand] for operand in node.operands]))
        for node in place
    ]
    return rows, [place[root] for root in roots]


def _nodes_at(rows: list[Row], places: list[int], *rest: Any) -> Any:
    """Undo `table`, for one node or, given the `rest` of its fields, for a statement."""
    nodes: list[Node] = []
    for row in rows:
        nodes.append(leaf(row) if isinstance(row, Polynomial) else Node(row[0], *[nodes[i] for i in row[1]]))
    head, *others = [nodes[place] for place in places]
    return Statement(rest[0], head, tuple(others), rest[1]) if rest else head


@dataclass(frozen=True)
class Statement:
    sense: Sense
    head: Node
    """The objective, a term; or the claim, a formula."""
    constraints: tuple[Node, ...] = ()
    integers: tuple[str, ...] = ()

    @cached_property
    def nodes(self) -> list[Node]:
        return list(postorder([self.head, *self.constraints]))

    @cached_property
    def variables(self) -> tuple[str, ...]:
        written = {name for node in self.nodes for name in node.polynomial.variables}
        return tuple(sorted({*written, *self.integers}, key=natural_key))

    def __reduce__(self) -> tuple[Any, ...]:
        return _nodes_at, (*table([self.head, *self.constraints]), self.sense, self.integers)
