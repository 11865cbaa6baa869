"""The entry point: parse, run, and turn errors into messages and exit codes."""

import os
import signal
import sys
from typing import NoReturn


def run(arguments: list[str]) -> int:
    try:
        return _run(arguments)
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 3


def _run(arguments: list[str]) -> int:
    # Imported here, so that Ctrl-C during the start is caught too.
    from ..kernel import CertificateError
    from ..problem.errors import InputError
    from .arguments import parse

    options = parse(arguments)
    try:
        return options.run(options)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except CertificateError as error:
        print(f"invalid certificate: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        print("error: out of memory", file=sys.stderr)
        return 2


def main() -> NoReturn:
    # The search runs BLAS on several threads only where that pays; idle pools would slow the start.
    os.environ.update(dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1"))
    # On Windows no handler sees SIGTERM; there a program is asked to stop by Ctrl-Break.
    signal.signal(getattr(signal, "SIGBREAK", signal.SIGTERM), signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        code = run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        code = 141
    sys.exit(code)
