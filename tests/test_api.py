"""Results as Python objects."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
import sympy
from flint import fmpq

import certify
from certify.decimals import decimal
from certify.problem.polynomial import Polynomial
from certify.rationals import shortest_decimal, simplest_between
from certify.reading.sources import read_problem
from certify.reading.text import parse_problem
from certify.search.proofs import certificates, steps


def test_sympy_in_and_typed_values_out(tmp_path):
    x, y = sympy.symbols("x y")
    result = certify.bound((x - sympy.Rational(1, 3)) ** 2 + y, y >= 2)
    assert (result.lower, result.upper, result.point) == (2, 2, {"x": Fraction(1, 3), "y": 2})
    assert result._repr_latex_().startswith("$")
    result.save(tmp_path / "c.json")
    assert (
        certify.verify(tmp_path / "c.json").lower
        == certify.verify((tmp_path / "c.json").read_text()).lower
        == 2
    )


def test_a_claims_bounds_are_those_of_its_left_side():
    assert certify.prove("x*(2 - x) <= 3").upper == 3
    refuted = certify.prove("x*(2 - x) <= 1/2")
    assert refuted.lower == refuted.point["x"] * (2 - refuted.point["x"]) > Fraction(1, 2)


def test_an_irrational_point_is_an_interval():
    low, high = certify.bound("x", "x^2 = 2").point["x"]
    assert high**2 < 2 < low**2


def test_a_result_cannot_be_made_without_the_kernel():
    result = certify.prove("x^2 >= 0")
    with pytest.raises(TypeError):
        certify.Result(read_problem("x^2 >= 1"), result.verdict)
    with pytest.raises(TypeError):
        replace(result, verdict="proved")


def test_a_result_whose_certificate_was_edited_is_not_exported():
    result = certify.bound("x^2")
    result.certificate["claim"]["lower"] = "1"
    with pytest.raises(certify.CertificateError):
        certify.export(result, "latex")


def test_numbers_past_pythons_digit_limit():
    assert certify.bound("(x - 1)^2 + (y - x)^2 + 10^5000").to_json()["lower"] == "1" + "0" * 5000


@pytest.mark.parametrize(
    ("value", "down", "up"),
    [
        ("-1/3", "-0.334", "-0.333"),
        ("9999/10", "999", "1000"),
        ("1/3000000", "3.33e-7", "3.34e-7"),
        ("5", "5", "5"),
    ],
)
def test_decimals_round_outward(value, down, up):
    assert (decimal(fmpq(value), "down", 3), decimal(fmpq(value), "up", 3)) == (down, up)


def test_short_numbers_in_an_interval():
    assert simplest_between(fmpq(-371, 10000), fmpq(-370, 10000)) == fmpq(-1, 27)
    assert shortest_decimal(fmpq(-3141, 1000), fmpq(-3139, 1000)) == fmpq(-314, 100)


def test_only_a_settled_result_that_is_no_refutation_is_true():
    assert certify.prove("x^2 >= 0") and certify.bound("x^2")
    assert not certify.prove("x^2 >= 1")
    assert not certify.bound("(1 - x*y)^2 + y^2", method="gradient")


def test_numpy_integers_are_whole_numbers():
    assert certify.bound("x^4 - 2*x^2", order=np.int64(2), time_limit=np.int64(30)).lower == -1
    assert certify.upper("x", "x^2 <= 1", degree=np.int64(2)).upper < 0


def test_a_method_that_does_not_apply_says_so():
    assert "does not apply" in certify.bound("x^2 + y^2", method="univariate").notes[0]


def test_a_problem_is_not_called_an_invalid_certificate(tmp_path):
    (tmp_path / "p.pop").write_text("# a problem\nminimize x^2")
    with pytest.raises(certify.InputError, match="is a problem, not a certificate"):
        certify.verify(tmp_path / "p.pop")


def test_a_name_that_coq_rejects_is_refused(tmp_path):
    with pytest.raises(certify.InputError):
        certify.export(certify.bound("x^2"), "coq", tmp_path / "my-proof.v")
    assert not any(tmp_path.iterdir())


def _conditional_on_an_interval(floor, ceiling):
    """x >= floor by the gradient rule, which sees no critical point of x; and the point x = ceiling."""
    problem = parse_problem("x subject to 0 <= x <= 1")
    proof = steps.restrict("gradient", fmpq(0), steps.absurd(steps.identity([], {1: Polynomial.of(-1)})))
    return certify.verify(
        certificates.bounds(problem, floor, proof, ceiling, ceiling and certificates.point({"x": ceiling}))
    )


def test_an_assumption_says_that_it_ignores_the_constraints():
    (assumption,) = _conditional_on_an_interval(fmpq(100), None).assumptions
    assert assumption.endswith("attains its infimum over all real points, ignoring the constraints")


def test_ends_that_cross_are_not_sharp():
    text = str(_conditional_on_an_interval(fmpq(100), fmpq(1)))
    assert "the assumption is false" in text and "sharp" not in text


def test_a_conditional_upper_end_is_conditional():
    problem = parse_problem("x subject to 0 <= x <= 1")
    assumed = steps.restrict("gradient", fmpq(0), steps.absurd(steps.identity([], {1: Polynomial.of(-1)})))
    inside = [[assumed], [steps.identity([steps.multiple(1, [1])])]]
    density = {"kind": "density", "box": {"x": ["-9", "1"]}, "inside": inside, "measure": "lebesgue"}
    witness = density | {"root": {"1": "1"}, "weighted": []}
    assert (
        certify.verify(certificates.bounds(problem, ceiling=fmpq(-4), witness=witness)).status
        == "conditional"
    )


def test_a_curves_parameter_is_no_variable():
    assert "t = -s, as s grows" in str(certify.bound("t^3 + t"))


@pytest.mark.parametrize(("method", "solver"), [("auto", "osqp"), ("sos", "highs"), ("gp", "highs")])
def test_a_solver_that_does_not_fit_is_refused(method, solver):
    with pytest.raises(certify.InputError, match=r"cannot solve .* these can: clarabel, scs"):
        certify.bound("x^4 + y^4 - x*y", method=method, solver=solver)


def test_presolve_serves_gp():
    assert certify.bound("x^2*y - 4*x", "y = 2", method="gp").lower == -2
