"""Local search from many starts at once: projected Newton steps on an augmented Lagrangian."""

from dataclasses import dataclass

import numpy as np

from .batches import NOISE, Array
from .landscape import Landscape

HORIZON = 1e9
"""A search that gets this many times further out than it began has escaped."""

_LONG_STEPS = np.array([1.0, 3.0])  # multiples of Newton's step that are tried first
_SHORT_STEPS = np.array([0.4, 0.12, 0.03, 4e-3, 3e-4, 1e-5, 1e-7])  # and if those fail
_STEPS_PER_ROUND = 12  # before the multipliers are updated regardless
_HOPELESS = 1e-5
"""How far above the best minimum, relative to the objective's size, a slow search is given up."""
_FIRST_RADIUS = 0.3  # of the trust region, relative to the lengths
_AT_REST = 1e-11  # a relative move this short is rounding error
_ROUND_OVER = 1e-3  # a full step this short is near enough to update the multipliers
_STIFFENING = 6  # a constraint's weight grows by this while its error falls slowly


@dataclass(frozen=True)
class Ends:
    """Where searches stopped, and whether each had come to rest."""

    points: Array
    settled: Array


class Penalty:
    """Multipliers and weights of the augmented Lagrangian, with a row for each search."""

    def __init__(self, land: Landscape, x: Array, stiffness: Array) -> None:
        self.land, terms = land, land.batch.terms(x)
        values = land.batch.totals(terms)
        # Gradients may vanish at the start itself, so look one short step away too.
        lengths = land.lengths(x)
        beside = x + lengths * np.cos(np.arange(land.n)) / 8
        sizes = land.batch.slopes(x, terms, lengths)
        sizes += land.batch.slopes(beside, land.batch.terms(beside), lengths)
        sizes = np.where(sizes > 0, sizes / 2, 1)
        # A constraint on a few of many variables has only their share of the objective to resist.
        widths = np.bincount(land.batch.sparsity[0], minlength=land.batch.count)[1:]
        shares = np.minimum(1, 8 * widths / land.n)
        self.weights = stiffness[:, None] * shares * sizes[:, :1] / sizes[:, 1:] ** 2
        self.size = sizes[:, 0]
        self.multipliers = np.zeros_like(self.weights)
        self.errors = land.violations(values)
        self.leash = 2 * self.errors + sizes[:, 1:] / 2
        """A search that violates a constraint by more is being dragged off by the objective."""

    def forces(self, rows: Array, values: Array) -> Array:
        pull = self.multipliers[rows] - self.weights[rows] * values[:, 1:]
        return np.where(self.land.equations, pull, np.maximum(pull, 0))

    def _gaps(self, rows: Array, values: Array) -> Array:
        slack = self.multipliers[rows] / self.weights[rows]
        return np.where(self.land.equations, values[:, 1:], np.minimum(values[:, 1:], slack))

    def merit(self, rows: Array, values: Array) -> Array:
        if not self.weights.size:
            return values[:, 0]
        gaps = self._gaps(rows, values)
        return values[:, 0] + (gaps * (self.weights[rows] * gaps / 2 - self.multipliers[rows])).sum(axis=1)

    def tighten(self, rows: Array, values: Array) -> Array:
        """Tell which searches were dragged off the set, and hold those more firmly from now on."""
        dragged = self.land.violations(values) > self.leash[rows]
        self.weights[rows] *= np.where(dragged, 10, 1)
        self.leash[rows] *= np.where(dragged, 1.5, 1)
        return np.asarray(dragged.any(axis=1))

    def update(self, rows: Array, x: Array) -> Array:
        """End a round for these searches; tell which of them satisfy the constraints."""
        batch, terms = self.land.batch, self.land.batch.terms(x)
        values = batch.totals(terms)
        errors = abs(self._gaps(rows, values))
        allowed = NOISE * batch.totals(abs(terms)) + 1e-14 * batch.slopes(x, terms, self.land.lengths(x))
        met = errors <= allowed[:, 1:]
        self.multipliers[rows] = self.forces(rows, values)
        self.weights[rows] *= np.where(met | (errors < self.errors[rows] / 30), 1, _STIFFENING)
        self.errors[rows] = errors
        return np.asarray(met.all(axis=1))


