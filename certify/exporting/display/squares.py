"""Weighted squares, scaled to be short in print."""

from collections.abc import Collection, Iterator
from functools import reduce

from flint import fmpq

from ...kernel import Json, data
from ...problem.polynomial import Polynomial, reading_key


def content(numbers: Collection[fmpq]) -> fmpq:
    """The positive rational that leaves coprime whole numbers when it is divided out."""
    return reduce(fmpq.gcd, numbers, fmpq(0))


def weighted_squares(term: Json) -> Iterator[tuple[fmpq, Polynomial]]:
    """The weight and root of each square in a certificate's sum. A root of one term is a monomial."""
    basis = [data.monomial(monomial) for monomial in term["basis"]]
    for weight, row in zip(map(data.number, term["weights"]), term["rows"], strict=True):
        root = Polynomial.sum(Polynomial.term(basis[int(i)], data.number(c)) for i, c in row.items())
        yield _shortest(weight, root) if root else (weight, root)


def _shortest(weight: fmpq, root: Polynomial) -> tuple[fmpq, Polynomial]:
    leading = root.terms[min(root.terms, key=reading_key)]
    scales = [leading] if len(root) == 1 else [fmpq(1), content(root.terms.values()), leading]
    choices = [(weight * scale**2, root / scale) for scale in scales]
    return min(choices, key=lambda choice: len(f"{choice[0]}*{choice[1]}".removeprefix("1*")))
