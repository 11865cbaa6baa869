"""Local search in a region, from many starts at once: Newton steps on an augmented Lagrangian with barriers.

Bounds are kept strictly, so that functions stay defined. Other constraints may be violated on the way, so
the method needs no interior, and bears equations that depend on each other.
"""

from dataclasses import dataclass

import numpy as np

from .batches import Array
from .region import Linearised, Region

_SHARES = np.array([1.0, 0.5, 0.2, 0.05, 1e-2, 1e-3, 1e-5])  # of Newton's step, tried all at once
_SIDES = np.array([[1.0], [-1.0]])
_TO_BOUNDARY = 0.995  # the share of the way to a bound that one step may go
_FINAL_BARRIER = 1e-12  # relative to the objective's size
_STRAIN = 1e-2  # the least barrier, relative to the mean penalty
_NEAR = 1e-2  # a search with smaller violations gets longer rounds, as stiffening would only slow it
_FEASIBLE = 1e-10  # a violation relative to its constraint's slope
_STEPS_PER_ROUND = 10  # before the multipliers are updated regardless
_PLANE_STEPS = 6
_STIFFEST = 1e13  # beyond this, doubles no longer see the objective
_HORIZON = 1e9  # a search that is this many times further out than it began has escaped
_DIAGONALISED = 16  # with more variables, shifting a matrix is cheaper than flipping its eigenvalues


@dataclass(frozen=True)
class Temper:
    barrier: float
    """Its first weight, relative to the objective's size. A light one stays near its start."""
    stiffness: float
    inset: float
    """How far a start is moved off its bounds, relative to its lengths."""


ROAMING, STAYING = Temper(1e-3, 30, 1e-3), Temper(1e-7, 1e5, 1e-6)


@dataclass(frozen=True)
class Ends:
    points: Array
    values: Array
    errors: Array
    """The worst violation, relative to its constraint's slope."""


def _slopes(jacobian: Array, lengths: Array) -> Array:
    sizes = (abs(jacobian) @ lengths[:, :, None])[:, :, 0]
    return np.where(np.isfinite(sizes), sizes, 0)


def _positive_inverse(matrices: Array, shifts: Array) -> Array:
    """Of positive definite matrices near these. `shifts` remembers what each one needed."""
    n = matrices.shape[1]
    scale = 1 / np.sqrt(abs(matrices).max(axis=2) + 1e-200)
    scaled = np.nan_to_num(matrices * scale[:, :, None] * scale[:, None, :], posinf=0, neginf=0)
    if n <= _DIAGONALISED:
        curvatures, axes = np.linalg.eigh(scaled)
        inverse = (axes / (abs(curvatures) + 1e-15)[:, None]) @ axes.transpose(0, 2, 1)
    else:
        for k, matrix in enumerate(scaled):
            shifts[k] = max(shifts[k] / 30, 1e-15)
            while not _is_positive(matrix + shifts[k] * np.eye(n)):
                shifts[k] *= 8
        inverse = np.linalg.inv(scaled + 2 * shifts[:, None, None] * np.eye(n))
    return inverse * scale[:, :, None] * scale[:, None, :]


def _is_positive(matrix: Array) -> bool:
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return False
    return True


def _towards_planes(region: Region, x: Array, moving: Array) -> Array:
    """Linear constraints that are far off tell the scale of the variables, which all weights depend on."""
    columns = 1 + np.flatnonzero(region.is_plane)
    for _ in range(_PLANE_STEPS if len(columns) else 0):
        here = region.linearised(x)
        misses = np.sign(here.values[:, columns]) * region.violations(here.values)[:, columns - 1]
        below, above = x - region.lower, region.upper - x
        normals = (
            np.nan_to_num(here.jacobian[:, columns])
            * (region.equations[columns - 1] | (misses != 0))[..., None]
        )
        slopes = _slopes(normals, region.lengths(x) * moving)
        is_far = ((abs(misses) > slopes) & (slopes > 0)).any(axis=1, keepdims=True)
        if not is_far.any():
            break
        lengths = np.minimum(np.minimum(below, above), 1 + abs(x)) * moving
        normals *= lengths[:, None] / (slopes[..., None] + 1e-300)
        wanted = np.nan_to_num(np.where(slopes > 0, -misses / slopes, 0), posinf=0, neginf=0)
        move = lengths * (np.linalg.pinv(normals, rcond=1e-8) @ wanted[..., None])[..., 0]
        x = x + is_far * np.clip(move, -0.7 * below, 0.7 * above)
    return x


