"""Exact solutions near a float one: by projection where that is enough, else by solving again."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from flint import fmpq

from ... import kernel
from ...decimals import decimal_exponent
from ...problem.problem import Problem
from ...rationals import exact, shortest_decimal, simplest_near, to_float
from ...search.findings import GiveUp
from ...search.squares.relaxation.formulation import ExactSolution
from ...search.squares.rounding.feasibility import NoSolution, exact_solution
from ...search.squares.rounding.optimum import Aim, best_solution
from ...search.squares.rounding.precision import Effort
from ...search.squares.rounding.rationalization import rationalize
from ...search.witnesses.snapping import rounded
from ...solvers.program import Array
from .identity import Identity
from .multipliers import Multiplier

_EFFORT = Effort(seconds=30, precise_seconds=5)
_LOSS = 1e-11
_SHARP = 1e-7
"""A value this close to the relaxation's may be equal to it. Both are in the relaxation's units."""
_SIMPLE_DENOMINATOR = 1000


@dataclass(frozen=True)
class Fit:
    claimed: fmpq
    error: fmpq
    """The largest difference in a coefficient, the constant aside."""


@dataclass(frozen=True)
class Mended:
    verdict: kernel.Verdict
    method: str


def mend(problem: Problem, multipliers: list[Multiplier], claimed: fmpq | None) -> Iterator[Fit | Mended]:
    """Ever better bounds for the target, up to the claimed one or else the one that the matrices imply."""
    identity = Identity(problem, multipliers)
    free, error = identity.fit()
    if claimed is None:
        implied = identity.unscaled(exact(free[-1]))
        noise = max(error, abs(identity.unscaled(fmpq(1)) - identity.unscaled(fmpq(0))) / 10**13)
        claimed = rounded(implied, fmpq(10) ** (decimal_exponent(noise) + 1))
    yield Fit(claimed, error)
    best = None
    for method, solutions in (
        ("projection", _projections(identity, free, claimed)),
        ("solving again in the same bases", _solutions(identity, claimed)),
    ):
        for solution in solutions:
            value = _shortened(identity.unscaled(solution.free[-1]), claimed)
            if best is None or value > best:
                best = value
                yield Mended(kernel.check(identity.certificate(solution, value)), method)
            if best == claimed:
                return


def _shortened(value: fmpq, claimed: fmpq) -> fmpq:
    if value >= claimed or value.q <= _SIMPLE_DENOMINATOR:
        return min(value, claimed)
    spare = min(claimed - value, (1 + abs(value)) / 10**9) / 1000
    return shortest_decimal(value - spare, value)


def _raised(matrix: Array, floor: float) -> Array:
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * np.maximum(values, floor)) @ vectors.T if values[0] < floor else matrix


def _projections(identity: Identity, free: Array, claimed: fmpq) -> Iterator[ExactSolution]:
    """The first that works, as more and more of the bound goes to the constant's square to make room."""
    relaxation, top = identity.relaxation, identity.scaled(claimed)
    if relaxation.unreachable() is not None:
        return
    start = min(top, exact(free[-1]))
    lower = (shortest_decimal(start - fmpq(2, 10**k), start - fmpq(1, 10**k)) for k in range(12, 0, -2))
    for value in [top, *lower]:
        matrices, room = identity.matrices(), free[-1] - to_float(value)
        for gram, matrix in zip(relaxation.grams, matrices, strict=True):
            if not gram.role.factors and () in gram.basis and abs(room) < np.inf:
                matrix[gram.basis.index(()), gram.basis.index(())] += room
        floor = max(to_float(start - value) / 1000, 1e-14)
        with suppress(np.linalg.LinAlgError):
            if solution := rationalize(relaxation, [_raised(m, floor) for m in matrices], free, [value]):
                yield solution
                return


def _solutions(identity: Identity, claimed: fmpq) -> Iterator[ExactSolution]:
    """The best bound that these bases allow; then the claim or a simple number, if that may be the best."""
    top, estimate = to_float(identity.scaled(claimed)), None
    try:
        for optimum in best_solution(identity.relaxation, Aim(lambda _: _LOSS, sufficient=top), _EFFORT):
            estimate = optimum.estimate
            if optimum.exact:
                yield optimum.exact
    except NoSolution:
        raise GiveUp("no sum of squares in these bases gives any bound") from None
    candidates = [claimed]
    if estimate is not None:
        value = identity.unscaled(exact(estimate))
        simple = simplest_near(value, identity.unscaled(exact(estimate + _SHARP)) - value)
        candidates = [claimed] * (top < estimate + _SHARP)
        candidates += [simple] * (simple < claimed and simple.q <= _SIMPLE_DENOMINATOR)
    for value in candidates:
        with suppress(GiveUp):
            solution = exact_solution(identity.at(value), _EFFORT)
            yield replace(solution, free=[*solution.free, identity.scaled(value)])
