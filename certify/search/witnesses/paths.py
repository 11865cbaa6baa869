"""Paths to infinity, to a pole or to an open boundary, through roots and functions.

The stated variables are Laurent polynomials in the kernel's scales. Each defined variable gets the first
terms of its expansion, and an unknown for the rest.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, islice
from math import lcm

from flint import ctx, fmpq

from ...kernel import CertificateError, Json, data
from ...kernel.boxes import Equation, Order, Scales
from ...problem.definitions import Definition
from ...problem.hypotheses import Applied, Constraint, Either, Hypothesis
from ...problem.polynomial import Polynomial
from ..findings import Witness
from . import enclosing
from .definitions import Point, completed, rational_value
from .region import Space, unfolded
from .settling import with_cases

_PAIRS = [(f"T{k}", f"S{k}") for k in (1, 2, 3)]
_SCALES = Scales(_PAIRS)
_TERMS = (1, 3, 6)  # of each expansion: as few as the cancellations allow
_DIGITS = 16
_MOST_CHOICES = 6  # of the stated variables that equations are solved for
_MOST_RETRIES, _LARGEST_EXPONENT = 4, 60
_NEGLIGIBLE = fmpq(1, 10**25)


@dataclass(frozen=True)
class Leg:
    """anchor + factor * t^exponent."""

    anchor: fmpq
    factor: fmpq
    exponent: int
    tail: tuple[tuple[fmpq, int], ...] = ()
    """More factors and exponents."""


@dataclass(frozen=True)
class Route:
    legs: Mapping[str, Leg]
    pole: tuple[str, int] | None = None
    """A defined variable that is t times this sign. Its equation is solved for a stated variable."""
    scale: int = 0
    """Which one is t. A later one has a logarithm."""
    stretch: int = 1
    speed: int = 1
    """t stands for (speed * scale)^stretch, so that roots and exponentials have whole exponents."""


class _NoPath(Exception):
    def __init__(self, better: Route | None = None) -> None:
        self.better = better


def _monomial(order: Order) -> Polynomial:
    powers = [(pair[k < 0], abs(k)) for pair, k in zip(_PAIRS, order[::-1], strict=True) if k]
    return Polynomial.term(tuple(sorted(powers)))


def _terms(polynomial: Polynomial) -> Iterator[tuple[Order, Polynomial]]:
    return (_SCALES.lead(Polynomial.term(monomial, coefficient)) for monomial, coefficient in polynomial)


def _cancelled(polynomial: Polynomial) -> Polynomial:
    return Polynomial.sum(coefficient * _monomial(order) for order, coefficient in _terms(polynomial))


class _Path:
    def __init__(self, space: Space, route: Route, terms: int, solved_for: tuple[str, ...]) -> None:
        self.space, self.route, self.terms = space, route, terms
        self.near: Point = {}
        self.waves: list[str] = []
        self.images = {name: self._along(leg) for name, leg in route.legs.items()}
        linear = [h.polynomial for h in space.stated if isinstance(h, Constraint) and h.relation == "="]
        for name in solved_for:
            self._solve_for(name, [p for p in linear if space.defined.isdisjoint(p.variables)])
        for definition in space.definitions:
            self.images[definition.variable] = self._defined(definition)
        self.hypotheses, self.cases = unfolded(space.hypotheses, self._case)
        self.system: dict[Polynomial | Applied, int] = {}
        for position, h in enumerate(self.hypotheses):
            if isinstance(h, Applied):
                moved = h.substitute(self.images)
                if moved.argument.degree or moved.value.degree:
                    self.system[moved] = position
            elif isinstance(h, Constraint) and h.relation == "=" and self._at(h.polynomial):
                self.system[h.polynomial.substitute(self.images)] = position

    def _at(self, polynomial: Polynomial) -> Polynomial:
        return _cancelled(polynomial.substitute(self.images))

    def _unknown(self, value: fmpq) -> Polynomial:
        self.near[name := f"u{len(self.near) + 1}"] = value
        return Polynomial.variable(name)

    def _power_of_t(self, exponent: int) -> Polynomial:
        route, exponent = self.route, exponent * self.route.stretch
        return (
            Polynomial.variable(_PAIRS[route.scale][exponent < 0]) ** abs(exponent)
            * fmpq(route.speed) ** exponent
        )

    def _along(self, leg: Leg) -> Polynomial:
        terms = [(leg.factor, leg.exponent), *leg.tail]
        return leg.anchor + Polynomial.sum(factor * self._power_of_t(exponent) for factor, exponent in terms)

    def _solve_for(self, name: str, equations: list[Polynomial]) -> None:
        """Exactly where that only divides by one term. Otherwise its leading coefficient is unknown."""
        for equation in equations:
            if name in equation.variables and self._at(equation):
                slope = equation.derivative(name)
                order, factor = _SCALES.lead(along := self._at(slope))
                if name not in slope.variables and len(along) == 1 and not factor.degree:
                    inverse = _monomial(tuple(-k for k in order)) / factor.constant
                    self.images[name] = _cancelled(self.images[name] - self._at(equation) * inverse)
                    return
        order, factor = _SCALES.lead(self.images[name])
        self.images[name] = self._unknown(factor.constant) * _monomial(order)

    def _sign(self, polynomial: Polynomial) -> int:
        value = _SCALES.lead(polynomial)[1].evaluate(self.near)
        return 0 if abs(value) < _NEGLIGIBLE else 1 if value > 0 else -1

    def _holds(self, hypothesis: Hypothesis) -> bool:
        if isinstance(hypothesis, Either):
            return any(all(map(self._holds, case)) for case in hypothesis.cases)
        if not isinstance(hypothesis, Constraint):
            return True
        sign = self._sign(self._at(hypothesis.polynomial))
        return {"=": sign == 0, ">=": sign >= 0, ">": sign > 0}[hypothesis.relation]

    def _case(self, either: Either) -> int:
        return max(range(len(either.cases)), key=lambda k: all(map(self._holds, either.cases[k])))

    def _value(self, definition: Definition, argument: Polynomial) -> Polynomial:
        """An unknown for the function at a polynomial in the unknowns."""
        constant = replace(definition, arguments=(Polynomial.of(argument.evaluate(self.near)),))
        return self._unknown(completed([constant], {}, ctx.prec)[definition.variable])

    def _defined(self, d: Definition) -> Polynomial:
        if self.route.pole and d.variable == self.route.pole[0]:
            return self.route.pole[1] * self._power_of_t(1)
        a, *others = [self._at(argument) for argument in d.arguments]
        if d.function in ("value", "abs", "max", "min"):
            for b in [-a] if d.function == "abs" else others:
                a = b if self._sign(b - a) == (-1 if d.function == "min" else 1) else a
            return a
        if d.function == "step":
            return Polynomial.of(int(self._sign(a) > 0))
        is_applied = d.function not in ("inverse", "root", "cbrt")
        if (
            is_applied
            and not a.degree
            and (known := rational_value(d.function, a.constant, d.exponent)) is not None
        ):
            return Polynomial.of(known)
        if not is_applied or d.function == "power":
            return self._power(d, a) if a else a
        return self._exponential(d, a) if d.function == "exp" else self._slow(d, a)

    def _power(self, d: Definition, a: Polynomial) -> Polynomial:
        exponent = d.exponent or (fmpq(-1) if d.function == "inverse" else fmpq(1, 3))
        order, factor = _SCALES.lead(a)
        if (stretch := lcm(*[int((k * exponent).q) for k in order])) > 1:
            raise _NoPath(replace(self.route, stretch=self.route.stretch * stretch))
        lead, c, q = _monomial(tuple(int((k * exponent).p) for k in order)), factor.constant, int(exponent.q)
        if factor.degree or d.function == "power":
            return self._value(d, factor) * lead
        if d.function == "inverse":
            return self._expanded(lambda t: t * a - 1, a, lead / c)
        if (root := rational_value("power", abs(c), exponent)) is None:
            return self._value(d, factor) * lead
        first = lead * (root if c > 0 else -root)
        return self._expanded(lambda t: t**q - a, q * first ** (q - 1), first)

    def _expanded(
        self, equation: Callable[[Polynomial], Polynomial], slope: Polynomial, t: Polynomial
    ) -> Polynomial:
        """Newton's method on series: each step gives the next term."""
        slope_order, slope_factor = _SCALES.lead(slope)
        for count in range(1, self.terms + 1):
            order, factor = _SCALES.lead(equation(t))
            place = _monomial(tuple(k - j for k, j in zip(order, slope_order, strict=True)))
            step = -factor / slope_factor.constant
            if step and (step.degree or count == self.terms):
                return t + self._unknown(step.evaluate(self.near)) * place
            t += step * place
        return t

    def _exponential(self, d: Definition, a: Polynomial) -> Polynomial:
        growing = [(order, c) for order, c in _terms(a) if order > _SCALES.bounded]
        if any(c.degree or order[0] or sorted(order) != [0, 0, 1] for order, c in growing):
            raise _NoPath
        if (speed := lcm(*[int(c.constant.q) for _, c in growing])) > 1:
            raise _NoPath(replace(self.route, speed=self.route.speed * speed))
        if any(abs(c.constant) > _LARGEST_EXPONENT for _, c in growing):
            raise _NoPath
        powers = (_monomial(tuple(k * int(c.constant.p) for k in (*order[1:], 0))) for order, c in growing)
        bounded = Polynomial.sum(c for order, c in _terms(a) if order == _SCALES.bounded)
        return self._value(d, bounded) * Polynomial.product(powers)

    def _slow(self, d: Definition, a: Polynomial) -> Polynomial:
        """log, sin, cos and atan."""
        order, factor = _SCALES.lead(a)
        if d.function == "log":
            if order[-1]:
                raise _NoPath(None if self.route.scale else replace(self.route, scale=1))
            logarithms = zip(order[:-1], _SCALES.large[-2::-1], strict=True)
            return self._value(d, factor) + Polynomial.sum(k * Polynomial.variable(t) for k, t in logarithms)
        if order <= _SCALES.bounded:
            return self._value(d, _SCALES.limit(a))
        if d.function == "atan":
            return self._value(d, factor / _NEGLIGIBLE)
        self.waves += (wave := self._unknown(fmpq(0))).variables
        return wave

    def witness(self) -> Witness | None:
        centre = enclosing.newton([Equation(form, _SCALES) for form in self.system], self.near)
        if centre is None:
            return None
        sides = enclosing.sides_about(centre, self.near, _DIGITS) | dict.fromkeys(
            self.waves, (fmpq(0), fmpq(2))
        )
        order = _SCALES.lead(target := self._at(self.space.objective))[0]
        value = None if order > _SCALES.bounded else enclosing.ceiling(_SCALES.limit(target), sides)
        images = {name: self.images[name] for name in self.space.variables}
        used = {name for image in images.values() for name in image.variables}
        count = max([k for k, pair in enumerate(_PAIRS, 1) if not used.isdisjoint(pair)], default=0)
        box = enclosing.box(images, sides, [*self.system.values()], value, scales=_PAIRS[:count])
        return self.space.checked(with_cases(box, self.cases))


