"""Curves to infinity, or to an open boundary, and the limit of the objective along them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_poly

from ...problem.polynomial import Polynomial, monomial_degree
from ...rationals import simplest_near
from ..findings import Witness
from ..model import Model
from ..proofs import certificates
from .batches import Array
from .exact_points import rational_witness, satisfies
from .landscape import Vector

Series = Mapping[int, fmpq]
"""A Laurent polynomial in t: exponent -> coefficient."""


_MOST_WALLS, _LARGEST_DEGREE = 20, 200  # each wall multiplies the curve's degree


def in_t(polynomial: fmpq_poly) -> Polynomial:
    return Polynomial({(("t", k),) if k else (): c for k, c in enumerate(polynomial.coeffs())})


@dataclass(frozen=True)
class Curve:
    """The points numerators / denominator as t grows."""

    numerators: dict[str, fmpq_poly]
    denominator: fmpq_poly

    @staticmethod
    def laurent(names: Sequence[str], coordinates: Sequence[Series]) -> "Curve":
        shift = -min([0, *(k for series in coordinates for k, c in series.items() if c)])
        numerators = [
            fmpq_poly([s.get(k, 0) for k in range(-shift, max(s, default=0) + 1)]) for s in coordinates
        ]
        return Curve(dict(zip(names, numerators, strict=True)), fmpq_poly([0] * shift + [1]))

    def along(self, polynomial: Polynomial) -> fmpq_poly:
        """The polynomial on the curve, times the denominator to the polynomial's degree."""
        by_degree = [fmpq_poly()] * (polynomial.degree + 1)
        for monomial, coefficient in polynomial:
            term = fmpq_poly([coefficient])
            for name, exponent in monomial:
                term *= self.numerators[name] ** exponent
            by_degree[monomial_degree(monomial)] += term
        total = fmpq_poly()
        for part in by_degree:
            total = total * self.denominator + part
        return total

    def onto(self, walls: Sequence[Polynomial]) -> "Curve | None":
        """A curve like this one that lies in all the walls, if each is linear in some direction."""
        curve, done = self, list[Polynomial]()
        for wall in walls[:_MOST_WALLS]:
            done.append(wall)
            if not curve.along(wall).is_zero():
                moves = (curve._slid(wall, direction) for direction in curve._directions(wall))
                fitting = [c for c in moves if c and all(c[1].along(w).is_zero() for w in done)]
                if not fitting:
                    return None
                curve = min(fitting, key=lambda move: move[0])[1]
        return None if curve is self else curve

    def _directions(self, wall: Polynomial) -> list[dict[str, fmpq]]:
        """Axes in which the wall is linear. For a quadric, also the curve's own: it may be an asymptote."""
        powers = {name for monomial in wall.terms for name, exponent in monomial if exponent > 1}
        axes = [{name: fmpq(1)} for name in wall.variables if name not in powers][:_MOST_WALLS]
        top = max(0, *(self.numerators[name].degree() for name in wall.variables))
        own = {name: self.numerators[name][top] for name in wall.variables}
        return [*axes, own] if wall.degree == 2 else axes

    def _slid(self, wall: Polynomial, direction: Mapping[str, fmpq]) -> "tuple[int, Curve] | None":
        """The curve moved along the direction until it meets the wall, and the order in t of that move."""
        ahead = {name: p + direction.get(name, 0) * self.denominator for name, p in self.numerators.items()}
        here = self.along(wall)
        drop = here - Curve(ahead, self.denominator).along(wall)
        if drop.is_zero() or drop.degree() > _LARGEST_DEGREE:
            return None
        common = here.gcd(drop)
        here, drop = here // common, drop // common
        moved = {
            v: p * drop + direction.get(v, 0) * here * self.denominator for v, p in self.numerators.items()
        }
        size = max(self.numerators[name].degree() for name in direction)
        return here.degree() - drop.degree() - size, Curve(moved, self.denominator * drop)

    def _growth(self, polynomial: Polynomial) -> tuple[fmpq, int]:
        """(c, k) such that the polynomial is about c * t^k; c is 0 if it vanishes."""
        top, degree = self.along(polynomial), polynomial.degree
        if top.is_zero():
            return fmpq(0), 0
        below = self.denominator.leading_coefficient() ** degree
        return top.leading_coefficient() / below, top.degree() - degree * self.denominator.degree()

    def witness(self, model: Model) -> Witness | None:
        """None if the curve leaves the set, or the objective grows along it."""
        if not all(satisfies(self._growth(c.polynomial)[0], c.relation) for c in model.constraints):
            return None
        factor, order = self._growth(model.objective)
        if order > 0 and factor > 0:
            return None
        data = certificates.curve(
            {name: in_t(p) for name, p in self.numerators.items()}, in_t(self.denominator)
        )
        return Witness(None if order > 0 else factor if order == 0 else fmpq(0), data)

    def point_below(self, model: Model, goal: fmpq) -> Witness | None:
        """An early point of the curve at which the objective is below the goal."""
        for t in (1, 2, 3, 5, *(10**k for k in [*range(1, 50), *range(50, 1001, 50)])):
            if below := self.denominator(t):
                witness = rational_witness(model, [self.numerators[v](t) / below for v in model.variables])
                if witness and witness.value is not None and witness.value < goal:
                    return witness
        return None


def approach(model: Model, point: Vector, direction: Array) -> Witness | None:
    """The segment that comes to a point of an open boundary from the given side."""
    precision = abs(direction).max() * 1e-9
    series = [{0: c, -1: simplest_near(d, precision)} for c, d in zip(point, direction, strict=True)]
    return Curve.laurent(model.variables, series).witness(model)
