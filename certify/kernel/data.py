"""Strict reading of a certificate's JSON: anything unexpected is refused, with its place."""

import json
import re
import reprlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeVar

from flint import fmpq, fmpz

from ..problem import limits
from ..problem.errors import LimitError
from ..problem.polynomial import Monomial, Polynomial
from ..problem.problem import NAME, Constraint

Json = Any
T = TypeVar("T")

_NUMBER = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")
_FACTOR = re.compile(rf"({NAME.pattern})(?:\^([1-9][0-9]{{0,17}}))?")


class CertificateError(ValueError):
    """The certificate is malformed, or does not prove its claim."""

    def __init__(self, reason: str, place: tuple[str | int, ...] = (), is_limit: bool = False) -> None:
        super().__init__(reason, place, is_limit)
        self.reason, self.place, self.is_limit = reason, place, is_limit

    def __str__(self) -> str:
        return f"at {'/'.join(map(str, self.place))}: {self.reason}" if self.place else self.reason


def require(condition: object, reason: str) -> None:
    if not condition:
        raise CertificateError(reason)


@contextmanager
def at(*place: str | int) -> Iterator[None]:
    """Add a step to the place that an error reports."""
    try:
        yield
    except CertificateError as error:
        raise CertificateError(error.reason, place + error.place, error.is_limit) from None
    except LimitError as error:
        raise CertificateError(str(error), place, True) from None
    except RecursionError:
        # A proof and a formula are each within the limit on depth, but share Python's stack.
        raise CertificateError("the proof and its hypotheses are nested too deeply", place, True) from None


def loads(text: str) -> Json:
    def unique(pairs: list[tuple[str, Json]]) -> Json:
        result = dict(pairs)
        require(len(result) == len(pairs), "an object repeats a key")
        return result

    try:
        return json.loads(text, object_pairs_hook=unique)
    except RecursionError:
        raise CertificateError("the JSON is nested too deeply") from None
    except ValueError as error:
        raise CertificateError(f"not valid JSON: {error}") from None


def mapping(data: Json) -> dict[str, Json]:
    require(isinstance(data, dict), "expected an object")
    return data


def fields(data: Json, *names: str) -> list[Json]:
    """The values of an object that has exactly these keys."""
    if mapping(data).keys() != set(names):
        raise CertificateError(f"expected exactly the keys {', '.join(names)}")
    return [data[name] for name in names]


def array(data: Json, length: int | None = None) -> list[Json]:
    require(isinstance(data, list), "expected an array")
    if length is not None and len(data) != length:
        raise CertificateError(f"expected {length} entries, found {len(data)}")
    return data


def each(data: Json, place: str, read: Callable[[Json], T]) -> Iterator[T]:
    with at(place):
        for position, entry in enumerate(array(data)):
            with at(position):
                yield read(entry)


def choice(data: Json, options: Collection[str]) -> Any:
    if not (isinstance(data, str) and data in options):
        raise CertificateError(f"expected one of {', '.join(options)}; found {reprlib.repr(data)}")
    return data


def integer(data: Json, least: int, most: int) -> int:
    if type(data) is not int or not least <= data <= most:
        raise CertificateError(f"expected an integer from {least} to {most}, found {reprlib.repr(data)}")
    return data


def number(data: Json) -> fmpq:
    match = _NUMBER.fullmatch(data) if isinstance(data, str) else None
    if not match:
        raise CertificateError(f'expected a rational in a string, such as "-3/2"; found {reprlib.repr(data)}')
    if len(data) < 600:
        return fmpq(int(match[1]), int(match[2] or 1))
    limits.within(3 * len(data), 2 * limits.MAX_NUMBER_BITS, "the bits in a number")
    return fmpq(fmpz(match[1]), fmpz(match[2] or 1))


def nonnegative(data: Json) -> fmpq:
    value = number(data)
    require(value >= 0, "this number must not be negative")
    return value


def positive(data: Json) -> fmpq:
    value = number(data)
    require(value > 0, "this number must be positive")
    return value


def name(data: Json) -> str:
    require(isinstance(data, str) and NAME.fullmatch(data), "expected the name of a variable")
    return data


@lru_cache(maxsize=1 << 16)
def _factor(text: str) -> tuple[str, int]:
    match = _FACTOR.fullmatch(text)
    if not match:
        raise CertificateError(f"expected a factor such as x or x^2, found {text!r:.40}")
    return match[1], int(match[2] or 1)


def monomial(data: Json) -> Monomial:
    require(isinstance(data, str), "expected a monomial in a string")
    exponents = {} if data == "1" else dict(map(_factor, data.split("*")))
    require(data == "1" or len(exponents) == data.count("*") + 1, "a monomial repeats a variable")
    limits.within(sum(exponents.values()), limits.MAX_DEGREE, "the degree")
    return tuple(sorted(exponents.items()))


def coefficients(data: Json) -> dict[Monomial, fmpq]:
    terms = {monomial(key): number(value) for key, value in mapping(data).items()}
    require(len(terms) == len(data), "a monomial is listed twice")
    return terms


def polynomial(data: Json) -> Polynomial:
    return Polynomial(coefficients(data))


def polynomial_map(data: Json) -> dict[str, Polynomial]:
    return {name(key): polynomial(value) for key, value in mapping(data).items()}


def constraint(data: Json) -> Constraint:
    body, relation = fields(data, "polynomial", "relation")
    return Constraint(polynomial(body), choice(relation, (">=", ">", "=")))
