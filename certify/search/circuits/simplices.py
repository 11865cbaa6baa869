"""From covers with real weights to circuits on simplices, whose weights are small integers."""

from collections.abc import Sequence

import numpy as np
from flint import fmpq, fmpz_mat

from ...problem.polynomial import Monomial, Polynomial
from ...rationals import exact
from .entropy import Cover
from .numbers import log_size, shortened
from .sketch import Sketch

# The kernel raises coefficients to these powers, and limits the size of the result.
_MOST_WEIGHT = 50_000

_Piece = tuple[float, list[Monomial], np.ndarray, np.ndarray]
"""A circuit's inner size, outer monomials, integer weights, and log outer coefficients per unit of size."""


def sketch_of(covers: Sequence[Cover], polynomial: Polynomial, negligible: float) -> Sketch | None:
    """Circuits whose inner terms add up exactly; those with a negligible share are left out."""
    inner: list[tuple[Monomial, fmpq]] = []
    position: dict[Monomial, int] = {(): 0}
    owner, corner, weight, logs = [], [], [], []
    for cover in covers:
        pieces = sorted(_pieces(cover, negligible), key=lambda piece: piece[0])
        if not pieces:
            return None
        total = sum(piece[0] for piece in pieces)
        shares = [shortened(exact(size / total), 1e-11) for size, *_ in pieces[:-1]]
        for share, (_, outer, weights, shape) in zip([*shares, 1 - sum(shares)], pieces, strict=True):
            coefficient = polynomial.terms[cover.inner] * share
            owner += [len(inner)] * len(outer)
            corner += [position.setdefault(monomial, len(position)) for monomial in outer]
            weight += weights.tolist()
            logs += (shape + log_size(coefficient)).tolist()
            inner.append((cover.inner, coefficient))
    return Sketch(inner, list(position), *map(np.array, (owner, corner, weight, logs)))


def _pieces(cover: Cover, negligible: float) -> list[_Piece]:
    """Carathéodory's theorem: peel simplices off nu, each with its part of the coefficients."""
    exponents = [dict(monomial) for monomial in cover.outer]
    offsets = np.array([[a.get(name, 0) - e for a in exponents] for name, e in cover.inner])
    left, floor, pieces = cover.nu.copy(), negligible * cover.nu.sum(), []
    while len(support := np.flatnonzero(left > floor)):
        support = _independent(offsets, left, support)
        weights = _weights(offsets[:, support])
        if weights is None:
            left[support[np.argmin(left[support])]] = 0
            continue
        support, weights = support[weights > 0], weights[weights > 0]
        mean = weights / weights.sum()
        mass = (left[support] / mean).min()
        left[support] -= mass * mean
        left[support[np.argmin(left[support])]] = 0
        log_prices = cover.log_prices[support]
        shape = np.log(mean) + log_prices - mean @ log_prices
        pieces.append((mass * np.exp(mean @ log_prices), [cover.outer[i] for i in support], weights, shape))
    total = sum(piece[0] for piece in pieces)
    return [piece for piece in pieces if piece[0] > negligible * total]


def _independent(offsets: np.ndarray, masses: np.ndarray, support: np.ndarray) -> np.ndarray:
    """Affinely independent points among these, with the same centre of mass in their hull."""
    lifted, masses = np.vstack([offsets, np.ones(len(masses))]), masses.copy()
    while True:
        some = support[: len(lifted) + 1]
        _, singular, directions = np.linalg.svd(lifted[:, some])
        if len(singular) == len(some) and singular[-1] > 1e-10 * singular[0]:
            return support
        rates = directions[-1] / masses[some]
        fastest = np.argmax(abs(rates))
        masses[some] = np.maximum(masses[some] - directions[-1] / rates[fastest], 1e-200)
        support = np.delete(support, fastest)


def _weights(offsets: np.ndarray) -> np.ndarray | None:
    """The least integer weights that balance the points, if they are nonnegative."""
    basis, nullity = fmpz_mat(offsets.tolist()).nullspace()
    if nullity != 1:
        return None
    column = np.array([int(basis[i, 0]) for i in range(offsets.shape[1])], dtype=object)
    weights = column // np.gcd.reduce(column) * (1 if column.sum() > 0 else -1)
    return weights.astype(int) if weights.min() >= 0 and weights.sum() <= _MOST_WEIGHT else None
