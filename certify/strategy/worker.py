"""Run a generator in a process of its own, which can be stopped at any moment and may crash.

On Linux the process is a fork. Elsewhere it is a fresh interpreter that runs this module. Neither way
imports the user's script again, so notebooks and scripts need no main guard.
"""

import os
import pickle
import signal
import socket
import struct
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import BinaryIO, NoReturn

from ..problem.errors import InputError, LimitError
from ..task import GiveUp

Job = Callable[[], Iterator[object]]

USE_FORK = sys.platform == "linux"
_HEADER = struct.Struct("Q")
_HEAVY_MODULES = ("scipy.linalg", "scipy.sparse", "scipy.sparse.linalg", "scipy.optimize", "cvxpy")
_PR_SET_PDEATHSIG = 1


@dataclass(frozen=True)
class Ended:
    """A worker's last message."""

    reason: str | InputError = ""
    imported: tuple[str, ...] = ()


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


def _one_blas_thread() -> None:
    if "numpy" in sys.modules and os.environ.get("OPENBLAS_NUM_THREADS") != "1":
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)
    os.environ.update(dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1"))


def _serve(job: Job, channel: BinaryIO) -> NoReturn:
    def send(message: object) -> None:
        payload = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        channel.write(_HEADER.pack(len(payload)) + payload)
        channel.flush()

    reason: str | InputError = ""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        # Native libraries print when they fail, and the caller's output must stay clean.
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        warnings.simplefilter("ignore")
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 4000))
        _one_blas_thread()
        for message in job():
            send(message)
    except (GiveUp, LimitError) as error:
        reason = str(error)
    except InputError as error:
        reason = InputError(str(error))
    except MemoryError:
        reason = "ran out of memory"
    except Exception as error:
        reason = f"failed: {type(error).__name__}: {error}"
    finally:
        with suppress(BaseException):
            send(Ended(reason, tuple(name for name in _HEAVY_MODULES if name in sys.modules)))
        os._exit(0)


class Worker:
    def __init__(self, job: Job) -> None:
        self._socket, theirs = socket.socketpair()
        self._buffer = bytearray()
        self._stop = self._fork(job, theirs) if USE_FORK else self._spawn(job, theirs)

    def _fork(self, job: Job, theirs: socket.socket) -> Callable[[], None]:
        import ctypes

        parent, libc = os.getpid(), ctypes.CDLL(None)
        with warnings.catch_warnings(action="ignore"):
            child = os.fork()
        if not child:
            try:
                libc.prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
                if os.getppid() == parent:
                    _serve(job, theirs.makefile("wb"))
            finally:
                os._exit(1)
        theirs.close()

        def stop() -> None:
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)

        return stop

    def _spawn(self, job: Job, theirs: socket.socket) -> Callable[[], None]:
        import subprocess

        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
        command = [sys.executable, "-c", f"from {__name__} import serve_standard_input as main; main()"]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)

        def relay() -> None:
            assert process.stdin and process.stdout
            with theirs, suppress(OSError), process:
                pickle.dump(job, process.stdin)
                process.stdin.flush()
                while chunk := os.read(process.stdout.fileno(), 1 << 20):
                    theirs.sendall(chunk)

        def stop() -> None:
            process.kill()
            process.wait()

        threading.Thread(target=relay, daemon=True).start()
        return stop

    def fileno(self) -> int:
        return self._socket.fileno()

    def receive(self) -> list[object]:
        """The complete messages that have arrived. Call it when the worker is readable."""
        chunk = self._socket.recv(1 << 22)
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
        return messages

    def stop(self) -> None:
        if self._socket.fileno() >= 0:
            self._stop()
            self._socket.close()


def serve_standard_input() -> NoReturn:
    def exit_with_parent() -> None:
        os.read(0, 1)
        os._exit(1)

    job, channel = pickle.load(sys.stdin.buffer), os.fdopen(os.dup(1), "wb")
    threading.Thread(target=exit_with_parent, daemon=True).start()
    _serve(job, channel)
