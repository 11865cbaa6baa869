"""Arithmetic that is sized before it is carried out, so that too large an input is refused at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import comb

from flint import fmpq

from ..problem import limits
from ..problem.errors import InputError
from ..problem.polynomial import Polynomial, number_power
from .numerals import numeral_value

MAX_EXPANDED_TERMS = 3_000_000
MAX_EXPANDED_FACTORS = 20_000_000
MAX_LONG_NUMBER_BITS = 2**27
_LONG_NUMBER_BITS = 2**16


@dataclass(slots=True)
class Planned:
    """A polynomial still to be computed, with estimates from above of its size."""

    terms: int
    degree: int
    bits: int
    names: frozenset[str]
    operation: Callable[[list[Polynomial]], Polynomial]
    operands: Sequence["Value"]
    result: Polynomial | None = None


Value = Polynomial | Planned


class Expansion:
    """The arithmetic of one input, with one budget. Values without variables are never left planned."""

    def __init__(self) -> None:
        self._planned: list[Planned] = []
        self._terms = self._factors = self._bits = self._long_number_bits = 0

    def numeral(self, text: str) -> fmpq:
        value = numeral_value(text)
        return self.number(value) if "e" in text or "E" in text else value

    def number(self, value: fmpq) -> fmpq:
        """Account for a number that was computed rather than written out."""
        if (bits := value.height_bits()) > _LONG_NUMBER_BITS:
            limits.within(bits, limits.MAX_NUMBER_BITS, "the bits in a number")
            self._long_number_bits += bits
            limits.within(self._long_number_bits, MAX_LONG_NUMBER_BITS, "the bits in all long numbers")
        return value

    def number_power(self, base: fmpq, exponent: fmpq) -> fmpq:
        """For a whole exponent."""
        count = int(abs(exponent.p))
        if exponent < 0:
            if not base:
                raise InputError("division by zero")
            base = 1 / base
        if base in (-1, 0, 1) and count:
            return base if count % 2 else abs(base)
        return self.number(number_power(base, count))

    def reuse(self, value: Value) -> None:
        """Account for going through a polynomial once more, which the length of the input does not show."""
        self._terms += value.terms if isinstance(value, Planned) else len(value)
        limits.within(self._terms, MAX_EXPANDED_TERMS, "the number of terms from expanding brackets")

    def sum(self, parts: Sequence[Value]) -> Value:
        if len(parts) == 1:
            return parts[0]
        if len(known := [part for part in parts if isinstance(part, Polynomial)]) == len(parts):
            return Polynomial.sum(known)
        parts = [Polynomial.sum(known), *(part for part in parts if isinstance(part, Planned))]
        terms, degrees, bits, names = zip(*map(_size, parts), strict=True)
        return self._plan(
            sum(terms), max(degrees), max(bits), frozenset().union(*names), Polynomial.sum, parts
        )

    def product(self, left: Value, right: Value) -> Value:
        terms, degrees, bits, names = zip(*map(_size, [left, right]), strict=True)
        if not any(degrees):
            return Polynomial.of(self.number(constant_of(left) * constant_of(right)))
        size = terms[0] * terms[1], sum(degrees), sum(bits), names[0] | names[1]
        return self._plan(*size, lambda factors: factors[0] * factors[1], [left, right])

    def power(self, base: Value, exponent: fmpq) -> Value:
        if not base.degree:
            return Polynomial.of(self.number_power(constant_of(base), exponent))
        count = variable_exponent(exponent)
        if count <= 1:
            return base if count else Polynomial.of(1)
        terms, degree, bits, names = _size(base)
        limits.within(degree * count, limits.MAX_DEGREE, "the degree")
        size = comb(terms - 1 + count, count), degree * count, (bits + terms.bit_length()) * count, names
        return self._plan(*size, lambda bases: bases[0] ** count, [base])

    def expand(self, value: Value) -> Polynomial:
        """Carry out all that is planned; a loop, as recursion would not reach the limit on nesting."""
        for step in self._planned:
            step.result = step.operation([_result(operand) for operand in step.operands])
        self._planned.clear()
        return _result(value)

    def _plan(
        self,
        terms: int,
        degree: int,
        bits: int,
        names: frozenset[str],
        operation: Callable[[list[Polynomial]], Polynomial],
        operands: Sequence[Value],
    ) -> Value:
        limits.within(degree, limits.MAX_DEGREE, "the degree")
        if terms > len(names) + degree:
            terms = min(terms, comb(len(names) + degree, degree))
        limits.within(terms, limits.MAX_TERMS, "the number of terms")
        limits.within(bits, limits.MAX_NUMBER_BITS, "the bits in a number")
        self._terms += terms
        self._factors += max(terms * min(degree, len(names)), len(names))
        self._bits += terms * bits
        limits.within(self._terms, MAX_EXPANDED_TERMS, "the number of terms from expanding brackets")
        limits.within(self._factors, MAX_EXPANDED_FACTORS, "the number of factors from expanding brackets")
        limits.within(self._bits, limits.MAX_POLYNOMIAL_BITS, "the bits from expanding brackets")
        if terms == 1 and not any(isinstance(operand, Planned) for operand in operands):
            return operation([_result(operand) for operand in operands])
        self._planned.append(Planned(terms, degree, bits, names, operation, operands))
        return self._planned[-1]


def constant_of(value: Value) -> fmpq:
    """For a value of degree 0."""
    return _result(value).constant


def variable_exponent(exponent: fmpq) -> int:
    """The exponent, if a variable may be raised to it."""
    if exponent.q != 1 or exponent < 0:
        raise InputError("not a polynomial: an exponent is negative or is not a whole number")
    limits.within(int(exponent.p), limits.MAX_DEGREE, "the degree")
    return int(exponent.p)


def _result(value: Value) -> Polynomial:
    result = value.result if isinstance(value, Planned) else value
    assert result is not None
    return result


def _size(value: Value) -> tuple[int, int, int, frozenset[str]]:
    if isinstance(value, Planned):
        return value.terms, value.degree, value.bits, value.names
    bits = max([coefficient.height_bits() for _, coefficient in value], default=0)
    names = frozenset([name for monomial in value.terms for name, _ in monomial])
    return max(len(value), 1), value.degree, bits, names
