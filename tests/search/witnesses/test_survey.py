"""Counterexamples, optima and limits of statements."""

import math

import pytest
from flint import fmpq
from lifted_checks import model_of, searched

from certify.search.findings import Witness
from certify.search.witnesses.search import near, quick, thorough

POSITIVE = "subject to a > 0; b > 0; c > 0"
TIGHT = [
    ("a/(b + c) + b/(a + c) + c/(a + b)", "3/2", POSITIVE),
    ("a/(a + b) + b/(b + c) + c/(c + a)", "1", POSITIVE),
    ("sqrt(a/(b + c)) + sqrt(b/(a + c)) + sqrt(c/(a + b))", "2", POSITIVE),
    ("1/(1 + a) + 1/(1 + b) + 1/(1 + c)", "1", POSITIVE + "; a*b*c = 1"),
    ("a^2/b + b^2/c + c^2/a", "0", POSITIVE + "; a >= 2*b; b >= 2*c"),
    ("sqrt(2)", "sqrt(a) + sqrt(b)", "subject to a + b = 1"),
    ("x + 2/x", "2*sqrt(2)", "subject to x > 0"),
    ("abs(x) + abs(y)", "sqrt(x^2 + y^2)", ""),
    ("exp(x)", "1 + x", ""),
    ("exp(x)", "2*x + 2 - 2*log(2)", ""),
    ("x", "sin(x)", "subject to x >= 0"),
    ("x*log(x) + y*log(y)", "-log(2)", "subject to x + y = 1"),
    ("0", "x*log(x)", "subject to x < 1/2"),
]


def point_of(verdict):
    return [str(verdict.reach.point[name][0]) for name in verdict.problem.stated_variables]


@pytest.mark.parametrize(("left", "right", "rest"), TIGHT)
def test_a_tight_claim_stands_and_falls_when_raised(left, right, rest):
    assert searched(f"prove {left} >= {right} {rest}")[0] is None
    assert searched(f"prove {left} >= {right} + 1e-12 {rest}")[0].kind == "fails"


@pytest.mark.parametrize(
    ("text", "point"),
    [
        (f"prove a/(b + c) + b/(a + c) + c/(a + b) > 3/2 {POSITIVE}", ["1", "1", "1"]),
        ("prove sqrt(a) + sqrt(b) < sqrt(2) subject to a + b = 1", ["1/2", "1/2"]),
        ("prove exp(x) > 1 + x", ["0"]),
        ("prove x^2 >= x or x > 1/2", ["1/2"]),
        ("prove x != 3 subject to x^2 = 9", ["3"]),
        ("prove 0 <= x*(1 - x) <= 1/4 - 1e-12 subject to 0 <= x <= 1", ["1/2"]),
        ("prove n^2 + n + 41 != 41*m subject to integer n, m; 1 <= n <= 40", ["41", "40"]),
        ("prove sqrt(2)*sqrt(3) > sqrt(6)", []),
        ("prove exp(pi*sqrt(163)) > 262537412640768744", []),
        ("prove exp(1e-60) <= 1 + 1e-60", []),
    ],
)
def test_the_counterexample_is_the_simplest(text, point):
    assert point_of(searched(text)[0]) == point


def test_equality_at_an_algebraic_point():
    assert searched("prove x + 2/x > 2*sqrt(2) subject to x > 0", quick, thorough)[0].kind == "fails"


@pytest.mark.parametrize(
    "text", ["prove x = 0 or 1/x^2 > 0", "prove x/x >= 1", "prove log(6) >= log(2) + log(3)"]
)
def test_no_counterexample_where_a_claim_is_undefined_or_an_identity(text):
    assert searched(text)[0] is None


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("minimize x^2 + 4/x^2", "4"),
        ("minimize abs(x - 1/3) + max(y, x^2, 1 - y)", "1/2"),
        ("minimize x^2 - x subject to integer x", "0"),
        ("minimize x + y subject to x >= 1 or y >= 2; x >= 0; y >= 0", "1"),
        ("minimize 1/y - log(x) subject to x*y = 1", "1"),
    ],
)
def test_a_rational_minimum_is_attained(text, value):
    reach = searched(text)[0].reach
    assert (str(reach.value), reach.attained) == (value, True)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("minimize sqrt(x^2 + 1) - x", 0),
        ("minimize x - sqrt(x^2 + x) subject to x >= 0", fmpq(-1, 2)),
        ("minimize exp(-x/2)", 0),
        ("minimize -x/(x + 1) subject to x > 0", -1),
        (f"minimize a/(a + b) + b/(b + c) + c/(c + a) {POSITIVE}", 1),
    ],
)
def test_an_infimum_is_approached_exactly(text, value):
    reach = searched(text)[0].reach
    assert (reach.value, reach.attained) == (value, False)


def test_an_irrational_limit():
    assert float(searched("minimize atan(x)")[0].ceiling) == pytest.approx(-math.pi / 2, abs=1e-13)


@pytest.mark.parametrize(
    ("objective", "unbounded", "bounded"),
    [
        ("log(x)", "x <= 1", "x >= 1"),
        ("x + sqrt(2)*y", "y >= 0", "y >= 0; x + y >= 0"),
        ("1/(x - y)", "0 <= x <= 1; 0 <= y <= 1", "0 <= y <= x; x <= 1"),
        ("1/(x^2 - 2)", "x >= 0", "x >= 3/2"),
        ("tan(x)", "0 <= x <= 3", "0 <= x <= 3/2"),
        ("x + sin(x)", "x <= 0", "x >= -1e9"),
        ("x^5 - exp(x)", "x >= 0", "0 <= x <= 100"),
        ("-x^0.37", "x >= 1", "x <= 1e9"),
        ("-n", "3*n = 5*m + 1; integer n, m", "3*n = 5*m + 1; m <= 1000; integer n, m"),
    ],
)
def test_unbounded_and_its_bounded_twin(objective, unbounded, bounded):
    assert searched(f"minimize {objective} subject to {unbounded}")[0].kind == "unbounded"
    assert searched(f"minimize {objective} subject to {bounded}")[0].kind == "bounds"


def test_hints_hold_the_defined_variables():
    _, points = searched("prove x + 1/x >= 2 subject to x > 0")
    assert points == ({"x": 1.0, "_1": 1.0},)


def test_a_search_from_a_start_stays_in_its_basin():
    _, model = model_of("minimize cos(x) + x/100 subject to 0 <= x <= 20")
    (witness,) = [found for found in near(model, [{"x": 9.0}]) if isinstance(found, Witness)]
    assert float(witness.value) == pytest.approx(-1 + 3 * math.pi / 100, abs=1e-4)


def test_many_curved_equations_of_a_polynomial_problem_get_a_box():
    rows = "; ".join(f"x{k}^3 + x{k}*x{(k + 1) % 12}^2 = {2 + k}" for k in range(12))
    verdict, _ = searched(f"minimize x0 subject to {rows}")
    assert verdict.families == ["boxes"]
