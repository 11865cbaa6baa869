"""Limits on problems and certificates, so that a short input cannot exhaust the machine."""

from .errors import LimitError

MAX_DEGREE = 10_000
MAX_TERMS = 1_000_000
MAX_TERM_PRODUCTS = 10**9
MAX_NUMBER_BITS = 2**24
MAX_POLYNOMIAL_BITS = 2**30
MAX_MATRIX_ORDER = 3_000
MAX_NESTING = 200
MAX_FILE_BYTES = 2**28
MAX_NODES = 500_000
LIFT_WORK, LIFT_WORK_PER_PART = 1_500_000, 300
"""For expanding a statement: this much, and more for each node, operand and term that is written."""


def within(size: int, limit: int, what: str) -> None:
    if size > limit:
        shown = f"{size:,}" if size < 10**15 else f"about 2^{size.bit_length()}"
        raise LimitError(f"{what} would be {shown}; the limit is {limit:,}")
