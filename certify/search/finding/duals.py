"""Shortcuts to exact dual matrices, for structure that large programs often have."""

from dataclasses import replace

import numpy as np
from flint import fmpq

from ...solvers.program import Array
from ..squares.relaxation.formulation import ExactSolution
from ..squares.relaxation.gram import Gram, Vector, add_multiple
from ..squares.relaxation.relaxation import Relaxation
from ..squares.rounding.elimination import orthogonal_complement
from ..squares.rounding.rationalization import rationalize
from .factors import decimal_rows

_LARGE_ORDER = 40  # a smaller matrix is cheap to round whole
_POLISHED_ENTRIES = 2e7  # the scaled constraints are held as one dense matrix
_DIGITS = 10
_SHRINKING = 1 - 1e-8  # leaves the diagonal room for the rounding of the rows


def by_low_rank(
    relaxation: Relaxation, matrices: list[Array], free: Array, tail: float
) -> ExactSolution | None:
    """If the rows read only diagonals: a few squares, and a diagonal matrix of trace `tail` for the rest."""
    blocks = [gram.block for gram in relaxation.grams]
    if (
        any((b.i != b.j).any() or b.face is not None for b in blocks)
        or max(map(len, matrices)) < _LARGE_ORDER
    ):
        return None
    rhs, singles, rests, squares = dict(relaxation.rhs), [], [], []
    for gram, matrix in zip(relaxation.grams, matrices, strict=True):
        sizes, axes = np.linalg.eigh(matrix)
        rows = (axes * np.sqrt(np.abs(sizes) * _SHRINKING)).T[(np.cumsum(sizes) > tail) & (len(matrix) > 1)]
        squares.append(decimal_rows(rows, _DIGITS, np.arange(len(matrix))))
        for i in range(gram.order):
            taken = sum([weight * row.get(i, 0) ** 2 for weight, row in squares[-1]], fmpq(0))
            add_multiple(rhs, image := gram.images[gram.table[i, i]], -taken)
            singles.append(Gram(gram.role, [()], np.zeros((1, 1), dtype=int), [image]))
            rests.append(np.array([[matrix[i, i] - float(taken)]]))
    if (found := rationalize(replace(relaxation, grams=singles, rhs=rhs), rests, free)) is None:
        return None
    diagonal = iter(found.squares)
    for gram, own in zip(relaxation.grams, squares, strict=True):
        own += [(weight, {i: row[0]}) for i in range(gram.order) for weight, row in next(diagonal)]
    return ExactSolution(relaxation, squares, found.free)


def polished(relaxation: Relaxation, matrices: list[Array], free: Array) -> tuple[list[Array], Array]:
    """With the residual removed in the matrices' own metric, so that tiny eigenvalues barely change."""
    count = len(relaxation.monomials)
    if count * sum([gram.block.size**2 for gram in relaxation.grams]) > _POLISHED_ENTRIES:
        return matrices, free
    residual, columns, roots = np.zeros(count), np.zeros((count, len(free))), []
    residual[list(relaxation.rhs)] = [float(value) for value in relaxation.rhs.values()]
    for k, column in enumerate(relaxation.free):
        columns[list(column), k] = [float(value) for value in column.values()]
    residual -= columns @ free
    parts = [columns]
    for gram, matrix in zip(relaxation.grams, matrices, strict=True):
        sizes, axes = np.linalg.eigh(matrix)
        roots.append(root := axes * np.sqrt(np.abs(sizes)))
        rows, stack = gram.block.dense()
        residual[rows] -= (stack * matrix).sum(axis=(1, 2))
        parts.append(np.zeros((count, matrix.size)))
        parts[-1][rows] = (root.T @ stack @ root).reshape(len(rows), matrix.size)
    system = np.hstack(parts)
    lengths = np.linalg.norm(system, axis=1) + 1e-300
    step = np.linalg.lstsq(system / lengths[:, None], residual / lengths, rcond=1e-13)[0]
    moved, *changes = np.split(step, np.cumsum([part.shape[1] for part in parts[:-1]]))
    steps = [root @ change.reshape(root.shape) @ root.T for root, change in zip(roots, changes, strict=True)]
    return [x + (dx + dx.T) / 2 for x, dx in zip(matrices, steps, strict=True)], free + moved


def _semidefinite_sign(gram: Gram, row: int) -> int:
    """1 or -1 if the row's matrix seems semidefinite, and else 0."""
    block = gram.block
    i, j, value = (part[block.row == row] for part in (block.i, block.j, block.value))
    if not np.isin(np.append(i, j), i[i == j]).all():
        return 0
    matrix = np.zeros((gram.order, gram.order))
    matrix[i, j] = matrix[j, i] = value
    least, most = np.linalg.eigvalsh(matrix)[[0, -1]]
    return 1 if least > -1e-12 * most else -1 if most < -1e-12 * least else 0


def evident_face(relaxation: Relaxation) -> list[list[Vector] | None] | None:
    """For each matrix, its face. A semidefinite row with the right side 0 must have it in its kernel."""
    taken = {*relaxation.rhs, *(row for column in relaxation.free for row in column)}
    owners: dict[int, list[int]] = {}
    for b, gram in enumerate(relaxation.grams):
        for row in set(gram.block.row.tolist()) - taken:
            owners.setdefault(row, []).append(b)
    normals: dict[int, list[Vector]] = {}
    for row, touched in owners.items():
        signs = (_semidefinite_sign(relaxation.grams[b], row) for b in touched)
        if (first := next(signs)) and all(sign == first for sign in signs):
            for b in touched:
                images = relaxation.grams[b].images
                normals.setdefault(b, []).extend(
                    {j: images[k][row] for j, k in enumerate(line) if row in images[k]}
                    for line in relaxation.grams[b].table.tolist()
                )
    faces = [
        orthogonal_complement(normals[b], g.order) if b in normals else None
        for b, g in enumerate(relaxation.grams)
    ]
    return faces if normals else None
