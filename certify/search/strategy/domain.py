"""Proofs that a statement's operations are defined wherever its constraints hold."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from flint import fmpq

from ...kernel import Json
from ...problem.problem import Problem
from ..findings import Bound, GiveUp
from ..model import Model
from ..proofs.naming import indexed
from .questions import attempts_for
from .schedule import Clock, run_alone
from .worker import preload

_MAX_PAIRS = 5000
"""Conditions times constraints: the kernel lifts the constraints again for each condition."""
_FEW_VARIABLES = 12
"""With more, only the cheapest proof is tried."""
_SECONDS, _SHARE = 2.0, 0.1
"""The most that this takes, and the share of the time limit. What is not proved is shown to the user."""


def _by_envelopes(side: Problem, model: Model) -> Json:
    for attempt in attempts_for(side, model, "envelope")[:1]:
        for found in attempt.run(model):
            if isinstance(found, Bound) and found.value == 0:
                return found.proof
    raise GiveUp("the condition was not proved")


def _proofs(problem: Problem) -> Iterator[tuple[int, Json]]:
    from ..algebraic.effort import SIGN_BY_COEFFICIENTS, SIGN_BY_SQUARES
    from ..algebraic.prover import Prover

    left = dict(enumerate(map(Problem.of, problem.domain_claims())))
    for effort in (SIGN_BY_COEFFICIENTS, SIGN_BY_SQUARES, None):
        is_cheap = effort is SIGN_BY_COEFFICIENTS
        for position, side in [
            (k, p) for k, p in left.items() if is_cheap or len(p.variables) <= _FEW_VARIABLES
        ]:
            count = len(side.hypotheses)
            model = Model.of(side.target, side.hypotheses, definitions=side.definitions, goal=fmpq(0))
            with suppress(GiveUp):
                proof = (
                    Prover(effort).prove(model.strictly() if side.strict else model)
                    if effort
                    else _by_envelopes(side, model)
                )
                del left[position]
                yield position, [indexed(proof, count + side.strict)]


def domain_proofs(problem: Problem, clock: Clock) -> Json:
    """The certificate's `domain`, or None if nothing was proved."""
    if not 0 < len(problem.domain) * (1 + len(problem.constraints)) <= _MAX_PAIRS:
        return None
    preload(["certify.search.algebraic.prover"])
    brief = Clock(min(_SECONDS, _SHARE * clock.left), clock.progress, clock.jobs)
    messages, _ = run_alone("the domain", partial(_proofs, problem), brief)
    clock.tracebacks += brief.tracebacks
    clock.interrupted |= brief.interrupted
    found: dict[int, Json] = dict(messages)  # type: ignore[arg-type]
    return [found.get(position) for position in range(len(problem.domain))] if found else None
