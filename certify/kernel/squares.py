"""Weighted squares of rational rows, as a Gram matrix. Both uses rest on: R^T W R is semidefinite."""

from collections import defaultdict

from flint import fmpq, fmpq_mat

from ..problem import limits
from ..problem.polynomial import Monomial, Polynomial, monomial_product
from ..problem.work import spend
from .data import CertificateError, Json, array, at, fields, mapping, monomial, nonnegative, number, require

Triangle = dict[tuple[int, int], fmpq]
"""The entries (i, j), i <= j, of a symmetric matrix; those left out are zero."""

_LONG_ROW = 16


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
            for k, (i, left) in enumerate(entries):
                left *= weight
                for j, right in entries[k:]:
                    gram[i, j] += left * right
    if long_rows:
        spend(order**2 // 2)
        plain, weighted = fmpq_mat(len(long_rows), order), fmpq_mat(order, len(long_rows))
        for r, (weight, entries) in enumerate(long_rows):
            for i, value in entries:
                plain[r, i], weighted[i, r] = value, weight * value
        for i, line in enumerate((weighted * plain).tolist()):
            for j in range(i, order):
                if line[j]:
                    gram[i, j] += line[j]
    return gram


def sum_of_squares(basis: Json, weights: Json, rows: Json) -> Polynomial:
    with at("basis"):
        monomials = [monomial(entry) for entry in array(basis)]
    terms: dict[Monomial, fmpq] = defaultdict(fmpq)
    for (i, j), value in gram_matrix(weights, rows, len(monomials)).items():
        terms[monomial_product(monomials[i], monomials[j])] += value if i == j else value + value
    return Polynomial(terms)


def check_semidefinite(matrix: Triangle, order: int, evidence: Json) -> None:
    """The matrix is the given squares plus a diagonally dominant remainder."""
    weights, rows = fields(evidence, "weights", "rows")
    gram = gram_matrix(weights, rows, order)
    slack = [fmpq(0)] * order
    for i, j in matrix.keys() | gram.keys():
        rest = matrix.get((i, j), 0) - gram[i, j]
        if i == j:
            slack[i] += rest
        else:
            slack[i] -= abs(rest)
            slack[j] -= abs(rest)
    if any(value < 0 for value in slack):
        raise CertificateError("the matrix minus these squares is not diagonally dominant")
