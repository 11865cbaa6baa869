"""The Schur complement M[r, s] = sum_b <A_rb, W_b A_sb W_b>, from the few entries that each A_rb has."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse

from .program import Array, Block

_KRONECKER_SIZE = 9  # up to this order, all blocks at once beat one at a time
_CHUNK_ENTRIES = 200_000  # keeps the temporary arrays small


def stacked_operator(blocks: list[Block], rows: int) -> sparse.csr_array:
    """The matrix that takes the flattened X of equally large blocks to the rows."""
    size = blocks[0].size
    start = np.repeat(np.arange(len(blocks)) * size**2, [len(block.row) for block in blocks])
    row, i, j, value = (
        np.concatenate([getattr(b, name) for b in blocks]) for name in ("row", "i", "j", "value")
    )
    columns = np.concatenate([start + i * size + j, start + j * size + i])
    halves = np.tile(np.where(i == j, value / 2, value), 2)
    return sparse.csr_array((halves, (np.tile(row, 2), columns)), shape=(rows, len(blocks) * size**2))


@dataclass(frozen=True)
class _Chunk:
    """Rows with equally many entries, so that all their W A_r W are one stacked product."""

    rows: Array
    i: Array
    j: Array
    value: Array
    positions: Array
    """The entries of W A_r W that the earlier rows read, which are all that the lower triangle needs."""
    readers: sparse.csr_array

    def strip(self, weight: Array) -> Array:
        """These rows of the block's share of M, on its first columns."""
        products = (weight[self.i] * self.value[:, :, None]).mT @ weight[self.j]
        return (self.readers @ products.reshape(len(self.rows), -1).T[self.positions]).T


class _LargeBlock:
    def __init__(self, block: Block, rows: int) -> None:
        operator = stacked_operator([block], rows)
        self.rows = np.flatnonzero(np.diff(operator.indptr))
        operator = operator[self.rows]
        counts, (i, j) = np.diff(operator.indptr), np.divmod(operator.indices, block.size)
        upper = operator.copy()
        upper.data *= np.sign(j - i) + 1
        upper.eliminate_zeros()
        # Numbered by first use, the positions that the first rows read are the first positions.
        positions = upper.indices[np.sort(np.unique(upper.indices, return_index=True)[1])]
        number = np.zeros(block.size**2, dtype=upper.indices.dtype)
        number[positions] = range(len(positions))
        renumbered, self.chunks = number[upper.indices], []
        for count in np.unique(counts):
            alike = np.flatnonzero(counts == count)
            pieces = min(len(alike), 1 + len(alike) * block.size**2 // _CHUNK_ENTRIES)
            for local in np.array_split(alike, pieces):
                entries = operator.indptr[local, None] + np.arange(count)
                ends = upper.indptr[: local[-1] + 2]
                readers = sparse.csr_array((upper.data[: ends[-1]], renumbered[: ends[-1]], ends))
                own = i[entries], j[entries], operator.data[entries]
                self.chunks.append(_Chunk(self.rows[local], *own, positions[: readers.shape[1]], readers))


class SchurMatrix:
    def __init__(self, groups: list[list[Block]], operators: list[sparse.csr_array]) -> None:
        self._operators = operators
        self._rows = operators[0].shape[0]
        self._large = [
            [_LargeBlock(block, self._rows) for block in group] if group[0].size > _KRONECKER_SIZE else []
            for group in groups
        ]

    def _small_part(self, weights: list[Array]) -> sparse.csr_array:
        total = sparse.csr_array((self._rows, self._rows))
        for operator, large, weight in zip(self._operators, self._large, weights, strict=True):
            if not large:
                count, size, _ = weight.shape
                kronecker = np.einsum("kac,kbd->kabcd", weight, weight).reshape(count, size**2, size**2)
                diagonal = sparse.bsr_array((kronecker, np.arange(count), np.arange(count + 1))).tocsr()
                total += operator @ diagonal @ operator.T
        return total

    def _large_blocks(self, weights: list[Array]) -> Iterator[tuple[_LargeBlock, Array]]:
        for large, stack in zip(self._large, weights, strict=True):
            yield from zip(large, stack, strict=False)

    def as_sparse(self, weights: list[Array]) -> sparse.csr_array:
        rows, columns, values = [], [], []
        for block, weight in self._large_blocks(weights):
            for chunk in block.chunks:
                strip = chunk.strip(weight)
                rows.append(np.repeat(chunk.rows, strip.shape[1]))
                columns.append(np.tile(block.rows[: strip.shape[1]], len(strip)))
                values.append(strip.ravel())
        total = self._small_part(weights)
        if values:
            places = (np.concatenate(rows), np.concatenate(columns))
            lower = sparse.tril(
                sparse.coo_array((np.concatenate(values), places), shape=total.shape), format="csr"
            )
            total += lower + sparse.tril(lower, -1).T
        return total

    def fill(self, matrix: Array, weights: list[Array], pool: Executor) -> None:
        """Only the lower triangle is complete."""
        self._small_part(weights).toarray(out=matrix)

        def add(block: _LargeBlock, weight: Array, chunk: _Chunk) -> None:
            strip = chunk.strip(weight)
            columns = block.rows[: strip.shape[1]]
            if columns[-1] - columns[0] == len(columns) - 1:
                matrix[chunk.rows, columns[0] : columns[-1] + 1] += strip
            else:
                matrix[np.ix_(chunk.rows, columns)] += strip

        # A block's chunks have different rows, so they can be added at the same time.
        for block, weight in self._large_blocks(weights):
            is_long = len(block.rows) * len(weight) ** 2 > 20 * _CHUNK_ENTRIES
            list((pool.map if is_long else map)(partial(add, block, weight), block.chunks))
