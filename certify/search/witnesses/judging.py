"""From candidates in doubles to the best witnesses of a lifted model: the simplest, if a claim is false."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from flint import fmpq

from ...problem.hypotheses import Applied, Constraint
from ...problem.polynomial import Polynomial
from ...rationals import exact, log2, shortest_decimal, simplest_near
from ..findings import Witness
from ..model import Model
from . import sampling
from .batches import Array
from .definitions import Point, completed
from .inside import pushed
from .landscape import Landscape, to_float
from .lifted import centre_of, witness_near
from .record import Record, is_attained
from .refinement import refine
from .region import Region, Space, nearest_case, unfolded
from .sampling import Fractions
from .settling import Field, flat_model, settled

_BITS = 256  # of the values that decide whether a candidate is worth a witness
_TIE = fmpq(1, 2**200)
_CLEARLY = 1e-7  # relative to the objective's terms; a converged search is off by less
_REFINED_VARIABLES = 14  # with the defined ones; beyond this, a polish at high precision is slow
_MOST_FALSE_ALARMS = 2  # points that violate the claim only as they miss a constraint
_MOST_REFINEMENTS = 3  # a continuum of minimisers would ask for them without end
_SAME_POINT = 1e-6
_TIDIED_VARIABLES = 30
_SAMPLE_DIGITS = 10
_CONSTANT_DIGITS = (9, 24, 60, 150, 400, 1000, 3000)
_ALL_DIGITS = 45  # a short point at any scale is kept as it is


def _short(value: fmpq, digits: int) -> fmpq:
    room = abs(value) / 10**digits
    return (
        shortest_decimal(value - room, value + room) if abs(log2(value)) > 4 else simplest_near(value, room)
    )


class Judge:
    def __init__(self, model: Model, deep: bool) -> None:
        self.model, self.space, self.record, self.deep = model, Space.of(model), Record(model), deep
        self._field = Field(640, 8) if deep else Field(200, 4)
        self._best: fmpq | None = None
        """The value at the best point. Its witness may show a little less."""
        self._optima: list[tuple[Region, Array]] = []
        self._refinements, self._alarms = _MOST_REFINEMENTS, _MOST_FALSE_ALARMS
        self._seen: set[tuple[Region, bytes]] = set()

    def level(self, region: Region) -> fmpq | None:
        """Below this value of the region's objective, the search is over."""
        return self.model.goal if region.objective is self.space.objective else fmpq(0)

    def _value(self, region: Region, point: Point, bits: int = _BITS) -> fmpq:
        return region.objective.evaluate(completed(region.definitions, point, bits))

    def _is_news(self, region: Region, value: fmpq, slack: fmpq = _TIE) -> bool:
        if region.objective is not self.space.objective:
            return bool(value <= slack)
        known = [v for v in (self._best, self.record.value) if v is not None]
        is_tight = self._best is None and value == self.model.goal
        return not known or is_tight or value < min(known) - slack

    def _offer(self, witness: Witness | None, value: fmpq | None = None) -> bool:
        self.record.offer(witness and self._tidied(witness))
        if witness and value is not None:
            self._best = value
        return witness is not None

    def _refutes(self, witness: Witness | None) -> bool:
        goal = self.model.goal
        return witness is not None and witness.value is not None and goal is not None and witness.value < goal

    def _shortened(self, point: Point, digits: int) -> Witness | None:
        short = {v: c if v in self.space.whole else _short(c, digits) for v, c in point.items()}
        return settled(self.space, short, 0, _ALL_DIGITS)

    def _tidied(self, witness: Witness) -> Witness:
        """A counterexample with fewer digits, if there is one."""
        if not self._refutes(witness) or not is_attained(witness) or len(self.space.free) > _TIDIED_VARIABLES:
            return witness
        centre = centre_of(witness.data)
        point = {name: centre[name] for name in self.space.free}
        bits = max([c.height_bits() for c in point.values()], default=0)
        tries = (self._shortened(point, digits) for digits in (1, 2, 4, 7) if bits > 12 + 4 * digits)
        return next(filter(self._refutes, tries), None) or witness

    def constant(self) -> None:
        """With no variable to choose, only precision matters."""
        goal, last = self.model.goal, None
        for digits in _CONSTANT_DIGITS[: None if self.deep else -2]:
            self._offer(witness := settled(self.space, {}, 0, digits, self._field))
            if self.record.finished or (witness and witness.data["kind"] == "point"):
                return
            if witness and witness.value is not None:
                enough = self.record.slack(witness.value) if goal is None else abs(witness.value - goal) / 100
                if last is not None and abs(last - witness.value) < enough:
                    return
                last = witness.value

    def simple(self, region: Region, points: Fractions) -> Array:
        """Offer the simplest of the lowest. Returns the values that count, and infinity for the others."""
        seen, heights, level = region.screened(points.floats), points.heights, self.level(region)
        usable = seen.is_near & np.isfinite(heights)
        ceiling = (seen.values + seen.noise)[usable & seen.is_feasible].min(initial=np.inf)
        floor = -np.inf if level is None else to_float(level)
        is_false = seen.values + seen.noise < floor
        order = np.lexsort([heights, ~seen.is_feasible, ~is_false])
        budget, failures = 1 + 2000 // (region.size + 50), 0
        for k in order[(usable & (seen.values - seen.noise <= max(ceiling, floor)))[order]]:
            if not budget or failures > 3 or self.record.finished:
                break
            if (key := (region, points.floats[k].tobytes())) not in self._seen:
                self._seen.add(key)
                parts = zip(self.space.free, points.numerators[k], points.denominators[k], strict=True)
                budget -= 1
                failures += not self._try_simple(
                    region, {v: fmpq(int(p), int(q)) for v, p, q in parts}, seen.is_feasible[k]
                )
        return np.where(usable, seen.values - seen.noise, np.inf)

    def _try_simple(self, region: Region, point: Point, is_feasible: bool) -> bool:
        value, level = self._value(region, point), self.level(region)
        if not self._is_news(region, value):
            return True
        is_false = level is not None and value < level - _TIE
        digits = max(9, -log2(level - value) // 3) if is_false and level is not None else 9
        if is_feasible and self._offer(settled(self.space, point, 0, digits, self._field), value):
            return True
        if is_false:
            self._leave_walls(region, point, (1, 2, 4, 8, 14, 20, 30, _ALL_DIGITS))
        return not is_feasible and not is_false

    def _leave_walls(self, region: Region, point: Point, exponents: tuple[int, ...]) -> None:
        """For a counterexample that may lie just inside the set."""
        level = self.level(region)
        for exponent in exponents:
            moved = pushed(region, point, fmpq(1, 10**exponent), False)
            if self.record.finished or moved is None or level is None:
                return
            if self._value(region, moved, _BITS + 8 * exponent) < level:
                self._offer(settled(self.space, moved, 10.0 ** -(exponent + 4), exponent + 1))

    def _short_counterexamples(self, region: Region, x: Array, level: float) -> Iterator[Witness | None]:
        tamer = sampling.drawn_in(region, x)
        seen = region.screened(tamer, 1e-12)
        for y in [*tamer[seen.is_feasible & (seen.values + seen.noise < level)][:2], x]:
            point = self.space.exact(y)
            for digits in (1, 2, 4):
                yield self._shortened(point, digits)
                if len(region.rows) and (moved := pushed(region, point, fmpq(1, 10**digits), False)):
                    yield settled(self.space, moved, 10.0 ** -(digits + 5), digits + 1)

    def approximate(self, region: Region, x: Array, is_optimum: bool) -> None:
        """Offer witnesses near a point that no simple one stands for."""
        point, level = self.space.exact(x), self.level(region)
        if is_optimum:
            if any(
                r is region and np.allclose(x, y, rtol=_SAME_POINT, atol=_SAME_POINT**2)
                for r, y in self._optima
            ):
                return None
            self._optima.append((region, x))
        value, size = self._value(region, point), region.screened(x[None]).sizes[0]
        doubt = exact(_CLEARLY * size) if np.isfinite(size) else abs(value)
        if level is not None and self._alarms and value < level - (doubt if is_optimum else 0):
            self._alarms -= 1
            for witness in self._short_counterexamples(region, x, to_float(level)):
                if self._refutes(witness) or (witness and self.model.goal is None):
                    return self.record.offer(witness)
        if level is not None and value < level + doubt:
            return self._near_tie(region, x, is_optimum, is_optimum and value < level - doubt)
        if self._is_news(region, value, self.record.slack(value)):
            self._offer(
                witness_near(self.space, point) if is_optimum else self._shortened(point, _SAMPLE_DIGITS),
                value,
            )
        if is_optimum and level is None and self._is_news(region, value, -self.record.slack(value)):
            self.refine(point)
        return None

    def _near_tie(self, region: Region, x: Array, is_optimum: bool, is_false: bool) -> None:
        """The claim may be tight here, or fail by very little."""
        point = self.space.exact(x)
        reach, digits = (1e-7, 14) if is_optimum else (0, _ALL_DIGITS)
        found = settled(self.space, point, reach, digits, self._field if is_optimum else None)
        if not self._offer(found) or (is_false and not self.record.finished):
            self._offer(witness_near(self.space, point))
        if is_optimum and region.is_near_open_wall(x):
            self._leave_walls(region, point, (14, 40))
        if is_optimum and self.deep and not self.record.finished:
            self._offer(settled(self.space, point, 1e-4, 14))
            self.refine(point)

    def refine(self, point: Point) -> None:
        """The polynomial search polishes to any precision, and recognises algebraic minimisers."""
        if not self._refinements:
            return
        self._refinements -= 1
        space, values = self.space, completed(self.space.definitions, point, _BITS)
        hypotheses, cases = unfolded(space.hypotheses, lambda either: nearest_case(values, either))
        if any(isinstance(h, Applied) for h in hypotheses) or len(values) > _REFINED_VARIABLES:
            if self.model.tolerance:
                self._offer(settled(space, point, 1e-7, max(9, 6 - log2(self.model.tolerance) // 3)))
            return
        pins = [Constraint(Polynomial.variable(v) - point[v], "=") for v in space.whole]
        known = {"goal": self.model.goal, "tolerance": self.model.tolerance, "upper": self.record.value}
        flat = replace(flat_model(space.objective, [*hypotheses, *pins]), **known)  # type: ignore[arg-type]
        if len(space.whole) < len(space.free) and flat.variables:
            refine(Landscape(flat), record := Record(flat), [values[v] for v in flat.variables], self.deep)
            for witness in record.news():
                self._offer(space.extended(witness, cases, values))
