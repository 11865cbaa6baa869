"""The exact value of a decimal numeral."""

from flint import fmpq, fmpz

from ..problem import limits

NUMERAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"

_MAX_DIGITS = limits.MAX_NUMBER_BITS * 3 // 10


def numeral_value(text: str) -> fmpq:
    """For a `NUMERAL`, perhaps after a minus. FLINT converts, as `int` stops at 4,300 digits."""
    if len(text) < 19 and text.isdigit():
        return fmpq(int(text))
    limits.within(len(text), _MAX_DIGITS, "the digits in a number")
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    shift = int(fmpz(exponent.removeprefix("+") or "0")) - len(decimals)
    limits.within(len(whole) + abs(shift), _MAX_DIGITS, "the digits in a number")
    digits = fmpz(whole + decimals)
    return fmpq(digits * fmpz(10) ** shift) if shift >= 0 else fmpq(digits, fmpz(10) ** -shift)
