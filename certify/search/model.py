"""The working problem. A reduction maps a model to models, and an engine maps a model to findings."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from flint import fmpq

from ..problem.definitions import Definition
from ..problem.hypotheses import Condition, Hypothesis
from ..problem.polynomial import Polynomial
from ..problem.problem import Constraint, variables_of
from ..rationals import shortest_decimal, simplest_between
from .box import Interval, propagated
from .findings import Bound, Empty, Finding, FloatPoint
from .proofs.steps import Name

_RELATIVE_GAP = fmpq(1, 2_000_000)
"""The default tolerance: both ends then agree to six digits."""
_SIMPLE_DENOMINATOR = 10**6
"""A value at a point is tried as the exact optimum if its denominator is at most this."""
_VALUE_ACCURACY = fmpq(1, 10**9)
_CHANCE = fmpq(1, 1000)
"""A nearby fraction is tried too, if one as simple is this unlikely to be so near."""

Link = Callable[[Finding], Finding]


@dataclass(frozen=True)
class Model:
    """Bound `objective` from below where the hypotheses hold."""

    objective: Polynomial
    hypotheses: Mapping[Name, Constraint]
    """Proofs cite them by name. `proofs.naming` turns names into the kernel's indices."""
    unused: Name
    """No hypothesis in scope has this name, or a later one."""
    way_back: tuple[Link, ...] = field(default=(), compare=False, repr=False)
    """One link for each reduction that led here."""
    conditions: Mapping[Name, Condition] = field(default_factory=dict)
    """The hypotheses that are no polynomial relations. A bound may ignore them; a witness may not."""
    definitions: tuple[Definition, ...] = ()
    """What some variables stand for, each after those that it uses. Their facts are among the hypotheses."""
    goal: fmpq | None = None
    """For a claim: a bound of at least this proves it, and a witness below it refutes it."""
    denial: Name | None = None
    """For the claim objective > 0: the hypothesis -objective >= 0, from which a proof derives -1 >= 0."""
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
    """On the clock of `time.monotonic`. The caller enforces it; an engine need only plan by it."""

    @staticmethod
    def of(objective: Polynomial, hypotheses: Iterable[Hypothesis] = (), **known: Any) -> "Model":
        """A model with no parent. Its hypotheses open a new scope, as a problem's do."""
        return Model(objective, {}, 0, **known).assuming(*hypotheses)[0]

    def restated(self, objective: Polynomial, hypotheses: Iterable[Hypothesis], **known: Any) -> "Model":
        """Like `of`, with all that is known of this model."""
        bare = replace(
            self, objective=objective, hypotheses={}, conditions={}, definitions=(), unused=0, way_back=()
        )
        return replace(bare.assuming(*hypotheses)[0], **known)

    def assuming(self, *more: Hypothesis) -> tuple["Model", Name]:
        """With more hypotheses, named in a row, and the first name. The caller's step must discharge them."""
        hypotheses, conditions = dict(self.hypotheses), dict(self.conditions)
        for name, hypothesis in enumerate(more, self.unused):
            if isinstance(hypothesis, Constraint):
                hypotheses[name] = hypothesis
            else:
                conditions[name] = hypothesis
        return replace(
            self, hypotheses=hypotheses, conditions=conditions, unused=self.unused + len(more)
        ), self.unused

    def strictly(self) -> "Model":
        """The claim objective > 0. The kernel adds its negation as the next hypothesis."""
        return replace(self, denial=self.unused, unused=self.unused + 1)

    def restore(self, finding: Any, ancestor: "Model") -> Any:
        """The finding, for a model that this one was reduced from."""
        for link in reversed(self.way_back[len(ancestor.way_back) :]):
            finding = link(finding)
        return finding

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        return tuple(self.hypotheses.values())

    @cached_property
    def polynomials(self) -> list[Polynomial]:
        return [self.objective, *(c.polynomial for c in self.constraints)]

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return variables_of(self.polynomials)

    @cached_property
    def box(self) -> dict[str, Interval]:
        """In floats, so it only guides. `reduce.bounds` proves the ends that a proof needs."""
        return propagated(self.variables, self.hypotheses)[0]

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def allowed_gap(self, value: fmpq) -> fmpq:
        """The widest enclosure near `value` that settles the model."""
        return max(fmpq(1), abs(value)) * _RELATIVE_GAP if self.tolerance is None else self.tolerance

    @property
    def is_enclosed(self) -> bool:
        if self.lower is None or self.upper is None:
            return False
        return self.upper - self.lower <= self.allowed_gap(self.upper)

    @property
    def close_value(self) -> fmpq:
        """A short number below `upper` that would settle the model as a bound."""
        assert self.upper is not None
        gap = self.allowed_gap(self.upper)
        return shortest_decimal(self.upper - gap, self.upper - gap * 3 / 4)

    @property
    def simple_value(self) -> fmpq | None:
        """A fraction at or just below `upper` that is too simple for chance, and not yet proved."""
        if self.upper is None:
            return None
        width = min(self.allowed_gap(self.upper), max(fmpq(1), abs(self.upper)) * _VALUE_ACCURACY)
        value = simplest_between(self.upper - width, self.upper)
        if self.upper.q <= _SIMPLE_DENOMINATOR:
            value = self.upper
        elif value.q**2 * width > _CHANCE:
            return None
        return value if self.lower is None or self.lower < value else None


Engine = Callable[[Model], Iterator[Finding]]
Reduction = Callable[[Model], Model]
Solve = Callable[[Model], Bound | Empty | None]
"""Settles a subproblem as far as it can."""


def through(reduction: Reduction, engine: Engine, model: Model) -> Iterator[Finding]:
    """Partially applied, this is an engine again, so reductions stack."""
    reduced = reduction(model)
    for finding in engine(reduced):
        yield reduced.restore(finding, model)


@dataclass(frozen=True)
class Parts:
    """What a reduction to several models gives: each must be settled, and `join` makes one finding."""

    models: Sequence[Model]
    join: Callable[[list[Bound | Empty]], Bound | Empty]


@dataclass(frozen=True)
class Attempt:
    """One try of a method. It yields what it finds as it goes, so that a stop loses nothing."""

    method: str
    detail: str
    cost: float
    """Estimated seconds, from the problem's size alone, so that plans are reproducible."""
    run: Engine
    """A module-level function or a `functools.partial` of one: it has to be pickled."""
    order: int | None = None
    """In its hierarchy, for plots."""
