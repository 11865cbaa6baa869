"""The method `envelope`, for models with exp, log, sin, cos, atan or real powers."""

from collections.abc import Iterator
from functools import partial

from ...problem.hypotheses import Applied, Either
from ..findings import Finding
from ..model import Attempt, Model
from . import MAX_VARIABLES

NAME = "envelope"
_MAX_FUNCTIONS, _MAX_DISJUNCTIONS = 60, 8
_SQUARES = (0.5, 6.0)
"""The estimated seconds for sums of squares after a substitution, at the first try and at the second."""


def _run(seconds: float | None, model: Model) -> Iterator[Finding]:
    from .goals import findings

    return findings(seconds, model)


def attempts(model: Model) -> Iterator[Attempt]:
    functions = [c.function for c in model.conditions.values() if isinstance(c, Applied)]
    disjunctions = sum(isinstance(c, Either) for c in model.conditions.values())
    free = len({*model.variables} - {definition.variable for definition in model.definitions})
    if not 0 < len(functions) <= _MAX_FUNCTIONS or disjunctions > _MAX_DISJUNCTIONS:
        return
    yield Attempt(NAME, "envelopes and halving", 0.005 if free <= MAX_VARIABLES else 0.5, partial(_run, None))
    if free <= MAX_VARIABLES and (len(functions) > 1 or functions[0] in ("sin", "cos")):
        yield from (Attempt(NAME, "substitution", 2 * s, partial(_run, s)) for s in _SQUARES)
