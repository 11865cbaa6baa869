"""Workers may crash or hang, and the search goes on."""

import os
import signal
import time
from functools import partial

import pytest
from bad_attempts import crash, exhaust_memory, lie

import certify
from certify.strategy import questions, worker
from certify.strategy.schedule import Clock, Entry, results, run_alone
from certify.strategy.worker import interrupts_deferred
from certify.task import Attempt


@pytest.mark.parametrize(
    ("run", "reason"), [(crash, "crashed"), (exhaust_memory, "out of memory"), (lie, "the kernel rejected")]
)
def test_a_bad_attempt_costs_only_itself(monkeypatch, run, reason):
    honest = questions.plan
    monkeypatch.setattr(questions, "plan", lambda *given: [Attempt("bad", "", 0.0, run), *honest(*given)])
    result = certify.bound("x^2 + y^2 - x*y - x")
    assert result.lower == result.upper
    assert reason in result.attempts[1].outcome


def test_a_job_stuck_in_native_code_is_stopped_and_keeps_its_messages():
    def stuck():
        yield os.getpid()
        time.sleep(1000)

    (child,), reason = run_alone("stuck", stuck, Clock(1.5))
    assert reason == "stopped by the time limit"
    with pytest.raises(ProcessLookupError):
        os.kill(child, 0)


def test_results_come_in_the_order_of_the_plan():
    def job(delay, name):
        time.sleep(delay)
        yield name

    entries = [
        Entry(name, lambda d=delay, n=name: partial(job, d, n))
        for delay, name in [(0.3, "slow"), (0, "fast")]
    ]
    assert list(results(entries, Clock(60))) == [(0, "slow"), (1, "fast")]


def test_platforms_without_fork(monkeypatch):
    monkeypatch.setattr(worker, "USE_FORK", False)
    assert certify.prove("x^2 + y^2 >= 2*x*y").status == "proved"


def test_an_interrupt_waits_until_a_worker_is_on_record():
    reached = []
    with pytest.raises(KeyboardInterrupt), interrupts_deferred():
        signal.raise_signal(signal.SIGINT)
        reached.append(True)
    assert reached
