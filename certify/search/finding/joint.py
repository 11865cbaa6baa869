"""One relaxation for a whole program: the requirements' rows side by side, and the unknowns shared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Monomial
from ...problem.program import Program, relation_of
from ...rationals import log2
from ..findings import FloatPoint
from ..squares.relaxation.formulation import ExactSolution, Squares
from ..squares.relaxation.gram import Gram, Role, Vector, add_multiple
from ..squares.relaxation.relaxation import Relaxation
from .certificates import Solution
from .pieces import CONSTANT, Piece, Plan, joined

_ORDINARY_BITS = 3  # a column within this many bits of 1 keeps its unit, and so its value's simplicity


@dataclass(frozen=True)
class _Owned(Role):
    piece: int = 0


def _tagged(piece: int, monomial: Monomial) -> Monomial:
    return (("#", piece + 1), *monomial)


def _unit(column: Vector) -> fmpq:
    bits = max([log2(value) for value in column.values()], default=0)
    return fmpq(2) ** (-bits if abs(bits) > _ORDINARY_BITS else 0)


class Joint:
    """Its free variables are the unknowns, each in its own unit, and then the equations' multipliers."""

    def __init__(self, program: Program, plans: Sequence[Plan]) -> None:
        self.program, self.pieces = program, [Piece(plan) for plan in plans]
        monomials: list[Monomial] = []
        grams, multipliers = [], []
        columns: dict[str, Vector] = {name: {} for name in (*program.unknowns, CONSTANT)}
        for k, piece in enumerate(self.pieces):

            def moved(vector: Vector, start: int = len(monomials)) -> Vector:
                return {row + start: value for row, value in vector.items()}

            for gram in piece.relaxation.grams:
                role = _Owned(gram.role.factors, gram.role.scale, piece=k)
                grams.append(Gram(role, gram.basis, gram.table, [*map(moved, gram.images)]))
            multipliers += [*map(moved, piece.relaxation.free)]
            for name, column in piece.columns.items():
                columns[name] |= moved(column)
            monomials += [_tagged(k, monomial) for monomial in piece.monomials]
        # Scaling all requirements alike brings the right side, and so the Gram matrices, near 1.
        rhs = columns.pop(CONSTANT)
        self._scale = _unit(rhs) if rhs else min(map(_unit, filter(None, columns.values())), default=fmpq(1))
        self.units = {name: _unit(column) / self._scale for name, column in columns.items()}
        free = [
            {row: -value * self.units[name] * self._scale for row, value in column.items()}
            for name, column in columns.items()
        ]
        rhs = {row: value * self._scale for row, value in rhs.items()}
        self.relaxation = Relaxation(monomials, grams, free + multipliers, rhs)
        costs = {
            k: program.target.coefficient(((name, 1),)) * unit
            for k, (name, unit) in enumerate(self.units.items())
        }
        self._costs = {k: cost for k, cost in costs.items() if cost}
        self.target_unit = 1 / _unit(self._costs)

    def optimizing(self) -> Relaxation:
        """With a last free variable to maximize; `target` turns its value into the target's."""
        base, row = self.relaxation, len(self.relaxation.monomials)
        free = [
            column | {row: self._costs[k] / self.target_unit} if k in self._costs else column
            for k, column in enumerate(base.free)
        ]
        return Relaxation([*base.monomials, ()], base.grams, [*free, {row: fmpq(1)}], base.rhs)

    def target(self, last: fmpq) -> fmpq:
        return self.program.target.constant - last * self.target_unit

    def reaching(self, value: fmpq) -> Relaxation:
        """With the equation that the target has this value."""
        full, last = self.optimizing(), (self.program.target.constant - value) / self.target_unit
        rhs = full.rhs | ({len(full.monomials) - 1: -last} if last else {})
        return replace(full, free=full.free[:-1], rhs=rhs)

    def fixing(self, relaxation: Relaxation, values: Mapping[str, fmpq]) -> Relaxation:
        """With the unknowns' columns moved to the right side, and left empty."""
        rhs, count = dict(relaxation.rhs), len(self.units)
        for column, (name, unit) in zip(relaxation.free, self.units.items(), strict=False):
            add_multiple(rhs, column, -values[name] / unit)
        return replace(relaxation, free=[*[{}] * count, *relaxation.free[count:]], rhs=rhs)

    def values(self, solution: ExactSolution) -> dict[str, fmpq]:
        return {name: unit * x for (name, unit), x in zip(self.units.items(), solution.free, strict=False)}

    def solution(self, exact: ExactSolution, values: Mapping[str, fmpq]) -> Solution:
        """A strict requirement is proved only in its weak form."""
        owned: list[list[tuple[Gram, Squares]]] = [[] for _ in self.pieces]
        for gram, squares in zip(exact.relaxation.grams, exact.squares, strict=True):
            assert isinstance(gram.role, _Owned)
            owned[gram.role.piece].append((gram, [(weight / self._scale, row) for weight, row in squares]))
        halves: dict[tuple[int, int], list[Json]] = {}
        start = len(self.units)
        for piece, pairs in zip(self.pieces, owned, strict=True):
            end, case = start + len(piece.relaxation.free), piece.plan.case
            own = replace(piece.relaxation, grams=[gram for gram, _ in pairs])
            multipliers = [value / self._scale for value in exact.free[start:end]]
            part, start = ExactSolution(own, [squares for _, squares in pairs], multipliers), end
            for sign in (1, -1) if case.is_equation else (1,):
                halves.setdefault((case.position, sign), []).append(piece.proof(values, part, sign))
        proofs = []
        for position in range(len(self.program.requirements)):
            claim = self.program.claim(position)
            signs = (1, -1) if relation_of(claim) == "=" else (1,)
            proofs.append([joined(list(claim.hypotheses), iter(halves[position, sign])) for sign in signs])
        return Solution(values, proofs)

    def touching_points(self, moments: Mapping[Monomial, float]) -> dict[int, list[FloatPoint]]:
        """For each requirement, where the dual solution seems to put its weight."""
        from ..witnesses.moments import points_from_moments

        found: dict[int, list[FloatPoint]] = {}
        for k, piece in enumerate(self.pieces):
            own = {m: moments.get(_tagged(k, m), 0.0) for m in piece.monomials}
            if own.get((), 0) > 0 and piece.plan.layout.variables:
                points = points_from_moments(
                    {m: x / own[()] for m, x in own.items()}, piece.plan.layout.variables
                )
                found.setdefault(piece.plan.case.position, []).extend(map(piece.plan.frame.outward, points))
        return found
