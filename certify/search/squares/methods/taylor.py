"""Sums of squares around a unique minimiser p, for large problems with no constraints.

In u = x - p, the objective minus the bound is a small constant, a tiny linear part and the rest. One square
takes the first two. The rest has a Gram matrix far inside the cone, which a first-order method finds at a
small share of the cost of the whole relaxation.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from flint import fmpq

from ....problem import limits
from ....problem.polynomial import Monomial, Polynomial, monomial_degree, monomial_product
from ....rationals import log2, on_grid, shortest_decimal
from ....solvers.costs import BYTES_PER_UNKNOWN, available_memory
from ...findings import Bound, GiveUp, Hint
from ...model import Attempt, Model
from ...proofs import steps
from ...reduce.scale import Frame, can_shift, centred
from ..levels import with_sparse_forms
from ..relaxation.layout import Layout, Level

_PAYS_ABOVE = 0.4  # seconds; a cheaper relaxation is solved whole
_USUAL_EVALUATIONS = 150  # for the estimate of cost
_MAX_EVALUATIONS = 4000  # past this the margin is too narrow for a first-order method
_MAX_DECIMALS = 15  # all that a double knows of the minimiser
_DENOMINATOR_SECONDS = 30
"""The most that a level with a denominator may spend on the interior-point method."""


@dataclass(frozen=True)
class _Plan:
    denominator: bool
    """Whether the objective is multiplied by 1 + |x|^2."""
    evaluations: int


def _value_and_centre(model: Model) -> tuple[fmpq, dict[str, fmpq]]:
    """The bound to prove, and a short point so near the minimiser that the slope there costs little."""
    from ..zeros import rational_zeros

    if model.upper is None or not model.points:
        raise GiveUp("it needs a minimiser to start from")
    value = model.simple_value if model.goal is None else model.goal
    if value is not None and (zeros := rational_zeros(model, value)):
        return value, zeros[0]
    gap = model.allowed_gap(model.upper)
    value = (
        shortest_decimal(model.upper - gap / 10, model.upper - gap / 20) if model.goal is None else model.goal
    )
    for decimals in range(_MAX_DECIMALS):
        centre = {name: on_grid(model.points[0].get(name, 0.0), 10**decimals) for name in model.variables}
        excess = model.objective.evaluate(centre) - model.upper
        if value < model.upper and excess * 10**5 < model.upper - value:
            return value, centre
    raise GiveUp("the minimiser is not known precisely enough")


def _first_squares(goal: Polynomial) -> list[tuple[fmpq, Polynomial]]:
    """Squares with the same constant and linear parts as the goal."""
    slope, one = Polynomial({m: c for m, c in goal if monomial_degree(m) == 1}), Polynomial.of(1)
    if not slope:
        return [(goal.constant, one)]
    if goal.constant <= 0:
        raise GiveUp("the point is no minimiser")
    weight = fmpq(2) ** (log2(goal.constant) - 1)
    return [(weight, one + slope / (2 * weight)), (goal.constant - weight, one)]


def _other_valley(model: Model, frame: Frame, moments: dict[Monomial, float]) -> Hint:
    """Starts on the lines along which the second moments spread most. A lower point would attract them."""
    import numpy as np

    linear = [((name, 1),) for name in model.variables]
    spread = np.array([[moments.get(monomial_product(a, b), 0.0) for a in linear] for b in linear])
    lines = np.linalg.eigh(spread)[1].T[-3:]
    starts = (line * t for line in lines[::-1] for t in (-3, -1.5, 1.5, 3))
    points = (dict(zip(model.variables, start.tolist(), strict=True)) for start in starts)
    return Hint(tuple(map(frame.outward, points)))


def _run(plan: _Plan, model: Model) -> Iterator[Bound | Hint]:
    import numpy as np

    from ....solvers.first_order import approach
    from ...witnesses.search import explored
    from ..relaxation.formulation import Formulation
    from ..rounding.feasibility import solution_with_room
    from ..rounding.rationalization import rationalize

    value, centre = _value_and_centre(model)
    roots = [Polynomial.variable(name) for name in model.variables if plan.denominator]
    frame, goal = centred((model.objective - value) * (1 + Polynomial.sum(x * x for x in roots)), centre)
    first = _first_squares(goal)
    rest = goal - Polynomial.sum(root**2 * weight for weight, root in first)
    formulation = Formulation(Layout(rest, {}), Level(rest.degree), maximize=False)
    relaxation, solution = formulation.relaxation, None
    if relaxation.unreachable() is not None:
        raise GiveUp("the objective is too flat around this point, or at infinity")
    for progress in approach(relaxation.program(maximize_last=False), plan.evaluations):
        if progress.matrices:
            solution = rationalize(relaxation, progress.matrices, np.zeros(0))
            break
        better = explored(model, _other_valley(model, frame, relaxation.moments(progress.dual)))
        if better.upper is not None and better.upper < value and better.points:
            yield Hint(better.points)
            yield from _run(plan, better) if model.goal is None else ()
            return
    affordable = min(_DENOMINATOR_SECONDS if plan.denominator else math.inf, model.seconds_left)
    if solution is None and relaxation.shape.seconds() > affordable:
        raise GiveUp("no certificate with room to spare was found")
    # The margin is narrow if another local minimum comes close, but wider than that of the whole relaxation.
    terms = [steps.squares(first), *formulation.identity(solution or solution_with_room(relaxation))["terms"]]
    below = steps.anchored(terms=[steps.squares((1, frame.polynomial(x)) for x in roots)]) if roots else None
    yield Bound(value, frame.proof(steps.identity(terms, denominator=below)))


def attempts(model: Model) -> Iterator[Attempt]:
    own, count = model.objective.degree, len(model.variables)
    if model.constraints or model.solver or own < 4 or own % 2 or model.order not in (None, own // 2):
        return
    layout = Layout(model.objective, {})
    for extra in (0, 2) if model.order is None else (0,):
        degree = own + extra
        order = math.comb(count + degree // 2, count)
        if order > limits.MAX_MATRIX_ORDER or BYTES_PER_UNKNOWN * order**2 > available_memory():
            return
        evaluation = 2e-4 + 7e-8 * order**2 + 1e-10 * order**3
        cost = 0.05 + 2e-5 * order**2 + _USUAL_EVALUATIONS * evaluation
        rungs = with_sparse_forms(layout, Level(degree, denominator=extra))
        whole = min(
            rung.cost for rung in rungs if rung.level.sparsity in ("dense", "cliques", "wide cliques")
        )
        if whole > max(_PAYS_ABOVE, 2 * cost) and can_shift([model.objective]):
            plan = _Plan(extra > 0, min(_MAX_EVALUATIONS, int(whole / 4 / evaluation)))
            detail = f"{Level(degree, denominator=extra)}, around the minimiser"
            yield Attempt("sos", detail, cost, partial(_run, plan), degree // 2)
