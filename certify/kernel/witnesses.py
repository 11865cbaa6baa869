"""The other direction: points, curves and densities show how low a polynomial gets on the feasible set."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from ..problem.hypotheses import Constraint, Either, Hypothesis, Images, Integer
from ..problem.polynomial import Polynomial, monomial_degree
from ..problem.problem import Problem
from ..problem.work import number_sum
from . import data
from .boxes import check_box
from .data import Json, array, at, fields, integer, require
from .goal import Goal
from .measures import MEASURES, Box, integral


@dataclass(frozen=True)
class Reach:
    """The infimum is at most `value`; None stands for minus infinity."""

    value: fmpq | None
    attained: bool
    """Whether some feasible point is known to do as well as `value`."""
    point: dict[str, tuple[fmpq, fmpq]] | None = None
    """That point, as a centre and a radius for each coordinate."""


def _spread(polynomial: Polynomial) -> fmpq:
    """On the box [-1, 1]^k, the polynomial is within this distance of its constant term."""
    return number_sum(abs(c) for monomial, c in polynomial if monomial)


def chosen(choices: Json, given: Sequence[Hypothesis]) -> list[Hypothesis]:
    """The hypotheses, and after them those of the case that is chosen for each disjunction in turn."""
    hypotheses, taken = list(given), 0
    for hypothesis in hypotheses:  # It grows, as a case may hold disjunctions of its own.
        if isinstance(hypothesis, Either):
            require(taken < len(array(choices)), "each disjunction needs its case")
            hypotheses += hypothesis.cases[integer(choices[taken], 0, len(hypothesis.cases) - 1)]
            taken += 1
    array(choices, taken)
    return hypotheses


def _point(witness: Json, target: Polynomial, images: Images, hypotheses: list[Hypothesis]) -> Reach:
    _, _, equations, cofactors = fields(witness, "kind", "coordinates", "system", "cofactors")
    system = data.polynomial_map(equations)
    for name, equation in system.items():
        # Then t -> t - F(t) maps the box to itself, and Brouwer's fixed point is a zero of F.
        moved = Polynomial.variable(name) - equation
        require(abs(moved.constant) + _spread(moved) <= 1, f"the equation for {name} may have no solution")
    places = {"objective", *map(str, range(len(hypotheses)))}
    require(data.mapping(cofactors).keys() <= places, "cofactors are given for an unknown constraint")

    def at_point(polynomial: Polynomial, place: str) -> Polynomial:
        multiples = data.polynomial_map(cofactors.get(place, {}))
        require(multiples.keys() <= system.keys(), "a cofactor names no equation of the system")
        return polynomial.substitute(images) - Polynomial.sum(q * system[t] for t, q in multiples.items())

    for position, hypothesis in enumerate(hypotheses):
        holds = isinstance(hypothesis, Either)
        if isinstance(hypothesis, Constraint | Integer):
            value = at_point(hypothesis.polynomial, str(position))
            least, is_whole = value.constant - _spread(value), not value.degree and value.constant.q == 1
            holds = {"=": not value, ">=": least >= 0, ">": least > 0, "integer": is_whole}[
                hypothesis.relation
            ]
        require(holds, f"the point is not shown to satisfy constraint {position}")
    value = at_point(target, "objective")
    return Reach(
        value.constant + _spread(value), True, {v: (x.constant, _spread(x)) for v, x in images.items()}
    )


def _curve(witness: Json, target: Polynomial, images: Images, hypotheses: list[Hypothesis]) -> Reach:
    _, _, below = fields(witness, "kind", "coordinates", "denominator")
    denominator = data.polynomial(below)
    require(all(p.variables in ((), ("t",)) for p in [denominator, *images.values()]), "the parameter is t")

    def lead(polynomial: Polynomial) -> fmpq:
        return sum(polynomial.leading_form().terms.values(), fmpq(0))

    def growth(polynomial: Polynomial) -> tuple[fmpq, int]:
        """(c, k) such that the polynomial is c * t^k + lower order along the curve; c = 0 if it vanishes."""
        numerator = Polynomial.sum(
            Polynomial.term(m, c).substitute(images) * denominator ** (polynomial.degree - monomial_degree(m))
            for m, c in polynomial
        )
        common = denominator**polynomial.degree
        return lead(numerator) / lead(common), numerator.degree - common.degree

    require(denominator, "the denominator is zero")
    for position, hypothesis in enumerate(hypotheses):
        holds = isinstance(hypothesis, Either)
        if isinstance(hypothesis, Constraint):
            sign = growth(hypothesis.polynomial)[0]
            holds = {"=": sign == 0, ">=": sign >= 0, ">": sign > 0}[hypothesis.relation]
        elif isinstance(hypothesis, Integer):
            # The parameter runs through the whole numbers.
            holds = denominator == 1 and all(c.q == 1 for _, c in hypothesis.polynomial.substitute(images))
        require(holds, f"the curve leaves constraint {position}")
    factor, order = growth(target)
    require(order <= 0 or factor < 0, "the objective grows along the curve")
    return Reach(None if order > 0 else factor if order == 0 else fmpq(0), False)


def _box(witness: Json, target: Polynomial, images: Images, hypotheses: list[Hypothesis]) -> Reach:
    value, sides = check_box(witness, images, target, hypotheses)
    if sides is None:
        return Reach(value, False)
    box = {name: centre + radius * Polynomial.variable(name) for name, (centre, radius) in sides.items()}
    point = {name: image.substitute(box) for name, image in images.items()}
    return Reach(value, True, {name: (x.constant, _spread(x)) for name, x in point.items()})


_BY_COORDINATES = {"point": _point, "curve": _curve, "box": _box}


def reach(witness: Json, target: Polynomial, variables: Sequence[str], given: Sequence[Hypothesis]) -> Reach:
    """For a witness with coordinates. `variables` must hold all that occur in the target and hypotheses."""
    with at("coordinates"):
        fields(witness.get("coordinates"), *variables)
        images = data.polynomial_map(witness["coordinates"])
    rest = {key: value for key, value in witness.items() if key != "cases"}
    return _BY_COORDINATES[witness["kind"]](rest, target, images, chosen(witness.get("cases", []), given))


def _density(witness: Json, target: Polynomial, problem: Problem, goal: Goal) -> Reach:
    _, sides, inside, measure, root, weighted = fields(
        witness, "kind", "box", "inside", "measure", "root", "weighted"
    )
    box, q = Box.read(sides, problem), data.polynomial(root)
    for position, proofs in enumerate(array(inside, len(problem.constraints))):
        goal.only_given(*box.faces()).establish(problem.constraints[position], proofs, "inside", position)
    names = [data.name(name) for name in array(weighted)]
    require({*names, *q.variables} <= box.sides.keys(), "the density has an unknown variable")
    density = q * q * Polynomial.product(1 - Polynomial.squared_norm([name]) for name in names)
    mass = integral(density, Polynomial.of(1), data.choice(measure, MEASURES))
    require(mass > 0, "the density is zero")
    return Reach(integral(density, box.centred(target), measure) / mass, True)


def check_witness(witness: Json, target: Polynomial, problem: Problem, goal: Goal) -> Reach:
    with at("proof", "witness"):
        kind = data.choice(data.mapping(witness).get("kind"), ("point", "curve", "density", "box"))
        goal.used.add(kind)
        if kind == "density":
            require(problem.is_polynomial, "a density is for polynomials in real variables")
            return _density(witness, target, problem, goal)
        if "cases" in witness:
            goal.used.add("extended witness")
        return reach(witness, target, problem.variables, problem.hypotheses)
