"""Workers may crash or hang, and the search goes on. A bug in one is never mistaken for a hard problem."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from functools import partial
from types import SimpleNamespace

import pytest
from bad_attempts import after, crash, exhaust_memory, lie, standard_input_and_group, stuck, stumble

import certify
from certify.cli.main import run
from certify.search.model import Attempt
from certify.search.strategy import processes, search
from certify.search.strategy.schedule import Clock, Entry, results, run_alone
from certify.search.strategy.worker import RAISE_BUGS, WorkerError, interrupts_deferred

BOWL = "x^2 + y^2 - x*y - x"


@pytest.fixture
def first_attempt(monkeypatch):
    honest = search._plan
    return lambda job: monkeypatch.setattr(
        search, "_plan", lambda *a: [Attempt("bad", "", 0.0, job), *honest(*a)]
    )


@pytest.mark.parametrize(
    ("job", "reason"),
    [
        (crash, "crashed"),
        (exhaust_memory, "out of memory"),
        (lie, "the identity fails"),
        (stumble, "a bug in"),
    ],
)
def test_a_bad_attempt_costs_only_itself(monkeypatch, first_attempt, job, reason):
    monkeypatch.delenv(RAISE_BUGS)
    first_attempt(job)
    result = certify.bound(BOWL)
    assert result.lower == result.upper
    assert reason in result.attempts[1].outcome


@pytest.mark.parametrize("job", [lie, stumble])
def test_a_bug_in_a_worker_fails_the_tests(first_attempt, job):
    first_attempt(job)
    with pytest.raises(WorkerError, match="Traceback"):
        certify.bound(BOWL)


@pytest.mark.parametrize("verbose", [False, True])
def test_only_verbose_shows_a_bugs_traceback(monkeypatch, capsys, first_attempt, verbose):
    monkeypatch.delenv(RAISE_BUGS)
    first_attempt(stumble)
    assert run(["bound", BOWL, *["-v"] * verbose]) == 0
    out, err = capsys.readouterr()
    assert "a bug in certify" in out
    assert ("in stumble" in err) == verbose


def test_a_job_stuck_in_native_code_is_stopped_and_keeps_its_messages():
    run_alone("warm up", partial(after, 0, None), Clock(60))
    (child,), reason = run_alone("stuck", stuck, Clock(1.5))
    assert reason == "stopped by the time limit"
    with pytest.raises(ProcessLookupError):
        for _ in range(500):
            os.kill(child, 0)
            time.sleep(0.01)


@pytest.mark.parametrize("jobs", [1, 2, 5])
def test_results_come_in_the_order_of_the_plan(jobs):
    entries = [
        Entry(name, partial(partial, after, delay, name)) for delay, name in [(0.3, "slow"), (0, "fast")]
    ]
    assert list(results(entries, Clock(60, jobs=jobs))) == [(0, "slow"), (1, "fast")]


def test_the_number_of_jobs_does_not_change_the_certificate():
    motzkin = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1"
    assert certify.bound(motzkin, jobs=1).certificate == certify.bound(motzkin, jobs=4).certificate
    with pytest.raises(certify.InputError, match="jobs"):
        certify.bound(motzkin, jobs=0)


def test_platforms_without_fork(monkeypatch):
    monkeypatch.setattr(processes, "HAS_FORK", False)
    assert certify.prove("x^2 + y^2 >= 2*x*y").status == "proved"


@pytest.mark.parametrize("threaded", [False, True])
def test_a_process_with_live_threads_is_never_forked(threaded):
    script = f"""
import os, threading, time, certify
forks = []
os.register_at_fork(before=lambda: forks.append(1))
if {threaded}:
    threading.Thread(target=time.sleep, args=(99,), daemon=True).start()
print(certify.prove("x^2 + y^2 >= 2*x*y").status, bool(forks))
"""
    done = subprocess.run([sys.executable, "-W", "error", "-c", script], capture_output=True, text=True)
    assert done.stdout.split() == ["proved", str(not threaded and sys.platform == "linux")], done.stderr


def test_an_interrupt_waits_until_a_worker_is_on_record():
    reached = []
    with pytest.raises(KeyboardInterrupt), interrupts_deferred():
        signal.raise_signal(signal.SIGINT)
        reached.append(True)
    assert reached


def test_a_fresh_interpreter_is_apart_from_ctrl_c_and_default_timeouts(monkeypatch):
    monkeypatch.setattr(processes, "HAS_FORK", False)
    socket.setdefaulttimeout(1e-4)
    try:
        ((read, group),), failure = run_alone("", standard_input_and_group, Clock(600))
    finally:
        socket.setdefaulttimeout(None)
    assert (read, failure) == (b"", "") and group != os.getpgrp()


def test_an_interpreter_that_does_not_start_counts_as_a_crash(monkeypatch):
    monkeypatch.setattr(processes, "HAS_FORK", False)
    monkeypatch.setattr(sys, "executable", shutil.which("false"))
    assert "crashed" in run_alone("", standard_input_and_group, Clock(600))[1]


def test_a_message_may_arrive_in_pieces():
    pieces = iter([b"ab", b"c", b"d", b""])
    channel = SimpleNamespace(recv=lambda _: next(pieces))
    assert [processes.received(channel, 3), processes.received(channel, 3)] == [b"abc", b"d"]
