"""Bounds by sums of nonnegative circuits on any Newton polytope.

The multipliers are solved for and made exact first. The Lagrangian is then a fixed polynomial, in which no
monomial is both an inner and an outer term, and a second solve divides it into circuits.
"""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from ...decimals import decimal
from ...problem.polynomial import Polynomial
from ...rationals import exact
from ..findings import Bound, Finding, GiveUp
from ..model import Model
from . import geometric
from .cancellation import cancel
from .circuit import Circuit, Signs, best, expand, is_nonnegative
from .entropy import Optimum, on_faces, solve
from .lagrangian import Column, Covers, Lagrangian, candidate_covers, uncovered_term
from .simplices import sketch_of
from .sketch import allocate, recognise

# Circuits without a constant term cannot absorb rounding, so they may need room made for them.
_MARGINS = (0, 1e-8, 1e-6, 1e-4)
_TOLERANCES = (1e-3, 1e-5, 1e-8)  # for recognising fractions, the simplest first
_AS_PROMISED = 1e-10  # a bound this near the solver's cannot be improved by rounding again


def findings(model: Model, order: int) -> Iterator[Finding]:
    """The bound of `gp` is a sum of circuits too, and survives scales that defeat the conic solver."""
    reached, failure = None, None
    for source in (entropy_bounds(model, order), geometric.findings(replace(model, order=None))):
        try:
            for found in source:
                if isinstance(found, Bound) and (reached is None or found.value > reached):
                    reached = found.value
                    yield found
        except GiveUp as reason:
            failure = failure or reason
        if reached is not None and model.goal is not None and reached >= model.goal:
            return
    if reached is None and failure:
        raise failure


def entropy_bounds(model: Model, order: int) -> Iterator[Bound]:
    lagrangian = Lagrangian(model, order)
    objective, columns, signs = lagrangian.draft.objective, lagrangian.columns, lagrangian.signs
    covers = _covers(objective, columns, signs)
    reached, promised = None, None
    if plain := lagrangian.bound([fmpq(0)] * len(columns), []):
        reached = plain.value
        yield plain
        if not columns:
            return
    for margin in _MARGINS:
        optimum = solve(objective, columns, covers, signs, margin, model.solver)
        if optimum is None:
            break
        promised = optimum.value if promised is None else promised
        for bound in filter(None, _roundings(lagrangian, optimum, margin, model.solver)):
            if reached is None or bound.value > reached:
                reached = bound.value
                yield bound
            if _close(reached, promised, _AS_PROMISED) if model.goal is None else reached >= model.goal:
                return
        if reached is not None and _close(reached, promised, 1e-8 + 100 * margin):
            return
    if reached is not None:
        return
    if promised is None:
        raise GiveUp(
            "the relative-entropy program has no optimum: the positive terms cannot outweigh the others"
        )
    near = decimal(promised, "down", 6)
    raise GiveUp(
        f"the solver's bound, near {near}, could not be made exact; the true one may be minus infinity"
    )


def _close(reached: fmpq, promised: fmpq, tolerance: float) -> bool:
    return reached >= promised - exact(tolerance) * (1 + abs(promised))


def _covers(objective: Polynomial, columns: list[Column], signs: Signs) -> Covers:
    covers = on_faces(candidate_covers(objective, columns, signs))
    if term := uncovered_term(objective, columns, covers):
        raise GiveUp(
            f"the term {term} makes the bound minus infinity: "
            "it lies outside the Newton polytope of the nonnegative terms"
        )
    return covers


def _roundings(
    lagrangian: Lagrangian, optimum: Optimum, margin: float, solver: str | None
) -> Iterator[Bound | None]:
    """The candidates that can be exactly optimal come first."""
    if not lagrangian.columns:
        yield _divided(lagrangian, [], optimum)
        return
    if not margin:
        yield best(_tight(lagrangian, optimum, tolerance) for tolerance in _TOLERANCES)
    tried = []
    for tolerance in [margin / 1000] if margin else [*_TOLERANCES, 1e-11]:
        multipliers = _cancelling(lagrangian, optimum, [], [], tolerance)
        if multipliers is None or multipliers in tried:
            continue
        tried.append(multipliers)
        polynomial, signs = lagrangian.at(multipliers), lagrangian.signs
        covers = on_faces(candidate_covers(polynomial, [], signs))
        if not covers:
            yield lagrangian.bound(multipliers, [])
        elif all(covers.values()) and (second := solve(polynomial, [], covers, signs, margin / 2, solver)):
            yield _divided(lagrangian, multipliers, second)


def _cancelling(
    lagrangian: Lagrangian, optimum: Optimum, shapes: list[Circuit], sizes: list[fmpq], tolerance: float
) -> list[fmpq] | None:
    """Exact multipliers, followed by exact sizes for these circuits."""
    columns, noise = lagrangian.columns, max(tolerance / 100, 1e-10)
    values = [amount.value if amount.significance > noise else fmpq(0) for amount in optimum.multipliers]
    parts = [*(column.product for column in columns), *(expand([shape]) for shape in shapes)]
    found = cancel(lagrangian.draft.objective, parts, [*values, *sizes], tolerance)
    free = [column.is_equation for column in columns] + [False] * len(shapes)
    return (
        found if found and all(any_sign or x >= 0 for any_sign, x in zip(free, found, strict=True)) else None
    )


def _tight(lagrangian: Lagrangian, optimum: Optimum, tolerance: float) -> Bound | None:
    """Recognise the circuits' shapes, then solve for their sizes and the multipliers together."""
    rough = lagrangian.at([amount.value for amount in optimum.multipliers])
    covers = [cover for cover in optimum.covers if cover.worth.significance > tolerance / 100]
    inner = {}
    for cover in covers:
        negative = is_nonnegative(cover.inner, lagrangian.signs) or rough.coefficient(cover.inner) < 0
        inner[cover.inner] = -cover.worth.value if negative else cover.worth.value
    sketch = sketch_of(covers, Polynomial(inner), tolerance / 10)
    circuits = recognise(sketch, Polynomial(), tolerance) if sketch else None
    if circuits is None:
        return None
    shapes, sizes = _normalised(circuits)
    found, count = _cancelling(lagrangian, optimum, shapes, sizes, tolerance), len(lagrangian.columns)
    return None if found is None else lagrangian.bound(found[:count], _resized(shapes, found[count:]))


def _divided(lagrangian: Lagrangian, multipliers: list[fmpq], optimum: Optimum) -> Bound | None:
    """The best exact division into circuits of the Lagrangian at these multipliers."""
    polynomial, options = lagrangian.at(multipliers), []
    for tolerance in _TOLERANCES:
        sketch = sketch_of(optimum.covers, polynomial, tolerance / 10)
        if sketch and (circuits := recognise(sketch, polynomial, tolerance)):
            shapes, sizes = _normalised(circuits)
            factors = cancel(polynomial, [expand([shape]) for shape in shapes], sizes, tolerance)
            if factors and min(factors) >= 0:
                options.append(_resized(shapes, factors))
    if sketch and (circuits := allocate(sketch, polynomial)):
        options.append(circuits)
    return best(lagrangian.bound(multipliers, circuits) for circuits in options)


def _normalised(circuits: list[Circuit]) -> tuple[list[Circuit], list[fmpq]]:
    sizes = [abs(circuit.inner[1]) for circuit in circuits]
    return _resized(circuits, [1 / size for size in sizes]), sizes


def _resized(circuits: list[Circuit], factors: list[fmpq]) -> list[Circuit]:
    return [circuit.scaled(factor) for circuit, factor in zip(circuits, factors, strict=True) if factor]
