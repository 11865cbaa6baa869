"""What a linear program's point says about the model's own points."""

from collections.abc import Callable

import numpy as np

from ...problem.polynomial import monomial_degree
from ...rationals import exact, to_float
from ...solvers.program import Array
from ...solvers.simplex import Rows
from ..findings import FloatPoint
from .cuts.curves import in_floats
from .facts import Row, stacked
from .form import Form
from .ranges import Box, Choice

WHOLE = 1e-6
"""A value this near to an integer counts as one."""
_FEASIBLE = 1e-8


def _distance(fact: object, point: Array) -> float:
    if isinstance(fact, Choice):
        return min([max([0.0, *(_distance(f, point) for f in case)]) for case in fact.cases], default=1.0)
    if not isinstance(fact, Row):
        return 0.0
    value = fact.at(point) / max([1e-9, *map(abs, fact.values)])
    return abs(value) if fact.relation == "=" else 10 * _FEASIBLE * (fact.relation == ">") - value


def worst_choice(box: Box, point: Array) -> Choice | None:
    distances = [_distance(choice, point) for choice in box.choices]
    return box.choices[int(np.argmax(distances))] if max(distances, default=0) > _FEASIBLE else None


def _affine(rows: Rows, size: int) -> Callable[[Array], Array]:
    """The rows' values at a point, or at each column of a batch."""

    def at(points: Array) -> Array:
        if points.ndim == 1:
            return rows.at(points)
        from scipy import sparse

        matrix = sparse.csr_array((rows.values, rows.columns, rows.starts), shape=(len(rows.constants), size))
        return matrix @ points + rows.constants[:, None]

    return at


class Points:
    def __init__(self, form: Form) -> None:
        self._form = form
        self.variables = {m[0][0]: j for j, m in enumerate(form.monomials) if monomial_degree(m) == 1}
        self.integers = np.array([j for name, j in self.variables.items() if name in form.integers], int)
        levels, heights = list[list[tuple[int, int, int]]](), dict[int, int]()
        for product in form.products:
            height = heights[product.column] = 1 + max(heights.get(j, -1) for j in product[1:])
            levels += [[]] * (height == len(levels))
            levels[height].append(product)
        self._levels = [np.array(level).T for level in levels]
        self._curves = [(in_floats(c.function)[0], c.argument, c.value) for c in form.curves]
        names = form.names.values()
        self._named = np.array([self.variables[name.variable] for name in names], int)
        self._meanings = _affine(stacked([name.equation for name in names]), len(form.monomials))
        self.rows = stacked(form.rows)
        self._sizes = self.rows._replace(
            values=np.abs(self.rows.values), constants=np.abs(self.rows.constants)
        )
        self._values = _affine(self.rows, len(form.monomials))
        self._owners = self.rows.owners()
        pairs = [
            (p.column, self.variables[name]) for p in form.products for name, _ in form.monomials[p.column]
        ]
        self._parts = np.array(pairs + [(c.value, c.argument) for c in form.curves], int).reshape(-1, 2).T

    def multiplied(self, point: Array) -> Array:
        """With the true value of each product and function."""
        point = point.copy()
        for function, argument, value in self._curves:
            point[value] = function(point[argument])
        for products, left, right in self._levels:
            point[products] = point[left] * point[right]
        return np.nan_to_num(point, nan=1e30, posinf=1e30, neginf=-1e30) if self._curves else point

    def rounded(self, point: Array) -> Array:
        point = point.copy()
        point[self.integers] = np.rint(point[self.integers])
        point = self.multiplied(point)
        if len(self._named):
            point[self._named] -= self._meanings(point)
            point = self.multiplied(point)
        return point

    def violations(self, point: Array) -> Array:
        values = self.rows.at(point)
        return np.where(self.rows.is_equation, np.abs(values), -values) / (
            self._sizes.at(np.abs(point)) + 1e-2
        )

    def shortfalls(self, batch: Array) -> Array:
        """For each point, the sum of its violations, in units of each row's largest coefficient."""
        values, largest = self._values(batch), np.full(len(self.rows.constants), 1e-9)
        np.maximum.at(largest, self._owners, self._sizes.values)
        missing = np.where(self.rows.is_equation[:, None], np.abs(values), -values) / largest[:, None]
        return np.where(missing > _FEASIBLE, missing + 0.01, 0.0).sum(0)

    def is_feasible(self, point: Array, tolerance: float = _FEASIBLE) -> bool:
        is_inside = self.violations(point).max(initial=0.0) <= tolerance
        return bool(is_inside) and all(_distance(choice, point) <= tolerance for choice in self._form.choices)

    def blame(self, point: Array, importance: Array) -> Array:
        """For each variable, what the errors of its products and functions are worth."""
        true = self.multiplied(point)
        errors = np.abs(true - point)
        errors[errors < _FEASIBLE * (np.abs(point) + 0.1)] = 0.0
        is_violated = self.violations(true) > _FEASIBLE
        shares = (
            self._sizes.values * (is_violated / (self._sizes.at(np.abs(point) + errors) + 1e-2))[self._owners]
        )
        harm = np.bincount(self.rows.columns, shares, len(point)) * errors
        worth = importance * errors
        total = worth + harm * (0.1 * worth.sum() / (harm.sum() or 1.0) or 1.0)
        return np.bincount(self._parts[1], total[self._parts[0]], len(point))

    def named(self, point: Array) -> FloatPoint:
        values = {name: float(point[j]) for name, j in self.variables.items()}
        for name, image in self._form.solved:
            values[name] = to_float(image.evaluate({v: exact(values.get(v, 0.0)) for v in image.variables}))
        return values

    def holds_at(self, named: FloatPoint) -> bool:
        point = np.zeros(len(self._form.monomials))
        point[[*self.variables.values()]] = [named.get(name, 0.0) for name in self.variables]
        return self.is_feasible(self.rounded(point))
