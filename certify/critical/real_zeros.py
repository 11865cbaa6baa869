"""Which values a polynomial takes at the real zeros of an ideal."""

import random
from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq_mat, fmpq_mpoly

from grobner import Budget, Ideal

from .algebraic import AlgebraicNumber, real_roots
from .eliminants import characteristic_polynomial, eliminant

_SLICES = 6


def real_values(
    ideal: Ideal, f: fmpq_mpoly, budget: Budget
) -> tuple[list[AlgebraicNumber], list[AlgebraicNumber]]:
    """Of the finitely many values of f on the zeros, those taken at a real zero, and those that may be."""
    polynomial = eliminant(ideal, f, budget)
    values = real_roots(polynomial)
    if ideal.dimension <= 0:
        # A point that is not real shares its real value with its conjugate, which makes a multiple root.
        repeated = polynomial.gcd(polynomial.derivative())
        if all(repeated % value.minimal_polynomial for value in values):
            return values, []
        return _by_signatures(ideal, f, values, budget), []
    taken, undecided = [], []
    for value in values:
        if value.index == 0:
            conjugates = [v for v in values if v.minimal_polynomial == value.minimal_polynomial]
            level = ideal.ring.constant(0)
            for coefficient in reversed(value.minimal_polynomial.coeffs()):
                level = ideal.normal_form(level * f + coefficient)
            fibre = Ideal([*ideal.basis, level], budget=budget)
            if fibre.dimension == 0:
                taken += real_values(fibre, f, budget)[0]
            else:
                found = _on_slices(fibre, f, len(conjugates), budget)
                taken += found
                undecided += [v for v in conjugates if v not in found]
    return sorted(taken), sorted(undecided)


def _on_slices(ideal: Ideal, f: fmpq_mpoly, wanted: int, budget: Budget) -> set[AlgebraicNumber]:
    """Values at the real points that are found by cutting an infinite set of zeros with hyperplanes."""
    generator = random.Random(0)
    found: set[AlgebraicNumber] = set()
    for spread in range(_SLICES):
        cut = ideal
        centred = [x - generator.randint(-spread, spread) for x in ideal.ring.gens()]
        while cut.dimension > 0:
            plane = sum([generator.randint(-9, 9) * x for x in centred], 0 * f)
            cut = Ideal([*cut.basis, plane], budget=budget)
        found.update(real_values(cut, f, budget)[0])
        if len(found) == wanted:
            break
    return found


def _by_signatures(
    ideal: Ideal, f: fmpq_mpoly, values: Sequence[AlgebraicNumber], budget: Budget
) -> list[AlgebraicNumber]:
    """Hermite: the form (a, b) -> trace(g*a*b) has as signature the sum of the signs of g at the real zeros.

    So the signature for g = f - c falls exactly when c passes a value that is taken at a real zero.
    """
    form = _trace_form(ideal, budget)
    weighted = form * ideal.multiplication_matrix(f)
    real_count = _signature(form, budget)
    between = [_signature(weighted - form * a.separator(b), budget) for a, b in pairwise(values)]
    steps = pairwise([real_count, *between, -real_count])
    return [value for value, (before, after) in zip(values, steps, strict=True) if before != after]


def _trace_form(ideal: Ideal, budget: Budget) -> fmpq_mat:
    variables = [ideal.multiplication_matrix(x) for x in ideal.ring.gens()]
    one, *monomials = ideal.standard_monomials()
    size = 1 + len(monomials)
    matrices = {one: ideal.multiplication_matrix(ideal.ring.constant(1))}
    for m in monomials:
        budget.spend(size**3 // 20)
        i = next(i for i, exponent in enumerate(m) if exponent)
        matrices[m] = variables[i] * matrices[(*m[:i], m[i] - 1, *m[i + 1 :])]
    traces = fmpq_mat([[sum(matrix[k, k] for k in range(size)) for matrix in matrices.values()]])
    return fmpq_mat([(traces * matrix).entries() for matrix in matrices.values()])


def _signature(symmetric: fmpq_mat, budget: Budget) -> int:
    """All eigenvalues are real, so Descartes' rule of signs counts them exactly."""
    signs = [(k, c > 0) for k, c in enumerate(characteristic_polynomial(symmetric, budget).coeffs()) if c]
    positive = sum(a != b for (_, a), (_, b) in pairwise(signs))
    rank = symmetric.nrows() - signs[0][0]
    return 2 * positive - rank
