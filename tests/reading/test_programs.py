"""The language of `find`, SDPA files, SymPy requirements and cvxpy models."""

import re
from fractions import Fraction

import cvxpy
import numpy as np
import pytest
import sympy

import certify
from certify import InputError
from certify.problem.polynomial import Polynomial
from certify.rationals import exact
from certify.reading.programs.sources import read_program

SDPA = """\
"A comment
* and another
2 =mdim
2 =nblocks
{2, -2}
{+1.0, 2.5e-1}
0 1 1 2 -1
1 1 1 1 1.0
2 1 2 2 1
0,2,2,2,0.1
1 2 2 2 1D0
"""


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (
            "find p(x) of degree 1 such that p(2*x + 1) >= diff(p*x, x) for all x",
            "p_0 + p_1*(2*x + 1) >= p_0 + 2*p_1*x for all x",
        ),
        ("find p(x) of degree 2 such that diff(p, x, 2) = p(1)", "2*p_2 = p_0 + p_1 + p_2"),
        ("find p(x, y) of degree 1 such that p(1,2) >= 0", "p_0_0 + p_1_0 + 2*p_0_1 >= 0"),
        (
            "find a such that 0 <= a*x <= 1\n  for all x\n  with 0 <= x <= 1",
            "a*x >= 0 for all x in [0, 1]; a*x <= 1 for all x in [0, 1]",
        ),
        (
            "find k such that sum_cyc(a*b^2) >= k for all a, b, c >= 1",
            "a*b^2 + b*c^2 + c*a^2 >= k for all a, b, c >= 1",
        ),
        ("find a such that a*x >= 0 for all x such that x >= 1", "a*x >= 0 for all x with x >= 1"),
        (
            "find a such that [[1,2],[2,1]] << 2*a*[[1, 0], [0, 1]] - [[0, 0], [0, 1]]",
            "[[2*a - 1, -2], [-2, 2*a - 2]] >> 0",
        ),
    ],
)
def test_spellings_agree(first, second):
    assert read_program(first).same_as(read_program(f"{first.partition('such that')[0]} such that {second}"))


