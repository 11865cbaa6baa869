"""CPLEX's LP format, as CPLEX, Gurobi, HiGHS, SCIP, GLPK, Pyomo and PuLP write it."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from flint import fmpq

from ...problem.errors import InputError
from ...problem.expression import Node
from ...problem.problem import Problem
from ..numerals import NUMERAL
from ..tokens import quote
from .model import ONE, ZERO, Coefficients, Column, Model, add, between, check_switch, indicated, term_of

_SECTIONS = {
    "minimize": r"minimi[sz]e|minimum|min",
    "maximize": r"maximi[sz]e|maximum|max",
    "rows": r"subject[ \t]++to|such[ \t]++that|s\.t\.|st\.?|lazy[ \t]++constraints",
    "other": r"(?:general|pwl)[ \t]++constraints|user[ \t]++cuts|pwlobj|pwl|gencons|scenario",
    "bounds": r"bounds?",
    "integer": r"generals?|gen|integers?",
    "binary": r"binary|binaries|bin",
    "semicontinuous": r"semi-continuous|semis?",
    "sos": r"sos",
    "end": r"end",
}
_KEYWORD = "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _SECTIONS.items())
_IN_NAME = r"[^\s\\:+\-*^<>=\[\]]"
_TOKEN = re.compile(
    rf"""
      ^[ \t]*+(?:{_KEYWORD})(?=[\s\\]|\Z)(?![ \t]*+(?:[:<>=]|free\b))
    | (?P<skipped>\\\*[^\n]*?\*\\|\\[^\n]*+|\n|[^\S\n]++)
    | (?P<label>[^\s\\:<>=]{{1,255}}+)[ \t]*+:
    | (?P<number>{NUMERAL})
    | (?P<relation>[<>]=?|=[<>=]?)
    | (?P<symbol>->|[-+*^\[\]/:])
    | (?P<name>{_IN_NAME}++(?:\[[^\s\[\]+*^<>=\\]++\]{_IN_NAME}*+)*)
    """,
    re.VERBOSE | re.MULTILINE | re.IGNORECASE,
)
_TURNED = {"<": ">", ">": "<", "=": "="}
_OPERANDS = ("number", "name", "[")


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


def parse_lp(text: str, label: str = "") -> Problem:
    reader = _Reader(text, label)
    try:
        return reader.read()
    except InputError as error:
        raise reader.placed(error) from None


class _Reader(Model):
    def __init__(self, text: str, label: str) -> None:
        super().__init__(text, label)
        self._tokens = self._scan()
        self._token, *self._ahead = islice(self._tokens, 6)
        self._last: Column | None = None
        self._rows: list[Node] = []
        self._switches: list[tuple[Column, int]] = []

    def read(self) -> Problem:
        self.offset = self._token.start
        if self._token.kind not in ("minimize", "maximize"):
            raise self._unexpected("'Minimize' or 'Maximize'")
        self.sense = "minimize" if self._advance().kind == "minimize" else "maximize"
        self._accept("label")
        objective = self._sum(is_objective=True)
        binaries: list[Column] = []
        while (section := self._section()) != "end":
            while self._token.kind not in _SECTIONS and self._token.kind != "nothing":
                if section == "rows":
                    self._row()
                elif section == "bounds":
                    self._bound()
                elif section == "binary":
                    binaries.append(self._variable())
                elif section == "sos":
                    raise InputError("special ordered sets are not supported")
                else:
                    setattr(self._variable(), f"is_{section}", True)
        if self._token.kind != "nothing":
            raise self._unexpected("nothing after 'End'")
        for column in binaries:
            column.make_binary()
        for switch, offset in self._switches:
            self.offset = offset
            check_switch(switch)
        return self.problem(term_of(objective), self._rows)

    def _scan(self) -> Iterator[_Token]:
        for match in _TOKEN.finditer(self.source.text):
            if (kind := match.lastgroup or "") != "skipped":
                yield _Token(match[kind] if kind == "symbol" else kind, match[kind], match.start(kind))
        while True:
            yield _Token("nothing", "", len(self.source.text.rstrip()))

    def _advance(self) -> _Token:
        token, self._token = self._token, self._ahead.pop(0)
        self._ahead.append(next(self._tokens))
        self.offset = token.start
        return token

    def _accept(self, kind: str) -> bool:
        return self._token.kind == kind and bool(self._advance())

    def _expect(self, kind: str, wanted: str) -> str:
        if self._token.kind != kind:
            raise self._unexpected(wanted)
        return self._advance().text

    def _unexpected(self, wanted: str) -> InputError:
        self.offset = self._token.start
        found = quote(self._token.text) if self._token.text else "the end of the file"
        return InputError(f"expected {wanted}, found {found}")

    def _section(self) -> str:
        if self._token.kind not in _SECTIONS:
            raise self._unexpected("a section such as 'Subject To', 'Bounds' or 'End'")
        keyword = self._advance()
        if keyword.kind in ("other", "minimize", "maximize"):
            raise InputError(f"the section {quote(keyword.text)} is not supported here")
        if keyword.text in self.columns:
            raise InputError(f"{quote(keyword.text)} may be a keyword or the variable; rename the variable")
        return keyword.kind

    def _variable(self) -> Column:
        self._last = self.column(self._expect("name", "a variable"))
        return self._last

    def _sign(self) -> fmpq:
        sign = ONE
        while self._token.kind in ("+", "-"):
            sign = -sign if self._advance().kind == "-" else sign
        return sign

    def _sum(self, is_objective: bool = False) -> Coefficients:
        total: Coefficients = {}
        is_first = True
        while self._token.kind in ("+", "-") or (is_first and self._token.kind in _OPERANDS):
            sign, is_first = self._sign(), False
            if self._accept("["):
                self._quadratic(total, sign, is_objective)
            elif self._token.kind != "number":
                add(total, sign, self._variable())
            else:
                value = sign * self.number(self._advance().text)
                add(total, value, *[self._variable() for _ in range(self._token.kind == "name")])
        if self._token.kind in _OPERANDS:
            raise self._unexpected("a sign or a relation")
        return total

    def _quadratic(self, total: Coefficients, scale: fmpq, is_objective: bool) -> None:
        products: list[tuple[fmpq, Column, Column]] = []
        while not self._accept("]"):
            if products and self._token.kind not in ("+", "-"):
                raise self._unexpected("a sign or ']'")
            value = self._sign() * (self.number(self._advance().text) if self._token.kind == "number" else 1)
            first = second = self._variable()
            if self._accept("^"):
                self._two()
            else:
                self._accept("*")
                second = self._variable()
            products.append((value, first, second))
        if self._accept("/"):
            self._two()
            scale /= 2
        elif is_objective:
            raise self._unexpected("'/ 2' after the quadratic part of the objective")
        for value, first, second in products:
            add(total, scale * value, first, second)

    def _two(self) -> None:
        if self._token.kind != "number" or self.number(self._token.text) != 2:
            raise self._unexpected("2")
        self._advance()

    def _is_constant(self, token: _Token) -> bool:
        return token.kind == "number" or token.text.lower() in ("inf", "infinity")

    def _constant(self) -> str:
        sign = "-" if self._sign() < 0 else ""
        if not self._is_constant(self._token):
            raise self._unexpected("a number")
        return sign + self._advance().text

    def _relation(self) -> str:
        text = self._expect("relation", "a relation")
        return "<" if "<" in text else ">" if ">" in text else "="

    def _leading_side(self) -> list[tuple[str, str]]:
        """The number and the relation before the variable of a bound, as if they stood after it."""
        if self._token.kind == "name" and not self._is_constant(self._token):
            return []
        text = self._constant()
        return [(_TURNED[self._relation()], text)]

    def _starts_range(self) -> bool:
        """As `-1 <= x + y <= 1` does. A row without variables, such as `0 >= -1`, ends after two numbers."""
        ahead = [token for token in (self._token, *self._ahead) if token.kind not in ("+", "-")]
        if len(ahead) < 3 or not self._is_constant(ahead[0]) or ahead[1].kind != "relation":
            return False
        return not self._is_constant(ahead[2]) or len(ahead) < 4 or ahead[3].kind in (*_OPERANDS, "relation")

    def _ends(self, sides: list[tuple[str, str]]) -> dict[str, fmpq | None]:
        if len(sides) > 1 and {relation for relation, _ in sides} != {"<", ">"}:
            raise InputError("the two relations of a range must point the same way")
        ends: dict[str, fmpq | None] = {}
        for relation, text in sides:
            if relation != "<":
                ends["low"] = self.bound(text, -1)
            if relation != ">":
                ends["high"] = self.bound(text, 1)
        return ends

    def _row(self, may_switch: bool = True) -> None:
        self._accept("label")
        sides = self._leading_side() if self._starts_range() else []
        self._last = None
        coefficients = self._sum()
        sides.append((self._relation(), self._constant()))
        ends = self._ends(sides)
        if not (may_switch and self._accept("->")):
            self._rows += between(ends.get("low"), term_of(coefficients), ends.get("high"))
            return
        switch, first = self._last, len(self._rows)
        if (
            not switch
            or [relation for relation, _ in sides] != ["="]
            or coefficients != {((switch.name, 1),): 1}
        ):
            raise InputError("an indicator has the form 'b = 1 -> ...'")
        self._switches.append((switch, self.offset))
        self._row(may_switch=False)
        self._rows[first:] = indicated(switch, ends["low"] or ZERO, self._rows[first:])

    def _bound(self) -> None:
        sides = self._leading_side()
        column = self._variable()
        if not sides and self._token.text.lower() == "free":
            self._advance()
            column.low = column.high = None
            return
        if not sides or self._token.kind == "relation":
            sides.append((self._relation(), self._constant()))
        for end, value in self._ends(sides).items():
            setattr(column, end, value)
