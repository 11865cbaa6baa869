"""From a row's cells to a claim."""

import math
import os
import re
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Literal

from ..kernel.measures import MEASURES
from ..problem import limits
from ..problem.errors import InputError
from ..problem.problem import Problem
from ..rationals import to_fraction
from ..reading.programs.sources import read_program
from ..reading.sources import ProgramError, read_problem
from ..reading.text import parse_problem
from ..reading.tokens import quote
from .escapes import check_escapes, load_toml
from .intervals import Interval
from .printed import Printed, is_finite, read_printed
from .questions import CERTIFIED_HIERARCHIES, Question, as_optimum
from .rows import Row
from .term_bounds import as_optimum_of_terms

Side = Literal["lower", "upper", "both"]

_KINDS = ("lower", "upper", "minimum", "maximum", "inequality", "identity", "relaxation")
_SYNONYMS = {"min": "minimum", "infimum": "minimum", "max": "maximum", "supremum": "maximum"}
_HIERARCHIES = (*CERTIFIED_HIERARCHIES, "gp", "trivial")
_RELATION = re.compile(r"[<>=≤≥⩽⩾]+|\\[lg]eq?")


@dataclass(frozen=True)
class Number:
    """`printed` is a lower bound, an upper bound or the value of what `question` asks for."""

    question: Question
    side: Side
    printed: Printed

    def _around(self, slack: Fraction) -> Interval:
        value = self.printed.value
        low, high = (value - slack, value + slack) if slack else (value, value)
        return Interval(
            -math.inf if self.side == "upper" else low, math.inf if self.side == "lower" else high
        )

    @property
    def true_for(self) -> Interval:
        return self._around(self.printed.unit / 2 if self.side == "both" else Fraction(0))

    @property
    def nearly_true_for(self) -> Interval:
        return self._around(self.printed.unit)


@dataclass(frozen=True)
class Claim:
    kind: str
    question: Question
    number: Number | None
    """For an inequality: the same claim as a bound on an optimum, to correct it by if it fails."""
    typed: str
    hierarchy: str | None = None
    is_restated: bool = False
    """For `gp` and `trivial`: whether `number` asks for an optimum that is the method's value."""

    @property
    def side_question(self) -> Question | None:
        """What a second certificate may be about."""
        if self.number and (self.question.problem.sense == "prove" or self.is_restated):
            return self.number.question
        return self.question.limit


def _text(row: Row, column: str) -> str:
    value = row.cells.get(column, "")
    if isinstance(value, bool | list | dict):
        raise InputError(f"{column} must be text, not {quote(str(value))}")
    return str(value)


def read_claim(row: Row) -> Claim:
    if row.error:
        raise InputError(row.error)
    for column, cell in row.cells.items():
        check_escapes(column, cell)
    kind, value = _text(row, "kind").lower().removesuffix(" bound"), _text(row, "value")
    kind = _SYNONYMS.get(kind, kind)
    if kind not in _KINDS:
        found = f"there is no kind {quote(kind)}" if kind else "the kind is missing"
        raise InputError(f"{found}; choose from {', '.join(_KINDS)}")
    if kind in ("inequality", "identity"):
        return _statement(row, kind, value)
    program = None
    try:
        problem, typed = _problem(row)
    except ProgramError as error:
        program = read_program(Path(error.args[1]), _list_of(row, "subject_to"))
        if not program.sense or kind == "relaxation":
            raise InputError("a claim about a program is a bound on its objective, or its optimum") from None
        problem, typed = Problem(program.sense, program.objective), ""
    if problem.sense == "prove":
        raise InputError(f"a claim of kind {kind} needs an objective, under minimize or maximize")
    if kind in ("minimum", "maximum") and kind[:3] != problem.sense[:3]:
        raise InputError(f"the kind is {kind}, but the problem is to {problem.sense}")
    if not value:
        raise InputError("the value is missing")
    question, hierarchy = _question(row, kind, problem)
    question = replace(question, program=program)
    side: Side = "lower" if kind == "lower" else "upper" if kind == "upper" else "both"
    restated = None
    if hierarchy and hierarchy not in CERTIFIED_HIERARCHIES:
        restated = as_optimum_of_terms(problem, hierarchy, _order(row))
    number = Number(Question(restated) if restated else question, side, read_printed(value))
    return Claim(kind, question, number, typed, hierarchy, restated is not None)


def _list_of(row: Row, column: str) -> list[str]:
    value = row.cells.get(column, [])
    if isinstance(value, str) and re.match(r"""\[\s*["'\]]""", value):
        try:
            value = load_toml(f"list = {value}")["list"]
        except ValueError:
            raise InputError(f"{column} is not a list of quoted texts: {quote(value)}") from None
        check_escapes(column, value)
    items = value if isinstance(value, list) else [value]
    if not all(isinstance(item, str) for item in items):
        raise InputError(f"{column} must be text, or a list of texts")
    return list(filter(str.strip, map(str, items)))


