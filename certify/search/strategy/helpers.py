"""The processes that share a tree: on this machine, or on a Dask cluster."""

import select
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from ...problem.errors import InputError
from ..branching.sharing import HelpersLost
from .worker import Worker

_CONNECT_SECONDS = 10
_COUNT_EVERY = 2.0
"""Seconds between two counts of a cluster's threads, as workers come and go."""

Results = list[tuple[int, bytes | None]]


def _result_of(job: Callable[[], bytes]) -> Iterator[bytes]:
    yield job()


class Processes:
    def __init__(self, count: int) -> None:
        self._count, self._running = count, dict[Worker, int]()

    @property
    def idle(self) -> int:
        return self._count - len(self._running)

    def start(self, ticket: int, job: Callable[[], bytes]) -> None:
        self._running[Worker(partial(_result_of, job), 1)] = ticket

    def finished(self, seconds: float) -> Results:
        results: Results = []
        while (
            self._running and not results and (ready := select.select([*self._running], [], [], seconds)[0])
        ):
            for worker in ready:
                for message in worker.receive()[:1]:
                    worker.stop()
                    results.append(
                        (self._running.pop(worker), message if isinstance(message, bytes) else None)
                    )
        return results


def connect(address: str, seconds: float) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'certify-poly[cluster]'") from None
    try:
        return Client(address, timeout=seconds, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {address}: {error}") from None


def _call(job: Callable[[], bytes]) -> bytes:
    return job()


class Cluster:
    """Dask runs a lost worker's job again. If that fails too, the nodes go back into the tree."""

    def __init__(self, address: str) -> None:
        self._address, self._client = address, connect(address, _CONNECT_SECONDS)
        self._futures: dict[int, Any] = {}
        self._threads, self._counted = 0, -_COUNT_EVERY

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise HelpersLost(f"stopped, as the scheduler {self._address} was lost")

    @property
    def idle(self) -> int:
        self._require_scheduler()
        if time.monotonic() > self._counted + _COUNT_EVERY:
            try:
                counts = self._client.sync(self._client.scheduler.ncores, callback_timeout=_COUNT_EVERY)
            except (OSError, AttributeError):
                counts = {}
            self._threads, self._counted = sum(counts.values()), time.monotonic()
        return max(0, self._threads - len(self._futures))

    def start(self, ticket: int, job: Callable[[], bytes]) -> None:
        self._futures[ticket] = self._client.submit(_call, job, pure=False)

    def finished(self, seconds: float) -> Results:
        self._require_scheduler()
        results: Results = []
        for ticket, future in [*self._futures.items()]:
            if future.done() or not self.idle + self._threads:
                try:
                    result = future.result(_CONNECT_SECONDS if future.done() else 0.01)
                except Exception:  # Dask raises whatever the worker did, as well as its own errors.
                    result = None
                results.append((ticket, result if isinstance(result, bytes) else None))
                del self._futures[ticket]
        if not results and seconds:
            time.sleep(min(seconds, 0.02))
        return results

    def close(self) -> None:
        self._client.close()
