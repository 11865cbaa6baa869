import pytest
from flint import fmpq
from witness_checks import search

from certify.search.witnesses.search import thorough

MOTZKIN = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1"


@pytest.mark.parametrize(
    ("claim", "constraints"),
    [
        (f"{MOTZKIN} - 1/10^30", ""),
        (f"{MOTZKIN} + (x - 1)/10^30", "x >= 0; y >= 0"),
        ("(x^2 - 2)^2 + (y^2 - 3)^2 - 1/10^30", ""),
        ("(1 - x*y)^2 + y^2 - 1/10^30", ""),
        ("x^2 + y^2 - x^3/10^40 + 1", ""),
        ("x^2 + y^2 - x^3*y/10^40 + (x^6 + y^6)/10^90 + 1", ""),
        ("1 - x*y/10^80", "x >= 0; y >= x"),
        ("x - 1", "x^2*(x - 1) >= 0"),
        ("x + y + z + 1.732050807568877293527446341505872366942", "x^2 + y^2 + z^2 = 1"),
        ("x^3 + y^3 + z^3 - (3 + 1/10^20)*x*y*z", "x >= 0; y >= 0; z >= 0"),
        ("x + y - 1/10^20", "x > 0; y > 0"),
    ],
)
def test_false_claims_get_a_rational_counterexample(claim, constraints):
    found = search(claim, constraints, goal=fmpq(0))
    assert found.value < 0 and found.kind == "rational"


@pytest.mark.parametrize(
    "claim",
    [
        "(x - 1/3)^4 + (y - x)^2 - (x - 1/3)^2/10^30",
        "(x^2 + y^2 - 1)^2 + (1.4 - x + y)/10^30",
        "(a^2 + b^2 + c^2)^2 - (3 + 1/10^25)*(a^3*b + b^3*c + c^3*a)",
    ],
)
def test_the_thorough_search_sees_below_the_precision_of_doubles(claim):
    assert search(claim, by=thorough, goal=fmpq(0)).value < 0


def test_the_counterexample_is_a_simple_one():
    coordinates = (
        search("(x - 0.987)^2 + (y - 2.013)^2 - 1/10", goal=fmpq(0)).witnesses[-1].data["coordinates"]
    )
    assert coordinates == {"x": {"1": "1"}, "y": {"1": "2"}}


def test_a_point_at_the_goal_is_reported_for_the_sake_of_strict_claims():
    found = search("(x^2 - 2)^2 + y^2", goal=fmpq(0), upper=fmpq(0))
    assert (found.value, found.kind) == (0, "implicit")