def test_programs_that_differ_are_told_apart():
    text = "find a minimize a such that a*x >= 1 for all x with x >= 1"
    for old, new in [("min", "max"), ("a*x >=", "a*x >"), ("with x >= 1", "with x >= 2"), ("e a ", "e 2*a ")]:
        assert not read_program(text).same_as(read_program(text.replace(old, new)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("find a, b such that a*b*x >= 0 for all x", "the term a*b*x is not linear"),
        ("find a minimize a^2 such that a >= 0", "the term a^2 is not linear"),
        ("find V(x) of degree 1 such that V(V) >= 0 for all x", "is not linear"),
        ("find a such that [[a, 1], [2, a]] >> 0", "not symmetric: entry (1, 2) is 1"),
        ("find a such that [[a, 1]] >> 0", "must be square"),
        ("find a such that a >> 0", "write a matrix by rows"),
        ("find a such that [[a, 1], [1, a]] >> 1", "write a matrix by rows"),
        ("find a, b such that a >= 0", "'b' is never used"),
        ("find a such that a*x >= y for all x", "'y' is no unknown, and no 'for all' binds it"),
        ("find a such that a*x >= 0 for all x with x >= y", "'y' is no unknown"),
        ("find a such that abs(a) <= 1", "the unknown a must occur linearly"),
        ("find a such that a >= 1 or a <= -1", "the unknown a must occur linearly"),
        ("find a such that x >= 0 for all x with x >= a", "the unknown a must occur linearly"),
        ("find a such that a >= 0 for all a", "is an unknown, and also a variable"),
        ("find a minimize a + x such that a >= x for all x in [0, 1]", "only unknowns"),
        ("find V(x, y) such that V >= 0 for all x, y", "needs a degree"),
        ("find V(x, y) of degree 2 such that V(1) >= 0", "one argument for each of x, y"),
        (
            "find V(x, y, z, u, v, w) of degree 40 such that V(0, 0, 0, 0, 0, 0) = 0",
            "the number of unknowns would be",
        ),
        ("find a such that diff(sin(x), x) <= a for all x", "diff takes a polynomial"),
        ("find a\nminimize a\n  a >= 0", "'such that' is missing"),
        ("find a such that a >= 0 integer", "unknowns are real"),
        ("find V of degree 2 such that V >= x^2 for all x", "needs its variables"),
        ("minimize x^2", "there are no unknowns"),
        (SDPA + "1 1 1 1 2\n", "line 12: this entry, or its mirror image, was given before"),
        (SDPA + "1 2 1 2 2\n", "off the diagonal"),
        (SDPA + "3 1 1 1 2\n", "the matrix must be a whole number from 0 to 2"),
        (SDPA + "1 1 1 2 nan\n", "expected a number"),
        (SDPA + "1 1 1 2\n", "five numbers"),
        ("1\n1\n100000\n1\n", "the size of a block"),
    ],
)
def test_errors_name_their_cause(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_program(text)


def test_other_verbs_point_to_find():
    with pytest.raises(InputError, match="use `find`"):
        certify.prove("find a\nsuch that\n  a*x^2 >= 0 for all x")


def test_sdpa_as_it_is_really_written():
    text = "find x1, x2 minimize x1 + x2/4 such that [[x1, 1], [1, x2]] >> 0; x1 >= 1/10"
    assert read_program(SDPA).same_as(read_program(text))


def test_sympy_says_the_same_as_text():
    a, b, x = sympy.symbols("a b x")
    matrix, t = sympy.Matrix([[a, x], [x, b]]), sympy.Symbol("t", positive=True)
    program = read_program([(matrix, x**2 <= 1), a * t >= b * t, sympy.Eq(a, 2)], unknowns=[a, b], maximize=b)
    text = "find a, b maximize b such that [[a, x], [x, b]] >> 0 for all x with x^2 <= 1"
    text += "; a*t >= b*t for all t > 0; a = 2"
    assert program.same_as(read_program(text))
    with pytest.raises(InputError, match="state t > 0 as a requirement"):
        read_program([t >= x], unknowns=[t])


def test_affine_atoms_have_the_values_that_cvxpy_gives():
    random = np.random.default_rng(0)
    x, y = cvxpy.Variable((2, 3), name="x"), cvxpy.Variable((3, 3), symmetric=True, name="y")
    x.value, half = random.integers(-9, 9, (2, 3)), random.integers(-9, 9, (3, 3))
    y.value, a = half + half.T, random.integers(-9, 9, (3, 2))
    values = {
        f"{v.name()}_{i}_{j}": Polynomial.of(exact(v.value[i, j]))
        for v in (x, y)
        for i, j in np.ndindex(v.shape)
    }
    for expression in [
        a @ x - y / 4 + 1,
        x.T[::-1, 1] + cvxpy.diag(y) + cvxpy.sum(x, axis=0),
        cvxpy.reshape(x, (3, 2), order="F") - cvxpy.reshape(x, (3, 2), order="C"),
        cvxpy.bmat([[y, x.T], [x, cvxpy.diag(x[:, 0])]]),
        cvxpy.multiply(a.T, x) + cvxpy.trace(y) + y[0],
        cvxpy.kron(a, x),
        y[[0, 2], [1, 1]],
    ]:
        program = read_program(cvxpy.Problem(cvxpy.Minimize(0), [expression >= 0]))
        found = [float(r.target.substitute(values).constant) for r in program.requirements]
        assert found == pytest.approx(expression.value.ravel())


def models():
    random, x, z = np.random.default_rng(1), cvxpy.Variable(3, name="x"), cvxpy.Variable((3, 3), PSD=True)
    a, b, w = random.normal(size=(4, 3)), random.normal(size=4), cvxpy.Variable(3, bounds=[0, 1])
    yield cvxpy.Minimize(cvxpy.sum_squares(a @ x - b) + cvxpy.norm1(x) / 3), [cvxpy.sum(x) == 0.1]
    yield cvxpy.Maximize(cvxpy.min(w) - cvxpy.quad_form(w, a.T @ a)), [cvxpy.norm(w - 1) <= 1.5]
    yield cvxpy.Minimize(cvxpy.trace(a[:3] @ z)), [cvxpy.diag(z) == 1, cvxpy.lambda_max(z) <= 2]
    yield cvxpy.Minimize(cvxpy.sum(cvxpy.square(x - 2))), [cvxpy.SOC(1 - x[0], x[1:]), cvxpy.abs(x) <= 0.4]


@pytest.mark.parametrize(("objective", "constraints"), list(models()))
def test_cvxpy_models_have_cvxpys_optimum(objective, constraints):
    problem = cvxpy.Problem(objective, constraints)
    result, value = certify.find(problem), problem.solve(solver="CLARABEL")
    assert (float(result.lower), float(result.upper)) == pytest.approx((value, value), abs=1e-5)
    for variable in problem.variables():
        assert np.array(result.value(variable), dtype=float) == pytest.approx(variable.value, abs=1e-2)
    assert result.values.keys() == {variable.name() for variable in problem.variables()}


def test_cvxpys_floats_are_exact_and_other_atoms_are_refused():
    x = cvxpy.Variable(name="x")
    (requirement,) = read_program(cvxpy.Problem(cvxpy.Minimize(x), [x >= 0.1])).requirements
    assert Fraction(str(-requirement.target.constant)) == Fraction(0.1)
    for objective, message in [(cvxpy.exp(x), "exp"), (x**4, "p = 4"), (-(x**2), "disciplined")]:
        with pytest.raises(InputError, match=message):
            read_program(cvxpy.Problem(cvxpy.Minimize(objective)))
    with pytest.raises(InputError, match="attribute integer"):
        read_program(cvxpy.Problem(cvxpy.Minimize(cvxpy.Variable(integer=True))))


@pytest.mark.parametrize(
    ("requirement", "message"),
    [
        ("diff(V, x)(1/2) = 0 for all x, y", "a point or a factor"),
        ("diff(V, x)(y) = 0 for all x, y", "a point or a factor"),
        ("diff(V, x)*x + diff(V, z)*y <= 0 for all x, y", "'z' is no variable"),
    ],
)
def test_a_derivative_is_not_misread(requirement, message):
    start = "find V(x, y) of degree 2 such that "
    with pytest.raises(InputError, match=message):
        read_program(start + requirement)
    product = read_program(start + "diff(V, x)(x - y) = 0 for all x, y")
    assert product.same_as(read_program(start + "diff(V, x)*(x - y) = 0 for all x, y"))
