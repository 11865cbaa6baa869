"""Semidefinite parts of a polynomial, as weighted squares of linear forms."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import fmpq

from ...problem.polynomial import Polynomial, monomial_degree
from ...rationals import exact, to_float
from .facts import short

Squares = list[tuple[fmpq, Polynomial]]
Matrix = list[list[fmpq]]

_EXACT_ORDER = 4
"""A definite block above this order is factored in floats, as exact factors grow long."""
_MAX_SINGULAR_ORDER, _MAX_ORDER = 60, 250
_SHIFT = 2.0**-33
"""Of each diagonal entry. It is given up, to absorb the errors of the rounded factors."""
_BITS = 44
_FLAT = 1e-9


class Block(NamedTuple):
    """part = sign * (the squares + the spare squares). The spare ones are negligible."""

    part: Polynomial
    sign: int
    squares: Squares
    spare: Squares


def _components(polynomial: Polynomial) -> Iterator[list[str]]:
    groups: dict[str, list[str]] = {}
    for monomial in polynomial.terms:
        if len(monomial) == 2 == monomial_degree(monomial):
            first, second = (groups.setdefault(name, [name]) for name, _ in monomial)
            if first is not second:
                first += second
                groups.update(dict.fromkeys(second, first))
    yield from (sorted(group) for name, group in groups.items() if name == group[0])


def _form(names: list[str], row: list[fmpq]) -> Polynomial:
    return Polynomial({((name, 1),): c for name, c in zip(names, row, strict=True)})


def _exact_squares(names: list[str], matrix: Matrix) -> Squares | None:
    squares = []
    while (pivot := matrix[k := max(range(len(names)), key=lambda i: matrix[i][i])][k]) > 0:
        row = [c / pivot for c in matrix[k]]
        squares.append((pivot, _form(names, row)))
        matrix = [[c - line[k] * r for c, r in zip(line, row, strict=True)] for line in matrix]
    return None if any(map(any, matrix)) else squares


def _rounded_squares(names: list[str], matrix: Matrix, floats: np.ndarray) -> tuple[Squares, Squares] | None:
    """The rest is diagonally dominant, once the variables are scaled."""
    from flint import fmpq_mat

    factor = np.linalg.cholesky(floats - np.diag(np.diag(floats)) * _SHIFT).T
    weights = [short(line[i] ** 2, _BITS) for i, line in enumerate(factor)]
    rows = [[short(c / line[i], _BITS) for c in line] for i, line in enumerate(factor)]
    weighted = fmpq_mat([[w * c for c in row] for w, row in zip(weights, rows, strict=True)])
    rest = (fmpq_mat(matrix) - weighted.transpose() * fmpq_mat(rows)).tolist()
    scales = [exact(2.0 ** round(np.log2(c) / 2)) for c in np.diag(floats)]
    spare, variables = [], [Polynomial.variable(name) * s for name, s in zip(names, scales, strict=True)]
    for i, line in enumerate(rest):
        scaled = [c / scales[i] / s for c, s in zip(line, scales, strict=True)]
        spare.append((2 * scaled[i] - sum(map(abs, scaled), fmpq(0)), variables[i]))
        if min(spare[-1][0], scaled[i]) < 0:
            return None
        spare += [
            (abs(c), variables[i] + variables[j] if c > 0 else variables[i] - variables[j])
            for j, c in enumerate(scaled[:i])
            if c
        ]
    return [(w, _form(names, row)) for w, row in zip(weights, rows, strict=True)], spare


def blocks(polynomial: Polynomial, is_equation: bool) -> Iterator[Block]:
    """For `polynomial >= 0`: the concave parts, which tangents can follow, and any part of low rank."""
    for names in _components(polynomial):
        diagonal = [polynomial.coefficient(((name, 2),)) for name in names]
        sign = 1 if diagonal[0] > 0 else -1
        if len(names) > _MAX_ORDER or any(sign * c <= 0 for c in diagonal):
            continue
        matrix = [
            [
                sign * (c if a == b else polynomial.coefficient(((min(a, b), 1), (max(a, b), 1))) / 2)
                for b in names
            ]
            for a, c in zip(names, diagonal, strict=True)
        ]
        floats = np.array([[to_float(c) for c in line] for line in matrix])
        sizes = np.sqrt(np.diag(floats))
        spectrum = np.linalg.eigvalsh(floats / np.outer(sizes, sizes))
        rank, is_concave = int(np.sum(spectrum > _FLAT)), sign < 0 and not is_equation
        if spectrum[0] < -_FLAT or not (is_concave or 2 * rank <= len(names)):
            continue
        found: tuple[Squares, Squares] | None = None
        if rank == len(names) > _EXACT_ORDER:
            found = _rounded_squares(names, matrix, floats)
        elif len(names) <= _MAX_SINGULAR_ORDER and (squares := _exact_squares(names, matrix)):
            found = squares, []
        if found:
            inside = set(names)
            part = {m: c for m, c in polynomial if monomial_degree(m) == 2 and m[0][0] in inside}
            yield Block(Polynomial(part), sign, *found)
