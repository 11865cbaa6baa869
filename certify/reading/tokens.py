"""Pieces of a text that remember their place, so that every message can point at its cause."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..problem import limits
from ..problem.errors import InputError

MAX_TEXT_CHARACTERS = 2**25
RELATIONS = frozenset([">=", ">", "=", "<=", "<", "!="])
BRACKETS = {"(": ")", "[": "]", "{": "}", "\\lvert": "\\rvert"}
CLOSING = frozenset(BRACKETS.values())
STARTS_OPERAND = frozenset(
    ["number", "name", "frac", "function", "radical", "pi", "sum", "prod", "|", *BRACKETS]
)

_EXCERPT_RADIUS = 45


class BigSign(NamedTuple):
    """The value of a "sum" or "prod" token."""

    over: str
    """index, cyc or sym."""
    is_call: bool
    """Whether it takes a bracket, as sum does, or all up to the next + or -, as ∑ does."""


@dataclass(frozen=True)
class Source:
    text: str
    label: str = ""

    def __post_init__(self) -> None:
        limits.within(len(self.text), MAX_TEXT_CHARACTERS, "the number of characters in a problem")

    def line_start(self, offset: int) -> int:
        return self.text.rfind("\n", 0, offset) + 1

    def error(self, offset: int, cause: str, kind: type[InputError] = InputError) -> InputError:
        start = self.line_start(offset)
        column, row = offset - start, self.text.count("\n", 0, start) + 1
        line = self.text[start:].partition("\n")[0]
        first, last = max(column - _EXCERPT_RADIUS, 0), column + _EXCERPT_RADIUS
        lead = "..." if first else ""
        excerpt = lead + line[first:last] + ("..." if len(line) > last else "")
        shown = "".join(c if c.isprintable() else " " for c in excerpt).rstrip()
        place = f"{self.label}, " if self.label else ""
        caret = " " * (len(lead) + column - first) + "^"
        return kind(f"{place}line {row}, column {column + 1}: {cause}\n  {shown}\n  {caret}")


@dataclass(slots=True)
class Token:
    """An operator is its own `kind`. Operands are of four kinds.

    A "number" has an `fmpq` as its value, a "name" is one variable, a "word" may yet turn out to be
    several, and a "monomial" is a run of (name, exponent) pairs.
    """

    kind: str
    value: Any
    start: int
    end: int
    source: Source

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def quoted(self) -> str:
        return quote(self.text) if self.text.strip() else "the end"

    def keyword(self, names: Collection[str]) -> str:
        """The word in lower case, unless it is one of the variables' names."""
        return str(self.value.lower()) if self.kind == "word" and self.value not in names else ""

    def touches(self, previous: "Token") -> bool:
        return self.start <= previous.end

    def recast(self, kind: str, value: Any = None) -> "Token":
        return Token(kind, value, self.start, self.end, self.source)

    def error(self, cause: str, kind: type[InputError] = InputError) -> InputError:
        return self.source.error(self.start, cause, kind)

    def placed(self, error: InputError) -> InputError:
        """The error at this token, unless it already shows its own line."""
        return error if str(error).endswith(" ^") else self.error(str(error), type(error))


def quote(text: str) -> str:
    return f"'{text}'" if len(text) <= 40 else f"'{text[:37]}...'"
