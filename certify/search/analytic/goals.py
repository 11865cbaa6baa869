"""From a model to the claims that settle it, and from their proofs to findings."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import ctx, fmpq

from ...kernel import Json
from ...problem.errors import LimitError
from ...problem.hypotheses import Constraint
from ...problem.polynomial import Polynomial
from ..findings import Bound, Empty, Finding, GiveUp
from ..model import Model
from ..reduce.claims import as_claim
from . import MAX_VARIABLES
from .cells import Cell, Unsettled, by_cases_of, through
from .envelopes import outward
from .regions import prepared
from .samples import PRECISION
from .substitution import by_expanding, by_substitution, expanded, is_related
from .sums import by_terms

_FALSE = Polynomial.of(-1)
_EXACT_SECONDS = 4.0
"""For a simple value as the exact optimum, before a bound that is merely close."""
_RESTARTS = 8
_LOOSER = 1000
"""If the tolerance is out of reach, a gap this many times as wide is tried."""


def _by_cells(model: Model) -> Json:
    cell = Cell(model, None)
    if cell.dimension > MAX_VARIABLES:
        raise GiveUp("there are too many variables to cut their region into cells")
    if is_related(model) and not (cell.is_plain and cell.dimension):
        with suppress(GiveUp):
            return cell.by_envelopes(is_hasty=True)
        with suppress(GiveUp):
            return by_expanding(model)
    try:
        return cell.proof()
    except Unsettled:
        raise
    except GiveUp:
        if cell.dimension != 1 or (plain := expanded(model)).conditions == model.conditions:
            raise
    return through(prepared(plain), model, lambda claim: Cell(claim).proof())


def _proof(seconds: float | None, claim: Model) -> Json:
    if seconds is None:
        with suppress(GiveUp):
            return by_terms(claim, partial(_proof, None))
    if claim.denial is not None:
        hypotheses = {**claim.hypotheses, claim.denial: Constraint(-claim.objective)}
        claim = replace(claim, objective=_FALSE, hypotheses=hypotheses, denial=None)

    def case(model: Model) -> Json:
        if seconds is None:
            return through(prepared(model), model, _by_cells)
        return through(prepared(model), model, partial(by_substitution, seconds))

    try:
        with ctx.workprec(PRECISION):
            return by_cases_of(claim, case)
    except LimitError as error:
        raise GiveUp(str(error)) from None


def findings(seconds: float | None, model: Model) -> Iterator[Finding]:
    """`seconds` are for squares after a substitution; None asks for envelopes and halving."""
    from ..witnesses.search import explored

    for _ in range(_RESTARTS):
        try:
            yield _best(seconds, model)
            return
        except Unsettled as error:
            yield error.hint
            if model.goal is not None or (better := explored(model, error.hint)).upper == model.upper:
                raise GiveUp(str(error)) from None
            model = better
    raise GiveUp("better points keep turning up")


def _best(seconds: float | None, model: Model) -> Bound | Empty:
    def bound(goal: fmpq, deadline: float = model.deadline) -> Bound:
        return Bound(goal, _proof(seconds, as_claim(replace(model, goal=goal, deadline=deadline))))

    if model.goal is not None:
        return bound(model.goal)
    if model.upper is None:
        return Empty(_proof(seconds, replace(model, objective=_FALSE, goal=fmpq(0))))
    if (simple := model.simple_value) is not None:
        with suppress(GiveUp):
            return bound(simple, time.monotonic() + min(_EXACT_SECONDS, model.seconds_left / 4))
    if model.is_enclosed:
        raise GiveUp("no exact proof of the optimum was found")
    try:
        return bound(model.close_value)
    except Unsettled:
        raise
    except GiveUp:
        loose = outward(model.upper - (gap := _LOOSER * model.allowed_gap(model.upper)), -1, gap)
        if model.lower is not None and model.lower >= loose:
            raise
    return bound(loose)
