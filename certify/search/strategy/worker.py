"""Run a generator in a process of its own, which can be stopped at any moment and may crash."""

import importlib
import math
import os
import pickle
import selectors
import signal
import socket
import struct
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial

from ...problem.errors import InputError, LimitError
from ...solvers.costs import limit_cores
from ..findings import GiveUp
from . import processes

Job = Callable[[], Iterator[object]]

RAISE_BUGS = "CERTIFY_RAISE_BUGS"
"""If this environment variable is set, an exception in a worker is raised again in its caller."""
_HEADER = struct.Struct("Q")
_HEAVY_MODULES = ("scipy.linalg", "scipy.sparse", "scipy.sparse.linalg", "scipy.optimize", "cvxpy")
_NUMBER = struct.Struct("d")
_channel: list[socket.socket] = []
"""In a worker: its end of the channel."""
_wanted: dict[str, None] = {}


class WorkerError(RuntimeError):
    """A bug in search, with the worker's traceback."""


@dataclass(frozen=True)
class Ended:
    """A worker's last message."""

    reason: str | InputError = ""
    traceback: str = ""
    imported: tuple[str, ...] = ()


def preload(modules: Iterable[str]) -> None:
    """Have these imported once, where each later worker would import them again."""
    _wanted.update(dict.fromkeys(modules))


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Ctrl-C between starting a process and recording it would leave that process behind."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    received = []
    handler = signal.signal(signal.SIGINT, lambda number, _: received.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if received:
            signal.raise_signal(signal.SIGINT)


def _is_ready(channel: socket.socket, event: int) -> bool:
    """`select.select` would refuse a descriptor above 1023."""
    with selectors.DefaultSelector() as selector:
        selector.register(channel, event)
        return bool(selector.select(0))


def heard() -> float:
    """In a worker: the least number that it was told since it last asked."""
    least = math.inf
    while _channel and _is_ready(_channel[0], selectors.EVENT_READ):
        if len(data := processes.received(_channel[0], _NUMBER.size)) < _NUMBER.size:
            break
        least = min(least, *_NUMBER.unpack(data))
    return least


def _serve(job: Job, cores: int | None, channel: socket.socket) -> None:
    def send(message: object) -> None:
        payload = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        channel.sendall(_HEADER.pack(len(payload)) + payload)

    reason: str | InputError = ""
    trace, _channel[:] = "", [channel]
    try:
        # Native libraries print when they fail, and the caller's output must stay clean.
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        warnings.simplefilter("ignore")
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 4000))
        limit_cores(cores)
        for message in job():
            send(message)
    except (GiveUp, LimitError) as error:
        reason = str(error)
    except InputError as error:
        reason = InputError(str(error))
    except MemoryError:
        reason = "ran out of memory"
    except Exception as error:
        reason, trace = f"a bug in certify: {type(error).__name__}: {error}", traceback.format_exc()
    with suppress(OSError):
        send(Ended(reason, trace, tuple(name for name in _HEAVY_MODULES if name in sys.modules)))


class Worker:
    def __init__(self, job: Job, cores: int | None = None) -> None:
        """`cores` limits the threads of the job's solvers."""
        if processes.can_fork():
            for module in _wanted:
                importlib.import_module(module)
        self._socket, self._stop = processes.start(partial(_serve, job, cores), list(_wanted))
        self._buffer = bytearray()

    def fileno(self) -> int:
        return self._socket.fileno()

    def tell(self, number: float) -> None:
        """It is lost if the worker has ended, or has long stopped listening."""
        with suppress(OSError, ValueError):
            if _is_ready(self._socket, selectors.EVENT_WRITE):
                self._socket.sendall(_NUMBER.pack(number))

    def receive(self) -> list[object]:
        """The complete messages that have arrived. Call it when the worker is readable."""
        try:
            chunk = self._socket.recv(1 << 22)
        except ConnectionError:
            chunk = b""
        if not chunk:
            return [Ended("the solver crashed or ran out of memory")]
        self._buffer += chunk
        messages = []
        while len(self._buffer) >= _HEADER.size:
            end = _HEADER.size + _HEADER.unpack_from(self._buffer)[0]
            if len(self._buffer) < end:
                break
            messages.append(pickle.loads(self._buffer[_HEADER.size : end]))
            del self._buffer[:end]
        if messages and isinstance(last := messages[-1], Ended):
            preload(last.imported)
            if last.traceback and os.environ.get(RAISE_BUGS):
                raise WorkerError(last.traceback)
        return messages

    def stop(self) -> None:
        if self._socket.fileno() >= 0:
            self._stop()
            self._socket.close()
