"""What model files have in common: names, numbers, and variables with bounds and types."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from flint import fmpq

from ...problem.errors import InputError
from ...problem.expression import Node, Sense, leaf
from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import NAME, Problem
from ..assembly import assemble
from ..numerals import NUMERAL
from ..spellings import LETTER
from ..terms import Terms, variable
from ..tokens import Source, quote

ZERO, ONE = fmpq(0), fmpq(1)

_INFINITE = 10**20
"""From here on a bound stands for infinity, as in CPLEX, HiGHS and SCIP."""
_NUMBER = re.compile(f"[-+]?{NUMERAL}")

Coefficients = dict[Monomial, fmpq]


@dataclass
class Column:
    name: str
    low: fmpq | None = ZERO
    high: fmpq | None = None
    is_integer: bool = False
    is_semicontinuous: bool = False
    """Whether it may also be 0."""

    def make_binary(self) -> None:
        self.is_integer = True
        self.low = ZERO if self.low is None else max(self.low, ZERO)
        self.high = ONE if self.high is None else min(self.high, ONE)

    def formulas(self) -> list[Node]:
        x, low, high = variable(self.name), self.low, self.high
        if not self.is_semicontinuous or ((low or 0) <= 0 <= (high or 0)):
            return between(low, x, high)
        inside = between(low, x, high)
        cases = Node("or", Node("=", x, leaf(0)), Node("and", *inside) if len(inside) > 1 else inside[0])
        return [*between(low and min(low, ZERO), x, high and max(high, ZERO)), cases]


def between(low: fmpq | None, term: Node, high: fmpq | None) -> list[Node]:
    if low is not None and low == high:
        return [Node("=", term, leaf(low))]
    ends = [(">=", low), ("<=", high)]
    return [Node(relation, term, leaf(end)) for relation, end in ends if end is not None]


class Names:
    """Valid and distinct names, as close as possible to those of the file: x(1,2) is x_1_2."""

    def __init__(self) -> None:
        self._uses: dict[str, int] = {}

    def fresh(self, spelling: str) -> str:
        name = spelling if NAME.fullmatch(spelling) else "_".join(re.findall(f"[{LETTER}0-9]+", spelling))
        name = base = name if NAME.fullmatch(name) else f"v_{name}"
        while name in self._uses:
            self._uses[base] += 1
            name = f"{base}__{self._uses[base]}"
        self._uses[name] = 1
        return name


class Model:
    def __init__(self, text: str, label: str) -> None:
        self.source = Source(text, label)
        self.terms = Terms(len(text))
        self.sense: Sense = "minimize"
        self.columns: dict[str, Column] = {}
        """By their spelling in the file."""
        self.offset = 0
        """Of what is being read."""
        self._names = Names()
        self._numbers: dict[str, fmpq] = {}

    def lines(self) -> Iterator[str]:
        """Those that are not blank."""
        for match in re.finditer(r"[^\n]++", self.source.text):
            if not match[0].isspace():
                self.offset = match.start()
                yield match[0]

    def placed(self, error: InputError) -> InputError:
        return self.source.error(self.offset, str(error), type(error))

    def column(self, spelling: str) -> Column:
        if spelling not in self.columns:
            self.columns[spelling] = Column(self._names.fresh(spelling))
        return self.columns[spelling]

    def number(self, text: str) -> fmpq:
        """Exactly as its digits are written. Fortran's D may stand for E."""
        if text not in self._numbers:
            plain = text.lower().replace("d", "e")
            if not _NUMBER.fullmatch(plain):
                raise InputError(f"expected a number, found {quote(text)}")
            self._numbers[text] = self.terms.expansion.numeral(plain.removeprefix("+"))
        return self._numbers[text]

    def bound(self, text: str, sign: int) -> fmpq | None:
        """None for infinity, which must have this sign."""
        is_word = text.lower().lstrip("+-") in ("inf", "infinity")
        if not is_word and abs(value := self.number(text)) < _INFINITE:
            return value
        if (-1 if text[0] == "-" else 1) != sign:
            raise InputError(f"no number satisfies the infinite bound {quote(text)}")
        return None

    def problem(self, objective: Node, rows: Iterable[Node]) -> Problem:
        columns = self.columns.values()
        bounds = [formula for column in columns for formula in column.formulas()]
        integers = [column.name for column in columns if column.is_integer]
        return assemble(self.terms, self.sense, objective, [*rows, *bounds], integers)


def add(coefficients: Coefficients, value: fmpq, *columns: Column) -> None:
    """Add a multiple of the product of at most two variables."""
    names = sorted([column.name for column in columns])
    monomial = ((names[0], 2),) if len(set(names)) < len(names) else tuple([(name, 1) for name in names])
    coefficients[monomial] = coefficients[monomial] + value if monomial in coefficients else value


def term_of(coefficients: Coefficients) -> Node:
    return leaf(Polynomial(coefficients))


def indicated(switch: Column, value: fmpq, formulas: list[Node]) -> list[Node]:
    """They need to hold only where the switch has this value. It must be binary."""
    if value not in (0, 1):
        raise InputError("an indicator is 0 or 1")
    off = Node("=", variable(switch.name), leaf(1 - value))
    return [Node("or", off, formula) for formula in formulas]


def check_switch(switch: Column) -> None:
    low, high = switch.low, switch.high
    if not switch.is_integer or low is None or high is None or low < 0 or high > 1:
        raise InputError(f"the indicator {quote(switch.name)} is not a binary variable")
