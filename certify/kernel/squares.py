"""Weighted squares of rational rows, as a Gram matrix. Both uses rest on: R^T W R is semidefinite."""

from collections import defaultdict

from flint import fmpq, fmpq_mat, fmpz

from ..problem import limits
from ..problem.polynomial import Monomial, Polynomial, monomial_product
from ..problem.work import added, spend
from .data import CertificateError, Json, array, at, fields, mapping, monomial, nonnegative, number, require

Triangle = dict[tuple[int, int], fmpq]
"""The entries (i, j), i <= j, of a symmetric matrix; those left out are zero."""

_LONG_ROW = 16
_PRODUCTS_PER_UNIT = 16


def _spend_on_product(rows: list[tuple[fmpq, list[tuple[int, fmpq]]]], order: int) -> None:
    """FLINT puts each column over its common denominator, multiplies, and reduces each entry."""
    below, above = [fmpz(1)] * order, 0
    for weight, entries in rows:
        for i, value in entries:
            below[i] = below[i].lcm(value.q * weight.q)
            above = max(above, value.p.bit_length() + weight.p.bit_length())
        spend(len(entries), max(below).bit_length() // 4)
    bits = above + sum([common.bit_length() for common in below]) // order
    spend(order**2 * (1 + len(rows) // _PRODUCTS_PER_UNIT), bits)


def gram_matrix(weights: Json, rows: Json, order: int) -> Triangle:
    limits.within(order, limits.MAX_MATRIX_ORDER, "the order of a matrix")
    columns = {str(i): i for i in range(order)}
    gram: Triangle = defaultdict(fmpq)
    long_rows: list[tuple[fmpq, list[tuple[int, fmpq]]]] = []
    with at("weights"):
        scales = [nonnegative(weight) for weight in array(weights, len(array(rows)))]
    with at("rows"):
        for weight, row in zip(scales, rows, strict=True):
            require(mapping(row).keys() <= columns.keys(), "a row names a position outside the basis")
            entries = sorted([(columns[key], number(value)) for key, value in row.items()])
            if len(entries) >= _LONG_ROW and len(long_rows) < order:
                long_rows.append((weight, entries))
                continue
            longest = max([value.height_bits() for _, value in entries], default=0)
            spend(len(entries) ** 2, longest + weight.height_bits() // 2)
            for k, (i, left) in enumerate(entries):
                left *= weight
                for j, right in entries[k:]:
                    gram[i, j] = added(gram[i, j], left * right)
    if long_rows:
        _spend_on_product(long_rows, order)
        plain, weighted = fmpq_mat(len(long_rows), order), fmpq_mat(order, len(long_rows))
        for r, (weight, entries) in enumerate(long_rows):
            for i, value in entries:
                plain[r, i], weighted[i, r] = value, weight * value
        for i, line in enumerate((weighted * plain).tolist()):
            for j in range(i, order):
                if line[j]:
                    gram[i, j] = added(gram[i, j], line[j])
    return gram


def sum_of_squares(basis: Json, weights: Json, rows: Json) -> Polynomial:
    with at("basis"):
        monomials = [monomial(entry) for entry in array(basis)]
    terms: dict[Monomial, fmpq] = defaultdict(fmpq)
    gram = gram_matrix(weights, rows, len(monomials))
    spend(2 * len(gram), width=max(map(len, monomials), default=0) // 2)
    for (i, j), value in gram.items():
        product = monomial_product(monomials[i], monomials[j])
        terms[product] = added(terms[product], value if i == j else value + value)
    return Polynomial(terms)


def check_semidefinite(matrix: Triangle, order: int, evidence: Json) -> None:
    """The matrix is the given squares plus a diagonally dominant remainder."""
    weights, rows = fields(evidence, "weights", "rows")
    gram = gram_matrix(weights, rows, order)
    slack = [fmpq(0)] * order
    for i, j in matrix.keys() | gram.keys():
        rest = matrix.get((i, j), 0) - gram[i, j]
        if i == j:
            slack[i] = added(slack[i], rest)
        else:
            slack[i], slack[j] = added(slack[i], -abs(rest)), added(slack[j], -abs(rest))
    if any(value < 0 for value in slack):
        raise CertificateError("the matrix minus these squares is not diagonally dominant")
