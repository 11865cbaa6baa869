"""Points and curves in a requirement's set. At each, it is a linear inequality on the unknowns."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod
from random import Random

import numpy as np
from flint import fmpq, fmpq_mat

from ...kernel.consequences import holds_along
from ...problem.definitions import Definition
from ...problem.polynomial import Polynomial
from ...problem.program import Program, linear_forms, relation_of
from ...rationals import on_grid, simplest_near, to_float
from ...solvers.program import Array
from ..findings import FloatPoint
from ..model import Model
from .pieces import Case, parts_of

_SIMPLE = [fmpq(*pair) for pair in [(0, 1), (1, 1), (-1, 1), (2, 1), (-2, 1), (1, 2), (-1, 2), (3, 1)]]
_POWERS = (0, 1, 2, -1)
_SIMPLE_POINTS, _SIMPLE_CURVES = 150, 450
_SNAPS = (1e-2, 1e-3, 1e-5)  # how far a touching point may be from the fraction that it stands for
_GRID = 10**7  # for other points: near a tangency, the error in the bound is the square of its step
_RANDOM_STARTS, _GENERATIONS, _OFFSPRING = 12, 30, 10
_NEWTON_STEPS = 6
_FUNCTIONS = {
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "atan": np.arctan,
    "abs": np.abs,
    "cbrt": np.cbrt,
    "inverse": np.reciprocal,
    "value": np.positive,
}

Row = list[fmpq]
"""The coefficients of the unknowns, and then the constant."""


@dataclass(frozen=True)
class Sample:
    """Each coordinate is its coefficient times a power of t. For a point, all powers are 0."""

    coefficients: tuple[fmpq, ...]
    powers: tuple[int, ...]


def row_of(form: Polynomial, unknowns: Sequence[str]) -> Row:
    return [*(form.coefficient(((name, 1),)) for name in unknowns), form.constant]


class Sampler:
    def __init__(self, program: Program, position: int) -> None:
        self.position, self.claim = position, (claim := program.claim(position))
        self.relation = relation_of(claim)
        self.names = [name for name in claim.variables if name not in program.names]
        self._free = len(self.names) - len(claim.definitions)
        forms = linear_forms(claim.target, program.names) or {(): Polynomial()}
        self._exponents = [[dict(m).get(name, 0) for name in self.names] for m in forms]
        self._stated = self._forms = fmpq_mat([row_of(form, program.unknowns) for form in forms.values()])
        self._box = Model.of(Polynomial(), claim.constraints).box
        case = Case(
            position,
            parts_of(claim.target, program.names),
            dict(enumerate(claim.constraints)),
            False,
            frozenset(),
        )
        axes = [case.frame().axes.get(name, (fmpq(0), fmpq(1))) for name in self.names]
        self._centre, self._scale = (np.array([to_float(axis[k]) for axis in axes]) for k in (0, 1))
        stated = [c for c in claim.constraints if {*c.polynomial.variables} <= {*claim.stated_variables}]
        self._equations = [c.polynomial for c in stated if c.relation == "="]
        used = [name for equation in self._equations for name in equation.variables]
        is_rational = len(set(used)) == len(used) and all(1 <= g.degree <= 2 for g in self._equations)
        self._is_roomy = is_rational and all(
            d.function in ("abs", "max", "min", "inverse") for d in claim.definitions
        )
        """Whether rational points are dense in its set, given one on each quadric."""

    def reduce_by(self, substitution: fmpq_mat) -> None:
        self._forms = self._stated * substitution

    def curve(self, sample: Sample) -> dict[str, Polynomial]:
        terms = zip(self.names, sample.coefficients, sample.powers, strict=True)
        return {v: Polynomial.variable("t" if k > 0 else "s") ** abs(k) * a for v, a, k in terms}

    def row(self, sample: Sample) -> Row:
        """The leading coefficient along the sample."""
        by_power: dict[int, dict[int, fmpq]] = defaultdict(dict)
        for k, exponents in enumerate(self._exponents):
            if value := prod(
                [a**e for a, e in zip(sample.coefficients, exponents, strict=True) if e], start=fmpq(1)
            ):
                by_power[sum(map(int.__mul__, exponents, sample.powers))][k] = value
        for power in sorted(by_power, reverse=True):
            values = fmpq_mat(1, len(self._exponents))
            for k, value in by_power[power].items():
                values[0, k] = value
            if any(row := (values * self._forms).entries()):
                return row
        return [fmpq(0)] * self._forms.ncols()

    def _inside(self, coefficients: Sequence[fmpq], powers: Sequence[int] = ()) -> Sample | None:
        values = dict(zip(self.names[: self._free], coefficients, strict=False))
        for definition in self.claim.definitions:
            arguments = [a.evaluate(values) for a in definition.arguments]
            if (value := _rational_value(definition.function, arguments)) is None:
                return None
            values[definition.variable] = value
        padded = [*powers, *[0] * (len(values) - len(powers))]
        sample = Sample(
            tuple(values.values()),
            tuple([k if a else 0 for a, k in zip(values.values(), padded, strict=True)]),
        )
        curve = self.curve(sample)
        return sample if all(holds_along(h, curve) for h in self.claim.hypotheses) else None

    def simple(self) -> list[Sample]:
        """Points with small coordinates or on the box, and curves to infinity or into the origin."""
        choices, random = [], Random(0)
        for name in self.names[: self._free]:
            low, high = self._box.get(name, (-np.inf, np.inf))
            ends = [simplest_near(end, 1e-9 * max(1, abs(end))) for end in (low, high) if np.isfinite(end)]
            between = (
                [ends[0] + (ends[1] - ends[0]) * fmpq(k, 12) for k in range(1, 12)] if len(ends) > 1 else []
            )
            wide = [fmpq(k, 3) ** 2 * sign for k in range(1, 13) for sign in (1, -1)] * (self._free == 1)
            choices.append(
                [x for x in dict.fromkeys([*ends, *_SIMPLE, *between, *wide]) if low <= float(x) <= high]
            )
        found = [self._inside(point) for point in _some(choices, _SIMPLE_POINTS, random)]
        if not self.claim.definitions and self.names:
            terms = [(a, k) for a in _SIMPLE[:4] for k in _POWERS if a or not k]
            curves = _some([terms] * self._free, _SIMPLE_CURVES, random)
            found += [self._inside(*zip(*curve, strict=True)) for curve in curves]
        return [*dict.fromkeys(filter(None, found))]

    def as_array(self, points: Sequence[FloatPoint]) -> Array:
        return np.array([[p.get(name, 0.0) for name in self.names] for p in points]).reshape(
            len(points), len(self.names)
        )

    def snapped(self, points: Array) -> list[Sample]:
        near = [[simplest_near(x, width) for x in point] for point in points.tolist() for width in _SNAPS]
        return [*filter(None, map(self._inside, near))]

    @cached_property
    def _bases(self) -> list[dict[str, fmpq] | None]:
        """A simple point of each equation, if there is one."""
        bases = []
        for equation in self._equations:
            points = _some([_SIMPLE] * len(equation.variables), 4 * _SIMPLE_POINTS, Random(0))
            named = (dict(zip(equation.variables, point, strict=True)) for point in points)
            bases.append(next((point for point in named if not equation.evaluate(point)), None))
        return bases

    def _projected(self, points: Array, low: Array, high: Array) -> Array:
        """Into the box, and then onto the equations by Newton's method."""
        points = np.clip(points, low, high)
        for equation in self._equations * _NEWTON_STEPS:
            slopes = np.stack(
                [_float_values(equation.derivative(v), self.names, points) for v in self.names], -1
            )
            values = _float_values(equation, self.names, points)[..., None]
            points = points - values * slopes / ((slopes**2).sum(axis=-1, keepdims=True) + 1e-30)
        for k, definition in enumerate(self.claim.definitions, self._free):
            arguments = [_float_values(a, self.names, np.nan_to_num(points)) for a in definition.arguments]
            points[..., k] = float_value(definition, arguments)
        return points

    def _rational(self, point: Array) -> Sample | None:
        if not np.isfinite(point).all():
            return None
        rounded = [on_grid(x, _GRID) for x in point.tolist()]
        for equation, base in zip(self._equations, self._bases, strict=True):
            moved = _on_quadric(equation, dict(zip(self.names, rounded, strict=True)), base)
            rounded = [moved.get(name, x) for name, x in zip(self.names, rounded, strict=True)]
        return self._inside(rounded) or self._inside([simplest_near(x, 10 / _GRID) for x in point.tolist()])

    @np.errstate(all="ignore")
    def violations(
        self, solution: Array, units: Array, starts: Array, random: np.random.Generator
    ) -> list[Sample]:
        """Points where these values of the unknowns do worst, by a local search from each start."""
        if not (self.names and self._is_roomy):
            return []
        exponents = np.array(self._exponents)
        forms = np.array([[to_float(x) for x in row] for row in self._forms.tolist()]) * units
        low, high = np.array([self._box.get(name, (-np.inf, np.inf)) for name in self.names]).T

        def slack(points: Array) -> Array:
            rows = _monomials(points, exponents) @ forms
            values = rows @ solution / (np.linalg.norm(rows, axis=-1) + 1e-300)
            for constraint in self.claim.constraints:
                sides = _float_values(constraint.polynomial, self.names, points)
                values[np.abs(sides) > 1e-6 if constraint.relation == "=" else sides < -1e-12] = np.inf
            return np.nan_to_num(values, nan=np.inf)

        spread = random.normal(size=(_RANDOM_STARTS, len(self.names))) * np.exp(
            random.normal(size=(_RANDOM_STARTS, 1))
        )
        best = self._projected(np.vstack([starts, self._centre + self._scale * spread]), low, high)
        values, every = slack(best), np.arange(len(best))
        steps = np.where(every < len(starts), 0.03, 0.5)
        for _ in range(_GENERATIONS):
            noise = random.normal(size=(len(best), _OFFSPRING, len(self.names))) * self._scale
            tried = self._projected(best[:, None] + steps[:, None, None] * noise, low, high)
            chosen = (results := slack(tried)).argmin(axis=1)
            is_better = results[every, chosen] < values
            best[is_better], values[is_better] = (
                tried[every, chosen][is_better],
                results[every, chosen][is_better],
            )
            steps *= np.where(is_better, 1.0, np.where(values < 1e300, 0.4, 1.0))
        return [*filter(None, map(self._rational, best[values < 0]))]

    def around(self, points: Array, random: np.random.Generator) -> list[Sample]:
        """A weight at an irrational point is shared among rational ones close to it."""
        if not (self.names and self._is_roomy):
            return []
        steps = np.vstack([np.eye(len(self.names)), -np.eye(len(self.names))]) * self._scale
        cloud = [
            p + width * step * random.uniform(0.5, 1)
            for p in points
            for width in (1e-2, 1e-4)
            for step in steps
        ]
        return [*filter(None, map(self._rational, [*points, *cloud]))]


