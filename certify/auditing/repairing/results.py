"""What a repair returns."""

from dataclasses import dataclass
from fractions import Fraction

from ...result import Result
from ..printed import exact_text


@dataclass(frozen=True, repr=False)
class Repair(Result):
    """A result, and how it compares with what the float certificate claimed."""

    claimed: Fraction | None = None
    lost: Fraction | None = None
    """How much weaker the exact bound is than the claimed one; None if nothing survives."""

    def to_json(self) -> dict[str, object]:
        numbers = {"claimed": self.claimed, "lost": self.lost}
        return super().to_json() | {name: None if x is None else exact_text(x) for name, x in numbers.items()}
