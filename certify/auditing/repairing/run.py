"""A repair from start to end: read, mend under the clock, and say what survives."""

import os
import time
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from flint import fmpq

from ... import kernel
from ...decimals import decimal
from ...problem.errors import InputError
from ...problem.problem import Problem
from ...rationals import to_fraction
from ...reading.sources import read_number, read_problem
from ...search.proofs import certificates
from ...search.strategy.schedule import run_alone
from ...search.strategy.settings import Settings
from ..questions import as_optimum
from .mending import Fit, Mended, mend
from .multipliers import Multiplier, from_gram, from_squares
from .results import Repair

_TYPED_DIGITS = 60


def repair(
    problem: Any,
    where: Any = (),
    *,
    grams: Sequence[tuple[Any, Any]] = (),
    squares: Sequence[Any] = (),
    bound: Any = None,
    time_limit: float | None = None,
) -> Repair:
    """Make a floating-point certificate exact, giving up as little of its bound as possible.

    Give the plain sum of squares and then the multiplier of each inequality: either as `grams`, pairs of a
    monomial basis and a matrix, or as `squares`, one list of polynomials for each.
    """
    clock = Settings.read("sos", time_limit=time_limit).clock
    stated = read_problem(problem, where)
    stated.require_polynomial("`repair`")
    goal, claimed = _as_bound(stated, None if bound is None else read_number(bound))
    sign = -1 if goal.sense == "maximize" else 1
    job = partial(
        mend, goal, _multipliers(grams, squares, stated), None if claimed is None else sign * claimed
    )
    messages, failure = run_alone("repair", job, clock)
    fit = next((message for message in messages if isinstance(message, Fit)), None)
    mended = next((message for message in reversed(messages) if isinstance(message, Mended)), None)
    claimed = sign * fit.claimed if fit else claimed
    verdict = mended.verdict if mended else None
    lost = fit.claimed - verdict.floor if fit and verdict and verdict.floor is not None else None
    if verdict and stated.sense == "prove" and lost == 0:
        verdict = kernel.check(certificates.holds(stated, verdict.certificate["proof"]["bound"]))
    return Repair(
        verdict.problem if verdict else stated,
        verdict,
        mended.method if mended else None,
        time.monotonic() - clock.started,
        notes=tuple(_notes(claimed, lost, fit, failure)),
        claimed=None if claimed is None else to_fraction(claimed),
        lost=None if lost is None else to_fraction(lost),
    )


def _as_bound(problem: Problem, bound: fmpq | None) -> tuple[Problem, fmpq | None]:
    if problem.sense != "prove":
        return problem, bound
    if problem.relation not in (">=", "<="):
        raise InputError("a certificate to repair must be for a claim with >= or <=, or for a bound")
    if bound is not None:
        raise InputError("the claim states its own bound; give a bound only with minimize or maximize")
    return as_optimum(problem), problem.right.constant


def _multipliers(
    grams: Sequence[tuple[Any, Any]], squares: Sequence[Any], problem: Problem
) -> list[Multiplier]:
    if bool(grams) == bool(squares):
        raise InputError("give either bases with Gram matrices, or squares")
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in grams):
        raise InputError("grams must be a list of pairs (basis, matrix)")
    if grams:
        return [from_gram(basis, matrix, problem.variables) for basis, matrix in grams]
    if isinstance(squares, str | os.PathLike):
        squares = [squares]
    # Without inequalities there is one sum, so a plain list of polynomials can mean only that.
    is_one_sum = all(c.relation == "=" for c in problem.constraints) and (
        len(squares) > 1 or not isinstance(squares[0], str | os.PathLike | list | tuple)
    )
    return [from_squares(part, problem.variables) for part in ([squares] if is_one_sum else squares)]


def _as_typed(value: fmpq) -> str:
    down, up = decimal(value, "down", _TYPED_DIGITS), decimal(value, "up", _TYPED_DIGITS)
    return down if down == up else str(value)


def _notes(claimed: fmpq | None, lost: fmpq | None, fit: Fit | None, failure: str) -> Iterator[str]:
    if fit and fit.error:
        yield f"the float identity is off by up to {decimal(fit.error, 'up', 2)} in a coefficient"
    bound = "the claimed bound" + (f" {_as_typed(claimed)}" if claimed is not None else "")
    if lost is None:
        yield f"nothing of {bound} survives: {failure or 'no exact certificate was found in these bases'}"
    elif lost:
        cause = f" ({failure})" if failure else ""
        yield f"the exact bound is weaker than {bound}, by {decimal(lost, 'up', 3)}{cause}"
    else:
        yield f"all of {bound} survives"
