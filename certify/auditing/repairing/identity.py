"""The identity that a float certificate approximates, as a relaxation in the certificate's own bases."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from flint import fmpq

from ...kernel import Json
from ...problem.errors import InputError
from ...problem.polynomial import Monomial, Polynomial, monomial_degree, monomial_text
from ...problem.problem import Problem
from ...rationals import exact, to_float
from ...search.proofs import certificates, steps
from ...search.squares.relaxation.bases import monomials
from ...search.squares.relaxation.formulation import ExactSolution, magnitude
from ...search.squares.relaxation.gram import Gram, Role, Vector
from ...search.squares.relaxation.pruning import without_zero_diagonals
from ...search.squares.relaxation.relaxation import Relaxation
from ...solvers.program import Array
from .multipliers import Multiplier

_MISFIT = 0.02
"""Past this share of the largest coefficient, a difference is no rounding error."""


class Identity:
    """target - value = sum of multiplier * constraint + sum of cofactor * equation.

    In the relaxation the polynomials have size about 1, and the last free variable is the value.
    """

    def __init__(self, problem: Problem, multipliers: Sequence[Multiplier]) -> None:
        self._problem, self._offset = problem, problem.target.constant
        self._unit = magnitude(problem.target - self._offset)
        self._rows: dict[Monomial, int] = {(): 0}
        factors = [(), *((i,) for i, c in enumerate(problem.constraints) if c.relation != "=")]
        if len(multipliers) != len(factors):
            raise InputError(
                f"expected {len(factors)} sums of squares, not {len(multipliers)}: the plain one, "
                f"then a multiplier for each of the problem's {len(factors) - 1} inequalities"
            )
        self._given: dict[tuple[int, ...], Multiplier] = {}
        grams, degree = [], problem.target.degree
        for indices, multiplier in zip(factors, multipliers, strict=True):
            if multiplier.basis:
                g = Polynomial.product(problem.constraints[i].polynomial for i in indices)
                role = Role(indices, 1 / magnitude(g))
                grams.append(Gram.build(role, multiplier.basis, self._vector, g * role.scale))
                scaled = multiplier.matrix * to_float(magnitude(g) / self._unit)
                self._given[indices] = Multiplier(multiplier.basis, scaled)
                degree = max(degree, g.degree + 2 * max(map(monomial_degree, multiplier.basis)))
        self._multiples = [
            (i, Polynomial.term(m, 1 / magnitude(c.polynomial)))
            for i, c in enumerate(problem.constraints)
            if c.relation == "=" and c.polynomial
            for m in monomials(problem.variables, 0, degree - c.polynomial.degree)
        ]
        free = [self._vector(q * problem.constraints[i].polynomial) for i, q in self._multiples]
        rhs = self._vector((problem.target - self._offset) / self._unit)
        self._whole = Relaxation(list(self._rows), grams, [*free, {0: fmpq(1)}], rhs)
        reachable = {*rhs, *(row for column in self._whole.free for row in column)}
        self.relaxation = self._whole.with_grams(without_zero_diagonals(grams, len(self._rows), reachable))

    def _vector(self, polynomial: Polynomial) -> Vector:
        return {self._rows.setdefault(m, len(self._rows)): c for m, c in polynomial}

    def _dense(self, vector: Vector) -> Array:
        dense = np.zeros(len(self._rows))
        dense[list(vector)] = list(map(to_float, vector.values()))
        return dense

    def scaled(self, value: fmpq) -> fmpq:
        return (value - self._offset) / self._unit

    def unscaled(self, value: fmpq) -> fmpq:
        return self._offset + self._unit * value

    def matrices(self) -> list[Array]:
        """The given ones, without the monomials that no exact certificate can use."""
        found = []
        for gram in self.relaxation.grams:
            given = self._given[gram.role.factors]
            place = {monomial: k for k, monomial in enumerate(given.basis)}
            kept = [place[monomial] for monomial in gram.basis]
            found.append(given.matrix[np.ix_(kept, kept)])
        return found

    def fit(self) -> tuple[Array, fmpq]:
        """The free variables that suit the matrices best, and the largest error left in a coefficient."""
        residual = self._dense(self._whole.rhs)
        for gram in self._whole.grams:
            shares = gram.block.contributions(self._given[gram.role.factors].matrix)
            residual -= np.bincount(gram.block.row, shares, len(residual))
        if not np.isfinite(residual).all():
            raise InputError("the numbers are too large for floating point")
        columns = np.column_stack(list(map(self._dense, self._whole.free)))
        free = np.linalg.lstsq(columns, residual)[0]
        residual -= columns @ free
        row = int(np.argmax(np.abs(residual)))
        if abs(residual[row]) > _MISFIT:
            monomial = self._whole.monomials[row]
            wanted = self._problem.target.coefficient(monomial)
            given = to_float(wanted - self._unit * exact(residual[row]))
            raise InputError(
                f"the certificate does not fit the problem: it gives {monomial_text(monomial)} the "
                f"coefficient {given:.6g}, where {to_float(wanted):.6g} is needed; check the sign, "
                "and the order of the monomials and of the constraints"
            )
        return free, self._unit * exact(abs(residual[row]))

    def certificate(self, solution: ExactSolution, value: fmpq) -> Json:
        """For a value no greater than the solution's."""
        terms = []
        for gram, squares in zip(solution.relaxation.grams, solution.squares, strict=True):
            weighted = [(weight * gram.role.scale * self._unit, row) for weight, row in squares]
            terms.append(steps.gram_squares(gram.basis, weighted, gram.role.factors))
        terms.append(steps.multiple(self.unscaled(solution.free[-1]) - value))
        parts: dict[int, list[Polynomial]] = {}
        for (index, q), amount in zip(self._multiples, solution.free[:-1], strict=True):
            parts.setdefault(index, []).append(q * (amount * self._unit))
        cofactors = {index: Polynomial.sum(part) for index, part in parts.items()}
        return certificates.bounds(self._problem, value, steps.identity(terms, cofactors))

    def at(self, value: fmpq) -> Relaxation:
        """The relaxation with the value fixed."""
        rhs = {row: c for row, c in (self.relaxation.rhs | {0: -self.scaled(value)}).items() if c}
        return replace(self.relaxation, free=self.relaxation.free[:-1], rhs=rhs)
