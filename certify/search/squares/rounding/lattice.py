"""Integer vectors that are orthogonal to given real ones, by lattice reduction."""

from collections.abc import Sequence

from flint import fmpq, fmpz_mat

from ....rationals import on_grid
from ..relaxation.gram import Vector


def orthogonal_integers(normals: Sequence[Sequence[fmpq]], error: fmpq) -> list[Vector]:
    """A basis of the short ones, when the normals have entries of order 1 that are right to `error`.

    The lattice weighs the products less than their accuracy would allow. A vector that is short by chance
    then has products far above the error, and is told from a true one.
    """
    size, caution = len(normals[0]), 2 ** max(6, 14 // len(normals))
    weight = 1 / (caution * error)
    rows = [
        [int(i == j) for j in range(size)] + [on_grid(normal[i] * weight, 1).p for normal in normals]
        for i in range(size)
    ]
    found = []
    for row in fmpz_mat(rows).lll(False, 0.9).tolist():
        vector = {i: fmpq(entry) for i, entry in enumerate(row[:size]) if entry}
        allowed = 2 * error * max(abs(entry) for entry in vector.values())
        products = (sum((normal[i] * entry for i, entry in vector.items()), fmpq(0)) for normal in normals)
        if all(abs(product) <= allowed for product in products):
            found.append(vector)
    return found
