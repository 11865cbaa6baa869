"""Enclosures of minima, by the default strategy and by each hierarchy."""

import random
from fractions import Fraction

import pytest
import sympy
from classics import IRRATIONAL, MOTZKIN, ROBINSON, UNATTAINED, dense_quartic, rosenbrock

import certify
from certify.reading.sources import read_problem
from certify.search.model import Model
from certify.search.strategy import registry

IRRATIONAL_MINIMUM = Fraction("-11.45806307596186167586447")


def assert_encloses(result, value):
    assert result.status == "bounded"
    assert result.lower <= value + Fraction(1, 10**20)
    assert value - Fraction(1, 10**20) <= result.upper
    assert_tight(result)


def assert_tight(result):
    assert result.upper - result.lower <= max(1, abs(result.upper)) / Fraction(10**6)
    assert certify.verify(result.certificate).lower == result.lower


@pytest.mark.parametrize("seed", range(4))
def test_random_cubics_on_off_centre_boxes(seed):
    rng, (x, y, z) = random.Random(seed), sympy.symbols("x y z")
    f = sum(rng.randint(-9, 9) * m for m in sorted(sympy.itermonomials([x, y, z], 3), key=str))
    lows = {v: rng.randint(-50, 50) for v in (x, y, z)}
    result = certify.bound(f, [c for v, low in lows.items() for c in (v >= low, v <= low + 3)])
    assert_tight(result)
    assert f.subs({sympy.Symbol(name): value for name, value in result.point.items()}) == result.upper
    for _ in range(30):
        assert (
            f.subs({v: low + sympy.Rational(rng.randint(0, 6), 2) for v, low in lows.items()}) >= result.lower
        )


@pytest.mark.parametrize("method", ["auto", "sos", "gradient", "tangency", "tentacle", "polar", "ball"])
def test_every_hierarchy_is_unconditional_on_a_coercive_quartic(method):
    assert_encloses(certify.bound(IRRATIONAL, method=method), IRRATIONAL_MINIMUM)


@pytest.mark.parametrize("method", ["tangency", "polar"])
@pytest.mark.parametrize("problem", [MOTZKIN, UNATTAINED])
def test_critical_sets_reach_hard_infima(method, problem):
    assert_encloses(certify.bound(problem, method=method), 0)


def test_the_gradient_variety_misses_an_unattained_infimum():
    result = certify.bound(UNATTAINED, method="gradient")
    assert result.status == "conditional"
    assert "attains its infimum" in result.assumptions[0]
    assert certify.verify(result).status == "conditional"
    assert certify.prove(f"{UNATTAINED} >= 1/2", method="gradient").status == "refuted"


def test_polar_coordinates_that_are_not_generic_are_conditional():
    identity = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
    result = certify.bound(f"{UNATTAINED} + z^2", method="polar", coordinates=identity, level=5, order=1)
    assert result.status == "conditional"
    with pytest.raises(certify.InputError, match="invertible 2 by 2"):
        certify.bound(MOTZKIN, method="polar", coordinates=[[1, 1], [1, 1]])


def test_the_ball_method_with_constraints():
    assert_encloses(certify.bound("x^2 + y^2", ["x*y >= 1", "x - y = 3/2"], method="ball"), Fraction(17, 4))
    assert certify.bound(MOTZKIN, method="ball", order=3).status == "undecided"


def test_a_fixed_order_is_the_textbook_relaxation():
    assert certify.bound(MOTZKIN, method="sos", order=3).status == "undecided"
    assert float(certify.bound(ROBINSON, method="sos", order=3).lower) == pytest.approx(-0.9338379, abs=1e-6)
    with pytest.raises(certify.InputError, match="at least 3"):
        certify.bound(MOTZKIN, order=2)


def test_an_odd_cycle_of_signs_in_the_quotient_ring():
    cycle = " + ".join(f"x{i}*x{(i + 1) % 9}" for i in range(9))
    result = certify.bound(cycle, [f"x{i}^2 = 1" for i in range(9)])
    assert_encloses(result, -7)
    assert not any("^" in m for term in result.certificate["proof"]["bound"]["terms"] for m in term["basis"])


def test_equations_written_as_inequalities():
    assert_encloses(
        certify.bound("x*z + y", ["x^2 + y^2 <= 25", "2*x^2 + 2*y^2 >= 50", "3/4 <= z <= 3/4"]),
        Fraction(-25, 4),
    )


def test_maximize():
    result = certify.bound("maximize x*y", "x^2 + 4*y^2 <= 8")
    assert (result.lower, result.upper) == (2, 2)


def test_unbounded_and_infeasible():
    assert certify.bound("u^4 - 2*x*u").status == "unbounded"
    empty = ["x^2 + y^2 <= 1", "x*y >= 1"]
    assert certify.bound("x", empty).status == "infeasible"
    assert certify.bound("x*y", ["x + y = 1", "x + y = 2"]).status == "infeasible"
    assert certify.bound("x*y", ["x*y > 0", "x = 0"]).status == "infeasible"
    vacuous = certify.prove("x >= 5", empty)
    assert vacuous.status == "proved"
    assert "vacuously" in str(vacuous)


