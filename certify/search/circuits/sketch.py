"""Circuits whose outer coefficients are still approximate, and two ways to make them exact."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from flint import fmpq

from ...problem.polynomial import Monomial, Polynomial
from ...rationals import exact
from .circuit import Circuit
from .numbers import LOG_TEN, exact_root, from_log, log_size, recognised, root_above

_DIGITS = 14  # of a coefficient: whole numbers this long are exact in doubles
_FLOAT_ERROR = 1e-15  # a generous relative error of one operation
_MOST_RECOGNISED = 5000  # outer terms; each takes a continued fraction


@dataclass(frozen=True)
class Sketch:
    """The arrays have one entry for each outer term, in the order of `owner`."""

    inner: Sequence[tuple[Monomial, fmpq]]
    monomials: Sequence[Monomial]
    """The outer monomials. The first is 1."""
    owner: np.ndarray
    """A position in `inner`."""
    corner: np.ndarray
    """A position in `monomials`."""
    weight: np.ndarray
    log_coefficient: np.ndarray

    def spans(self) -> list[tuple[int, int]]:
        return list(pairwise(np.searchsorted(self.owner, np.arange(len(self.inner) + 1)).tolist()))

    def per_circuit(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.owner, values, len(self.inner))


def log_sums(groups: np.ndarray, logs: np.ndarray, count: int) -> np.ndarray:
    """For each group, the logarithm of the sum of its exp(logs)."""
    top = np.full(count, -1e300)
    np.maximum.at(top, groups, logs)
    with np.errstate(divide="ignore"):
        return top + np.log(np.bincount(groups, np.exp(logs - top[groups]), count))


def allocate(sketch: Sketch, supply: Polynomial) -> list[Circuit] | None:
    """Share out the coefficients of `supply` among the circuits, in whole units of a power of ten.

    Circuits without a constant term are served first. The others divide what is left, and their constants
    make up for the rounding. Floats decide, with room for their error; the kernel has the last word.
    """
    owner, corner, weight, count = sketch.owner, sketch.corner, sketch.weight, len(sketch.monomials)
    stock = [fmpq(1), *map(supply.coefficient, sketch.monomials[1:])]
    if any(stock[i] <= 0 for i in np.unique(corner)):
        return None
    scales = [math.floor(log_size(c) / LOG_TEN) - _DIGITS if c else 0 for c in stock]
    units = [fmpq(10) ** scale for scale in scales]
    available = np.array([int((c / unit).floor()) for c, unit in zip(stock, units, strict=True)])
    log_unit = LOG_TEN * np.array(scales)[corner]

    total = sketch.per_circuit(weight)
    log_share = np.log(weight / total[owner])
    log_inner = np.array([log_size(coefficient) for _, coefficient in sketch.inner])

    def deficit(logs: np.ndarray, counted: np.ndarray) -> np.ndarray:
        """The logarithm of the AM-GM test's shortfall, rounded up."""
        error = sketch.per_circuit(counted * (abs(logs) + abs(log_share) + 1)) + total * abs(log_inner)
        return total * log_inner - sketch.per_circuit(counted * (logs - log_share)) + _FLOAT_ERROR * error

    constant = corner == 0
    rigid = (sketch.per_circuit(constant) == 0)[owner]
    flexible = ~rigid & ~constant
    logs = sketch.log_coefficient
    needed = logs + (deficit(logs, weight) / total)[owner] - log_unit + _FLOAT_ERROR * abs(log_unit)
    if not np.all(needed[rigid] < (_DIGITS + 1) * LOG_TEN):
        return None
    amount = np.ones(len(owner))
    amount[rigid] += np.floor(np.exp(needed[rigid]))
    left = available - np.bincount(corner, amount, count)
    if np.any(left[corner] < 0):
        return None
    fraction = np.exp(logs[flexible] - log_sums(corner[flexible], logs[flexible], count)[corner[flexible]])
    fraction /= np.bincount(corner[flexible], fraction, count)[corner[flexible]]
    amount[flexible] += np.floor(fraction * left[corner[flexible]])
    # The fractions may add up to a little over 1; the largest share gives the excess back.
    excess = np.bincount(corner, amount, count) - available
    for i in np.flatnonzero(excess[1:] > 0) + 1:
        amount[np.argmax(amount * (flexible & (corner == i)))] -= excess[i]

    if constant.any():
        mantissa = np.log(amount / 10.0**_DIGITS)
        given = mantissa + LOG_TEN * (np.array(scales) + _DIGITS)[corner]
        constants = (deficit(given, weight * ~constant)[owner] / weight + log_share)[constant]
        scale = math.floor(constants.max() / LOG_TEN) - _DIGITS
        units[0] = fmpq(10) ** scale
        room = _FLOAT_ERROR * abs(scale * LOG_TEN)
        amount[constant] += np.floor(np.exp(constants - scale * LOG_TEN + room))
    entries = zip(corner.tolist(), amount.astype(np.int64).tolist(), weight.tolist(), strict=True)
    outer = [(sketch.monomials[i], units[i] * k, w) for i, k, w in entries]
    return [Circuit(outer[a:b], inner) for (a, b), inner in zip(sketch.spans(), sketch.inner, strict=True)]


def recognise(sketch: Sketch, supply: Polynomial, tolerance: float) -> list[Circuit] | None:
    """Circuits with simple coefficients that leave no slack, if the sketch is this close to some.

    Where an inner term is not a whole term of `supply`, its size is arbitrary and only the shape is simple.
    """
    if len(sketch.owner) > _MOST_RECOGNISED:
        return None
    circuits = []
    for (a, b), (monomial, coefficient) in zip(sketch.spans(), sketch.inner, strict=True):
        unit = fmpq(1) if supply.coefficient(monomial) == coefficient else abs(coefficient)
        outer, simple = [], True
        for k in sorted(range(a, b), key=lambda k: sketch.corner[k] == 0):
            corner, value = sketch.monomials[sketch.corner[k]], from_log(sketch.log_coefficient[k])
            whole = supply.coefficient(corner)
            if unit == 1 and abs(whole - value) <= value * exact(tolerance):
                value = whole
            elif found := recognised(value / unit, tolerance):
                value = found * unit
            elif corner:
                simple = False
            outer.append((corner, value, int(sketch.weight[k])))
        last, value, weight = outer[-1]
        required = Circuit(outer, (monomial, coefficient)).shortfall() * value**weight
        # A circuit with a constant must be tight for the bound to be exact; another may have room to spare.
        root = root_above(required, weight) if last else simple and exact_root(required, weight)
        if not root:
            return None
        circuits.append(Circuit([*outer[:-1], (last, root, weight)], (monomial, coefficient)))
    return circuits
