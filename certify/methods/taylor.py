"""Sums of squares around a unique minimiser p, for large problems with no constraints.

In u = x - p, the objective minus the bound is a small constant, a tiny linear part and the rest. One square
takes the first two. The rest has a Gram matrix far inside the cone, which a first-order method finds at a
small share of the cost of the whole relaxation.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from statistics import mean, median_low

from flint import fmpq

from ..hierarchy.attempt import explored
from ..hierarchy.levels import with_sparse_forms
from ..problem import limits
from ..problem.polynomial import Monomial, Polynomial, monomial_degree, monomial_product
from ..proofs import steps
from ..rationals import log2, on_grid, shortest_decimal
from ..relaxation.frame import Frame, can_shift
from ..relaxation.layout import Layout, Level
from ..solvers.costs import available_memory
from ..task import Attempt, Bound, GiveUp, Hint, Task

_PAYS_ABOVE = 0.4
_USUAL_EVALUATIONS = 150
_MAX_EVALUATIONS = 4000
_MAX_DECIMALS = 15
_DENOMINATOR_SECONDS = 30
"""The most that a level with a denominator may spend on the interior-point method."""
_BYTES_FOR_AN_ENTRY = 1500


@dataclass(frozen=True)
class _Plan:
    denominator: bool
    """Whether the objective is multiplied by 1 + |x|^2."""
    evaluations: int


def _value_and_centre(task: Task) -> tuple[fmpq, dict[str, fmpq]]:
    """The bound to prove, and a short point so near the minimiser that the slope there costs little."""
    from ..hierarchy.zeros import rational_zeros

    if task.upper is None or not task.points:
        raise GiveUp("it needs a minimiser to start from")
    value = task.simple_value if task.goal is None else task.goal
    if value is not None and (zeros := rational_zeros(task, value)):
        return value, zeros[0]
    gap = task.allowed_gap(task.upper)
    value = shortest_decimal(task.upper - gap / 10, task.upper - gap / 20) if task.goal is None else task.goal
    for decimals in range(_MAX_DECIMALS):
        centre = {name: on_grid(task.points[0].get(name, 0.0), 10**decimals) for name in task.variables}
        if value < task.upper and (task.objective.evaluate(centre) - task.upper) * 10**5 < task.upper - value:
            return value, centre
    raise GiveUp("the minimiser is not known precisely enough")


def _scales(shifted: Polynomial) -> dict[str, fmpq]:
    """They make the variables' highest powers alike, and those about as large as their squares."""
    names, degree = shifted.variables, shifted.degree
    low, high = ([log2(shifted.coefficient(((name, k),))) for name in names] for k in (2, degree))
    own = [int((median_low(high) - bits) / degree) for bits in high]
    common = mean((a - b) / (degree - 2) - k for a, b, k in zip(low, high, own, strict=True))
    return {name: fmpq(2) ** (k + round(common - 0.25)) for name, k in zip(names, own, strict=True)}


def _first_squares(goal: Polynomial) -> list[tuple[fmpq, Polynomial]]:
    """Squares with the same constant and linear parts as the goal."""
    slope, one = Polynomial({m: c for m, c in goal if monomial_degree(m) == 1}), Polynomial.of(1)
    if not slope:
        return [(goal.constant, one)]
    if goal.constant <= 0:
        raise GiveUp("the point is no minimiser")
    weight = fmpq(2) ** (log2(goal.constant) - 1)
    return [(weight, one + slope / (2 * weight)), (goal.constant - weight, one)]


def _other_valley(task: Task, frame: Frame, moments: dict[Monomial, float]) -> Hint:
    """Starts on the lines along which the second moments spread most. A lower point would attract them."""
    import numpy as np

    linear = [((name, 1),) for name in task.variables]
    spread = np.array([[moments.get(monomial_product(a, b), 0.0) for a in linear] for b in linear])
    lines = np.linalg.eigh(spread)[1].T[-3:]
    starts = (line * t for line in lines[::-1] for t in (-3, -1.5, 1.5, 3))
    points = (dict(zip(task.variables, start.tolist(), strict=True)) for start in starts)
    return Hint(tuple(map(frame.outward, points)))


