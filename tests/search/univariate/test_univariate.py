import json
import random

import pytest
import sympy
from flint import fmpq, fmpq_poly, fmpz_poly

from certify import kernel
from certify.problem.polynomial import Polynomial
from certify.problem.problem import Constraint, Problem
from certify.search.findings import Bound, Empty
from certify.search.model import Model
from certify.search.proofs import certificates
from certify.search.proofs.naming import indexed
from certify.search.univariate.dense import dense, sparse
from certify.search.univariate.line import Line
from certify.search.univariate.method import attempts

x = Polynomial.variable("x")
TINY = fmpq(1, 10**23)


def solve(objective, *constraints, **options):
    """The kernel's verdict on each finding, by kind."""
    constraints = tuple(c if isinstance(c, Constraint) else Constraint(c) for c in constraints)
    model = Model.of(Polynomial.of(objective), constraints, **options)
    problem = Problem("minimize", model.objective, constraints)
    (attempt,) = attempts(model)
    verdicts = {}
    for found in attempt.run(model):
        if isinstance(found, Empty):
            kind, certificate = (
                "empty",
                certificates.infeasible(problem, indexed(found.proof, len(problem.constraints))),
            )
        elif isinstance(found, Bound):
            kind, certificate = (
                "bound",
                certificates.bounds(problem, found.value, indexed(found.proof, len(problem.constraints))),
            )
        elif found.value is None:
            kind, certificate = "unbounded", certificates.unbounded(problem, found.data)
        else:
            kind, certificate = "witness", certificates.bounds(problem, None, None, found.value, found.data)
        verdicts[kind] = kernel.check(certificate)
    return verdicts


def ends(verdicts):
    return verdicts["bound"].floor, verdicts["witness"].ceiling


def assert_refuted(objective, constraints, goal):
    verdicts = solve(objective, *constraints, goal=goal)
    assert list(verdicts) == ["witness"]
    assert verdicts["witness"].ceiling <= goal and verdicts["witness"].reach.value < goal


def strict(polynomial):
    return Constraint(polynomial, ">")


def equation(polynomial):
    return Constraint(polynomial, "=")


def wilkinson(count):
    return Polynomial.product(x - k for k in range(1, count + 1))


@pytest.mark.parametrize(
    ("objective", "constraints", "infimum", "attained"),
    [
        (Polynomial.of(3), [], 3, True),
        (Polynomial(), [equation(x**2 - 2)], 0, True),
        (x**2 - x, [], fmpq(-1, 4), True),
        (x, [x**3], 0, True),
        (x * (x + 1), [x**3 * (x + 1)], 0, True),
        (x - 1, [x**2 * (x - 1)], -1, True),
        (x, [2 * x - 1, 3 - 6 * x], fmpq(1, 2), True),
        (x, [strict(x - 1)], 1, False),
        (x**2, [strict(x**2)], 0, False),
        ((x**2 - 2) ** 2, [], 0, True),
        (x**2, [x**2 - 2], 2, True),
        (-(x**2), [-((x**2 - 2) ** 2)], -2, True),
        (x**3 - x, [equation((x**3 - x - 1) ** 3)], 1, True),
        (wilkinson(30) ** 2 + 1, [], 1, True),
        (sparse(fmpq_poly(fmpz_poly.chebyshev_t(21)), "x"), [1 - x**2], -1, True),
        (10**60 * (x - TINY) ** 4 * (x**2 + x + 1), [], 0, True),
    ],
)
def test_rational_infima_are_exact_and_cannot_be_raised(objective, constraints, infimum, attained):
    verdicts = solve(objective, *constraints)
    assert ends(verdicts) == (infimum, infimum)
    assert verdicts["witness"].reach.attained == attained
    sharp = solve(objective, *constraints, goal=fmpq(infimum))
    assert sharp["bound"].floor == infimum and ("witness" in sharp) == attained
    assert_refuted(objective, constraints, infimum + TINY)


def test_an_excluded_irrational_end_keeps_its_exact_bound():
    low, high = ends(solve(x**2, strict(x**2 - 2)))
    assert low == 2 < high < 2 + fmpq(1, 10**8)


