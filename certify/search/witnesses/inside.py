"""Move a nearly feasible point onto the equations, and a given margin inside the inequalities."""

import numpy as np
from flint import fmpq

from ...rationals import exact, log2
from ...solvers.program import Status
from .batches import Array
from .definitions import Point, completed
from .landscape import to_float, to_floats
from .region import Region

_TOUCHING = 1e-7  # the relative distance within which a converged search is on a wall
_STEPS = 6
_LONGEST = 1e5  # a move of more margins than this is not worth one inequality's margin
_VIOLATION_COST = 100  # beside 1 for giving up a margin


def _least_squares(
    normals: Array, gaps: Array, equations: Array, wanted: Array, active: Array
) -> Array | None:
    move = np.linalg.lstsq(normals[active], (wanted - gaps)[active], rcond=1e-9)[0]
    misses = gaps + normals @ move - wanted
    allowed = 1e-6 * abs(gaps[active]).max(initial=0) + np.where(wanted > 0, 0.5, 1e-5)
    return move if (np.where(equations, abs(misses), -misses) <= allowed).all() else None


def _elastic(normals: Array, gaps: Array, equations: Array, wanted: Array) -> Array | None:
    """Where walls depend on each other, a linear program finds those that can be left."""
    from ...solvers.simplex import Rows, Simplex

    n, near = normals.shape[1], equations | (gaps < 100 * _LONGEST)
    walls, needs = (
        np.vstack([normals[near], -normals[equations]]),
        np.concatenate([(wanted - gaps)[near], gaps[equations]]),
    )
    count, excusable = len(needs), np.concatenate([wanted[near], wanted[equations]])
    # The columns: the move's two signs, margin that is given up, and violations.
    matrix = np.hstack([walls, -walls, np.eye(count), np.eye(count)])
    costs = np.repeat([1 / _LONGEST, 1, _VIOLATION_COST], [2 * n, count, count])
    most = np.concatenate([np.full(2 * n, np.inf), excusable, np.full(count, np.inf)])
    owners, columns = np.nonzero(matrix)
    starts = np.searchsorted(owners, np.arange(count + 1)).astype(np.int32)
    rows = Rows(starts, columns.astype(np.int32), matrix[owners, columns], -needs, np.zeros(count, bool))
    (simplex := Simplex()).load(costs, np.zeros(len(most)), most, rows)
    if simplex.run() is not Status.SOLVED:
        return None
    found = simplex.solution()[0]
    return found[:n] - found[n : 2 * n]


def pushed(region: Region, point: Point, margin: fmpq, leaves_planes: bool) -> Point | None:
    """The margin is relative to each wall's slope. Weak linear inequalities may be left out."""
    space, constraints = region.space, [*region.rows, *region.bounds]
    equations = np.array([c.relation == "=" for c in constraints], bool)
    is_plane = np.concatenate([region.is_plane, np.ones(len(region.bounds), bool)])
    is_kept = is_plane & np.array([c.relation == ">=" and not leaves_planes for c in constraints], bool)
    planes = np.zeros((len(region.bounds), region.n))
    for row, bound in zip(planes, region.bounds, strict=True):
        (name,) = bound.polynomial.variables
        row[region.position[name]] = to_float(bound.polynomial.coefficient(((name, 1),)))
    for _ in range(_STEPS - log2(margin) // 40):
        x = to_floats(point[name] for name in space.free)[None]
        lengths = region.lengths(x)[0] * ~space.integers
        normals = np.vstack([region.linearised(x).jacobian[0, 1:], planes]) * lengths
        normals[~np.isfinite(normals)] = 0
        rows = np.flatnonzero((slopes := abs(normals).sum(axis=1)) > 0)
        values = completed(region.definitions, point, 128 - 2 * log2(margin))
        gaps = to_floats(
            constraints[i].polynomial.evaluate(values) / (margin * exact(slopes[i])) for i in rows
        )
        normals, is_equation = normals[rows] / slopes[rows, None], equations[rows]
        wanted, active = (
            ~(is_equation | is_kept[rows]) * 1.0,
            is_equation | (gaps < _TOUCHING / to_float(margin)),
        )
        move = _least_squares(normals, gaps, is_equation, wanted, active)
        if move is None and abs(gaps[active]).max(initial=0) < 1e12:
            move = _elastic(normals, gaps, is_equation, wanted)
        if move is None or not np.isfinite(move).all():
            return None
        point = {v: point[v] + margin * exact(d) for v, d in zip(space.free, move * lengths, strict=True)}
        # What is left after a short move is of the second order.
        if abs(move).max(initial=0) ** 2 * to_float(margin) < 1e-6 and abs(move).max(initial=0) < 1e8:
            break
    return point
