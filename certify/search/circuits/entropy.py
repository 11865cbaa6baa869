"""The relative-entropy (SAGE) program for a sum of nonnegative circuits.

Terms c_i x^a_i outweigh b x^beta when some nu >= 0 has sum nu_i (a_i - beta) = 0 and
sum nu_i (1 - log(nu_i / c_i)) >= |b|.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from ...problem.polynomial import Monomial, Polynomial
from ...rationals import exact
from ..reduce.scale import balanced
from .circuit import Signs, is_nonnegative
from .conic import CONSTANT, Affine, maximise
from .lagrangian import Column, Covers


@dataclass(frozen=True)
class Amount:
    value: fmpq
    significance: float
    """Its size in the scaled program, where the solver's errors are all alike."""


@dataclass(frozen=True)
class Cover:
    inner: Monomial
    worth: Amount
    """The size of the inner coefficient that it outweighs."""
    outer: list[Monomial]
    nu: np.ndarray
    log_prices: np.ndarray
    """Of c / nu, in the polynomial's own variables."""


@dataclass(frozen=True)
class Optimum:
    value: fmpq
    multipliers: list[Amount]
    covers: list[Cover]


def _balance(covers: Covers) -> list[Affine]:
    """The equations sum nu_i (a_i - beta) = 0, with the nu numbered from 0."""
    rows: list[Affine] = []
    start = 0
    for inner, outer in covers.items():
        exponents = [dict(monomial) for monomial in outer]
        for name, e in inner if outer else ():
            rows.append({start + i: a.get(name, 0) - e for i, a in enumerate(exponents)})
        start += len(outer)
    return rows


def on_faces(covers: Covers) -> Covers:
    """Keep the outer monomials that can have nu > 0. The others would leave the program no interior."""
    count = sum(map(len, covers.values()))
    if not count:
        return covers
    # The equations are homogeneous, so every t = min(nu, 1) that can be positive reaches 1.
    limits: list[Affine] = [
        row
        for k in range(count)
        for row in ({k: 1, count + k: -1}, {count + k: 1}, {CONSTANT: 1, count + k: -1})
    ]
    solution = maximise(np.repeat([0.0, 1.0], count), _balance(covers), limits)
    if solution is None:
        return covers
    kept = iter(solution[count:] > 0.5)
    return {inner: [monomial for monomial in outer if next(kept)] for inner, outer in covers.items()}


def solve(
    objective: Polynomial,
    columns: Sequence[Column],
    covers: Covers,
    signs: Signs,
    margin: float,
    solver: str | None,
) -> Optimum | None:
    """The best bound when each cover counts for (1 - margin) of its worth."""
    pairs = [(inner, monomial) for inner, outer in covers.items() for monomial in outer]
    # The unknowns: nu, c and -nu log(nu / c) for each pair, then the multipliers, then the bound.
    count, first = len(pairs), 3 * len(pairs)
    polynomials = [objective - objective.constant, *(column.product for column in columns)]
    units = balanced(polynomials)
    varying, *products = map(units.polynomial, polynomials)
    unit, *sizes = map(_size, [varying, *products])
    remainder: dict[Monomial, dict[int, float]] = defaultdict(dict)
    remainder[()][first + len(columns)] = -1
    for monomial, coefficient in varying:
        remainder[monomial][CONSTANT] = float(coefficient / unit)
    for j, (product, size) in enumerate(zip(products, sizes, strict=True)):
        for monomial, coefficient in product:
            remainder[monomial][first + j] = -float(coefficient / size)
    worth: dict[Monomial, dict[int, float]] = defaultdict(dict)
    for k, (inner, monomial) in enumerate(pairs):
        remainder[monomial][count + k] = -1
        worth[inner] |= {k: 1 - margin, 2 * count + k: 1 - margin}

    zero = _balance(covers)
    nonnegative: list[Affine] = [{first + j: 1} for j, column in enumerate(columns) if not column.is_equation]
    for monomial, row in remainder.items():
        if is_nonnegative(monomial, signs):
            nonnegative.append(row | worth[monomial])
        elif worth[monomial]:
            nonnegative += [row | worth[monomial], {j: -value for j, value in row.items()} | worth[monomial]]
        else:
            zero.append(row)
    cones = [{j: 1} for k in range(count) for j in (2 * count + k, k, count + k)]
    gain = np.append(np.zeros(first + len(columns)), 1)
    x = maximise(gain, zero, nonnegative, cones, solver)
    if x is None:
        return None
    found, start = [], 0
    for inner, outer in covers.items():
        span = np.arange(start, start := start + len(outer))
        nu, c = np.maximum(x[span], 1e-300), np.maximum(x[count + span], 1e-300)
        held, bits = float(np.sum(x[span] + x[2 * count + span])), units.bits(inner)
        shifts = np.array([bits - units.bits(monomial) for monomial in outer])
        amount = Amount(exact(held) * unit / fmpq(2) ** bits, held)
        found.append(Cover(inner, amount, outer, nu, np.log(c) - np.log(nu) + shifts * np.log(2)))
    multipliers = [Amount(exact(v) * unit / size, abs(v)) for v, size in zip(x[first:-1], sizes, strict=True)]
    return Optimum(objective.constant + exact(x[-1]) * unit, multipliers, found)


def _size(polynomial: Polynomial) -> fmpq:
    return max((abs(coefficient) for _, coefficient in polynomial), default=fmpq(1))
