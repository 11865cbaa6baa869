"""A box is halved until, on each part, Taylor models rule out a point with the hypotheses and goal < 0."""

from __future__ import annotations

from functools import cache
from itertools import count
from typing import NamedTuple

from .arithmetic import (
    Json,
    Monomial,
    Number,
    Polynomial,
    Rational,
    Work,
    at_most,
    bit_size,
    constant,
    degree_of,
    need,
    total,
    variable,
    variables_in,
)
from .hypotheses import ALL_RELATIONS, Constraint, Hypotheses, Hypothesis
from .models import Model, Models, is_negative_on_cube
from .reading import NAME, cited, fields, hypothesis_at, integer, number, one_of, sized, spelled, typed
from .series import Interval
from .steps import LATER_RULES, Steps
from .taylor import precision_from


class Link(NamedTuple):
    """A variable equals function(above / below). The function "odd" is a power of either sign."""

    function: str | None
    r: Number
    above: Polynomial
    below: Polynomial


def link_from(t: str, source: Hypothesis, sign: Polynomial | None) -> Link:
    """`sign` is known to be nonnegative."""
    if source.relation == "function":
        need(source.value == variable(t), "a function's value is not the variable of its link")
        return Link(source.function, source.exponent, source.argument, constant(1))
    indices = {dict(m).get(t, 0) for m, _ in source.polynomial} - {0}
    need(len(indices) == 1, "an equation has not exactly one power of its variable")
    (index,), rest = indices, source.polynomial.at({t: constant(0)})
    factor = (source.polynomial - rest).at({t: constant(1)})
    is_signed = sign is not None and [(m, c > 0) for m, c in sign] == [(((t, 1),), True)]
    need(is_signed or index % 2, "an even root has no sign")
    function = None if index == 1 else "power" if is_signed else "odd"
    if factor.degree:
        return Link(function, Rational(1, index), -rest, factor)
    return Link(function, Rational(1, index), rest.scaled(-1 / factor.constant_term), constant(1))