def _parsed(row: Row, column: str) -> Problem:
    keyword, names = "" if column == "problem" else f"{column} ", _list_of(row, "variables")
    text = keyword + _text(row, column) + f"\nvariables {', '.join(names)}" * bool(names)
    try:
        return parse_problem(text, _list_of(row, "subject_to"))
    except InputError as error:
        # The parser counts from the keyword, which is not in the cell.
        message = re.sub(
            r"^line 1, column ([0-9]+)",
            lambda place: f"{column}, character {max(1, int(place[1]) - len(keyword))}",
            str(error),
        )
        raise InputError(message) from None


def _problem(row: Row) -> tuple[Problem, str]:
    """The problem, and its objective or statement as typed if it is not in a file."""
    given = [column for column in ("minimize", "maximize", "prove", "problem") if column in row.cells]
    if len(given) != 1:
        raise InputError("a claim needs exactly one of minimize, maximize, prove and problem")
    text = _text(row, given[0])
    if given[0] != "problem":
        return _parsed(row, given[0]), text
    path = row.file.parent / text.replace("\\", "/")
    if not os.path.isfile(path) and not re.fullmatch(r".*\.[A-Za-z]{2,4}", text):
        return _parsed(row, "problem"), ""
    if "variables" in row.cells:
        raise InputError("variables belong in the problem's file")
    if not os.path.isfile(path):
        raise InputError(f"there is no problem file {path}")
    return read_problem(path, _list_of(row, "subject_to")), ""


def _order(row: Row) -> int | None:
    whole = re.fullmatch(r"([0-9]{1,9})(?:[.,]0*)?", _text(row, "order"))
    return int(whole[1]) if whole else None


def _question(row: Row, kind: str, problem: Problem) -> tuple[Question, str | None]:
    hierarchy, order = _text(row, "hierarchy").lower(), _text(row, "order")
    hierarchy = "lasserre" if hierarchy == "sos" else hierarchy
    if kind != "relaxation":
        if hierarchy or order:
            raise InputError("a hierarchy and an order are for the kind relaxation only")
        return Question(problem), None
    if hierarchy not in _HIERARCHIES:
        found = f"there is no hierarchy {quote(hierarchy)}" if hierarchy else "the hierarchy is missing"
        raise InputError(f"{found}; choose from {', '.join(_HIERARCHIES)}")
    if hierarchy not in CERTIFIED_HIERARCHIES:
        return Question(problem), hierarchy
    problem.require_polynomial(f"the hierarchy {hierarchy}")
    if (number := _order(row)) is None:
        raise InputError(
            f"the order must be a whole number, not {quote(order)}" if order else "the order is missing"
        )
    limits.within(number, limits.MAX_DEGREE // 2, "the order")
    if hierarchy in MEASURES:
        from ..densities.boxes import box_of

        return Question(problem, hierarchy, number, box_of(problem)), hierarchy
    if 2 * number < problem.objective.degree:
        raise InputError(f"order {number} cannot express an objective of degree {problem.objective.degree}")
    return Question(problem, hierarchy, number), hierarchy


def _statement(row: Row, kind: str, value: str) -> Claim:
    """Under `prove`, in a file, as the value, or as the objective against the value."""
    if objective := [sense for sense in ("minimize", "maximize") if sense in row.cells]:
        relation = "=" if kind == "identity" else ">=" if objective[0] == "minimize" else "<="
        if not value or len(objective) > 1 or "prove" in row.cells:
            raise InputError(f"state the {kind} under prove, as in x^2 + 1 {relation} 2*x")
        cells = {name: cell for name, cell in row.cells.items() if name not in objective}
        row = replace(row, cells=cells | {"prove": f"{_text(row, objective[0])} {relation} {value}"})
    elif value and ("prove" in row.cells or "problem" in row.cells):
        raise InputError(f"an {kind} that is stated in full takes no value")
    elif value:
        row = replace(row, cells=row.cells | {"prove": value})
    problem, typed = _problem(row)
    if problem.sense != "prove" or (problem.relation == "=") != (kind == "identity"):
        raise InputError(
            f"an {kind} needs a statement with {'=' if kind == 'identity' else '>=, >, <= or <'}"
        )
    question, _ = _question(row, kind, problem)
    return Claim(kind, question, _margin(problem, typed), typed)


def _margin(problem: Problem, typed: str) -> Number | None:
    """`left >= right` says that the minimum of left - right is at least 0; a constant stays on the right."""
    if problem.strict or problem.relation == "=" or problem.is_denial:
        return None
    constant = problem.right.constant
    printed = Printed(str(constant), to_fraction(constant))
    try:
        last = read_printed(_RELATION.split(typed, maxsplit=1)[-1])
    except InputError:
        last = printed
    if not problem.right.degree and is_finite(last.value) and last.value == printed.value:
        printed = last
    return Number(Question(as_optimum(problem)), "lower" if problem.relation == ">=" else "upper", printed)
