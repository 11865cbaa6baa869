"""Tighter bounds on variables, from linear constraints and the bounds of the others, with proof."""

from flint import fmpq

from ..kernel import Json
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..proofs import steps
from ..rationals import simplest_between

Lemma = tuple[Constraint, list[Json]]

_ROUNDS = 3
_WORTHWHILE = fmpq(1, 4)
"""The least share of its range that a variable must lose."""


def tighter_bounds(constraints: tuple[Constraint, ...]) -> list[Lemma]:
    """Lemmas, to be appended in order. Only variables that have both bounds already are tightened."""
    # For (name, side): the limit in side * x >= limit, its hypothesis, and that hypothesis's slope.
    bounds: dict[tuple[str, int], tuple[fmpq, int, fmpq]] = {}
    rows = []
    for index, constraint in enumerate(constraints):
        g = constraint.polynomial
        if g.degree == 1 and constraint.relation != "=":
            slopes = {monomial[0][0]: c for monomial, c in g if monomial}
            if len(slopes) > 1:
                rows.append((index, g.constant, slopes))
                continue
            ((name, slope),) = slopes.items()
            key, entry = (name, 1 if slope > 0 else -1), (-g.constant / abs(slope), index, abs(slope))
            bounds[key] = max(entry, bounds.get(key, entry))

    lemmas: list[Lemma] = []
    for index, constant, slopes in rows * _ROUNDS:
        sides = {name: 1 if slope > 0 else -1 for name, slope in slopes.items()}
        if not all((name, -side) in bounds for name, side in sides.items()):
            continue
        # The row's largest value on the box, and the bounds that give it.
        tops = {name: bounds[name, -side] for name, side in sides.items()}
        room = constant - sum(abs(slopes[name]) * limit for name, (limit, _, _) in tops.items())
        for name, side in sides.items():
            if room <= 0 or (name, side) not in bounds:
                continue
            far, reach = -tops[name][0], room / abs(slopes[name])
            if reach < (1 - _WORTHWHILE) * (far - bounds[name, side][0]):
                limit = simplest_between(far - reach * fmpq(1001, 1000), far - reach)
                limit = far - reach if (far - reach).q <= 1000 else limit
                parts = [steps.multiple(1 / abs(slopes[name]), [index]), steps.multiple(far - reach - limit)]
                for other, (_, hypothesis, slope) in tops.items():
                    if other != name:
                        parts.append(steps.multiple(abs(slopes[other] / slopes[name]) / slope, [hypothesis]))
                bounds[name, side] = limit, len(constraints) + len(lemmas), fmpq(1)
                lemmas.append((Constraint(Polynomial.variable(name) * side - limit), [steps.identity(parts)]))
    return lemmas
