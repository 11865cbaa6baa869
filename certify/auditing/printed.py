"""A number as a paper prints it: its value, and the unit of its last digit."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpz

from ..problem.errors import InputError
from ..rationals import to_fraction
from ..reading.numerals import NUMERAL, numeral_value
from ..reading.spellings import SUPERSCRIPTS, with_plain_characters
from ..reading.tokens import quote

Extended = Fraction | float
"""A rational, or one of the two infinite floats."""

_MAX_EXPONENT = 10_000
_POWER_OF_TEN = re.compile(
    r"\s*(?:[*·⋅×x]|\\cdot|\\times)\s*10\s*(?:\^|\*\*)\s*[{(]?\s*([-+]?[0-9]+)\s*[})]?$"
)
_FRACTION = re.compile(r"([0-9]+)\s*/\s*([0-9]+)|\\[td]?frac\{([0-9]+)\}\{([0-9]+)\}")
_INFINITY = re.compile(r"inf|infinity|∞|\\infty", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,. ])[0-9]{3}(?:\1[0-9]{3})*(?!\1)[.,][0-9]+")
_MAYBE_THOUSANDS = re.compile("[1-9][0-9]{0,2},[0-9]{3}")


@dataclass(frozen=True)
class Printed:
    text: str
    value: Extended
    exponent: int | None = None
    """The last digit counts this power of ten. None for integers and fractions: they are exact."""

    @property
    def unit(self) -> Fraction:
        return Fraction(0) if self.exponent is None else Fraction(10) ** self.exponent


def read_printed(text: str) -> Printed:
    # A spreadsheet keeps trailing zeros only in text, which it may save as '0.50 or ="0.50".
    shown = re.sub(r"""^'|^="(.*)"$""", r"\1", text.strip())
    plain = with_plain_characters(shown).strip("$ ")
    plain = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+", lambda power: "^" + power[0].translate(SUPERSCRIPTS), plain)
    sign, body = -1 if plain.startswith("-") else 1, re.sub(r"^[-+]\s*", "", plain)
    if _INFINITY.fullmatch(body):
        return Printed(shown, sign * math.inf)
    if fraction := _FRACTION.fullmatch(body):
        above, below = map(numeral_value, filter(None, fraction.groups()))
        if not below:
            raise InputError(f"the value {quote(shown)} divides by zero")
        return Printed(shown, sign * to_fraction(above / below))
    if _MAYBE_THOUSANDS.fullmatch(body):
        readings = f"{body.replace(',', '.')} or {body.replace(',', '')}"
        raise InputError(f"the comma in the value {quote(shown)} is ambiguous: write {readings}")
    if grouped := _GROUPED.fullmatch(body):
        body = body.replace(grouped[1], "")
    body = _POWER_OF_TEN.sub(r"e\1", " ".join(body.split())).replace(",", ".").lower()
    if not re.fullmatch(NUMERAL, body):
        raise InputError(f"the value {quote(shown)} is not a number such as -0.037, 1.5e-3, -17 or -1/27")
    mantissa, _, power = body.partition("e")
    exponent = fmpz(power.removeprefix("+") or "0") - len(mantissa.partition(".")[2])
    if abs(exponent) > _MAX_EXPONENT:
        raise InputError(f"the last digit of the value {quote(shown)} is beyond 10^±{_MAX_EXPONENT:,}")
    return Printed(shown, sign * to_fraction(numeral_value(body)), None if body.isdigit() else int(exponent))


def with_last_digit(count: int, exponent: int) -> str:
    """count * 10^exponent, spelled so that it reads back with that last digit."""
    sign, digits = "-" * (count < 0), str(fmpz(abs(count)))
    if -len(digits) - 6 < exponent < 0:
        digits = digits.zfill(1 - exponent)
        return f"{sign}{digits[:exponent]}.{digits[exponent:]}"
    return f"{sign}{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}e{exponent + len(digits) - 1}"


def rational(value: Extended) -> fmpq:
    return fmpq(*value.as_integer_ratio())


def is_finite(value: Extended) -> bool:
    return isinstance(value, Fraction)


def exact_text(value: Extended) -> str:
    return str(rational(value) if is_finite(value) else value)
