"""A witness that is a solution of equations in a small box; with scales, a path of such solutions.

The scales are T_1 -> infinity, T_(k+1) = exp(T_k), and their inverses. Each polynomial is read by its
leading coefficient. All tests are strict, so what passes in the limit passes from some point on.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from .arithmetic import Json, Number, Polynomial, at_most, constant, need, total, variable, variables_in
from .hypotheses import Applied, Constraint, Problem
from .krawczyk import Equation, range_of, solved_box
from .reading import fields, hypothesis_at, names_from, number, polynomial_from, position, sized, typed
from .series import GUARD_BITS, function_bounds
from .steps import Steps
from .taylor import precision_from
from .witnesses import LATER_WITNESSES, coordinates_from, with_cases


class Scales(NamedTuple):
    pairs: list[list[str]]  # a scale and its inverse, the slowest first

    @property
    def bounded(self) -> list[int]:
        return [0] * len(self.pairs)

    def lead(self, p: Polynomial) -> tuple[list[int], Polynomial]:
        """The greatest order, with the fastest scale's exponent first, and its coefficient."""
        names, groups = {x for pair in self.pairs for x in pair}, defaultdict(list)
        for monomial, c in p:
            powers = dict(monomial)
            order = tuple(powers.get(up, 0) - powers.get(down, 0) for up, down in reversed(self.pairs))
            groups[order].append((tuple((x, e) for x, e in monomial if x not in names), c))
        for order in sorted(groups, reverse=True):
            if coefficient := Polynomial(groups[order]):
                return list(order), coefficient
        return self.bounded, constant(0)

    def limit(self, p: Polynomial) -> Polynomial:
        order, coefficient = self.lead(p)
        need(order <= self.bounded, "a polynomial has no limit")
        return coefficient if order == self.bounded else constant(0)

    def equation(self, entry: Polynomial | Applied) -> Equation:
        """What an equation becomes in the limit, after division by its leading power or taking logarithms."""
        if isinstance(entry, Polynomial):
            return Equation("identity", self.lead(entry)[1], constant(0))
        function, a, v, r, _ = entry
        if function == "exp":
            function, a, v = "log", v, a
        order, lead = self.lead(a)
        if function == "log":
            need(not any(order[-1:]), "the first scale has no logarithm")
            pairs = zip(self.pairs[:-1], order[::-1][1:], strict=True)
            return Equation("log", lead, self.limit(v - total(variable(t).scaled(e) for (t, _), e in pairs)))
        if function == "power":
            need([r * e for e in order] == self.lead(v)[0], "a power grows at the wrong rate")
            return Equation("power", lead, self.lead(v)[1], r)
        if order > self.bounded:
            return Equation("sign" if function == "atan" else "wave", lead, self.limit(v))
        return Equation(function, self.limit(a), self.limit(v))


def is_rational_value(h: Applied) -> bool:
    if h.argument.degree or h.value.degree:
        return False
    return (
        function_bounds(h.function, h.exponent, h.argument.constant_term, 8) == (h.value.constant_term,) * 2
    )


def box_value(
    witness: Json, problem: Problem, target: Polynomial, steps: Steps
) -> tuple[Number | None, bool]:
    keys = "kind coordinates scales unknowns system cofactors precision value" + " cases" * (
        "cases" in witness
    )
    coordinates, pairs, unknowns, entries, cofactors, precision, value = fields(witness, keys)[1:8]
    scales = Scales([names_from(sized(pair, 2)) for pair in typed(pairs, list)])
    at_most(len(pairs), 4, "the number of scales")
    sides = {x: (number(sized(side, 2)[0]), number(side[1])) for x, side in typed(unknowns, dict).items()}
    need(all(radius > 0 for _, radius in sides.values()), "a radius is not positive")
    known = {*names_from(list(sides)), *(x for pair in pairs for x in pair)}
    need(len(known) == len(sides) + 2 * len(pairs), "a box uses a name twice")

    def own(p: Polynomial) -> Polynomial:
        need(known.issuperset(variables_in([p])), "a name is no unknown and no scale")
        return p

    images = {x: own(image) for x, image in coordinates_from(coordinates, problem).items()}
    chosen = with_cases(problem, witness.get("cases", [])).hypotheses
    hypotheses = [h if h.relation == "or" else h.at(images) for h in chosen]
    system = []
    for entry in typed(entries, list):
        if type(entry) is dict:
            system.append(own(polynomial_from(entry)))
        else:
            h = hypothesis_at(entry, hypotheses, ">=", ">", "=", "function")
            system.append(h if h.relation == "function" else h.polynomial)
    solved, bits = set(system), precision_from(precision) + GUARD_BITS
    box = solved_box([scales.equation(entry) for entry in system], sides, precision)
    for key in typed(cofactors, dict).keys() - {"objective"}:
        position(key, len(hypotheses))

    def reduced(g: Polynomial, key: str) -> Polynomial:
        """It has the value of g at the solution."""
        for place, cofactor in typed(cofactors.get(key, {}), dict).items():
            need(
                isinstance(zero := system[position(place, len(system))], Polynomial),
                "a cofactor of a function",
            )
            g -= own(polynomial_from(cofactor)) * zero
        return constant(0) if g in solved else g

    def is_above(p: Polynomial, relation: str) -> bool:
        if p.degree:
            return relation != "=" and range_of(p, box, bits)[0] > 0
        return Constraint(p, relation).allows(p.constant_term, p.constant_term)

    wholes = [h.polynomial for h in hypotheses if h.relation == "integer"]
    need(all(c.denominator == 1 for p in wholes for _, c in p), "the box may miss an integer")
    need(
        variables_in(wholes) in [[], *([t] for t, _ in pairs)], "only one scale can run through the integers"
    )
    for index, h in enumerate(hypotheses):
        if h.relation == "function":
            need(h in solved or is_rational_value(h), f"the box may violate constraint {index}")
        elif h.relation in (">=", ">", "="):
            lead = scales.lead(reduced(h.polynomial, str(index)))[1]
            need(is_above(lead, h.relation), f"the box may violate constraint {index}")
    q = reduced(target.at(images), "objective")
    if value is None:
        order, lead = scales.lead(q)
        need(order > scales.bounded and is_above(-lead, ">"), "the objective may stay bounded along the path")
        return None, False
    need(is_above(constant(number(value)) - scales.limit(q), ">="), "the box may not reach its value")
    return number(value), not pairs


LATER_WITNESSES.update(box=box_value)
