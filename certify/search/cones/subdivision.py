"""Cut a cone into simplicial cells, and these at mediants, so that each rational zero becomes a ray."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, permutations
from operator import itemgetter

import numpy as np
from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ...rationals import to_float
from ..draft import Draft
from ..findings import GiveUp, Hint
from ..model import Model
from ..proofs import steps
from ..reduce.claims import Negative, Prove, evident, from_emptiness, proved_as
from ..reduce.presolve import contradiction
from .cell import Cell
from .coefficients import decomposition, logarithm
from .exclusion import exclusion, telling_cuts
from .frames import Wall, is_independent, tightest

MAX_VARIABLES = 9
_MAX_DEPTH = 60
"""The kernel limits the nesting of a proof."""
_TERMS_OF_OVERHEAD = 40
_TRIALS, _SPREAD, _HINTS = 300, 4.0, 4


@dataclass
class Subdivision:
    work: float
    """Terms that may still be computed."""
    fallback: Prove | None = None
    """For a cell that a few cuts do not settle."""
    patience: int = _MAX_DEPTH
    """The number of those cuts."""

    def prove(self, model: Model) -> Json:
        """The objective and the linear hypotheses must be homogeneous."""
        if empty := contradiction(model):
            return from_emptiness(model, empty.proof)
        with suppress(GiveUp):
            return evident(model)
        for name, h in model.hypotheses.items():
            if h.relation == "=" and h.polynomial.degree == 1:
                (draft := Draft(model)).eliminate(name, h.polynomial.variables[-1])
                return proved_as(draft.model(), model, self.prove)
        if not 0 < len(model.variables) <= MAX_VARIABLES:
            raise GiveUp("the cone has too many dimensions, or none")
        walls = [
            Wall(name, tuple(h.polynomial.coefficient(((x, 1),)) for x in model.variables), h.relation == ">")
            for name, h in model.hypotheses.items()
            if h.polynomial.degree == 1
        ]
        return self._framed(model, tightest(walls), walls, model.unused)

    def _framed(self, model: Model, frame: list[Wall], walls: list[Wall], unused: int) -> Json:
        """Split on the signs of variables until the cone has no line in it."""
        size = len(model.variables)
        if len(frame) == size:
            return self._inside(Cell.of(model, tuple(frame), unused), walls)
        axes = (Wall(unused, tuple(fmpq(k == i) for k in range(size)), True) for i in reversed(range(size)))
        axis = next(axis for axis in axes if is_independent([*frame, axis]))
        sides = axis, Wall(unused, tuple(-c for c in axis.normal), False)
        above, below = (self._framed(model, [*frame, side], walls, unused + 1) for side in sides)
        return steps.split(
            Polynomial.variable(model.variables[axis.normal.index(fmpq(1))]), above, below, unused
        )

    def _inside(self, cell: Cell, walls: Sequence[Wall]) -> Json:
        """Cut along the hypotheses that cross the cell, so that what they exclude is the strict side."""
        self._spend(cell)
        slopes = [(wall, cell.along_rays(wall)) for wall in walls]
        for wall, values in slopes:
            if max(values) <= 0 and (wall.is_strict or min(values) < 0):
                return self._outside(cell, wall, values, walls)
        for _, values in slopes:
            if min(values) < 0:
                return self._across(cell, values, walls)
        return self._refined(cell, walls)

    def _across(self, cell: Cell, values: list[fmpq], walls: Sequence[Wall]) -> Json:
        """Cut an edge where a linear form, given by its values on the rays, changes sign."""
        i, j = values.index(min(values)), values.index(max(values))
        halves = cell.halves(i, j, -values[j] / values[i])
        return _joined(cell, i, halves, [self._inside(half, walls) for half in halves])

    def _outside(self, cell: Cell, wall: Wall, values: list[fmpq], walls: Sequence[Wall]) -> Json:
        """The hypothesis plus a sum of the cell's coordinates is zero."""
        parts = [(wall, fmpq(1)), *((w, -c) for w, c in zip(cell.walls, values, strict=True) if c)]
        for position, (strict, scale) in enumerate(parts):
            if strict.is_strict:
                terms = [steps.multiple(c, [w.name]) for k, (w, c) in enumerate(parts) if k != position]
                return from_emptiness(
                    cell.model, steps.identity(terms, None, steps.anchored(scale, strict=[strict.name]))
                )
        return self._beside_face(cell, cell.walls.index(parts[1][0]), walls)

    def _beside_face(self, cell: Cell, i: int, walls: Sequence[Wall]) -> Json:
        """Split into the part where a coordinate is positive, and the face where it is zero."""
        wall, name = cell.walls[i], cell.unused
        inner = (*cell.walls[:i], Wall(name, wall.normal, True), *cell.walls[i + 1 :])
        known = {
            w.name: Constraint(cell.form(w.normal), ">" if w.is_strict else ">=")
            for w in [*walls, *cell.walls]
        }
        face = replace(cell.model, hypotheses={**cell.model.hypotheses, **known}, unused=name + 1)
        draft = Draft(face)
        draft.learn(
            Constraint(cell.form(wall.normal), "="),
            [steps.identity([steps.multiple(1, [h])]) for h in (wall.name, name)],
        )
        above = self._inside(replace(cell, walls=inner, unused=name + 1), walls)
        return steps.split(cell.form(wall.normal), above, proved_as(draft.model(), face, self.prove), name)

    def _spend(self, cell: Cell, times: int = 1) -> None:
        self.work -= times * (len(cell.goal) + _TERMS_OF_OVERHEAD)
        if self.work < 0 or cell.model.seconds_left < 0:
            raise GiveUp("the cone would need too many cells")

    def _refined(self, cell: Cell, walls: Sequence[Wall]) -> Json:
        self._spend(cell, 3)
        if found := decomposition(cell.terms):
            if cell.model.denial is None:
                return cell.leaf(*found, None)
            if not found[1]:
                raise Negative("the claim is tight")
            weak = {
                e: [k for k, wall in enumerate(cell.walls) if e[k] and not wall.is_strict] for e in found[1]
            }
            lead = min(weak, key=lambda e: len(weak[e]))
            return self._beside_face(cell, weak[lead][0], walls) if weak[lead] else cell.leaf(*found, lead)
        is_negative = _is_negative(cell)
        if is_negative and (excluded := exclusion(cell)):
            return excluded.proof or self._beside_face(cell, excluded.weak, walls)
        for values in map(cell.along_rays, telling_cuts(cell) if is_negative else ()):
            if min(values) < 0 < max(values):
                return self._across(cell, values, walls)
        if self.fallback and (is_negative or cell.depth >= self.patience):
            return cell.in_coordinates(self.fallback(cell.as_model()))
        if is_negative:
            raise Negative("the claim needs more than its linear hypotheses, or is false", _low_points(cell))
        if cell.depth >= _MAX_DEPTH:
            raise GiveUp("the cone would need too small cells")
        edges = _promising_edges(cell)
        self._spend(cell, 2 * len(edges))
        options = [(i, cell.halves(i, j, cell.mediant(i, j))) for i, j in edges]
        i, halves = min(options, key=lambda option: sum(map(_debt, option[1])))
        return _joined(cell, i, halves, [self._refined(half, walls) for half in halves])


