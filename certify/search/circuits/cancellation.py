"""Make coefficients that nearly cancel do so exactly."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat

from ...problem.polynomial import Polynomial
from ...rationals import exact, solve_exactly
from .numbers import shortened

_MOST_ENTRIES = 100_000  # exact elimination is too slow beyond


def cancel(
    target: Polynomial, parts: Sequence[Polynomial], factors: Sequence[fmpq], tolerance: float
) -> list[fmpq] | None:
    """Short factors near these, such that target - sum factor * part is zero wherever it nearly was.

    The constant term is left alone. The largest factors take up the correction.
    """
    slack = exact(tolerance)
    scaled = [part * -factor for part, factor in zip(parts, factors, strict=True)]
    rest = Polynomial.sum([target, *scaled])
    sizes = Polynomial.sum(Polynomial({m: abs(c) for m, c in p}) for p in [target, *scaled])
    rows = [m for m, size in sizes if m and abs(rest.coefficient(m)) <= 10 * slack * size]
    if len(rows) * len(parts) > _MOST_ENTRIES:
        return None
    result = [factor and shortened(factor, tolerance) for factor in factors]
    order = sorted((j for j, factor in enumerate(factors) if factor), key=lambda j: -abs(factors[j]))
    error = Polynomial.sum([target, *(parts[j] * -result[j] for j in order)])
    system = [[p.coefficient(m) for p in [*(parts[j] for j in order), error]] for m in rows]
    if (changes := solve_exactly(fmpq_mat(system))) is None:
        return None
    for k, change in changes.items():
        result[order[k]] += change
    return result
