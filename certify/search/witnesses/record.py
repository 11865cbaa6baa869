"""The best witness so far, and what a new one must do to replace it."""

from flint import fmpq

from ...rationals import shortest_decimal
from ..findings import Witness
from ..model import Model

_EXACT_BITS = 320  # a longer value is rounded up to a short decimal
_SLACKS_IN_GAP = 2000  # a witness uses little of the tolerance, since bounds need the rest


def is_attained(witness: Witness) -> bool:
    return witness.data["kind"] != "curve" and not witness.data.get("scales")


class Record:
    def __init__(self, model: Model) -> None:
        self.model, self.value = model, model.upper
        self.unbounded = False
        self._attained = False
        self._news: Witness | None = None

    @property
    def finished(self) -> bool:
        """Whether no witness could do better."""
        if self.unbounded or self.value is None:
            return self.unbounded
        return self.value == self.model.lower if self.model.goal is None else self.value < self.model.goal

    def slack(self, value: fmpq) -> fmpq:
        """How far above a local minimum with this value a witness may be."""
        slack = self.model.allowed_gap(value) / _SLACKS_IN_GAP
        if self.model.tolerance is None:
            # A small minimum still deserves some correct digits.
            slack = min(slack, max(abs(value) / 10**6, slack / 10**9))
        goal = self.model.goal
        return (goal - value) * fmpq(9, 10) if goal is not None and value < goal else slack

    def offer(self, witness: Witness | None) -> None:
        if witness is None or self.unbounded:
            return
        if witness.value is None:
            self.unbounded, self._news = True, witness
            return
        value, attained = self._shortened(witness.value), is_attained(witness)
        # Only a point shows that a value is a minimum, or refutes a strict claim at the goal itself.
        decisive = attained and not self._attained and value == self.value
        decisive &= value == self.model.goal or self.value != self.model.upper
        if self.value is None or value < self.value or decisive:
            self.value, self._attained, self._news = value, attained, Witness(value, witness.data)

    def news(self) -> list[Witness]:
        """The best witness since the last call, if there is one."""
        latest, self._news = self._news, None
        return [latest] if latest else []

    def _shortened(self, value: fmpq) -> fmpq:
        if value.height_bits() <= _EXACT_BITS or value == self.model.goal:
            return value
        room = min(self.slack(value), abs(value)) / 1000
        return shortest_decimal(value, value + room) if room > 0 else value
