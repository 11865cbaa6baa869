"""Values of hierarchies."""

from __future__ import annotations

from collections import defaultdict
from functools import cache
from itertools import combinations, product
from math import comb, prod

from .arithmetic import (
    MAX_DEGREE,
    MAX_MATRIX_ORDER,
    MAX_TERMS,
    Json,
    Matrix,
    Monomial,
    Number,
    Polynomial,
    Rational,
    Work,
    added,
    at_most,
    bit_size,
    constant,
    need,
    squared_length,
    times,
    variable,
)
from .hypotheses import Constraint, Problem
from .reading import fields, gram_matrix, polynomial_from, sized
from .steps import squares_body
from .witnesses import integral


def show_semidefinite(matrix: Matrix, size: int, squares: Json) -> None:
    """The matrix is a Gram matrix plus a diagonally dominant one."""
    weights, rows = fields(squares, "weights rows")
    gram = gram_matrix(weights, rows, size)
    margins = [0] * size
    for i, j in matrix.keys() | gram.keys():
        rest = matrix.get((i, j), 0) - gram.get((i, j), 0)
        if i == j:
            margins[i] += rest
        else:
            margins[i] -= abs(rest)
            margins[j] -= abs(rest)
    need(all(margin >= 0 for margin in margins), "a matrix is not shown to be semidefinite")


def exponent_vectors(count: int, degree: int, limit: int = MAX_MATRIX_ORDER) -> list[tuple[int, ...]]:
    """All with sum at most `degree`, in lexicographic order."""
    if degree < 0:
        return []
    at_most(degree, MAX_DEGREE, "a degree")
    at_most(comb(count + degree, degree), limit, "the size of a basis")
    vectors: list[tuple[int, ...]] = [()]
    for _ in range(count):
        Work.spend(len(vectors) * (10 + count // 4))
        vectors = [(*vector, e) for vector in vectors for e in range(degree - sum(vector) + 1)]
    return vectors


def check_degrees(step: Json, degrees: list[int]) -> None:
    """An identity that has been checked is one of those that the relaxation ranges over."""
    need(step["rule"] == "identity" and step["denominator"] is None, "expected a plain identity")
    for term in step["terms"]:
        need(term["kind"] == "squares" and len(term["factors"]) <= 1, "a term is outside the relaxation")
        allowed = degrees[term["factors"][0] + 1 if term["factors"] else 0]
        need(squares_body(term).degree <= allowed, "a sum of squares exceeds its degree")
    for index, q in step["cofactors"]:
        need(polynomial_from(q).degree <= degrees[index + 1], "a cofactor exceeds its degree")


def functional_value(functional: Json, problem: Problem, degrees: list[int]) -> Number:
    """L(target), for a linear L with L(1) = 1 that is nonnegative on all that the relaxation allows."""
    moments, squares = fields(functional, "moments squares")
    moments = polynomial_from(moments).terms
    need(moments.get(()) == 1, "the functional is not 1 on 1")

    def apply(g: Polynomial, m: Monomial) -> Number:
        return added(c * moments.get(times(m, n), 0) for n, c in g)

    def basis(degree: int, limit: int) -> list[Monomial]:
        vectors = exponent_vectors(len(problem.variables), degree, limit)
        return [tuple((x, e) for x, e in zip(problem.variables, v, strict=True) if e) for v in vectors]

    constraints = [Constraint(constant(1)), *problem.hypotheses]
    for (g, relation), degree, shown_by in zip(
        constraints, degrees, sized(squares, len(degrees)), strict=True
    ):
        if relation == "=":
            need(shown_by is None, "an equation takes no squares")
            need(not any(apply(g, m) for m in basis(degree, MAX_TERMS)), "the functional ignores an equation")
        else:
            m = basis(degree // 2, MAX_MATRIX_ORDER)
            Work.spend(10 * len(m) ** 2 * (len(g) + 1))
            matrix = {(i, j): apply(g, times(m[i], m[j])) for j in range(len(m)) for i in range(j + 1)}
            show_semidefinite(matrix, len(m), shown_by)
    return apply(problem.target, ())


@cache
def orthogonal(family: str, n: int) -> Polynomial:
    """Legendre's P or Chebyshev's T or U in the variable x, by the three-term recurrence."""
    x = variable("x")
    if n < 2:
        return x.scaled(2 if family == "U" else 1) ** n
    a, b = (Rational(2 * n - 1, n), Rational(n - 1, n)) if family == "P" else (2, 1)
    return (x * orthogonal(family, n - 1)).scaled(a) - orthogonal(family, n - 2).scaled(b)


@cache
def overlaps(family: str, a: int, e: int, top: int) -> list[tuple[int, Number]]:
    """Each b <= top with the integral of x^e P_a P_b: zero unless |a - b| <= e and a + b + e is even."""
    left = orthogonal(family, a) * variable("x") ** e
    if family == "U":
        left *= constant(1) - squared_length("x")
    measure = "lebesgue" if family == "P" else "chebyshev"
    near = range(a - e, min(a + e, top) + 1, 2)
    return [(b, integral(left * orthogonal(family, b), measure)) for b in near if b >= 0]


def check_density_floor(squares: Json, p: Polynomial, names: list[str], measure: str, degree: int) -> None:
    """No density of this degree gives p a negative mean on [-1, 1]^n."""
    sizes = range(min(degree // 2, len(names)) + 1 if measure == "chebyshev" else 1)
    sized(squares, sum(comb(len(names), size) for size in sizes))
    subsets = (subset for size in sizes for subset in combinations(names, size))
    terms = [([dict(m).get(x, 0) for x in names], c) for m, c in p]
    for subset, shown_by in zip(subsets, squares, strict=True):
        families = ["P" if measure == "lebesgue" else "U" if x in subset else "T" for x in names]
        place = {alpha: i for i, alpha in enumerate(exponent_vectors(len(names), degree // 2 - len(subset)))}
        matrix: Matrix = defaultdict(int)
        for (alpha, i), (powers, c) in product(place.items(), terms):
            lines = [overlaps(*each, degree // 2) for each in zip(families, alpha, powers, strict=True)]
            Work.reduce((1 + prod(map(len, lines))) * (1 + len(names)), bit_size(c) + sum(powers))
            for choice in product(*lines):
                j = place.get(tuple(b for b, _ in choice), -1)
                if i <= j:
                    matrix[i, j] += c * prod(value for _, value in choice)
        show_semidefinite(matrix, len(place), shown_by)
