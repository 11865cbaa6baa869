"""Simple rational points near numerical ones."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from ...rationals import simplest_near
from .batches import Array
from .landscape import Landscape, Vector, to_floats

_DISTANCES = np.array([0.5, 0.1, 2e-2, 3e-3, 3e-4, 1e-5, 1e-7, 1e-10, 1e-13])  # coarse to fine
_LARGEST_DENOMINATOR = 10**5  # a longer fraction is no simpler than the float


@dataclass(frozen=True)
class Snap:
    """A rational point that is feasible as far as doubles can tell."""

    numerators: Array
    denominators: Array
    source: int
    """The row of the point that it is near."""
    level: float
    noise: float

    @property
    def floats(self) -> Array:
        return self.numerators / self.denominators

    def stands_for(self, x: Array, lengths: Array) -> bool:
        """Whether it is close to `x`, and too simple to be a mere approximation."""
        distances = abs(self.floats - x)
        simple = (self.denominators <= 64) | (self.denominators**2 * distances < 1e-3)
        return bool((simple & (distances <= 0.02 * lengths)).all())

    def vector(self) -> Vector:
        return [fmpq(int(p), int(q)) for p, q in zip(self.numerators, self.denominators, strict=True)]


def convergents(x: Array, distance: Array | float) -> tuple[Array, Array]:
    """For each entry, the first convergent of its continued fraction that is within the distance."""
    p, q, p0, q0 = np.rint(x), np.ones_like(x), np.ones_like(x), np.zeros_like(x)
    rest = x - p
    while (far := (abs(p / q - x) > distance) & (abs(q) < 1e15) & (abs(rest) > 1e-18)).any():
        inverse = 1 / np.where(far, rest, 1)
        whole = np.rint(inverse)
        p, p0 = np.where(far, whole * p + p0, p), np.where(far, p, p0)
        q, q0 = np.where(far, whole * q + q0, q), np.where(far, q, q0)
        rest = np.where(far, inverse - whole, rest)
    return p * np.sign(q) + 0.0, abs(q)


def snaps(land: Landscape, points: Array) -> Iterator[Snap]:
    """Simple points near the given ones, the simplest first."""
    tried = np.tile(points, (len(_DISTANCES), 1))
    p, q = convergents(tried, np.repeat(_DISTANCES, len(points))[:, None] * land.unit)
    x = p / q
    simple = (q * np.minimum(land.unit, 1) <= _LARGEST_DENOMINATOR) & (x == land.clip(x))
    distinct = {(x[i].tobytes(), i % len(points)): i for i in np.flatnonzero(simple.all(axis=1))}
    rows = np.array(list(distinct.values()), int)
    values, noise = land.batch.values(x[rows])
    feasible = (land.violations(values) <= noise[:, 1:]).all(axis=1) & np.isfinite(noise[:, 0])
    heights = np.log(abs(p[rows]) + q[rows]).sum(axis=1) + 1e-3 * (p[rows] < 0).sum(axis=1)
    for k in np.argsort(heights, kind="stable"):
        if feasible[k]:
            yield Snap(p[rows[k]], q[rows[k]], int(rows[k] % len(points)), values[k, 0], noise[k, 0])


def recognised(value: fmpq, bits: int, unit: float = 1.0) -> fmpq | None:
    """The rational that a number known to `bits` bits evidently is: one far simpler than chance allows."""
    size = abs(value) + simplest_near(unit, unit / 2)
    guess = simplest_near(value, size / 2**bits)
    return guess if guess.q**2 * size < 2 ** (bits * 3 // 4) or (guess.q == 1 and size < 2**bits) else None


def recognised_point(land: Landscape, point: Vector, bits: int) -> Vector | None:
    vector = []
    for coordinate, unit in zip(point, land.unit, strict=True):
        if (guess := recognised(coordinate, bits, unit)) is None:
            return None
        vector.append(guess)
    return vector


def decimal_steps(land: Landscape, point: Vector, digits: int) -> Vector:
    """For each coordinate, the power of ten that keeps this many digits of its length."""
    return [fmpq(10) ** (int(e) - digits) for e in np.floor(np.log10(land.lengths(to_floats(point))))]


def rounded(value: fmpq, step: fmpq) -> fmpq:
    return (value / step + fmpq(1, 2)).floor() * step
