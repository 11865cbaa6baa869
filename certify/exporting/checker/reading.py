"""Reading. Every value must have exactly the expected type and spelling."""

from __future__ import annotations

import re
from collections import defaultdict
from math import lcm

from .arithmetic import (
    MAX_DEGREE,
    MAX_NUMBER_BITS,
    Json,
    Matrix,
    Monomial,
    Number,
    Polynomial,
    Rational,
    Refused,
    Work,
    at_most,
    cleared,
    longest,
    need,
)
from .hypotheses import Constraint, Hypotheses, Hypothesis

NAME = "[A-Za-z_Α-ΡΣ-Ωα-ω][A-Za-z0-9_Α-ΡΣ-Ωα-ω]*"


def typed(value: Json, kind: type) -> Json:
    if type(value) is not kind:
        raise Refused(f"expected {kind.__name__}, found {type(value).__name__}")
    return value


def fields(value: Json, keys: str) -> list[Json]:
    need(set(typed(value, dict)) == set(keys.split()), f"expected exactly the keys: {keys}")
    return [value[key] for key in keys.split()]


def sized(value: Json, length: int) -> list[Json]:
    need(len(typed(value, list)) == length, f"expected a list of length {length}")
    return value


def one_of(value: Json, *choices: str) -> str:
    need(value in choices, f"expected one of: {' '.join(choices)}")
    return value


def spelled(value: Json, pattern: str, what: str) -> str:
    if not re.fullmatch(pattern, typed(value, str)):
        raise Refused(f"{value[:40]!a} is not {what}")
    return value


def integer(value: Json, least: int) -> int:
    need(typed(value, int) >= least, f"expected an integer >= {least}")
    return value


def whole(digits: str) -> int:
    """Like `int`, but for any length."""
    half = len(digits) // 2
    return int(digits) if half < 300 else whole(digits[:-half]) * 10**half + whole(digits[-half:])


def number(value: Json) -> Number:
    top, _, bottom = spelled(value, "-?[0-9]+(/[1-9][0-9]*)?", "a number").lstrip("-").partition("/")
    at_most(3 * max(len(top), len(bottom)), MAX_NUMBER_BITS, "a number's length")
    return Rational(-whole(top) if value[0] == "-" else whole(top), whole(bottom or "1"))


def position(value: Json, size: int) -> int:
    index = int(spelled(value, "0|[1-9][0-9]{0,17}", "a position"))
    need(index < size, "a position is out of range")
    return index


def monomial_from(value: Json) -> Monomial:
    if typed(value, str) == "1":
        return ()
    factors = [
        spelled(f, NAME + r"(\^[1-9][0-9]{0,17})?", "a power").partition("^") for f in value.split("*")
    ]
    exponents = {x: int(exponent or 1) for x, _, exponent in factors}
    need(len(exponents) == len(factors), "a monomial names a variable twice")
    at_most(sum(exponents.values()), MAX_DEGREE, "a degree")
    return tuple(sorted(exponents.items()))


def polynomial_from(value: Json) -> Polynomial:
    terms = {monomial_from(key): number(c) for key, c in typed(value, dict).items()}
    need(len(terms) == len(value), "a polynomial lists a monomial twice")
    return Polynomial(terms.items())


def images_from(value: Json) -> dict[str, Polynomial]:
    return {spelled(x, NAME, "a name"): polynomial_from(image) for x, image in typed(value, dict).items()}


def constraint_from(value: Json) -> Constraint:
    polynomial, relation = fields(value, "polynomial relation")
    return Constraint(polynomial_from(polynomial), one_of(relation, ">=", ">", "="))


def hypothesis_at(index: Json, hypotheses: Hypotheses, *relations: str) -> Hypothesis:
    need(integer(index, 0) < len(hypotheses), "there is no such hypothesis")
    need(hypotheses[index].relation in relations, f"hypothesis {index} is not {' or '.join(relations)}")
    return hypotheses[index]


def cited(indices: Json, hypotheses: Hypotheses, *relations: str) -> list[Polynomial]:
    return [hypothesis_at(index, hypotheses, *relations).polynomial for index in typed(indices, list)]


def names_from(value: Json) -> list[str]:
    return [spelled(x, NAME, "a name") for x in typed(value, list)]


def integers_from(value: Json) -> list[str]:
    """The distinct names in natural order, where x2 comes before x10."""
    return sorted(set(names_from(value)), key=lambda x: (re.sub("[0-9]+", lambda d: d[0].zfill(12), x), x))


def gram_matrix(weights: Json, rows: Json, size: int) -> Matrix:
    """G = sum of weight * row * row^T. It is positive semidefinite, since no weight is negative."""
    # Integers add much faster than fractions, so rows are summed in batches with a common denominator.
    batches: list[list[tuple[Number, list[tuple[int, int]]]]] = []
    common = 1
    for weight, row in zip(map(number, typed(weights, list)), sized(rows, len(weights)), strict=True):
        need(weight >= 0, "a square has a negative weight")
        entries, denominator = cleared(map(number, typed(row, dict).values()))
        weight /= denominator**2
        common = lcm(common, weight.denominator)
        if not batches or common.bit_length() > 2 * weight.denominator.bit_length() + 1000:
            batches.append([])
            common = weight.denominator
        Work.spend(len(row) ** 2 // 2, 2 * longest(entries))
        batches[-1].append((weight, sorted(zip((position(i, size) for i in row), entries, strict=True))))
    matrix: Matrix = defaultdict(int)
    for batch in batches:
        scales, common = cleared(weight for weight, _ in batch)
        lines: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for scale, (_, row) in zip(scales, batch, strict=True):
            for start, (i, a) in enumerate(row):
                line, multiple = lines[i], scale * a
                for j, b in row[start:]:
                    line[j] += multiple * b
        for i, line in lines.items():
            for j, entry in line.items():
                matrix[i, j] += Rational(entry, common)
    return matrix
