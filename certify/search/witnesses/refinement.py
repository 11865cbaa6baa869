"""From one numerical minimiser to the best witness near it."""

from collections.abc import Iterator

from flint import fmpq

from ...rationals import exact, log2, simplest_near
from ..findings import Witness
from .algebraic import algebraic_witness
from .batches import Array
from .completion import complete, inward
from .curves import approach
from .exact_points import rational_witness
from .landscape import NEARLY_TOUCHING, TOUCHING, Contact, Landscape, Vector, to_floats
from .multistart import is_large
from .polish import Conditions, Polished
from .record import Record
from .snapping import recognised, recognised_point

_BITS = 160  # enough to recognise fractions and fields of low degree
_ALGEBRAIC_VARIABLES = 40  # each coordinate takes a lattice reduction
_REACHES = (TOUCHING, NEARLY_TOUCHING, 1e-11)  # which walls are active is uncertain, so each is tried
_CUSP_REACH = 0.03  # descent stalls this far from a cusp
_SAME_BASIN = 1e-2  # a polish that moves further has left the start's minimum


def refine(land: Landscape, record: Record, start: Vector, deep: bool) -> Polished | None:
    """Offer witnesses near `start` to the record. Returns the polished point, if it is a feasible one."""
    if is_large(land) and land.model.tolerance is None and not (deep and land.model.goal is not None):
        _refine_in_doubles(land, record, start)
        return None
    x, bits = to_floats(start), _BITS * (2 if deep else 1)
    if land.model.tolerance:
        bits = max(bits, 64 - log2(land.model.tolerance) + max(log2(land.batch.scales[0]), 0))
    tried = []
    for reach in _REACHES:
        contacts = land.contacts(x, reach)
        if contacts in tried:
            continue
        tried.append(contacts)
        conditions = Conditions(land, [c.wall for c in contacts])
        polished = conditions.solve(start, bits)
        is_near = _is_near(land, polished.point, start)
        if not (is_near or (polished.converged and _is_lower(land, polished, x))):
            continue
        if polished.converged and _cannot_improve(land, record, polished, bits):
            return polished
        if _settle(land, record, conditions, polished, contacts, bits, deep):
            return polished
    if singular := _singular_point(land, record, start, bits):
        return singular
    # The ends of escaping searches are not critical at all.
    attempts = (complete(land, start, contacts, digits) for contacts in tried for digits in (10, 6, 3, 15))
    record.offer(next(filter(None, attempts), None))
    return None


def refine_polished(land: Landscape, record: Record, polished: Polished) -> None:
    """Offer a witness at a point that is precise already, and that Newton's method might leave."""
    _round_off(land, record, polished, land.contacts(to_floats(polished.point)), _digits(land, _BITS))


