"""Witnesses from exact coordinates, with the value that the kernel will find."""

from collections.abc import Mapping

from flint import fmpq, fmpq_mat

from ...kernel import data
from ...problem.polynomial import Polynomial
from ...rationals import solve_exactly
from ..findings import Witness
from ..model import Model
from ..proofs import certificates, steps
from .landscape import Vector


def satisfies(least: fmpq, relation: str) -> bool:
    return least == 0 if relation == "=" else least > 0 if relation == ">" else least >= 0


def rational_witness(model: Model, vector: Vector) -> Witness | None:
    """None if the point is not feasible."""
    point = dict(zip(model.variables, vector, strict=True))
    if all(satisfies(c.polynomial.evaluate(point), c.relation) for c in model.constraints):
        return Witness(model.objective.evaluate(point), certificates.point(point))
    return None


def spread(polynomial: Polynomial) -> fmpq:
    """How far the polynomial can be from its constant term when its variables are in [-1, 1]."""
    return sum((abs(c) for monomial, c in polynomial if monomial), fmpq(0))


def implicit_witness(
    model: Model, images: Mapping[str, Polynomial], system: Mapping[str, Polynomial]
) -> Witness | None:
    """The point `images` at the zero of `system` in the unit box; None if either cannot be confirmed."""
    for name, equation in system.items():
        moved = Polynomial.variable(name) - equation
        if abs(moved.constant) + spread(moved) > 1:
            return None
    cofactors = {}
    for place, constraint in enumerate(model.constraints):
        value = constraint.polynomial.substitute(images)
        if value and (constraint.relation == "=" or value.constant <= spread(value)):
            multiples = multiples_of(value, system)
            if multiples is None or constraint.relation == ">":
                return None
            cofactors[str(place)] = multiples
        elif not value and constraint.relation == ">":
            return None
    value = model.objective.substitute(images)
    if len(system) == 1:
        ((name, equation),) = system.items()
        quotient, remainder = _divide(value, equation)
        if quotient and not remainder.degree:
            value, cofactors["objective"] = remainder, {name: quotient}
    return Witness(value.constant + spread(value), certificates.point(images, system, cofactors))


def _divide(dividend: Polynomial, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
    names = sorted({*dividend.variables, *divisor.variables})
    quotient, remainder = divmod(dividend.to_flint(names), divisor.to_flint(names))
    return Polynomial.from_flint(quotient, names), Polynomial.from_flint(remainder, names)


def multiples_of(value: Polynomial, system: Mapping[str, Polynomial]) -> dict[str, Polynomial] | None:
    """Write `value` as a multiple of one equation, or as a linear combination of them all."""
    for name, equation in system.items():
        if equation.variables and set(equation.variables) <= set(value.variables):
            quotient, remainder = _divide(value, equation)
            if not remainder:
                return {name: quotient}
    names, columns = list(system), [*system.values(), value]
    monomials = dict.fromkeys(m for column in columns for m in column.terms)
    found = solve_exactly(fmpq_mat([[column.coefficient(m) for column in columns] for m in monomials]))
    if found is None or len(found) < len(names):
        return None
    return {names[k]: Polynomial.of(c) for k, c in found.items() if c}


def confirmed(model: Model, witness: Witness) -> Witness | None:
    """A witness that came back from a reduced model, if it is one for this model too."""
    given = data.polynomial_map(witness.data["coordinates"])
    images = {name: given.get(name, Polynomial()) for name in model.variables}
    if witness.data["kind"] == "point":
        return implicit_witness(model, images, data.polynomial_map(witness.data["system"]))
    return Witness(witness.value, witness.data | {"coordinates": steps.encode_map(images)})
