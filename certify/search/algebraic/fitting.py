"""A rational function close to a root, and equal to it at the points where a claim is tight."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq, fmpq_mat

from ...problem.polynomial import Polynomial
from ...rationals import simplest_near, to_float
from ...solvers.program import Array
from .samples import Samples

Zero = tuple[dict[str, fmpq], fmpq]
"""A point, and the root's value there."""

_ROUNDS = 12
_RIDGE = 1e-12
_ROUNDINGS = (0.05, 0.01, 1e-3, 1e-4)
"""Of coefficients, relative to the largest. A coarse one may hit a tangent exactly."""


@dataclass(frozen=True)
class Target:
    samples: Samples
    values: Array
    """Of the root."""
    tolerance: Array
    """The squared relative error that would use up all the claim's slack."""
    zeros: Sequence[Zero]


def _exact_span(
    top: Sequence[Polynomial], bottom: Sequence[Polynomial], zeros: Sequence[Zero]
) -> list[list[fmpq]]:
    """Coefficient vectors of the fractions that interpolate the zeros."""
    size = len(top) + len(bottom)
    rows = [[*(m.evaluate(z) for m in top), *(-value * m.evaluate(z) for m in bottom)] for z, value in zeros]
    reduced, rank = fmpq_mat(rows or [[fmpq(0)] * size]).rref()
    pivots = {next(k for k in range(size) if reduced[r, k]): r for r in range(rank)}
    return [
        [-reduced[pivots[k], free] if k in pivots else fmpq(k == free) for k in range(size)]
        for free in range(size)
        if free not in pivots
    ]


def fits(
    target: Target, top: Sequence[Polynomial], bottom: Sequence[Polynomial]
) -> list[tuple[Polynomial, Polynomial]]:
    """Numerators and denominators in these monomials, with the simplest coefficients first."""
    if not (span := _exact_span(top, bottom, target.zeros)):
        return []
    basis = np.array([[*map(to_float, vector)] for vector in span]).T
    above = np.array([target.samples.values(m) for m in top]).T @ basis[: len(top)]
    columns = np.array([target.samples.values(m) for m in bottom]).T
    below, scale = columns @ basis[len(top) :], np.abs(columns).sum(axis=1)
    emphasis, best = np.ones(len(scale)), (np.inf, np.zeros(len(span)))
    # Lawson's weights lead from least squares to the least maximum. A relative error above 1 costs no more.
    relevant = target.tolerance < 1
    for _ in range(_ROUNDS):
        misses = (above / target.values[:, None] - below) / (scale * np.sqrt(target.tolerance))[:, None]
        weighted = misses * np.sqrt(emphasis * np.where(relevant, 1, _RIDGE))[:, None]
        gram, mean = weighted.T @ weighted, (below / scale[:, None]).mean(axis=0)
        if not np.isfinite(gram).all() or not mean.any():
            return []
        units = np.sqrt(np.diag(gram)) + _RIDGE
        found = (
            np.linalg.solve(gram / np.outer(units, units) + _RIDGE * np.eye(len(span)), mean / units) / units
        )
        found /= mean @ found
        errors = np.where(
            relevant, np.minimum(np.abs(above @ found / (below @ found) / target.values - 1), 1), 0
        )
        errors /= np.sqrt(target.tolerance)
        if errors.max() < best[0]:
            best = errors.max(), found
        scale = np.maximum(np.abs(below @ found), scale / 10)
        emphasis *= errors / (errors.max() + _RIDGE) + 0.05
        emphasis /= emphasis.max()
    if not np.isfinite(best[0]):
        return []
    pairs = []
    for rounding in _ROUNDINGS:
        weights = [simplest_near(x, rounding) for x in (best[1] / np.abs(best[1]).max()).tolist()]
        vector = [
            sum((w * v[k] for w, v in zip(weights, span, strict=True)), fmpq(0)) for k in range(len(basis))
        ]
        terms = [m * c for m, c in zip([*top, *bottom], vector, strict=True)]
        pairs.append((Polynomial.sum(terms[: len(top)]), Polynomial.sum(terms[len(top) :])))
    return [pair for pair in dict.fromkeys(pairs) if all(pair)]
