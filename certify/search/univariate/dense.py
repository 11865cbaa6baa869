"""FLINT's dense polynomials in one variable, and the way to and from the sparse ones."""

from flint import fmpq, fmpq_poly

from ...problem.polynomial import Polynomial, monomial_degree

X = fmpq_poly([0, 1])
ONE = fmpq_poly([1])


def dense(polynomial: Polynomial) -> fmpq_poly:
    coefficients = [fmpq(0)] * (polynomial.degree + 1)
    for monomial, coefficient in polynomial:
        coefficients[monomial_degree(monomial)] = coefficient
    return fmpq_poly(coefficients)


def sparse(polynomial: fmpq_poly, name: str) -> Polynomial:
    return Polynomial({((name, k),) if k else (): c for k, c in enumerate(polynomial.coeffs())})


def sign(value: fmpq) -> int:
    return (value > 0) - (value < 0)


def reverse(polynomial: fmpq_poly, degree: int) -> fmpq_poly:
    """x^degree * polynomial(1/x)."""
    return fmpq_poly([polynomial[k] for k in range(degree, -1, -1)])
