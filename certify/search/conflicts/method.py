"""The method `cases`: when it is worth trying, and with how much effort."""

from collections.abc import Iterator
from functools import partial

from ...problem.hypotheses import Either
from ..findings import Finding
from ..model import Attempt, Model
from .effort import EFFORTS, Effort

_MANY_DISJUNCTIONS = 4
"""With fewer, listing the cases costs little, and the proofs are easier to read."""


def _run(effort: Effort, model: Model) -> Iterator[Finding]:
    from .engine import search

    return search(effort, model)


def promising(model: Model) -> bool:
    """For many disjunctions, and for the question whether algebraic constraints have a solution."""
    disjunctions = sum(isinstance(condition, Either) for condition in model.conditions.values())
    is_algebraic = disjunctions == len(model.conditions) and bool(model.hypotheses or disjunctions)
    return disjunctions >= _MANY_DISJUNCTIONS or (is_algebraic and not model.objective.degree)


def attempts(model: Model) -> Iterator[Attempt]:
    if model.goal is not None and model.order is None:
        for effort in EFFORTS:
            yield Attempt("cases", effort.label, effort.cost, partial(_run, effort))


def opening(model: Model) -> list[Attempt]:
    """For a question of satisfiability, the attempt that takes less time than a search for points."""
    is_question = not (model.objective.degree or model.definitions) and model.objective.constant < 0
    return [*attempts(model)][:1] if is_question and promising(model) else []
