import pytest
from flint import fmpq
from witness_checks import search

from certify.search.witnesses.search import thorough


@pytest.mark.parametrize(
    ("objective", "constraints"),
    [
        ("x*y", ""),
        ("(u - 3)^4 - 2*(x + 7)*(u - 3)", ""),
        ("x^2 + y^2 - x^3*y/10^40", ""),
        ("10^6*(x - 1.2345*y)^2 - y^2/1000", ""),
        ("(y - x^2 - 3*x + 1)^2*(1 + x^2) - x", ""),
        ("(y - x^2)^2 + (z - x*y)^2 - z", ""),
        ("(y^2 - 2*x^3)^2 - x", ""),
        ("a^3 + b^3 + c^3 - 3.0001*a*b*c", "a >= 0; b >= 0; c >= 0"),
        ("-x*y", "x + 2*y = 7*z + 1; x >= 0; y >= 0; z >= 1"),
        ("-x", "0 <= y - x^2 <= 1"),
        ("-x", "(x - 3)*(y + 1) = 1"),
        ("-x", "x^2 - y^2 = 1"),
        ("a + b + c - a*b", "a*b*c = 1; a > 0; b > 0; c > 0"),
    ],
)
def test_unbounded_problems_get_a_curve(objective, constraints):
    assert search(objective, constraints).value is None


@pytest.mark.parametrize(
    ("objective", "constraints", "infimum"),
    [
        ("(1 - x*y)^2 + y^2", "", "0"),
        ("(1 - (x - 3)*(y + 1))^2 + (y + 1)^2 + 5", "", "5"),
        ("2*y^4*(x + y)^4 + y^2*(x + y)^2 + 2*y*(x + y) + y^2", "", "-5/8"),
        ("(x^2*y^3 - 2)^2 + y^2", "", "0"),
        ("(x*y - 1)^2 + (x*y*z - 7)^2 + y^2", "", "0"),
        ("x", "x*y >= 1; y >= 0", "0"),
        ("x + y", "x > 0; y > 1", "1"),
        ("x + y", "x^2 + y^2 < 2", "-2"),
    ],
)
def test_an_infimum_that_is_not_attained_is_the_limit_of_a_curve(objective, constraints, infimum):
    found = search(objective, constraints)
    assert (found.value, found.kind) == (fmpq(infimum), "curve")


def test_without_a_rational_curve_the_gap_still_closes():
    assert 0 < search("(x^2*y^2 - 2)^2 + y^2").value < fmpq(1, 10**30)


def test_a_valley_far_from_the_origin():
    found = search("(1 - (x - 5000)*(y + 7000))^2 + (y + 7000)^2", by=thorough)
    assert (found.value, found.kind) == (0, "curve")
