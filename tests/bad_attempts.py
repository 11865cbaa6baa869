"""Jobs for workers. They are pickled by name, so they need a module that can be imported."""

import os
import signal
import time

from flint import fmpq

from certify.search.findings import Bound
from certify.search.proofs import steps


def crash(model):
    os.kill(os.getpid(), signal.SIGKILL)


def exhaust_memory(model):
    raise MemoryError


def lie(model):
    yield Bound(fmpq(100), steps.identity())


def stumble(model):
    yield model.no_such_thing


def stuck():
    yield os.getpid()
    time.sleep(1000)


def after(delay, message):
    time.sleep(delay)
    yield message


def standard_input_and_group():
    time.sleep(0.05)
    yield os.read(0, 1), os.getpgrp()
