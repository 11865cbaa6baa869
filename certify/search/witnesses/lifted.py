"""Points of models with definitions, cases and integers: local optima, and exact witnesses near them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from flint import fmpq

from ... import kernel
from ...kernel import Json
from ...rationals import exact
from ..findings import FloatPoint, Witness
from ..model import Model
from . import exact_points, interior
from .batches import Array
from .definitions import Point, completed
from .inside import pushed
from .paths import along_curve, along_path
from .region import BITS, Space, is_lifted
from .settling import Field, settled

_STEPS = 200
_NEARLY_FEASIBLE = 1e-4  # relative to a constraint's slope; `exact_witness` can often mend this much
MOST_VARIABLES = 1500  # the linear algebra is dense
_LOSS = fmpq(1, 10**8)  # of the objective, relative, for which no further attempt is made
_MOVED_DIGITS, _MOVED_FIELD = 24, Field(200, 4)  # enough to keep what another engine found


def _stated(space: Space, point: FloatPoint) -> Array | None:
    x = space.array(point)
    return np.where(space.integers, np.rint(x), x) if np.isfinite(x).all() else None


def values_at(model: Model, point: FloatPoint) -> FloatPoint | None:
    """The point with the defined variables; None if it is not finite. One that is undefined there gets 0."""
    space = Space.of(model)
    x = space.array(point)
    return point | space.named(x) if np.isfinite(x).all() else None


def local_optimum(model: Model, start: FloatPoint, relaxed: bool = False) -> FloatPoint | None:
    """A nearly feasible local minimiser, in the cases that are nearest to the start.

    Integers stay at their rounded values, unless `relaxed` makes them real."""
    space = Space.of(model)
    x = _stated(space, start)
    if x is None or len(x) > MOST_VARIABLES:
        return None
    with np.errstate(all="ignore"):
        region = space.region_at(space.exact(x))
        held = space.integers & (not relaxed)
        ends = interior.descend(region, (space.array(start) if relaxed else x)[None], held, _STEPS)
    return space.named(ends.points[0]) if ends.errors[0] <= _NEARLY_FEASIBLE else None


def _attempts(space: Space, point: Point) -> Iterator[Witness | None]:
    """Which walls the point is on is uncertain, and so is whether they can all be kept, or all be left."""

    def inside(exponent: int, leaves_planes: bool) -> Witness | None:
        moved = pushed(space.region_at(point), point, fmpq(1, 10**exponent), leaves_planes)
        return None if moved is None else settled(space, moved, 10.0 ** -(exponent + 3), exponent + 3)

    found = settled(space, point, 1e-7, 9)
    if found and found.data["kind"] == "box" and space.has_rational_interior:
        yield inside(11, False)
    yield found
    yield inside(11, False)
    yield settled(space, point, 1e-10, 12)
    yield inside(10, True)
    yield settled(space, point, 1e-5, 7)
    yield inside(8, True)
    yield settled(space, point, 1e-3, 6)
    yield settled(space, point, 3e-2, 4)


def witness_near(space: Space, point: Point) -> Witness | None:
    """The first attempt that loses next to nothing of the objective, or else the best of the first few."""
    value = space.objective.evaluate(completed(space.definitions, point, BITS))
    enough, found = value + _LOSS * max(abs(value), fmpq(1)), list[tuple[fmpq, Witness]]()
    with np.errstate(all="ignore"):
        for witness in _attempts(space, point):
            if witness and witness.value is not None:
                found.append((witness.value, witness))
                if witness.value <= enough or len(found) > 1:
                    break
    return min(found, key=lambda pair: pair[0])[1] if found else None


def exact_witness(model: Model, point: FloatPoint) -> Witness | None:
    """A witness that the kernel accepts, near a point that is feasible to about six digits."""
    space = Space.of(model)
    x = _stated(space, point)
    return None if x is None else witness_near(space, dict(zip(space.free, map(exact, x), strict=True)))


def centre_of(data: Json) -> Point:
    """Of a point or a box."""
    sides = {name: kernel.data.number(side[0]) for name, side in data.get("unknowns", {}).items()}
    images = kernel.data.polynomial_map(data["coordinates"])
    return {name: image.evaluate(defaultdict(fmpq, sides)) for name, image in images.items()}


def confirmed(model: Model, witness: Witness) -> Witness | None:
    """For this model, a witness like one that was found for a reduced model, or for its polynomials alone."""
    data = witness.data
    if "coordinates" not in data:
        return None
    if not is_lifted(model) and data["kind"] != "box":
        bare = {key: value for key, value in data.items() if key != "cases"}
        return exact_points.confirmed(model, replace(witness, data=bare))
    space = Space.of(model)
    coordinates = {name: data["coordinates"].get(name, {}) for name in space.variables}
    if found := space.checked(data | {"coordinates": coordinates}):
        return replace(found, value=found.value if witness.is_moved else witness.value)
    if data["kind"] == "curve":
        return along_curve(space, data | {"coordinates": coordinates})
    if data.get("scales"):
        return along_path(space, data | {"coordinates": coordinates})
    centre = centre_of(data)
    point = {name: centre.get(name, fmpq(0)) for name in space.free}
    if any(point[name].q != 1 for name in space.whole):
        return None
    with np.errstate(all="ignore"):
        found = settled(space, point, 0, _MOVED_DIGITS, field=_MOVED_FIELD if data["system"] else None)
    return found or witness_near(space, point)
