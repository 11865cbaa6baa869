import re

import pytest
from model_samples import NL

from certify.problem.errors import InputError
from certify.reading.formats.nl import parse_nl
from certify.reading.sources import read_problem
from certify.reading.text import parse_problem


def test_a_model_with_a_defined_variable():
    expected = "let d = 2*x0 + exp(x0); maximize 1/d s.t. -1 <= d - 0.5 + 3*x1 <= 1; x0 >= -3; integer x1"
    assert parse_nl(NL).same_as(parse_problem(expected))


def test_a_long_chain_of_additions():
    chain = "o0\n" * 5000 + "v0\n" * 5001
    assert parse_nl(NL.replace("o3\nn1\nv2\n", chain)).objective == parse_problem("5001*x0").objective


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("g3", "b3", "text form"),
        (
            "o1\n",
            "o13\n",
            "line 18, column 1: the operation o13 (floor) is not supported (in the constraint 'row')",
        ),
        ("priority", "sosno", "'sosno' is not supported"),
        ("0 -1 1", "5 1 1", "complementarity"),
        ("G0 1\n0 0\n", "", "cut short"),
        (" 2 1 1 1 0", " 2 1 2 1 0", "several objectives"),
        (" 2 1 1 1 0", " 3 1 1 1 0", ".col file"),
        (" 0 1 0 0 0", " 0 2 0 0 0", "do not fit"),
        ("n1\nv2", "n1\nv3", "no variable 3"),
        ("x1\n0 1", "F0 0 1 f", "imported functions"),
    ],
)
def test_refusal(old, new, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        parse_nl(NL.replace(old, new), "", ["a", "b"], ["row"])


def test_what_pyomo_writes(tmp_path):
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.x = pyo.Var([1, 2], bounds=(0.5, 4))
    # An integer in each of the groups that the format orders its variables by.
    m.i, m.j, m.k, m.n = (pyo.Var(domain=pyo.Integers) for _ in range(4))
    m.b, m.u, m.v, m.w = pyo.Var(domain=pyo.Binary), pyo.Var(), pyo.Var(), pyo.Var()
    m.shared = pyo.Expression(expr=pyo.log(m.x[1]) + 2 * m.w)
    m.goal = pyo.Objective(expr=m.shared + m.i**2 + m.k * m.v - 0.1 * m.n, sense=pyo.maximize)
    m.ring = pyo.Constraint(expr=(1, m.shared**2 + abs(m.i * m.j) + m.u / m.x[2], 9))
    m.plane = pyo.Constraint(expr=m.b + m.n + pyo.sqrt(m.x[2]) == 3)
    m.write(str(tmp_path / "m.nl"), io_options={"symbolic_solver_labels": True})
    expected = """let s = log(x_1) + 2*w
        maximize s + i^2 + k*v - 0.1*n subject to 1 <= s^2 + abs(i*j) + u/x_2 <= 9
        b + n + sqrt(x_2) = 3; x_1, x_2 in [0.5, 4]; binary b; integer i, j, k, n"""
    assert read_problem(tmp_path / "m.nl").same_as(parse_problem(expected))


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_the_other_formats_of_pyomo(extension, tmp_path):
    pyo = pytest.importorskip("pyomo.environ")
    m = pyo.ConcreteModel()
    m.x, m.n = pyo.Var(bounds=(None, 2.5)), pyo.Var(domain=pyo.Integers, bounds=(1, 7))
    m.goal = pyo.Objective(expr=m.x**2 + 3 * m.x * m.n - m.n, sense=pyo.maximize)
    m.ring = pyo.Constraint(expr=(1, m.x * m.n + m.x, 9))
    m.write(str(path := tmp_path / f"m.{extension}"), io_options={"symbolic_solver_labels": True})
    expected = "maximize x^2 + 3*x*n - n s.t. 1 <= x*n + x <= 9; x <= 2.5; n in {1..7}"
    assert read_problem(path).same_as(parse_problem(expected))
