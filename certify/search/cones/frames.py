"""Linear hypotheses that can serve as coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq, fmpq_mat

from ..proofs.steps import Name

Vector = tuple[fmpq, ...]


@dataclass(frozen=True)
class Wall:
    """A linear hypothesis."""

    name: Name
    normal: Vector
    is_strict: bool


def is_independent(walls: Sequence[Wall]) -> bool:
    return fmpq_mat([list(wall.normal) for wall in walls]).rank() == len(walls)


def tightest(walls: Sequence[Wall]) -> list[Wall]:
    """Independent walls, each exchanged for one that makes their cone smaller."""
    frame: list[Wall] = []
    for wall in sorted(
        walls, key=lambda wall: (min(wall.normal) >= 0, sum(map(bool, wall.normal)), not wall.is_strict)
    ):
        frame += [wall] * is_independent([*frame, wall])
    for wall in [*walls, *walls] if frame and len(frame) == len(frame[0].normal) else ():
        weights = (fmpq_mat([list(wall.normal)]) * fmpq_mat([list(w.normal) for w in frame]).inv()).entries()
        if len(positive := [k for k, c in enumerate(weights) if c > 0]) == 1 and min(weights) < 0:
            frame[positive[0]] = wall
    return frame
