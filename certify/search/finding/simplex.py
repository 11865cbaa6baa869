"""Exact nonnegative weights, by the simplex method from a basis that floats suggest."""

from collections.abc import Sequence

from flint import fmpq, fmpq_mat, nmod_mat

Column = Sequence[fmpq]

_PRIME = 2**61 - 1
_MOST_WORK = 3 * 10**9  # bits in the products that price the columns: a few seconds
_SPARE_PIVOTS = 40  # beyond twice the number of rows; a good start needs few


def _pivots(matrix: fmpq_mat) -> list[int]:
    """Modulo a prime, since the echelon form over the rationals has enormous entries."""
    echelon, rank = nmod_mat(matrix.numer_denom()[0], _PRIME).rref()
    return [next(k for k, entry in enumerate(row) if int(entry)) for row in echelon.tolist()[:rank]]


def _improve(
    columns: list[Column], costs: Column, target: fmpq_mat, basis: list[int], artificial: int | None = None
) -> list[fmpq]:
    """Pivot in place, from a feasible basis, and return its weights. It stops when `artificial` has left."""
    table, work = fmpq_mat(columns), 0
    lengths = [max(map(abs, column)) or fmpq(1) for column in columns]
    for left in reversed(range(2 * len(basis) + _SPARE_PIVOTS)):
        rows = fmpq_mat([columns[k] for k in basis])
        weights = rows.transpose().solve(target).entries()
        bits = max([weight.height_bits() for weight in weights])
        work += len(basis) * len(columns) * bits
        if not left or work > _MOST_WORK or (artificial is not None and artificial not in basis):
            break
        prices = (table * rows.solve(fmpq_mat([[costs[k]] for k in basis]))).entries()
        gain, entering = max([((p - costs[k]) / lengths[k], k) for k, p in enumerate(prices)])
        if gain <= 0:
            break
        change = rows.transpose().solve(fmpq_mat([[x] for x in columns[entering]])).entries()
        ratios = [(weights[i] / x, basis[i] != artificial, i) for i, x in enumerate(change) if x > 0]
        if not ratios:
            break
        basis[min(ratios)[2]] = entering
    return weights


def cheapest_weights(given: Sequence[Column], costs: Column, wanted: Column) -> dict[int, fmpq] | None:
    """Positive weights with which columns add up to `wanted`, at a low cost. Early ones are tried first."""
    if not any(wanted):
        return {}
    whole = fmpq_mat([*given, wanted])
    basis = _pivots(whole.transpose())
    if basis[-1] == len(given):
        return None
    kept = _pivots(fmpq_mat([given[k] for k in basis]))
    columns: list[Column] = [[column[row] for row in kept] for column in given]
    target = fmpq_mat([[wanted[row]] for row in kept])
    weights = fmpq_mat([columns[k] for k in basis]).transpose().solve(target).entries()
    if min(weights) < 0:
        # One artificial column takes up all that is negative, and is then driven out.
        shortfall = fmpq_mat([[min(weight, fmpq(0)) for weight in weights]])
        extra, artificial = (shortfall * fmpq_mat([columns[k] for k in basis])).entries(), len(columns)
        basis[weights.index(min(weights))] = artificial
        weights = _improve([*columns, extra], [*[fmpq(0)] * artificial, fmpq(1)], target, basis, artificial)
        if artificial in basis:
            found = {k: weight for k, weight in zip(basis, weights, strict=True) if weight}
            return None if artificial in found else found
    weights = _improve(columns, costs, target, basis)
    return {k: weight for k, weight in zip(basis, weights, strict=True) if weight}
