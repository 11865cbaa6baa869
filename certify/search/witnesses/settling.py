"""From a nearly feasible point of the stated variables to a witness: rational if possible, else a box."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from flint import ctx, fmpq

from ...kernel import Json
from ...kernel.boxes import Equation, Scales
from ...problem.hypotheses import Applied, Constraint, Either, Hypothesis
from ...problem.polynomial import Polynomial
from ...rationals import exact
from ..findings import Witness
from ..model import Model
from ..proofs import certificates
from . import enclosing
from .algebraic import algebraic_witness
from .batches import Batch
from .definitions import Point, completed, needed
from .elimination import Demand, Elimination, Inconsistent
from .exact_points import multiples_of
from .landscape import is_bound, root_of, to_floats
from .region import Space, nearest_case, unfolded
from .snapping import recognised

_BOX_DIGITS = 8  # more than the rounded coordinates have, so that the box costs nothing of their margin
_MOST_UNKNOWNS = 600
_FIELD_UNKNOWNS = 12  # each takes a lattice reduction
_CLEARLY_SLACK = 1e-12  # doubles can tell a slack this much greater than the reach from none


class Field(NamedTuple):
    """How hard to look for a number field that holds the point."""

    bits: int
    degree: int


_FOR_SPARE_EQUATIONS = Field(640, 8)


def with_cases(data: Json, cases: Sequence[int]) -> Json:
    return data | {"cases": [*cases]} if cases else data


def flat_model(objective: Polynomial, hypotheses: Sequence[Hypothesis]) -> Model:
    """Only the polynomial relations, in their places. Its witnesses are the model's if they meet the rest."""
    kept = [h if isinstance(h, Constraint) else Constraint(Polynomial()) for h in hypotheses]
    return Model.of(objective, kept)


