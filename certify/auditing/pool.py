"""Groups of claims on this machine, each in a process that can be stopped and may crash."""

import selectors
import time
from collections.abc import Generator, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from pathlib import Path

from ..search.strategy.worker import Ended, Worker, interrupts_deferred, preload
from .claims import Claim
from .evidence import Evidence
from .search import search
from .verdicts import Judgement

Group = dict[int, Claim]
"""Claims with one question, by their position in the audit."""

_GRACE_SECONDS = 1.0
_TICK = 0.2
"""On Windows, Ctrl-C does not interrupt a wait for sockets."""
_SEARCH = (
    "strategy.settle",
    "witnesses.search",
    "squares.solve",
    "squares.value",
    "univariate.infimum",
    "circuits.sums",
    "branching.cells",
)


@dataclass(frozen=True)
class Done:
    group: Group
    judgements: list[Judgement]
    trouble: str = ""
    """Why the search ended early, if it did."""
    seconds: float | None = None


@dataclass
class _Running:
    group: Group
    worker: Worker
    deadline: float
    judgements: list[Judgement] = field(default_factory=list)
    started: float = field(default_factory=time.monotonic)

    def stop(self, trouble: str) -> Done:
        self.worker.stop()
        judgements = self.judgements or [Judgement("undecided")] * len(self.group)
        return Done(self.group, judgements, trouble, time.monotonic() - self.started)


def preload_search() -> None:
    """Import the search once, where each forked process would otherwise import it again."""
    preload(["scipy.linalg", "scipy.sparse", "certify.densities.hierarchy", "certify.critical.candidates"])
    preload(f"certify.search.{name}" for name in _SEARCH)


def _work(claims: list[Claim], folder: Path, seconds: float) -> Iterator[list[Judgement]]:
    """The judgements so far, after each step; by then their certificates are on disk."""
    evidence = Evidence(claims, folder)
    yield list(map(evidence.judgement, claims))
    if not evidence.is_complete:
        for verdict in search(evidence, seconds):
            evidence.add(verdict)
            yield list(map(evidence.judgement, claims))


def run_locally(
    groups: Iterable[Group], folder: Path, jobs: int, seconds: float
) -> Generator[Done, None, None]:
    """No step of a search takes more than `seconds`, so a process that is silent for longer is stopped."""
    waiting, running = iter(groups), list[_Running]()
    patience = seconds + _GRACE_SECONDS
    try:
        while True:
            for group in islice(waiting, jobs - len(running)):
                with interrupts_deferred():
                    worker = Worker(partial(_work, list(group.values()), folder, seconds))
                    running.append(_Running(group, worker, time.monotonic() + patience))
            if not running:
                return
            ready = _readable(running)
            for job in list(running):
                trouble = "stopped by the time limit" if time.monotonic() > job.deadline else None
                for message in job.worker.receive() if job.worker in ready else ():
                    if isinstance(message, Ended):
                        trouble = str(message.reason)
                    elif isinstance(message, list):
                        job.judgements, job.deadline, trouble = message, time.monotonic() + patience, None
                if trouble is not None:
                    running.remove(job)
                    yield job.stop(trouble)
    finally:
        for job in running:
            job.worker.stop()


def _readable(running: list[_Running]) -> list[object]:
    wait = min(job.deadline for job in running) - time.monotonic()
    with selectors.DefaultSelector() as selector:
        for job in running:
            selector.register(job.worker, selectors.EVENT_READ)
        return [key.fileobj for key, _ in selector.select(min(max(wait, 0), _TICK))]
