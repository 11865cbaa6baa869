"""Several polynomials and their derivatives at many points at once, in doubles or in FLINT's numbers.

With m = x^e, the derivative in x_i is e_i * m / x_i. So one table of term values serves every derivative.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from flint import arb, ctx, fmpq

from ...problem.polynomial import Polynomial
from ...rationals import log2
from ...solvers.program import Array

NOISE = 2.0**-49
"""A generous bound on the rounding error of a value, relative to the sum of its terms' sizes."""


_NEGLIGIBLE = 1e-90  # covers the error of moving coordinates off zero


class _Sums:
    """The linear map that adds weight * input[source] to output[target]."""

    def __init__(self, source: Array, target: Array, weight: Array, inputs: int, outputs: int) -> None:
        order = np.argsort(target, kind="stable")
        self.source, self.weight, self.outputs = source[order], weight[order], outputs
        self.firsts = np.flatnonzero(np.diff(target[order], prepend=-1))
        self.targets = target[order][self.firsts]
        self.matrix = None
        if inputs * outputs <= min(60 * len(source) + 2000, 4_000_000):
            self.matrix = np.zeros((inputs, outputs))
            np.add.at(self.matrix, (source, target), weight)

    def __call__(self, rows: Array) -> Array:
        if self.matrix is not None and rows.dtype != object:
            return rows @ self.matrix
        result = np.zeros((len(rows), self.outputs), rows.dtype)
        if len(self.source):
            result[:, self.targets] = np.add.reduceat(rows[:, self.source] * self.weight, self.firsts, axis=1)
        return result


