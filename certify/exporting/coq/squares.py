"""Weighted squares in a form that Coq expands quickly.

Coq's integers are lists of bits, so a product takes time quadratic in the digits. An exact LDL^T
factorization has far longer numbers than its Gram matrix. It is replaced by a rounded one and a diagonally
dominant remainder, which add up to the same polynomial.
"""

from functools import reduce
from itertools import combinations, combinations_with_replacement

from flint import fmpq, fmpq_mat, fmpz

from ...kernel import Json, data
from ...problem.polynomial import Polynomial, reading_key
from ...rationals import log2

Squares = list[tuple[fmpq, Polynomial]]
"""Pairs (weight, root) for the sum of weight * root^2."""

_NEGLIGIBLE_WORK = 10**8
"""In operations on bits: about a second."""


def cheap_squares(term: Json) -> Squares:
    """Squares with the same sum as the term's body. Each root has coprime integer coefficients."""
    basis = [Polynomial.term(data.monomial(entry)) for entry in term["basis"]]
    weighted = zip(map(data.number, term["weights"]), term["rows"], strict=True)
    given = _primitive(
        [(w, Polynomial.sum(basis[int(i)] * data.number(c) for i, c in row.items())) for w, row in weighted]
    )
    if _work(given) < _NEGLIGIBLE_WORK or len(given) > 2 * len(basis):
        return given
    return min(given, _primitive(_refactored(given)), key=_work)


def _primitive(squares: Squares) -> Squares:
    result = []
    for weight, root in squares:
        if weight and root:
            numerators, denominators = [c.p for _, c in root], [c.q for _, c in root]
            content = fmpq(reduce(fmpz.gcd, numerators, fmpz(0)), reduce(fmpz.lcm, denominators))
            sign = 1 if root.terms[min(root.terms, key=reading_key)] > 0 else -1
            result.append((weight * content**2, root / (sign * content)))
    return result


def _work(squares: Squares) -> int:
    """An estimate: each root is squared, and then brought to the common denominator."""
    common = reduce(fmpz.lcm, (weight.q for weight, _ in squares), fmpz(1)).bit_length()
    sizes = [(len(root), max(c.height_bits() for _, c in root)) for _, root in squares]
    return sum(length**2 * bits * (bits + common) // 2 for length, bits in sizes)


def _refactored(squares: Squares) -> Squares:
    monomials = sorted({m for _, root in squares for m in root.terms}, key=reading_key)
    rows = fmpq_mat([[root.coefficient(m) for m in monomials] for _, root in squares])
    echelon, rank = rows.rref()
    span = [Polynomial(dict(zip(monomials, line, strict=True))) for line in echelon.tolist()[:rank]]
    # In the echelon basis of the roots' span, a root's coordinates are its coefficients at the pivots.
    pivots = [min(vector.terms, key=reading_key) for vector in span]
    coordinates = fmpq_mat([[root.coefficient(m) for m in pivots] for _, root in squares])
    weighted = fmpq_mat([[weight * root.coefficient(m) for weight, root in squares] for m in pivots])
    gram, bits = weighted * coordinates, 16
    # The matrix is definite, so enough bits succeed.
    while (result := _rounded_factors(gram.tolist(), span, bits)) is None:
        bits *= 2
    return result


def _rounded_factors(rest: list[list[fmpq]], basis: list[Polynomial], bits: int) -> Squares | None:
    """Elimination with rounded multipliers. Each pivot leaves a margin that outweighs its row's errors."""
    order, grid = len(basis), fmpq(2) ** bits
    unit = fmpq(2) ** (log2(max(rest[k][k] for k in range(order))) + 1) / grid
    squares = []
    for k in range(order):
        pivot = ((rest[k][k] / unit).floor() - order) * unit
        if pivot <= 0:
            return None
        row = {j: (rest[k][j] / pivot * grid).floor() / grid for j in range(k + 1, order)} | {k: fmpq(1)}
        for i, j in combinations_with_replacement(range(k, order), 2):
            rest[i][j] -= pivot * row[i] * row[j]
        squares.append((pivot, Polynomial.sum(basis[j] * c for j, c in row.items())))
    for i, j in combinations(range(order), 2):
        size = abs(rest[i][j])
        squares.append((size, basis[i] + (basis[j] if rest[i][j] > 0 else -basis[j])))
        rest[i][i] -= size
        rest[j][j] -= size
    return squares + [(rest[k][k], basis[k]) for k in range(order)]
