"""A statement as text. Trusted, since a reader takes this text to be what was proved."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import count

from .expression import RELATIONS, Node, Statement, postorder

_IMPLIES, _OR, _AND, _NOT, _RELATION, _SUM, _SIGNED, _PRODUCT, _POWER, _ATOM = range(10)
_CONNECTIVES = {"implies": _IMPLIES, "or": _OR, "and": _AND}
_LONG = 200
"""A longer term that is used twice gets a name, or the text could double with each line of the graph."""
_DEEP = 40
"""So does a term that is nested deeper, since readers limit the depth of brackets."""

Words = Mapping[str, str]
"""Other spellings for some operators."""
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


def _spelled(node: Node, parts: list[Text], words: Words) -> Text:
    operator, word = node.operator, words.get(node.operator, node.operator)
    if operator == "polynomial":
        return _leaf(node)
    if operator in _CONNECTIVES:
        if len(parts) < 2:
            return parts[0] if parts else ("0 = 0" if operator == "and" else "0 = 1", _RELATION)
        level = _CONNECTIVES[operator]
        return f" {word} ".join([_inside(part, level + 1) for part in parts]), level
    if operator in RELATIONS:
        return f"{parts[0][0]} {operator} {parts[1][0]}", _RELATION
    if operator == "not":
        return f"{word} ({parts[0][0]})", _NOT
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
        level = _SIGNED if parts[0][1] == _SIGNED else _PRODUCT
        return operator.join([_inside(parts[0], _SIGNED), *rest]), level
    if operator == "^":
        return f"{_inside(parts[0], _ATOM)}^{_inside(parts[1], _ATOM)}", _POWER
    return f"{word}({', '.join([text for text, _ in parts])})" if parts else word, _ATOM


def spellings(
    roots: Sequence[Node], taken: Container[str], words: Words | None = None
) -> tuple[list[str], list[str]]:
    """The `let` lines that the roots need, and the text of each root. `taken` has all the problem's names."""
    nodes = list(postorder(roots))
    uses = Counter([operand for node in nodes for operand in node.operands])
    for node in reversed(nodes):
        if node.is_formula and uses[node] > 1:
            uses.update(node.operands)  # A formula gets no name, so all within it is repeated.
    words = {"pi": "(4*atan(1))" if "pi" in taken else "pi", **(words or {})}
    names = (f"part{k}" for k in count(1) if f"part{k}" not in taken)
    texts: dict[Node, Text] = {}
    depths: dict[Node, int] = {}
    lets, kept = [], set(roots)
    for node in nodes:
        texts[node] = _spelled(node, [texts[operand] for operand in node.operands], words)
        depths[node] = 1 + max([depths[operand] for operand in node.operands], default=0)
        is_repeated = uses[node] > 1 and len(texts[node][0]) > _LONG
        if (is_repeated or depths[node] > _DEEP) and not node.is_formula:
            depths[node] = 1
            lets.append(f"let {(name := next(names))} = {texts[node][0]}")
            texts[node] = name, _ATOM
        for operand in node.operands:
            if uses[operand] == 1 and operand not in kept:
                del texts[operand]
    return lets, [texts[root][0] for root in roots]


def node_texts(nodes: Iterable[Node], names: Iterable[str]) -> list[str]:
    """Each on one line. The `names` are those of the whole problem, which may hide `pi`."""
    taken = set(names)
    return ["; ".join([*lets, *texts]) for lets, texts in (spellings([node], taken) for node in nodes)]


def node_text(node: Node) -> str:
    """For a node that is shown on its own."""
    return node_texts([node], Statement("prove", node).variables)[0]


def problem_text(sense: str, head: str, constraints: Sequence[str], integers: Sequence[str]) -> str:
    """In the `.pop` notation."""
    lines = [*constraints, *[f"integer {', '.join(integers)}"] * bool(integers)]
    return "\n  ".join([f"{sense} {head}\nsubject to", *lines]) if lines else f"{sense} {head}"


def statement_text(statement: Statement, words: Words | None = None) -> str:
    lets, (head, *constraints) = spellings(
        [statement.head, *statement.constraints], statement.variables, words
    )
    integers = statement.integers
    if integers and words and "integer" in words:
        constraints, integers = [*constraints, f"{', '.join(integers)} {words['integer']}"], ()
    return "\n".join([*lets, problem_text(statement.sense, head, constraints, integers)])