def descend(land: Landscape, starts: Array, stiffness: Array, steps: int) -> Ends:
    """`stiffness` says how firmly each search is held to the constraints at first."""
    x = land.clip(starts)
    penalty, constrained = Penalty(land, x, stiffness), bool(len(land.equations))
    horizon = HORIZON * (land.unit + abs(x)).max(axis=1)
    radius, age, idle = np.full(len(x), _FIRST_RADIUS), np.zeros(len(x), int), np.zeros(len(x), int)
    settled, rows = np.zeros(len(x), bool), np.arange(len(x))
    incumbent = np.inf
    for step in range(steps):
        here = x[rows]
        direction, merit, noise = _newton_step(land, penalty, rows, here, radius[rows])
        there, gain, share, values = _line_search(land, penalty, rows, here, direction, merit, noise)
        moved = (abs(there - here) / land.lengths(here)).max(axis=1)
        radius[rows] = np.clip(np.where(share < 1, moved, 2.5 * radius[rows]), 1e-9, 1)
        idle[rows] = np.where(gain > noise, 0, idle[rows] + 1)
        resting = ((moved < _AT_REST) & (gain <= 1e3 * noise)) | (idle[rows] > 3)
        if constrained:
            there = np.where(penalty.tighten(rows, values)[:, None], here, there)
            age[rows] += 1
            due = resting | ((moved < _ROUND_OVER) & (share >= 1)) | (age[rows] >= _STEPS_PER_ROUND)
            if due.any():
                ended = rows[due]
                resting[due] &= penalty.update(ended, there[due])
                age[ended], radius[ended] = 0, np.maximum(radius[ended], 0.01)
        x[rows], settled[rows] = there, resting
        incumbent = min(incumbent, (merit - noise)[resting].min(initial=np.inf))
        # Stragglers cost as much as a full batch, so only those near the lead may take long.
        margin = _HOPELESS * penalty.size[rows] if 3 * step > steps + 20 else np.inf
        hopeful = merit < incumbent + margin
        rows = rows[hopeful & ~resting & (abs(there).max(axis=1) < horizon[rows]) & (idle[rows] < 12)]
        if not len(rows):
            break
    return Ends(x, settled)


def _newton_step(
    land: Landscape, penalty: Penalty, rows: Array, x: Array, radius: Array
) -> tuple[Array, Array, Array]:
    """A descent direction, the merit, and the merit's rounding error."""
    batch, terms = land.batch, land.batch.terms(x)
    values = batch.totals(terms)
    forces = penalty.forces(rows, values)
    weights = np.hstack([np.ones((len(x), 1)), -forces])
    gradient, hessian = batch.gradient(x, terms, weights), batch.hessian(x, terms, weights)
    if forces.size:
        normals = batch.jacobian(x, terms)[:, 1:]
        springs = penalty.weights[rows] * (land.equations | (forces > 0))
        hessian += (normals.transpose(0, 2, 1) * springs[:, None, :]) @ normals
    lengths = land.lengths(x)
    room = np.where(gradient > 0, x - land.lower, land.upper - x)
    held = room <= 1e-3 * radius[:, None] * lengths
    bending = np.maximum(np.einsum("bii->bi", hessian), 1e-300)
    to_bound = -np.sign(gradient) * np.minimum(room, abs(gradient) / bending)
    free = np.where(held, 0, lengths)
    scaled = hessian * free[:, :, None] * free[:, None, :]
    curvatures, axes = np.linalg.eigh(np.where(np.isfinite(scaled), scaled, 0))
    slopes = ((gradient * free)[:, None, :] @ axes)[:, 0]
    # Flipping negative curvature leads away from saddles; the floor ignores slopes that are only noise.
    floor = 1e-15 * abs(curvatures).max(axis=1, keepdims=True) + 1e-300
    along = -slopes / np.maximum(abs(curvatures) + floor, abs(slopes) / radius[:, None])
    direction = np.where(held, to_bound, (axes @ along[:, :, None])[:, :, 0] * free)
    noise = NOISE / 4 * (batch.totals(abs(terms)) * abs(weights)).sum(axis=1)
    return direction, penalty.merit(rows, values), noise


def _line_search(
    land: Landscape, penalty: Penalty, rows: Array, x: Array, direction: Array, merit: Array, noise: Array
) -> tuple[Array, Array, Array, Array]:
    """The new points, what they gain, the share of the step taken, and the polynomials' values there."""
    there, gain, share = x.copy(), np.zeros(len(x)), np.zeros(len(x))
    values, failed = np.zeros((len(x), land.batch.count)), np.arange(len(x))
    for shares in (_LONG_STEPS, _SHORT_STEPS):
        trials = land.clip(x[failed, None] + shares[:, None] * direction[failed, None]).reshape(-1, land.n)
        found = land.batch.totals(land.batch.terms(trials))
        merits = penalty.merit(np.repeat(rows[failed], len(shares)), found).reshape(-1, len(shares))
        gains = np.where(np.isfinite(merits), merit[failed, None] - merits, -np.inf)
        # The plain Newton step wins ties: it still converges when values no longer tell points apart.
        scores = gains + np.where(shares == 1, 2 * noise[failed, None], 0)
        best = scores.argmax(axis=1)
        good = scores.max(axis=1) > 0
        chosen, taken = (np.arange(len(failed)) * len(shares) + best)[good], failed[good]
        there[taken], values[taken] = trials[chosen], found[chosen]
        gain[taken], share[taken] = gains.ravel()[chosen], shares[best[good]]
        failed = failed[~good]
        if not len(failed):
            break
    return there, gain, share, values
