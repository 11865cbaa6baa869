"""Claims about the value of a relaxation, not of the problem itself."""

from itertools import islice

from flint import fmpq

from ..problem import limits
from ..problem.polynomial import Monomial, Polynomial, monomial_product
from ..problem.problem import Problem
from ..problem.work import number_sum, spend
from . import data
from .data import Json, array, at, fields, require
from .identity import check_identity
from .measures import Box, density_form, exponent_vectors, weight_sets
from .squares import check_semidefinite, sum_of_squares


def monomials_up_to(problem: Problem, degree: int) -> list[Monomial]:
    names = sorted(problem.variables)
    vectors = exponent_vectors(len(names), degree)
    return [tuple((name, e) for name, e in zip(names, vector, strict=True) if e) for vector in vectors]


def check_member(step: Json, goal: Polynomial, problem: Problem, degrees: list[int]) -> None:
    """The goal has a certificate of the relaxation's shape. degrees[i + 1] caps constraint i's multiplier."""
    check_identity(step, goal, problem.constraints)
    require(step["rule"] == "identity" and step["denominator"] is None, "expected a plain identity")
    for term in step["terms"]:
        require(
            term["kind"] == "squares" and len(term["factors"]) <= 1, "expected squares times a constraint"
        )
        multiplier = sum_of_squares(term["basis"], term["weights"], term["rows"])
        cap = degrees[term["factors"][0] + 1 if term["factors"] else 0]
        require(multiplier.degree <= cap, "a multiplier's degree is too high")
    for index, cofactor in step["cofactors"]:
        require(data.polynomial(cofactor).degree <= degrees[index + 1], "a cofactor's degree is too high")


def functional_value(functional: Json, problem: Problem, degrees: list[int]) -> fmpq:
    """L(target), for a linear L with L(1) = 1 that is nonnegative on all that the relaxation builds."""
    values, squares = fields(functional, "moments", "squares")
    moments = data.polynomial(values)

    def apply(polynomial: Polynomial, shift: Monomial = ()) -> fmpq:
        spend(3 + 2 * len(polynomial), width=min(polynomial.degree, len(problem.variables)) // 2)
        return number_sum(c * moments.coefficient(monomial_product(m, shift)) for m, c in polynomial)

    require(moments.constant == 1, "the functional must send 1 to 1")
    factors = [(Polynomial.of(1), ">="), *((c.polynomial, c.relation) for c in problem.constraints)]
    for position, evidence in enumerate(array(squares, len(factors))):
        (g, relation), degree = factors[position], degrees[position]
        with at("squares", position):
            if relation == "=":
                require(evidence is None, "an equation takes no squares")
                multiples = monomials_up_to(problem, degree)
                require(
                    not any(apply(g, m) for m in multiples), "the functional does not vanish on an equation"
                )
                continue
            basis = monomials_up_to(problem, degree // 2)
            limits.within(len(basis) ** 2 // 2, limits.MAX_TERMS, "the size of a moment matrix")
            pairs = ((i, j) for j in range(len(basis)) for i in range(j + 1))
            matrix = {(i, j): apply(g, monomial_product(basis[i], basis[j])) for i, j in pairs}
            check_semidefinite(matrix, len(basis), evidence)
    return apply(problem.target)


def check_density_floor(squares: Json, goal: Polynomial, box: Box, measure: str, degree: int) -> None:
    """The goal has a nonnegative integral against every density of the hierarchy."""
    names, centred = list(box.sides), box.centred(goal)
    sets = list(islice(weight_sets(names, measure, degree), len(array(squares)) + 1))
    require(len(sets) == len(squares), "each set of weights needs its squares")
    for position, weighted in enumerate(sets):
        with at(position):
            matrix, order = density_form(centred, names, measure, weighted, degree // 2 - len(weighted))
            check_semidefinite(matrix, order, squares[position])
