"""Newton's method on the optimality conditions of the active constraints, at any precision."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb, arb_mat, ctx, fmpq

from ...problem.polynomial import Polynomial
from ...rationals import exact
from ..findings import FloatPoint
from ..model import Model
from .batches import Array, Batch
from .landscape import Landscape, Vector, is_bound, root_of, to_floats, to_vector

_PRECISE_ORDER, _PRECISE_TERMS = 30, 1500  # larger systems take their steps in doubles
_DENSE_ORDER = 400  # larger systems are solved without their matrix
_FLAT = 1e-11  # a relative singular value below this marks a continuum of solutions


@dataclass(frozen=True)
class Polished:
    point: Vector
    value: fmpq
    """Of the objective, to about the precision asked."""
    converged: bool


def polish(model: Model, point: FloatPoint, bits: int) -> dict[str, fmpq] | None:
    """A critical point near `point` on the constraints active there, to `bits` bits, or None."""
    land = Landscape(model)
    with np.errstate(all="ignore"):
        for x in land.array([point]):
            result = Conditions(land, [c.wall for c in land.contacts(x)]).solve(to_vector(x), bits)
            if result.converged:
                return dict(zip(land.names, result.point, strict=True))
    return None


class Conditions:
    """The objective is stationary on the walls. The unknowns are free variables and multipliers."""

    def __init__(
        self, land: Landscape, walls: Sequence[Polynomial], objective: Polynomial | None = None
    ) -> None:
        """`objective` replaces the model's."""
        self.land = land
        self.bounds = {land.position[wall.variables[0]]: root_of(wall) for wall in walls if is_bound(wall)}
        others = [wall for wall in walls if not is_bound(wall)]
        reusable = not others and land.batch.count == 1 and objective is None
        objective = land.model.objective if objective is None else objective
        self.constant = objective.constant
        self.batch = land.batch if reusable else Batch([objective - self.constant, *others], land.names)

    def solve(
        self, start: Vector, bits: int, pins: Mapping[int, fmpq] | None = None, steps: int = 40
    ) -> Polished:
        """`pins` holds some coordinates fixed."""
        fixed = {**self.bounds, **(pins or {})}
        with ctx.workprec(2 * bits + 64):
            system = _System(self.land, self.batch, [fixed.get(i, c) for i, c in enumerate(start)], fixed)
            converged = system.iterate(bits, steps + bits // 16)
            value = exact(arb(self.batch.totals(self.batch.terms(system.x[None]))[0, 0]))
            point = [fixed[i] if i in fixed else exact(c) for i, c in enumerate(system.x)]
        return Polished(point, value * self.batch.scales[0] + self.constant, converged)

    def flat_coordinate(self, point: Vector, pins: Mapping[int, fmpq]) -> int | None:
        """The coordinate that moves most along a direction in which the conditions are singular."""
        system = _System(self.land, self.batch, point, {**self.bounds, **pins})
        if not 0 < len(system.free) <= system.order <= _DENSE_ORDER:
            return None
        _, sizes, axes = np.linalg.svd(np.nan_to_num(system.matrix(*system.in_doubles()), posinf=0, neginf=0))
        shares = (axes[sizes <= _FLAT * max(sizes[0], 1), : len(system.free)] ** 2).sum(axis=0)
        return int(system.free[shares.argmax()]) if shares.max() > 1e-6 else None


def _balls(values: Array) -> Array:
    return np.array([arb(value) for value in values.tolist()], object)


class _System:
    """One run of Newton's method, scaled so that lengths and gradients are about 1."""

    def __init__(self, land: Landscape, batch: Batch, start: Vector, fixed: Mapping[int, fmpq]) -> None:
        self.batch, self.x = batch, np.array([arb(c).mid() for c in start], object)
        self.free = np.array([i for i in range(land.n) if i not in fixed], int)
        self.order = len(self.free) + batch.count - 1
        x = to_floats(start)[None]
        lengths, terms = land.lengths(x), batch.terms(x)
        beside = x + lengths * np.cos(np.arange(land.n)) / 1024
        slopes = (batch.slopes(x, terms, lengths) + batch.slopes(beside, batch.terms(beside), lengths))[0]
        self.lengths = lengths[0, self.free]
        self.scales = np.where((slopes > 1e-300) & (slopes < 1e300), 1 / slopes, 1)
        multipliers = np.zeros(batch.count - 1)
        if len(multipliers) and self.order <= _DENSE_ORDER:
            rows = self._jacobian(x[0], terms)
            if np.isfinite(rows).all():
                multipliers = np.linalg.lstsq(rows[1:].T, -rows[0], rcond=1e-10)[0]
        self.multipliers = _balls(multipliers)

    def in_doubles(self) -> tuple[Array, Array]:
        return self.x.astype(float), self.multipliers.astype(float)

    def _weights(self, multipliers: Array) -> Array:
        first = arb(1) if multipliers.dtype == object else 1.0
        return (np.concatenate([np.array([first]), multipliers]) * self.scales)[None]

    def _jacobian(self, x: Array, terms: Array) -> Array:
        return self.batch.jacobian(x[None], terms)[0][:, self.free] * self.lengths * self.scales[:, None]

    def residual(self, x: Array, multipliers: Array) -> Array:
        terms = self.batch.terms(x[None])
        gradient = self.batch.gradient(x[None], terms, self._weights(multipliers))[0, self.free]
        return np.concatenate([gradient * self.lengths, (self.batch.totals(terms)[0] * self.scales)[1:]])

    def matrix(self, x: Array, multipliers: Array) -> Array:
        terms, k = self.batch.terms(x[None]), len(self.free)
        matrix = np.zeros((self.order, self.order), x.dtype)
        hessian = self.batch.hessian(x[None], terms, self._weights(multipliers))[0]
        matrix[:k, :k] = hessian[np.ix_(self.free, self.free)] * self.lengths * self.lengths[:, None]
        if len(multipliers):
            matrix[k:, :k] = self._jacobian(x, terms)[1:]
            matrix[:k, k:] = matrix[k:, :k].T
        return matrix

    def iterate(self, bits: int, steps: int) -> bool:
        precise = self.order <= _PRECISE_ORDER and self.batch.size <= _PRECISE_TERMS
        k, enough = len(self.free), arb(2) ** -bits
        sizes: list[arb] = []
        history: list[Array] = []
        for _ in range(steps):
            residual = self.residual(self.x, self.multipliers)
            norm = max((abs(arb(r)).mid() for r in residual), default=arb(0))
            if norm < arb(2) ** (32 - ctx.prec) or not k:
                return bool(norm < enough)
            step = self._damped_step(residual, norm) if precise else self._step_in_doubles(residual, norm)
            sizes.append(max(abs(s) for s in step[:k]))
            if not sizes[-1] < 4:
                return False
            history.append(step)
            if precise and len(history) >= 3 and sizes[-1] > sizes[-2] / 3:
                multiplicities = np.array([_multiplicity(*last) for last in zip(*history[-3:], strict=True)])
                step = step * multiplicities
                # A multiple root is known to a fraction of the working precision only.
                ctx.prec = max(ctx.prec, 2 * min(int(multiplicities.max()), 8) * bits + 64)
            self.x[self.free] = [c.mid() for c in self.x[self.free] - step[:k] * self.lengths]
            self.multipliers[:] = [c.mid() for c in self.multipliers - step[k:]]
            # One short step proves little: damping holds back singular directions until the rest converge.
            if max(sizes[-2 if precise else -1 :]) < enough and norm < enough.sqrt():
                return True
            if len(sizes) > 8 and not sizes[-1] < max(sizes[-9:-6]) * (0.7 if precise else 1e-6):
                return False
        return False

    def _damped_step(self, residual: Array, norm: arb) -> Array:
        """Levenberg and Marquardt's step, which converges fast even where solutions are not isolated."""
        matrix = arb_mat(self.matrix(self.x, self.multipliers).tolist()).mid()
        normal = matrix * matrix
        for i in range(self.order):
            normal[i, i] += norm * norm * min(norm, arb(1)).sqrt() + normal[i, i] * arb(2) ** (16 - ctx.prec)
        right = matrix * arb_mat(self.order, 1, residual.tolist())
        return np.array([s.mid() for s in normal.solve(right, nonstop=True, algorithm="approx").entries()])

    def _step_in_doubles(self, residual: Array, norm: arb) -> Array:
        """Gains about as many digits as a double has, at a fraction of the cost."""
        right, (x, multipliers) = (residual / norm).astype(float), self.in_doubles()
        if self.order > _DENSE_ORDER:
            return _balls(_krylov(self._product(x, multipliers), right)) * norm
        matrix = np.nan_to_num(self.matrix(x, multipliers), posinf=0, neginf=0)
        return _balls(np.linalg.pinv(matrix, 1e-12, hermitian=True) @ right) * norm

    def _product(self, x: Array, multipliers: Array) -> Callable[[Array], Array]:
        """Multiplication by the matrix, as a central difference."""

        def shifted(step: Array) -> Array:
            moved = x.copy()
            moved[self.free] += step[: len(self.free)] * self.lengths
            return self.residual(moved, multipliers + step[len(self.free) :])

        def product(vector: Array) -> Array:
            h = 1e-6 / (abs(vector).max() or 1)
            return (shifted(h * vector) - shifted(-h * vector)) / (2 * h)

        return product


def _krylov(product: Callable[[Array], Array], right: Array) -> Array:
    from scipy.sparse.linalg import LinearOperator, minres

    return minres(LinearOperator((len(right),) * 2, product, dtype=float), right, rtol=1e-10, maxiter=300)[0]


def _multiplicity(first: arb, second: arb, third: arb) -> int:
    """At a root of multiplicity m, steps shrink by 1 - 1/m each time, and m times the step lands on it."""
    earlier, latest = float(first / (first - second)), float(second / (second - third))
    steady = 1 < latest < 64 and abs(earlier - latest) + abs(latest - round(latest)) < 0.05
    return round(latest) if steady else 1
