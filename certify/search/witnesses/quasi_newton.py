"""Local search without Hessians, for problems so large that a step must take linear time."""

import numpy as np
from scipy.optimize import Bounds, minimize

from .batches import Array
from .descent import HORIZON, Ends, Penalty
from .landscape import Landscape

_ROUNDS = 16  # updates of the multipliers


def descend(land: Landscape, starts: Array, stiffness: Array, steps: int) -> Ends:
    """Like `descent.descend`, one start at a time, by L-BFGS-B; `steps` counts evaluations."""
    ends = np.array([_search(land, x, k, steps) for x, k in zip(land.clip(starts), stiffness, strict=True)])
    return Ends(ends, abs(ends).max(axis=1) < 1e3 * (1 + abs(starts).max(axis=1)))


def _search(land: Landscape, x: Array, stiffness: float, steps: int) -> Array:
    penalty, row = Penalty(land, x[None], np.array([stiffness / 10])), np.zeros(1, int)
    horizon = HORIZON * (1 + abs(x).max())
    bounds = Bounds(land.lower, land.upper) if np.isfinite([land.lower, land.upper]).any() else None

    def merit(point: Array) -> tuple[float, Array]:
        terms = land.batch.terms(point[None])
        values = land.batch.totals(terms)
        weights = np.hstack([[[1]], -penalty.forces(row, values)])
        value, gradient = penalty.merit(row, values)[0], land.batch.gradient(point[None], terms, weights)[0]
        # A smooth, rising function of the merit, which tames the growth of high powers in line searches.
        ratio = value / size
        if not np.isfinite(ratio + gradient.sum()):
            return 1e3, np.zeros(land.n)
        return np.arcsinh(ratio), gradient / size / np.hypot(1, ratio)

    def stop_beyond_horizon(point: Array) -> None:
        if abs(point).max() > horizon:
            raise StopIteration

    constrained = bool(len(land.equations))
    for _ in range(_ROUNDS if constrained else 2):
        size, share = abs(land.batch.terms(x[None])).sum() + 1e-12, steps // (12 if constrained else 2)
        options = {"maxfun": share, "maxiter": share, "ftol": 1e-17, "gtol": 0}
        end = minimize(
            merit,
            x,
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options=options,
            callback=stop_beyond_horizon,
        ).x
        if constrained and penalty.tighten(row, land.batch.values(end[None])[0])[0]:
            continue
        x = end
        if abs(x).max() > horizon or (constrained and penalty.update(row, x[None])[0]):
            break
    return x