@pytest.mark.parametrize("constraint", [2 - x**2, equation(x**2 - 2), -((x**2 - 2) ** 2), strict(2 - x**2)])
def test_an_irrational_infimum_is_enclosed_to_any_tolerance(constraint):
    low, high = ends(solve(x, constraint, tolerance=fmpq(1, 10**60)))
    assert high**2 < 2 < low**2 and high - low <= fmpq(1, 10**62)


@pytest.mark.parametrize(
    "constraints",
    [
        [Polynomial.of(-1)],
        [strict(Polynomial())],
        [x - 1, -x],
        [strict(x), -x],
        [equation(x**2 + 1)],
        [equation(x**2 - 2), equation(x**3 - 3)],
        [strict(x**2 - 2), 2 - x**2],
        [strict(-((x**3 - 2) ** 2))],
        [equation(wilkinson(120)), strict(wilkinson(120))],
        [wilkinson(10) * (x**2 + 1), strict(-wilkinson(10) * (x**2 + 2))],
    ],
)
def test_empty_sets(constraints):
    assert list(solve(x, *constraints)) == ["empty"]


def test_a_fall_that_starts_far_away_is_found():
    objective = x**2 - x**3 / 10**40
    assert list(solve(objective)) == list(solve(x, 1 - x)) == ["unbounded"]
    assert_refuted(objective, [], fmpq(-1))


def test_clustered_roots():
    mignotte = x**40 + 2 * (101 * x - 1) ** 2
    assert list(solve(mignotte, goal=fmpq(1, 102**40))) == ["bound"]
    assert_refuted(mignotte, [], fmpq(1, 101**40))


def test_a_bound_on_an_interval_is_one_small_identity():
    proof = solve(x**5 - x + 1, x + 1, 1 - x, goal=fmpq(0))["bound"].certificate["proof"]["bound"]
    assert proof["rule"] == "identity" and len(json.dumps(proof)) < 1000


def test_two_variables_are_left_to_other_methods():
    assert not list(attempts(Model.of(x, (Constraint(Polynomial.variable("y")),))))


def random_product(rng, pool):
    factors = [rng.choice(pool) ** rng.choice([1, 1, 2, 3]) for _ in range(rng.randint(1, 2))]
    return Polynomial.product(factors) * rng.choice([1, -1, fmpq(2, 3)])


def random_pool(rng):
    """Few factors, so that the polynomials made from them share roots."""
    return [
        x**degree * rng.randint(1, 3) + Polynomial.sum(x**k * rng.randint(-4, 4) for k in range(degree))
        for degree in (1, 2, rng.randint(1, 4))
    ]


@pytest.mark.parametrize("seed", range(150))
def test_random_problems_are_settled_and_false_twins_refuted(seed):
    rng = random.Random(seed)
    pool = random_pool(rng)
    objective = random_product(rng, pool)
    relations = rng.choices([">=", ">", "="], [5, 3, 1], k=rng.randint(0, 3))
    constraints = [Constraint(random_product(rng, pool), relation) for relation in relations]
    verdicts = solve(objective, *constraints)
    if "bound" not in verdicts:
        assert list(verdicts) in (["empty"], ["unbounded"])
        return
    low, high = ends(verdicts)
    assert 0 <= high - low <= Model.of(objective).allowed_gap(low) / 99
    assert solve(objective, *constraints, goal=low - 1)["bound"].floor == low - 1
    assert_refuted(objective, constraints, high + TINY)
    touches = low == high and verdicts["witness"].reach.attained
    assert ("empty" in solve(0, *constraints, low - objective)) != touches


@pytest.mark.parametrize("seed", range(20))
def test_roots_agree_with_sympy(seed):
    rng = random.Random(seed)
    polynomial = dense(Polynomial.product(random_pool(rng) + random_pool(rng)))
    oracle = sympy.Poly([int(c) for c in reversed(polynomial.numer().coeffs())], sympy.Symbol("x")).sqf_part()
    roots = Line([polynomial]).roots
    assert len(roots) == oracle.count_roots()
    for root in roots:
        root.narrow(TINY)
        assert oracle.count_roots(sympy.Rational(str(root.low)), sympy.Rational(str(root.high))) == 1
