"""What search may answer. Nothing here is trusted until the kernel has seen it."""

from dataclasses import dataclass

from flint import fmpq

from ..kernel import Json

FloatPoint = dict[str, float]


class GiveUp(Exception):
    """This attempt cannot succeed. The message tells the user why."""


@dataclass(frozen=True)
class Bound:
    """`proof` shows objective - value >= 0."""

    value: fmpq
    proof: Json


@dataclass(frozen=True)
class Empty:
    """`proof` shows -1 >= 0: no point is feasible."""

    proof: Json


@dataclass(frozen=True)
class Witness:
    """`data` shows that the infimum is at most `value`; None stands for minus infinity."""

    value: fmpq | None
    data: Json
    is_moved: bool = False
    """Whether it was found for a reduced model, and has yet to be confirmed for this one."""


@dataclass(frozen=True)
class Hint:
    """Approximate minimisers, best first, to aim later attempts."""

    points: tuple[FloatPoint, ...]


@dataclass(frozen=True)
class Progress:
    """Where a tree stands. The ends are floats that nothing has checked, and are only shown."""

    lower: float
    upper: float
    nodes: int
    trouble: str = ""
    """Why the whole run has to end, if it has."""


Finding = Bound | Empty | Witness | Hint
