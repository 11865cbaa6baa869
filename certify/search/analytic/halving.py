"""Search for the rule `bisection`: halve a box until Taylor models settle each part."""

import time
from collections.abc import Mapping, Sequence

import numpy as np
from flint import fmpq, fmpz, fmpz_mpoly
from numpy.typing import NDArray

from ...kernel import Json
from ...kernel.bisection import Evaluator, halves
from ...kernel.expansions import Expansion, is_negative
from ...kernel.functions import Enclosure
from ...problem.polynomial import Polynomial
from ...problem.problem import variables_of
from ...rationals import simplest_near, to_float
from ..draft import Draft
from ..findings import GiveUp
from ..proofs.steps import Name
from ..reduce.bounds import Ends
from .chain import Chain

Array = NDArray[np.float64]
Box = Mapping[str, Enclosure]
Row = Name | None
"""A hypothesis, or None for the goal's negation."""

_ORDERS = (2, 10, 6, 5, 4, 4, 4, 3, 3, 2)
"""By dimension. A higher order needs fewer boxes, until its terms are too many."""
_FINEST = fmpq(1, 2**36)
"""A side this short, relative to its place, means a point of equality or a singularity."""
_INSIDE = fmpq(1, 2) - fmpq(1, 2**40)
_FAIR_SHARE, _MOST_UNEVEN = 0.08, 2**8
"""The widest side gets this much more blame, and no side is halved so much more than another."""
_SPARE_SHARE, _SPARE_UNITS = 1024, 2**8
"""Room for a checker whose enclosures differ in their last bits."""


class Stuck(Exception):
    """Halving leads to this point, where the goal may be false, tight or undefined."""

    def __init__(self, point: Mapping[str, fmpq]) -> None:
        self.point = dict(point)


