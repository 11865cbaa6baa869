import random

import pytest
import sympy
from flint import fmpq, fmpz_poly

from certify.critical import critical_values
from certify.problem.errors import InputError, LimitError
from certify.reading.text import parse_polynomial


def values_of(text, **options):
    return critical_values(parse_polynomial(text), **options)


@pytest.mark.parametrize(
    ("text", "critical", "asymptotic"),
    [
        ("7", [7], []),
        ("x + y", [], []),
        ("x^3 - 3*x", [-2, 2], []),
        ("x^4 - 2*x^2", [-1, 0], []),
        ("x^4 + 2*x^2", [0], []),
        ("x^4 + 2*x^2 + y^4 - 2*y^2", [-1, 0], []),
        ("x + x^2*y", [], [0]),
        ("(1 - x*y)^2 + y^2", [1], [0]),
        ("(1 - x*y)^2 + y^2 + z^2 + 5", [6], [5]),
        ("(1 - (x + z)*y)^2 + y^2", [1], [0]),
        ("x + x^2*y + x^4*y*z", [], [0]),
        ("x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1", [0, 1], []),
        ("x^2*y^2*(x^2 + y^2 - 1)", [fmpq(-1, 27), 0], []),
        ("(x^2 + y^2 - 1)^2", [0, 1], []),
        ("2*y^4*(y + x)^4 + y^2*(y + x)^2 + 2*y*(y + x) + y^2", [0], [fmpq(-5, 8)]),
    ],
)
def test_known_values(text, critical, asymptotic):
    values = values_of(text)
    assert (list(values.critical), list(values.asymptotic), values.unconfirmed) == (critical, asymptotic, ())
    assert list(values.candidates) == sorted(critical + asymptotic)


def test_a_complex_curve_of_critical_points_is_not_called_real():
    values = values_of("(x^2 + y^2 + 1)^2")
    assert (values.critical, values.unconfirmed, values.candidates) == ((1,), (0,), (0, 1))


def test_an_irrational_minimum():
    least = values_of("(x^2 + 1)^2 + (y^2 + 1)^2 - 2*(x + y + 1)^2").candidates[0]
    assert least.minimal_polynomial == fmpz_poly([200, -68, 4, 1])
    assert float(least) == pytest.approx(-11.458063075961862, rel=1e-15)


def test_an_irrational_infimum_that_is_not_attained():
    values = values_of("(1 - x*y)^2 + y^2 + z^4 + z")
    assert values.candidates[0] == values.asymptotic[0] == values_of("z^4 + z").critical[0]
    assert values.candidates[0] not in values.critical


@pytest.mark.parametrize("seed", range(8))
def test_sheared_sums_of_univariate_polynomials(seed):
    """The critical values of p(u) + q(v) are the sums of theirs. Even terms give multiple values."""
    generator, t = random.Random(seed), sympy.Symbol("t")
    parts, expected = [], [0.0]
    for variable in ("(x + 2*y)", "(y - x + 1)"):
        a, b = generator.choice([-5, -3, 2, 7]), generator.choice([0, 0, 1, 3])
        parts.append(f"{variable}^4 + ({a})*{variable}^2 + {b}*{variable}")
        p = t**4 + a * t**2 + b * t
        expected = [e + float(p.subs(t, r)) for e in expected for r in sympy.real_roots(p.diff(t))]
    found = [float(value) for value in values_of(" + ".join(parts)).critical]
    assert found == pytest.approx(sorted({round(e, 9) for e in expected}), abs=1e-8)


def test_display_says_candidates():
    values = values_of("(1 - x*y)^2 + y^2")
    assert str(values).splitlines() == [
        "Candidates for the infimum, if it is finite (not a certified bound):",
        "  0: possibly asymptotic",
        "  1: critical",
    ]
    assert r"\text{Candidates for the infimum" in values._repr_latex_()
    assert r"1 \quad \text{critical}" in values._repr_latex_()


@pytest.mark.parametrize(
    "text", ["x^10000 + x", "x^5000*y^5000 + x", " + ".join(f"x{i}^4" for i in range(60))]
)
def test_large_input_is_refused(text):
    with pytest.raises(LimitError):
        values_of(text)


@pytest.mark.parametrize("limit", [0, -1, float("nan"), float("inf")])
def test_bad_time_limit(limit):
    with pytest.raises(InputError, match="time limit"):
        values_of("x^2", time_limit=limit)
