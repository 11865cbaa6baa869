"""AMPL's .nl format in text form, as AMPL, Pyomo and JuMP write it. See Gay, "Writing .nl Files"."""

from collections.abc import Iterator, Sequence

from flint import fmpq

from ...problem.errors import InputError
from ...problem.expression import Node, leaf
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from ..terms import variable
from ..tokens import quote
from .model import Coefficients, Column, Model, add, between

_UNARY = {
    15: "abs",
    16: "-",
    37: "tanh",
    38: "tan",
    39: "sqrt",
    40: "sinh",
    41: "sin",
    42: "log10",
    43: "log",
    44: "exp",
    45: "cosh",
    46: "cos",
    49: "atan",
    51: "asin",
    53: "acos",
}
_BINARY = {0: "+", 1: "minus", 2: "*", 3: "/", 5: "^"}
_LISTS = {11: "min", 12: "max", 54: "+"}
_UNREAD = {
    4: "mod",
    6: "less",
    13: "floor",
    14: "ceil",
    35: "if",
    47: "atanh",
    48: "atan2",
    50: "asinh",
    52: "acosh",
    55: "div",
    57: "round",
    58: "trunc",
    64: "a piecewise-linear term",
}
_UNREAD_SEGMENTS = {"F": "imported functions", "L": "logical constraints"}
_MODEL_SUFFIXES = ("sos", "ref", "relax", "lazy")
"""Suffixes whose names begin so change the model. The others steer a solver."""
_HEADER_WIDTHS = (5, 2, 2, 3, 2, 5, 2, 2, 5)

# A sum stays a list while more may be added to it, or a long chain of + would take quadratic time.
_Operand = Node | list[Node]


def parse_nl(text: str, label: str = "", columns: Sequence[str] = (), rows: Sequence[str] = ()) -> Problem:
    """`columns` and `rows` are the lines of the .col and .row files, if there are any."""
    reader = _Reader(text, label)
    try:
        return reader.read(columns, rows)
    except InputError as error:
        raise reader.placed(type(error)(f"{error}{reader.row_note}")) from None


