"""Pictures of a result. They are drawn in floats and prove nothing."""

from __future__ import annotations

import io
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...densities import Density
from ...files import check_writable, write_atomically
from ...problem.errors import InputError
from ...problem.notation import node_texts
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from ...search.findings import FloatPoint
from .regions import Window, boundaries, feasible_mask, landmarks, lattice, plane_window, shown_values

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Without dates, the same result gives the same file.
_FORMATS: dict[str, dict[str, None]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
_BLUE, _ORANGE, _RED, _GREEN, _GREY = "#0072b2", "#e69f00", "#d62728", "#009e73", "#8c8c8c"
_TITLE_LENGTH = 90
_POLES = 0.05
"""The share of a curve's values that is cut off at each end, as a pole would flatten the rest."""

Bounds = Sequence[tuple[int, float]]
Enclosure = tuple[float | None, float | None]


def check_plot(path: str | os.PathLike[str]) -> str:
    """The file's format. Call it before a long search, to fail early."""
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in _FORMATS:
        raise InputError(f"cannot plot to {path}: the name must end in .png, .pdf or .svg")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError("plots need matplotlib: pip install 'certify-poly[plot]'") from None
    check_writable(path)
    return kind


def save_plot(
    path: str | os.PathLike[str],
    problem: Problem,
    *,
    proved: Bounds = (),
    means: Bounds = (),
    enclosure: Enclosure = (None, None),
    caption: str = "",
    point: FloatPoint | None = None,
    density: Density | None = None,
) -> None:
    """Draw the panels that apply.

    `proved` are the search's bounds by order, and `means` the density hierarchy's, from the other side.
    `enclosure` is of the optimum, and `caption` is the result in words.
    """
    kind = check_plot(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    panels: list[Callable[[Axes], None]] = []
    is_drawable = len(problem.stated_variables) in (1, 2)
    # A lone dot says no more than the caption, so it is drawn only for want of anything else.
    if len(proved) + len(means) > is_drawable:
        panels.append(partial(_draw_bounds, problem, proved, means, enclosure, density))
    if is_drawable:
        panels.append(
            partial(_draw_curve if len(problem.stated_variables) == 1 else _draw_plane, problem, point)
        )
        if density:
            panels.append(partial(_draw_density, density))
    if not panels:
        raise InputError("nothing to plot: there is no bound by order, and not one or two variables")
    figure = Figure(figsize=(max(6.4, 5.2 * len(panels)), 4.8), layout="constrained")
    figure.suptitle(_title(problem, caption, _TITLE_LENGTH * (len(panels) + 1) // 3), fontsize=11)
    content = io.BytesIO()
    with np.errstate(all="ignore"), rc_context({"svg.hashsalt": "certify"}):
        try:
            for axes, draw in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
                draw(axes)
        except OverflowError:
            raise InputError("cannot plot: the problem's numbers are too large for floating point") from None
        figure.savefig(content, format=kind, dpi=130, metadata=_FORMATS[kind])
    write_atomically(path, content.getvalue())


def _title(problem: Problem, caption: str, room: int) -> str:
    statement = problem.statement or problem.written
    if statement:
        head, *constraints = node_texts([statement.head, *statement.constraints], statement.variables)
        head = f"{problem.sense} {head}"
    else:
        head, constraints = str(problem).splitlines()[0], [*map(str, problem.constraints)]
    constraints += [f"integer {', '.join(problem.integers)}"] * bool(problem.integers)
    lines = [head if len(head) <= room else head[:room] + "…"]
    if count := len(constraints):
        listed = f"subject to {', '.join(constraints)}"
        lines.append(listed if len(listed) <= room else f"subject to {count} constraint{'s' * (count > 1)}")
    # A clipped number would be another number.
    return "\n".join(lines + [caption] * (0 < len(caption) <= room))


def _draw_bounds(
    problem: Problem, proved: Bounds, means: Bounds, enclosure: Enclosure, density: Density | None, axes: Axes
) -> None:
    sides = [("lower", "^-"), ("upper", "v-")]
    (near, near_style), (far, far_style) = sides[::-1] if problem.sense == "maximize" else sides
    measure = density.measure.title() if density else "Lebesgue"
    for bounds, label, style, colour in (
        (means, f"{measure} density hierarchy ({far} bounds)", far_style, _ORANGE),
        (proved, f"{near} bound up to this order", near_style, _BLUE),
    ):
        if bounds:
            axes.plot(*zip(*sorted(bounds), strict=True), style, color=colour, label=label)
    low, high = enclosure
    if low is not None and high is not None:
        # The edge keeps a narrow enclosure visible.
        axes.axhspan(low, high, facecolor=f"{_GREEN}33", edgecolor=_GREEN, label="certified enclosure")
        axes.use_sticky_edges = False
    for end, other, side in ((low, high, "lower"), (high, low, "upper")):
        if end is not None and other is None:
            axes.axhline(end, color=_GREEN, label=f"certified {side} bound")
    orders = sorted({order for order, _ in [*proved, *means]})
    axes.set_xticks(orders[:: len(orders) // 12 + 1])
    axes.set(title="Bounds", xlabel="degree" if density else "order")
    axes.grid(alpha=0.25)
    axes.legend()


def _draw_curve(problem: Problem, point: FloatPoint | None, axes: Axes) -> None:
    (name,) = problem.stated_variables
    slope = Polynomial() if problem.statement else (problem.objective - problem.right).derivative(name)
    (low, high), isolated = landmarks(problem, name, slope, point)
    if problem.integers:
        low, high = low - 1, high + 1
    grid = {name: np.linspace(low, high, 1201)}
    values, feasible = shown_values(problem, grid), feasible_mask(problem, grid)
    if problem.integers and (whole := lattice(problem, [(low, high)])[name]).size:
        isolated, feasible = [*whole], np.zeros_like(feasible)
    elif problem.statement:
        isolated = []
    else:
        feasible &= all(c.relation != "=" or not c.polynomial for c in problem.constraints)
    if not feasible.all():
        axes.plot(grid[name], values, ":", color=_GREY, label="infeasible")
    if feasible.any():
        label = "feasible" + " if whole" * bool(problem.integers)
        axes.plot(grid[name], np.where(feasible, values, np.nan), color=_BLUE, linewidth=2, label=label)
    dots = shown_values(problem, {name: np.array([isolated])})[0]
    axes.plot(isolated, dots, "o", color=_BLUE)
    marked = [float(shown_values(problem, {name: np.array(point[name])}))] if point else []
    heights = np.concatenate([values[feasible], dots])
    if (heights := heights[np.isfinite(heights)]).size and problem.domain:
        heights = np.quantile(heights, [_POLES, 1 - _POLES])
    if (heights := np.concatenate([heights, np.nan_to_num(marked)])).size and (spread := np.ptp(heights)):
        axes.set_ylim(heights.min() - spread / 8, heights.max() + spread / 8)
    if point:
        _mark(axes, problem, point[name], *marked)
    axes.set(title=_subject(problem), xlabel=name, xlim=(low, high))
    axes.grid(alpha=0.25)
    axes.legend()


def _draw_plane(problem: Problem, point: FloatPoint | None, axes: Axes) -> None:
    from matplotlib.colors import BoundaryNorm

    window = plane_window(problem, point)
    x, y = _mesh(window)
    grid = dict(zip(problem.stated_variables, (x, y), strict=True))
    values = np.ma.masked_invalid(shown_values(problem, grid))
    feasible = feasible_mask(problem, grid)
    sides = boundaries(problem, grid)
    has_area = feasible.sum() > 20 and not any(is_equation for _, is_equation in sides)
    heights = (values[feasible] if has_area else values).compressed()
    # Levels by quantile, denser near the optimum: even steps would show only the steep rim.
    shares = np.linspace(0, 1, 15) ** 1.5
    shares = 1 - shares if problem.sense == "maximize" else shares
    levels = np.unique(np.quantile(heights, shares)) if heights.size else heights
    levels = np.array([-0.5, 0.5, 1.5]) if problem.is_denial else levels
    if len(levels) > 1:
        norm = BoundaryNorm(levels, 256, extend="both")
        filled = axes.contourf(x, y, values, levels, norm=norm, cmap="viridis", extend="both")
        axes.figure.colorbar(filled, ax=axes, format="%.3g")
    if problem.statement and has_area and not feasible.all():
        axes.contourf(x, y, feasible.astype(float), [-1, 0.5], colors="white", alpha=0.75)
    for gaps, equation in sides:
        side = np.ma.masked_invalid(gaps)
        if side.count() and side.min() < 0 < side.max():
            if not equation and not problem.statement:
                axes.contourf(x, y, side, [side.min(), 0], colors="white", alpha=0.75)
            axes.contour(x, y, side, [0], colors=_ORANGE if equation else "black", linewidths=1 + equation)
    if problem.integers:
        size = 6 if len(problem.integers) == 2 else 1
        axes.plot(*lattice(problem, window).values(), ".", color="black", markersize=size)
    if point:
        _mark(axes, problem, *(point[name] for name in problem.stated_variables))
        axes.legend(
            loc="lower left" if point[problem.stated_variables[1]] > np.mean(window[1]) else "upper left"
        )
    axes.set(title=_subject(problem), xlabel=problem.stated_variables[0], ylabel=problem.stated_variables[1])


def _draw_density(density: Density, axes: Axes) -> None:
    names = [name for name, (low, high) in density.box.items() if low < high]
    fixed = {name: np.array(low) for name, (low, _) in density.box.items()}
    axes.set_title(f"Density, relative to the {density.measure.title()} measure")
    if len(names) == 2:
        x, y = _mesh(list(density.box.values()))
        axes.figure.colorbar(axes.contourf(x, y, density(x, y), 24, cmap="magma"), ax=axes, format="%.3g")
        axes.set(xlabel=names[0], ylabel=names[1])
    elif names:
        x = np.linspace(*density.box[names[0]], 1201)
        values = density(*(fixed | {names[0]: x}).values())
        axes.fill_between(x, values, color=_ORANGE, alpha=0.3)
        axes.plot(x, values, color=_ORANGE)
        axes.set(xlabel=names[0], ylim=(0, None))
    else:
        axes.set_axis_off()
        axes.text(0.5, 0.5, "The box is one point.", ha="center")


def _mesh(window: Window) -> Sequence[np.ndarray]:
    return np.meshgrid(*(np.linspace(low, high, 241) for low, high in window))


def _mark(axes: Axes, problem: Problem, *position: float) -> None:
    label = {"minimize": "minimiser", "maximize": "maximiser", "prove": "worst point found"}[problem.sense]
    axes.plot(*position, "*", color=_RED, markeredgecolor="white", markersize=16, label=label, clip_on=False)


def _subject(problem: Problem) -> str:
    subject = "Left side minus right side" if problem.sense == "prove" else "Objective"
    subject = "Truth of the claim (1 or 0)" if problem.is_denial else subject
    return subject + " and feasible set" * bool((problem.statement or problem).constraints)