def _witnesses(space: Space, route: Route) -> Iterator[Witness | None]:
    plain = _Path(space, route, 1, ())
    names = [*(name for name in reversed(space.free) if name not in space.whole), *space.whole]
    lacking = max(len(plain.system) - len(plain.near), 0)
    for solved_for in islice(combinations(names, lacking), _MOST_CHOICES):
        best, last = None, None
        for terms in _TERMS:
            path = _Path(space, route, terms, solved_for)
            if path.images == last or len(path.system) != len(path.near):
                break
            best, last = path.witness() or best, path.images
            if best and (best.value is None or not _SCALES.limit(path._at(space.objective)).degree):
                break
        yield best


def path_witness(space: Space, route: Route) -> Witness | None:
    """None if the route leaves the set, the objective grows along it, or its expansions are out of reach."""
    with ctx.workprec(enclosing.bits_for(_DIGITS)):
        for _ in range(_MOST_RETRIES):
            try:
                return next(filter(None, _witnesses(space, route)), None)
            except CertificateError:
                return None
            except _NoPath as failure:
                if failure.better is None or failure.better.stretch > _LARGEST_EXPONENT:
                    return None
                route = failure.better
    return None


def _leg(numerator: Polynomial, denominator: Polynomial) -> Leg:
    """The first terms of the quotient's expansion at infinity."""
    terms, shift, (below,) = list[tuple[fmpq, int]](), 0, denominator.leading_form().terms.values()
    while numerator and len(terms) < _TERMS[-1]:
        gap, (above,) = numerator.degree - denominator.degree, numerator.leading_form().terms.values()
        terms.append((above / below, gap - shift))
        t, shift = Polynomial.variable("t"), shift + max(-gap, 0)
        numerator = numerator * t ** max(-gap, 0) - denominator * t ** max(gap, 0) * (above / below)
    return Leg(fmpq(0), fmpq(0), 0, tuple(terms))


def along_curve(space: Space, curve: Json) -> Witness | None:
    """The path of the kernel's `curve`, which need not have the defined variables."""
    numerators, below = data.polynomial_map(curve["coordinates"]), data.polynomial(curve["denominator"])
    return path_witness(space, Route({v: _leg(numerators.get(v, Polynomial()), below) for v in space.free}))


def along_path(space: Space, path: Json) -> Witness | None:
    """The like of a `box` that was found for another model, if its stated variables use one scale."""
    centres = {name: Polynomial.of(data.number(side[0])) for name, side in path["unknowns"].items()}
    legs, scales = {}, set[int]()
    for name in space.free:
        terms = [*_terms(data.polynomial(path["coordinates"][name]).substitute(centres))]
        scales.update(k for order, _ in terms for k, exponent in enumerate(order[::-1]) if exponent)
        legs[name] = Leg(fmpq(0), fmpq(0), 0, tuple((c.constant, sum(order)) for order, c in terms))
    return path_witness(space, Route(legs, scale=max(scales))) if len(scales) == 1 else None
