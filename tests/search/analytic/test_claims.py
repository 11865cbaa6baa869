from fractions import Fraction

import pytest
from analytic_claims import proved
from joined_checker import by_checker

import certify

# Each is tight, so that it turns false when `{}` becomes a tiny margin.
TIGHT = {
    "whole line": "exp(x) >= 1 + x{}",
    "half-line": "x >= sin(x){} subject to x >= 0",
    "edge of a domain": "x - 1 >= log(x){}",
    "second order": "cos(x) >= 1 - x^2/2{}",
    "real power": "1 + 0.37*(x - 1) >= x^0.37{}",
    "entropy": "x*log(x) + y*log(y) >= -log(2){} subject to x + y = 1, x > 0, y > 0",
    "irrational value at the anchor": "exp(x) >= exp(1)*x{}",
    "irrational anchor": "sin(x) >= 2*x/pi{} subject to 0 <= x <= pi/2",
    "special angle": "1/2 + sqrt(3)/2*(x - pi/6) >= sin(x){} subject to 0 <= x <= 2",
    "pole": "tan(x) >= x + x^3/3{} subject to 0 <= x < pi/2",
    "root": "atan(x) >= 3*x/(1 + 2*sqrt(1 + x^2)){} subject to x >= 0",
    "cube root": "3*(cbrt(x) - 1) >= log(x){}",
    "nested": "x^x >= x{}",
    "two growths": "exp(x^2/2) >= cosh(x){}",
    "tight along a curve": "exp(x) + y*log(y) - y >= x*y{}",
    "cases": "abs(log(1 + x)) >= 2*abs(x)/(2 + x){} subject to x >= 0",
    "hypothesis with a function": "x >= log(2){} subject to exp(x) >= 2",
    "integer": "2^n >= n + 1{} subject to n >= 0, integer n",
    "substitution": "exp(x) + exp(y) >= 2*exp((x + y)/2){}",
    "identity": "cos(3*x) >= 4*cos(x)^3 - 3*cos(x){}",
    "logarithms of rationals": "log(12) >= 2*log(2) + log(3){}",
    "Machin": "4*atan(1/5) - atan(1/239) >= pi/4{}",
    "independent terms": "x^2 + y^2 + z^2 + 3 >= cos(2*pi*x) + cos(2*pi*y) + cos(2*pi*z){}",
}
ARCH = " subject to 0 <= x <= pi, 0 <= y <= "
BOX = " subject to 1 <= x <= 2, 1 <= y <= 2, 1 <= z <= 2"
# The first number makes it true, and the second false.
CLOSE = {
    "box": ("atan((x*y - z)/sqrt(x + y*z)) + sqrt(x)^2*sin(z) <= {}" + BOX, "2.95", "2.7"),
    "box with an inequality": ("exp(x) + exp(y) >= {} subject to x^2 + y^2 <= 1", "0.986", "0.9862"),
    "tail": ("exp(-x)*sin(x) <= {} subject to x >= 0", "0.3224", "0.3223"),
    "both ends open": ("exp(x) > log(x) + {}", "2.33", "2.331"),
    "transcendental equation": ("x <= {} subject to cos(x) = x", "0.7391", "0.739"),
    "removable singularity": ("sin(x)/x > cos(x/sqrt({})) subject to 0 < x <= 2", "3", "3.001"),
    "tiny error": (
        "abs(cos(x) - 1 + x^2/2 - x^4/24) <= {} subject to 0 <= x <= 1/100",
        "1.39e-15",
        "1.38e-15",
    ),
    "constant": ("exp(pi*sqrt(163)) < 262537412640768744 - {}", "7e-13", "8e-13"),
    "hundreds of digits": ("exp(1e-200) < 1 + 1e-200 + {}", "5.1e-401", "4.9e-401"),
    "large angle": ("sin(10^22) < {}", "-0.852", "-0.8523"),
}


def check_twice(verdict):
    assert verdict.kind == "holds"
    assert by_checker(verdict.certificate) == "proved"


@pytest.mark.parametrize("name", TIGHT)
def test_a_tight_claim_is_proved_and_its_false_twin_is_not(name):
    check_twice(proved(TIGHT[name].format("")))
    assert proved(TIGHT[name].format(" + 1e-12")) is None


@pytest.mark.parametrize("name", CLOSE)
def test_a_close_claim_is_proved_and_its_false_twin_is_not(name):
    text, true, false = CLOSE[name]
    check_twice(proved(text.format(true)))
    assert proved(text.format(false)) is None


def test_strict_claims():
    check_twice(proved("exp(x) > 1 + x subject to x > 0"))
    assert proved("exp(x) > 1 + x subject to x >= 0") is None


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("sin(x) + cos(x) <= sqrt(2)", "sin(x) + cos(x) <= 1.414"),
        ("sin(x + y) <= sin(x) + sin(y)" + ARCH + "pi", "sin(x + y) <= sin(x) + sin(y)" + ARCH + "4"),
        ("cos(sin(x)) > sin(cos(x))", "cos(sin(x)) > sin(cos(x)) + 0.11"),
    ],
)
def test_a_circle_for_sine_and_cosine(true, false):
    check_twice(proved(true, attempt=1))
    assert proved(false, attempt=1) is None


def test_one_envelope_is_the_whole_proof():
    assert proved("exp(x) >= 1 + x").used - {"statement"} == {"envelope"}


def test_an_equality_of_constants_that_no_law_gives_is_left_open():
    assert proved("cos(pi/5) >= (1 + sqrt(5))/4") is None


def test_bounds():
    exact = certify.bound("minimize exp(x) - x", method="envelope")
    assert exact.lower == exact.upper == 1
    close = certify.bound("minimize x*log(x)", method="envelope")
    assert Fraction("-0.367880") <= close.lower <= close.upper <= Fraction("-0.367879")
