"""The polynomials that `find` found: graphs in one variable, and level sets in two."""

import io
import os
from math import isfinite

import numpy as np

from ...files import write_atomically
from ...kernel.programs import ProgramVerdict
from ...problem.errors import InputError
from ...problem.polynomial import Polynomial
from ...problem.program import Program
from ...rationals import to_float
from ...search.model import Model
from ..plots.panels import check_plot

_REACH, _MARGIN, _STEPS, _LEVELS = 2.0, 0.2, 241, 12
_MOST_PANELS = 4


def plotted_names(program: Program) -> dict[str, list[str]]:
    """The variables of each polynomial that can be drawn. Call it before a long search, to fail early."""
    every = {
        name: [x for x in p.variables if x not in program.names] for name, p in program.polynomials.items()
    }
    if not (drawn := {name: variables for name, variables in every.items() if 1 <= len(variables) <= 2}):
        raise InputError("a plot of `find` needs an unknown polynomial in one or two variables")
    return dict(list(drawn.items())[:_MOST_PANELS])


def _axis(program: Program, name: str) -> "np.ndarray":
    """It covers the bounds that the requirements give the variable."""
    boxes = [Model.of(Polynomial(), requirement.constraints).box for requirement in program.requirements]
    ends = [end for box in boxes for end in box.get(name, ()) if isfinite(end)]
    low, high = (
        (min(ends), max(ends)) if len(set(ends)) > 1 else (sum(ends[:1]) - _REACH, sum(ends[:1]) + _REACH)
    )
    return np.linspace(low - _MARGIN * (high - low), high + _MARGIN * (high - low), _STEPS)


def plot_values(verdict: ProgramVerdict | None, path: str | os.PathLike[str]) -> None:
    kind = check_plot(path)
    if verdict is None or verdict.values is None:
        raise InputError("no values were found, so there is nothing to plot")
    from matplotlib.figure import Figure

    program, drawn = verdict.problem, plotted_names(verdict.problem)
    figure = Figure(figsize=(5 * len(drawn), 4.4), layout="constrained")
    for axes, (name, variables) in zip(
        figure.subplots(1, len(drawn), squeeze=False)[0], drawn.items(), strict=True
    ):
        grids = dict(zip(variables, np.meshgrid(*[_axis(program, x) for x in variables]), strict=True))
        heights = np.zeros_like(grids[variables[0]])
        for monomial, coefficient in program.polynomials[name].substitute(verdict.values):
            heights += to_float(coefficient) * np.prod([grids[x] ** e for x, e in monomial], axis=0)
        axes.set(xlabel=variables[0], ylabel=[*variables, name][1], title=f"{name}({', '.join(variables)})")
        if len(variables) == 1:
            axes.plot(grids[variables[0]], heights)
            axes.axhline(0, color="grey", linewidth=0.6)
        elif heights.min() < heights.max():
            levels = np.unique(np.quantile(heights, np.linspace(0.02, 0.9, _LEVELS)))
            axes.clabel(
                axes.contour(*grids.values(), heights, levels, linewidths=0.9), fontsize=7, fmt="%.3g"
            )
            if heights.min() < 0 < heights.max():
                axes.contour(*grids.values(), heights, [0], colors="black", linewidths=1.8)
    figure.savefig(content := io.BytesIO(), format=kind, dpi=150)
    write_atomically(path, content.getvalue())
