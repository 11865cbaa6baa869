"""A witness known only by enclosure: Krawczyk's test finds a solution of some equations in a small box.

With scales it is a path. Each polynomial is then read by its leading coefficient as the scales grow, and as
every test is strict, what passes in the limit passes from some point on.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from math import prod

from flint import arb, arb_mat, ctx, fmpq

from ..problem import limits
from ..problem.hypotheses import Applied, Constraint, Hypothesis, Integer
from ..problem.polynomial import Polynomial, monomial_degree
from ..problem.work import spend
from . import data, functions
from .data import Json, array, at, each, fields, integer, require
from .functions import MAX_PRECISION, MIN_PRECISION, Function

MAX_SCALES = 4

Balls = Mapping[str, arb]
Order = tuple[int, ...]
Sides = dict[str, tuple[fmpq, fmpq]]
"""A centre and a radius for each name."""


def enclosure(polynomial: Polynomial, balls: Balls) -> arb:
    spend(sum([1 + monomial_degree(monomial) for monomial in polynomial.terms]), ctx.prec // 4)
    total = arb(0)
    for monomial, coefficient in polynomial:
        term = arb(coefficient)
        for name, exponent in monomial:
            # Arb's own power is undefined on a ball about 0.
            term = prod([balls[name]] * exponent, start=term)
        total += term
    return total


class Scales:
    """Pairs of names: a quantity that grows, and its inverse. Each quantity is exp of the one before."""

    def __init__(self, pairs: Sequence[Sequence[str]] = ()) -> None:
        self.large = [large for large, _ in pairs]
        self.names = [name for pair in pairs for name in pair]
        self.bounded: Order = (0,) * len(pairs)

    def lead(self, polynomial: Polynomial) -> tuple[Order, Polynomial]:
        """The greatest powers of the scales, the fastest scale first, and their coefficient."""
        if not self.names:
            return (), polynomial
        parts: dict[Order, list[Polynomial]] = {}
        for monomial, coefficient in polynomial:
            powers = [dict(monomial).get(name, 0) for name in self.names]
            order = tuple([up - down for up, down in zip(powers[-2::-2], powers[::-2], strict=True)])
            rest = tuple([pair for pair in monomial if pair[0] not in self.names])
            parts.setdefault(order, []).append(Polynomial.term(rest, coefficient))
        leads = ((order, Polynomial.sum(parts[order])) for order in sorted(parts, reverse=True))
        return next((lead for lead in leads if lead[1]), (self.bounded, Polynomial()))

    def limit(self, polynomial: Polynomial) -> Polynomial:
        order, coefficient = self.lead(polynomial)
        require(order <= self.bounded, "a function's value does not grow as it should")
        return coefficient if order == self.bounded else Polynomial()


class Equation:
    """function(argument) - value = 0, in the unknowns alone: what an equation becomes in the limit."""

    def __init__(self, given: Polynomial | Applied, scales: Scales) -> None:
        self.function, self.exponent = "identity", fmpq(0)
        if isinstance(given, Polynomial):
            self.argument, self.value = scales.lead(given)[1], Polynomial()
            return
        function, argument, value = given.function, given.argument, given.value
        if function == "exp":
            function, argument, value = "log", value, argument
        order, self.argument = scales.lead(argument)
        if function == "log":
            require(not any(order[-1:]), "the first scale has no logarithm")
            logarithms = zip(order[:-1], scales.large[-2::-1], strict=True)
            self.value = scales.limit(
                value - Polynomial.sum(k * Polynomial.variable(t) for k, t in logarithms)
            )
        elif given.exponent is not None:
            self.exponent, (raised, self.value) = given.exponent, scales.lead(value)
            require([k * self.exponent for k in order] == list(raised), "a power does not grow as it should")
        elif order > scales.bounded:
            function, self.value = "far atan" if function == "atan" else "wave", scales.limit(value)
        else:
            self.argument, self.value = scales.limit(argument), scales.limit(value)
        self.function = function

    def _at(self, balls: Balls) -> tuple[arb, arb]:
        """The function and its derivative. Where it may not be smooth, Arb's answer fails every test."""
        a = enclosure(self.argument, balls)
        spend(10 * (self.function != "identity"), 2 * ctx.prec)
        match self.function:
            case "identity":
                return a, arb(1)
            case "log":
                return a.log(), 1 / a
            case "power":
                power = (a.log() * arb(self.exponent)).exp()
                return power, power * arb(self.exponent) / a
            case "sin":
                return a.sin(), a.cos()
            case "cos":
                return a.cos(), -a.sin()
            case "atan":
                return a.atan(), 1 / (1 + a * a)
            case "far atan":
                return arb.pi() / 2 * a / abs(a), arb(0)
        return arb(0, 1), arb(0)

    def residual(self, balls: Balls) -> arb:
        return self._at(balls)[0] - enclosure(self.value, balls)

    @cached_property
    def _derivatives(self) -> dict[str, tuple[Polynomial, Polynomial]]:
        names = dict.fromkeys([*self.argument.variables, *self.value.variables])
        return {name: (self.argument.derivative(name), self.value.derivative(name)) for name in names}

    def gradient(self, balls: Balls) -> dict[str, arb]:
        slope = self._at(balls)[1]
        return {
            name: slope * enclosure(inner, balls) - enclosure(outer, balls)
            for name, (inner, outer) in self._derivatives.items()
        }