def _centred(goal: Polynomial, centre: dict[str, fmpq]) -> tuple[Frame, Polynomial]:
    shifted = Frame({name: (x, fmpq(1)) for name, x in centre.items()}).polynomial(goal)
    scales = _scales(shifted)
    scaled = Frame({name: (fmpq(0), scale) for name, scale in scales.items()}).polynomial(shifted)
    return Frame({name: (x, scales[name]) for name, x in centre.items()}), scaled


def _run(plan: _Plan, task: Task) -> Iterator[Bound | Hint]:
    import numpy as np

    from ..relaxation.formulation import Formulation
    from ..rounding.feasibility import solution_with_room
    from ..rounding.rationalization import rationalize
    from ..solvers.first_order import approach

    value, centre = _value_and_centre(task)
    roots = [Polynomial.variable(name) for name in task.variables if plan.denominator]
    frame, goal = _centred((task.objective - value) * (1 + Polynomial.sum(x * x for x in roots)), centre)
    first = _first_squares(goal)
    rest = goal - Polynomial.sum(root**2 * weight for weight, root in first)
    formulation = Formulation(Layout(rest, ()), Level(rest.degree), maximize=False)
    relaxation, solution = formulation.relaxation, None
    if relaxation.unreachable() is not None:
        raise GiveUp("the objective is too flat around this point, or at infinity")
    for progress in approach(relaxation.program(maximize_last=False), plan.evaluations):
        if progress.matrices:
            solution = rationalize(relaxation, progress.matrices, np.zeros(0))
            break
        better = explored(task, _other_valley(task, frame, relaxation.moments(progress.dual)))
        if better.upper is not None and better.upper < value and better.points:
            yield Hint(better.points)
            yield from _run(plan, better) if task.goal is None else ()
            return
    affordable = min(_DENOMINATOR_SECONDS if plan.denominator else math.inf, task.seconds_left)
    if solution is None and relaxation.shape.seconds() > affordable:
        raise GiveUp("no certificate with room to spare was found")
    # The margin is narrow if another local minimum comes close, but wider than that of the whole relaxation.
    terms = [steps.squares(first), *formulation.identity(solution or solution_with_room(relaxation))["terms"]]
    below = steps.anchored(terms=[steps.squares((1, frame.polynomial(x)) for x in roots)]) if roots else None
    yield Bound(value, frame.proof(steps.identity(terms, denominator=below)))


def attempts(task: Task) -> Iterator[Attempt]:
    own, count = task.objective.degree, len(task.variables)
    if task.constraints or task.solver or own < 4 or own % 2 or task.order not in (None, own // 2):
        return
    layout = Layout(task.objective, ())
    for extra in (0, 2) if task.order is None else (0,):
        degree = own + extra
        order = math.comb(count + degree // 2, count)
        if order > limits.MAX_MATRIX_ORDER or _BYTES_FOR_AN_ENTRY * order**2 > available_memory():
            return
        evaluation = 2e-4 + 7e-8 * order**2 + 1e-10 * order**3
        cost = 0.05 + 2e-5 * order**2 + _USUAL_EVALUATIONS * evaluation
        rungs = with_sparse_forms(layout, Level(degree, denominator=extra))
        whole = min(
            rung.cost for rung in rungs if rung.level.sparsity in ("dense", "cliques", "wide cliques")
        )
        if whole > max(_PAYS_ABOVE, 2 * cost) and can_shift([task.objective]):
            plan = _Plan(extra > 0, min(_MAX_EVALUATIONS, int(whole / 4 / evaluation)))
            detail = f"{Level(degree, denominator=extra)}, around the minimiser"
            yield Attempt("sos", detail, cost, partial(_run, plan), degree // 2)
