"""A feasible point near a numerical one: round some coordinates, and solve the equations for the rest."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import arb, arb_mat, ctx, fmpq

from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import variables_of
from ...rationals import exact, shortest_decimal
from ..findings import Witness
from .batches import Array, Batch
from .exact_points import implicit_witness, rational_witness
from .landscape import Contact, Landscape, Vector, is_bound, root_of, to_floats
from .quadrics import point_near
from .snapping import decimal_steps, rounded

_DENSE_CELLS = 200_000  # a larger Jacobian is kept sparse
_LARGEST_BOX = 60  # equations; the certificate grows with the square of their number
_DEPENDENT = 1e-9  # a normal this small, after elimination, adds no equation


def complete(land: Landscape, point: Vector, contacts: Sequence[Contact], digits: int) -> Witness | None:
    """A witness that agrees with `point` to about this many digits: rational if possible, else a box."""
    soft = [c for c in contacts if c.side and (c.strict or c.wall.degree > 1)]
    attempts = [soft] if all(c.strict for c in soft) else [soft, [c for c in soft if c.strict]]
    for leaving in attempts:
        moved, kept = point, digits
        if leaving:
            direction = inward(land, to_floats(point), contacts, leaving)
            if direction is None:
                continue
            moved = [c + exact(d) / 10**digits for c, d in zip(point, direction, strict=True)]
            kept += 2
        left = {c.wall for c in leaving}
        equations = [c.wall for c in contacts if c.wall not in left]
        if witness := _Solution(land, moved, equations, kept).witness():
            return witness
    return None


def inward(
    land: Landscape, x: Array, contacts: Sequence[Contact], leaving: Sequence[Contact]
) -> Array | None:
    """A direction that leaves some walls for their feasible side, and stays on the others."""
    left, direction = {c.wall for c in leaving}, np.zeros(land.n)
    lengths, free = land.lengths(x), np.ones(land.n, bool)
    for contact in contacts:
        if is_bound(contact.wall):
            i = land.position[contact.wall.variables[0]]
            free[i], direction[i] = False, contact.side * (contact.wall in left)
    others = [c for c in contacts if not is_bound(c.wall)]
    if others:
        normals = _normals([c.wall for c in others], land.names, x, lengths)
        wanted = np.array([c.side * (c.wall in left) for c in others])
        direction[free] = _least_squares(normals[:, free], wanted - normals @ direction)
        if not ((normals @ direction) * wanted >= 0.1 * abs(wanted)).all():
            return None
    return direction * lengths


def _normals(walls: Sequence[Polynomial], names: Sequence[str], x: Array, lengths: Array) -> Any:
    """Gradients of size 1, as the rows of a matrix that is sparse if it is large."""
    batch = Batch(walls, names)
    terms, (rows, columns) = batch.terms(x[None]), batch.sparsity
    sizes = batch.slopes(x[None], terms, lengths[None])[0] + 1e-300
    entries = np.nan_to_num(
        batch.partials(x[None], terms)[0] * lengths[columns] / sizes[rows], posinf=0, neginf=0
    )
    if len(walls) * len(names) > _DENSE_CELLS:
        from scipy.sparse import csc_array

        return csc_array((entries, (rows, columns)), shape=(len(walls), len(names)))
    normals = np.zeros((len(walls), len(names)))
    normals[rows, columns] = entries
    return normals


def _least_squares(matrix: Any, right: Array) -> Array:
    if isinstance(matrix, np.ndarray):
        return np.linalg.lstsq(matrix, right, rcond=_DEPENDENT)[0]
    from scipy.sparse.linalg import lsmr

    return lsmr(matrix, right, atol=1e-12, btol=1e-12, maxiter=500)[0]


class _Solution:
    """Equations on their way to being solved near a point."""

    def __init__(self, land: Landscape, point: Vector, equations: list[Polynomial], digits: int) -> None:
        self.land, self.equations, self.digits = land, equations, digits
        self.near = dict(zip(land.names, point, strict=True))
        self.steps = dict(zip(land.names, decimal_steps(land, point, digits), strict=True))
        self.lengths = land.named(land.lengths(to_floats(point)))
        self.solved: list[dict[str, Polynomial]] = []
        """Substitutions in the order made; each is in terms of variables that were still open."""

    def witness(self) -> Witness | None:
        while self.equations:
            if not all(equation.degree for equation in self.equations):
                return None
            if self._solve_linear() or self._solve_quadrics():
                continue
            pivots = self._pivots()
            if not self._round([v for v in variables_of(self.equations) if v not in pivots.values()]):
                return self._box(pivots) if 0 < len(pivots) <= _LARGEST_BOX else None
        images = self._images({})
        return rational_witness(self.land.model, [images[name].constant for name in self.land.names])

    def _substitute(self, images: dict[str, Polynomial]) -> bool:
        self.solved.append(images)
        self.equations = [rest for equation in self.equations if (rest := equation.substitute(images))]
        return bool(images)

    def _rounded(self, name: str) -> Polynomial:
        return Polynomial.of(rounded(self.near[name], self.steps[name]))

    def _round(self, names: Sequence[str]) -> bool:
        return self._substitute({name: self._rounded(name) for name in names})

    def _solve_linear(self) -> bool:
        """Solve as many linear equations at once as share no variable."""
        images = {e.variables[0]: Polynomial.of(root_of(e)) for e in self.equations if is_bound(e)}
        used: set[str] = set()
        for equation in [] if images else self.equations:
            if equation.degree == 1 and used.isdisjoint(equation.variables):
                slopes = {name: equation.coefficient(((name, 1),)) for name in equation.variables}
                name = max((abs(slope) * self.steps[name], name) for name, slope in slopes.items())[1]
                images[name] = Polynomial.variable(name) - equation / slopes[name]
                used.update(slopes)
        return self._substitute(images)

    def _solve_quadrics(self) -> bool:
        """Find rational points on the quadrics that share no variable with another equation."""
        uses = Counter(name for equation in self.equations for name in equation.variables)
        images = dict[str, Polynomial]()
        for equation in self.equations:
            squared = sum(exponent == 2 for monomial in equation.terms for _, exponent in monomial)
            if equation.degree == 2 and squared == sum(uses[name] for name in equation.variables):
                near = {name: self._rounded(name).constant for name in equation.variables}
                images |= {name: Polynomial.of(c) for name, c in (point_near(equation, near) or {}).items()}
        return self._substitute(images)

    def _pivots(self) -> dict[int, str]:
        """Independent equations, each with a variable to solve for: if possible, one that occurs linearly."""
        names = variables_of(self.equations)
        if len(names) * len(self.equations) > _DENSE_CELLS:
            return {}
        column = {name: j for j, name in enumerate(names)}
        x, lengths = to_floats(self.near[v] for v in names), np.array([self.lengths[v] for v in names])
        normals = _normals(self.equations, names, x, lengths)
        products = [m for equation in self.equations for m in equation.terms]
        appeal, pivots = np.ones(len(names)), {}
        appeal[[column[name] for m in products for name, e in m if e > 1]] = 1e-3
        while (scores := np.where(abs(normals) > _DEPENDENT, abs(normals) * appeal, 0)).any():
            i, j = divmod(int(scores.argmax()), len(names))
            pivots[i] = names[j]
            normals = normals - np.outer(normals[:, j] / normals[i, j], normals[i])
            partners = [column[name] for m in products if (names[j], 1) in m for name, _ in m]
            appeal[partners] = np.minimum(appeal[partners], 1e-2)
        return pivots

    def _images(self, known: dict[str, Polynomial]) -> dict[str, Polynomial]:
        settled = {name for images in [known, *self.solved] for name in images}
        images = known | {name: self._rounded(name) for name in self.land.names if name not in settled}
        for earlier in reversed(self.solved):
            images |= {name: image.substitute(images) for name, image in earlier.items()}
        return {name: images[name] for name in self.land.names}

    def _box(self, pivots: dict[int, str]) -> Witness | None:
        """Coordinates centre + radius * J^-1 t, in which the equations are t + small terms."""
        names, equations = list(pivots.values()), [self.equations[i] for i in pivots]
        batch, digits = Batch(equations, names), self.digits + 6
        with ctx.workprec(8 * digits + 128):
            x = np.array([[arb(self.near[name]) for name in names]], object)
            for _ in range(6):
                terms = batch.terms(x)
                jacobian = arb_mat(batch.jacobian(x, terms)[0].tolist()).mid()
                inverse = np.array(jacobian.inv(nonstop=True).mid().tolist(), object)
                if not all(entry.is_finite() and entry.mid().is_finite() for entry in inverse.ravel()):
                    return None
                x[0] = [c.mid() for c in x[0] - inverse @ batch.totals(terms)[0]]
        columns = [[exact(entry) for entry in column] for column in inverse.T]
        if not all(any(column) for column in columns):
            return None
        parameters = [f"t{k + 1}" for k in range(len(names))]
        reaches = [max(abs(c) / self.steps[v] for c, v in zip(col, names, strict=True)) for col in columns]
        radii = [shortest_decimal(1 / (2000 * reach), 1 / (1000 * reach)) for reach in reaches]
        known = {}
        for i, name in enumerate(names):
            fine = self.steps[name] / 10**12
            parts = zip(parameters, columns, radii, strict=True)
            offsets: dict[Monomial, fmpq] = {
                ((t, 1),): rounded(column[i] * radius, fine) for t, column, radius in parts
            }
            known[name] = Polynomial(offsets) + rounded(exact(x[0, i]), fine)
        scaled = zip(parameters, equations, batch.scales, radii, strict=True)
        system = {t: equation.substitute(known) / (scale * radius) for t, equation, scale, radius in scaled}
        return implicit_witness(self.land.model, self._images(known), system)
