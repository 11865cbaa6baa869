"""The method `subdivide`: which forms of a claim go to the prover, and with how much effort."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import fmpq

from ...problem.hypotheses import Applied, Either
from ...problem.polynomial import Polynomial
from ..findings import Bound, Empty, GiveUp, Hint
from ..model import Attempt, Model
from ..reduce.claims import Negative, as_claim, proved_as
from ..reduce.clear import with_cleared_hypotheses
from ..reduce.order import ordered
from ..reduce.powers import in_powers, substitution, with_reciprocal
from ..reduce.solve import solvable, solved
from .effort import AS_IT_STANDS, EFFORTS, SIGN_BY_SQUARES, Effort

NAME = "subdivide"
_MAX_VARIABLES = 9
"""A cone in more dimensions has too many cells."""
_MAX_DISJUNCTIONS = 10
_MAX_DEFINITIONS = 60
_POLYNOMIAL_DELAY = 0.25
"""A polynomial claim first goes to small sums of squares, whose proofs are shorter."""

Form = Callable[[Model], Model]


def _as_stated(model: Model) -> Model:
    return model


def _with_reciprocal(model: Model) -> Model:
    return ordered(with_reciprocal(model))


def _in_powers(model: Model) -> Model:
    from .prover import sign_proof

    return ordered(in_powers(sign_proof, model))


def _solved(model: Model) -> Model:
    from .prover import sign_proof

    return solved(sign_proof, ordered(model))


def _forms(model: Model) -> Iterator[tuple[str, Form]]:
    yield "", ordered
    if with_reciprocal(model).definitions != model.definitions:
        yield ", with one variable as a reciprocal", _with_reciprocal
    if solvable(model):
        yield ", with an equation solved", _solved
    if (power := substitution(model)[0]) > 1:
        yield f", in roots of index {power}", _in_powers


def _goals(model: Model) -> list[fmpq]:
    if model.goal is not None:
        return [model.goal]
    if model.upper is None:
        raise GiveUp("it needs a feasible point to aim at")
    exact = [] if model.simple_value is None else [model.simple_value]
    return exact if model.is_enclosed else [*exact, model.close_value]


def _run(form: Form, effort: Effort, model: Model) -> Iterator[Bound | Empty | Hint]:
    from .prover import Prover, sign_proof
    from .samples import Samples

    if (
        model.upper is None
        and model.objective.degree
        and not Samples(with_cleared_hypotheses(sign_proof, model)).count
    ):
        # No feasible point was seen, and the user should hear if there is none.
        nothing = replace(model, objective=Polynomial.of(-1), goal=fmpq(0), denial=None)
        with suppress(GiveUp):
            yield Empty(Prover(SIGN_BY_SQUARES).prove(nothing))
            return
    failure = GiveUp("the bound is close enough")
    for goal in _goals(model):
        claim = as_claim(replace(model, goal=goal))
        try:
            yield Bound(goal, proved_as(form(claim), claim, Prover(effort).prove))
            return
        except GiveUp as error:
            failure = error
            if isinstance(error, Negative) and error.hint.points:
                yield error.hint
    raise failure


def is_lifted(model: Model) -> bool:
    return bool(model.definitions) or any(isinstance(c, Either) for c in model.conditions.values())


def _suits(model: Model, effort: Effort) -> bool:
    has_roots = any(d.function in ("root", "cbrt") for d in model.definitions)
    return has_roots or not (effort.tangents or effort.keeps_roots)


def attempts(model: Model) -> Iterator[Attempt]:
    disjunctions = sum(isinstance(c, Either) for c in model.conditions.values())
    if (
        model.order is not None
        or disjunctions > _MAX_DISJUNCTIONS
        or len(model.definitions) > _MAX_DEFINITIONS
    ):
        return
    # Functions are plain variables here, which settles only what is evident.
    is_algebraic = not any(isinstance(c, Applied) for c in model.conditions.values())
    if is_lifted(model) and is_algebraic:
        for effort in filter(partial(_suits, model), AS_IT_STANDS):
            yield Attempt(NAME, effort.label, effort.cost, partial(_run, _as_stated, effort))
    if len({*model.variables} - {d.variable for d in model.definitions}) > _MAX_VARIABLES:
        return
    delay = 0 if is_lifted(model) else _POLYNOMIAL_DELAY
    for position, (detail, form) in enumerate(_forms(model)):
        for effort in filter(partial(_suits, model), EFFORTS if is_algebraic else EFFORTS[:1]):
            cost = effort.cost * (1 + position / 4) + delay
            yield Attempt(NAME, effort.label + detail, cost, partial(_run, form, effort))


def opening(model: Model) -> list[Attempt]:
    """For a lifted claim, the attempt that needs no solver: it takes less time than a search for points."""
    is_worth_it = model.goal is not None and is_lifted(model)
    return [a for a in attempts(model) if a.cost <= EFFORTS[0].cost] if is_worth_it else []


def settle(model: Model, seconds: float) -> Bound | Empty | None:
    """A subproblem, as far as attempts of this total estimated cost can."""
    from ..squares.attempt import best_bound

    left = seconds
    for attempt in sorted(attempts(model), key=lambda attempt: attempt.cost):
        if (left := left - attempt.cost) >= 0:
            with suppress(GiveUp):
                return next(found for found in attempt.run(model) if isinstance(found, Bound | Empty))
    return best_bound(model, seconds)
