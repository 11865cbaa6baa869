"""Drop monomials whose diagonal Gram entry must be zero. No certificate is lost.

A coefficient that must vanish, and that only diagonal entries of one sign can reach, forces them all to
zero, and with them their rows and columns. Repeated, this leaves no monomial outside half the Newton
polytope, and none whose moments could grow without bound for free.
"""

from collections.abc import Collection

import numpy as np

from .gram import Gram


def without_zero_diagonals(grams: list[Gram], rows: int, reachable: Collection[int]) -> list[Gram]:
    """`reachable` are the rows that the right side or a free variable touches."""
    if not grams:
        return grams
    blocks = [gram.block for gram in grams]
    starts = np.cumsum([0, *(block.size for block in blocks)])
    row, value = np.concatenate([b.row for b in blocks]), np.concatenate([b.value for b in blocks])
    i = np.concatenate([b.i + start for b, start in zip(blocks, starts, strict=False)])
    j = np.concatenate([b.j + start for b, start in zip(blocks, starts, strict=False)])
    alive = np.ones(starts[-1], dtype=bool)
    while True:
        rises, falls = np.zeros((2, rows), dtype=bool)
        rises[row[(value >= 0) | (i != j)]] = falls[row[(value <= 0) | (i != j)]] = True
        forced = rises != falls
        forced[list(reachable)] = False
        if not forced.any():
            break
        alive[i[forced[row]]] = False
        kept = alive[i] & alive[j]
        row, i, j, value = row[kept], i[kept], j[kept], value[kept]
    survivors = [np.flatnonzero(part).tolist() for part in np.split(alive, starts[1:-1])]
    pairs = zip(grams, survivors, strict=True)
    return [gram if len(kept) == gram.order else gram.keeping(kept) for gram, kept in pairs if kept]