class _Searches:
    """Every array has a row for each search that still runs."""

    def __init__(self, region: Region, starts: Array, moving: Array, temper: Temper) -> None:
        self.region, self.moving = region, moving
        x = region.clip(starts)
        inset = temper.inset * region.lengths(x) * moving
        self.x = x = _towards_planes(region, np.clip(x, region.lower + inset, region.upper - inset), moving)
        self.ends = np.stack([region.lower, region.upper])[:, moving]
        self.origin, lengths = np.arange(len(x)), region.lengths(x) * moving
        # Gradients may vanish at the start itself, so look one short step away too.
        beside = region.clip(x + lengths * np.cos(np.arange(region.n)) / 16)
        rough = np.full((len(x), len(region.graph.definitions)), 1e-6)
        here, there = region.linearised(x, rough), region.linearised(beside, rough)
        near, far = _slopes(here.jacobian, lengths), _slopes(there.jacobian, lengths)
        sizes = np.maximum(near, np.minimum(far, 1e3 * near + abs(here.values)))
        sizes = np.where(sizes > 0, sizes, np.where(far > 0, far, 1))
        self.size, self.slopes = sizes[:, :1], np.maximum(sizes[:, 1:], region.violations(here.values))
        self.inner = _slopes(here.inner, lengths) + 1e-30
        self.barrier = temper.barrier * self.size / max(1, (moving.sum() + len(region.rows)) / 10)
        self.softness = np.full_like(self.size, temper.barrier * 10)
        spread = 30.0 ** (self.origin[:, None] * 0.618 % 1)
        self.give = self.slopes**2 / (temper.stiffness * spread * self.size)
        """The inverse of each constraint's weight."""
        self.reach = self.slopes + abs(here.values[:, 1:])
        """The barrier stops pushing at about this slack, lest it push a search to infinity."""
        self.room = 2 * np.minimum(self._gaps(x), 1e300) + lengths[:, None, moving]
        self.multipliers = np.zeros_like(self.slopes)
        self.duals = self.barrier[:, None] / self._gaps(x)
        self.errors = region.violations(here.values)
        self.leash = 2 * self.errors + self.slopes / 2
        self.horizon = _HORIZON * (1 + abs(x).max(axis=1))
        self.age, self.damping, self.shifts = np.zeros(len(x)), np.ones(len(x)), np.zeros(len(x))

    def keep(self, rows: Array) -> None:
        for name, value in vars(self).items():
            if name not in ("region", "moving", "ends"):
                setattr(self, name, value[rows])

    def _gaps(self, x: Array) -> Array:
        """To the lower and the upper bounds of the variables that move."""
        return (x[..., None, self.moving] - self.ends) * _SIDES

    def _slacks(self, rows: Array) -> Array:
        """The best for these values of the constraints, which have the shape (trial, search, row)."""
        shifted = rows - self.give * (self.multipliers + self.barrier / self.reach)
        product = self.barrier * self.give
        root = np.sqrt(shifted**2 + 4 * product)
        return np.where(shifted > 0, (shifted + root) / 2, 2 * product / (root - shifted))

    def _merit(self, x: Array, values: Array) -> Array:
        gaps, equations = self._gaps(x), self.region.equations
        pushes = np.where(np.isinf(self.ends), 0, gaps / self.room - np.log(gaps)).sum(axis=(-1, -2))
        if not len(equations):
            return values[..., 0] + self.barrier[:, 0] * pushes
        slacks = self._slacks(values[..., 1:])
        pushes += np.where(equations, 0, slacks / self.reach - np.log(slacks)).sum(axis=-1)
        errors = values[..., 1:] - np.where(equations, 0, slacks)
        springs = (errors * (errors / (2 * self.give) - self.multipliers)).sum(axis=-1)
        return values[..., 0] + self.barrier[:, 0] * pushes + springs

    def _forces(self, rows: Array) -> tuple[Array, Array, Array]:
        """Estimates of the multipliers, their derivatives, and the errors."""
        slacks, equations = self._slacks(rows), self.region.equations
        errors = rows - np.where(equations, 0, slacks)
        pushes = self.barrier / slacks - self.barrier / self.reach
        forces = np.where(equations, self.multipliers - errors / self.give, pushes)
        return forces, 1 / (self.give + np.where(equations, 0, slacks**2 / self.barrier)), abs(errors)

    def _values(self, x: Array) -> Array:
        flat, softness = x.reshape(-1, self.region.n), np.tile(self.softness * self.inner, (len(x), 1))
        return self.region.values(flat, softness).reshape(*x.shape[:2], -1)

    def _moved(self, steps: Array) -> Array:
        x, gaps = np.tile(self.x, (len(steps), 1, 1)), _TO_BOUNDARY * self._gaps(self.x)
        x[..., self.moving] += np.minimum(np.maximum(steps, -gaps[:, 0]), gaps[:, 1])
        return x

    def step(self) -> Array:
        """Tells which searches are over."""
        region, moving = self.region, self.moving
        here = region.linearised(self.x, self.softness * self.inner)
        forces, springs, errors = self._forces(here.values[:, 1:])
        weights, gaps = np.hstack([np.ones_like(self.size), -forces]), self._gaps(self.x)
        pushes = np.where(np.isinf(self.ends), 0, self.barrier[:, None] * (1 / self.room - 1 / gaps))
        jacobian, lengths = here.jacobian[:, :, moving], region.lengths(self.x)[:, moving]
        gradient = (weights[:, None] @ jacobian)[:, 0] + pushes[:, 0] - pushes[:, 1]
        pulled = jacobian[:, 1:].transpose(0, 2, 1) * springs[:, None]
        matrix = here.hessian(weights)[:, moving][:, :, moving] + pulled @ jacobian[:, 1:]
        pull = np.minimum(abs(gradient * lengths).max(axis=1), self.size[:, 0]) * self.damping
        diagonal = np.arange(len(matrix[0]))
        matrix[:, diagonal, diagonal] += (self.duals / gaps).sum(axis=1) + pull[:, None] / lengths**2
        inverse = _positive_inverse(matrix, self.shifts)
        newton = np.nan_to_num(-(inverse @ gradient[:, :, None])[:, :, 0], posinf=0, neginf=0)
        promise = -(newton * gradient).sum(axis=1)
        longest = np.maximum((-newton / gaps[:, 0]).max(axis=1), (newton / gaps[:, 1]).max(axis=1))
        longest = np.maximum(longest / _TO_BOUNDARY, (abs(newton) / lengths).max(axis=1) / 2)
        direction = newton / np.maximum(longest, 1)[:, None]
        # Along a curved constraint, a straight step would have to be very short.
        bend = np.zeros_like(direction)
        if len(region.rows):
            missed = (self._values(self._moved(direction[None]))[0] - here.values)[:, 1:, None]
            bend = np.nan_to_num(-(inverse @ (pulled @ (missed - jacobian[:, 1:] @ direction[:, :, None]))))[
                ..., 0
            ]
        shares = _SHARES[:, None, None]
        trials = self._moved(
            np.concatenate(
                [shares * direction + shares**2 * bend, [direction, newton, 3 * direction + 9 * bend]]
            )
        )
        values = self._values(trials)
        gains = np.nan_to_num(self._merit(self.x, here.values) - self._merit(trials, values), nan=-np.inf)
        noise = (here.noise * abs(weights)).sum(axis=1)
        gains[0] += noise
        best, each = gains.argmax(axis=0), np.arange(len(self.x))
        is_stuck, values = gains[best, each] <= 0, values[best, each]
        dragged = (region.violations(values) > self.leash) & ~is_stuck[:, None]
        self.give, self.leash = self.give / np.where(dragged, 10, 1), self.leash * np.where(dragged, 1.5, 1)
        stays = (is_stuck | dragged.any(axis=1))[:, None]
        self.x, values = np.where(stays, self.x, trials[best, each]), np.where(stays, here.values, values)
        is_short = (best > 1) & (best < len(_SHARES))
        self.damping = np.clip(self.damping * np.where(is_short | is_stuck, 4, 0.1), 1e-8, 1e3)
        self._update_duals(gaps, newton)
        self.age += 1
        is_centred = promise <= self.barrier[:, 0] * (3 + len(diagonal) / 4) + noise
        is_over = self._end_rounds(
            is_centred
            | is_stuck
            | (self.age >= _STEPS_PER_ROUND * np.where((errors < _NEAR * self.slopes).all(axis=1), 3, 1)),
            here,
            values,
        )
        return (is_over & (is_centred | is_stuck)) | ~(abs(self.x).max(axis=1) < self.horizon)

    def _update_duals(self, before: Array, newton: Array) -> None:
        """By the whole step, so that a bound which cut it short is firmer the next time."""
        gaps, barrier = self._gaps(self.x), self.barrier[:, None]
        duals = np.nan_to_num((barrier - self.duals * newton[:, None] * _SIDES) / before)
        self.duals = np.clip(duals, np.maximum(barrier / gaps, self.duals) / 100, 1e8 * barrier / gaps)

    def _end_rounds(self, due: Array, here: Linearised, values: Array) -> Array:
        if not due.any():
            return due
        forces, _, errors = self._forces(values[:, 1:])
        slopes = _slopes(here.jacobian, self.region.lengths(self.x) * self.moving)
        size = np.maximum(slopes[:, :1] + 1e14 * here.noise[:, :1], 1e-9 * self.size)
        floor = _FINAL_BARRIER * (np.minimum(size, self.size) if self.region.objective.degree else 1e6)
        stiffest = self.slopes**2 / (_STIFFEST * np.maximum(size, self.size))
        met = (
            errors
            <= _FEASIBLE * np.minimum(self.slopes, slopes[:, 1:] + 1e-6 * self.slopes) + here.noise[:, 1:]
        )
        is_hopeless = (~met & (self.give <= stiffest)).any(axis=1)
        is_over = due & (((self.barrier <= 2 * floor)[:, 0] & met.all(axis=1)) | is_hopeless)
        ended, is_quick = due[:, None], self.age[:, None] <= 2
        firmer = np.where(met | (errors < self.errors / 30), 2, 10)
        self.multipliers, self.errors = (
            np.where(ended, forces, self.multipliers),
            np.where(ended, errors, self.errors),
        )
        self.give = np.where(ended & ~met, self.give / firmer, self.give)
        lighter = np.where(ended, np.where(is_quick, 30, 8), 1)
        # A barrier that is light beside the penalties would jam the search at its bounds.
        strain = (
            _STRAIN * (abs(forces) * errors).sum(axis=1, keepdims=True) / (self.moving.sum() + len(forces[0]))
        )
        lightened = np.minimum(self.barrier, np.maximum(self.barrier / lighter, floor))
        self.barrier = np.where(ended, np.maximum(lightened, strain), self.barrier)
        self.softness = np.maximum(self.softness / lighter, _FINAL_BARRIER)
        self.age[due] = 0
        self.room = np.maximum(self.room, np.minimum(self._gaps(self.x), 1e200) * ended[:, None])
        self.reach = np.maximum(self.reach, values[:, 1:] * ended)
        return is_over


def measured(region: Region, x: Array) -> Ends:
    here = region.linearised(x, np.zeros((len(x), len(region.graph.definitions))))
    excess = np.maximum(region.violations(here.values) - here.noise[:, 1:], 0)
    errors = (excess / (_slopes(here.jacobian, region.lengths(x))[:, 1:] + 1e-300)).max(axis=1, initial=0)
    is_finite = np.isfinite(here.values).all(axis=1) & np.isfinite(x).all(axis=1)
    return Ends(x, here.values[:, 0], np.where(is_finite, errors, np.inf))


def descend(region: Region, starts: Array, held: Array, steps: int, temper: Temper = ROAMING) -> Ends:
    """The variables that are marked in `held` keep their values."""
    moving, x = (
        ~held & (region.upper - region.lower > 1e-13 * abs(region.clip(0.0 * held))),
        region.clip(starts),
    )
    if moving.any() and len(x):
        searches = _Searches(region, x, moving, temper)
        for _ in range(steps):
            is_over = searches.step()
            x[searches.origin] = searches.x
            if is_over.all():
                break
            if is_over.any():
                searches.keep(~is_over)
    return measured(region, x)
