"""Signs for a point whose sizes are known, so that the large terms of a polynomial come out negative."""

from collections.abc import Mapping

import numpy as np

from ...problem.polynomial import Polynomial
from .circuit import odd_variables
from .numbers import log_size


def signed_point(objective: Polynomial, log_sizes: Mapping[str, float]) -> dict[str, float]:
    """Variables without a size are zero. Making terms negative is a linear system over GF(2)."""
    bits = {name: 2 << i for i, name in enumerate(log_sizes)}
    logs, equations = [], []
    for monomial, coefficient in objective:
        if (odd := odd_variables(monomial)) and all(name in bits for name, _ in monomial):
            logs.append(log_size(coefficient) + sum([e * log_sizes[name] for name, e in monomial]))
            # The lowest bit says that the term needs an odd number of negative variables.
            equations.append(sum([bits[name] for name in odd]) + (coefficient > 0))
    pivots: dict[int, int] = {}
    for k in np.argsort(-np.array(logs), kind="stable")[: 4 * len(bits)]:
        equation = equations[k]
        while equation.bit_length() in pivots:
            equation ^= pivots[equation.bit_length()]
        if equation > 1:
            pivots[equation.bit_length()] = equation
    negative = 1
    for length in sorted(pivots):
        negative |= ((pivots[length] & negative).bit_count() % 2) << (length - 1)
    if equations:
        negative = _descend(negative, list(bits.values()), equations, np.exp(np.array(logs) - max(logs)))
    sizes = {name: float(np.exp(min(log, 700))) for name, log in log_sizes.items()}
    return {name: -size if negative & bits[name] else size for name, size in sizes.items()}


def _descend(negative: int, bits: list[int], equations: list[int], sizes: np.ndarray) -> int:
    """Flip single signs while that lowers the sum of the terms."""
    values = sizes * [1 if (equation & negative).bit_count() % 2 else -1 for equation in equations]
    members: dict[int, list[int]] = {bit: [] for bit in bits}
    for k, equation in enumerate(equations):
        equation &= ~1
        while equation:
            members[equation & -equation].append(k)
            equation &= equation - 1
    columns = {bit: np.array(terms, dtype=int) for bit, terms in members.items()}
    for _ in range(10):
        before = negative
        for bit, terms in columns.items():
            if values[terms].sum() > 1e-12:
                values[terms] *= -1
                negative ^= bit
        if negative == before:
            break
    return negative