def _digits(land: Landscape, bits: int) -> list[int]:
    """The lengths of decimals to try; fewer of them when evaluation is slow."""
    digits = [1, 2, 3, 4, 6, 8, 10, 12, 15, *range(20, bits * 3 // 10, max(6, bits // 30))]
    return digits[4::2] if land.batch.size > 1000 else digits


def _refine_in_doubles(land: Landscape, record: Record, start: Vector) -> None:
    """In many variables, high precision is too dear to use unasked."""
    x, before = to_floats(start), record.value
    level = exact(land.batch.values(x[None])[0][0, 0])
    found = Polished(start, level * land.batch.scales[0] + land.model.objective.constant, False)
    _round_off(land, record, found, land.contacts(x), [7, 10, 13])
    for digits in (6, 5, 4, 3, 2) if len(land.equations) else ():
        if record.value == before:
            record.offer(complete(land, start, land.contacts(x, 10.0 ** (1 - digits)), digits))


def _singular_point(land: Landscape, record: Record, start: Vector, bits: int) -> Polished | None:
    """A cusp or an isolated point has no multipliers. There, one wall is stationary on the others."""
    walls = [c.wall for c in land.contacts(to_floats(start), _CUSP_REACH)]
    for wall in [wall for wall in walls if wall.degree > 1][: 3 if land.n <= _ALGEBRAIC_VARIABLES else 0]:
        found = Conditions(land, [other for other in walls if other is not wall], wall).solve(start, bits)
        if abs(found.value) < fmpq(1, 2**64):
            vector = recognised_point(land, found.point, bits - 16 if found.converged else 24)
            witness = rational_witness(land.model, vector) if vector else None
            if witness := witness or algebraic_witness(land.model, found.point, bits - 8, 4):
                record.offer(witness)
                return Polished(vector or found.point, witness.value or fmpq(0), True)
    return None


def _is_near(land: Landscape, point: Vector, start: Vector) -> bool:
    x = to_floats(start)
    return bool((abs(to_floats(point) - x) < _SAME_BASIN * land.lengths(x)).all())


def _is_lower(land: Landscape, polished: Polished, x: Array) -> bool:
    values, noise = land.batch.values(x[None])
    is_lower = land.level(polished.value) <= values[0, 0] + noise[0, 0]
    return bool(is_lower) and land.contains(to_floats(polished.point))


def _cannot_improve(land: Landscape, record: Record, polished: Polished, bits: int) -> bool:
    """Whether the record is as good as this minimum, unless that is a simple number a little below it."""
    if record.value is None:
        return False
    value = recognised(polished.value, bits - 32, _value_unit(land))
    if value is not None:
        return record.value < value or (record.value == value and value != record.model.goal)
    refutes = record.model.goal is not None and polished.value < record.model.goal
    return not refutes and record.value <= polished.value + record.slack(polished.value)


def _settle(
    land: Landscape,
    record: Record,
    conditions: Conditions,
    polished: Polished,
    contacts: list[Contact],
    bits: int,
    deep: bool,
) -> bool:
    """Whether a witness came as close to the polished value as is wanted."""
    goal = land.model.goal
    value = recognised(polished.value, bits - 32 if polished.converged else 48, _value_unit(land))
    digits = _digits(land, bits)
    refuting = goal is not None and (polished.value if value is None else value) < goal
    if refuting and _round_off(land, record, polished, contacts, digits):
        return True
    enough = polished.value + record.slack(polished.value)
    for witness in _exact_witnesses(land, conditions, polished, contacts, value, bits, deep):
        if witness and witness.value is not None and witness.value <= enough:
            record.offer(witness)
            if value is None or witness.value <= value:
                return True
    return _round_off(land, record, polished, contacts, digits)


def _value_unit(land: Landscape) -> float:
    return 2.0 ** max(min(log2(land.batch.scales[0]), 0), -900)


def _exact_witnesses(
    land: Landscape,
    conditions: Conditions,
    polished: Polished,
    contacts: list[Contact],
    value: fmpq | None,
    bits: int,
    deep: bool,
) -> Iterator[Witness | None]:
    """Attempts at the minimiser itself. They go beyond rational points only if `value` is rational."""
    pins: dict[int, fmpq] = {}
    while True:
        if vector := recognised_point(land, polished.point, bits - 16 if polished.converged else 24):
            yield rational_witness(land.model, vector)
            if strict := [c for c in contacts if c.strict]:
                leaving = [c for c in contacts if c.side] or strict
                direction = inward(land, to_floats(vector), contacts, leaving)
                yield None if direction is None else approach(land.model, vector, direction)
        if value is None or land.n > _ALGEBRAIC_VARIABLES:
            return
        # On a continuum of minimisers, walk to one with a simple coordinate.
        flat = conditions.flat_coordinate(polished.point, pins)
        moved = None if flat is None else _pinned(land, conditions, polished, pins, flat, bits)
        if moved is None:
            break
        polished = moved
    fields = [(bits, 4), (4 * _BITS, 8), (10 * _BITS, 16)]
    for precision, degree in fields if deep and land.n <= 12 else fields[:2]:
        if polished.converged and precision >= bits:
            polished = conditions.solve(polished.point, precision, pins)
            yield algebraic_witness(land.model, polished.point, precision - 8, degree)


def _pinned(
    land: Landscape, conditions: Conditions, polished: Polished, pins: dict[int, fmpq], i: int, bits: int
) -> Polished | None:
    """An equally good point whose coordinate i is simple; that coordinate then joins `pins`."""
    x = to_floats(polished.point)
    walls = {c.wall for c in land.contacts(x)}
    noise = land.batch.scales[0] * exact(land.batch.values(land.lengths(x)[None])[1][0, 0] + 1e-300) / 2**40
    nearby = (simplest_near(polished.point[i], d * land.lengths(x)[i]) for d in (0.2, 0.02, 1e-3))
    for pin in dict.fromkeys(nearby):
        moved = conditions.solve(polished.point, bits, pins | {i: pin})
        y = to_floats(moved.point)
        is_as_good = abs(moved.value - polished.value) <= noise
        if is_as_good and land.contains(y) and walls <= {c.wall for c in land.contacts(y)}:
            pins[i] = pin
            return moved
    return None


def _round_off(
    land: Landscape, record: Record, polished: Polished, contacts: list[Contact], digits: list[int]
) -> bool:
    """Offer the shortest decimal point that is good enough, or else the best that is feasible."""
    enough, best, failures = polished.value + record.slack(polished.value), None, 0
    skip_to = 0
    for count in digits:
        if count < skip_to and count != digits[-1]:
            continue
        witness = complete(land, polished.point, contacts, count)
        if witness is None or witness.value is None:
            failures += count > 8
            if failures == 3:
                break
            continue
        if witness.value <= enough:
            record.offer(witness)
            return True
        best = witness
        # The excess falls at best with the square of the rounding error.
        skip_to = count + (log2(witness.value - polished.value) - log2(enough - polished.value)) // 7
    record.offer(best)
    return False
