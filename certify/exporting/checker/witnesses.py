"""Witnesses. Each shows that the infimum of a target on the feasible set is at most some value."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from math import comb, prod

from .arithmetic import (
    Json,
    Number,
    Polynomial,
    Rational,
    Work,
    added,
    constant,
    degree_of,
    multiplied,
    need,
    squared_length,
    times,
    total,
    variable,
    variables_in,
)
from .hypotheses import Constraint, Problem
from .reading import fields, images_from, integer, number, one_of, polynomial_from, position, sized, typed
from .steps import Steps

Box = dict[str, tuple[Number, Number]]


def coordinates_from(value: Json, problem: Problem) -> dict[str, Polynomial]:
    need(sorted(typed(value, dict)) == problem.variables, "the coordinates are not the problem's variables")
    return images_from(value)


def with_cases(problem: Problem, choices: Json) -> Problem:
    """The chosen case of each disjunction is appended to the hypotheses, and may bring more of them."""
    hypotheses, left = list(problem.hypotheses), typed(choices, list)[::-1]
    for h in hypotheses:
        if h.relation == "or":
            need(left and integer(left[-1], 0) < len(h.cases), "a disjunction lacks its case")
            hypotheses.extend(h.cases[left.pop()])
    need(not left, "there are more cases than disjunctions")
    return problem._replace(hypotheses=hypotheses)


def to_satisfy(problem: Problem) -> list[tuple[int, Constraint]]:
    """After `with_cases`, the disjunctions follow from the other hypotheses."""
    need(all(h.relation != "function" for h in problem.hypotheses), "this witness cannot evaluate functions")
    return [(index, h) for index, h in enumerate(problem.hypotheses) if h.relation != "or"]


def enclosure(q: Polynomial) -> tuple[Number, Number]:
    """Bounds for q where every variable is in [-1, 1]."""
    spread = q.norm() - abs(q.constant_term)
    return q.constant_term - spread, q.constant_term + spread


def point_value(witness: Json, problem: Problem, target: Polynomial) -> Number:
    """By Brouwer's theorem t - F has a fixed point in the unit box; there the system F vanishes."""
    _, coordinates, system, cofactors = fields(witness, "kind coordinates system cofactors")
    coordinates, system = coordinates_from(coordinates, problem), images_from(system)
    need(all((variable(t) - f).norm() <= 1 for t, f in system.items()), "the system may have no zero")
    for key in typed(cofactors, dict).keys() - {"objective"}:
        position(key, len(problem.hypotheses))

    def values(g: Polynomial, key: str) -> tuple[Number, Number]:
        multiples = images_from(cofactors.get(key, {}))
        need(multiples.keys() <= system.keys(), "a cofactor has no equation in the system")
        return enclosure(g.at(coordinates) - total(c * system[t] for t, c in multiples.items()))

    for index, g in to_satisfy(problem):
        need(g.allows(*values(g.polynomial, str(index))), f"the point may violate constraint {index}")
    return values(target, "objective")[1]


def curve_value(witness: Json, problem: Problem, target: Polynomial) -> Number | None:
    """The target's limit along a rational curve that is feasible for large t; None for minus infinity."""
    _, coordinates, denominator = fields(witness, "kind coordinates denominator")
    coordinates, denominator = coordinates_from(coordinates, problem), polynomial_from(denominator)
    need(variables_in([denominator, *coordinates.values()]) in ([], ["t"]), "a curve's variable must be t")
    need(denominator, "a curve's denominator is zero")

    def growth(g: Polynomial) -> tuple[Number, int]:
        """The c and k with g = c t^k + lower order."""
        d = g.degree
        # The variable "/" stands for the denominator; no name is spelled so.
        homogeneous = Polynomial((times(m, (("/", d - degree_of(m)),)), c) for m, c in g)
        numerator = homogeneous.at({**coordinates, "/": denominator})
        if not numerator:
            return 0, 0
        ((_, top),), ((_, bottom),) = numerator.leading_form(), (denominator.leading_form() ** d)
        return top / bottom, numerator.degree - d * denominator.degree

    for index, g in to_satisfy(problem):
        if g.relation == "integer":  # then t runs through the whole numbers
            is_whole = all(c.denominator == 1 for _, c in g.polynomial.at(coordinates))
            need(is_whole and denominator == constant(1), f"the curve violates constraint {index}")
        else:
            c, _ = growth(g.polynomial)
            need(g.allows(c, c), f"the curve violates constraint {index}")
    c, k = growth(target)
    need(k <= 0 or c < 0, "the objective grows along the curve")
    return None if k > 0 else c if k == 0 else 0


