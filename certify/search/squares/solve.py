"""Run one level: prove a given bound exactly, or find the best one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Monomial, Polynomial
from ...rationals import exact, shortest_decimal, to_float
from ..findings import Bound, Empty, GiveUp, Hint
from ..model import Model
from ..proofs import steps
from ..reduce.scale import Frame, frames
from .relaxation.formulation import Formulation
from .relaxation.layout import Layout, Level
from .relaxation.relaxation import Relaxation
from .rounding.feasibility import NoSolution, exact_solution
from .rounding.optimum import Aim, Unbounded, best_solution
from .rounding.precision import Effort
from .rounding.zeros import through_zeros
from .zeros import PRECISE_BITS, algebraic_zeros, rational_zeros

_LARGE_ORDER = 60  # a larger relaxation may use more of the tolerance, as digits are dear
_MOST_LOSS = 1e-4  # in the relaxation's units, however wide the tolerance


def _nonnegative_constant(goal: Polynomial) -> Json:
    return steps.identity([steps.multiple(goal.constant)]) if not goal.degree and goal.constant >= 0 else None


def prove_in(frame: Frame, model: Model, level: Level, value: fmpq, effort: Effort) -> Json:
    layout = Layout(frame.polynomial(model.objective - value), frame.hypotheses(model))
    formulation = Formulation(layout, level, maximize=False)
    zeros = [frame.inward(zero) for zero in rational_zeros(model, value)]

    def refine(relaxation: Relaxation) -> Relaxation | None:
        found = algebraic_zeros(model, value, layout.homogeneous) if effort.seconds else []
        precise = [frame.inward(zero) for zero in found]
        smaller = through_zeros(relaxation, layout.hypotheses, precise, fmpq(1, 2**PRECISE_BITS))
        return smaller if smaller.total_order < relaxation.total_order else None

    solution = exact_solution(through_zeros(formulation.relaxation, layout.hypotheses, zeros), effort, refine)
    return frame.proof(formulation.identity(solution))


def prove(model: Model, level: Level, value: fmpq, effort: Effort) -> Json:
    """A proof of objective - value >= 0, or `GiveUp`."""
    if trivial := _nonnegative_constant(model.objective - value):
        return trivial
    homogeneous = Layout(model.objective - value, model.hypotheses).homogeneous
    *others, last = islice(frames(model, keep_origin=homogeneous), 2 if effort.precise_seconds else 1)
    for frame in others:
        try:
            return prove_in(frame, model, level, value, effort)
        except NoSolution:
            raise
        except GiveUp:
            effort = replace(effort, precise_seconds=0)
    return prove_in(last, model, level, value, effort)


def emptiness(model: Model, level: Level, effort: Effort) -> Empty:
    question = Model(Polynomial.of(-1), model.hypotheses, model.unused)
    return Empty(prove(question, replace(level, denominator=0, power=0), fmpq(0), effort))


@dataclass(frozen=True)
class Outcome:
    frame: Frame
    bound: Bound | None
    estimate: fmpq
    """The relaxation's value, as the solver sees it."""
    moments: dict[Monomial, float]
    """In the frame's coordinates; empty if there are none."""
    settled: bool

    @property
    def starts(self) -> Hint:
        from ..witnesses.moments import points_from_moments

        variables = sorted({name for monomial in self.moments for name, _ in monomial})
        return Hint(tuple(map(self.frame.outward, points_from_moments(self.moments, variables))))


def outcomes(frame: Frame, model: Model, level: Level, effort: Effort) -> Iterator[Outcome]:
    """Maximize the bound, with ever more precision. With a goal, only a bound that meets it is rounded."""
    objective = frame.polynomial(model.objective)
    offset = objective.constant
    formulation = Formulation(Layout(objective - offset, frame.hypotheses(model)), level, maximize=True)
    unit, relaxation = formulation.unit, formulation.relaxation
    if not relaxation.monomials:
        raise Unbounded("the equations have no solution")

    def scaled(value: fmpq | None) -> float | None:
        return None if value is None else to_float((value - offset) / unit)

    def loss(value: float) -> float:
        found = offset + unit * exact(value)
        allowed = model.allowed_gap(found) / (8 if relaxation.total_order > _LARGE_ORDER else 100)
        if model.order is None and model.upper is not None and model.goal is None and model.tolerance is None:
            # A level that falls short in any case is not worth many digits.
            allowed = max(allowed, (model.upper - found) / 10**4)
        return min(_MOST_LOSS, max(1e-290, to_float(allowed / unit)))

    necessary = model.lower if model.goal is None else model.goal
    aim = Aim(loss, scaled(model.goal), scaled(necessary), scaled(model.upper) or 0.0)
    for optimum in best_solution(relaxation, aim, effort):
        bound = None
        if optimum.exact:
            found = offset + unit * optimum.exact.free[-1]
            value = shortest_decimal(found - unit * exact(loss(float(optimum.exact.free[-1])) / 4), found)
            value = model.goal if model.goal is not None and model.goal <= found else value
            bound = Bound(value, frame.proof(formulation.identity(optimum.exact, found - value)))
        mass = optimum.moments.get((), 0)
        moments = {m: value / mass for m, value in optimum.moments.items()} if mass > 0 else {}
        yield Outcome(frame, bound, offset + unit * exact(optimum.estimate), moments, optimum.settled)


def maximize(model: Model, level: Level, effort: Effort) -> Iterator[Bound | Empty | Hint]:
    """The best bound of this level, and starts for local search."""
    if not model.objective.degree and model.upper is not None:
        yield Bound(model.objective.constant, steps.identity())
        return
    for frame in islice(frames(model), 2):
        try:
            for outcome in outcomes(frame, model, level, effort):
                if outcome.bound:
                    yield outcome.bound
                if outcome.moments and not replace(model, lower=outcome.estimate).is_enclosed:
                    yield outcome.starts
                if outcome.settled:
                    return
        except Unbounded:
            yield emptiness(model, level, effort)
            return
        if not effort.seconds:
            return
        effort = replace(effort, precise_seconds=0)
