"""Rational points of a quadric. If it has one, they are dense: every line through it meets another."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import islice, product

from flint import fmpq, fmpq_poly

from ...problem.polynomial import Polynomial

Point = Mapping[str, fmpq]

_GUESSES = [fmpq(0), fmpq(1), fmpq(-1), fmpq(2), fmpq(1, 2), fmpq(3), fmpq(1, 3)]
_MOST_GUESSES, _MOST_VARIABLES = 60, 30  # a simple point is found early or not at all


def point_near(quadric: Polynomial, near: Point) -> Point | None:
    """A zero of the quadric about as close to `near` as the quadric itself is."""
    bases = _simple_zeros(quadric) if 1 < len(quadric.variables) <= _MOST_VARIABLES else []
    if not bases:
        return None
    base = max(bases, key=lambda point: sum(abs(point[name] - near[name]) for name in point))
    chord = {name: near[name] - base[name] for name in base}
    bending = quadric.leading_form().evaluate(chord)
    if not bending:
        return None
    share = 1 - quadric.evaluate(near) / bending
    return {name: base[name] + share * chord[name] for name in base}


@lru_cache(maxsize=64)
def _simple_zeros(quadric: Polynomial) -> list[Point]:
    """The first one or two zeros found among points whose coordinates are small, but for one."""
    for name in quadric.variables[:3]:
        others = [other for other in quadric.variables if other != name]
        for values in islice(product(_GUESSES, repeat=len(others)), _MOST_GUESSES):
            point = dict(zip(others, values, strict=True))
            left, middle, right = (quadric.evaluate(point | {name: fmpq(k)}) for k in (-1, 0, 1))
            section = fmpq_poly([middle, (right - left) / 2, (right + left) / 2 - middle])
            if section.degree() > 0 and (roots := section.roots()):
                return [point | {name: root} for root, _ in roots]
    return []
