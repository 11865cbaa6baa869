"""Programs of every kind, each beside a twin with another answer. The stand-alone checker must agree."""

from fractions import Fraction

import pytest
from program_checks import solved

import certify

LYAPUNOV = """
let f = {f}, g = x - y
find V(x, y) of degree 4
such that
  V >= x^2 + y^2 for all x, y
  V(0, 0) = 0
  diff(V, x)*f + diff(V, y)*g <= 0 for all x, y
  [[diff(V, x, x), diff(V, x, y)], [diff(V, x, y), diff(V, y, y)]] >> 0 for all x, y with x^2 + y^2 <= 1
"""
# Legendre's polynomials give Delsarte's bound for points on the sphere at angles of 90 degrees or more.
OCTAHEDRON = """
find a, b, c
minimize 1 + a + b + c
such that
  1 + a*t + b*(3*t^2 - 1)/2 + c*(5*t^3 - 3*t)/2 <= 0 for all t in [-1, 0]
  a, b, c >= 0
"""
# Stable, with no polynomial Lyapunov function. Every finite set of points has a solution.
NO_POLYNOMIAL = """
find V(x, y) of degree 2
such that
  V(0, 0) = 0
  V >= x^2 + y^2 for all x, y
  diff(V, x)*(x*y - x) - diff(V, y)*y <= 0 for all x, y
"""
MOTZKIN = "x^4*y^2 + x^2*y^4 + 1"


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (LYAPUNOV.format(f="-x - y^3"), "found"),
        (LYAPUNOV.format(f="x"), "infeasible"),
        (NO_POLYNOMIAL, "infeasible"),
        ("find p(x) of degree 3 such that p(x + 1) - p(x) = x^2 for all x", "found"),
        ("find p(x) of degree 2 such that p(x + 1) - p(x) = x^2 for all x", "infeasible"),
        ("find a, b such that a*x^2 + b*y^2 = 2 for all x, y with x^2 + y^2 = 1", "found"),
        ("find a such that a*x^2 = 2 for all x, y with x^2 + y^2 = 1", "infeasible"),
        ("find a such that a > 0; a < 1/1000", "found"),
        ("find a such that a > 0; a < 0", "infeasible"),
        ("find a such that a*x^2 - x^4 > 0 for all x with x != 0, x^2 <= 1", "found"),
        ("find a such that a*x^2 - x^4 > 0 for all x with x^2 <= 1", "infeasible"),
        ("find a, b such that [[a, 1], [1, b]] >> 0; a + b <= 2", "found"),
        ("find a, b such that [[a, 1], [1, b]] >> 0; a + b <= 1", "infeasible"),
        ("find a, b such that a + b = 1; a - b = 3", "found"),
        ("find a, b such that a + b = 1; 2*a + 2*b = 3", "infeasible"),
        ("find a maximize a such that a*x^2 + 1 >= x for all x", "unbounded"),
        ("find a, b minimize a - b such that [[a, 1], [1, b]] >> 0", "unbounded"),
        ("find a, b minimize a such that a + b = 1", "unbounded"),
    ],
)
def test_status(text, status):
    assert solved(text).status == status


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        ("find a, b maximize a + b such that x^4 + 1 >= a*x^2 + b*x for all x in [0, 2]; b >= 0", 2),
        (OCTAHEDRON, 6),
        (f"find k maximize k such that {MOTZKIN} >= k*x^2*y^2 for all x, y", 3),
        ("find k maximize k such that sum_cyc(a^2) >= k*sum_cyc(a*b) for all a, b, c", 1),
        ("find k maximize k such that sum_cyc(a/(b + c)) >= k for all a, b, c > 0", Fraction(3, 2)),
        ("find k minimize k such that abs(x) <= k*(1 + x^2) for all x", Fraction(1, 2)),
        ("find k maximize k such that x + 1/x >= k for all x > 0", 2),
        ("find k minimize k such that x^2 <= k for all x with x = 1 or x = -2", 4),
        ("find t minimize t such that [[t, x], [x, t]] >> 0 for all x in [-1/3, 1/3]", Fraction(1, 3)),
        ("find t minimize t such that t*[[1, 0], [0, 1]] >> [[2, 1], [1, 2]]", 3),
        ("find a, b maximize a + b such that 3*a + b <= 1; a + 2*b <= 1", Fraction(3, 5)),
        ("find a, b minimize a + b such that 3*a + 3*b = 1", Fraction(1, 3)),
    ],
)
def test_a_simple_optimum_is_exact(text, optimum):
    result = solved(text)
    assert (result.status, result.lower, result.upper) == ("found", optimum, optimum)


@pytest.mark.parametrize(
    "text",
    [
        "find k minimize k such that x + y <= k for all x, y with x^2 + y^2 <= 1",
        "find k minimize k such that [[k, 1], [1, k]] >> [[1, 0], [0, -1]]",
        "find k maximize k such that x^4 + 1/2 >= k*x^2 for all x",
    ],
)
def test_an_irrational_optimum_is_enclosed(text):
    result = solved(text)
    assert result.lower**2 < 2 < result.upper**2 and result.upper - result.lower < 1e-5


def test_values_are_simple_where_there_is_room():
    assert solved("find a such that a*x^2 + 1 >= 3*x for all x; a <= 7/2").values == {"a": "3"}


def test_an_optimum_that_is_not_attained_is_not_claimed():
    result = solved("find a minimize a such that a > 1")
    assert result.lower == 1 < result.upper < 1.001


def test_the_search_runs_in_a_worker_and_keeps_its_options():
    result = certify.find("find a minimize a such that a >= x for all x in [0, 1]", where="a >= 2", order=2)
    assert result.value("a") == 2 and "order 2" in result.attempts[0].what
    with pytest.raises(certify.InputError, match="auto or sos"):
        certify.find("find a such that a >= 0", method="sonc")


def test_points_on_a_circle_bound_the_optimum():
    result = solved("find k minimize k such that x + y <= k for all x, y with x^2 + y^2 = 1")
    assert result.lower**2 < 2 < result.upper**2 and result.upper - result.lower < 1e-5


def test_functions_are_met_at_samples_and_then_proved():
    result = solved("find a minimize a such that exp(x) <= a + x for all x in [0, 1]", order=1)
    assert 1.71828 < result.upper < 1.72
    assert solved("find a such that a*x >= exp(x) for all x in [0, 1]", order=1).values is None
