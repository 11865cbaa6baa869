"""Limits on a computation."""

from __future__ import annotations

import time

from flint import fmpq_mpoly, fmpz_mpoly


class TooCostly(Exception):
    """The computation would pass its deadline or its budget."""


class Budget:
    """Counts work in units of about a microsecond, estimated from the operands' sizes, not a clock."""

    def __init__(self, work: int | None = None, deadline: float | None = None) -> None:
        self.work = work
        self.deadline = deadline
        self.spent = 0

    def spend(self, units: int) -> None:
        self.spent += units
        if self.work is not None and self.spent > self.work:
            raise TooCostly(f"the computation needs more than its budget of {self.work:,} units of work")
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise TooCostly("the computation passed its deadline")

    def multiply(self, count: int, bits: int, other_bits: int) -> None:
        """Pay for `count` products of two numbers of the given sizes."""
        short, long = sorted([1 + bits // 64, 1 + other_bits // 64])
        # FLINT's multiplication turns subquadratic at a few dozen words.
        word_products = long * min(short, 6 << short.bit_length() // 2)
        self.spend(1 + count * (40 + word_products) // 1000)


def bits(polynomial: fmpq_mpoly | fmpz_mpoly) -> int:
    """The size of the coefficients, judged by the first and the last."""
    if not polynomial:
        return 0
    return int(max(polynomial.coefficient(i).height_bits() for i in (0, len(polynomial) - 1)))
