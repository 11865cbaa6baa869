"""The whole search: points first, then the plan, until the problem is settled or time is up."""

import importlib
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial

from .. import kernel
from ..kernel import Verdict
from ..problem.model import Problem
from ..task import Attempt, Finding, Hint, Task
from .questions import Feasible, attempts_for, checked
from .schedule import Clock, Entry, results, run_alone

_THOROUGH_COST = 0.7
_EXACTNESS_COST = 0.5
"""Once the tolerance is met, attempts up to this cost may still look for the exact infimum."""
_UNPLANNED_COST = 30.0
"""Without a time limit, attempts beyond this cost are not made, unless there is no cheaper one."""


@dataclass(frozen=True)
class Step:
    """One attempt, as `-v` reports it."""

    what: str
    outcome: str
    seconds: float


@dataclass
class Search:
    problem: Problem
    task: Task
    final: Verdict | None = None
    bounded: Verdict | None = None
    witnessed: Verdict | None = None
    method: str | None = None
    steps: list[Step] = field(default_factory=list)
    history: list[tuple[str, Verdict]] = field(default_factory=list)
    """Each bound, with the label of the attempt that found it."""
    _improved: bool = False

    @property
    def verdict(self) -> Verdict | None:
        bounded, witnessed = self.bounded, self.witnessed
        if self.final or not (bounded and witnessed):
            return self.final or bounded or witnessed
        # A conditional bound can exceed a value that is reached; then its assumption is false.
        return bounded if self.is_contradicted else kernel.combine(bounded, witnessed)

    @property
    def is_contradicted(self) -> bool:
        floor, ceiling = self.bounded and self.bounded.floor, self.task.upper
        return floor is not None and ceiling is not None and floor > ceiling

    @property
    def is_settled(self) -> bool:
        return self.final is not None or (self.task.is_enclosed and self.task.simple_value is None)

    def is_decisive(self, message: object) -> bool:
        if not isinstance(message, Verdict) or message.assumptions:
            return False
        return message.kind != "bounds" or (
            message.floor is not None
            and replace(self.task, lower=message.floor).is_enclosed
            and not self.task.is_enclosed
        )

    def take(self, method: str, label: str, message: object) -> None:
        task = self.task
        if isinstance(message, Hint) and (self._improved or not task.points):
            self.task, self._improved = replace(task, points=message.points), False
        elif isinstance(message, Feasible) and (task.upper is None or message.value < task.upper):
            self.task, self._improved = replace(task, upper=message.value), True
        elif isinstance(message, Verdict) and message.kind == "bounds" and message.ceiling is not None:
            if task.upper is None or message.ceiling < task.upper:
                self.witnessed, self.task, self._improved = (
                    message,
                    replace(task, upper=message.ceiling),
                    True,
                )
        elif isinstance(message, Verdict) and message.kind != "bounds" and not message.assumptions:
            self.final, self.method = message, method
        elif isinstance(message, Verdict):
            self.history.append((label, message))
            if self.bounded is None or _merit(message) > _merit(self.bounded):
                self.bounded, self.method = message, method
                self.task = task if message.assumptions else replace(task, lower=message.floor)


def _merit(verdict: Verdict) -> tuple[bool, object]:
    return not verdict.assumptions, verdict.floor or 0


def _points(name: str, task: Task) -> Iterator[Finding]:
    yield from getattr(importlib.import_module("certify.witnesses.search"), name)(task)


def _planned(problem: Problem, task: Task, method: str) -> Iterator[object]:
    yield attempts_for(problem, task, method)


def _label(attempt: Attempt) -> str:
    return f"{attempt.method} ({attempt.detail})" if attempt.detail else attempt.method


def _outcome(messages: list[object], ending: str | None) -> str:
    from ..display.summary import gist

    found = [gist(message) for message in messages if isinstance(message, Verdict)]
    return "; ".join(filter(None, [*found[-2:], ending])) or "nothing new"


def _run(search: Search, attempts: list[Attempt], clock: Clock) -> None:
    def job(attempt: Attempt) -> partial[Iterator[object]]:
        return partial(checked, search.problem, attempt, search.task)

    # An attempt sees the results of those that are much cheaper. The first runs alone: it usually suffices.
    entries = [
        Entry(
            _label(a),
            partial(job, a),
            a.cost,
            after=min(k, max(1, sum(b.cost < a.cost / 4 for b in attempts[:k]))),
        )
        for k, a in enumerate(attempts)
    ]
    methods = {id(entry): attempt.method for entry, attempt in zip(entries, attempts, strict=True)}
    taken: dict[int, list[object]] = {id(entry): [] for entry in entries}

    def is_pointless(entry: Entry) -> bool:
        """Whether nothing is left to gain but exactness, and this is too dear for that."""
        sharp = methods[id(entry)] == "sos" and entry.cost <= _EXACTNESS_COST
        return search.task.is_enclosed and not sharp

    with closing(results(entries, clock, search.is_decisive, is_pointless)) as stream:
        for entry, message in stream:
            taken[id(entry)].append(message)
            search.take(methods[id(entry)], entry.label, message)
            if search.is_settled:
                break
    for entry in entries:
        if taken[id(entry)] or entry.ending:
            search.steps.append(Step(entry.label, _outcome(taken[id(entry)], entry.ending), entry.seconds))


def run_search(problem: Problem, task: Task, method: str, clock: Clock, limited: bool) -> Search:
    """`limited` tells whether the user set the time limit, and so asked for all that fits in it."""
    search = Search(problem, task)
    exact_in_one_variable = (
        len(task.variables) == 1 and method in ("auto", "univariate") and not problem.strict
    )
    try:
        if not exact_in_one_variable:
            # Imported here once, every fork finds them ready.
            for module in ("witnesses.search", "hierarchy.solve"):
                importlib.import_module(f"certify.{module}")
            _run(search, [Attempt("points", "local search", 0.0, partial(_points, "quick"))], clock)
        if search.is_settled:
            return search
        plans, failure = run_alone("planning", partial(_planned, problem, search.task, method), clock)
        attempts: list[Attempt] = plans[0] if plans else []  # type: ignore[assignment]
        if failure:
            search.steps.append(Step("planning", failure, 0.0))
        if not limited:
            attempts = attempts[:1] + [attempt for attempt in attempts[1:] if attempt.cost <= _UNPLANNED_COST]
        if method not in ("gp", "trivial", "sonc") or task.goal is not None:
            cost = max(_THOROUGH_COST, min(attempts[0].cost, 10) * 1.01 if attempts else 0)
            attempts.append(Attempt("points", "thorough search", cost, partial(_points, "thorough")))
        _run(search, sorted(attempts, key=lambda attempt: attempt.cost), clock)
    except KeyboardInterrupt:
        clock.interrupted = True
    return search
