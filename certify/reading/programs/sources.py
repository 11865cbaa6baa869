"""The one door through which programs come in, whatever their form."""

import os
import re
from typing import Any

from ...problem.errors import InputError
from ...problem.problem import Problem
from ...problem.program import Program
from ..decoding import read_text, with_plain_line_ends
from ..sources import ProgramError, is_path, read_problem
from .sdpa import parse_sdpa
from .text import parse_program

_NO_MORE = "further requirements can be added only to text and to SymPy requirements"
_SDPA = re.compile(r"""(?>(?:\s*+["*].*+\n)*)\s*+[0-9]++[^\n]*+\n\s*+[0-9]""")


def read_program(
    source: Any, where: Any = (), unknowns: Any = None, minimize: Any = None, maximize: Any = None
) -> Program:
    """Read a Program, a path, "-" for standard input, text, a cvxpy problem, or SymPy requirements."""
    more = _listed(where)
    is_model = type(source).__module__.startswith("cvxpy.")
    if not (is_model or isinstance(source, str | os.PathLike | Program)):
        from .symbolic import symbolic_program

        requirements = source if isinstance(source, list) else [source]
        return symbolic_program([*requirements, *more], unknowns, minimize, maximize)
    if any(option is not None for option in (unknowns, minimize, maximize)):
        raise InputError(
            "`unknowns`, `minimize` and `maximize` are for SymPy; other programs state their own"
        )
    if isinstance(source, str | os.PathLike):
        if isinstance(source, str) and not is_path(source):
            text, label = with_plain_line_ends(source).lstrip("\ufeff"), ""
        else:
            text, label = read_text(source), "standard input" if source == "-" else os.fspath(source)
        return _written(text, label, more)
    if more:
        raise InputError(_NO_MORE)
    if isinstance(source, Program):
        return source
    from .convex import convex_program

    return convex_program(source)


def read_any(source: Any, where: Any = ()) -> Problem | Program:
    """A problem of any verb."""
    if isinstance(source, Program) or type(source).__module__.startswith("cvxpy."):
        return read_program(source, where)
    try:
        return read_problem(source, where)
    except ProgramError as error:
        return _written(error.args[0], error.args[1], _listed(where))
    except InputError:
        if isinstance(source, str) and _SDPA.match(source):
            return read_program(source, where)
        raise


def _listed(where: Any) -> list[Any]:
    return list(where) if isinstance(where, list | tuple) else [] if where is None else [where]


def _written(text: str, label: str, more: list[Any]) -> Program:
    if label.lower().endswith(".dat-s") or _SDPA.match(text):
        if more:
            raise InputError(_NO_MORE)
        return parse_sdpa(text, label)
    if not all(isinstance(item, str) for item in more):
        raise InputError("further requirements for a text must be text")
    return parse_program(text, more, label)
