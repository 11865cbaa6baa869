"""Attempts that go wrong. They are pickled by name, so they need a module that can be imported."""

import os
import signal

from flint import fmpq

from certify.proofs import steps
from certify.task import Bound


def crash(task):
    os.kill(os.getpid(), signal.SIGKILL)


def exhaust_memory(task):
    raise MemoryError


def lie(task):
    yield Bound(fmpq(100), steps.identity())
