"""The far end of an optimum, or that there is no solution, by a linear program over points and curves."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np
from flint import fmpq, fmpq_mat

from ...kernel import Json
from ...kernel.consequences import Equations
from ...problem.polynomial import Polynomial
from ...problem.program import Program
from ...rationals import to_float
from ...solvers.program import Array
from ..findings import FloatPoint
from .certificates import Stages, fact_at
from .samples import Row, Sample, Sampler, row_of
from .simplex import cheapest_weights

MOST_UNKNOWNS = 300
"""The linear programs are dense."""
_BOX = 1e6  # on the scaled unknowns, while too few points bound them
_ROUNDS = 60
_IDLE_ROUNDS = 4  # without a new point, after which the linear program is as good as it will get
_MOST_STARTS = 40
_KEPT_PER_UNKNOWN = 25  # points; those with the most slack are dropped
_PIVOTS_PER_ROW = 60
_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


@dataclass(frozen=True)
class _Fact:
    sampler: Sampler
    sample: Sample
    row: Row
    floats: Array

    def encoded(self, weight: fmpq) -> Json:
        return fact_at(self.sampler.position, weight, self.sampler.curve(self.sample))

    @property
    def is_point(self) -> bool:
        return not any(self.sample.powers)


def _linear_program(cost: Array, **parts: object) -> Json:
    from scipy.optimize import linprog

    # So tight a tolerance can make the simplex method cycle.
    options = _TOLERANCES | {"maxiter": _PIVOTS_PER_ROW * (min(len(cost), MOST_UNKNOWNS) + 20)}
    return linprog(cost, method="highs-ds", options=options, **parts)


def _rounds(seconds: float) -> Iterator[int]:
    deadline = time.monotonic() + seconds
    return takewhile(lambda turn: turn < 2 or time.monotonic() < deadline, range(_ROUNDS))


class Weights:
    """It keeps its points from one call to the next."""

    def __init__(self, program: Program) -> None:
        self._program, self._random = program, np.random.default_rng(0)
        self._samplers = [Sampler(program, position) for position in range(len(program.requirements))]
        self._known, self._stages = Equations(), list[Json]()
        self._facts: dict[bytes, _Fact] = {}
        self._find_equations([(sampler, sampler.simple()) for sampler in self._samplers])
        rows = np.abs(self._unscaled())
        largest = (rows / rows.max(axis=1, keepdims=True)).max(axis=0, initial=0)
        self._units = 1 / np.where(largest > 0, largest, 1)

    def _unscaled(self) -> Array:
        return np.array([fact.floats for fact in self._facts.values()]).reshape(
            -1, len(self._program.unknowns) + 1
        )

    def _add(self, sampler: Sampler, samples: Iterable[Sample]) -> None:
        for sample in samples:
            if size := max(map(abs, row := sampler.row(sample))):
                fact = _Fact(sampler, sample, row, np.array([float(x / size) for x in row]))
                key = fact.floats.tobytes()
                if key not in self._facts or (sampler.relation == ">" and fact.is_point):
                    self._facts[key] = fact

    def _learn(self, row: Row) -> None:
        terms = zip(self._program.unknowns, row, strict=False)
        self._known.add(Polynomial({((name, 1),): x for name, x in terms}) + row[-1])

    def _reduce(self) -> None:
        names = self._program.unknowns
        images = [self._known.reduced(p) for p in [*map(Polynomial.variable, names), Polynomial.of(1)]]
        substitution = fmpq_mat([row_of(image, names) for image in images])
        for sampler in self._samplers:
            sampler.reduce_by(substitution)

    def _find_equations(self, simple: list[tuple[Sampler, list[Sample]]]) -> None:
        """The stated equations, and then those that inequalities force on each other, stage by stage."""
        stated = []
        for sampler, samples in simple:
            for sample in samples if sampler.relation != ">=" else ():
                count, row = len(self._known.solved), sampler.row(sample)
                if any(sample.powers) or self._known.are_contradictory:
                    continue
                if sampler.relation == "=" or not any(row):
                    self._learn(row)
                    self._known.are_contradictory |= sampler.relation == ">"
                    if len(self._known.solved) > count or self._known.are_contradictory:
                        stated.append(
                            fact_at(sampler.position, fmpq(sampler.relation == ">"), sampler.curve(sample))
                        )
        self._stages += [stated] * bool(stated)
        while not self._known.are_contradictory:
            self._reduce()
            self._facts.clear()
            for sampler, samples in simple:
                self._add(sampler, samples if sampler.relation != "=" else ())
            if not (vanishing := self._vanishing_sum()):
                return
            self._stages.append([fact.encoded(weight) for fact, weight in vanishing])
            for fact, _ in vanishing:
                self._learn(fact.row)
                self._known.are_contradictory |= fact.is_point and fact.sampler.relation == ">"

    def _vanishing_sum(self) -> list[tuple[_Fact, fmpq]]:
        facts, rows = list(self._facts.values()), self._unscaled()
        if not facts:
            return []
        system = np.vstack([rows.T, np.ones(len(facts))])
        found = _linear_program(np.zeros(len(facts)), A_eq=system, b_eq=np.eye(len(system))[-1])
        if found.status:
            return []
        facts = [facts[k] for k in np.flatnonzero(found.x > 0)]
        zeros = [fmpq(0)] * len(facts[0].row)
        weights = cheapest_weights(
            [[*f.row, fmpq(1)] for f in facts], [fmpq(0)] * len(facts), [*zeros, fmpq(1)]
        )
        return [(facts[k], weight) for k, weight in (weights or {}).items()]

    def _exact(self, facts: list[_Fact], target: Row | None) -> Stages | None:
        """With no target, a weighted sum that is a negative constant."""
        if target is None:
            wanted = [*[fmpq(0)] * len(self._program.unknowns), fmpq(-1)]
            weights = cheapest_weights([f.row for f in facts], [fmpq(0)] * len(facts), wanted)
        else:
            weights = cheapest_weights([f.row[:-1] for f in facts], [f.row[-1] for f in facts], target[:-1])
        if weights is None:
            return None
        total = sum([weight * facts[k].row[-1] for k, weight in weights.items()])
        last = [facts[k].encoded(weight) for k, weight in weights.items()]
        return Stages([*self._stages, last], None if target is None else target[-1] - total)

    def _solve(self, cost: Array | None) -> tuple[Array, float, list[_Fact], list[_Fact]] | None:
        """The solution and its value; the facts with a weight; and those with the next in line after them.

        With no cost, the least slack is maximized. The value is minus infinity if the box is in the way.
        """
        facts, rows = list(self._facts.values()), self._unscaled() * self._units
        rows /= np.linalg.norm(rows, axis=1, keepdims=True)
        count = rows.shape[1] - 1
        found = _linear_program(
            np.append(np.zeros(count), -1) if cost is None else np.append(cost, 0),
            A_ub=np.hstack([-rows[:, :-1], np.ones((len(rows), 1))]),
            b_ub=rows[:, -1],
            bounds=[*[(-_BOX, _BOX)] * count, (None, 1) if cost is None else (0, 0)],
        )
        if found.status:
            return None
        weights, slack = -found.ineqlin.marginals, found.ineqlin.residual
        order = [facts[k] for k in np.lexsort((slack, -np.maximum(weights, 0)))]
        kept = {id(fact) for fact in order[: _KEPT_PER_UNKNOWN * (count + 10)]}
        self._facts = {
            key: fact for key, fact in self._facts.items() if id(fact) in kept or not fact.is_point
        }
        pressure = np.abs(found.lower.marginals[:-1] + found.upper.marginals[:-1]).sum()
        value = -np.inf if pressure > 1e-10 else float(found.fun)
        return np.append(found.x[:-1], 1), value, order[: (weights > 0).sum()], order[: 3 * count + 20]

    def _separate(self, solution: Array, active: list[_Fact]) -> bool:
        before = len(self._facts)
        for sampler in self._samplers:
            own = [f.sample.coefficients for f in active if f.sampler is sampler and f.is_point][
                :_MOST_STARTS
            ]
            starts = np.array([[to_float(x) for x in point] for point in own]).reshape(
                len(own), len(sampler.names)
            )
            if sampler.relation != "=":
                self._add(sampler, sampler.violations(solution, self._units, starts, self._random))
        return len(self._facts) > before

    def make_room(self, values: Mapping[str, Polynomial]) -> None:
        """Widen the units, if this solution is not well inside the box."""
        point = np.array([to_float(values[name].constant) for name in self._program.unknowns])
        size = np.abs(point / self._units[:-1]).max() * self._units[-1]
        self._units[:-1] *= max(1.0, size / _BOX**0.5)

    def infeasibility(self, seconds: float) -> Stages | None:
        if self._known.are_contradictory:
            return Stages([*self._stages, []], None)
        idle = 0
        for _ in _rounds(seconds):
            if idle > _IDLE_ROUNDS or not self._facts or (found := self._solve(None)) is None:
                break
            solution, value, active, near = found
            if value > 0 and (stages := self._exact(near, None)):
                return stages
            idle = 0 if self._separate(solution, active) else idle + 1
        return None

    def floors(
        self, touching: Mapping[int, Sequence[FloatPoint]], suffices: Callable[[float], bool], seconds: float
    ) -> Iterator[Stages]:
        """Ever better bounds for the target. The first uses only simple points, and so may be exact."""
        target = row_of(self._known.reduced(self._program.target), self._program.unknowns)
        if not any(target[:-1]):
            yield Stages([*self._stages, []], target[-1])
            return
        cost = np.array([to_float(x) for x in target[:-1]]) * self._units[:-1] / self._units[-1]
        size, idle, pending = np.abs(cost).max(), 0, None
        hints = [
            (s, s.as_array(touching.get(s.position, ())[:_MOST_STARTS]))
            for s in self._samplers
            if s.relation != "="
        ]
        for sampler, points in hints:
            self._add(sampler, sampler.snapped(points))
        for turn in _rounds(seconds):
            if idle > _IDLE_ROUNDS or not self._facts or (found := self._solve(cost / size)) is None:
                break
            solution, value, active, near = found
            pending = near if value > -np.inf else pending
            if pending and suffices(value * size + to_float(target[-1])):
                yield from filter(None, [self._exact(near, target)])
                pending = None
            for sampler, points in hints if not turn else ():
                self._add(sampler, sampler.around(points, self._random))
            idle = 0 if self._separate(solution, active) else idle + 1
        yield from filter(None, [pending and self._exact(pending, target)])