def _closes(total: Expansion) -> bool:
    return is_negative(Expansion(total.parts, total.error + total.error // _SPARE_SHARE + _SPARE_UNITS))


def _slopes(expansion: Expansion, dimension: int) -> list[float]:
    """The constant and the linear terms, relative to the expansion's size."""
    size, slopes = abs(expansion.centre) + expansion.radius, [0.0] * dimension
    for exponents, c in expansion.parts[1].terms():
        slopes[exponents.index(1)] = float(fmpq(c, size))
    return [float(fmpq(expansion.centre, size)), *slopes]


def _normalized(shares: Array) -> Array:
    return shares / (shares.sum() or 1.0)


def _variation(parts: Sequence[fmpz_mpoly]) -> Array:
    """Each side's share in these terms."""
    sizes = [
        sum(abs(c) for part in parts for c in part.derivative(k).coeffs())
        for k in range(parts[0].context().nvars())
    ]
    return np.array([float(fmpq(size, sum(sizes) or 1)) for size in sizes])


def _least_at_worst_corner(table: Array) -> Array:
    """Shares of the columns, which are affine functions, whose sum has the least maximum on the cube."""
    from ...solvers.simplex import Rows, Simplex

    slopes, sizes = table[1:], np.eye(len(table) - 1)
    matrix = np.block([[slopes, sizes], [-slopes, sizes], [np.ones(table.shape[1]), np.zeros(len(sizes))]])
    (height, width), simplex = matrix.shape, Simplex()
    is_total = np.arange(height) == height - 1
    starts, columns = (
        np.arange(height + 1, dtype=np.int32) * width,
        np.tile(np.arange(width, dtype=np.int32), height),
    )
    rows = Rows(starts, columns, matrix.ravel(), -1.0 * is_total, is_total)
    simplex.load(
        np.concatenate([table[0], np.ones(len(sizes))]), np.zeros(width), np.full(width, np.inf), rows
    )
    simplex.run()
    return np.maximum(simplex.solution()[0], 0)


class Halving:
    def __init__(self, draft: Draft, chain: Chain, ends: Ends, precision: int, deadline: float) -> None:
        self._draft, self._ends, self._precision, self._deadline = draft, ends, precision, deadline
        others = chain.others(draft)
        self._rows: dict[Row, Polynomial] = {None: -draft.objective} if draft.objective.degree else {}
        self._rows |= {
            name: h.polynomial
            for name, h in others.items()
            if h.polynomial.degree > 1 or len(h.polynomial.variables) > 1 or chain.within(h.polynomial)
        }
        self._equations = {name for name, h in others.items() if h.relation == "="}
        self._inputs = {row: set(chain.inputs(g.variables)) for row, g in self._rows.items()}
        boxed = {x for x, _ in ends if (x, True) in ends and (x, False) in ends}
        self._rows = {row: g for row, g in self._rows.items() if self._inputs[row] <= boxed}
        needed = chain.closure(variables_of(self._rows.values()))
        self._atoms = [chain.atoms[variable] for variable in needed if variable in chain.atoms]
        self._box = {
            x: (ends[x, True].value, ends[x, False].value) for x in sorted(needed) if x not in chain.atoms
        }
        self._domains = {a.argument for a in self._atoms if a.index != 1 and a.function.needs_positive}
        self._order = _ORDERS[min(len(self._box), len(_ORDERS) - 1)]
        self._cited: dict[Name, int] = {}

    def proof(self) -> Json:
        links = [atom.link for atom in self._atoms]
        self._evaluator = Evaluator(list(self._box), links, self._order, self._precision)
        nodes = self._settle(self._box, list(self._rows))
        cite, ends = self._cite, self._ends
        box = [[x, cite(ends[x, True].name), cite(ends[x, False].name)] for x in self._box]
        chain = [[atom.variable, cite(atom.source), cite(atom.sign)] for atom in self._atoms]
        head = {"rule": "bisection", "hypotheses": list(self._cited), "box": box, "chain": chain}
        return head | {"order": self._order, "precision": self._precision, "nodes": nodes}

    def _cite(self, name: Name | None) -> int | None:
        return None if name is None else self._cited.setdefault(name, len(self._cited))

    def _settle(self, box: Box, rows: Sequence[Row]) -> list[Json]:
        if time.monotonic() > self._deadline:
            raise GiveUp("halving the box takes too long")
        self._evaluator.enter(box)
        expanded = {row: self._evaluator.expand(self._rows[row]) for row in rows}
        # A hypothesis that holds on the whole box is of no use on its parts.
        rows = [
            row for row, e in expanded.items() if e is None or row in self._equations or e.centre <= e.radius
        ]
        known = {row: e for row in rows if (e := expanded[row]) is not None}
        # Nor is the edge of a domain, while most of the box is inside it.
        useful = {row: e for row, e in known.items() if self._rows[row] not in self._domains or e.centre <= 0}
        self._expanded = known
        weights, guide = self._weights(useful, len(box))
        if weights:
            listed = [[self._cite(row), str(weight)] for row, weight in weights.items()]
            return [{"weights": listed}]
        centre = {x: (low + high) / 2 for x, (low, high) in box.items()}
        is_false = all(e.centre > e.error and row not in self._equations for row, e in known.items())
        unknown = [row for row in rows if row not in known]
        if (is_false and not unknown) or (axis := self._axis(box, guide, unknown, list(useful))) is None:
            raise Stuck(centre)
        if guide and guide.radius < 2 * guide.error < 2 ** (self._precision // 2):
            # Nothing is left but rounding errors.
            raise Stuck(centre)
        if len(useful) == 1 and guide and not unknown and not self._equations:
            corner = [fmpz(1 if slope > 0 else -1) for slope in _slopes(guide, len(box))[1:]]
            if sum(part(*corner) for part in guide.parts) > guide.error:
                # Just inside, as the corner itself may be outside a strict bound.
                moves = zip(box.items(), corner, strict=True)
                raise Stuck({x: centre[x] + way * (high - low) * _INSIDE for (x, (low, high)), way in moves})
        # The harder half goes first, to learn soon if it cannot be settled.
        way = -1 if guide and _slopes(guide, len(box))[1 + list(box).index(axis)] > 0 else 1
        first, second = [self._settle(half, rows) for half in halves(box, axis)[::way]][::way]
        return [axis, *first, *second]

    def _weights(
        self, known: Mapping[Row, Expansion], dimension: int
    ) -> tuple[dict[Row, fmpq], Expansion | None]:
        """Weights that close the box, or else none and the sum that came nearest."""
        options = [
            {row: fmpq(-1 if row in self._equations and e.centre > 0 else 1)} for row, e in known.items()
        ]
        nearest, best = None, None
        for weights in [*options, *[None] * (len(known) > 1)]:
            weights = weights or self._balanced(known, dimension)
            if list(weights.values()) == [1]:
                total: Expansion | None = known[next(iter(weights))]
            else:
                total = self._evaluator.expand(
                    Polynomial.sum(self._rows[row] * w for row, w in weights.items())
                )
            if total is not None and total.radius:
                if _closes(total):
                    return weights, None
                if best is None or fmpq(total.centre, total.radius) < best:
                    nearest, best = total, fmpq(total.centre, total.radius)
        return {}, nearest

    def _balanced(self, known: Mapping[Row, Expansion], dimension: int) -> dict[Row, fmpq]:
        """The weights whose sum has the least linear part at the worst corner: Lagrange's multipliers."""
        signed = [(row, sign) for row in known for sign in (1, -1)[: 1 + (row in self._equations)]]
        table = np.array([sign * np.array(_slopes(known[row], dimension)) for row, sign in signed]).T
        weights: dict[Row, fmpq] = {}
        for (row, sign), share in zip(signed, _least_at_worst_corner(table), strict=False):
            weights[row] = weights.get(row, fmpq(0)) + sign * simplest_near(share, 1e-9)
        sizes = {row: abs(known[row].centre) + known[row].radius for row, w in weights.items() if w}
        scaled = {row: weights[row] * max(sizes.values()) / size for row, size in sizes.items()}
        return {row: simplest_near(w, abs(w) / 10**8) for row, w in scaled.items()}

    def _axis(self, box: Box, guide: Expansion | None, unknown: list[Row], useful: list[Row]) -> str | None:
        """The side that is most to blame, or else the one that was halved least."""
        whole = {x: high - low for x, (low, high) in self._box.items()}
        share = {
            x: to_float((high - low) / whole[x])
            for x, (low, high) in box.items()
            if high - low > _FINEST * min(max(abs(low), abs(high), fmpq(1)), whole[x])
        }
        blind = {x for row in unknown for x in self._inputs[row]}
        if blind or guide is None or not share:
            return max([x for x in share if x in blind], key=share.__getitem__, default=None)
        # Errors matter while they are no small part of the margin, and then the bends of the polynomial do.
        doubt = float(fmpq(guide.error, guide.error + sum(guide.sizes[2:], abs(guide.centre)) // 8))
        scores = (1 - doubt) * _variation(guide.parts[2:4]) + doubt * self._blame(useful)
        if len(useful) > 1:
            # With several hypotheses undecided, it takes smaller boxes to tell where each of them fails.
            scores += sum(_variation(self._expanded[row].parts[1:3]) for row in useful) / len(useful)
        # A side that the terms do not show, as under a root near 0, must have its turn too.
        widest = max(share.values(), default=0.0)
        ranks = {
            x: score + share[x] / widest * _FAIR_SHARE
            for x, score in zip(box, scores, strict=True)
            if share.get(x, 0) * _MOST_UNEVEN > widest
        }
        return max(ranks, key=ranks.__getitem__, default=None)

    def _blame(self, rows: list[Row]) -> Array:
        """For each side, its share in the errors of the atoms that the rows have."""
        expand, total = self._evaluator.expand, np.zeros(len(self._box))
        blames, errors = dict[str, Array](), dict[str, int]()
        for atom in self._atoms:
            if (model := expand(atom.value)) is not None:
                source = model if any(model.parts[1:]) else expand(atom.argument + atom.link.denominator)
                own = _variation((source or model).parts[1:3]) * float(fmpq(model.error, model.radius))
                blames[atom.variable] = sum((blames[x] for x in atom.operands if x in blames), own)
                errors[atom.variable] = int(model.error)
        for row in rows:
            sizes = {x: abs(c) * errors[x] for m, c in self._rows[row] for x, _ in m if x in errors}
            for x, size in sizes.items():
                total += _normalized(blames[x]) * float(size / max(sizes.values()))
        return _normalized(total)
