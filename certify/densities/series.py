"""Chebyshev series in floats on [-1, 1]^n: evaluation, and sampling one coordinate after another."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev

_CHUNK_ENTRIES = 2**21


@dataclass(frozen=True)
class Series:
    """Term t is coefficients[t] times the product over i of T_degrees[t, i](coordinate axes[i])."""

    axes: list[int]
    degrees: np.ndarray
    coefficients: np.ndarray

    def evaluate(self, points: np.ndarray) -> np.ndarray:
        """At points given one to a row."""
        values = np.empty(len(points))
        for chunk in self._chunks(len(points)):
            terms = np.ones((len(points[chunk]), len(self.coefficients)))
            for axis, degrees in zip(self.axes, self.degrees.T, strict=True):
                terms *= _members(points[chunk, axis], degrees)
            values[chunk] = terms @ self.coefficients
        return values

    def transport(self, uniform: np.ndarray, measure: str) -> np.ndarray:
        """Map uniform points of [0, 1]^n to points with this density, by its conditional distributions."""
        means = mean_of_member(self.degrees, measure)
        later = np.ones_like(means)
        later[:, :-1] = np.cumprod(means[:, :0:-1], axis=1)[:, ::-1]
        points = np.empty((len(uniform), len(self.axes)))
        for chunk in self._chunks(len(uniform)):
            terms = np.tile(self.coefficients, (len(uniform[chunk]), 1))
            for i, (axis, degrees) in enumerate(zip(self.axes, self.degrees.T, strict=True)):
                by_degree = (degrees == np.arange(degrees.max() + 1)[:, None]) * later[:, i]
                points[chunk, i] = _quantiles(by_degree @ terms.T, uniform[chunk, axis], measure)
                terms *= _members(points[chunk, i], degrees)
        return points

    def _chunks(self, count: int) -> list[slice]:
        step = max(1, _CHUNK_ENTRIES // len(self.coefficients))
        return [slice(start, start + step) for start in range(0, count, step)]


def mean_of_member(degrees: np.ndarray, measure: str) -> np.ndarray:
    """The integral of T_k against the probability measure, for each k."""
    if measure == "chebyshev":
        return (degrees == 0).astype(float)
    return np.divide(1, 1 - degrees**2, out=np.zeros(degrees.shape), where=degrees % 2 == 0)


def _members(coordinates: np.ndarray, degrees: np.ndarray) -> np.ndarray:
    return chebyshev.chebvander(coordinates, degrees.max())[:, degrees]


def _quantiles(densities: np.ndarray, levels: np.ndarray, measure: str) -> np.ndarray:
    """By bisection, for one unnormalised density in each column."""
    if measure == "lebesgue":
        primitive = chebyshev.chebint(densities, lbnd=-1)

        def mass_below(x: np.ndarray) -> np.ndarray:
            return chebyshev.chebval(x, primitive, tensor=False)
    else:
        # With x = cos(angle), T_k integrates to -sin(k angle) / k = -sin(angle) T_k'(x) / k^2.
        slope = chebyshev.chebder(densities / np.maximum(1, np.arange(len(densities)))[:, None] ** 2)

        def mass_below(x: np.ndarray) -> np.ndarray:
            waves = np.sqrt(1 - x * x) * chebyshev.chebval(x, slope, tensor=False)
            return densities[0] * np.arccos(-x) - waves

    wanted = levels * mass_below(np.ones(len(levels)))
    points = np.zeros(len(levels))
    for halving in range(1, 50):
        points += np.where(mass_below(points) < wanted, 1, -1) * 0.5**halving
    return points
