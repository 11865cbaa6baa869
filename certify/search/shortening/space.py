"""A polynomial claim as forms of one degree, with its symmetries and its simple zeros."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations_with_replacement, permutations, product
from math import lcm
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_mpoly

from ...problem.hypotheses import Constraint, up_to_sign
from ...problem.polynomial import Polynomial, monomial_degree
from ...problem.problem import variables_of
from ...rationals import to_float
from ...solvers.program import Array
from ..proofs.steps import Name

_UNIT = "_unit"
_MOST_PERMUTED = 4
_GRID_POINTS, _GRID_REACH = 30_000, 6
_MOST_ZEROS = 120
_NOISE = 1e-10

Exponents = tuple[int, ...]
Point = Mapping[str, fmpq]


class Factor(NamedTuple):
    form: fmpq_mpoly
    zeros: int
    """One bit for each of the space's zeros at which it vanishes."""
    length: int
    name: Name | None = None


@cache
def monomials(size: int, degree: int) -> list[Exponents]:
    choices = combinations_with_replacement(range(size), degree)
    return [tuple(choice.count(k) for k in range(size)) for choice in choices]


def _group(target: Polynomial, hypotheses: Sequence[Constraint], names: Sequence[str]) -> list[Exponents]:
    """All permutations or all rotations, as only their sums are short in print."""
    known, places = set(map(up_to_sign, hypotheses)), tuple(range(len(names)))

    def keeps(order: Exponents) -> bool:
        images = {x: Polynomial.variable(names[k]) for x, k in zip(names, order, strict=True)}
        return target.substitute(images) == target and all(
            up_to_sign(h.substitute(images)) in known for h in hypotheses
        )

    rotations = [places[k:] + places[:k] for k in places]
    if len(names) < 3 or not keeps(rotations[1]):
        return [places]
    return (
        list(permutations(places))
        if len(names) <= _MOST_PERMUTED and keeps((1, 0, *places[2:]))
        else rotations
    )


class Space:
    """Unless all polynomials are forms, a last variable stands for 1."""

    def __init__(
        self, target: Polynomial, hypotheses: Mapping[Name, Constraint], degree: int, points: Sequence[Point]
    ) -> None:
        polynomials = [target, *(h.polynomial for h in hypotheses.values())]
        self.variables, self.degree = variables_of(polynomials), degree
        self.has_unit = degree > target.degree or any(p != p.leading_form() for p in polynomials)
        self.names = [*self.variables, *[_UNIT] * self.has_unit]
        self.size, self.target = len(self.names), self.form(target, degree)
        self.ring = self.target.context()
        self.group = _group(target, [*hypotheses.values()], self.variables)
        self.orbits: dict[Exponents, int] = {}
        self.height = 0
        for monomial in monomials(self.size, degree):
            if monomial not in self.orbits:
                self.orbits |= {self._moved(monomial, order): self.height for order in self.group}
                self.height += 1
        forms = {name: self.form(h.polynomial) for name, h in hypotheses.items()}
        self.equations = {name: forms[name] for name, h in hypotheses.items() if h.relation == "="}
        signs = {name: form for name, form in forms.items() if name not in self.equations}
        self.zeros = np.array([*self._zeros([*signs.values()], points)], dtype=float).reshape(-1, self.size)
        self.all_zeros = (1 << len(self.zeros)) - 1
        self.signs = [self.factor(form, name) for name, form in signs.items()]
        self.signs += [self.factor(self.ring.gens()[-1])] * self.has_unit

    def _moved(self, entries: Exponents, order: Exponents) -> Exponents:
        return (*(entries[k] for k in order), *entries[len(order) :])

    def form(self, polynomial: Polynomial, degree: int | None = None) -> fmpq_mpoly:
        degree = polynomial.degree if degree is None else degree
        padded = {(*m, (_UNIT, k)) if (k := degree - monomial_degree(m)) else m: c for m, c in polynomial}
        return Polynomial(padded).to_flint(self.names)

    def polynomial(self, form: fmpq_mpoly) -> Polynomial:
        return Polynomial.from_flint(form, self.names).substitute({_UNIT: Polynomial.of(1)})

    def images(self) -> list[dict[str, Polynomial]]:
        variables = [*map(Polynomial.variable, self.variables)]
        return [{x: variables[k] for x, k in zip(self.variables, order, strict=True)} for order in self.group]

    def column(self, form: fmpq_mpoly) -> list[fmpq]:
        """The sum of its coefficients on each orbit, which determines its mean over the group."""
        sums = [fmpq(0)] * self.height
        for monomial, coefficient in zip(form.monoms(), form.coeffs(), strict=True):
            sums[self.orbits[monomial]] += coefficient
        return sums

    def factor(self, form: fmpq_mpoly, name: Name | None = None) -> Factor:
        length = len(str(self.polynomial(form)).replace(" ", "")) + 1 + 2 * (len(form) > 1)
        return Factor(form, bits(_signs(form, self.zeros) == 0), length, name)

    def _zeros(self, signs: Sequence[fmpq_mpoly], points: Sequence[Point]) -> Iterator[Exponents]:
        """Every term of an identity vanishes at these: on a small grid, or among the given points."""
        lows = [0 if x in signs else -1 for x in self.ring.gens()[: len(self.variables)]] + [
            0
        ] * self.has_unit
        reach = _GRID_REACH
        while reach > 1 and np.prod([1.0 + reach * (1 - low) for low in lows]) > _GRID_POINTS:
            reach -= 1
        listed = list(product(*(range(low * reach, reach + 1) for low in lows)))
        for point in (point for point in points if point.keys() >= {*self.variables}):
            values = [*(point[x] for x in self.variables), *[fmpq(1)] * self.has_unit]
            scale = lcm(*(int(value.q) for value in values))
            if max(abs(value * scale) for value in values) < _GRID_POINTS:
                whole = tuple(int((value * scale).p) for value in values)
                listed += [self._moved(whole, order) for order in self.group]
        grid = np.array(listed)
        grid = grid[np.gcd.reduce(grid, axis=1) == 1]
        for form in [*signs, *self.equations.values(), self.target]:
            found = _signs(form, grid.astype(float))
            grid = grid[found >= 0 if any(form is sign for sign in signs) else found == 0]
        ordered = sorted({tuple(map(int, row)) for row in grid}, key=lambda row: (max(map(abs, row)), row))
        yield from (row for row in ordered[:_MOST_ZEROS] if not self.target(*map(fmpq, row)))


def powers(points: Array, exponents: Sequence[Exponents]) -> Array:
    """The value of each monomial at each point."""
    values = np.ones((len(points), len(exponents)))
    for coordinate, column in zip(points.T, np.array(exponents, dtype=int).T, strict=False):
        values *= np.vander(coordinate, column.max() + 1, increasing=True)[:, column]
    return values


def _signs(form: fmpq_mpoly, points: Array) -> Array:
    terms = powers(points, form.monoms()) * np.array([*map(to_float, form.coeffs())])
    values = terms.sum(axis=1)
    return np.sign(values) * (np.abs(values) > _NOISE * np.abs(terms).sum(axis=1))


def bits(flags: Array) -> int:
    return sum(1 << int(k) for k in np.flatnonzero(flags))
