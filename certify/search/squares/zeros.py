"""Points where a claim is tight, made exact from the search's approximate minimisers."""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ...rationals import exact, simplest_near, to_float
from ..findings import FloatPoint, Hint
from ..model import Model

Point = dict[str, fmpq]

PRECISE_BITS = 640  # enough for lattice reduction to find what vanishes at a zero
_MAX_DENOMINATOR = 100_000  # a longer fraction is an approximation, not a zero
_MAX_IRRATIONAL_ZEROS = 12  # each costs a polish and a lattice reduction
_DISTANCES = (1e-2, 1e-5, 1e-9)  # coarse first: a degenerate minimiser is known to few digits
_NEARLY_TIGHT = 1e-6  # a point further above the value is not worth polishing


def _is_zero(model: Model, value: fmpq, point: Point, error: fmpq) -> bool:
    def holds(constraint: Constraint) -> bool:
        found = constraint.polynomial.evaluate(point)
        return (abs(found) if constraint.relation == "=" else -found) <= error

    return abs(model.objective.evaluate(point) - value) <= error and all(map(holds, model.constraints))


def rational_zeros(model: Model, value: fmpq) -> list[Point]:
    """Feasible points where the objective is exactly `value`."""
    found: list[Point] = []
    may_be_tight = model.upper is None or model.upper - value <= model.allowed_gap(value)
    for point in [*model.points, {}] if may_be_tight else []:
        for distance in _DISTANCES:
            snapped = {name: simplest_near(point.get(name, 0.0), distance) for name in model.variables}
            short = all(x.q <= _MAX_DENOMINATOR and abs(x) < _MAX_DENOMINATOR for x in snapped.values())
            if short and _is_zero(model, value, snapped, fmpq(0)):
                found += [snapped] * (snapped not in found)
                break
    return found


def _on_a_chart(model: Model) -> Iterator[tuple[Model, FloatPoint, Point]]:
    """Zeros of a form lie on rays, which meet the hyperplane where the first variable is 1."""
    from ..witnesses.search import quick

    name, one = model.variables[0], Polynomial.of(1)
    constraints = [c.substitute({name: one}) for c in model.constraints]
    chart = Model.of(model.objective.substitute({name: one}), constraints)
    for finding in quick(chart) if chart.variables else ():
        for point in finding.points if isinstance(finding, Hint) else ():
            yield chart, point, {name: fmpq(1)}


def algebraic_zeros(model: Model, value: fmpq, homogeneous: bool) -> list[Point]:
    """Points within about 2^-PRECISE_BITS of feasible ones where the objective is `value`."""
    from ..witnesses.polish import polish

    model, found = replace(model, goal=None), list[Point]()
    starts = _on_a_chart(model) if homogeneous else ((model, point, {}) for point in model.points)
    for chart, start, fixed in starts:
        rough = {name: exact(start.get(name, 0.0)) for name in model.variables} | fixed
        excess = abs(to_float(model.objective.evaluate(rough) - value))
        if excess < _NEARLY_TIGHT and len(found) < _MAX_IRRATIONAL_ZEROS:
            precise = polish(chart, start, PRECISE_BITS + 64)
            if precise and _is_zero(model, value, rough | precise, fmpq(1, 2**PRECISE_BITS)):
                found.append(rough | precise)
    return found