def box_from(value: Json, problem: Problem) -> Box:
    need(sorted(typed(value, dict)) == problem.variables, "the box is not in the problem's variables")
    box = {x: (number(sized(value[x], 2)[0]), number(value[x][1])) for x in problem.variables}
    need(all(a <= b for a, b in box.values()), "the box is empty")
    return box


def centred(p: Polynomial, box: Box) -> Polynomial:
    return p.at({x: variable(x).scaled((b - a) / 2) + constant((a + b) / 2) for x, (a, b) in box.items()})


@cache
def moment(measure: str, e: int) -> Number:
    if e % 2:
        return Rational(0)
    return Rational(1, e + 1) if measure == "lebesgue" else Rational(comb(e, e // 2), 2**e)


def integral(p: Polynomial, measure: str) -> Number:
    even = [(m, c) for m, c in p if not any(e % 2 for _, e in m)]
    if measure == "chebyshev":
        Work.spend(sum(e * e // 4000 for e in {e for m, _ in even for _, e in m}))
    return added(c * prod(moment(measure, e) for _, e in m) for m, c in even)


def density_value(witness: Json, problem: Problem, target: Polynomial, steps: Steps) -> Number:
    """A mean of the target over a feasible box; some point of the box is not above the mean."""
    _, box, inside, measure, root, weighted = fields(witness, "kind box inside measure root weighted")
    box, measure, root = (
        box_from(box, problem),
        one_of(measure, "lebesgue", "chebyshev"),
        polynomial_from(root),
    )
    sides = [
        Constraint(side)
        for x, (a, b) in box.items()
        for side in (variable(x) - constant(a), constant(b) - variable(x))
    ]
    for proofs, constraint in zip(sized(inside, len(problem.hypotheses)), problem.hypotheses, strict=True):
        steps.establish(proofs, constraint, sides)
    names = [*variables_in([root]), *(typed(x, str) for x in typed(weighted, list))]
    need(box.keys() >= set(names), "the density is not in the problem's variables")
    density = multiplied(root * root, (constant(1) - squared_length([x]) for x in weighted))
    mass = integral(density, measure)
    need(mass > 0, "the density has no mass")
    return integral(density * centred(target, box), measure) / mass


# The parts for version 2 add their kinds here. Each returns the value reached, and whether it is attained.
LATER_WITNESSES: dict[str, Callable[[Json, Problem, Polynomial, Steps], tuple[Number | None, bool]]] = {}


def reached(witness: Json, problem: Problem, target: Polynomial, steps: Steps) -> tuple[Number | None, bool]:
    """The value, None for minus infinity, and whether some feasible point does as well."""
    kind = typed(typed(witness, dict).get("kind"), str)
    if kind == "density":
        need(problem.is_plain, "a density is for polynomials in real variables")
        return density_value(witness, problem, target, steps), True
    if kind not in ("point", "curve"):
        return steps.later(LATER_WITNESSES, kind)(witness, problem, target, steps)
    need(steps.version > 1 or "cases" not in witness, "version 1 has no cases")
    problem = with_cases(problem, witness.get("cases", []))
    rest = {key: value for key, value in witness.items() if key != "cases"}
    return (point_value if kind == "point" else curve_value)(rest, problem, target), kind == "point"


def check_ceiling(witness: Json, problem: Problem, ceiling: Number, steps: Steps) -> None:
    value, _ = reached(witness, problem, problem.target, steps)
    need(value is None or value <= ceiling, "the witness does not reach the claimed bound")
