"""The MPS format, free or in fixed columns, with the usual extensions for quadratic and integer models."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from flint import fmpq

from ...problem.errors import InputError
from ...problem.expression import Node
from ...problem.problem import Problem
from ..tokens import quote
from .model import ONE, ZERO, Coefficients, Column, Model, add, between, check_switch, indicated, term_of

_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_SENSES = {"MIN": False, "MINIMIZE": False, "MAX": True, "MAXIMIZE": True}
_WITHOUT_VALUE = ("FR", "MI", "PL", "BV")


@dataclass
class _Row:
    kind: str
    coefficients: Coefficients = field(default_factory=dict)
    side: str = ""
    span: fmpq | None = None
    switch: tuple[Column, fmpq] | None = None
    offset: int = 0
    """Of the last line that gave it a side or a switch."""


def parse_mps(text: str, label: str = "") -> Problem:
    reader = _Reader(text, label, str.split)
    try:
        return reader.read()
    except InputError as error:
        with suppress(InputError):
            return _Reader(text, label, _fixed_fields).read()  # Its names may hold spaces.
        raise reader.placed(error) from None


def _fixed_fields(line: str) -> list[str]:
    fields = [line[start:end].strip() for start, end in _FIXED_FIELDS]
    if "".join(fields).replace(" ", "") != line.replace(" ", ""):
        raise InputError("this is not in fixed columns")
    return [text for text in fields if text]


class _Reader(Model):
    def __init__(self, text: str, label: str, split: Callable[[str], list[str]]) -> None:
        super().__init__(text, label)
        self._split = split
        self._rows: dict[str, _Row] = {}
        self._goal = ""
        self._section = self._argument = ""
        self._sections: set[str] = set()
        self._sets: dict[str, str] = {}
        self._in_integers = self._is_said_to_maximize = False
        self._bounded: dict[str, set[str]] = {}
        """The ends that each variable in BOUNDS was given."""
        self._negative: dict[str, int] = {}
        self._products: dict[tuple[str, str, str], tuple[fmpq, int]] = {}

    def read(self) -> Problem:
        handlers: dict[str, Callable[[list[str]], None]] = {
            "NAME": self._nothing,
            "OBJSENSE": self._objective_sense,
            "OBJNAME": self._objective_name,
            "ROWS": self._row,
            "LAZYCONS": self._row,
            "COLUMNS": self._entries,
            "BOUNDS": self._bound,
            "RHS": self._sides,
            "RANGES": self._sides,
            "INDICATORS": self._indicator,
            "ENDATA": self._nothing,
            **dict.fromkeys(["QUADOBJ", "QMATRIX", "QCMATRIX"], self._product),
        }
        for line in self.lines():
            if line[0] == "*":
                self._is_said_to_maximize |= line.startswith("*SENSE:Max")
            elif self._section == "ENDATA":
                raise InputError("expected nothing after ENDATA")
            elif line[0] in " \t" or (self._section == "OBJSENSE" and line.strip().upper() in _SENSES):
                handlers.get(self._section, self._nothing)(self._split(line))
            else:
                keyword, *rest = line.split(None, 1)
                if (keyword := keyword.upper()) not in handlers:
                    raise InputError(
                        f"the section {quote(keyword)} is not supported; data lines are indented"
                    )
                self._section, self._argument = keyword, "".join(rest).strip()
                self._sections.add(keyword)
                if self._argument and keyword not in ("NAME", "QCMATRIX"):
                    handlers[keyword]([self._argument])
        if self._section != "ENDATA":
            raise InputError("the file ends without ENDATA")
        if self._is_said_to_maximize and "OBJSENSE" not in self._sections:
            self.offset = self.source.text.find("*SENSE:Max")
            raise InputError("only this comment says to maximize; delete it, or add a line 'OBJSENSE MAX'")
        return self._problem()

    def _problem(self) -> Problem:
        for name, column in self.columns.items():
            if column.is_integer and name not in self._bounded:
                column.high = ONE
        for name, offset in self._negative.items():
            self.offset = offset
            if "low" not in self._bounded[name]:
                raise InputError("solvers differ on a negative upper bound alone; add an MI or LO bound")
        self._add_products()
        goal = self._objective()
        add(goal.coefficients, -self.number(goal.side or "0"))
        formulas = [
            formula for row in self._rows.values() if row.kind != "N" for formula in self._formulas(row)
        ]
        return self.problem(term_of(goal.coefficients), formulas)

    def _objective(self) -> _Row:
        if self._goal and self._known_row(self._goal).kind != "N":
            raise InputError(f"the objective {quote(self._goal)} is not a row of type N")
        return self._rows.setdefault(self._goal, _Row("N"))

    def _formulas(self, row: _Row) -> list[Node]:
        self.offset, side, span = row.offset, row.side or "0", row.span
        low = None if row.kind == "L" else self.bound(side, -1)
        high = None if row.kind == "G" else self.bound(side, 1)
        if span is not None:
            end = self.number(side)
            rises = row.kind == "G" or (row.kind == "E" and span > 0)
            low, high = (end, end + abs(span)) if rises else (end - abs(span), end)
        formulas = between(low, term_of(row.coefficients), high)
        if not row.switch:
            return formulas
        check_switch(row.switch[0])
        return indicated(*row.switch, formulas)

    def _add_products(self) -> None:
        """QUADOBJ lists one triangle of Q in x'Qx/2, QMATRIX all of it, and QCMATRIX all of Q in x'Qx."""
        is_triangle = "QUADOBJ" in self._sections
        if is_triangle and "QMATRIX" in self._sections:
            raise InputError("there is both a QUADOBJ and a QMATRIX")
        for (row, a, b), (value, offset) in self._products.items():
            self.offset = offset
            mirror = self._products.get((row, b, a), (ZERO,))[0]
            if not row and a != b and mirror != (0 if is_triangle else value):
                raise InputError("QUADOBJ holds one triangle of a matrix, and QMATRIX a symmetric matrix")
            share = value if row or (is_triangle and a != b) else value / 2
            target = self._known_row(row) if row else self._objective()
            add(target.coefficients, share, self.columns[a], self.columns[b])

    def _known_row(self, name: str) -> _Row:
        if name not in self._rows:
            raise InputError(f"the row {quote(name)} is not in ROWS")
        return self._rows[name]

    def _known_column(self, name: str) -> Column:
        if name not in self.columns:
            raise InputError(f"the variable {quote(name)} is not in COLUMNS")
        return self.columns[name]

    def _check_set(self, name: str) -> None:
        if self._sets.setdefault(self._section, name) != name:
            raise InputError(f"{self._section} has a second set, {quote(name)}; keep the one to certify")

    def _nothing(self, _: list[str]) -> None:
        raise InputError("expected a section such as NAME or ROWS, at the start of its line")

    def _objective_sense(self, fields: list[str]) -> None:
        if (word := " ".join(fields).upper()) not in _SENSES:
            raise InputError("expected MIN or MAX")
        self.sense = "maximize" if _SENSES[word] else "minimize"

    def _objective_name(self, fields: list[str]) -> None:
        self._goal = " ".join(fields)

    def _row(self, fields: list[str]) -> None:
        if len(fields) != 2 or (kind := fields[0].upper()) not in ("N", "L", "G", "E"):
            raise InputError("expected N, L, G or E, and the name of a row")
        if fields[1] in self._rows:
            raise InputError(f"the row {quote(fields[1])} is listed twice")
        self._rows[fields[1]] = _Row(kind)
        self._goal = self._goal or (fields[1] if kind == "N" else "")

    def _entries(self, fields: list[str]) -> None:
        if len(fields) not in (3, 5):
            raise InputError("expected a variable, and one or two rows with their coefficients")
        if fields[1].upper() == "'MARKER'":
            if fields[2:] not in (["'INTORG'"], ["'INTEND'"]):
                raise InputError(f"the marker {fields[2][:20]} is not supported")
            self._in_integers = fields[2] == "'INTORG'"
            return
        column = self.column(fields[0])
        column.is_integer |= self._in_integers
        monomial = ((column.name, 1),)
        for name, value in zip(fields[1::2], fields[2::2], strict=True):
            coefficients = self._known_row(name).coefficients
            if monomial in coefficients:
                raise InputError(f"{quote(fields[0])} has two coefficients in the row {quote(name)}")
            coefficients[monomial] = self.number(value)

    def _sides(self, fields: list[str]) -> None:
        if not 2 <= len(fields) <= 5:
            raise InputError("expected the name of a set, and one or two rows with their numbers")
        has_set = len(fields) % 2
        self._check_set(fields[0] if has_set else "")
        for name, value in zip(fields[has_set::2], fields[has_set + 1 :: 2], strict=True):
            row = self._known_row(name)
            if row.side if self._section == "RHS" else row.span is not None:
                raise InputError(f"the row {quote(name)} is in {self._section} twice")
            if self._section == "RHS":
                self.bound(value, -1 if value[0] == "-" else 1)
                row.side, row.offset = value, self.offset
            else:
                row.span = self.number(value)

    def _bound(self, fields: list[str]) -> None:
        kind, rest, value = fields[0].upper(), fields[1:], ""
        # Some programs write a number even where none is needed.
        if rest and (kind not in _WITHOUT_VALUE or len(rest) == 3 or rest[-1] not in self.columns):
            value = rest.pop()
        if len(rest) not in (1, 2):
            raise InputError("expected a type of bound, the name of a set, a variable and a number")
        self._check_set(rest[0] if len(rest) == 2 else "")
        name, column = rest[-1], self._known_column(rest[-1])
        ends: dict[str, fmpq | None] = {}
        if kind in ("LO", "LI", "FX"):
            ends["low"] = self.bound(value, -1)
        if kind in ("UP", "UI", "FX", "SC", "SI"):
            ends["high"] = self.bound(value, 1)
        ends |= {"FR": {"low": None, "high": None}, "MI": {"low": None}, "PL": {"high": None}}.get(kind, {})
        ends |= {"low": ZERO, "high": ONE} if kind == "BV" else {}
        if not ends:
            raise InputError(f"the type of bound {quote(kind)} is not supported")
        if kind in ("SC", "SI") and ends["high"] == 0:
            raise InputError("solvers differ on whether a semi-continuous bound of 0 is infinite; write 1e30")
        column.low, column.high = ends.get("low", column.low), ends.get("high", column.high)
        column.is_integer |= kind in ("BV", "LI", "UI", "SI")
        column.is_semicontinuous |= kind in ("SC", "SI")
        self._bounded.setdefault(name, set()).update(ends)
        if (ends.get("high") or 0) < 0:
            self._negative[name] = self.offset

    def _product(self, fields: list[str]) -> None:
        if len(fields) != 3:
            raise InputError("expected two variables and a number")
        row = self._argument if self._section == "QCMATRIX" else ""
        if self._section == "QCMATRIX":
            self._known_row(row)
        for name in fields[:2]:
            self._known_column(name)
        if (row, fields[0], fields[1]) in self._products:
            raise InputError("this entry is listed twice")
        self._products[row, fields[0], fields[1]] = self.number(fields[2]), self.offset

    def _indicator(self, fields: list[str]) -> None:
        if len(fields) != 4 or fields[0].upper() != "IF" or self._known_row(fields[1]).switch:
            raise InputError("expected IF, a row that has no indicator yet, a variable, and 0 or 1")
        row = self._rows[fields[1]]
        row.switch, row.offset = (self._known_column(fields[2]), self.number(fields[3])), self.offset
