"""A count of arithmetic work, so that a short certificate cannot keep the kernel busy."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import isqrt

from flint import fmpq

from . import limits

_LONG_BITS = 1024


@dataclass
class _Meter:
    limit: int
    what: str
    done: int = 0


_METER: ContextVar[_Meter | None] = ContextVar("meter", default=None)


@contextmanager
def metered(limit: int, what: str = "the work for a certificate of this length") -> Iterator[None]:
    """Bound the work inside: the size limits bound each operation, but not how many there are."""
    token = _METER.set(_Meter(limit, what))
    try:
        yield
    finally:
        _METER.reset(token)


def spent() -> int:
    meter = _METER.get()
    return meter.done if meter else 0


def is_metered() -> bool:
    return _METER.get() is not None


def restart_meter() -> None:
    if meter := _METER.get():
        meter.done = 0


def spend(count: int, bits: int = 0, width: int = 0) -> None:
    """Before `count` operations on fractions of `bits` and monomials in `width` variables.

    A unit is about a microsecond, but no clock is read, so every machine gives the same answer.
    """
    if meter := _METER.get():
        meter.done += count * (1 + width // 2 + (bits >> 8) * isqrt(bits >> 8) // 3)
        limits.within(meter.done, meter.limit, meter.what)


def added(total: fmpq, value: fmpq) -> fmpq:
    """Their sum, metered where unrelated denominators have made it long."""
    total += value
    if (bits := total.height_bits()) > _LONG_BITS:
        spend(1, bits)
    return total


def number_sum(values: Iterable[fmpq]) -> fmpq:
    """Like `sum`, but metered: unrelated denominators make each addition longer than the last."""
    total = fmpq(0)
    if not _METER.get():
        return sum(values, total)
    for value in values:
        total += value
        spend(1, total.height_bits())
    return total
