"""When a tree of linear programs is worth starting, and how soon."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, cast

from ...problem.hypotheses import Integer
from ...problem.problem import Problem
from ..findings import Bound, Empty, Finding, Progress, Witness
from ..model import Attempt, Engine, Model

if TYPE_CHECKING:
    from .engine import Company

_FEW_VARIABLES = 7
"""Up to here, squares usually settle a polynomial problem at once, with a shorter proof."""
_MANY_VARIABLES = 12
_HEAD_START = 1.5
"""Seconds that the other methods have to themselves on such a problem."""
_MAX_TERMS = 200_000


def _search(problem: Problem, gather: Callable[[], "Company"], model: Model) -> Iterator[Finding | Progress]:
    from . import engine, linear, powers
    from .nodes import Setup

    is_strict, company = problem.strict, gather()
    if model.variables and is_linear(model, 2):
        for finding in linear.solve(model):
            if not (is_strict and isinstance(finding, Bound)):
                yield finding
            is_endless = isinstance(finding, Witness) and finding.value is None
            if (
                is_endless
                or isinstance(finding, Empty)
                or (isinstance(finding, Bound) and model.goal is None)
            ):
                return
    yield from engine.search(Setup(model, is_strict, powers.written_powers(problem)), company)


def is_linear(model: Model, objective_degree: int = 1) -> bool:
    is_flat = not model.conditions and all(p.degree <= 1 for p in model.polynomials[1:])
    return is_flat and model.objective.degree <= objective_degree


def has_integers(model: Model) -> bool:
    return any(isinstance(condition, Integer) for condition in model.conditions.values())


def _ends(model: Model) -> int:
    return sum(len(p) <= 2 and len(p.variables) == 1 for p in model.polynomials[1:])


def is_beyond_squares(model: Model) -> bool:
    """Whether the tree should have all the cores."""
    is_plain = bool(model.definitions) or all(p.degree <= 2 for p in model.polynomials)
    is_large = model.goal is None and _ends(model) >= len(model.variables) > _MANY_VARIABLES
    return has_integers(model) or (is_large and is_plain)


def delay(model: Model) -> float:
    """Seconds before `auto` starts the tree; infinite if it should not."""
    if model.order is not None or sum(map(len, model.polynomials)) > _MAX_TERMS:
        return math.inf
    if has_integers(model):
        return 0.0
    size = len(model.variables) - len(model.definitions)
    if size > _FEW_VARIABLES and is_linear(model, 2):
        return 0.0
    if not (model.hypotheses or model.conditions):
        return math.inf
    is_boxed = _ends(model) >= 2 * size
    if model.goal is None and (
        size > _FEW_VARIABLES or not model.objective.degree or (model.definitions and is_boxed)
    ):
        return 0.0
    return _HEAD_START / 3 if is_boxed or model.conditions or model.goal is None else _HEAD_START


def attempt(problem: Problem, gather: Callable[[], "Company"]) -> Attempt:
    return Attempt("branch", "linear programs", 0.0, cast(Engine, partial(_search, problem, gather)))
