"""The one door through which problems and numbers come in, whatever their form."""

import numbers
import os
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from flint import fmpq, fmpz

from ..problem.errors import InputError
from ..problem.polynomial import Polynomial
from ..problem.problem import Constraint, Problem, variables_of
from .assembly import restricted
from .decoding import read_text, with_plain_line_ends
from .formats.detection import parse_other_format
from .numerals import numeral_value
from .text import parse_polynomial, parse_problem, parse_where
from .tokens import quote

_FILE_NAME = re.compile(
    r"""(?: [^<>=#\n]*\.[A-Za-z]{2}\w*+                    # an extension
          | (?:\.{0,2}/|~|[A-Za-z]:[\\/]|\.{1,2}\\)[^<>=\n]*+  # the start of a path
          | [A-Za-z_]{2}[\w-]*+(?>(?:[/\\][A-Za-z_][\w-]*+)+)/?  # folders
          | [A-Za-z]{4}\w*+/? )                                # a lone word
    """,
    re.VERBOSE,
)
# What Python leaves of \tfrac, \rho and the like in a string that is not raw.
_EATEN_COMMAND = re.compile(
    r"(?:\t(?:frac|heta|imes|au|ext[a-z]*)|\frac|\r(?:ho|ight|brace)|\var[a-z]+|\x08(?:eta|egin|igg?[lr]?)"
    r"|(?<![\n\t])\tanh?(?=[ ({^\\])|\a(?:lpha|st|rc(?:sin|cos|tan))"
    r"|\n(?:icefrac|onumber|otag)|(?:(?<=[-+*])|(?<=[-+*] ))\nu)(?![A-Za-z])"
)
_ESCAPES = str.maketrans("\t\f\r\v\b\a\n", "tfrvban")
_MAX_PATH_LENGTH = 4096
_PROGRAM = re.compile(r"(?:^|;)[ \t]*+find[ \t]++[^\W\d]", re.IGNORECASE | re.MULTILINE)


class ProgramError(InputError):
    """The text is one for `find`. It comes along, since standard input cannot be read twice."""

    def __str__(self) -> str:
        return f"{self.args[1] or 'this'} is a program with unknowns: use `find`"


def read_problem(source: object, where: object = ()) -> Problem:
    """Read a Problem, a path, "-" for standard input, text, a Polynomial, a number or a SymPy object.

    `where` adds one or several constraints, as text or SymPy relations.
    """
    items = _listed(where)
    texts = [item for item in items if isinstance(item, str)]
    for text in [source, *texts] if isinstance(source, str) else texts:
        _check_escapes(text)
    plain = tuple([item for item in items if isinstance(item, Constraint)])
    added = Problem("minimize", Polynomial(), plain)
    given = [*variables_of(c.polynomial for c in plain)]
    if symbolic := [item for item in [source, *items] if _is_sympy(item)]:
        from .symbolic import SympyReader

        reader = SympyReader(symbolic)
        source = reader.problem(source) if _is_sympy(source) else source
        added = restricted(added, reader.constraints([item for item in items if _is_sympy(item)]))
        given += reader.names
    if isinstance(source, str | os.PathLike):
        problem = _read_written(source, texts, given)
    else:
        problem = _with_texts(_as_problem(source), texts, given)
    return restricted(problem, added)


def read_number(value: object) -> fmpq:
    """The exact value. A float stands for the shortest decimal that Python prints for it: 0.1 is 1/10."""
    if _is_sympy(value):
        from .symbolic import SympyReader

        value = SympyReader([value]).polynomial(value)
    elif isinstance(value, str):
        value = parse_polynomial(value)
    if isinstance(value, Polynomial):
        if value.degree:
            raise InputError(f"expected a number, but {quote(value.variables[0])} is a variable")
        return value.constant
    if isinstance(value, fmpq | fmpz):
        return fmpq(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise InputError(f"expected a number, not {type(value).__name__}")
    if isinstance(value, numbers.Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if not Decimal(str(value)).is_finite():
        raise InputError(f"expected a finite number, not {value}")
    return numeral_value(str(value))


def _check_escapes(text: str) -> None:
    if found := _EATEN_COMMAND.search(text):
        command = "\\" + found[0][:20].translate(_ESCAPES)
        raise InputError(
            f"the text seems to hold {command} with its {command[:2]} taken for an escape; write LaTeX "
            'as a raw string, r"...", or put a space after a tab or line break that is meant'
        )


def _is_sympy(item: object) -> bool:
    return any(kind.__module__.startswith("sympy.") for kind in type(item).__mro__)


def _listed(where: Any) -> list[object]:
    several = isinstance(where, Iterable) and not isinstance(where, str | Polynomial) and not _is_sympy(where)
    items = list(where) if several else [] if where is None else [where]
    for item in items:
        _refuse_comparison(item)
        if not isinstance(item, str | Constraint) and not _is_sympy(item):
            raise InputError(f"a constraint must be text or a SymPy relation, not {type(item).__name__}")
    return items


def _refuse_comparison(item: object) -> None:
    if isinstance(item, bool):
        raise InputError(
            f"Python has already reduced this relation to {item}; write it as text, or use Eq(a, b)"
        )


def _as_problem(source: object) -> Problem:
    _refuse_comparison(source)
    if isinstance(source, Problem):
        return source
    if isinstance(source, Polynomial):
        return Problem("minimize", source)
    if isinstance(source, numbers.Real | Decimal | fmpq | fmpz):
        return Problem("minimize", Polynomial.of(read_number(source)))
    raise InputError(f"a problem must be text, a path or a SymPy object, not {type(source).__name__}")


def _read_written(source: str | os.PathLike[str], where: list[str], given: list[str]) -> Problem:
    if isinstance(source, str) and not is_path(source):
        text, label = with_plain_line_ends(source).lstrip("\ufeff"), ""
    else:
        text, label = read_text(source), "standard input" if source == "-" else os.fspath(source)
    if label.lower().endswith(".dat-s"):
        raise ProgramError(text, label)
    if problem := parse_other_format(text, label):
        return _with_texts(problem, where, given)
    try:
        return parse_problem(text, where, given, label)
    except InputError:
        if _PROGRAM.search(text):
            raise ProgramError(text, label) from None
        raise


def is_path(source: str) -> bool:
    if len(source) > _MAX_PATH_LENGTH or "\n" in source:
        return False
    exists = os.path.exists(source) and not os.path.isdir(source)
    return source == "-" or exists or bool(_FILE_NAME.fullmatch(source))


def _with_texts(problem: Problem, where: list[str], given: list[str]) -> Problem:
    return restricted(problem, parse_where(where, [*problem.stated_variables, *given])) if where else problem
