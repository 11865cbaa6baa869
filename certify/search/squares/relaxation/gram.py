"""One Gram matrix of a relaxation, as an exact linear map into the coefficients of the identity."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from flint import fmpq, fmpq_mat

from ....problem.polynomial import Monomial, Polynomial, monomial_product
from ....solvers.program import Array, Block

Vector = dict[int, fmpq]
"""Sparse: position -> nonzero value."""


def add_multiple(total: Vector, vector: Vector, factor: fmpq) -> None:
    for key, value in vector.items():
        if updated := total.get(key, 0) + factor * value:
            total[key] = updated
        else:
            total.pop(key, None)


def as_matrix(columns: Sequence[Vector], rows: Sequence[int]) -> fmpq_mat:
    matrix, place = fmpq_mat(len(rows), len(columns)), {row: k for k, row in enumerate(rows)}
    for k, column in enumerate(columns):
        for row, value in column.items():
            matrix[place[row], k] = value
    return matrix


@dataclass(frozen=True)
class Role:
    """What the squares multiply in the certificate."""

    factors: tuple[int, ...]
    scale: fmpq
    in_denominator: bool = False


@dataclass(frozen=True)
class Gram:
    role: Role
    basis: list[Monomial]
    table: Array
    """table[i, j] numbers the product of the i-th and j-th monomials."""
    images: list[Vector]
    """For each product, its coefficients after multiplication by the role's polynomial."""
    face: list[Vector] | None = None
    """Rational vectors in the basis that span the matrix's range; None for the whole space."""

    @staticmethod
    def build(
        role: Role, basis: list[Monomial], image: Callable[[Polynomial], Vector], multiplier: Polynomial
    ) -> "Gram":
        if basis == [()]:
            # Products of constraints bring thousands of these.
            return Gram(role, basis, np.zeros((1, 1), dtype=int), [image(multiplier)])
        numbers: dict[Monomial, int] = {}
        table = np.zeros((len(basis), len(basis)), dtype=int)
        for i, left in enumerate(basis):
            line = [numbers.setdefault(monomial_product(left, right), len(numbers)) for right in basis[i:]]
            table[i, i:] = table[i:, i] = line
        shifted = (
            Polynomial({monomial_product(product, m): c for m, c in multiplier}) for product in numbers
        )
        return Gram(role, basis, table, list(map(image, shifted)))

    @property
    def order(self) -> int:
        return len(self.basis if self.face is None else self.face)

    @cached_property
    def vectors(self) -> list[Vector]:
        return [{i: fmpq(1)} for i in range(self.order)] if self.face is None else self.face

    def keeping(self, kept: list[int]) -> "Gram":
        """Without the other monomials."""
        used, table = np.unique(self.table[np.ix_(kept, kept)], return_inverse=True)
        basis, images = [self.basis[i] for i in kept], [self.images[k] for k in used]
        return Gram(self.role, basis, table.reshape(len(kept), len(kept)), images)

    def lift(self, coordinates: Vector) -> Vector:
        """From the face's coordinates to the basis."""
        if self.face is None:
            return coordinates
        total: Vector = {}
        for k, coefficient in coordinates.items():
            add_multiple(total, self.face[k], coefficient)
        return total

    def restricted(self, span: list[Vector]) -> "Gram":
        """On the smaller face that these vectors span, in the present face's coordinates."""
        face = []
        for vector in map(self.lift, span):
            largest = max(vector.values(), key=abs)
            face.append({i: value / largest for i, value in vector.items()})
        return replace(self, face=face)

    def _expand(self, products: Vector) -> Vector:
        total: Vector = defaultdict(fmpq)
        for product, coefficient in products.items():
            for row, value in self.images[product].items():
                total[row] += coefficient * value
        return {row: value for row, value in total.items() if value}

    def column(self, i: int, j: int) -> Vector:
        """The coefficients that entry (i, j) of the face contributes, with its mirror image."""
        products: Vector = defaultdict(fmpq)
        for a, left in self.vectors[i].items():
            for b, right in self.vectors[j].items():
                products[self.table.item(a, b)] += left * right * (1 if i == j else 2)
        return self._expand(products)

    def apply(self, matrix: fmpq_mat) -> Vector:
        """The coefficients that a whole matrix on the face contributes."""
        if self.face is not None:
            face = fmpq_mat([[vector.get(i, 0) for i in range(len(self.basis))] for vector in self.face])
            matrix = face.transpose() * matrix * face
        products: Vector = defaultdict(fmpq)
        for product, entry in zip(self.table.ravel().tolist(), matrix.entries(), strict=True):
            products[product] += entry
        return self._expand(products)

    def float_face(self) -> Array:
        face = np.zeros((len(self.basis), self.order))
        for k, vector in enumerate(self.vectors):
            face[list(vector), k] = [float(value) for value in vector.values()]
        return face

    @cached_property
    def block(self) -> Block:
        counts = np.array([len(image) for image in self.images])
        rows = np.array([row for image in self.images for row in image], dtype=int)
        values = np.array([float(value) for image in self.images for value in image.values()])
        if len(self.basis) == 1 and self.face is None:
            return Block(1, rows, 0 * rows, 0 * rows, values)
        i, j = np.nonzero(np.tri(len(self.basis), dtype=bool).T)
        products = self.table[i, j]
        lengths = counts[products]
        entry = np.arange(lengths.sum()) + np.repeat(
            np.cumsum(counts)[products] - np.cumsum(lengths), lengths
        )
        face = None if self.face is None else self.float_face()
        return Block(
            len(self.basis), rows[entry], np.repeat(i, lengths), np.repeat(j, lengths), values[entry], face
        )
