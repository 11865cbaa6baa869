import pytest
from circuit_checks import lower, stated, task_of
from flint import fmpq

import certify
from certify.search.circuits import gp, sonc
from certify.search.circuits.sums import entropy_bounds
from certify.search.findings import GiveUp

MOTZKIN = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1"


@pytest.mark.parametrize("solver", [None, "clarabel"])
@pytest.mark.parametrize(
    ("problem", "order", "value"),
    [
        ([MOTZKIN], 0, "0"),
        (["x^2*y^2*(x^2 + y^2 - 1)"], 0, "-1/27"),
        (["x^4*y^2 + y^4*z^2 + z^4*x^2 - 3*x^2*y^2*z^2"], 0, "0"),
        (["x^6 + x^4 + x^2 + 1 - 4*x^3"], 0, "0"),
        (["x^2*y^2 + 3"], 0, "3"),
        (["x^3 - 3*x", "x >= 0"], 0, "-2"),
        (["3*x - x^3", "x <= -1/2"], 0, "-2"),
        (["x^3 + y^3 + z^3 - 3*x*y*z", "x >= 0", "y >= 0", "z >= 0"], 0, "0"),
        (["x*y", "x^2 + y^2 <= 1"], 0, "-1/2"),
        (["x*y", "x >= 1", "y >= 2"], 1, "2"),
        (["x^2 + y^2", "x*y = 1"], 0, "2"),
        (["-x*y", "x >= 0", "y >= 0", "x + y <= 1"], 2, "-1/4"),
    ],
)
def test_rational_optima_are_exact(problem, order, value, solver):
    assert lower(sonc, stated(*problem), order=order, solver=solver) == fmpq(value)


def test_false_twin_of_motzkin():
    value = lower(sonc, "x^4*y^2 + x^2*y^4 - 3.000001*x^2*y^2 + 1", goal=fmpq(0))
    assert -fmpq(2, 10**6) < value <= 1 - fmpq(3000001, 3000000) ** 3


def test_irrational_multiplier():
    value = lower(sonc, stated("x*y + y*z", "x^2 + y^2 + z^2 <= 1"), order=0)
    assert float(value) == pytest.approx(-(0.5**0.5), rel=1e-7)


def test_order_is_raised_unasked():
    problem = stated("x + y + z", "x*y*z = 1", "x >= 0", "y >= 0", "z >= 0")
    assert lower(sonc, problem, order=0) == 0
    assert lower(sonc, problem) == 3


def test_variables_are_rescaled():
    model = task_of("x^4*y^2/10^24 + x^2*y^4/10^12 - 5*x^2*y^2/10^12")
    assert float(max(bound.value for bound in entropy_bounds(model, 0))) == pytest.approx(-125 / 27, rel=1e-8)


def test_never_below_gp():
    problem = stated("x^2 - 10^9*x*y + y^4/10^5 - y/10^7", "3 <= x <= 4")
    assert lower(sonc, problem, order=0) >= lower(gp, problem)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ("x^3 - 3*x", r"term x\^3 "),
        ("x^4*y^2 + x^2*y^4 - x^3*y", r"term -x\^3\*y "),
        ("x^2 + y^2 - 3*x*y", "no optimum"),
    ],
)
def test_minus_infinity_names_its_cause(problem, reason):
    with pytest.raises(GiveUp, match=reason):
        lower(sonc, problem)


def test_promising():
    assert sonc.promising(task_of(MOTZKIN))
    assert sonc.promising(task_of(stated("x^3 - 3*x", "x >= 0")))
    assert not sonc.promising(task_of("x^3 - 3*x"))


@pytest.mark.parametrize("sign", ["-2*x >= 0", "x <= 0"])
def test_a_sign_may_be_stated_with_any_factor(sign):
    result = certify.bound("x^4 - 3*x^3 + 5", [sign, "x >= -1"], method="sonc", order=2)
    assert result.lower == 5
    assert not any("rejected" in attempt.outcome for attempt in result.attempts)
