import pytest
from algebraic_claims import proved

import certify

POSITIVE = " for all a, b, c > 0"
# Each is tight, so that it turns false when `{}` becomes a tiny margin.
TIGHT = [
    ("coefficients", "sum_cyc(a/(b + c)) >= 3/2{}" + POSITIVE),
    ("coefficients", "sum_cyc(a^2/b) >= a + b + c{}" + POSITIVE),
    ("coefficients", "1/(1 + 1/x) + 1/(1 + x) >= 1{} for all x > 0"),
    ("coefficients", "x/y + y/x >= 2{} subject to x < 0, y < 0"),
    ("coefficients", "x^2 + 1/x^2 >= 2{}"),
    ("coefficients", "abs(x) + abs(y) >= sqrt(x^2 + y^2){}"),
    ("coefficients", "max(x, y, 1) >= min(x + y, 2)/2{}"),
    ("coefficients", "sqrt(2*(x + y)) >= sqrt(x) + sqrt(y){}"),
    ("coefficients", "sqrt(x + sqrt(x)) >= sqrt(2){} subject to x >= 1"),
    ("coefficients", "(x + 2)/3 >= cbrt(x){} subject to x >= 0"),
    ("coefficients", "sum_cyc(a/sqrt(a^2 + 8*b*c)) >= 1{}" + POSITIVE),
    ("coefficients", "a + b + c >= 3{} subject to a, b, c >= 0, a*b + b*c + c*a = 3"),
    ("coefficients", "a + b + c >= a*b*c + 2{} subject to a, b, c >= 0, a^2*b^2 + b^2*c^2 + c^2*a^2 = 3"),
    ("coefficients", "x*y >= 4{} subject to x, y > 0, 1/x + 1/y = 1"),
    ("coefficients", "3 >= x*y + y*z + z*x{} subject to 0 <= x <= 1, 0 <= y <= 1, 0 <= z <= 1"),
    ("coefficients", "x^2 >= 1{} subject to x >= 1 or x <= -1"),
    ("coefficients", "x + y >= 0{} subject to x >= 0, y >= x, y <= 0"),
    ("coefficients, in roots of index 3", "a + b + c >= 3*(a*b*c)^(1/3){}" + POSITIVE),
    (
        "coefficients, with one variable as a reciprocal",
        "sum_cyc(1/(a^2 + a + 1)) >= 1{}" + POSITIVE + ", a*b*c = 1",
    ),
    ("tangents", "sum_cyc(sqrt((b + c)/(2*a))) >= 3{}" + POSITIVE),
    ("tangents", "6 >= sum_cyc(sqrt(a*b + 3)){} subject to a, b, c >= 0, a + b + c = 3"),
    ("coefficients", "m >= 0{} subject to m >= x*y, m >= y*z, m >= z*x"),
    ("coefficients", "x^2 >= y^2{} subject to (x - y)*(x + 2*y) >= 0, (x + y)*(x - 2*y) >= 0"),
    (
        "coefficients, with an equation solved",
        "a/x + b/y >= (a + b)/r{} for all a, b, x, y, r > 0, a*x + b*y = r*(a + b)",
    ),
    ("squares on cells", "3*(x^2 - x + 1)*(y^2 - y + 1) >= 2*(x^2*y^2 - x*y + 1){}"),
    ("squares", "x/(1 + y^2) + 1 >= 0{} subject to x^2 + y^4 <= 1"),
    ("squares with the roots", "x + 2/x >= 2*sqrt(2){} subject to x > 0"),
]


@pytest.mark.parametrize(("detail", "text"), TIGHT)
def test_a_tight_claim_is_proved_and_its_false_twin_is_not(detail, text):
    assert proved(text.format(""), detail).kind == "holds"
    assert proved(text.format(" + 1e-12"), detail) is None


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("sum_cyc(a/(a + b)) > 1" + POSITIVE, "sum_cyc(a/(b + c)) > 3/2" + POSITIVE),
        ("sqrt(x^2 + 1) > x", "sqrt(x^2) > x"),
        (
            "sqrt(x) + sqrt(y) > sqrt(x + y) for all x, y > 0",
            "sqrt(x) + sqrt(y) > sqrt(x + y) for all x, y >= 0",
        ),
        ("x*y + x > 0 subject to x > 0, y >= 0", "x*y + y > 0 subject to x > 0, y >= 0"),
        ("1/x != 0", "x/(1 + x^2) != 0"),
        ("x = 0 or 1/x^2 > 0", "x = 1 or 1/x > 0"),
        ("x > 1 implies x^2 > x", "x > 0 implies x^2 > x"),
        ("0 < x/(1 + x) < 1 for all x > 0", "0 < x/(1 + x) < 1 for all x >= 0"),
    ],
)
def test_strict_and_compound_claims(true, false):
    assert proved(true).kind == "holds"
    assert proved(false) is None


def test_a_bound_is_exact():
    result = certify.bound("sum_cyc(a/(b + c))", "a, b, c > 0", method="subdivide")
    assert str(result.lower) == str(result.upper) == "3/2"


def test_a_failed_subdivision_leads_to_a_counterexample():
    terms = " + ".join(f"(x{k} - x{(k + 1) % 6})/(x{(k + 1) % 6} + x{(k + 2) % 6})" for k in range(6))
    assert certify.prove(f"{terms} >= 0", "x0, x1, x2, x3, x4, x5 > 0", time_limit=60).status == "refuted"


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("a/(a + b) <= 1 for all a, b > 0", []),
        ("sqrt(x^2 - x + 1) > 0", []),
        ("1/(x - y)^2 > 0", ["(x - y)^2 != 0"]),
        ("x/pi + 1/(2 + sin(x)) >= 0 subject to x >= 0", []),
        ("x/x >= 1", ["x != 0"]),
        ("sqrt(x)/(1 + y) >= 0 subject to y >= 0", ["x >= 0"]),
        ("x <= 1 subject to sqrt(x) <= 1", ["x >= 0"]),
    ],
)
def test_a_domain_is_shown_unless_it_is_proved(text, domain):
    result = certify.prove(text)
    assert (result.status, result.to_json()["domain"]) == ("proved", domain)
    assert list(certify.verify(result.certificate, text).domain) == domain


def test_the_user_hears_of_a_claim_that_is_defined_nowhere():
    assert "vacuously" in certify.prove("sqrt(-1 - x^2) >= 0").to_json()["conclusion"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("maximize 3*n + 2*x subject to 2*n + 3*x <= 8.5, n <= 3.5, x >= 0, n >= 0; integer n", "32/3"),
        ("exp(x) + exp(-x)", "2"),
    ],
)
def test_a_simple_optimum_of_a_statement_is_exact(text, value):
    result = certify.bound(text)
    assert str(result.lower) == str(result.upper) == value
