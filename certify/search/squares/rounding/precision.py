"""The ladder of solvers for one relaxation: the cheapest first, more precise ones when it falls short."""

from collections.abc import Iterator
from dataclasses import dataclass

from ....problem.polynomial import monomial_text
from ....solvers.choice import cheapest
from ....solvers.costs import available_memory
from ...findings import GiveUp
from ..relaxation.relaxation import Relaxation

HIGH_PRECISION = "high precision"
OWN_SOLVERS = ("orthogonal", "schur", HIGH_PRECISION)

_ORTHOGONAL_ENTRIES = 4e7  # that solver holds all constraints as one dense matrix


@dataclass(frozen=True)
class Effort:
    solver: str | None = None
    """The user's choice, if any."""
    seconds: float = 0.0
    """The estimated cost up to which a solve in full double precision is worth trying."""
    precise_seconds: float = 0.0
    """The same for high precision."""

    @property
    def hasty(self) -> "Effort":
        return Effort(self.solver)


def solvers_for(relaxation: Relaxation, effort: Effort, digits: float) -> Iterator[str]:
    if (missing := relaxation.unreachable()) is not None:
        raise GiveUp(f"no square can produce the term {monomial_text(missing)}")
    shape = relaxation.shape
    if shape.memory() > available_memory():
        raise GiveUp(shape.refusal())
    first = effort.solver or cheapest(shape)
    yield first
    fits = shape.rows * shape.unknowns < _ORTHOGONAL_ENTRIES
    if first != "orthogonal" and fits and shape.orthogonal_seconds() < effort.seconds:
        yield "orthogonal"
    elif first not in OWN_SOLVERS:
        yield "schur"
    if shape.high_precision_seconds(digits) < effort.precise_seconds:
        yield HIGH_PRECISION
