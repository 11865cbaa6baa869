"""Values with as few digits as the room around a solution allows."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from flint import fmpq

from ...rationals import on_grid
from ..findings import GiveUp
from ..squares.relaxation.formulation import ExactSolution
from ..squares.relaxation.gram import as_matrix
from ..squares.relaxation.relaxation import Relaxation
from ..squares.rounding.feasibility import exact_solution
from ..squares.rounding.precision import Effort
from .joint import Joint

_GRIDS = (1, 2, 10, 100, 1000, 10**5)
_MOST_ENTRIES = 200_000  # of the exact system whose echelon form gives the equations on the unknowns
_MOST_SECONDS = 0.3  # estimated, for each of the solves that try a rounding


def _length(values: Mapping[str, fmpq]) -> int:
    return sum([value.p.bit_length() + value.q.bit_length() for value in values.values()])


def _roundings(joint: Joint, face: Relaxation, values: Mapping[str, fmpq]) -> Iterator[dict[str, fmpq]]:
    """Coarse ones first. They satisfy the linear equations that the face puts on the unknowns."""
    names, count = list(joint.units), len(joint.units)
    others = [g.column(i, j) for g in face.grams for j in range(g.order) for i in range(j + 1)]
    others += face.free[count:]
    own = [
        {row: x / joint.units[name] for row, x in c.items()}
        for name, c in zip(names, face.free, strict=False)
    ]
    echelon, rank = as_matrix([*others, *own, face.rhs], range(len(face.monomials))).rref()
    equations = [row[len(others) :] for row in echelon.tolist()[:rank] if not any(row[: len(others)])]
    for grid in _GRIDS:
        rounded = [on_grid(values[name], grid) for name in names]
        for row in equations:
            pivot = next(k for k, entry in enumerate(row) if entry)
            rounded[pivot] += row[-1] - sum([a * x for a, x in zip(row, rounded, strict=False)])
        yield dict(zip(names, rounded, strict=True))


def simpler(joint: Joint, found: ExactSolution) -> Iterator[tuple[ExactSolution, dict[str, fmpq]]]:
    """Solutions on the same face, the simplest first and the given one last."""
    face, values = found.relaxation, joint.values(found)
    is_cheap = face.shape.seconds() < _MOST_SECONDS
    if is_cheap and len(face.monomials) * (face.shape.unknowns + len(face.free)) < _MOST_ENTRIES:
        tried = []
        for rounded in _roundings(joint, face, values):
            if _length(rounded) < _length(values) and rounded not in tried:
                tried.append(rounded)
                with suppress(GiveUp):
                    yield feasible(joint.fixing(face, rounded), Effort()), rounded
    yield found, values


def feasible(relaxation: Relaxation, effort: Effort) -> ExactSolution:
    """Like `exact_solution`, also where there is no matrix and the system is linear."""
    if relaxation.grams and relaxation.rhs:
        return exact_solution(relaxation, effort)
    if relaxation.grams:
        with suppress(GiveUp):
            return exact_solution(relaxation, effort)
    from ..squares.rounding.elimination import ColumnSpan

    amounts = ColumnSpan(enumerate(relaxation.free)).solve(relaxation.rhs)
    if amounts is None:
        raise GiveUp("the linear equations have no solution")
    free = [amounts.get(k, fmpq(0)) for k in range(len(relaxation.free))]
    return ExactSolution(relaxation.with_grams([]), [], free)
