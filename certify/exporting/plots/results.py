"""What a plot of a result shows."""

import os
from contextlib import suppress
from itertools import accumulate

from ...densities import Density
from ...densities.hierarchy import approximate_values
from ...problem.errors import InputError
from ...rationals import to_float
from ...search.report import Outcome, gist
from .panels import Enclosure, save_plot

_DENSITY_VARIABLES = 4
_DENSITY_ORDERS = 6


def _proved_by_order(result: Outcome) -> list[tuple[int, float]]:
    """The best bound for the problem's target up to each order."""
    best: dict[int, float] = {}
    for step in result.attempts:
        if step.floor is not None:
            best[step.order or 0] = max(step.floor, best.get(step.order or 0, step.floor))
    orders = sorted(best)
    return list(zip(orders, accumulate((best[order] for order in orders), max), strict=True))


def _enclosure(result: Outcome) -> Enclosure:
    """Of the optimum, if that is what the result bounds without an assumption."""
    verdict = result.verdict
    if not verdict or verdict.kind != "bounds" or verdict.assumptions:
        return None, None
    sign = -1 if result.problem.sense == "maximize" else 1
    ends = [None if end is None else sign * to_float(end) for end in (verdict.floor, verdict.ceiling)][::sign]
    return ends[0], ends[1]


def plot_result(result: Outcome, path: str | os.PathLike[str]) -> None:
    problem, verdict = result.problem, result.verdict
    sign = -1 if problem.sense == "maximize" else 1
    proved = [(order, sign * floor) for order, floor in _proved_by_order(result)]
    reached: list[tuple[int, float]] = []
    density = point = None
    if verdict and verdict.kind == "density_hierarchy":
        claim, density = verdict.certificate["claim"], Density.from_certificate(verdict.certificate)
        reached = approximate_values(problem, claim["measure"], claim["degree"])
    elif proved and problem.is_polynomial and len(problem.variables) <= _DENSITY_VARIABLES:
        # On a box, densities bound the optimum from the other side.
        with suppress(InputError):
            values = approximate_values(problem, "lebesgue", 2 * max(proved[-1][0], _DENSITY_ORDERS))
            reached = [(degree // 2, value) for degree, value in values if degree]
    if verdict and verdict.reach and verdict.reach.point:
        point = {name: to_float(verdict.reach.point[name][0]) for name in problem.stated_variables}
    caption = f"{result.status}: {gist(verdict)}" if verdict else ""
    enclosure = _enclosure(result)
    save_plot(
        path,
        problem,
        proved=proved,
        means=reached,
        enclosure=enclosure,
        caption=caption,
        point=point,
        density=density,
    )
