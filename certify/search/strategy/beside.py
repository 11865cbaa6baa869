"""The tree of linear programs runs beside the plan, as it may need all the time that there is."""

import gc
import math
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from ...kernel import Verdict
from ...rationals import to_float
from ..branching import method as branching
from ..findings import Progress
from ..report import Step, gist
from .progress import Findings
from .questions import checked
from .schedule import Clock, Entry, results_beside
from .worker import Job, heard, interrupts_deferred

_ALONE = 1.5
"""Seconds that a tree which leads has to itself."""
_UNPLANNED = 10.0
"""Seconds for a tree that does not lead, if the user set no time limit."""
_COLLECT_AFTER = 1_000_000
"""New objects. A tree holds many and has no cycles, so looking for them is a waste."""
_NICENESS = 12


def politely(job: Job) -> Iterator[object]:
    """For a job that should leave the cores to a likelier one."""
    with suppress(AttributeError, OSError):
        os.nice(_NICENESS)
    yield from job()


def _company(processes: int, scheduler: str | None) -> Any:
    from ..branching.engine import Company
    from .helpers import Cluster, Processes

    gc.set_threshold(_COLLECT_AFTER)
    return Company(heard, Cluster(scheduler) if scheduler else Processes(processes) if processes else None)


class Beside:
    def __init__(self, found: Findings, method: str, clock: Clock, limited: bool) -> None:
        self._found, self._clock, self._limited = found, clock, limited
        delay = branching.delay(found.model) if method == "auto" else 0.0 if method == "branch" else math.inf
        delay = 0.0 if clock.scheduler and delay < math.inf else delay
        self.leads, self._verdicts = not delay, list[Verdict]()
        self._told = found.model.upper
        self.comes_first = self.leads and branching.is_beyond_squares(found.model)
        """Whether the other methods are unlikely to help."""
        if delay < math.inf:
            clock.beside = Entry(
                "branch (linear programs)", self._job, not_before=delay and time.monotonic() + delay
            )

    def _job(self) -> Job:
        problem, model = self._found.problem, self._found.model
        if not (self.leads or self._limited):
            model = replace(model, deadline=min(model.deadline, time.monotonic() + _UNPLANNED))
        gather = partial(_company, self._clock.jobs - 1 if self.comes_first else 0, self._clock.scheduler)
        job = partial(checked, problem, branching.attempt(problem, gather), model)
        return job if self.leads else partial(politely, job)

    def take(self, message: object) -> None:
        if isinstance(message, Progress):
            self._clock.remark = self._remark(message)
            if message.trouble:
                self._clock.trouble = message.trouble
            return
        self._verdicts = [*self._verdicts[-1:], message] if isinstance(message, Verdict) else self._verdicts
        self._found.take("branch", message)

    def share(self) -> None:
        """Tell the tree of a better point."""
        upper, entry = self._found.model.upper, self._clock.beside
        if upper is not None and upper != self._told and entry and entry.worker:
            self._told = upper
            entry.worker.tell(to_float(upper))

    def _remark(self, progress: Progress) -> str:
        model, nodes = self._found.model, f"{progress.nodes:,} nodes"
        if model.goal is not None:
            return nodes
        high = min(progress.upper, math.inf if model.upper is None else to_float(model.upper))
        low = min(high, max(progress.lower, -math.inf if model.lower is None else to_float(model.lower)))
        gap = f", gap {(high - low) / max(1, abs(high)):.2%}" if math.isfinite(high - low) else ""
        low, high = (-high, -low) if self._found.problem.sense == "maximize" else (low, high)
        return f"{low:.7g} to {high:.7g}{gap}, {nodes}"

    def wait(self, seconds: float = math.inf) -> None:
        if not self._found.is_decided:
            for message in results_beside(self._clock, seconds):
                self.take(message)
                if self._found.is_decided:
                    return

    def lead(self) -> None:
        if self.leads:
            self.wait(math.inf if branching.is_linear(self._found.model) else _ALONE)

    def close(self) -> None:
        entry, clock = self._clock.beside, self._clock
        clock.beside, clock.remark = None, ""
        if entry and entry.started is not None:
            with interrupts_deferred():
                entry.end(clock.stop_reason if clock.left <= 0 else "")
            for message in entry.messages:
                self.take(message)
            outcome = "; ".join(filter(None, [*map(gist, self._verdicts), entry.ending]))
            self._found.steps.append(Step(entry.label, outcome or "nothing new", entry.seconds))
