"""Time whole processes, and print tables."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

CERTIFY = [sys.executable, "-m", "certify"]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    """The peak of the largest process."""
    output: str


def run(command: Sequence[str | Path], limit: float = 3600) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        start = time.monotonic()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, start_new_session=True)
        timer = threading.Timer(limit, os.killpg, [process.pid, signal.SIGKILL])
        timer.daemon = True
        timer.start()
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - start
        timer.cancel()
        output.seek(0)
        return Run(seconds, usage.ru_maxrss / 1024, output.read())


def median_run(command: Sequence[str | Path], repeats: int = 3) -> Run:
    return sorted((run(command) for _ in range(repeats)), key=lambda done: done.seconds)[repeats // 2]


@dataclass(frozen=True)
class Certified:
    search: Run
    check: Run
    gap: float
    """Relative to the larger of 1 and the optimum's size."""
    kilobytes: float


def certified(objective: str, repeats: int = 3) -> Certified:
    """`certify bound` with default options, then `certify verify`."""
    with tempfile.TemporaryDirectory() as folder:
        problem, certificate = Path(folder, "problem.pop"), Path(folder, "certificate.json")
        problem.write_text(f"minimize {objective}")
        search = median_run([*CERTIFY, "bound", problem, "-o", certificate, "--json"], repeats)
        check = median_run([*CERTIFY, "verify", certificate, "--json"], repeats)
        lower, upper = (Fraction(json.loads(check.output)[end]) for end in ("lower", "upper"))
        gap = float((upper - lower) / max(1, abs(upper)))
        return Certified(search, check, gap, certificate.stat().st_size / 1000)


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")
