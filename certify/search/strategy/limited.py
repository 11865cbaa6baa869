"""A time limit for work that cannot watch a clock, such as one call of LAPACK or FLINT."""

from collections.abc import Iterator
from functools import partial
from numbers import Real
from typing import Any

from ...kernel import CertificateError
from ...problem.errors import InputError
from .schedule import Clock, run_alone
from .worker import Job


def check_time_limit(seconds: object) -> None:
    if not (isinstance(seconds, Real) and float(seconds) > 0):
        raise InputError(f"the time limit must be a positive number of seconds, not {seconds!r}")


def _with_refusal(job: Job) -> Iterator[object]:
    try:
        yield from job()
    except (CertificateError, InputError) as error:
        yield error


def last_within(seconds: float, job: Job) -> tuple[Any, str]:
    """The last that the job yields in time, or None; and the reason, if it did not finish."""
    check_time_limit(seconds)
    messages, failure = run_alone("", partial(_with_refusal, job), Clock(float(seconds)))
    if messages and isinstance(messages[-1], Exception):
        raise messages[-1]
    return messages[-1] if messages else None, failure
