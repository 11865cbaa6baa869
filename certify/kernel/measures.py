"""Exact integrals over a box, for the Chebyshev and the Lebesgue probability measure."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product
from math import comb, prod

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly

from ..problem import limits
from ..problem.polynomial import Polynomial, monomial_degree, monomial_product
from ..problem.problem import Constraint, Problem
from ..problem.work import number_sum, spend
from . import data
from .data import Json, array, fields, require
from .squares import Triangle

MEASURES = ("chebyshev", "lebesgue")


@dataclass(frozen=True)
class Box:
    sides: dict[str, tuple[fmpq, fmpq]]

    @staticmethod
    def read(box: Json, problem: Problem) -> "Box":
        names = sorted(problem.variables)
        ends = [array(side, 2) for side in fields(box, *names)]
        sides = {name: (data.number(a), data.number(b)) for name, (a, b) in zip(names, ends, strict=True)}
        require(all(a <= b for a, b in sides.values()), "a side of the box is empty")
        return Box(sides)

    def faces(self) -> Iterator[Constraint]:
        for name, (low, high) in self.sides.items():
            yield Constraint(Polynomial.variable(name) - low)
            yield Constraint(high - Polynomial.variable(name))

    def centred(self, polynomial: Polynomial) -> Polynomial:
        """The polynomial in the coordinates that make the box [-1, 1]^n."""
        x = Polynomial.variable
        return polynomial.substitute({v: (x(v) * (b - a) + (a + b)) / 2 for v, (a, b) in self.sides.items()})


@cache
def moment(measure: str, exponent: int) -> fmpq:
    if exponent % 2:
        return fmpq(0)
    if measure == "lebesgue":
        return fmpq(1, exponent + 1)
    return fmpq(fmpz.bin_uiui(exponent, exponent // 2), 2**exponent)


def integral(density: Polynomial, polynomial: Polynomial, measure: str) -> fmpq:
    """Of the product. Only pairs of terms that are odd in the same variables contribute."""
    alike = defaultdict(list)
    for monomial, coefficient in density:
        alike[tuple([name for name, e in monomial if e % 2])].append((monomial, coefficient))
    limits.within(len(density) * len(polynomial), limits.MAX_TERM_PRODUCTS, "the number of term products")

    def pairs() -> Iterator[fmpq]:
        for left, c in polynomial:
            for right, d in alike[tuple([name for name, e in left if e % 2])]:
                spend(2, width=len(left) + len(right))
                yield prod([moment(measure, e) for _, e in monomial_product(left, right)], start=c * d)

    return number_sum(pairs())


def exponent_vectors(count: int, degree: int) -> list[tuple[int, ...]]:
    """All vectors of `count` exponents with sum at most `degree`, in lexicographic order."""
    limits.within(
        comb(count + degree, degree) if degree >= 0 else 0, limits.MAX_MATRIX_ORDER, "a basis's size"
    )
    vectors: list[tuple[int, ...]] = [()] if degree >= 0 else []
    for _ in range(count):
        spend(len(vectors), width=count // 16)
        vectors = [(*head, e) for head in vectors for e in range(degree - sum(head) + 1)]
    return vectors


def weight_sets(names: Sequence[str], measure: str, degree: int) -> Iterator[tuple[str, ...]]:
    """The sets I for which the hierarchy allows a density q^2 * prod(1 - x_i^2 for i in I)."""
    for size in range(min(len(names), degree // 2) + 1 if measure == "chebyshev" else 1):
        yield from combinations(names, size)


def orthogonal_polynomial(measure: str, weighted: bool, degree: int) -> fmpq_poly:
    if measure == "lebesgue":
        return fmpq_poly.legendre_p(degree)
    return fmpq_poly(fmpz_poly.chebyshev_u(degree) if weighted else fmpz_poly.chebyshev_t(degree))


@cache
def _band(measure: str, weighted: bool, exponent: int, size: int) -> list[list[tuple[int, fmpq]]]:
    """Row j lists the nonzero integrals of P_j * P_k * x^exponent, times 1 - x^2 if weighted."""
    limits.within(size**2, limits.MAX_TERMS // 10, "the size of a table of integrals")
    members = [orthogonal_polynomial(measure, weighted, k) for k in range(size)]
    basis = fmpq_mat([[member[i] for i in range(size)] for member in members])
    line = [
        moment(measure, e) - int(weighted) * moment(measure, e + 2)
        for e in range(exponent, exponent + 2 * size)
    ]
    table = basis * fmpq_mat([line[i : i + size] for i in range(size)]) * basis.transpose()
    return [[(k, value) for k, value in enumerate(row) if value] for row in table.tolist()]


def density_form(
    polynomial: Polynomial, names: Sequence[str], measure: str, weighted: Sequence[str], half: int
) -> tuple[Triangle, int]:
    """The matrix, and its order, of q -> integral of polynomial * q^2 * weight, for deg q <= half."""
    basis = {vector: i for i, vector in enumerate(exponent_vectors(len(names), half))}
    matrix: Triangle = defaultdict(fmpq)
    # Counted here, since whether `_band` has a table in its cache must not change the answer.
    for exponent in {0, *(e for monomial, _ in polynomial for _, e in monomial)} if names else ():
        spend(4 * (half + 1) ** 2, exponent + 4 * half)
    for monomial, coefficient in polynomial:
        bits = coefficient.height_bits() + monomial_degree(monomial)
        bands = [_band(measure, name in weighted, dict(monomial).get(name, 0), half + 1) for name in names]
        for vector, i in basis.items():
            rows = [band[e] for band, e in zip(bands, vector, strict=True)]
            spend(1 + prod(map(len, rows)), bits, len(names) // 2)
            for picks in product(*rows):
                j = basis.get(tuple([k for k, _ in picks]), -1)
                if j >= i:
                    matrix[i, j] += prod([value for _, value in picks], start=coefficient)
    return matrix, len(basis)
