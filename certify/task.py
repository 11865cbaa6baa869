"""What a method is asked, and what it may answer. Nothing here is trusted until the kernel has seen it."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from .kernel import Json
from .problem.model import Constraint, variables_of
from .problem.polynomial import Polynomial
from .rationals import shortest_decimal, simplest_between

FloatPoint = dict[str, float]


class GiveUp(Exception):
    """This attempt cannot succeed. The message tells the user why."""


@dataclass(frozen=True)
class Task:
    """Bound `objective` from below where `constraints` hold; they are a proof's first hypotheses."""

    objective: Polynomial
    constraints: tuple[Constraint, ...] = ()
    goal: fmpq | None = None
    """For a claim: a bound of at least this proves it, and a witness below it refutes it."""
    lower: fmpq | None = None
    upper: fmpq | None = None
    """The best verified bounds so far."""
    points: tuple[FloatPoint, ...] = ()
    """Approximate minimisers, best first."""
    tolerance: fmpq | None = None
    order: int | None = None
    solver: str | None = None
    level: fmpq | None = None
    """For restrictions to a critical set: the M of the hypothesis M - objective >= 0."""
    coordinates: tuple[tuple[fmpq, ...], ...] | None = None
    """For the polar variety: the matrix A of the change of coordinates, by rows."""
    deadline: float = math.inf
    """On the clock of `time.monotonic`. The caller enforces it; a method need only plan by it."""

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return variables_of([self.objective, *(c.polynomial for c in self.constraints)])

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def allowed_gap(self, value: fmpq) -> fmpq:
        """The widest enclosure near `value` that settles the task."""
        return max(fmpq(1), abs(value)) / 2_000_000 if self.tolerance is None else self.tolerance

    @property
    def is_enclosed(self) -> bool:
        if self.lower is None or self.upper is None:
            return False
        return self.upper - self.lower <= self.allowed_gap(self.upper)

    @property
    def close_value(self) -> fmpq:
        """A short number below `upper` that would settle the task as a bound."""
        assert self.upper is not None
        gap = self.allowed_gap(self.upper)
        return shortest_decimal(self.upper - gap, self.upper - gap * 3 / 4)

    @property
    def simple_value(self) -> fmpq | None:
        """A fraction at or just below `upper` that is too simple for chance, and not yet proved."""
        if self.upper is None:
            return None
        width = min(self.allowed_gap(self.upper), max(fmpq(1), abs(self.upper)) / 10**9)
        value = simplest_between(self.upper - width, self.upper)
        if self.upper.q <= 10**6:
            value = self.upper
        elif value.q**2 * width * 1000 > 1:
            return None
        return value if self.lower is None or self.lower < value else None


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


@dataclass(frozen=True)
class Hint:
    """Approximate minimisers, best first, to aim later attempts."""

    points: tuple[FloatPoint, ...]


Finding = Bound | Empty | Witness | Hint


@dataclass(frozen=True)
class Attempt:
    """One try of a method. It yields what it finds as it goes, so that a stop loses nothing."""

    method: str
    detail: str
    cost: float
    """Estimated seconds, from the problem's size alone, so that plans are reproducible."""
    run: Callable[[Task], Iterator[Finding]]
    """A module-level function or a `functools.partial` of one: it may have to be pickled."""
    order: int | None = None
    """In its hierarchy, for plots."""