def _some(choices: list, most: int, random: Random) -> Iterator[tuple]:
    """All combinations; or if they are too many, those on the axes and some others."""
    if prod(map(len, choices)) <= most:
        return product(*choices)
    firsts = [options[0] for options in choices]
    axes = [(*firsts[:k], x, *firsts[k + 1 :]) for k, options in enumerate(choices) for x in options[:5]]
    return iter([*axes[:most], *(tuple(map(random.choice, choices)) for _ in range(most))])


def float_value(definition: Definition, arguments: list[Array]) -> Array:
    if definition.function in _FUNCTIONS:
        return _FUNCTIONS[definition.function](arguments[0])
    if definition.exponent is not None:
        return arguments[0] ** float(definition.exponent)
    if definition.function == "step":
        return 1.0 * (arguments[0] > 0)
    return np.max(arguments, axis=0) if definition.function == "max" else np.min(arguments, axis=0)


def _rational_value(function: str, arguments: list[fmpq]) -> fmpq | None:
    """Of a lifted variable. A wrong guess at a root fails the hypotheses."""
    a = arguments[0]
    values = {"abs": abs(a), "max": max(arguments), "min": min(arguments), "inverse": 1 / a if a else None}
    return fmpq(abs(a.p).isqrt(), a.q.isqrt()) if function == "root" else values.get(function)