class Chain:
    """The models of monomials in the box's variables and in those that are linked to them."""

    def __init__(self, names: list[str], models: Models) -> None:
        self.models, self.names = models, names
        self.links: dict[str, Link] = {}
        self.places: dict[str, int] = {}  # in the chain
        self.axes = {x: {axis} for axis, x in enumerate(names)}  # the sides on which a variable depends
        self.sides: list[Interval] = []
        self.labels: list[int] = []  # equal sides have equal labels
        self.known: dict[object, Model | None] = {}

    def add(self, t: str, link: Link) -> None:
        inputs = variables_in([link.above, link.below])
        need(t not in self.axes and all(x in self.axes for x in inputs), "a chain is out of order")
        self.places[t] = len(self.links)
        self.links[t], self.axes[t] = link, {axis for x in inputs for axis in self.axes[x]}

    def of_polynomial(self, p: Polynomial) -> Model | None:
        if not all(x in self.axes for x in variables_in([p])):
            return None
        terms, cofactors = list[tuple[Number, Model | None]](), dict[Monomial, dict[Monomial, Number]]()
        for m, c in p:
            at_most(len(m), 32, "the number of variables in a term")
            if linked := [pair for pair in m if pair[0] in self.links]:
                last = max(linked, key=lambda pair: self.places[pair[0]])
                cofactors.setdefault((last,), {})[tuple(pair for pair in m if pair != last)] = c
            else:
                terms.append((c, self.of_monomial(m)))
        for power, rest in cofactors.items():
            if rest.keys() == {()}:
                terms.append((rest[()], self.of_monomial(power)))
            else:
                a, b = self.of_polynomial(Polynomial(rest.items())), self.of_monomial(power)
                terms.append((Rational(1), a and b and self.models.product(a, b)))
        known = [(c, model) for c, model in terms if model]
        return self.models.sum(known) if len(known) == len(terms) else None

    def of_monomial(self, m: Monomial) -> Model | None:
        Work.spend(30)
        key = m, *(self.labels[axis] for axis in sorted({axis for x, _ in m for axis in self.axes[x]}))
        if key not in self.known:
            self.known[key] = self.computed(m) if m else self.models.between(1, 1)
        return self.known[key]

    def computed(self, m: Monomial) -> Model | None:
        x, e = m[0]
        if degree_of(m) > 1:
            factors = (m[:-1], m[-1:]) if len(m) > 1 else (((x, e // 2),), ((x, e - e // 2),))
            a, b = map(self.of_monomial, factors)
            return a and b and self.models.product(a, b)
        if x not in self.links:
            return self.models.between(*self.sides[axis := self.names.index(x)], axis)
        function, r, above, below = self.links[x]
        a = self.of_polynomial(above)
        if below.degree:  # its model has no zero, or there is no inverse
            b = self.of_polynomial(below)
            b = b and self.models.odd_power(Rational(-1), b)
            a = b if above == constant(1) else a and b and self.models.product(a, b)
        if a is None or function is None:
            return a
        return self.models.odd_power(r, a) if function == "odd" else self.models.applied(function, r, a)


def side_from(entry: Json, known: Hypotheses) -> tuple[str, Interval]:
    x, *places = sized(entry, 3)
    ends, line = [], ((spelled(x, NAME, "a name"), 1),)
    for way, g in zip((1, -1), cited(places, known, ">=", ">"), strict=True):
        need(
            g.terms.keys() <= {(), line} and way * g.terms.get(line, 0) > 0,
            "a hypothesis is no end of a side",
        )
        ends.append(-g.constant_term / g.terms[line])
    return x, (min(ends), max(ends))


def by_bisection(steps: Steps, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
    _, indices, sides, links, order, precision, nodes = fields(
        step, "rule hypotheses box chain order precision nodes"
    )
    known = [hypothesis_at(index, hypotheses, *ALL_RELATIONS) for index in typed(indices, list)]
    box = dict(side_from(entry, known) for entry in typed(sides, list))
    at_most(integer(order, 1), 40, "the order of a model")
    chain = Chain(list(box), Models(order, precision_from(precision)))
    for t, source, sign in (sized(link, 3) for link in typed(links, list)):
        signed = None if sign is None else cited([sign], known, ">=", ">")[0]
        chain.add(
            spelled(t, NAME, "a name"), link_from(t, hypothesis_at(source, known, "=", "function"), signed)
        )

    def weighted(place: Json, weight: Json) -> Polynomial:
        g, relation = Constraint(-goal) if place is None else hypothesis_at(place, known, ">=", ">", "=")
        need(number(weight) >= 0 or relation == "=", "an inequality has a negative weight")
        return g.scaled(number(weight))

    labels = count(1)
    label_of = cache(lambda side: next(labels))
    waiting = [(list(box.values()), [0] * len(box))]
    for node in typed(nodes, list):
        need(waiting, "a node follows the last leaf")
        chain.sides, chain.labels = waiting.pop()
        if type(node) is str:
            k = chain.names.index(one_of(node, *box))
            low, high = chain.sides[k]
            Work.reduce(5, bit_size(low) + bit_size(high))
            for half in (((low + high) / 2, high), (low, (low + high) / 2)):
                waiting.append((chain.sides.copy(), chain.labels.copy()))
                waiting[-1][0][k], waiting[-1][1][k] = half, label_of(half)
            continue
        if len(chain.known) > 20_000:
            chain.known.clear()
        for t in chain.links:  # in order, so that no recursion is deep
            chain.of_monomial(((t, 1),))
        pairs = [sized(pair, 2) for pair in typed(fields(node, "weights")[0], list)]
        model = chain.of_polynomial(total(weighted(*pair) for pair in pairs))
        need(model and is_negative_on_cube(model), "a leaf's sum is not shown to be negative")
    need(not waiting, "a part of the box has no leaf")


LATER_RULES.update(bisection=by_bisection)
