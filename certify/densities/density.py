"""Probability densities on a box, in floats."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import kernel
from ..kernel import data
from ..kernel.measures import Box, integral
from ..problem.errors import InputError
from ..problem.polynomial import Polynomial, natural_key
from .bases import to_chebyshev
from .series import Series, mean_of_member


def weighted_square(root: Polynomial, weighted: Iterable[str]) -> Polynomial:
    return root * root * Polynomial.product(1 - Polynomial.squared_norm([name]) for name in weighted)


class Density:
    """A polynomial density relative to `measure`, the Chebyshev or the uniform distribution on `box`."""

    def __init__(self, box: Box, measure: str, factors: Sequence[Series]) -> None:
        """The density is the product of the factors, which share no variable, on the centred box."""
        self.variables = tuple(sorted(box.sides, key=natural_key))
        try:
            self.box = {v: (float(box.sides[v][0]), float(box.sides[v][1])) for v in self.variables}
        except OverflowError:
            raise InputError("the box is too large for floating point") from None
        self.measure, self._factors = measure, factors
        self._low, self._high = np.reshape(list(self.box.values()), (-1, 2)).T

    @classmethod
    def from_certificate(cls, source: Any) -> "Density":
        """The density in a certificate's JSON, or in a result that has one. The kernel checks it first."""
        verdict = kernel.check(getattr(source, "certificate", source))
        witness = verdict.certificate["proof"].get("witness")
        if not witness or witness["kind"] != "density":
            raise InputError("this certificate holds no density; those of `upper` do")
        names, measure = verdict.problem.variables, witness["measure"]
        box = Box.read(witness["box"], verdict.problem)
        square = weighted_square(data.polynomial(witness["root"]), witness["weighted"])
        expansion = to_chebyshev(square / integral(square, Polynomial.of(1), measure))
        degrees = np.array(
            [[term.get(v, 0) for v in names] for term in map(dict, expansion.terms)], dtype=int
        )
        # A side that is one point has no coordinate to tell its centred values apart: integrate them out.
        flat = np.array([box.sides[name][0] == box.sides[name][1] for name in names], dtype=bool)
        means = mean_of_member(degrees[:, flat], measure).prod(axis=1)
        coefficients = np.array([float(c) for _, c in expansion]) * means
        return cls(box, measure, [Series(np.flatnonzero(~flat).tolist(), degrees[:, ~flat], coefficients)])

    def __call__(self, *coordinates: ArrayLike) -> np.ndarray:
        """The values, for one array per variable, broadcast together; zero outside the box."""
        if len(coordinates) != len(self.variables):
            raise InputError(f"expected one array for each of {', '.join(self.variables)}")
        arrays = np.broadcast_arrays(*coordinates)
        points = np.array([array.ravel() for array in arrays], dtype=float).T if arrays else np.empty((1, 0))
        within = np.clip(points, self._low, self._high)
        width = self._high - self._low
        centred = 2 * (within - self._low) / np.where(width > 0, width, 1) - 1
        values = (within == points).all(axis=1).astype(float)
        for factor in self._factors:
            values *= np.maximum(factor.evaluate(centred), 0)
        return values.reshape(arrays[0].shape if arrays else ())

    def sample(self, count: int, seed: int = 0) -> np.ndarray:
        """Independent points of the box, one to a row, with a column for each of `variables`."""
        if not isinstance(count, int | np.integer) or count < 0:
            raise InputError(f"the number of samples must be a whole number, 0 or more, not {count!r}")
        uniform = np.random.default_rng(seed).random((count, len(self.variables)))
        centred = np.zeros_like(uniform)
        for factor in self._factors:
            centred[:, factor.axes] = factor.transport(uniform, self.measure)
        return np.clip(self._low + (centred + 1) / 2 * (self._high - self._low), self._low, self._high)

    def __repr__(self) -> str:
        sides = ", ".join(f"{low:g} <= {name} <= {high:g}" for name, (low, high) in self.box.items())
        return f"<Density for the {self.measure.title()} measure on {sides}>"
