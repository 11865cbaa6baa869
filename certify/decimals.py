"""Decimals rounded outward, so that a printed bound is itself true."""

from typing import Literal

from flint import fmpq

from .rationals import log2

Direction = Literal["down", "up"]


def decimal_exponent(value: fmpq) -> int:
    """The e with 10^e <= |value| < 10^(e + 1), for a nonzero value."""
    exponent = log2(value) * 30103 // 100000 + 2
    while fmpq(10) ** exponent > abs(value):
        exponent -= 1
    return exponent


def decimal(value: fmpq, direction: Direction, digits: int = 12) -> str:
    """At most `digits` significant digits, on the given side of `value`."""
    if not value:
        return "0"
    shift = decimal_exponent(value) - digits + 1
    scaled = value / fmpq(10) ** shift
    whole = scaled.floor() if direction == "down" else scaled.ceil()
    sign, text = "-" * (whole < 0), str(abs(whole))
    point = len(text) + shift
    text = text.rstrip("0")
    if not -5 < point <= max(digits, 15):
        return f"{sign}{text[0]}{'.' * (len(text) > 1)}{text[1:]}e{point - 1}"
    if point <= 0:
        return f"{sign}0.{'0' * -point}{text}"
    return sign + text[:point].ljust(point, "0") + "." * (len(text) > point) + text[point:]


def readable(value: fmpq, direction: Direction, digits: int = 12) -> str:
    """The number itself if it is short, as a decimal or a fraction; otherwise rounded outward."""
    rounded = decimal(value, direction, digits)
    is_exact = decimal(value, "down", digits) == decimal(value, "up", digits)
    if value.height_bits() <= 24 and not (is_exact and len(rounded) <= len(str(value))):
        return str(value)
    return rounded


def digits_to_separate(low: fmpq, high: fmpq) -> int:
    """Enough significant digits to show the gap between two numbers, within reason."""
    if low == high:
        return 12
    return min(2000, max(12, decimal_exponent(max(abs(low), abs(high))) - decimal_exponent(high - low) + 3))


def interval(low: fmpq, high: fmpq) -> str:
    digits = min(20, digits_to_separate(low, high))
    return f"[{decimal(low, 'down', digits)}, {decimal(high, 'up', digits)}]"