def jacobian(equations: Sequence[Equation], balls: Balls) -> arb_mat:
    matrix, column = arb_mat(len(equations), len(balls)), {name: j for j, name in enumerate(balls)}
    for i, equation in enumerate(equations):
        for name, entry in equation.gradient(balls).items():
            matrix[i, column[name]] = entry
    return matrix


def _solved_box(equations: Sequence[Equation], sides: Sides) -> Balls:
    """x - C F(x) maps the box into its interior. So it has a fixed point, C is regular, and there F = 0."""
    count = len(sides)
    require(len(equations) == count, "the system needs one equation for each unknown")
    limits.within(count, limits.MAX_MATRIX_ORDER, "the number of unknowns")
    spend(count**2 + count**3 // 16, ctx.prec // 2)
    centre = {name: arb(middle) for name, (middle, _) in sides.items()}
    offsets = [arb(0, 1) * arb(radius) for _, radius in sides.values()]
    box = {name: centre[name] + offset for name, offset in zip(sides, offsets, strict=True)}
    slopes, unit = jacobian(equations, box), arb_mat(count, count, 1)
    inverse = slopes.mid().solve(unit, nonstop=True, algorithm="approx").mid()
    residuals = arb_mat(count, 1, [equation.residual(centre) for equation in equations])
    image = (unit - inverse * slopes) * arb_mat(count, 1, offsets) - inverse * residuals
    for (name, (_, radius)), offset in zip(sides.items(), image.entries(), strict=True):
        require(abs(offset) < arb(radius), f"the system may have no solution in the range of {name}")
    require(all(equation.residual(box).is_finite() for equation in equations), "a function may be undefined")
    return box


def _is_evident(fact: Applied) -> bool:
    """Whether it says that a function has its rational value at a rational."""
    function, point = Function(fact.function, fact.exponent), fact.argument.constant
    is_defined = point > 0 or not function.needs_positive or (point == 0 and (fact.exponent or 0) > 0)
    if fact.argument.degree or fact.value.degree or not is_defined:
        return False
    return functions.value(function, point, MIN_PRECISION) == (fact.value.constant,) * 2


def _is_below(polynomial: Polynomial, bound: fmpq, box: Balls, strictly: bool) -> bool:
    if polynomial.degree:
        return bool(enclosure(polynomial, box) < arb(bound))
    return bool(polynomial.constant < bound if strictly else polynomial.constant <= bound)


def check_box(
    witness: Json, images: Mapping[str, Polynomial], target: Polynomial, hypotheses: Sequence[Hypothesis]
) -> tuple[fmpq | None, Sides | None]:
    """The value that is reached; and for a point, which attains it, the box of the unknowns."""
    keys = "kind", "coordinates", "scales", "unknowns", "system", "cofactors", "precision", "value"
    _, _, pairs, unknowns, entries, cofactors, precision, claimed = fields(witness, *keys)
    scales = Scales(list(each(pairs, "scales", lambda pair: [*map(data.name, array(pair, 2))])))
    limits.within(len(scales.large), MAX_SCALES, "the number of scales")
    with at("unknowns"):
        sides = {
            data.name(name): (data.number(array(side, 2)[0]), data.positive(side[1]))
            for name, side in data.mapping(unknowns).items()
        }
    known = {*sides, *scales.names}
    require(len(known) == len(sides) + len(scales.names), "a name is used twice")

    def checked(polynomial: Polynomial) -> Polynomial:
        require(known.issuperset(polynomial.variables), "a name is no unknown and no scale")
        return polynomial

    for image in images.values():
        checked(image)
    moved = [h.substitute(images) if isinstance(h, Constraint | Integer | Applied) else h for h in hypotheses]

    def equation(entry: Json) -> Polynomial | Applied:
        if isinstance(entry, dict):
            return checked(data.polynomial(entry))
        cited = moved[integer(entry, 0, len(moved) - 1)]
        require(isinstance(cited, Constraint | Applied), "this hypothesis is no equation")
        return cited if isinstance(cited, Applied) else cited.polynomial  # type: ignore[union-attr]

    system = list(each(entries, "system", equation))
    solved, zeros = set(system), {str(k): p for k, p in enumerate(system) if isinstance(p, Polynomial)}
    places = {"objective", *map(str, range(len(moved)))}
    require(data.mapping(cofactors).keys() <= places, "cofactors are given for an unknown constraint")

    def reduced(polynomial: Polynomial, place: str) -> tuple[Order, Polynomial]:
        multiples = data.mapping(cofactors.get(place, {}))
        require(multiples.keys() <= zeros.keys(), "a cofactor names no polynomial of the system")
        rest = polynomial - Polynomial.sum(
            checked(data.polynomial(q)) * zeros[k] for k, q in multiples.items()
        )
        return scales.lead(Polynomial() if rest in solved else rest)

    with ctx.workprec(integer(precision, MIN_PRECISION, MAX_PRECISION)):
        box = _solved_box([Equation(given, scales) for given in system], sides)
        counters: set[str] = set()
        for position, hypothesis in enumerate(moved):
            holds = True
            if isinstance(hypothesis, Constraint):
                lead, relation = reduced(hypothesis.polynomial, str(position))[1], hypothesis.relation
                holds = not lead if relation == "=" else _is_below(-lead, fmpq(0), box, relation == ">")
            elif isinstance(hypothesis, Applied):
                holds = hypothesis in solved or _is_evident(hypothesis)
            elif isinstance(hypothesis, Integer):
                # One scale may run through the whole numbers.
                counters.update(hypothesis.polynomial.variables)
                holds = all(c.q == 1 for _, c in hypothesis.polynomial)
                holds &= len(counters) <= 1 and counters <= {*scales.large}
            require(holds, f"the box is not shown to satisfy constraint {position}")
        order, lead = reduced(target.substitute(images), "objective")
        value = None if claimed is None else data.number(claimed)
        if value is None:
            reaches = order > scales.bounded and _is_below(lead, fmpq(0), box, True)
        else:
            limit = lead if order == scales.bounded else Polynomial()
            reaches = order <= scales.bounded and _is_below(limit, value, box, False)
        require(reaches, "the objective is not shown to reach the value")
    return value, None if scales.names else sides
