"""Run jobs side by side, yet take their results in a fixed order, so that the outcome is reproducible."""

import selectors
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass, field

from ...problem.errors import InputError
from ...solvers.costs import cores
from .worker import Ended, Job, Worker, interrupts_deferred

BESIDE = -1
"""The position of the job that runs beside the others."""
_TICK = 0.1
_PATIENCE = 6.0
"""An entry is overdue after this many times its estimate, or this many seconds."""
_OPTIMISM = 4
"""Estimates are rough, so an entry is skipped only if it needs this many times the time that is left."""


@dataclass
class Entry:
    label: str
    job: Callable[[], Job]
    """Called when the entry starts, after the results of exactly the first `after` entries were taken."""
    cost: float = 0.0
    after: int = 0
    is_optional: bool = False
    """Whether a later entry's decisive message shows that this one can find nothing."""
    not_before: float = 0.0
    """On the clock of `time.monotonic`, for the job beside the others."""
    messages: list[object] = field(default_factory=list)
    started: float | None = None
    seconds: float = 0.0
    ending: str | None = None
    finished: bool = False
    worker: Worker | None = None

    @property
    def is_overdue(self) -> bool:
        return self.started is not None and time.monotonic() - self.started > _PATIENCE * max(1.0, self.cost)

    def end(self, reason: str) -> None:
        if self.worker:
            self.worker.stop()
        if self.ending is None:
            self.ending = reason
            self.seconds = 0.0 if self.started is None else time.monotonic() - self.started


class Clock:
    """The time limit, Ctrl-C, the number of workers and the progress display."""

    def __init__(
        self,
        seconds: float,
        progress: Callable[[str], None] | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> None:
        self.started, self.progress, self.jobs = time.monotonic(), progress, jobs or cores()
        self.tracebacks: list[str] = []
        """Of bugs in workers."""
        self.deadline = self.started + seconds
        self.interrupted = False
        self.beside: Entry | None = None
        """A job that runs beside all others, whose messages are taken as they come."""
        self.scheduler = scheduler
        self.trouble = ""
        """What ended the run before its time, other than Ctrl-C."""
        self.remark = ""
        """For the progress display."""

    @property
    def left(self) -> float:
        return 0.0 if self.interrupted or self.trouble else self.deadline - time.monotonic()

    @property
    def stop_reason(self) -> str:
        return "interrupted" if self.interrupted else self.trouble or "stopped by the time limit"


def _start(entry: Entry, job: Job, clock: Clock) -> None:
    with interrupts_deferred():
        entry.worker, entry.started = Worker(job, clock.jobs), time.monotonic()


def _beside(clock: Clock, is_due: bool = False) -> list[Entry]:
    """The job beside the others, if it is running. It is started when its time has come."""
    entry = clock.beside
    if entry and entry.started is None and (is_due or time.monotonic() >= entry.not_before):
        _start(entry, entry.job(), clock)
    return [entry] if entry and entry.worker and entry.ending is None else []


def _listen(running: list[Entry], clock: Clock) -> None:
    running = _beside(clock) + running
    if clock.progress:
        clock.progress("; ".join(filter(None, [clock.remark, *(entry.label for entry in running)])))
    with selectors.DefaultSelector() as selector:
        for entry in running:
            assert entry.worker
            selector.register(entry.worker, selectors.EVENT_READ, entry)
        ready = [key.data for key, _ in selector.select(max(0, min(_TICK, clock.left)))]
    for entry in ready:
        for message in entry.worker.receive():
            if not isinstance(message, Ended):
                entry.messages.append(message)
            elif isinstance(message.reason, InputError):
                raise message.reason
            else:
                clock.tracebacks += filter(None, [message.traceback])
                entry.finished = True
                entry.end(message.reason)


def results(
    entries: Sequence[Entry],
    clock: Clock,
    decisive: Callable[[object], bool] = lambda _: False,
    pointless: Callable[[int], bool] = lambda _: False,
) -> Generator[tuple[int, object], None, None]:
    """Each entry's messages in turn, with its position. Closing the iterator stops all workers.

    An entry far past its estimate is not waited for, and is cut short if a later one is `decisive`.
    """
    jobs: dict[int, Job] = {}
    try:
        for position, head in enumerate(entries):
            jobs |= {
                k: entry.job() for k, entry in enumerate(entries) if entry.after == position and k not in jobs
            }
            for k in filter(pointless, range(position, len(entries))):
                entries[k].end("")
                entries[k].messages.clear()
                entries[k].finished = False
            while (head.ending is None or head.messages) and clock.left > 0:
                if head.messages:
                    yield position, head.messages.pop(0)
                    continue
                if clock.beside and clock.beside.messages:
                    yield BESIDE, clock.beside.messages.pop(0)
                    continue
                slots = max(
                    1, clock.jobs - len(_beside(clock)) * (not (clock.beside and clock.beside.not_before))
                )
                running = [entry for entry in entries if entry.worker and entry.ending is None]
                waiting = [
                    k for k in sorted(jobs) if entries[k].started is None and entries[k].ending is None
                ]
                answered = any(decisive(m) for entry in entries[position + 1 :] for m in entry.messages)
                if waiting and len(running) < slots and (not answered or waiting[0] == position):
                    entry = entries[waiting[0]]
                    if entry.cost > _OPTIMISM * clock.left:
                        entry.end(f"skipped: it would take about {entry.cost:.3g} s")
                    else:
                        _start(entry, jobs[waiting[0]], clock)
                    continue
                if (
                    head.is_overdue
                    and not answered
                    and not waiting
                    and len(jobs) < len(entries)
                    and len(running) < slots
                ):
                    following = min(set(range(len(entries))) - jobs.keys())
                    jobs[following] = entries[following].job()
                    continue
                if head.is_optional and answered:
                    head.end("")
                elif head.is_overdue and answered:
                    head.end("cut short: it took far longer than estimated")
                else:
                    _listen(running, clock)
    except KeyboardInterrupt:
        clock.interrupted = True
    finally:
        with interrupts_deferred():
            for entry in entries:
                if entry.worker:
                    entry.end(clock.stop_reason if clock.left <= 0 else "")
    for position, entry in enumerate(entries):
        while entry.messages:
            yield position, entry.messages.pop(0)


def results_beside(clock: Clock, seconds: float) -> Generator[object, None, None]:
    """The messages of the job beside the others, for so long or until it ends."""
    entry, stop = clock.beside, time.monotonic() + seconds
    while entry and (
        entry.messages or (min(clock.left, stop - time.monotonic()) > 0 and _beside(clock, True))
    ):
        if entry.messages:
            yield entry.messages.pop(0)
        else:
            _listen([], clock)


def run_alone(label: str, job: Job, clock: Clock) -> tuple[list[object], str]:
    """All of one job's messages, and the reason if it ended badly."""
    entry = Entry(label, lambda: job)
    with closing(results([entry], clock)) as stream:
        return [message for _, message in stream], entry.ending or ("" if entry.worker else clock.stop_reason)
