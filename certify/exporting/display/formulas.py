"""A term or formula as it was written, in LaTeX math. What is too long is abridged."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from ...problem.expression import Node, postorder
from .notation import RELATIONS, Notation, function_name, width

_LOGIC, _RELATION, _SUM, _SIGNED, _PRODUCT, _FRACTION, _POWER, _ATOM = range(8)
_CONNECTIVES = {"and": r" \land ", "or": r" \lor ", "implies": r" \Rightarrow "}
_BRACES = 100
"""In a fraction or root. TeX limits how deeply they nest."""


class _Text(NamedTuple):
    latex: str
    binding: int

    def inside(self, least: int) -> str:
        """Brackets of a fixed size, since no line breaks between a left and a right one."""
        return self.latex if self.binding >= least else self.between("(", ")")

    def between(self, left: str, right: str) -> str:
        if r"\frac" in self.latex:
            return rf"\Bigl{left}{self.latex}\Bigr{right}"
        return f"{left}{self.latex}{right}"


_TEXTS: WeakKeyDictionary[Notation, dict[Node, _Text]] = WeakKeyDictionary()
"""The formulas of one text share most of their nodes."""


def formula_latex(root: Node, notation: Notation) -> str:
    texts = _TEXTS.setdefault(notation, {})
    for node in postorder([root], texts):
        parts = _abridged([texts[operand] for operand in node.operands], node, notation)
        texts[node] = (
            _leaf(node, notation) if node.operator == "polynomial" else _spelled(node, parts, notation)
        )
    return texts[root].latex


def _abridged(parts: list[_Text], node: Node, notation: Notation) -> list[_Text]:
    """So the text of every node is short, however often the graph reuses its parts."""
    room, dots = 2 * notation.most_characters, _Text(r"\cdots", _ATOM)
    if sum(len(part.latex) for part in parts) <= room:
        return parts
    if len(parts) <= 2:
        return [part if 3 * len(part.latex) <= 2 * room // len(parts) else dots for part in parts]
    first = [part if 8 * len(part.latex) <= room else dots for part in parts[:4]]
    return [*first, _Text(rf"\cdots\ \text{{({len(node.operands)} in all)}}", _ATOM)]


def _leaf(node: Node, notation: Notation) -> _Text:
    polynomial, text = node.polynomial, notation.polynomial(node.polynomial)
    if len(polynomial) > 1 or text[0] == "-":
        return _Text(text, _SUM if len(polynomial) > 1 else _SIGNED)
    return _Text(text, _ATOM if text.isdigit() or notation.is_symbol(polynomial) else _PRODUCT)


def _spelled(node: Node, parts: list[_Text], notation: Notation) -> _Text:
    operator = node.operator
    is_narrow = [
        part.latex.count("{") < _BRACES and width(part.latex) <= notation.widest_box for part in parts
    ]
    if operator in _CONNECTIVES:
        empty = "0 = 0" if operator == "and" else "0 = 1"
        return _Text(_CONNECTIVES[operator].join([part.inside(_RELATION) for part in parts]) or empty, _LOGIC)
    if operator == "not":
        return _Text(rf"\lnot {parts[0].inside(_ATOM)}", _RELATION)
    if operator in RELATIONS:
        return _Text(f"{parts[0].latex} {RELATIONS[operator]} {parts[1].latex}", _RELATION)
    if operator == "+":
        rest = [f" - {part.latex[1:]}" if part.latex[0] == "-" else f" + {part.latex}" for part in parts[1:]]
        return _Text(parts[0].latex + "".join(rest), _SUM)
    if operator == "-":
        return _Text(f"-{parts[0].inside(_PRODUCT)}", _SIGNED)
    if operator == "*":
        return _product(parts, notation)
    if operator == "/":
        if all(is_narrow):
            return _Text(rf"\frac{{{parts[0].latex}}}{{{parts[1].latex}}}", _FRACTION)
        return _Text(f"{parts[0].inside(_PRODUCT)}/{notation.gap}{parts[1].inside(_POWER)}", _PRODUCT)
    if operator == "^":
        if not is_narrow[1]:
            return _Text(rf"\operatorname{{pow}}({parts[0].latex}, {notation.gap}{parts[1].latex})", _POWER)
        exponent = node.operands[1]
        is_short_number = (
            exponent.operator == "polynomial" and exponent.is_constant and len(parts[1].latex) < 20
        )
        index = str(exponent.polynomial) if is_short_number and "frac" in parts[1].latex else parts[1].latex
        return _Text(f"{parts[0].inside(_ATOM)}^{{{index}}}", _POWER)
    if operator in ("sqrt", "cbrt") and is_narrow[0]:
        return _Text(rf"\sqrt{'[3]' * (operator == 'cbrt')}{{{parts[0].latex}}}", _POWER)
    if operator == "sqrt":
        return _Text(f"{parts[0].inside(_ATOM)}^{{1/2}}", _POWER)
    if operator == "abs":
        return _Text(parts[0].between(r"\lvert ", r"\rvert "), _ATOM)
    if operator in ("sum_cyc", "sum_sym"):
        return _Text(rf"\sum_{{\mathrm{{{operator[4:]}}}}} {parts[0].inside(_PRODUCT)}", _SUM)
    if operator == "pi":
        return _Text(notation.pi, _ATOM)
    arguments = _Text(f", {notation.list_gap}".join([part.latex for part in parts]), _LOGIC)
    return _Text(function_name(operator) + arguments.inside(_ATOM), _POWER)


def _product(parts: list[_Text], notation: Notation) -> _Text:
    """Side by side, with a dot wherever that could be read as one number or as part of a divisor."""
    text, previous = parts[0].inside(_SIGNED), parts[0]
    for part in parts[1:]:
        factor = part.inside(_PRODUCT)
        needs_dot = factor[0].isdigit() or factor.startswith(r"\frac") or "/" in previous.latex
        text, previous = text + (r" \cdot " if needs_dot else rf" \, {notation.gap}") + factor, part
    return _Text(text, _SIGNED if parts[0].binding == _SIGNED else _PRODUCT)
