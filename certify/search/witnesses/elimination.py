"""Equations near a point, solved in rationals as far as they can be. What remains is a square system."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from flint import arb, fmpq

from ...kernel.boxes import Equation, Scales, enclosure
from ...problem.hypotheses import Applied
from ...problem.polynomial import Polynomial
from ...problem.problem import variables_of
from ...rationals import log2, simplest_near
from .definitions import Point, rational_value
from .snapping import rounded

_DEPENDENT = 1e-6  # a normal this small, after elimination, adds no equation
_STABLE = fmpq(1, 100)  # a pivot may be this much smaller than the largest, to keep equations sparse
_SIMPLE_BITS = 12  # a coordinate this short is meant exactly, so others are solved for
_SHORT = 200  # terms; a longer equation is slow to factor or to substitute
_RATIONAL_PLACES = {"exp": 0, "log": 1, "sin": 0, "cos": 0, "atan": 0, "power": 0}


@dataclass(eq=False)
class Demand:
    position: int | None
    """Of the hypothesis, unless a factor has replaced it."""
    form: Polynomial | Applied
    is_optional: bool = False
    """An inequality that is nearly tight. It is made tight unless the others settle its value."""
    is_definition: bool = False

    @property
    def polynomials(self) -> list[Polynomial]:
        return [self.form] if isinstance(self.form, Polynomial) else [*self.form.polynomials()]

    @property
    def variables(self) -> tuple[str, ...]:
        return self.form.variables if isinstance(self.form, Polynomial) else variables_of(self.polynomials)


class Inconsistent(Exception):
    """The choices made so far leave no solution."""


def power_of_ten(size: fmpq) -> fmpq:
    """A little below the size."""
    return fmpq(10) ** ((log2(size) - 1) * 30103 // 100000)


class Elimination:
    def __init__(
        self, demands: Iterable[Demand], near: Point, lengths: Mapping[str, fmpq], digits: int
    ) -> None:
        self.near, self.lengths, self.digits = near, lengths, digits
        self.open = dict.fromkeys(demands)
        self._uses: dict[str, dict[Demand, None]] = defaultdict(dict)
        self._solved: list[dict[str, Polynomial]] = []
        """Substitutions in the order made; each is in terms of variables that were still open."""
        for demand in [*self.open]:
            self._restate(demand, demand.form)

    def _restate(self, demand: Demand, form: Polynomial | Applied) -> None:
        demand.form = form = self._without_function(form) if isinstance(form, Applied) else form
        if isinstance(form, Polynomial) and not form.degree:
            if form.constant < 0 or (form and not demand.is_optional):
                raise Inconsistent
            del self.open[demand]
        for name in demand.variables:
            self._uses[name][demand] = None

    def _without_function(self, fact: Applied) -> Polynomial | Applied:
        """If one side is a rational at which the other is rational too."""
        if not fact.argument.degree:
            known = rational_value(fact.function, fact.argument.constant, fact.exponent)
            return fact if known is None else fact.value - known
        place = fmpq(_RATIONAL_PLACES[fact.function])
        is_there = (
            not fact.value.degree
            and rational_value(fact.function, place, fact.exponent) == fact.value.constant
        )
        return (
            fact.argument - place if is_there and abs(fact.argument.evaluate(self.near) - place) < 1 else fact
        )

    def substitute(self, images: dict[str, Polynomial]) -> bool:
        self._solved.append(images)
        for demand in dict.fromkeys([demand for name in images for demand in self._uses.pop(name, ())]):
            if demand in self.open:
                form = demand.form.substitute(images)
                if isinstance(form, Applied) and self._without_function(form) is not form:
                    demand.position = None
                self._restate(demand, form)
        return bool(images)

    def _rounded(self, name: str) -> Polynomial:
        value, step = self.near[name], power_of_ten(self.lengths[name]) / 10**self.digits
        if value.q * step > 1:
            simple = simplest_near(value, step)
            value = simple if simple.q**2 * step * 1000 < 1 else rounded(value, step)
        return Polynomial.of(value)

    def round(self, names: Iterable[str]) -> bool:
        return self.substitute({name: self._rounded(name) for name in names})

    def _isolate(self, equation: Polynomial) -> bool:
        """Solve for a variable that occurs as a linear term alone."""
        bent = {name for monomial in equation.terms if len(monomial) > 1 for name, _ in monomial}
        bent |= {name for monomial in equation.terms for name, exponent in monomial if exponent > 1}
        slopes = {name: equation.coefficient(((name, 1),)) for name in equation.variables if name not in bent}
        sizes = {name: abs(slope) * self.lengths[name] for name, slope in slopes.items()}
        if not sizes:
            return False
        least = _STABLE * max(sizes.values())
        name = min((name for name in sizes if sizes[name] >= least), key=lambda v: len(self._uses[v]))
        return self.substitute({name: Polynomial.variable(name) - equation / slopes[name]})

    def _solve_linear(self) -> bool:
        def is_linear(demand: Demand) -> bool:
            return demand in self.open and isinstance(demand.form, Polynomial) and demand.form.degree == 1

        linear = [demand for demand in self.open if is_linear(demand)]
        needed = sorted([d for d in linear if not d.is_optional], key=lambda d: len(d.variables))
        for demand in needed or linear:
            if is_linear(demand):
                self._isolate(demand.polynomials[0])
        return bool(linear)

    def _factor(self, demands: Iterable[Demand]) -> bool:
        """Replace equations by their factors that are nearest to zero."""
        is_changed, balls = False, {name: arb(value) for name, value in self.near.items()}

        def distance(factor: Polynomial) -> float:
            slopes = Equation(factor, Scales()).gradient(balls)
            slope = sum((abs(d) * arb(self.lengths[name]) for name, d in slopes.items()), arb(1e-300))
            return float(abs(enclosure(factor, balls)).mid() / slope.mid())

        for demand in [*demands]:
            if isinstance(form := demand.form, Polynomial) and len(form) <= _SHORT and form.degree <= 40:
                factors = form.to_flint(form.variables).factor()[1]
                if len(factors) > 1 or factors[0][1] > 1:
                    demand.position, is_changed = None, True
                    parts = [Polynomial.from_flint(factor, form.variables) for factor, _ in factors]
                    self._restate(demand, min(parts, key=distance))
        return is_changed

    def _pivots(self, names: list[str]) -> dict[Demand, str]:
        """Independent equations, each with a variable to solve for: if possible, one that occurs linearly."""
        demands, column = [*self.open], {name: j for j, name in enumerate(names)}
        balls, normals = {name: arb(self.near[name]) for name in names}, np.zeros((len(demands), len(names)))
        for row, demand in zip(normals, demands, strict=True):
            slopes = Equation(demand.form, Scales()).gradient(balls)
            slopes = {name: slope.mid() * arb(self.lengths[name]) for name, slope in slopes.items()}
            size = sum(map(abs, slopes.values()), arb(0)).mid()
            row[[column[name] for name in slopes]] = [float(slope / size) for slope in slopes.values()]
        normals, appeal, pivots = np.nan_to_num(normals), np.ones(len(names)), {}
        partners: dict[str, set[int]] = defaultdict(set)
        for monomial in {m for demand in demands for p in demand.polynomials for m in p.terms}:
            for name, exponent in monomial:
                partners[name].update(column[other] for other, _ in monomial)
                appeal[column[name]] = min(appeal[column[name]], 1 if exponent == 1 else 1e-3)
        appeal[
            [column[v] for d in demands if isinstance(d.form, Applied) for v in d.form.argument.variables]
        ] = 1e-3
        appeal[[self.near[name].height_bits() <= _SIMPLE_BITS for name in names]] *= 1e-5
        urgency = np.array([1e-6 if demand.is_optional else 1 for demand in demands])[:, None]
        while (scores := np.where(abs(normals) > _DEPENDENT, abs(normals) * appeal * urgency, 0)).any():
            i, j = divmod(int(scores.argmax()), len(names))
            pivots[demands[i]], near = names[j], sorted(partners[names[j]])
            normals = normals - np.outer(normals[:, j] / normals[i, j], normals[i])
            appeal[near] = np.minimum(appeal[near], 1e-2)
        return pivots

    def square_system(self) -> tuple[list[Demand], list[str]]:
        """Equations and as many unknowns. The others that stay open had better follow from them."""
        while self.open:
            if self._solve_linear() or self._factor(d for d in self.open if len(d.variables) == 1):
                continue
            names = [*variables_of(p for demand in self.open for p in demand.polynomials)]
            if len(names) == len(self.open) and all(demand.is_definition for demand in self.open):
                return [*self.open], names
            pivots = self._pivots(names)
            spare = [demand for demand in self.open if demand not in pivots and not demand.is_optional]
            if self._factor(spare) or self.round(sorted({*names} - {*pivots.values()})):
                continue
            # An equation that depends on others may vanish once those are put into it.
            short = [d.form for d in pivots if isinstance(d.form, Polynomial) and len(d.form) ** 2 <= _SHORT]
            if not (spare and any(map(self._isolate, short))):
                return [demand for demand in self.open if demand in pivots], names
        return [], []

    def images(self, unknowns: Iterable[str]) -> dict[str, Polynomial]:
        """Of every variable, in terms of the unknowns."""
        images = {name: Polynomial.variable(name) for name in unknowns}
        settled = {name for earlier in [images, *self._solved] for name in earlier}
        images |= {name: self._rounded(name) for name in self.near if name not in settled}
        for earlier in reversed(self._solved):
            images |= {name: image.substitute(images) for name, image in earlier.items()}
        return {name: images[name] for name in self.near}
