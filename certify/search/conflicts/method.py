"""The method `cases`: when it is worth trying, and with how much effort."""

from collections.abc import Iterator
from functools import partial

from ...problem.hypotheses import Either
from ..findings import Finding
from ..model import Attempt, Model
from .effort import EFFORTS, Effort

_MANY_DISJUNCTIONS = 4
"""With fewer, listing the cases costs little, and the proofs are easier to read."""
_PRIORITY = 0.03
"""Scales the cost of elimination for satisfiability, where dozens of small levels of squares seldom help."""


def _run(effort: Effort, model: Model) -> Iterator[Finding]:
    from .engine import search

    return search(effort, model)


def _is_question(model: Model) -> bool:
    """Whether it asks only if the constraints have a solution."""
    return not (model.objective.degree or model.definitions) and model.objective.constant < 0


def promising(model: Model) -> bool:
    """For many disjunctions, and for the question whether algebraic constraints have a solution."""
    disjunctions = sum(isinstance(condition, Either) for condition in model.conditions.values())
    is_algebraic = disjunctions == len(model.conditions) and bool(model.hypotheses or disjunctions)
    return disjunctions >= _MANY_DISJUNCTIONS or (is_algebraic and not model.objective.degree)


def attempts(model: Model) -> Iterator[Attempt]:
    if model.goal is not None and model.order is None:
        for effort in EFFORTS:
            is_early = _is_question(model) and not effort.seconds
            yield Attempt(
                "cases", effort.label, effort.cost * (_PRIORITY if is_early else 1), partial(_run, effort)
            )


def opening(model: Model) -> list[Attempt]:
    """For a question of satisfiability, the attempt that takes less time than a search for points."""
    return [*attempts(model)][:1] if _is_question(model) and promising(model) else []
