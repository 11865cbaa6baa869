"""Reznick's mediated sets: a circuit is a sum of squares just when its inner exponent lies in one."""

from collections.abc import Sequence

from flint import fmpq_mat

from ...problem.errors import InputError

Point = tuple[int, ...]
Mediation = dict[Point, tuple[Point, Point]]
"""Each point is the midpoint of two distinct even points, which are vertices or in turn have an entry."""

_MOST_POINTS = 5000  # the search for pairs is quadratic in them


def mediate(vertices: Sequence[Point], centre: Point) -> Mediation:
    """A mediation that starts at the centre. Points that turn out to have no pair are struck off."""
    candidates = dict.fromkeys([*vertices, *_even_points(vertices)])
    while True:
        mediation: Mediation = {}
        reached, queue = dict.fromkeys(vertices), [centre]
        for point in queue:
            pair = _pair(point, reached, reached) or _pair(point, reached, candidates)
            pair = pair or _pair(point, candidates, candidates)
            if pair is None:
                break
            mediation[point] = pair
            queue += [end for end in pair if end not in reached and end != centre]
            reached |= dict.fromkeys(pair)
        else:
            return mediation
        if point == centre:
            raise InputError("it is nonnegative, but not a sum of squares")
        del candidates[point]


def _pair(point: Point, firsts: dict[Point, None], seconds: dict[Point, None]) -> tuple[Point, Point] | None:
    for first in firsts:
        second = tuple([2 * a - b for a, b in zip(point, first, strict=True)])
        if second != first and second in seconds:
            return first, second
    return None


def _even_points(vertices: Sequence[Point]) -> list[Point]:
    degree = max(map(sum, vertices))
    points: list[Point] = [()]
    for axis in zip(*vertices, strict=True):
        points = [(*p, e) for p in points for e in range(min(axis), min(max(axis), degree - sum(p)) + 1, 2)]
        if len(points) > _MOST_POINTS:
            raise InputError(f"its degree is too large: over {_MOST_POINTS:,} monomials could take part")
    corners, lifted = (fmpq_mat([[*point, 1] for point in group]) for group in (vertices, points))
    if corners.rank() < len(vertices):
        raise InputError("its outer exponents are not the vertices of a simplex")
    weights = lifted * corners.transpose() * (corners * corners.transpose()).inv()
    rows = zip(points, weights.tolist(), (weights * corners).tolist(), strict=True)
    return [point for point, row, image in rows if min(row) >= 0 and image == [*point, 1]]
