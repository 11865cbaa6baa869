"""Witnesses at or beside a root."""

from collections.abc import Sequence
from itertools import count

from flint import fmpq, fmpq_poly

from ...problem.polynomial import Polynomial
from ...rationals import log2, simplest_between
from ..findings import Witness
from ..model import Model
from ..proofs import certificates
from .dense import X, dense, sparse
from .roots import Root


def rational_point(model: Model, point: fmpq) -> Witness:
    coordinates = dict.fromkeys(model.variables, point)
    return Witness(model.objective.evaluate(coordinates), certificates.point(coordinates))


def curve(model: Model, numerator: fmpq_poly, denominator: fmpq_poly, limit: fmpq | None) -> Witness:
    coordinates = dict.fromkeys(model.variables, sparse(numerator, "t"))
    return Witness(limit, certificates.curve(coordinates, sparse(denominator, "t")))


def far_point(model: Model, start: fmpq, direction: int, ceiling: fmpq) -> Witness:
    """A point beyond `start` with a value below `ceiling`, where the objective falls without bound."""
    objective, distance = dense(model.objective), 0
    while objective(start + direction * distance) >= ceiling:
        distance = 2 * distance**2 or 1
    return rational_point(model, start + direction * distance)


def point_beside(model: Model, root: Root, sample: fmpq, ceiling: fmpq) -> Witness:
    """A short rational between the root and `sample`, with a value below `ceiling` as at the root."""
    objective, point, bits = dense(model.objective), sample, 1
    while objective(point) >= ceiling:
        step = (sample - (root.high if sample > root.high else root.low)) / 2**bits
        root.narrow(abs(step))
        edge = root.high if step > 0 else root.low
        point = simplest_between(*sorted([edge + step / 16, edge + step]))
        bits += 1 + bits // 4
    return rational_point(model, point)


def algebraic_point(model: Model, root: Root, ceiling: fmpq) -> Witness:
    """The feasible irrational root itself, where the objective is below `ceiling`, or equal to it."""
    polynomials = [ceiling - dense(model.objective), *(dense(c.polynomial) for c in model.constraints)]
    places = ["objective", *map(str, range(len(model.constraints)))]
    # What vanishes at the root is a multiple of its equation; the rest is positive near it.
    vanishing = [(p % root.minimal).is_zero() for p in polynomials]
    positive = [p for p, zero in zip(polynomials, vanishing, strict=True) if not zero]
    for attempt in count():
        radius = fmpq(2) ** (log2(root.high or root.low) - 2**attempt)
        line = root.near(radius / 2) + radius * X
        equation = root.minimal(line)
        if equation[1] and _holds_root(equation / equation[1], [p(line) for p in positive]):
            break
    equation /= equation[1]
    polynomials[0] *= -1
    cofactors = {
        place: {"t": sparse(p(line) // equation, "t")}
        for place, p, zero in zip(places, polynomials, vanishing, strict=True)
        if zero
    }
    coordinates: dict[str, Polynomial] = dict.fromkeys(model.variables, sparse(line, "t"))
    objective = dense(model.objective)(line)
    value = ceiling if vanishing[0] else objective[0] + _spread(objective)
    return Witness(value, certificates.point(coordinates, {"t": sparse(equation, "t")}, cofactors))


def _holds_root(equation: fmpq_poly, positive: Sequence[fmpq_poly]) -> bool:
    """Whether the kernel's test on [-1, 1] finds a zero of the equation, and the others positive."""
    moved = X - equation
    return abs(moved[0]) + _spread(moved) <= 1 and all(p[0] > _spread(p) for p in positive)


def _spread(polynomial: fmpq_poly) -> fmpq:
    return sum(map(abs, polynomial.coeffs()[1:]), fmpq(0))
