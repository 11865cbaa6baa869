"""A program from SymPy's relations and matrices. Importing this module imports SymPy."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy

from ...problem.errors import InputError
from ...problem.polynomial import Polynomial
from ...problem.program import Program, Requirement
from ..assembly import restricted
from ..matrices import symmetric
from ..symbolic import SympyReader
from .text import variables_in


def _parts(item: Any) -> Iterator[tuple[Any, list[Any]]]:
    """Each claim, with the conditions on its variables."""
    if isinstance(item, sympy.Implies):
        item = item.args[::-1]
    claim, *given = item if isinstance(item, tuple) and item else [item]
    conditions = [c for entry in given for c in (entry if isinstance(entry, list | tuple) else [entry])]
    for part in sorted(claim.args, key=sympy.default_sort_key) if isinstance(claim, sympy.And) else [claim]:
        yield part, conditions


def _terms(claim: Any) -> list[Any]:
    return list(claim) if isinstance(claim, sympy.MatrixBase) else [claim]


def _requirement(claim: Any, conditions: list[Any]) -> Requirement:
    reader = SympyReader([*_terms(claim), *conditions])
    domain = reader.constraints(conditions)
    if isinstance(claim, sympy.MatrixBase):
        if not domain.is_polynomial:
            raise InputError("the conditions on a matrix must be polynomial relations between real variables")
        matrix = symmetric([[*map(reader.polynomial, row)] for row in claim.tolist()])
        return replace(matrix, constraints=domain.constraints)
    if (problem := reader.problem(claim)).sense != "prove":
        raise InputError(f"a requirement is a relation or a matrix, and {claim!s:.60} is neither")
    return restricted(problem, domain)


def symbolic_program(items: list[Any], unknowns: Any, minimize: Any, maximize: Any) -> Program:
    """A requirement holds for all values of its other symbols. A pair (claim, conditions) restricts them."""
    symbols = [unknowns] if isinstance(unknowns, sympy.Symbol | sympy.Indexed) else list(unknowns or ())
    if not symbols or not all(isinstance(symbol, sympy.Symbol | sympy.Indexed) for symbol in symbols):
        raise InputError(
            "a program is text, a path, a cvxpy problem, or SymPy requirements with unknowns=[symbols]"
        )
    if minimize is not None and maximize is not None:
        raise InputError("give `minimize` or `maximize`, not both")
    aims = [aim for aim in (minimize, maximize) if aim is not None]
    parts = [part for item in items for part in _parts(item)]
    reader = SympyReader([*symbols, *aims, *(t for claim, given in parts for t in [*_terms(claim), *given])])
    for symbol in symbols:
        if (assumed := SympyReader([symbol]).constraints([])).hypotheses:
            raise InputError(
                f"unknowns are plain real symbols; state {assumed.hypotheses[0]} as a requirement"
            )
    names = tuple([reader.polynomial(symbol).variables[0] for symbol in symbols])
    objective = reader.polynomial(aims[0]) if aims else Polynomial()
    requirements = tuple([_requirement(*part) for part in parts])
    used = {
        *objective.variables,
        *(name for requirement in requirements for name in variables_in(requirement)),
    }
    if idle := [name for name in names if name not in used]:
        raise InputError(f"the unknown {idle[0]} is never used; remove it")
    return Program(
        names, requirements, None if not aims else "minimize" if maximize is None else "maximize", objective
    )