class Batch:
    """Polynomial k is held divided by `scales[k]`, so that no coefficient overflows a double."""

    def __init__(self, polynomials: Sequence[Polynomial], names: Sequence[str]) -> None:
        self.count, self.n = len(polynomials), len(names)
        self.scales = [fmpq(2) ** max(map(log2, p.terms.values()), default=0) for p in polynomials]
        self._rationals = [c / s for p, s in zip(polynomials, self.scales, strict=True) for _, c in p]
        self.coefficients = np.array([int(c.p) / int(c.q) for c in self._rationals])
        self.owner = np.repeat(np.arange(self.count), [len(p) for p in polynomials])
        monomials = [m for p in polynomials for m in p.terms]
        self.size = len(monomials)
        powers: dict[tuple[str, int], int] = {}
        power = np.array([powers.setdefault(pair, len(powers)) for m in monomials for pair in m], int)
        position = {name: i for i, name in enumerate(names)}
        self._bases = np.array([position[name] for name, _ in powers], int)
        self._exponents = np.array([exponent for _, exponent in powers], int)
        # One entry for each variable of each term.
        self._widths = np.array([len(m) for m in monomials], int)
        self._firsts = np.cumsum(self._widths) - self._widths
        self.term = np.repeat(np.arange(self.size), self._widths)
        self.variable, self.exponent = self._bases[power], self._exponents[power]
        self._factors = np.full((self._widths.max(initial=1), self.size), len(powers))
        self._factors[np.arange(len(power)) - self._firsts[self.term], self.term] = power
        self.totals = _Sums(np.arange(self.size), self.owner, np.ones(self.size, int), self.size, self.count)

    def terms(self, x: Array) -> Array:
        """The value of every term, with a row for each row of `x`."""
        x, precise = _off_zero(x), x.dtype == object
        table = np.ones((len(self._bases) + 1, len(x)), x.dtype)
        if precise:
            table[:-1] = x.T[self._bases] ** self._exponents[:, None]
        else:
            # The library's power function is far slower on negative bases.
            bases, exponents = x.T[self._bases], self._exponents[:, None]
            table[:-1] = np.copysign(abs(bases) ** exponents, np.where(exponents % 2, bases, 1))
        coefficients = np.array([arb(c) for c in self._rationals], object) if precise else self.coefficients
        product = table[self._factors[0]] * coefficients[:, None]
        for factor in self._factors[1:]:
            product *= table[factor]
        return product.T

    @cached_property
    def float_scales(self) -> Array:
        return np.array([2.0 ** min(max(log2(scale), -1000), 1000) for scale in self.scales])

    def finite_totals(self, x: Array) -> Array:
        """The polynomials' values. One that is not finite leaves the others as they are."""
        terms = self.terms(x)
        if np.isfinite(terms).all():
            return self.totals(terms)
        is_bad = ~np.isfinite(terms)
        return np.where(self.totals(is_bad * 1.0) > 0, np.nan, self.totals(np.where(is_bad, 0, terms)))

    def values(self, x: Array) -> tuple[Array, Array]:
        """The polynomials' values, and bounds on their rounding errors."""
        terms = self.terms(x)
        return self.totals(terms), NOISE * self.totals(abs(terms)) + _NEGLIGIBLE

    def gradient(self, x: Array, terms: Array, weights: Array) -> Array:
        """Of the weighted sum of the polynomials."""
        return self._gradient(terms * weights[:, self.owner]) / _off_zero(x)

    def hessian(self, x: Array, terms: Array, weights: Array) -> Array:
        """Of the weighted sum of the polynomials."""
        x = _off_zero(x)
        sums = self._hessian(terms * weights[:, self.owner]).reshape(len(x), self.n, self.n)
        return sums / x[:, :, None] / x[:, None, :]

    def jacobian(self, x: Array, terms: Array) -> Array:
        return self._jacobian(terms).reshape(len(x), self.count, self.n) / _off_zero(x)[:, None, :]

    def partials(self, x: Array, terms: Array) -> Array:
        """The entries of the Jacobian at the places listed in `sparsity`."""
        return self._partials(terms) / _off_zero(x)[:, self.sparsity[1]]

    def slopes(self, x: Array, terms: Array, lengths: Array) -> Array:
        """How much each polynomial changes, to first order, when each variable moves by its length."""
        return self._row_sums(abs(self.partials(x, terms)) * lengths[:, self.sparsity[1]])

    @cached_property
    def sparsity(self) -> tuple[Array, Array]:
        """Each polynomial paired with each variable that occurs in it."""
        return np.divmod(self._cells[0], self.n)

    @cached_property
    def _cells(self) -> tuple[Array, Array]:
        return np.unique(self.owner[self.term] * self.n + self.variable, return_inverse=True)

    @cached_property
    def _gradient(self) -> _Sums:
        return _Sums(self.term, self.variable, self.exponent, self.size, self.n)

    @cached_property
    def _jacobian(self) -> _Sums:
        cells = self.owner[self.term] * self.n + self.variable
        return _Sums(self.term, cells, self.exponent, self.size, self.count * self.n)

    @cached_property
    def _partials(self) -> _Sums:
        return _Sums(self.term, self._cells[1], self.exponent, self.size, len(self._cells[0]))

    @cached_property
    def _row_sums(self) -> _Sums:
        rows = self.sparsity[0]
        return _Sums(np.arange(len(rows)), rows, np.ones(len(rows), int), len(rows), self.count)

    @cached_property
    def _hessian(self) -> _Sums:
        partners = self._widths[self.term]
        a = np.repeat(np.arange(len(self.term)), partners)
        within = np.arange(len(a)) - np.repeat(np.cumsum(partners) - partners, partners)
        b = self._firsts[self.term[a]] + within
        weights = self.exponent[a] * (self.exponent[b] - (a == b))
        return _Sums(
            self.term[a], self.variable[a] * self.n + self.variable[b], weights, self.size, self.n**2
        )


def _off_zero(x: Array) -> Array:
    """Move zeros by a negligible amount, so that they can be divided by."""
    if x.dtype == object:
        return np.where(x == 0, np.array(arb(2) ** (-4 * ctx.prec)), x)
    tiny = _NEGLIGIBLE / 1e10
    return np.where(abs(x) < tiny, tiny, x)
