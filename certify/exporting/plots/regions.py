"""Where a plot should look: a problem's values on grids, and windows that show the feasible set."""

import numpy as np

from ...problem.expression import RELATIONS
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from ...search.findings import FloatPoint
from ...search.univariate.dense import dense
from ...search.univariate.line import Line
from .graphs import Grid, crosses_zero, evaluated, values_on

Window = list[tuple[float, float]]
_MOST_WHOLE = 100


def shown_values(problem: Problem, grid: Grid) -> np.ndarray:
    """The objective, or a claim's left side minus its right; for any other claim, its truth."""
    if problem.statement is None:
        return values_on(problem.objective - problem.right, grid)
    head = problem.statement.head
    values = evaluated([head], grid)
    if problem.is_denial:
        return np.where(values[head] % 1, np.nan, values[head])
    return values[head.operands[0]] - values[head.operands[1]] if head.is_formula else values[head]


def feasible_mask(problem: Problem, grid: Grid) -> np.ndarray:
    """Whether or not the integer variables are whole there."""
    if statement := problem.statement:
        values = evaluated(statement.constraints, grid)
        return np.all(
            [np.isfinite(shown_values(problem, grid)), *(values[c] == 1 for c in statement.constraints)],
            axis=0,
        )
    mask = np.ones(next(iter(grid.values())).shape, dtype=bool)
    for side, is_equation in boundaries(problem, grid):
        mask &= crosses_zero(side) if is_equation else side >= 0
    return mask


def boundaries(problem: Problem, grid: Grid) -> list[tuple[np.ndarray, bool]]:
    """For each relation in the constraints: what is zero on its boundary, and whether it is an equation."""
    if problem.statement is None:
        return [(values_on(c.polynomial, grid), c.relation == "=") for c in problem.constraints]
    values = evaluated(problem.statement.constraints, grid)
    relations = [node for node in values if node.operator in RELATIONS]
    return [(values[r.operands[0]] - values[r.operands[1]], r.operator == "=") for r in relations]


def lattice(problem: Problem, window: Window) -> Grid:
    """The feasible points of the window that are whole where they must be; none if they are too many."""
    axes = []
    for name, (low, high) in zip(problem.stated_variables, window, strict=True):
        if name not in problem.integers:
            axes.append(np.linspace(low, high, 241))
        else:
            axes.append(
                np.arange(np.ceil(low), np.floor(high) + 1) if high - low < _MOST_WHOLE else np.zeros(0)
            )
    grid = dict(zip(problem.stated_variables, np.meshgrid(*axes), strict=True))
    is_discrete = len(problem.integers) == len(axes)
    # One point at a time has no neighbours, so an equation must hold exactly.
    points = {name: axis.reshape(1, -1) for name, axis in grid.items()} if is_discrete else grid
    mask = feasible_mask(problem, points)
    if problem.statement is None:
        for constraint in problem.constraints:
            mask &= constraint.relation != ">" or values_on(constraint.polynomial, points) > 0
    return {name: axis[mask] for name, axis in points.items()}


def landmarks(
    problem: Problem, name: str, slope: Polynomial, point: FloatPoint | None
) -> tuple[tuple[float, float], list[float]]:
    """By the constraints in this variable alone: a range with the feasible ends, the feasible zeros of
    `slope` and the point; and the isolated feasible values."""
    own = [c for c in problem.constraints if c.polynomial.variables == (name,)]
    line = Line([dense(slope), *(dense(c.polynomial) for c in own)])
    feasible = line.feasible(own)
    marks, isolated = [point[name]] if point else [], []
    for number, root in enumerate(line.roots):
        around = feasible[2 * number : 2 * number + 3]
        if any(around) or not any(feasible):
            root.narrow((abs(root.low) + abs(root.high)) / 2**40)
            marks.append(float(root.low))
            isolated += marks[-1:] * (around == [False, True, False])
    low, high = min(marks, default=0.0), max(marks, default=0.0)
    width = high - low if high - low > 1e-9 * abs(high) else 4 * max(1.0, abs(high))
    return (
        low - width * (0.3 if feasible[0] else 0.08),
        high + width * (0.3 if feasible[-1] else 0.08),
    ), isolated


def plane_window(problem: Problem, point: FloatPoint | None) -> Window:
    """All of the feasible set if it looks bounded; otherwise the surroundings of the point."""
    reach = 1.5 * max([1.0, *map(abs, (point or {}).values())])
    window = []
    for name in problem.stated_variables:
        (low, high), _ = landmarks(problem, name, Polynomial(), point)
        own = any(c.polynomial.variables == (name,) for c in problem.constraints)
        window.append((low, high) if own else (-reach, reach))
    for zoom in (1, 4, 16, 64):
        wider = [((a + b - zoom * (b - a)) / 2, (a + b + zoom * (b - a)) / 2) for a, b in window]
        if fitted := _fit(problem, wider):
            return _fit(problem, fitted) or fitted
    return window


def _fit(problem: Problem, window: Window) -> Window | None:
    """A tighter window, if this one has feasible points and none on its rim."""
    grid = np.meshgrid(*(np.linspace(low, high, 201) for low, high in window))
    mask = feasible_mask(problem, dict(zip(problem.stated_variables, grid, strict=True)))
    if not mask.any() or mask[[0, -1]].any() or mask[:, [0, -1]].any():
        return None
    pads = [np.ptp(axis[mask]) / 16 + np.ptp(axis) / 100 for axis in grid]
    return [(axis[mask].min() - pad, axis[mask].max() + pad) for axis, pad in zip(grid, pads, strict=True)]
