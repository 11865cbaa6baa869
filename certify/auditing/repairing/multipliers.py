"""The multipliers of an approximate identity, from bases with Gram matrices or from squares."""

import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from ...problem import limits
from ...problem.errors import InputError
from ...problem.polynomial import Monomial, Polynomial, monomial_text, reading_key
from ...rationals import to_float
from ...reading.decoding import read_text
from ...reading.numerals import NUMERAL
from ...reading.sources import read_number, read_problem
from ...reading.text import parse_problem
from ...reading.tokens import quote
from ...solvers.program import Array
from .matrices import is_file, read_matrix

_WRITTEN_SQUARE = re.compile(rf"\s*({NUMERAL}(?:/[0-9]+)?)?\s*\*?\s*\((.*)\)\s*(?:\^2|\*\*2|²)\s*")


@dataclass(frozen=True)
class Multiplier:
    """basis^T matrix basis."""

    basis: list[Monomial]
    matrix: Array


def _split(text: str, separators: str) -> Iterator[str]:
    """At the separators that are outside round brackets."""
    start, depths = 0, accumulate((c == "(") - (c == ")") for c in text)
    for position, (character, depth) in enumerate(zip(text, depths, strict=True)):
        if character in separators and not depth:
            yield text[start:position]
            start = position + 1
    yield text[start:]


def _items(source: Any) -> list[Any]:
    if not isinstance(source, str | os.PathLike):
        try:
            return list(source)
        except TypeError:
            raise InputError(f"expected text, a path or a list, not {type(source).__name__}") from None
    text = re.sub("#.*", "", read_text(source) if is_file(source) else str(source)).strip()
    inner = text[1:-1] if text.startswith("[") and text.endswith("]") else text
    return [item for item in _split(inner, ",;\n") if item.strip()]


def _polynomial(item: Any, variables: Collection[str]) -> Polynomial:
    try:
        read = (
            parse_problem(f"minimize {item}", given=variables)
            if isinstance(item, str)
            else read_problem(item)
        )
        read.require_polynomial("a sum of squares")
    except InputError as error:
        raise InputError(f"in {quote(str(item).strip())}: {error}") from None
    if strangers := [name for name in read.objective.variables if name not in variables]:
        raise InputError(f"{quote(strangers[0])} is not a variable of the problem")
    return read.objective


def from_gram(basis: Any, matrix: Any, variables: Collection[str]) -> Multiplier:
    monomials: dict[Monomial, None] = {}
    for item in _items(basis):
        entry = _polynomial(item, variables)
        if list(entry.terms.values()) != [1]:
            raise InputError(f"{quote(str(entry))} in the basis is not a monomial; separate them by commas")
        (monomial,) = entry.terms
        if monomial in monomials:
            raise InputError(f"the basis has {monomial_text(monomial)} twice")
        monomials[monomial] = None
    limits.within(len(monomials), limits.MAX_MATRIX_ORDER, "the size of a basis")
    return Multiplier(list(monomials), read_matrix(matrix, len(monomials)))


def _weighted_roots(item: Any, variables: Collection[str]) -> list[tuple[float, Polynomial]]:
    """An item is a polynomial to be squared, unless it is written out as w*(p)^2 + ..."""
    pieces = [piece for piece in _split(item, "+") if piece.strip()] if isinstance(item, str) else []
    written = [match for match in map(_WRITTEN_SQUARE.fullmatch, pieces) if match]
    if not written or len(written) < len(pieces):
        return [(1.0, _polynomial(item, variables))]
    return [(to_float(read_number(match[1] or 1)), _polynomial(match[2], variables)) for match in written]


def from_squares(squares: Any, variables: Collection[str]) -> Multiplier:
    roots = [pair for item in _items(squares) for pair in _weighted_roots(item, variables)]
    basis = sorted({monomial for _, root in roots for monomial in root.terms}, key=reading_key)
    limits.within(len(basis), limits.MAX_MATRIX_ORDER, "the number of monomials in the squares")
    if not basis:
        return Multiplier([], np.zeros((0, 0)))
    rows = np.array([[to_float(root.coefficient(m)) for m in basis] for _, root in roots])
    with np.errstate(all="ignore"):
        matrix = rows.T * [weight for weight, _ in roots] @ rows
    return Multiplier(basis, read_matrix(matrix, len(basis)))
