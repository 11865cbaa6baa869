"""A model as local search sees it: bounds on variables, other constraints, and the walls of the set."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpq

from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ...rationals import exact, log2
from ..findings import FloatPoint
from ..model import Model
from .batches import Array, Batch

Vector = list[fmpq]
"""A rational point, in the order of the model's variables."""

_FACTORED_TERMS = 300  # a longer constraint is slow to factor
TOUCHING = 1e-7  # the relative distance within which a converged search is on a wall
NEARLY_TOUCHING = 1e-4  # the same for a search that has not converged


@dataclass(frozen=True)
class Contact:
    """An irreducible factor of a constraint that vanishes at a point."""

    wall: Polynomial
    side: int
    """The sign of `wall` on the feasible side; 0 if the set lies within the wall."""
    strict: bool


def to_float(value: fmpq) -> float:
    """The nearest double, or a huge one in place of an overflow."""
    if value and log2(value) > 1000:
        return 1e300 if value > 0 else -1e300
    return int(value.p) / int(value.q)


def to_floats(vector: Iterable[fmpq]) -> Array:
    return np.array([to_float(value) for value in vector])


def to_vector(x: Iterable[float]) -> Vector:
    return [exact(value) for value in x]


def root_of(linear: Polynomial) -> fmpq:
    """The zero of a polynomial of degree 1 in one variable."""
    return -linear.constant / linear.coefficient(((linear.variables[0], 1),))


def is_bound(polynomial: Polynomial) -> bool:
    return polynomial.degree == len(polynomial.variables) == 1


def _factors(polynomial: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    """A sign and powers of monic factors, whose product is a positive multiple of the polynomial."""
    names, parts = polynomial.variables, [(polynomial, 1)]
    if polynomial.degree > 1 and len(polynomial) <= _FACTORED_TERMS and polynomial.degree <= 30:
        parts = [(Polynomial.from_flint(p, names), int(k)) for p, k in polynomial.to_flint(names).factor()[1]]

    def lead(p: Polynomial) -> fmpq:
        return p.leading_form().terms[max(p.leading_form().terms)]

    monic = [(p / lead(p), k) for p, k in parts]
    product = Polynomial.product(p.leading_form() ** k for p, k in monic)
    return (1 if lead(product) * lead(polynomial) > 0 else -1), monic


class Landscape:
    def __init__(self, model: Model, names: Sequence[str] | None = None) -> None:
        self.model, self.names = model, model.variables if names is None else names
        self.n = len(self.names)
        self.position = {name: i for i, name in enumerate(self.names)}
        self._factored = [(c, *_factors(c.polynomial)) for c in model.constraints if c.polynomial.degree]
        self.lower, self.upper = np.full(self.n, -np.inf), np.full(self.n, np.inf)
        rows: dict[Polynomial, bool] = {}
        for constraint in self._without_multiplicities():
            row, equation = constraint.polynomial, constraint.relation == "="
            if is_bound(row):
                self._restrict(row, equation)
            elif -row in rows:
                rows[-row] = True
            else:
                rows[row] = equation or rows.get(row, False)
        self.batch = Batch([model.objective - model.objective.constant, *rows], self.names)
        """The objective without its constant, then the constraints that are not bounds."""
        self.equations = np.array(list(rows.values()), bool)
        self.width = np.where(self.upper > self.lower, self.upper - self.lower, np.inf)
        self.unit = np.minimum(1, self.width)
        """The length below which a variable counts as small."""

    def _without_multiplicities(self) -> Iterable[Constraint]:
        """The same set, without the vanishing gradients of constraints such as x^3 >= 0."""
        for constraint, sign, factors in self._factored:
            if constraint.relation == "=" or (sign < 0 and all(k % 2 == 0 for _, k in factors)):
                yield Constraint(Polynomial.product(p for p, _ in factors), "=")
            else:
                yield Constraint(Polynomial.product(p ** (2 - k % 2) for p, k in factors) * sign)

    def _restrict(self, bound: Polynomial, equation: bool) -> None:
        (name,) = bound.variables
        i, end, rising = self.position[name], to_float(root_of(bound)), bound.coefficient(((name, 1),)) > 0
        if equation or rising:
            self.lower[i] = max(self.lower[i], end)
        if equation or not rising:
            self.upper[i] = min(self.upper[i], end)

    def lengths(self, x: Array) -> Array:
        """A long step for each variable."""
        return np.minimum(self.unit + abs(x), self.width)

    def clip(self, x: Array) -> Array:
        return np.minimum(np.maximum(x, self.lower), self.upper)

    def level(self, value: fmpq) -> float:
        """A value of the objective, in the units of `batch`."""
        return to_float((value - self.model.objective.constant) / self.batch.scales[0])

    def violations(self, values: Array) -> Array:
        return np.where(self.equations, abs(values[:, 1:]), np.maximum(-values[:, 1:], 0))

    def contains(self, x: Array) -> bool:
        """Whether the point is feasible as far as doubles can tell."""
        values, noise = self.batch.values(x[None])
        return bool(
            (self.violations(values) <= noise[:, 1:] + 1e-30).all() and abs(self.clip(x) - x).max() < 1e-30
        )

    def named(self, x: Array) -> FloatPoint:
        return dict(zip(self.names, x.tolist(), strict=True))

    def array(self, points: Sequence[FloatPoint]) -> Array:
        """The finite ones among the points; a coordinate that is left out is zero."""
        x = np.array([[p.get(name, 0.0) for name in self.names] for p in points]).reshape(len(points), self.n)
        return x[np.isfinite(x).all(axis=1)]

    @cached_property
    def equation_walls(self) -> list[Polynomial]:
        return [factors[0][0] for constraint, _, factors in self._factored if constraint.relation == "="]

    @cached_property
    def _walls(self) -> Batch:
        return Batch([p for _, _, factors in self._factored for p, _ in factors], self.names)

    def contacts(self, x: Array, reach: float = TOUCHING) -> list[Contact]:
        """The walls within `reach` of the point, relative to its lengths."""
        if not self._factored:
            return []
        (values,), (noise,) = self._walls.values(x[None])
        slopes = self._walls.slopes(x[None], self._walls.terms(x[None]), self.lengths(x)[None])[0]
        distances = np.maximum(abs(values) - noise, 0) / (slopes + 1e-300)
        found: dict[Polynomial, Contact] = {}
        end = 0
        for constraint, sign, factors in self._factored:
            places = range(end, end := end + len(factors))
            equation, strict = constraint.relation == "=", constraint.relation == ">"
            limit = max(reach, min(distances[i] for i in places)) if equation else reach
            powers = list(zip(places, factors, strict=True))
            touched = [(wall, k) for i, (wall, k) in powers if distances[i] <= limit]
            sign *= (-1) ** sum(k for i, (_, k) in powers if distances[i] > limit and values[i] < 0)
            for wall, k in touched:
                side = sign if strict or not (equation or len(touched) > 1 or k % 2 == 0) else 0
                earlier = found.get(wall, Contact(wall, side, strict))
                found[wall] = Contact(wall, side if side == earlier.side else 0, strict or earlier.strict)
        return list(found.values())
