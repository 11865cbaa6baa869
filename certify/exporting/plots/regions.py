"""Where a plot should look: float values on grids, and windows that show the feasible set."""

from collections.abc import Mapping
from math import prod

import numpy as np

from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from ...search.findings import FloatPoint
from ...search.univariate.dense import dense
from ...search.univariate.line import Line

Grid = Mapping[str, np.ndarray]
Window = list[tuple[float, float]]


def values_on(polynomial: Polynomial, grid: Grid) -> np.ndarray:
    zero = np.zeros(next(iter(grid.values())).shape)
    return zero + sum(float(c) * prod(grid[name] ** e for name, e in m) for m, c in polynomial)


def feasible_mask(problem: Problem, grid: Grid) -> np.ndarray:
    """An equation counts as met where its sign changes between neighbours."""
    mask = np.ones(next(iter(grid.values())).shape, dtype=bool)
    for constraint in problem.constraints:
        met = values_on(constraint.polynomial, grid) >= 0
        if constraint.relation == "=" and constraint.polynomial:
            met = np.any([np.gradient(met.astype(float), axis=axis) for axis in range(met.ndim)], axis=0)
        mask &= met
    return mask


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
    for name in problem.variables:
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
    mask = feasible_mask(problem, dict(zip(problem.variables, grid, strict=True)))
    if not mask.any() or mask[[0, -1]].any() or mask[:, [0, -1]].any():
        return None
    pads = [np.ptp(axis[mask]) / 16 + np.ptp(axis) / 100 for axis in grid]
    return [(axis[mask].min() - pad, axis[mask].max() + pad) for axis, pad in zip(grid, pads, strict=True)]
