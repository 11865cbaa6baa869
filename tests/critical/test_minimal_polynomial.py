from math import sqrt

import pytest
from flint import fmpq, fmpz_poly

from certify.critical import minimal_polynomial
from certify.rationals import exact
from certify.reading.text import parse_problem

QUARTIC = "(x^2 + 1)^2 + (y^2 + 1)^2 - 2*(x + y + 1)^2"


def candidate(objective, constraints, value, radius=1e-9, **options):
    problem = parse_problem(
        "\n".join([f"minimize {objective}", *(["subject to", *constraints] if constraints else [])])
    )
    enclosure = exact(float(value - radius)), exact(float(value + radius))
    return minimal_polynomial(problem.objective, problem.constraints, *enclosure, **options)


CASES = {
    "free": (QUARTIC, [], -11.458063075961862, [200, -68, 4, 1]),
    "inside a box": (QUARTIC, ["-2 <= x <= 2", "-2 <= y <= 2"], -11.458063075961862, [200, -68, 4, 1]),
    "on a circle": ("x + y", ["x^2 + y^2 = 1"], -sqrt(2), [-2, 0, 1]),
    "on a disc's edge": ("x + 2*y", ["x^2 + y^2 <= 1"], -sqrt(5), [-5, 0, 1]),
    "on a box's edge": ("x^3 - 2*x + y", ["0 <= x <= 1", "0 <= y <= 1"], -sqrt(32 / 27), [-32, 0, 27]),
    "at a corner": ("y", ["x^2 + y^2 <= 1", "y >= x", "y >= -3*x - 1"], -1 / 4, [1, 4]),
    "at a curved corner": ("y", ["x^2 + y^2 <= 1", "y >= x"], -sqrt(1 / 2), [-1, 0, 2]),
    "plane and sphere": ("x", ["x^2 + y^2 + z^2 = 1", "x + y + z = 0"], -sqrt(2 / 3), [-2, 0, 3]),
    "a curve of minimisers": ("(x*y)^4 + 4*x*y", [], -3, [3, 1]),
    "a circle of minimisers": ("(x^2 + y^2)^3 - 2*(x^2 + y^2)", [], -sqrt(32 / 27), [-32, 0, 27]),
    "a repeated equation": ("x + y", ["x^2 + y^2 = 1", "2*x^2 + 2*y^2 = 2"], -sqrt(2), [-2, 0, 1]),
}


@pytest.mark.parametrize("name", CASES)
def test_minimum_and_a_wrong_enclosure(name):
    objective, constraints, value, coefficients = CASES[name]
    assert candidate(objective, constraints, value) == fmpz_poly(coefficients)
    assert candidate(objective, constraints, value + 1e-7) is None


def test_a_wide_enclosure_must_hold_one_value_only():
    assert candidate("x^3 - 2*x", ["0 <= x <= 1"], -1.09, radius=0.01) == fmpz_poly([-32, 0, 27])
    assert candidate("x^3 - 2*x", ["0 <= x <= 1"], -1.09, radius=0.1) is None


def test_an_infimum_that_is_not_attained_has_no_candidate():
    assert candidate("(1 - x*y)^2 + y^2", [], 0) is None


def test_the_budget_is_kept():
    assert candidate(QUARTIC, [], -11.458063075961862, budget=100) is None


@pytest.mark.parametrize("text", ["x^2 + y^2000", " + ".join(f"x{i}^2" for i in range(3000)), "10^500*x^2"])
def test_large_problems_are_refused(text):
    assert minimal_polynomial(parse_problem(f"minimize {text}").objective, (), fmpq(-1), fmpq(1)) is None


def test_a_point_finds_the_face_among_many():
    names = "abcde"
    objective, box = "x^3 - 2*x + " + " + ".join(names), [f"0 <= {name} <= 1" for name in "x" + names]
    point = {"x": fmpq(8165, 10**4)} | dict.fromkeys(names, fmpq(1, 10**9))
    assert candidate(objective, box, -sqrt(32 / 27), point=point) == fmpz_poly([-32, 0, 27])
    assert candidate(objective, box, -sqrt(32 / 27)) is None