@pytest.mark.parametrize("solver", ["clarabel", "scs"])
def test_outside_solvers(solver):
    result = certify.bound(IRRATIONAL, solver=solver)
    assert_encloses(result, IRRATIONAL_MINIMUM)


def test_a_large_block():
    assert_tight(certify.bound(dense_quartic(8)))


@pytest.mark.parametrize("relation", ["<=", "="])
def test_a_long_constraint_does_not_make_a_chain_dense(relation):
    chain = " + ".join(f"x{i}^4 + x{i}*x{i + 1} - 3*x{i}" for i in range(1, 30)) + " + x30^4"
    result = certify.bound(
        chain, " + ".join(f"x{i}^2" for i in range(1, 31)) + f" {relation} 1", method="sos"
    )
    assert_tight(result)
    assert "short constraints" in result.attempts[-1].what


def test_branching_takes_both_cases_of_a_product():
    where = ["x*y = 0", "(z - 1)*(z + 2) = 0"]
    assert_encloses(certify.bound("(x - 1)^2 + (y - 2)^2 + x*z", where, method="branch"), 1)
    assert certify.prove("x*y + y*z + z*x >= -1.1", [f"{v}^2 = 1" for v in "xyz"], method="branch")


def test_branching_uses_the_objective_to_bound_the_variables():
    where = ["x^3*y^3 - x^3 - y^3 = 0", "1.3 - k <= x <= 1.3 + k", "1.5 - k <= y <= 1.5 + k"]
    assert_tight(certify.bound("k", where, method="branch"))


def test_an_idle_variable_does_not_hide_that_the_minimum_is_attained():
    result = certify.bound("x^2 + y^2", ["x + y >= 1", "z >= 1"])
    assert result.lower == result.upper == result.point["x"] == Fraction(1, 2)


def test_a_box_has_some_bound_even_if_squares_are_out_of_reach():
    box = [f"-1 <= x{i} <= 1" for i in range(1, 15)]
    plan = registry.plan(
        Model.of((problem := read_problem(dense_quartic(14), box)).target, problem.constraints), "auto"
    )
    assert plan[0].method == "gp"


def test_a_sparse_chain():
    assert certify.bound(rosenbrock(60)).lower == 0
    tilted = certify.bound(rosenbrock(60) + " + x30/7")
    assert_tight(tilted)
    assert "cliques" in tilted.attempts[1].what


def test_a_symmetric_problem_needs_one_equation_for_each_orbit():
    names = [f"x{i}" for i in range(10)]
    total = " + ".join(names)
    result = certify.bound(" + ".join(f"{v}^4" for v in names) + f" + ({total})^3/200 - ({total})")
    assert_tight(result)


def test_independent_groups():
    parts = [MOTZKIN.replace("x", f"x{i}").replace("y", f"y{i}") for i in range(4)]
    result = certify.bound(" + ".join(parts) + " + z^2 - z")
    assert result.lower == result.upper == Fraction(-1, 4)


def test_branching_closes_a_gap():
    where = [*(f"0 <= {v} <= 1" for v in "abcd"), "7*a + 5*b + 4*c + 3*d <= 11"]
    result = certify.bound("6*a + 7*b + 8*c + 8*d - 10*(a^2 + b^2 + c^2 + d^2)", where, method="branch")
    assert_encloses(result, -6)
    assert result.verdict.used & {"split", "tree"}


def test_the_same_input_gives_the_same_certificate():
    runs = [certify.bound(f"{ROBINSON} + x/10", "x^2 + y^2 <= 4").certificate for _ in range(2)]
    assert runs[0] == runs[1]


def test_a_relaxation_too_large_for_memory_is_refused_with_its_size():
    result = certify.bound(dense_quartic(9), "x1*x2*x3*x4*x5*x6*x7*x8*x9 <= 1", method="sos", order=9)
    assert result.status == "undecided"
    assert "GB" in str(result)


@pytest.mark.parametrize(
    "where",
    [["x^2 + y^2 = 1", "x^2 + y^2 = 4"], ["x*y = 1", "x*z = 0", "z*y = 2"], ["-2 <= x <= 0", "3*x > 0"]],
)
def test_contradictory_constraints(where):
    assert certify.bound("x^4 + y^4 - x*y", where).status == "infeasible"
    assert certify.prove("1 + y^2 = 0", where).status == "proved"


def test_a_strict_claim_on_a_ball():
    where = ["x^2 + y^2 <= 1"]
    assert certify.prove("x^4 + y^4 + 3*x*y^2 > -5", where, method="ball").status == "proved"
    assert certify.prove("x^4 + y^4 + 3*x*y^2 > 0", where, method="ball").status == "refuted"


def test_branching_on_contradictory_equations():
    assert certify.prove("x^4 + 3*x >= 0", ["x^2 = 3", "x^2 = 1"], method="branch").status == "proved"
