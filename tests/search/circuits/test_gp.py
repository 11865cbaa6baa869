import pytest
from circuit_checks import findings, lower, stated, task_of
from flint import fmpq

import certify
from certify.rationals import exact
from certify.search.circuits import geometric, gp, trivial
from certify.search.findings import GiveUp, Hint


def test_degree_forty():
    value = lower(gp, "x^40 + y^40 + z^40 - x*y*z")
    assert fmpq(-6858750055, 10**10) <= value < fmpq(-6858750054, 10**10)


@pytest.mark.parametrize("solver", [None, "clarabel", "scs"])
@pytest.mark.parametrize(
    ("problem", "value"),
    [
        (["x^2 - x", "-1 <= x <= 1"], "-1/4"),
        (["x^4 - x^2"], "-1/4"),
        (["x^4 + y^4 - 2*x^2*y^2 + 1"], "1"),
        (["x^4 + y^4 + z^4 + w^4 - 4*x*y*z*w"], "0"),
        (["x^2 + 3*y^2 + z^2 - 2*x*y - 2*y*z + 2*y"], "-1"),
        (["x^4*y^2 + 3"], "3"),
        (["7"], "7"),
        (["-x^2", "x^2 <= 3"], "-3"),
        (["x*y", "x^2 + y^2 <= 1"], "-1/2"),
        (["x*y", "x^2 + y^2 = 1"], "-1/2"),
        (["x*y", "x^2 + y^2 < 1"], "-1/2"),
        (["x^2 - x*y", "-2 <= y <= 2"], "-1"),
        (["x + y", "(x - 1)^2 + (y - 2)^2 <= 2"], "1"),
        (["x^2 - 7*x", "1 <= x <= 2"], "-10"),
        (["x", "x*(1 - x) >= 0"], "0"),
        (["-x*y", "x >= 0", "y >= 0", "x + y <= 1"], "-1"),
        (["x + y", "x^4 + y^4 <= 2"], "-2"),
        (["x + y", "x^2 + x^2*y^2 + y^2 + z^2 <= 2"], "-2"),
        (["x + y", "x^2 + y^2 <= 200", "-1 <= x <= 1", "-1 <= y <= 1"], "-2"),
        (["x + y", "x^2 + y^2 <= 2", "-9 <= x <= 9", "-9 <= y <= 9"], "-2"),
    ],
)
def test_rational_optima_are_exact(problem, value, solver):
    assert lower(gp, stated(*problem), solver=solver) == fmpq(value)


def test_exact_optimum_with_a_long_denominator():
    assert lower(gp, "x^40 - 40*x/3^39") == -39 / fmpq(3) ** 40


def test_order_is_the_degree_of_the_bound():
    problem = stated("x^2 - x", "-1 <= x <= 1")
    assert lower(gp, problem, order=4) == lower(trivial, problem) == -1
    for order in (0, 3):
        with pytest.raises(GiveUp, match="even and at least 2"):
            lower(gp, problem, order=order)


@pytest.mark.parametrize(
    ("problem", "order", "outer"),
    [
        (["x^3*y - x", "x^2 + y^2 <= 4"], 4, ["x^4 + y^4 <= 16"]),
        (["x^5*y - x", "x^4 + y^2 <= 4"], 6, ["x^6/8 + y^6/64 <= 1"]),
        (["x^5*y - x", "x^4 + y^4 <= 9"], 6, ["x^6 + y^6 <= 27"]),
        (["x*y + x", "x^8 + y^8 <= 256"], 2, ["x^2 <= 4", "y^2 <= 4"]),
    ],
)
def test_containment_is_proved(problem, order, outer):
    assert lower(gp, stated(*problem), order=order) == lower(gp, stated(problem[0], *outer), order=order)


def test_containment_with_an_irrational_radius():
    value = lower(gp, stated("x^5*y", "x^4 + y^4 <= 2"))
    assert float(value) == pytest.approx(-(2**1.5) * (5**5 / 6**6) ** (1 / 6), rel=1e-9)


