"""Three ways to start a process. None imports the user's script again, so that needs no main guard.

A fork is quickest, but unsafe beside live threads, as in Jupyter or a Dask worker. There a server with
no threads forks instead. Outside Linux, each process is a fresh interpreter.
"""

import importlib
import os
import pickle
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

Main = Callable[[socket.socket], None]
Started = tuple[socket.socket, Callable[[], None]]
"""The caller's end of the channel, and a function that stops the process."""

HAS_FORK = sys.platform == "linux"
ONE_BLAS_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
_PR_SET_PDEATHSIG = 1
_PID_BYTES = 8
_servers: dict[int, socket.socket] = {}
"""By the process that started each."""
_lock = threading.Lock()


def can_fork() -> bool:
    """Whether this process has one thread, and will still have one after it imports numpy."""
    is_quiet = all(os.environ.get(name) == value for name, value in ONE_BLAS_THREAD.items())
    try:
        return HAS_FORK and is_quiet and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


def _fork(main: Main, channel: socket.socket) -> int:
    import ctypes

    parent, libc = os.getpid(), ctypes.CDLL(None)
    if child := os.fork():
        channel.close()
        return child
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        libc.prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        if os.getppid() == parent:
            main(channel)
    finally:
        os._exit(0)


def _kill(child: int) -> None:
    with suppress(ProcessLookupError, ChildProcessError):
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)


def _interpreter(function: str, **options: Any) -> Any:
    import subprocess

    environment = (
        os.environ | ONE_BLAS_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    )
    executable = sys.executable
    if sys.platform == "win32" and (base := getattr(sys, "_base_executable", executable)) != executable:
        # A virtual environment's python.exe only launches another, and a socket is shared with one process.
        executable, environment["__PYVENV_LAUNCHER__"] = base, executable
    # Ctrl-C goes to a whole group, and would hit the new process before it can ignore it.
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP
    else:
        options["start_new_session"] = True
    command = [executable, "-P", "-c", f"from {__name__} import {function}; {function}()"]
    return subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, **options)


def _pair() -> tuple[socket.socket, socket.socket]:
    """Both ends block, whatever default timeout the caller has set for sockets."""
    ends = socket.socketpair()
    for end in ends:
        end.setblocking(True)
    return ends


def received(channel: socket.socket, size: int) -> bytes:
    """So many bytes, or fewer at the end. On Windows the channel is TCP, which may cut a message anywhere."""
    data = b""
    while len(data) < size and (more := channel.recv(size - len(data))):
        data += more
    return data


def _run_sent(channel: socket.socket) -> None:
    """Run the function that arrives. The process then waits, so that its number is not reused too early."""
    channel.sendall(os.getpid().to_bytes(_PID_BYTES))
    folder, main = pickle.load(channel.makefile("rb"))
    os.chdir(folder)
    main(channel)
    while channel.recv(1 << 10):
        pass


def _send(main: Main, channel: socket.socket) -> int:
    """Returns the number of the process that runs it."""
    payload = pickle.dumps((os.getcwd(), main))
    if len(child := received(channel, _PID_BYTES)) < _PID_BYTES:
        raise ConnectionError("the worker did not start")
    channel.sendall(payload)
    return int.from_bytes(child)


def serve_forks() -> None:
    requests = socket.socket(fileno=os.dup(0))
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while (request := socket.recv_fds(requests, 1 << 16, 1))[1]:
        for module in request[0].decode().split():
            importlib.import_module(module)
        _fork(_run_sent, socket.socket(fileno=request[1][0]))


def _by_server(main: Main, modules: list[str]) -> Started:
    ours, theirs = _pair()
    with _lock, theirs:
        if os.getpid() not in _servers:
            _servers[os.getpid()], requests = socket.socketpair(type=socket.SOCK_SEQPACKET)
            with requests:
                # It ends when this process closes its end, so there is nothing to wait for.
                _interpreter("serve_forks", stdin=requests).returncode = 0
        socket.send_fds(_servers[os.getpid()], [" ".join(["os", *modules]).encode()], [theirs.fileno()])
    return ours, partial(_kill, _send(main, ours))


def serve_once() -> None:
    def exit_with_parent() -> None:
        os.read(lifeline, 1)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Windows inherits a socket only in this form.
    shared = pickle.load(sys.stdin.buffer)
    # On Windows, a pending read of standard input blocks each library that looks at it while loading.
    lifeline = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=exit_with_parent, daemon=True).start()
    _run_sent(socket.socket(fileno=shared) if isinstance(shared, int) else socket.fromshare(shared))  # type: ignore[attr-defined]


def _fresh(main: Main) -> Started:
    import subprocess

    def stop() -> None:
        with suppress(OSError), process:
            process.kill()

    ours, theirs = _pair()
    inherited = [] if sys.platform == "win32" else [theirs.fileno()]
    process = _interpreter("serve_once", stdin=subprocess.PIPE, pass_fds=inherited)
    try:
        with theirs:
            pickle.dump(inherited[0] if inherited else theirs.share(process.pid), process.stdin)  # type: ignore[attr-defined]
            process.stdin.flush()
        _send(main, ours)
    except OSError:
        # The caller sees the channel end, as for any process that crashed.
        stop()
    return ours, stop


def start(main: Main, modules: list[str]) -> Started:
    """`modules` are worth importing before a fork."""
    if can_fork():
        ours, theirs = _pair()
        return ours, partial(_kill, _fork(main, theirs))
    if HAS_FORK:
        try:
            return _by_server(main, modules)
        except ConnectionError:
            _servers.pop(os.getpid(), None)
    return _fresh(main)
