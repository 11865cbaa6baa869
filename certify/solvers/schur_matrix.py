"""The Schur complement M[r, s] = sum_b <A_rb, W_b A_sb W_b>, from the few entries that each A_rb has."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import sparse

from .program import Array, Block

_KRONECKER_SIZE = 9
_CHUNK_ENTRIES = 200_000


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


class _LargeBlock:
    """W A_r W is a short sum of outer products; rows with equally many entries are done together."""

    def __init__(self, block: Block, rows: int) -> None:
        operator = stacked_operator([block], rows)
        counts = np.diff(operator.indptr)
        self.rows = np.argsort(counts, kind="stable")[np.count_nonzero(counts == 0) :]
        operator, counts = operator[self.rows], counts[self.rows]
        i, j = np.divmod(operator.indices, block.size)
        self._upper = operator.copy()
        self._upper.data *= np.sign(j - i) + 1
        self._upper.eliminate_zeros()
        self._chunks = []
        width = max(1, _CHUNK_ENTRIES // block.size**2)
        edges = [0, *(np.flatnonzero(np.diff(counts)) + 1), len(counts)]
        for low, high in zip(edges, edges[1:], strict=False):
            for first in range(low, high, width):
                last = min(first + width, high)
                span = slice(operator.indptr[first], operator.indptr[last])
                entries = (part[span].reshape(last - first, -1) for part in (i, j, operator.data))
                self._chunks.append((first, last, *entries))

    def strips(self, weight: Array, part: int = 0, parts: int = 1) -> Iterator[tuple[Array, Array]]:
        """Some of the rows of this block's share of M, on the columns `self.rows`."""
        for first, last, i, j, value in self._chunks[part::parts]:
            products = (weight[i] * value[:, :, None]).mT @ weight[j]
            yield self.rows[first:last], (self._upper @ products.reshape(last - first, -1).T).T


class SchurMatrix:
    def __init__(self, groups: list[list[Block]], operators: list[sparse.csr_array], threads: int) -> None:
        self._operators, self._threads = operators, threads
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
            for chosen, strip in block.strips(weight):
                rows.append(np.repeat(chosen, len(block.rows)))
                columns.append(np.tile(block.rows, len(chosen)))
                values.append(strip.ravel())
        total = self._small_part(weights)
        if values:
            places = (np.concatenate(rows), np.concatenate(columns))
            total += sparse.csr_array((np.concatenate(values), places), shape=total.shape)
        return total

    def fill(self, matrix: Array, weights: list[Array]) -> None:
        self._small_part(weights).toarray(out=matrix)

        def add(block: _LargeBlock, weight: Array, part: int) -> None:
            back = np.argsort(block.rows)
            for chosen, strip in block.strips(weight, part, self._threads):
                if len(back) == self._rows:
                    matrix[chosen] += strip.take(back, axis=1)
                else:
                    matrix[np.ix_(chosen, block.rows)] += strip

        with ThreadPoolExecutor(self._threads) as pool:
            for block, weight in self._large_blocks(weights):
                for job in [pool.submit(add, block, weight, part) for part in range(self._threads)]:
                    job.result()
