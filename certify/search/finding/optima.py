"""The best exact solution of a relaxation, and the exact optimum where that is a simple number."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flint import fmpq

from ...rationals import exact, simplest_near, to_float
from ..squares.rounding.optimum import Aim

_ACCURACY = 2e-7  # relative: how near the solver's value must be to a fraction that is tried
_CHANCE = 0.05  # a fraction is tried if one as simple is this unlikely to be so near
_RELATIVE_GAP = fmpq(1, 2_000_000)
_MOST_LOSS = 1e-6  # in the relaxation's units, however wide the tolerance


@dataclass
class Enclosure:
    """What is verified so far about the least value of a program's target."""

    tolerance: fmpq | None
    floor: fmpq | None = None
    ceiling: fmpq | None = None

    def allowed(self, value: fmpq) -> fmpq:
        return max(fmpq(1), abs(value)) * _RELATIVE_GAP if self.tolerance is None else self.tolerance

    @property
    def is_narrow(self) -> bool:
        if self.floor is None or self.ceiling is None:
            return False
        return self.ceiling - self.floor <= self.allowed(self.ceiling)

    def aim(self, target: Callable[[fmpq], fmpq], unit: fmpq, share: int) -> Aim:
        """For a relaxation whose value, in this unit, `target` translates. It may lose 1/share of the gap."""

        def loss(value: float) -> float:
            return min(_MOST_LOSS, max(1e-290, to_float(self.allowed(target(exact(value))) / unit / share)))

        return Aim(loss)


def simple_values(estimate: fmpq) -> Iterator[fmpq]:
    """The fraction that the estimate seems to stand for, if there is one."""
    width = _ACCURACY * max(1.0, abs(to_float(estimate)))
    value = simplest_near(estimate, width)
    if value.q == 1 or int(value.q) ** 2 * width < _CHANCE:
        yield value
