"""Roots of rationals that are rational."""

from __future__ import annotations

from .arithmetic import Polynomial, Rational, Work, constant


def whole_root(n: int, index: int) -> int:
    """Rounded down, by Newton's method from above."""
    root = 1 << -(-n.bit_length() // index)
    while root**index > n:
        Work.reduce(1, n.bit_length())
        root = ((index - 1) * root + n // root ** (index - 1)) // index
    return root


def rational_root(a: Polynomial, index: int) -> Polynomial | None:
    """Of a constant, if there is one. A negative constant has a negative root or none."""
    c = a.constant_term
    size = Rational(whole_root(abs(int(c.numerator)), index), whole_root(int(c.denominator), index))
    root = constant(-size if c < 0 else size)
    return root if not a.degree and root**index == a else None
