"""The hierarchy in floats: for each set of weights, a symmetric eigenproblem in an orthonormal basis."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from math import comb

import numpy as np
from flint import fmpq

from ..kernel.measures import MEASURES, Box, exponent_vectors, weight_sets
from ..problem import limits
from ..problem.errors import InputError
from ..problem.polynomial import Polynomial
from ..rationals import exact
from .bases import to_chebyshev


@dataclass(frozen=True)
class Eigenproblem:
    """The form q -> integral of f * q^2 * weight. Row i of `basis` has the degrees of its i-th product."""

    weighted: tuple[str, ...]
    basis: np.ndarray
    norms: np.ndarray
    """Of the kernel's basis polynomials, which the orthonormal ones are multiples of."""
    matrix: np.ndarray
    value: float
    vector: np.ndarray


def check_degree(degree: int) -> None:
    if type(degree) is not int or degree < 0:
        raise InputError(f"the degree must be a whole number, 0 or more, not {degree!r}")
    limits.within(degree, limits.MAX_DEGREE, "the degree")


class Hierarchy:
    """The floats are for f = (target - offset) / scale, which lies in [-1, 1] on the box."""

    def __init__(self, target: Polynomial, box: Box, measure: str, degree: int) -> None:
        if measure not in MEASURES:
            raise InputError(f"the measure must be {' or '.join(MEASURES)}, not {measure!r}")
        check_degree(degree)
        self.names, self.measure = list(box.sides), measure
        order = comb(len(self.names) + degree // 2, degree // 2)
        limits.within(order, limits.MAX_MATRIX_ORDER, f"at degree {degree}, the order of the eigenproblem")
        self.centred = box.centred(target)
        expansion = to_chebyshev(self.centred)
        self.offset = expansion.constant
        self.scale = sum((abs(c) for monomial, c in expansion if monomial), fmpq(0)) or fmpq(1)
        column = {name: i for i, name in enumerate(self.names)}
        self._terms: dict[tuple[int, ...], list[tuple[list[int], float]]] = defaultdict(list)
        for monomial, coefficient in expansion - self.offset:
            support = tuple(column[name] for name, _ in monomial)
            self._terms[support].append(([k for _, k in monomial], float(coefficient / self.scale)))

    def unscaled(self, value: float) -> fmpq:
        return self.offset + self.scale * exact(value)

    def eigenproblems(self, degree: int) -> Iterator[Eigenproblem]:
        """In the kernel's order. The least of their values is the hierarchy's."""
        from scipy.linalg import eigh

        vectors = cache(lambda half: np.array(exponent_vectors(len(self.names), half), dtype=int))
        for weighted in weight_sets(self.names, self.measure, degree):
            half = degree // 2 - len(weighted)
            families = ["U" if name in weighted else self.measure for name in self.names]
            basis, norms = vectors(half), np.ones(len(vectors(half)))
            for family, degrees in zip(families, basis.T, strict=True):
                norms *= _norms(family, degrees)
            matrix = self._matrix(basis, families, half)
            values, eigenvectors = eigh(matrix, subset_by_index=(0, 0))
            yield Eigenproblem(weighted, basis, norms, matrix, float(values[0]), eigenvectors[:, 0])

    def _matrix(self, basis: np.ndarray, families: list[str], half: int) -> np.ndarray:
        matrix = np.zeros((len(basis), len(basis)))
        table = cache(lambda family, k: _multiplication(family, k, half + 1))
        for support, terms in self._terms.items():
            # By orthogonality, a term couples only products that agree in the variables it lacks.
            groups: dict[bytes, int] = {}
            others = np.delete(basis, support, axis=1)
            group = np.array([groups.setdefault(row.tobytes(), len(groups)) for row in others])
            rows, columns = np.nonzero(group[:, None] == group)
            pairs = [(families[i], basis[rows, i], basis[columns, i]) for i in support]
            entries = np.zeros(len(rows))
            for degrees, coefficient in terms:
                factors = [
                    table(f, k)[left, right] for (f, left, right), k in zip(pairs, degrees, strict=True)
                ]
                entries += coefficient * np.prod(factors, axis=0)
            matrix[rows, columns] += entries
        return matrix


def _norms(family: str, degrees: np.ndarray) -> np.ndarray:
    if family == "lebesgue":
        return 1 / np.sqrt(2 * degrees + 1)
    return np.where((degrees == 0) & (family == "chebyshev"), 1, np.sqrt(0.5))


def _multiplication(family: str, k: int, size: int) -> np.ndarray:
    """The matrix of multiplication by T_k on the first orthonormal polynomials: T_k of the Jacobi matrix."""
    steps = np.arange(1, size + k)
    couplings = steps / np.sqrt(4 * steps**2 - 1) if family == "lebesgue" else np.full(len(steps), 0.5)
    if family == "chebyshev":
        couplings[0] = np.sqrt(0.5)

    def times_x(block: np.ndarray) -> np.ndarray:
        product = np.zeros_like(block)
        product[1:] += couplings[:, None] * block[:-1]
        product[:-1] += couplings[:, None] * block[1:]
        return product

    previous = np.eye(size + k, size)
    current = times_x(previous)
    for _ in range(k - 1):
        previous, current = current, 2 * times_x(current) - previous
    return current[:size]
