"""A statement as text. Trusted, since a reader takes this text to be what was proved."""

from collections import Counter
from collections.abc import Sequence
from itertools import count

from .expression import RELATIONS, Node, Statement, postorder

_IMPLIES, _OR, _AND, _NOT, _RELATION, _SUM, _SIGNED, _PRODUCT, _POWER, _ATOM = range(10)
_CONNECTIVES = {"implies": _IMPLIES, "or": _OR, "and": _AND}
_LONG = 200
"""A longer term that is used twice gets a name, or the text could double with each line of the graph."""

Text = tuple[str, int]
"""The spelling, and how tightly it binds."""


def _inside(text: Text, least: int) -> str:
    return text[0] if text[1] >= least else f"({text[0]})"


def _leaf(node: Node) -> Text:
    text = str(node.polynomial)
    if len(node.polynomial) > 1:
        return text, _SUM
    marks = {"-": _SIGNED, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
    return text, min([level for mark, level in marks.items() if mark in text], default=_ATOM)


def _spelled(node: Node, parts: list[Text]) -> Text:
    operator = node.operator
    if operator == "polynomial":
        return _leaf(node)
    if operator in _CONNECTIVES:
        if len(parts) < 2:
            return parts[0] if parts else ("0 = 0" if operator == "and" else "0 = 1", _RELATION)
        level = _CONNECTIVES[operator]
        return f" {operator} ".join([_inside(part, level + 1) for part in parts]), level
    if operator in RELATIONS:
        return f"{parts[0][0]} {operator} {parts[1][0]}", _RELATION
    if operator == "not":
        return f"not ({parts[0][0]})", _NOT
    if operator == "+":
        rest = [
            f"- {text[1:]}" if level == _SIGNED else f"+ {_inside((text, level), _SIGNED)}"
            for text, level in parts[1:]
        ]
        return " ".join([parts[0][0], *rest]), _SUM
    if operator == "-":
        return f"-{_inside(parts[0], _PRODUCT)}", _SIGNED
    if operator in ("*", "/"):
        rest = [_inside(part, _PRODUCT if operator == "*" else _POWER) for part in parts[1:]]
        return operator.join([_inside(parts[0], _SIGNED), *rest]), _SIGNED if parts[0][
            1
        ] == _SIGNED else _PRODUCT
    if operator == "^":
        return f"{_inside(parts[0], _ATOM)}^{_inside(parts[1], _ATOM)}", _POWER
    return f"{operator}({', '.join([text for text, _ in parts])})" if parts else operator, _ATOM


def spellings(roots: Sequence[Node]) -> tuple[list[str], list[str]]:
    """The `let` lines that the roots need, and the text of each root."""
    nodes = list(postorder(roots))
    uses = Counter([operand for node in nodes for operand in node.operands])
    taken = {name for node in nodes for name in node.polynomial.variables}
    names = (f"part{k}" for k in count(1) if f"part{k}" not in taken)
    texts: dict[Node, Text] = {}
    lets, kept = [], set(roots)
    for node in nodes:
        texts[node] = _spelled(node, [texts[operand] for operand in node.operands])
        if uses[node] > 1 and len(texts[node][0]) > _LONG and not node.is_formula:
            lets.append(f"let {(name := next(names))} = {texts[node][0]}")
            texts[node] = name, _ATOM
        for operand in node.operands:
            if uses[operand] == 1 and operand not in kept:
                del texts[operand]
    return lets, [texts[root][0] for root in roots]


def node_text(node: Node) -> str:
    lets, (text,) = spellings([node])
    return "; ".join([*lets, text])


def problem_text(sense: str, head: str, constraints: Sequence[str], integers: Sequence[str]) -> str:
    """In the `.pop` notation."""
    lines = [*constraints, *[f"integer {', '.join(integers)}"] * bool(integers)]
    return "\n  ".join([f"{sense} {head}\nsubject to", *lines]) if lines else f"{sense} {head}"


def statement_text(statement: Statement) -> str:
    lets, (head, *constraints) = spellings([statement.head, *statement.constraints])
    return "\n".join([*lets, problem_text(statement.sense, head, constraints, statement.integers)])