def test_off_centre_box_is_enclosed_where_moving_it_would_be_dense():
    names = [f"x{i}" for i in range(30)]
    assert lower(gp, stated("-" + "*".join(names), *(f"0 <= {x} <= 2" for x in names))) == -(2**30)


def test_degenerate_interval():
    assert 8 - fmpq(1, 10**12) < lower(gp, stated("x^3", "x = 2")) <= 8


def test_sizes_beyond_floats():
    least = -fmpq(7, 60) * (fmpq(7 * 59, 60) * 10**8) ** 59
    assert 1 <= lower(gp, "x^60/10^8 - 7*x^59") / least < 1 + fmpq(1, 10**9)


def test_many_variables():
    terms = [f"x{i}^6 - x{i}*x{i + 1}^2" for i in range(400)]
    ring = " + ".join(terms).replace("x400", "x0")
    assert float(lower(gp, ring)) == pytest.approx(-100, rel=1e-10)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (["x^4 + x*y"], r"term x\*y .* for y .* y\^4"),
        (["x^2 - y^2"], r"term -y\^2"),
        (["x^3", "x >= 0"], r"term x\^3"),
        (["x^2 + y^2 - 3*x*y"], r"degree 2, such as -3\*x\*y"),
        (["x^2 + y^2 - 2*x*y + x"], r"degree 2, such as -2\*x\*y"),
        (["x^2 + y^2 - 2.000000001*x*y"], "degree 2"),
    ],
)
def test_minus_infinity_names_its_cause(problem, reason):
    with pytest.raises(GiveUp, match=reason):
        lower(gp, stated(*problem))


def test_promising():
    assert gp.promising(task_of("x^4 + y^4 - x*y"))
    assert not gp.promising(task_of("x^4 - x*y"))
    assert trivial.promising(task_of(stated("x*y + z^2", "x^2 + y^2 <= 1")))
    assert not trivial.promising(task_of("x^4 + y^4 - x*y"))


def test_unknown_solver():
    with pytest.raises(certify.InputError, match="'abacus' is not installed"):
        certify.bound("x^2 - x", method="gp", solver="abacus")


def test_reference_program_is_the_fallback(monkeypatch):
    solve_dual = geometric.solve_dual
    monkeypatch.setattr(geometric, "solve_dual", lambda *given: (solve_dual(*given)[0], False))
    assert float(lower(gp, "x^4 - x")) == pytest.approx(-3 / 4 ** (4 / 3), rel=1e-7)


@pytest.mark.parametrize(
    "problem",
    [
        ["x^40 + y^40 + z^40 + x*y*z + 2*x*y^3 - y*z^5"],
        ["(x - 3)*(y + 1) + (y + 1)^3", "2 <= x <= 4", "-2 <= y <= 0"],
    ],
)
def test_hint_attains_the_bound_when_every_term_can_be_negative(problem):
    model = task_of(stated(*problem))
    hints = [found.points[0] for found in findings(gp, model) if isinstance(found, Hint)]
    value = model.objective.evaluate({name: exact(x) for name, x in hints[-1].items()})
    assert float(value) == pytest.approx(float(lower(gp, stated(*problem))), rel=1e-9)


@pytest.mark.parametrize(
    ("problem", "value"),
    [
        (["x^2 - x", "-1 <= x <= 1"], "-1"),
        (["5 + x^2*y^2 - 3*x^4 + 2*x*y - y^2", "-2 <= x <= 2", "9*y^2 <= 1"], "-400/9"),
        (["x*y + z^2", "x^2 + y^2 <= 2"], "-2"),
        (["x", "3 <= x <= 5"], "3"),
    ],
)
def test_trivial_bound(problem, value):
    assert lower(trivial, stated(*problem)) == fmpq(value)


def test_trivial_bound_needs_a_box():
    with pytest.raises(GiveUp, match="no bounds for y"):
        lower(trivial, stated("y^2 + x*y", "-1 <= x <= 1"))