class _Settlement:
    def __init__(self, space: Space, point: Point, reach: float, digits: int) -> None:
        self.space, self.digits = space, digits + _BOX_DIGITS
        values = completed(space.definitions, point, ctx.prec)
        self.near = {name: values[name] for name in space.variables}
        self.hypotheses, self.cases = unfolded(space.hypotheses, partial(nearest_case, self.near))
        self.demands = [*self._equations(), *self._tight(reach)]
        self.elimination = Elimination(map(replace, self.demands), self.near, self._lengths(), digits)

    def _equations(self) -> list[Demand]:
        facts = self.space.facts
        own = facts | {h for fact in facts if isinstance(fact, Either) for case in fact.cases for h in case}
        return [
            Demand(k, h if isinstance(h, Applied) else h.polynomial, is_definition=bool(own) and h in own)
            for k, h in enumerate(self.hypotheses)
            if isinstance(h, Applied) or (isinstance(h, Constraint) and h.relation == "=")
        ]

    def _tight(self, reach: float) -> list[Demand]:
        """The weak inequalities within `reach` of the point, relative to their slopes; the nearest first."""
        constraints = {k: h for k, h in enumerate(self.hypotheses) if isinstance(h, Constraint)}
        equations, whole = (
            {h.polynomial for h in constraints.values() if h.relation == "="},
            {*self.space.whole},
        )
        weak = {
            k: h.polynomial
            for k, h in constraints.items()
            if h.relation == ">="
            and not whole.issuperset(h.polynomial.variables)
            and h.polynomial not in equations
        }
        if not (weak and reach):
            return []
        batch, x = Batch([*weak.values()], [*self.near]), to_floats(self.near.values())[None]
        lengths = (1 + abs(x)) * np.array([name not in whole for name in self.near])
        slopes, ((values,), (noise,)) = batch.slopes(x, batch.terms(x), lengths)[0], batch.values(x)
        distances = {}
        for i, (k, polynomial) in enumerate(weak.items()):
            if np.isfinite(slopes[i]) and values[i] <= (reach + _CLEARLY_SLACK) * slopes[i] + noise[i]:
                distances[k] = polynomial.evaluate(self.near) / (batch.scales[i] * exact(slopes[i] + 1e-300))
        nearest = sorted(distances, key=distances.__getitem__)
        return [Demand(k, weak[k], is_optional=True) for k in nearest if distances[k] <= exact(reach)]

    def _lengths(self) -> dict[str, fmpq]:
        """Rounding must neither cross a bound, nor lose a tiny value of a function."""
        defined, tight = self.space.defined, {demand.position for demand in self.demands}
        lengths = {v: abs(x) if x and v in defined else 1 + abs(x) for v, x in self.near.items()}
        for k, h in enumerate(self.hypotheses):
            if isinstance(h, Constraint) and k not in tight and is_bound(h.polynomial):
                (name,) = h.polynomial.variables
                lengths[name] = min(lengths[name], abs(self.near[name] - root_of(h.polynomial)) or fmpq(1))
        return lengths

    def witness(self, field: Field | None) -> Witness | None:
        space, elimination = self.space, self.elimination
        tied = {name for demand in self.demands if not demand.is_definition for name in demand.variables}
        tied.update(v for d in needed(space.definitions, tied) for a in d.arguments for v in a.variables)
        elimination.substitute({name: Polynomial.of(self.near[name]) for name in self.space.whole})
        elimination.round(name for name in space.free if name not in tied and name not in self.space.whole)
        system, unknowns = elimination.square_system()
        images = elimination.images(unknowns)
        if not unknowns and not any(isinstance(h, Applied) for h in self.hypotheses):
            return space.checked(with_cases(certificates.point(images), self.cases))
        if len(unknowns) > _MOST_UNKNOWNS:
            return None
        near = {name: self.near[name] for name in unknowns}
        equations = [Equation(demand.form, Scales()) for demand in system]
        centre = enclosing.newton(equations, near)
        if centre is None:
            return None
        sides = enclosing.sides_about(centre, near, self.digits)
        value = enclosing.ceiling(target := space.objective.substitute(images), sides)
        entries = [d.polynomials[0] if d.position is None else d.position for d in system]
        data = enclosing.box(images, sides, entries, value, self._cofactors(system, images))
        found = None if value is None else space.checked(with_cases(data, self.cases))
        if not found:
            field = _FOR_SPARE_EQUATIONS if len(system) < len(elimination.open) else None
        elif not target.degree or recognised(target.evaluate(centre), ctx.prec // 2) is None:
            field = None
        if field and 0 < len(unknowns) <= _FIELD_UNKNOWNS:
            return self._in_number_field(equations, centre, images, field) or found
        return found

    def _cofactors(
        self, system: list[Demand], images: dict[str, Polynomial]
    ) -> dict[str, dict[str, Polynomial]]:
        """For the equations and tight inequalities that only follow from the system."""
        zeros = {str(k): d.form for k, d in enumerate(system) if isinstance(d.form, Polynomial)}
        cited, cofactors = {demand.position for demand in system}, {}
        for demand in self.demands:
            if isinstance(demand.form, Polynomial) and demand.position not in cited:
                rest = demand.form.substitute(images)
                if rest.degree and (multiples := multiples_of(rest, zeros)):
                    cofactors[str(demand.position)] = multiples
        return cofactors

    def _in_number_field(
        self, equations: list[Equation], centre: Point, images: dict[str, Polynomial], field: Field
    ) -> Witness | None:
        with ctx.workprec(2 * field.bits):
            precise = enclosing.newton(equations, centre)
        if precise is None or any(isinstance(h, Applied) for h in self.hypotheses):
            return None
        flat = flat_model(self.space.objective, self.hypotheses)
        vector = [images[name].evaluate(precise) for name in flat.variables]
        found = algebraic_witness(flat, vector, field.bits, field.degree, self.digits)
        return found and self.space.extended(
            found, self.cases, {v: x.evaluate(precise) for v, x in images.items()}
        )


def settled(
    space: Space, point: Point, reach: float, digits: int, field: Field | None = None
) -> Witness | None:
    """Equations are solved, and so are weak inequalities within `reach`. Other coordinates keep `digits`.

    With a `field`, a rational value at an algebraic point is reached exactly."""
    with ctx.workprec(enclosing.bits_for(digits + _BOX_DIGITS)):
        try:
            return _Settlement(space, point, reach, digits).witness(field)
        except Inconsistent:
            return None
