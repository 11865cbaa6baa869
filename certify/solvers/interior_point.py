"""A primal-dual path-following method: Nesterov-Todd scaling and Mehrotra's corrector.

It works only on scaled variables, X = G L G^T and S = G^-T L G^-1 with L diagonal, which stay well
conditioned in doubles however small the gap. All that is ill conditioned sits in a `NewtonSystem`, so
one method serves large blocks, full double precision and any higher precision.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Protocol, TypeVar

import numpy as np

from .program import Array, Iterate, Solution, Status

Stacks = list[Array]
"""Blocks of equal order are stacked, so that numpy treats thousands of small ones at once."""

Enough = Callable[[Iterate], bool]
T = TypeVar("T")

_MAX_ITERATIONS = 120  # several times what a solvable program takes
_PATIENCE = 6  # iterations without progress that count as a stall
_CENTRING_STEPS = 4  # Newton's method needs few near the path
_DIVERGED = 1e10  # an objective this large has run off along a ray
_LEAST_CENTRING = 0.03  # some is always kept, since rounding needs iterates well inside the cone
_PROGRESS = 0.9  # an error must fall below this share of its record to count


class NewtonSystem(Protocol):
    spectrum: Stacks
    """The diagonal of L."""

    def iterate(self) -> Iterate: ...

    def factor(self) -> None: ...

    def direction(self, total: Stacks) -> tuple[Stacks, Stacks]:
        """Scaled steps dX and dS that remove both infeasibilities and have dX + dS = total."""

    def advance(self, scaling: Stacks, inverse: Stacks, primal_step: float, dual_step: float) -> None:
        """Take the last direction, and replace G by G * scaling."""


def groups_by(keys: Sequence[T]) -> list[list[int]]:
    members = defaultdict(list)
    for position, key in enumerate(keys):
        members[key].append(position)
    return list(members.values())


def unstack(stacks: Stacks, groups: list[list[int]]) -> list[Array]:
    found = {b: stack[k] for stack, group in zip(stacks, groups, strict=True) for k, b in enumerate(group)}
    return [found[b] for b in range(len(found))]


def diagonal(spectrum: Array) -> Array:
    return spectrum[:, :, None] * np.eye(spectrum.shape[1])


def congruence(factor: Array, spectrum: Array) -> Array:
    return (factor * spectrum[:, None, :]) @ factor.mT


def _longest_step(spectra: Stacks, steps: Stacks) -> float:
    least = 0.0
    for spectrum, step in zip(spectra, steps, strict=True):
        root = np.sqrt(spectrum)
        least = min(least, np.linalg.eigvalsh(step / root[:, :, None] / root[:, None, :]).min())
    return -1 / min(least, -1e-3)


def _moved(spectra: Stacks, steps: Stacks, length: float) -> Stacks:
    return [diagonal(spectrum) + length * step for spectrum, step in zip(spectra, steps, strict=True)]


def _corrector(system: NewtonSystem) -> tuple[Stacks, float]:
    """What dX + dS should be, judging by a predictor step; and how far that step could go."""
    spectra = system.spectrum
    gap = sum((spectrum**2).sum() for spectrum in spectra)
    dx, ds = system.direction([-diagonal(spectrum) for spectrum in spectra])
    primal, dual = min(1, _longest_step(spectra, dx)), min(1, _longest_step(spectra, ds))
    reached = sum(
        (x * s).sum() for x, s in zip(_moved(spectra, dx, primal), _moved(spectra, ds, dual), strict=True)
    )
    boldness = min(primal, dual)
    centring = min(1, max(_LEAST_CENTRING, (max(reached, 0) / gap) ** 2))
    target = centring * gap / sum(spectrum.size for spectrum in spectra)
    totals = []
    for spectrum, x, s in zip(spectra, dx, ds, strict=True):
        wanted = 2 * diagonal(target - spectrum**2) - x @ s - s @ x
        totals.append(wanted / (spectrum[:, :, None] + spectrum[:, None, :]))
    return totals, boldness


def _step(system: NewtonSystem, only_centre: bool = False) -> None:
    spectra = system.spectrum
    system.factor()
    if only_centre:
        mean = np.concatenate([spectrum.ravel() ** 2 for spectrum in spectra]).mean()
        totals, boldness = [diagonal(mean / spectrum - spectrum) for spectrum in spectra], 0.0
    else:
        totals, boldness = _corrector(system)
    dx, ds = system.direction(totals)
    caution = 0.9 + 0.08 * boldness
    primal, dual = (min(1, caution * _longest_step(spectra, step)) for step in (dx, ds))

    scalings, inverses, system.spectrum = [], [], []
    for x, s in zip(_moved(spectra, dx, primal), _moved(spectra, ds, dual), strict=True):
        left, right = np.linalg.cholesky(x), np.linalg.cholesky(s)
        u, spectrum, vt = np.linalg.svd(right.mT @ left)
        root = np.sqrt(spectrum)[:, None, :]
        scalings.append(left @ vt.mT / root)
        inverses.append((right @ u / root).mT)
        system.spectrum.append(spectrum)
    system.advance(scalings, inverses, primal, dual)


def _centred(system: NewtonSystem, last: Iterate) -> Iterate:
    """On the central path the range of X errs by about the gap; beside it, by the gap's square root."""
    with suppress(np.linalg.LinAlgError):
        for _ in range(_CENTRING_STEPS):
            _step(system, only_centre=True)
            if not (now := system.iterate()).error < 3 * last.error:
                break
            last = now
    return last


def follow_path(
    system: NewtonSystem, enough: Enough, centre: Enough | None = None, patience: int = _PATIENCE
) -> Solution:
    """Iterate until `enough` accepts, the iterates diverge along a ray, or progress stops.

    If `centre` accepts the final iterate too, it is moved onto the central path.
    """
    path = [system.iterate()]
    records, idle = np.full(3, np.inf), 0
    with np.errstate(all="ignore"):
        while idle < patience and len(path) < _MAX_ITERATIONS:
            try:
                _step(system)
                now = system.iterate()
            except np.linalg.LinAlgError:
                break
            errors = np.array([now.gap, now.primal_error, now.dual_error])
            if not np.isfinite(errors).all():
                break
            path.append(now)
            if enough(now):
                path[-1] = _centred(system, now) if centre and centre(now) else now
                return Solution(Status.SOLVED, path)
            if now.dual_objective > _DIVERGED * (1 + now.dual_error):
                return Solution(Status.INFEASIBLE, path)
            if -now.objective > _DIVERGED * (1 + now.primal_error):
                return Solution(Status.UNBOUNDED, path)
            # An error far below the largest is no longer what stands in the way.
            gained = (errors < _PROGRESS * records) & (errors > 1e-4 * errors.max())
            before, after = (abs(it.dual_objective - it.objective) for it in path[-2:])
            escaping = after > 1.5 * before > 1
            records, idle = np.where(gained, errors, records), 0 if gained.any() or escaping else idle + 1
    best = min(range(len(path)), key=lambda k: path[k].error)
    return Solution(Status.STALLED, path[: best + 1])
