"""Directions in which the leading form of the objective is least."""

from collections.abc import Iterator

import numpy as np
from flint import fmpq

from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ...rationals import log2
from ..model import Model
from . import multistart
from .batches import Array
from .curves import Curve
from .landscape import Landscape, to_vector
from .polish import Conditions
from .snapping import rounded

_BITS = 200  # to see a form that is negative by a tiny margin


def is_conic(model: Model) -> bool:
    """Whether the set is a cone and the objective a form, but for its constant."""
    polynomials = [model.objective - model.objective.constant, *(c.polynomial for c in model.constraints)]
    return model.objective.degree > 0 and all(p == p.leading_form() for p in polynomials)


class Directions:
    """The problem as seen from far away: only its leading forms are left."""

    def __init__(self, model: Model) -> None:
        forms = tuple(
            Constraint(c.polynomial.leading_form(), "=" if c.relation == "=" else ">=")
            for c in model.constraints
        )
        self.cone = Landscape(Model.of(model.objective.leading_form(), forms), model.variables)

    def lowest(self, random: np.random.Generator, effort: int) -> Array:
        """Local minimisers on the sphere where the form may not be positive, with largest coordinate +-1."""
        cone = self.cone.model
        sphere = Constraint(Polynomial.squared_norm(self.cone.names) - 1, "=")
        land = Landscape(Model.of(cone.objective, (*cone.constraints, sphere)))
        starts = random.normal(size=(multistart.affordable(land, effort), land.n))
        starts = np.where(starts == land.clip(starts), starts, -starts)
        found = multistart.minima(
            land, starts / np.linalg.norm(starts, axis=1)[:, None], 30 + 10 * effort, (3, 30)
        )
        x = found.points[found.levels <= 4 * found.noise + 1e-9]
        return x / abs(x).max(axis=1, keepdims=True)

    def falling_rays(self, x: Array, origins: Array) -> Iterator[Curve]:
        """Rays in about the direction `x`, if the form is negative there by any margin."""
        lead, walls = int(abs(x).argmax()), [c.wall for c in self.cone.contacts(x)]
        start = to_vector(x)
        polished = Conditions(self.cone, walls).solve(start, _BITS, {lead: start[lead]}, steps=10)
        depth = polished.value / self.cone.batch.scales[0]
        if depth > -fmpq(1, 2**_BITS):
            return
        for digits in dict.fromkeys([1, 3, 3 - log2(depth) // 6, 6 - log2(depth) // 3]):
            direction = [rounded(c, fmpq(10) ** -digits) for c in polished.point]
            for origin in [0 * x, *np.round(origins, 3)]:
                pairs = zip(to_vector(origin), direction, strict=True)
                yield Curve.laurent(self.cone.names, [{0: b, 1: d} for b, d in pairs])
