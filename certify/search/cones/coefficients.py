"""A form in nonnegative variables, as a sum of monomials and of monomials times squares of binomials."""

import math
from collections.abc import Mapping
from functools import cache
from itertools import product

import numpy as np
from flint import fmpq

from ...rationals import exact

Exponents = tuple[int, ...]
Terms = dict[Exponents, fmpq]
Binomial = tuple[fmpq, Exponents, Exponents, fmpq]
"""(w, a, b, k) stands for w * (y^(a/2) - k * y^(b/2))^2."""

_MAX_STEPS = 150
"""Directions in which to look for two positive terms on opposite sides of a negative one."""
_ROUNDS = 40
_SPARE = 1e-3
"""The share of each coefficient that is kept back for rounding."""
_BITS = 14


@cache
def _steps(dimension: int) -> list[Exponents]:
    reach = {2: 8, 3: 4, 4: 2}.get(dimension, 1)
    heads = product(range(-reach, reach + 1), repeat=dimension - 1)
    found = [step for head in heads if (step := (*head, -sum(head))) > (0,) * dimension]
    return sorted(found, key=lambda step: sum(e * e for e in step))[:_MAX_STEPS]


def logarithm(value: fmpq) -> float:
    return math.log(abs(int(value.p))) - math.log(int(value.q))


def _short(size: float) -> fmpq:
    """A number with few bits, just above the one with this logarithm."""
    shift = math.floor(size / math.log(2)) - _BITS
    return exact(math.ceil(math.exp(size - shift * math.log(2)))) * fmpq(2) ** shift


def decomposition(terms: Mapping[Exponents, fmpq]) -> tuple[list[Binomial], Terms] | None:
    """The squares, and the nonnegative terms that remain. Each negative term is paid for by AM-GM."""
    negative = [e for e, c in terms.items() if c < 0]
    if not negative:
        return [], dict(terms)
    positive, steps = [e for e, c in terms.items() if c > 0], np.array(_steps(len(negative[0])))
    if not positive or not len(steps):
        return None
    # One integer for each exponent vector, so that neighbours are found by sorting.
    weights = (sum(negative[0]) + 2 * int(np.abs(steps).max()) + 1) ** np.arange(steps.shape[1] - 1)
    codes, middles = (np.array(listed)[:, :-1] @ weights for listed in (positive, negative))
    order, offsets = np.argsort(codes), steps[:, :-1] @ weights
    ends = [middles[:, None] + sign * offsets for sign in (1, -1)]
    places = [order[np.minimum(np.searchsorted(codes[order], end), len(codes) - 1)] for end in ends]
    usable = (codes[places[0]] == ends[0]) & (codes[places[1]] == ends[1])
    if not usable.any(axis=1).all():
        return None
    payee, left, right = np.nonzero(usable)[0], places[0][usable], places[1][usable]
    have, need = (np.array([logarithm(terms[e]) for e in listed]) for listed in (positive, negative))
    # What a pair could pay with all of its two terms, as a share of the debt.
    power = 2 * (1 - _SPARE) * np.exp(np.clip((have[left] + have[right]) / 2 - need[payee], -200, 200))
    if np.bincount(payee, power).min() < 1 - 2 * _SPARE:
        return None
    shares, urgency = np.ones((2, len(payee))), np.ones(len(negative))
    for _ in range(_ROUNDS):
        totals = np.bincount(left, shares[0], len(positive)) + np.bincount(right, shares[1], len(positive))
        shares /= np.array([totals[left], totals[right]])
        paid = power * np.sqrt(shares[0] * shares[1])
        covered = np.bincount(payee, paid)
        if covered.min() >= 1:
            break
        urgency /= covered
        urgency /= urgency.max()
        shares = np.tile(np.maximum(paid / covered[payee] * urgency[payee], 1e-100), (2, 1))
    else:
        return None
    rest, found = dict(terms), []
    for k in np.lexsort((-paid, payee)).tolist():
        middle, a, b = negative[payee[k]], positive[left[k]], positive[right[k]]
        if rest[middle] < 0:
            first, second = have[left[k]] + math.log(shares[0, k]), have[right[k]] + math.log(shares[1, k])
            ratio = _short((second - first) / 2)
            weight = min(
                _short(first + math.log(1 - _SPARE)), _short(logarithm(rest[middle] / ratio / 2) + 1e-9)
            )
            found.append((weight, a, b, ratio))
            rest[a] -= weight
            rest[b] -= weight * ratio * ratio
            rest[middle] += 2 * weight * ratio
    return (found, {e: c for e, c in rest.items() if c}) if min(rest.values()) >= 0 else None
