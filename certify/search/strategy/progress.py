"""The best that a search has verified so far."""

from dataclasses import dataclass, field, replace

from flint import fmpq

from ... import kernel
from ...kernel import Verdict
from ...problem.problem import Problem
from ..findings import Hint
from ..model import Model
from ..report import Step
from .questions import Feasible


@dataclass
class Findings:
    problem: Problem
    model: Model
    """With the bounds and points known, for the next attempt."""
    final: Verdict | None = None
    """A verdict that ends the search: proved, refuted, unbounded or infeasible."""
    bounded: Verdict | None = None
    witnessed: Verdict | None = None
    method: str | None = None
    steps: list[Step] = field(default_factory=list)
    applies: bool = True
    """Whether the chosen method had anything to try."""
    _points_are_stale: bool = True

    @property
    def verdict(self) -> Verdict | None:
        bounded, witnessed = self.bounded, self.witnessed
        if self.final or not (bounded and witnessed):
            return self.final or bounded or witnessed
        return bounded if self.is_contradicted else kernel.combine(bounded, witnessed)

    @property
    def is_contradicted(self) -> bool:
        """A conditional bound can exceed a value that is reached; then its assumption is false."""
        lower, upper = self.model.lower, self.model.upper
        return lower is not None and upper is not None and lower > upper

    @property
    def is_settled(self) -> bool:
        return self.final is not None or (self.model.is_enclosed and self.model.simple_value is None)

    @property
    def is_decided(self) -> bool:
        """As `is_settled`, though the optimum may yet be made exact."""
        return self.final is not None or self.model.is_enclosed

    def would_settle(self, message: object) -> bool:
        if not isinstance(message, Verdict) or message.assumptions or self.model.is_enclosed:
            return False
        return message.kind != "bounds" or replace(self.model, lower=message.floor).is_enclosed

    def take(self, method: str, message: object) -> None:
        if isinstance(message, Hint) and self._points_are_stale:
            self.model, self._points_are_stale = replace(self.model, points=message.points), False
        elif isinstance(message, Feasible):
            self._lower_the_ceiling(message.value)
        elif not isinstance(message, Verdict) or self.final:
            return
        elif message.kind != "bounds" and not message.assumptions:
            self.final, self.method = message, method
        elif message.ceiling is not None:
            self.witnessed = message if self._lower_the_ceiling(message.ceiling) else self.witnessed
        elif self.bounded is None or _merit(message) > _merit(self.bounded):
            self.bounded, self.method = message, method
            if message.kind == "bounds":
                self.model = replace(self.model, lower=message.floor)

    def _lower_the_ceiling(self, value: fmpq) -> bool:
        better = self.model.upper is None or value < self.model.upper
        if better:
            self.model, self._points_are_stale = replace(self.model, upper=value), True
        return better


def _merit(verdict: Verdict) -> tuple[bool, fmpq]:
    return not verdict.assumptions, verdict.floor or fmpq(0)
