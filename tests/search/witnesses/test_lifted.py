"""Local optima and exact witnesses of models with definitions, cases and integers."""

import json
import math

import numpy as np
import pytest
from flint import fmpq
from lifted_checks import checked, model_of

from certify.search.findings import Witness
from certify.search.proofs import certificates
from certify.search.witnesses import lifted
from certify.search.witnesses.curves import Curve
from certify.search.witnesses.region import Space


def witness_at(text, **point):
    problem, model = model_of(text)
    witness = lifted.exact_witness(model, point)
    return witness and checked(problem, witness)


def test_values_of_defined_variables():
    _, model = model_of("minimize sqrt(x) + 1/y + max(x, y, 3) + exp(y)")
    values = lifted.values_at(model, {"x": 4.0, "y": 2.0})
    assert sorted(values[d.variable] for d in model.definitions) == pytest.approx([0.5, 2, 4, math.exp(2)])
    assert lifted.values_at(model, {"x": math.nan, "y": 2.0}) is None


def test_derivatives_through_definitions():
    text = "minimize sqrt(x + exp(x*y))/y + atan(x)*log(y) + cbrt(x - 3)"
    text += " subject to sin(x)^2 + y^0.37*cos(y) <= max(x, y)"
    region = Space.of(model_of(text)[1]).region(lambda either: 0)
    x, shifts = np.array([[0.7, 1.3]]), 1e-5 * np.eye(2)
    here, weights = region.linearised(x), np.arange(1.0, len(region.polynomials) + 1)
    ahead, behind = region.linearised(x + shifts), region.linearised(x - shifts)
    assert here.jacobian[0] == pytest.approx((ahead.values - behind.values).T / 2e-5, abs=1e-7)
    assert here.hessian(weights[None])[0] == pytest.approx(
        weights @ (ahead.jacobian - behind.jacobian) / 2e-5
    )


def test_a_local_optimum_keeps_integers_unless_relaxed():
    _, model = model_of("minimize (x - n)^2 + (n - 7/5)^2 + 1/x subject to x >= 1/10; integer n")
    fixed = lifted.local_optimum(model, {"x": 5.0, "n": 2.8})
    assert fixed["n"] == 3
    assert 2 * (fixed["x"] - 3) * fixed["x"] ** 2 == pytest.approx(1)
    assert 1.4 < lifted.local_optimum(model, {"x": 5.0, "n": 2.8}, relaxed=True)["n"] < 2


def test_no_local_optimum_of_an_empty_set():
    assert lifted.local_optimum(model_of("minimize x subject to exp(x) + y^2 <= -1")[1], {}) is None


@pytest.mark.parametrize(
    ("text", "point", "value"),
    [
        (
            "minimize x + y subject to 3*x + y >= 1; x + 3*y >= 1; integer n",
            {"x": 0.24999999, "y": 0.25},
            "1/2",
        ),
        ("minimize abs(3*x - 1) + 1/y subject to 0 < y <= 3", {"x": 0.33333334, "y": 3.00000001}, "1/3"),
        ("minimize x subject to x >= 1 or x <= -1; x >= 0", {"x": 0.99999999}, "1"),
        (
            "minimize x + y subject to x*y = 0; x >= 0; y >= 0; x <= 9*b; binary b",
            {"x": 1e-9, "y": 1e-9},
            "0",
        ),
        ("minimize sqrt(x) + exp(x) + x^0.37", {"x": -1e-12}, "1"),
    ],
)
def test_an_exact_value_at_a_rational_vertex(text, point, value):
    assert str(witness_at(text, **point).ceiling) == value


@pytest.mark.parametrize(
    ("text", "point", "value"),
    [
        ("minimize x subject to exp(x) = 2", {"x": 0.693147}, math.log(2)),
        ("minimize x subject to sin(x) = x/2; x >= 1", {"x": 1.8954943}, 1.895494267034),
        ("minimize x subject to x^2 = 2; y^2 = 2; x*y = 2", {"x": 1.4142136, "y": 1.4142135}, 2**0.5),
        ("minimize x subject to (x^2 - 2)^2 = 0", {"x": 1.414214}, 2**0.5),
        (
            "minimize x subject to x^3 + y^3 = 3; 2*x^3 + 2*y^3 >= 6; y = 1",
            {"x": 1.259921, "y": 1},
            2 ** (1 / 3),
        ),
        ("minimize x subject to log(x) > 1", {"x": 2.718281828}, math.e),
    ],
)
def test_irrational_and_degenerate_solutions(text, point, value):
    assert 0 <= float(witness_at(text, **point).ceiling) - value + 1e-12 < 1e-7


@pytest.mark.parametrize(
    "text",
    [
        "minimize x subject to x^2 = 2; x^2 = 2 + 1e-12",
        "minimize x subject to exp(x) <= 0",
        "minimize x subject to x^2 = 2; integer x",
        "minimize 1/(x^2 - 2) subject to x^2 = 2",
    ],
)
def test_no_witness_where_only_doubles_see_a_point(text):
    assert witness_at(text, x=2**0.5) is None


def test_a_witness_of_many_equations_is_short():
    count = 120
    rows = [f"x{k}^3 + x{k}*x{(k + 1) % count} + exp(x{k}/4) = {3 + k % 5}" for k in range(count)]
    problem, model = model_of("minimize x0 subject to " + "; ".join(rows))
    witness = lifted.exact_witness(model, lifted.local_optimum(model, {f"x{k}": 1.0 for k in range(count)}))
    assert checked(problem, witness).reach.attained
    assert len(json.dumps(witness.data)) < 300 * count


def test_a_point_of_a_reduced_model_is_completed():
    problem, model = model_of("minimize sqrt(x) + abs(y) subject to x + y = 1")
    moved = Witness(fmpq(0), certificates.point({"x": fmpq(4, 9), "y": fmpq(5, 9)}), is_moved=True)
    assert checked(problem, lifted.confirmed(model, moved)).ceiling == fmpq(11, 9)


def test_a_point_that_ignores_integrality_is_dropped():
    _, model = model_of("minimize x^2 - x subject to integer x")
    assert lifted.confirmed(model, Witness(fmpq(-1, 4), certificates.point({"x": fmpq(1, 2)}))) is None


def test_a_curve_of_a_reduced_model_becomes_a_path():
    problem, model = model_of("minimize sqrt(y) - 2*x subject to y = x^2 + 1")
    _, bare = model_of("minimize -x subject to y = x^2 + 1")
    curve = Curve.laurent(["x", "y"], [{1: fmpq(1)}, {2: fmpq(1), 0: fmpq(1)}]).witness(bare)
    assert checked(problem, lifted.confirmed(model, curve)).kind == "unbounded"
