"""A statement as written: a graph of terms and formulas, and its text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Sequence
from typing import Any

from .arithmetic import Json, Polynomial, Work, need, variables_in
from .reading import integer, polynomial_from, typed

COMPARISONS = (">=", ">", "<=", "<", "=", "!=")
CONNECTIVES = ("not", "implies", "and", "or")
FUNCTIONS = "sqrt cbrt abs exp log sin cos tan asin acos atan sinh cosh tanh"
LONGEST_REPEATED = 200  # a longer part that occurs twice gets a label, or the text could double at each row


def takes(operator: str, size: int) -> bool:
    if operator in ("+", "*", "min", "max"):
        return size >= 2
    if operator in ("/", "^", "implies", *COMPARISONS):
        return size == 2
    if operator in ("-", "not", *FUNCTIONS.split()):
        return size == 1
    return operator in ("and", "or") or (operator == "pi" and not size)


class Graph:
    """A node is a number. Equal rows are one node, and operands come before their nodes."""

    def __init__(self) -> None:
        self.operators: list[Any] = []  # a leaf has its polynomial here
        self.operands: list[tuple[int, ...]] = []
        self.has_variable: list[bool] = []
        self.known: dict[tuple[Any, tuple[int, ...]], int] = {}

    def node(self, operator: str | Polynomial, *operands: int) -> int:
        if (operator, operands) not in self.known:
            self.known[operator, operands] = len(self.operators)
            self.operators.append(operator)
            self.operands.append(operands)
            is_variable = isinstance(operator, Polynomial) and operator.degree > 0
            self.has_variable.append(is_variable or any(self.has_variable[k] for k in operands))
        return self.known[operator, operands]

    def is_formula(self, node: int) -> bool:
        return self.operators[node] in COMPARISONS + CONNECTIVES

    def read(self, rows: Json) -> list[int]:
        """The node of each row."""
        nodes: list[int] = []
        for row in typed(rows, list):
            if type(row) is dict:
                nodes.append(self.node(polynomial_from(row)))
                continue
            need(typed(row, list) and takes(typed(row[0], str), len(row) - 1), "a row is no operation")
            operands = chosen_rows(row[1:], nodes)
            need(
                all(self.is_formula(k) == (row[0] in CONNECTIVES) for k in operands),
                "an operand's sort is wrong",
            )
            nodes.append(self.node(row[0], *operands))
        return nodes

    def visit(self, roots: Sequence[int], skipped: Container[object] = ()) -> list[int]:
        """Each node once, after its operands from left to right."""
        done: dict[int, None] = {}
        waiting = [(root, False) for root in reversed(roots)]
        while waiting:
            node, is_ready = waiting.pop()
            if is_ready:
                done[node] = None
            elif node not in done and node not in skipped:
                Work.spend(10 + 5 * len(self.operands[node]))
                waiting += [(node, True), *((k, False) for k in reversed(self.operands[node]))]
        return list(done)

    def variables(self, roots: Sequence[int]) -> list[str]:
        return variables_in(p for k in self.visit(roots) if isinstance(p := self.operators[k], Polynomial))

    def texts(self, roots: Sequence[int], pi: str) -> tuple[list[str], list[str]]:
        """Lines that explain labels, and the text of each root."""
        nodes, labels = self.visit(roots), list[str]()
        uses = Counter(k for node in nodes for k in self.operands[node])
        spelling: dict[int, tuple[str, int]] = {}
        for node in nodes:
            text, binding = spelled_node(self.operators[node], [spelling[k] for k in self.operands[node]], pi)
            Work.spend(len(text))
            if uses[node] > 1 and len(text) > LONGEST_REPEATED:
                labels.append(f"Write [{len(labels) + 1}] for {text}")
                text, binding = f"[{len(labels)}]", ATOM
            spelling[node] = text, binding
        return labels, [spelling[root][0] for root in roots]


def chosen_rows(indices: Json, nodes: list[int]) -> list[int]:
    need(all(integer(index, 0) < len(nodes) for index in typed(indices, list)), "there is no such row")
    return [nodes[index] for index in indices]


LOGIC, COMPARISON, SUM, PRODUCT, POWER, ATOM = range(6)  # how tightly a text binds


def spelled_node(operator: str | Polynomial, parts: list[tuple[str, int]], pi: str) -> tuple[str, int]:
    def joined(sign: str, least: int) -> str:
        return sign.join(text if binding >= least else f"({text})" for text, binding in parts)

    if isinstance(operator, Polynomial):
        text = str(operator)
        is_sum, is_product = len(operator) > 1 or "-" in text, "*" in text or "/" in text
        return text, SUM if is_sum else PRODUCT if is_product else POWER if "^" in text else ATOM
    if operator in ("not", "-"):
        return (f"not ({parts[0][0]})", LOGIC) if operator == "not" else ("-" + joined("", PRODUCT), SUM)
    if operator in CONNECTIVES:
        return joined(f" {operator} ", COMPARISON) or ("0 = 0" if operator == "and" else "0 = 1"), LOGIC
    if operator in COMPARISONS:
        return joined(f" {operator} ", SUM), COMPARISON
    if operator == "+":
        return parts[0][0] + "".join(f" - {t[1:]}" if t[0] == "-" else f" + {t}" for t, _ in parts[1:]), SUM
    if operator in ("*", "/", "^"):
        least = {"*": PRODUCT, "/": POWER, "^": ATOM}[operator]
        return joined(operator, least), POWER if operator == "^" else PRODUCT
    return (f"{operator}({joined(', ', SUM)})" if parts else pi), ATOM
