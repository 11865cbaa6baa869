"""The values that a polynomial takes at the complex zeros of an ideal."""

from flint import fmpq_mat, fmpq_mpoly, fmpq_poly

from grobner import Budget, Ideal


def eliminant(ideal: Ideal, f: fmpq_mpoly, budget: Budget) -> fmpq_poly:
    """A polynomial whose roots are these values, which must be finitely many.

    If the zeros are finitely many too, each contributes one root, with its multiplicity.
    """
    if ideal.zero_count is None:
        return _least_relation(ideal, f, budget)
    # Refuse a hopeless size before its matrix is built.
    budget.spend(ideal.zero_count**3 // 100)
    return characteristic_polynomial(ideal.multiplication_matrix(f), budget)


def characteristic_polynomial(matrix: fmpq_mat, budget: Budget) -> fmpq_poly:
    size, words = matrix.nrows(), _words(matrix)
    # About size * words primes, each with a reduction of the entries and an elimination.
    budget.spend(size**2 + size * words * (size**2 * words + size**3) // 200)
    return matrix.charpoly()


def _least_relation(ideal: Ideal, f: fmpq_mpoly, budget: Budget) -> fmpq_poly:
    """The first linear relation among the normal forms of the powers of f."""
    reduced, powers = ideal.normal_form(f), [ideal.ring.constant(1)]
    while True:
        for _ in range(1 + len(powers) // 2):
            budget.spend(len(powers[-1]) * len(reduced) // 4)
            powers.append(ideal.normal_form(powers[-1] * reduced))
        monomials = list(dict.fromkeys(m for power in powers for m in power.monoms()))
        budget.spend(4 * len(monomials) * len(powers))
        matrix = fmpq_mat([[power[m] for power in powers] for m in monomials])
        budget.spend(len(monomials) * len(powers) ** 2 * _words(matrix) ** 2 // 20)
        echelon, degree = matrix.rref()
        if degree < len(powers):
            return fmpq_poly([*(-echelon[k, degree] for k in range(degree)), 1])


def _words(matrix: fmpq_mat) -> int:
    return 1 + max([entry.bit_length() for entry in matrix.numer_denom()[0].entries()], default=0) // 64