def _monomials(points: Array, exponents: Array) -> Array:
    values = np.ones((*points.shape[:-1], len(exponents)))
    for k, own in enumerate(exponents.T):
        values *= np.vander(points[..., k].ravel(), own.max(initial=0) + 1, True)[:, own].reshape(
            values.shape
        )
    return values


def _on_quadric(equation: Polynomial, near: dict[str, fmpq], base: dict[str, fmpq] | None) -> dict[str, fmpq]:
    """Solved for a variable if it is linear; otherwise its other point on the line from `base`."""
    if equation.degree == 1:
        name = equation.variables[0]
        return {name: near[name] - equation.evaluate(near) / equation.coefficient(((name, 1),))}
    step = {name: near[name] - x for name, x in (base or {}).items()}
    if not base or not (curvature := equation.leading_form().evaluate(step)):
        return {}
    length = 1 - equation.evaluate(near) / curvature
    return {name: x + length * step[name] for name, x in base.items()}


def _float_values(polynomial: Polynomial, names: list[str], points: Array) -> Array:
    exponents = np.array([[dict(m).get(name, 0) for name in names] for m, _ in polynomial], dtype=int)
    coefficients = np.array([to_float(c) for _, c in polynomial])
    return _monomials(points, exponents.reshape(-1, len(names))) @ coefficients