def _joined(cell: Cell, i: int, halves: tuple[Cell, Cell], proofs: list[Json]) -> Json:
    return steps.split(cell.form(halves[0].walls[i].normal), proofs[0], proofs[1], cell.unused)


def _orders(cell: Cell) -> list[tuple[int, ...]]:
    """Of the coordinates, with each two in front."""
    every = range(len(cell.walls))
    return [
        (*front, *(k for k in every if k not in front)) for front in permutations(every, min(2, len(every)))
    ]


def _is_negative(cell: Cell) -> bool:
    """A term that is extreme in a lexicographic order has the form's sign somewhere."""
    return any(cell.terms[max(cell.terms, key=itemgetter(*order))] < 0 for order in _orders(cell))


def _low_points(cell: Cell) -> Hint:
    """Of random points at all scales, those where the negative terms outweigh the others most."""
    random, sizes = np.random.default_rng(0), np.array([*map(logarithm, cell.terms.values())])
    logarithms = random.normal(size=(len(cell.walls), _TRIALS)) * random.uniform(1, _SPREAD, _TRIALS)
    terms = np.array([*cell.terms]) @ logarithms + sizes[:, None]
    terms = np.exp(terms - terms.max(axis=0))
    balance = np.array([1 if c > 0 else -1 for c in cell.terms.values()]) @ terms / terms.sum(axis=0)
    y = np.exp(logarithms[:, np.argsort(balance)[:_HINTS]])
    x = np.array([[*map(to_float, ray)] for ray in cell.rays]).T @ (y / y.max(axis=0))
    return Hint(tuple(dict(zip(cell.model.variables, point, strict=True)) for point in x.T.tolist()))


def _debt(cell: Cell) -> int:
    return sum([c < 0 for c in cell.goal.coeffs()])


def _promising_edges(cell: Cell) -> list[tuple[int, int]]:
    """Those along which most negative terms lie between positive ones."""
    scores = {}
    for i, j in combinations(range(len(cell.walls)), 2):
        lines: dict[tuple[int, ...], list[int]] = {}
        debts = []
        for e, c in cell.terms.items():
            line = e[:i] + e[i + 1 : j] + e[j + 1 :]
            if c > 0:
                lines.setdefault(line, []).append(e[i])
            else:
                debts.append((line, e[i]))
        scores[i, j] = sum(line in lines and min(lines[line]) < k < max(lines[line]) for line, k in debts)
    best = max(scores.values())
    return sorted(
        [edge for edge, score in scores.items() if 2 * score >= best], key=lambda edge: -scores[edge]
    )[:3]
