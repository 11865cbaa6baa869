"""Gomory's mixed-integer cuts. Each holds on both sides of a split of a whole combination."""

import math
from collections.abc import Iterator

import numpy as np
from flint import fmpq

from ....solvers.program import Array
from ..facts import CONSTANT, DENIAL, Local, Row, Steps, Terms, below, decimal, short
from ..leaves import Dual, Leaf
from ..relaxation import Relaxation

_PER_ROUND = 15
_AWAY = 0.02
"""From a whole number, below which a cut's coefficients grow too large."""
_DYNAMISM = 1e-6
"""Of the largest coefficient. Smaller ones are left to the box."""
_MAX_TERMS = 60
_EFFICACY = 1e-3
_TINY = 1e-11


def _proof(row: Row, split: Terms, sides: list[tuple[fmpq, Leaf]]) -> Steps:
    steps: Steps = [["split", row.terms], ["split", split]]
    for weight, leaf in sides:
        terms = leaf.terms(DENIAL)
        steps += [["needs", leaf.needs], ["leaf", [*terms, [weight * terms[0][0], Local(1)]]]]
    return steps


def _cut(relaxation: Relaxation, point: Array, column: int, weights: Array, is_whole: Array) -> Row | None:
    """`weights` combine the rows into one in which no other basic column is left."""
    matrix, low, high = relaxation.matrix, relaxation.low, relaxation.high
    owners, size = matrix.owners(), relaxation.size

    def combined(multipliers: Array) -> Array:
        return np.bincount(matrix.columns, matrix.values * multipliers[owners], size + 1)[:-1]

    weights = weights / combined(weights)[column]
    weights[np.abs(weights) < _TINY] = 0.0
    entries, part = combined(weights), point[column] % 1
    entries[np.abs(entries) < _TINY], entries[column] = 0.0, 0.0
    # x + entries . (distances from the ends) - weights . (slacks of the rows) = its value at the point.
    signs = np.where(point - low <= high - point, 1.0, -1.0)
    steps = entries * signs
    moves = np.where(is_whole, np.floor(steps) + (steps % 1 > part), 0.0)
    steps -= moves
    whole = moves * signs
    whole[column] = 1.0
    level = math.floor(whole @ point)
    on_rows = np.where(matrix.is_equation, 0.0, np.maximum(-weights / part, weights / (1 - part)))
    cut = combined(on_rows) + signs * np.maximum(steps / part, -steps / (1 - part))
    cut[np.abs(cut) < _DYNAMISM * np.abs(cut).max()] = 0.0
    if not 0 < len(used := np.flatnonzero(cut).tolist()) <= _MAX_TERMS or not np.abs(whole).max() < 1e4:
        return None
    if not _EFFICACY * np.linalg.norm(cut) < 1:
        return None
    terms = {j: short(cut[j], 30) for j in used}
    cut[used] = [float(c) for c in terms.values()]
    sides, bounds = [], []
    for weight, end in ((-1 / part, level), (1 / (1 - part), level + 1)):
        weight = float(rounded := short(weight, 40))
        dual = Dual(matrix, on_rows - weight * weights, np.append(cut - weight * whole, 0.0), low, high)
        if not dual.is_safe:
            return None
        leaf = dual.leaf(relaxation.box, relaxation.base, relaxation.factors, 1e-6 + 1e-9 * abs(weight * end))
        sides.append((abs(rounded), leaf))
        bounds.append(leaf.bound + weight * end - 1e-12 * (abs(weight * end) + np.abs(cut * point).sum()))
    if not min(bounds) > cut @ point + 0.5:
        return None
    split = {j: fmpq(int(whole[j])) for j in np.flatnonzero(whole).tolist()} | {CONSTANT: fmpq(-level - 1)}
    terms[CONSTANT] = -decimal(below(min(bounds) - 1e-6))
    return Row(terms, ">=", relaxation.box.depth, (_proof, split, sides))


def gomory_cuts(relaxation: Relaxation, point: Array) -> Iterator[Row]:
    """From the tableau that the simplex method has just left."""
    is_whole = np.array(relaxation.box.is_whole)
    distances = np.minimum(point % 1, -point % 1) * is_whole
    if relaxation.seeks_room or distances.max(initial=0.0) < _AWAY:
        return
    basic = [(k, j) for k, j in enumerate(relaxation.simplex.basic().tolist()) if 0 <= j < len(point)]
    for position, column in sorted(basic, key=lambda pair: -distances[pair[1]])[:_PER_ROUND]:
        if distances[column] >= _AWAY and (
            row := _cut(relaxation, point, column, relaxation.tableau(position), is_whole)
        ):
            yield row
