"""Linear algebra in two passes: the shape is found modulo a prime, and then the answer exactly."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from flint import fmpq, fmpq_mat, fmpz, nmod_poly

from .budget import Budget


def primes() -> Iterator[int]:
    return (n for n in range(2**62 - 1, 2, -2) if fmpz(n).is_prime())


class Span:
    """A growing subspace modulo a prime. A vector is stored as the coefficients of a polynomial."""

    def __init__(self, prime: int, budget: Budget) -> None:
        self.prime = prime
        self.budget = budget
        self.pivots: dict[int, nmod_poly] = {}

    def reduce(self, entries: Iterable[tuple[int, fmpz]]) -> nmod_poly:
        """Zero if and only if the vector with these nonzero entries lies in the span."""
        vector = nmod_poly([], self.prime)
        steps = 0
        for position, entry in entries:
            vector[position] = entry
            steps += 1
        size = vector.length()
        while (pivot := self.pivots.get(vector.degree())) is not None:
            vector -= pivot * vector.leading_coefficient()
            steps += 1
        self.budget.spend(5 + steps * (200 + size) // 200)
        return vector

    def extend(self, entries: Iterable[tuple[int, fmpz]]) -> bool:
        """Add a vector; False if it was in the span already."""
        if vector := self.reduce(entries):
            self.pivots[vector.degree()] = vector * (1 / vector.leading_coefficient())
        return bool(vector)


def height(entries: Iterable[fmpq]) -> int:
    return int(max([entry.height_bits() for entry in entries], default=0))


def solve(matrix: fmpq_mat, right: fmpq_mat, entry_bits: int, budget: Budget) -> fmpq_mat:
    size = matrix.nrows()
    # Lifting takes one product of the matrix by a vector for each word of the answer.
    budget.multiply(size**2 * (size + right.ncols() * size * entry_bits // 64) // 16, entry_bits, 0)
    return matrix.solve(right)