class _Reader(Model):
    def __init__(self, text: str, label: str) -> None:
        super().__init__(text, label)
        self._lines: Iterator[list[str]] = filter(
            None, (line.partition("#")[0].split() for line in self.lines())
        )
        self.row_note = ""
        self._variables: list[Column] = []
        self._defined: dict[int, Node] = {}
        self._nonlinear: dict[tuple[str, int], Node] = {}
        self._linear: dict[tuple[str, int], Coefficients] = {}
        self._ranges: dict[str, list[tuple[fmpq | None, fmpq | None]]] = {}

    def read(self, names: Sequence[str], row_names: Sequence[str]) -> Problem:
        if self._line()[0][0] != "g":
            raise InputError("expected a header that begins with g; write the .nl file in text form")
        header = [self._integers(self._line(), width) for width in _HEADER_WIDTHS]
        size, rows, objectives = header[0][:3]
        if objectives > 1:
            raise InputError("the model has several objectives; keep the one to certify")
        if max(size, rows) > len(self.source.text):
            raise InputError("the header lists more variables or constraints than the file holds")
        if names and not len(set(names)) == len(names) == size:
            raise InputError(f"the .col file beside this one must list {size} different names")
        self._variables = [self.column(name) for name in names or [f"x{k}" for k in range(size)]]
        counts = {"C": rows, "J": rows, "O": objectives, "G": objectives, "r": rows, "b": size}
        for first, *rest in self._lines:
            self._segment(first[0], [first[1:], *rest], counts, row_names)
            self.row_note = ""
        entries = [
            sum([len(c) for (kind, _), c in self._linear.items() if kind == wanted]) for wanted in "JG"
        ]
        has_ranges = all(len(self._ranges.get(kind, ())) == counts[kind] for kind in "rb")
        if entries != header[6][:2] or len(self._nonlinear) != rows + objectives or not has_ranges:
            raise InputError("the file holds less than its header lists; it may have been cut short")
        for column, ends in zip(self._variables, self._ranges.get("b", ()), strict=True):
            column.low, column.high = ends
        self._mark_integers(header[3], header[5])
        ranges = enumerate(self._ranges.get("r", ()))
        formulas = [f for k, (low, high) in ranges for f in between(low, self._body("C", "J", k), high)]
        return self.problem(self._body("O", "G", 0) if objectives else leaf(0), formulas)

    def _mark_integers(self, nonlinear: list[int], discrete: list[int]) -> None:
        """The variables come in groups, each with its integers last."""
        in_rows, in_objective, in_both = nonlinear[:3]
        binary, linear, *counts = discrete[:5]
        size, start = len(self._variables), 0
        ends = [in_both, in_rows, max(in_rows, in_objective), size]
        for end, count in zip(ends, [*counts, binary + linear], strict=True):
            if not start <= end - count <= end <= size:
                raise InputError("the header's counts of nonlinear and integer variables do not fit together")
            for column in self._variables[end - count : end]:
                column.is_integer = True
            start = end
        for column in self._variables[size - linear - binary : size - linear]:
            column.make_binary()

    def _body(self, nonlinear: str, linear: str, index: int) -> Node:
        return self._plus(self._nonlinear[nonlinear, index], self._linear.get((linear, index), {}))

    def _plus(self, term: Node, coefficients: Coefficients) -> Node:
        plain = Polynomial(coefficients)
        if term.operator == "polynomial":
            return leaf(plain + term.polynomial)
        return self.terms.sum([term, plain]) if plain else term

    def _segment(
        self, kind: str, fields: list[str], counts: dict[str, int], row_names: Sequence[str]
    ) -> None:
        if kind in "COJG":
            index, *more = self._integers(fields, 1 if kind == "C" else 2)
            if index >= counts[kind] or (kind, index) in self._nonlinear or (kind, index) in self._linear:
                raise InputError("this segment is repeated, or is not listed in the header")
            if kind in "CJ" and index < len(row_names):
                self.row_note = f" (in the constraint {quote(row_names[index])})"
            if kind == "O":
                self.sense = "maximize" if more[0] else "minimize"
            if kind in "CO":
                self._nonlinear[kind, index] = self._expression()
            else:
                self._linear[kind, index] = self._coefficients(more[0])
        elif kind == "V":
            index, count = self._integers(fields, 2)[:2]
            if index < len(self._variables) or index in self._defined:
                raise InputError("this variable is already defined")
            linear = [self._scaled(self._line()) for _ in range(count)]
            self._defined[index] = self.terms.sum([*linear, self._expression()])
        elif kind in "rb" and kind not in self._ranges:
            self._ranges[kind] = [self._range(self._line()) for _ in range(counts[kind])]
        elif kind == "S" and len(fields) == 3 and fields[2].lower().startswith(_MODEL_SUFFIXES):
            raise InputError(f"the suffix {quote(fields[2])} is not supported, as it may change the model")
        elif kind in "Sxdk":
            for _ in range(self._integers(fields[kind == "S" :][:1], 1)[0]):
                self._integers(self._line()[:1], 1)
        elif kind in _UNREAD_SEGMENTS:
            raise InputError(f"{_UNREAD_SEGMENTS[kind]} are not supported")
        else:
            raise InputError(f"unexpected segment {quote(kind)}")

    def _line(self) -> list[str]:
        if (fields := next(self._lines, None)) is None:
            raise InputError("the file ends too early")
        return fields

    def _integers(self, fields: list[str], least: int) -> list[int]:
        if len(fields) < least or not all(
            text.isascii() and text.isdigit() and len(text) < 19 for text in fields
        ):
            raise InputError(f"expected {least} whole number{'s' * (least > 1)}")
        return [int(text) for text in fields]

    def _range(self, fields: list[str]) -> tuple[fmpq | None, fmpq | None]:
        match fields:
            case ["0", low, high]:
                return self.bound(low, -1), self.bound(high, 1)
            case ["1", high]:
                return None, self.bound(high, 1)
            case ["2", low]:
                return self.bound(low, -1), None
            case ["3"]:
                return None, None
            case ["4", value]:
                return self.number(value), self.number(value)
        raise InputError("complementarity is not supported" if fields[0] == "5" else "expected bounds")

    def _pair(self, fields: list[str]) -> tuple[int, fmpq]:
        if len(fields) != 2:
            raise InputError("expected a variable's number and a coefficient")
        return self._integers(fields[:1], 1)[0], self.number(fields[1])

    def _coefficients(self, count: int) -> Coefficients:
        coefficients: Coefficients = {}
        for _ in range(count):
            index, value = self._pair(self._line())
            if index >= len(self._variables):
                raise InputError(f"there is no variable {index}")
            add(coefficients, value, self._variables[index])
        return coefficients

    def _scaled(self, fields: list[str]) -> Node:
        index, value = self._pair(fields)
        return self._node(self._operate("*", [leaf(value), self._variable(index)]))

    def _variable(self, index: int) -> Node:
        if index < len(self._variables):
            return variable(self._variables[index].name)
        if index not in self._defined:
            raise InputError(f"there is no variable {index}")
        return self._defined[index]

    def _expression(self) -> Node:
        """In prefix notation. A loop, as it can be deep."""
        waiting: list[tuple[str, int, list[_Operand]]] = []
        while True:
            word, *rest = self._line()
            if rest or word[0] not in "nslvo":
                raise InputError("expected a number, a variable or an operation")
            if word[0] == "o":
                waiting.append((*self._operation(self._integers([word[1:]], 1)[0]), []))
                continue
            is_variable = word[0] == "v"
            value: _Operand = (
                self._variable(*self._integers([word[1:]], 1)) if is_variable else leaf(self.number(word[1:]))
            )
            while waiting:
                operator, count, operands = waiting[-1]
                operands.append(value)
                if len(operands) < count:
                    break
                value = self._operate(operator, waiting.pop()[2])
            else:
                return self._node(value)

    def _operation(self, code: int) -> tuple[str, int]:
        if code in _UNARY or code in _BINARY:
            return (_UNARY[code], 1) if code in _UNARY else (_BINARY[code], 2)
        if code not in _LISTS:
            raise InputError(
                f"the operation o{code} ({_UNREAD.get(code, 'logical or unknown')}) is not supported"
            )
        if not (count := self._integers(self._line(), 1)[0]):
            raise InputError("this operation has no operands")
        return _LISTS[code], count

    def _operate(self, operator: str, operands: list[_Operand]) -> _Operand:
        if operator == "minus":
            operator, operands = "+", [operands[0], self.terms.negative(self._node(operands[1]))]
        if operator == "+":
            longest, *others = sorted(
                [x if isinstance(x, list) else [x] for x in operands], key=len, reverse=True
            )
            for other in others:
                longest += other
            return longest
        nodes = [self._node(operand) for operand in operands]
        if operator == "-":
            return self.terms.negative(nodes[0])
        if operator in ("min", "max") and len(nodes) == 1:
            return nodes[0]
        return self.terms.folded(self.terms.function(operator, *nodes))

    def _node(self, operand: _Operand) -> Node:
        return operand if isinstance(operand, Node) else self.terms.sum(self.terms.loose(operand))
