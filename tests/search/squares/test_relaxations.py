"""The structure of relaxations, and the values of fixed orders."""

import subprocess
from fractions import Fraction

import pytest
from classics import MOTZKIN, ROBINSON, UNATTAINED, rosenbrock
from flint import fmpq
from outside_tools import require_tool

import certify
from certify.problem.polynomial import monomial_text
from certify.reading.sources import read_problem
from certify.search.model import Model
from certify.search.squares.relaxation.formulation import Formulation
from certify.search.squares.relaxation.layout import Layout, Level
from certify.search.squares.relaxation.sparsity import widened
from certify.search.squares.rounding.elimination import ColumnSpan, orthogonal_complement
from certify.search.squares.sdpa import sdpa_text


def relaxation(text, level, where=()):
    problem = read_problem(text, where)
    return Formulation(
        Layout(problem.target, dict(enumerate(problem.constraints))), level, maximize=True
    ).relaxation


def bases(*arguments):
    return sorted(sorted(map(monomial_text, gram.basis)) for gram in relaxation(*arguments).grams)


def test_monomials_with_unbounded_moments_are_dropped():
    assert bases(UNATTAINED, Level(4)) == [["1", "x*y"], ["y"]]


def test_pruning_keeps_what_an_equation_needs():
    assert bases("-1 - x", Level(2), "x^2 = 1") == [["1", "x"]]


def test_sign_symmetries_split_the_matrix():
    assert bases("x^4 + y^4 - x^2*y^2 - x^2", Level(4)) == [["1", "x^2", "y^2"], ["x"], ["x*y"], ["y"]]


def test_cliques_and_terms_keep_blocks_small():
    assert max(map(len, bases(rosenbrock(12), Level(4, sparsity="cliques")))) == 6
    assert max(map(len, bases(rosenbrock(12), Level(4, sparsity="terms")))) <= 4


def test_permutation_symmetry_merges_equations():
    names = [f"x{i}" for i in range(10)]
    found = relaxation(" + ".join(f"{v}^4" for v in names) + f" + ({' + '.join(names)})^3", Level(4))
    assert (len(found.monomials), found.program(maximize_last=True).rows) == (1001, 12)


def test_size_estimates_match_what_is_built():
    problem = read_problem("x^3*y + z", ["0 <= x <= 1", "y + z^2 <= 3", "x*y + z^2 = x"])
    layout, level = (
        Layout(problem.target, dict(enumerate(problem.constraints))),
        Level(4, depth=2, pruned=False),
    )
    built, shape = Formulation(layout, level, maximize=True).relaxation, layout.shape(level, graded=False)
    assert shape.rows == len(built.monomials)
    assert sum(count * order for count, order, _ in shape.blocks) >= built.total_order


def test_ranges_follow_from_products_and_balls():
    problem = read_problem("x", ["x >= 1/2", "y >= 1/2", "x*y <= 1", "(u - 3)^2 <= 4", "v^4 + w^2 = 16"])
    ranges = Model.of(problem.target, problem.constraints).box
    assert (ranges["x"], ranges["u"], ranges["v"]) == ((0.5, 2), (1, 5), (-2, 2))


def test_sparse_elimination_solves_or_refuses():
    columns = {"a": {0: fmpq(1), 1: fmpq(2)}, "b": {0: fmpq(2), 1: fmpq(4)}, "c": {1: fmpq(1), 2: fmpq(1)}}
    span = ColumnSpan(columns.items())
    assert span.solve({0: fmpq(3), 1: fmpq(5), 2: fmpq(-1)}) == {"a": 3, "c": -1}
    assert span.solve({0: fmpq(1)}) is None
    assert orthogonal_complement([columns["a"], columns["b"]], 3) == [{1: 1, 0: -2}, {2: 1}]


@pytest.mark.parametrize("polynomial", [MOTZKIN, ROBINSON, "x^4*y^2 + x^2*y^4 + z^6 - 3*x^2*y^2*z^2"])
def test_not_a_sum_of_squares(polynomial):
    result = certify.verify(certify.relax(polynomial).certificate)
    assert result.hierarchy[1] < 0 and result.upper is None
    assert "not a sum of squares" in str(result)


def test_a_sum_of_squares_is_not_called_anything_else():
    result = certify.relax("(x^2 - y)^2 + (y - 1)^2")
    assert result.lower == 0 <= result.hierarchy[1]
    assert "not a sum" not in str(result)


@pytest.mark.parametrize(("order", "value"), [(1, Fraction(-3, 2)), (2, -1)])
def test_the_value_of_an_order(order, value):
    result = certify.relax("x*y + y*z + z*x", ["x^2 = 1", "y^2 = 1", "z^2 = 1"], order=order)
    assert (
        value - Fraction(1, 10**7) < result.lower <= value <= result.hierarchy[1] < value + Fraction(1, 10**7)
    )


@pytest.mark.parametrize(
    ("problem", "value"),
    [
        ("minimize (x^2 + 1)^2 + (y^2 + 1)^2 - 2*(x + y + 1)^2 + 5", -6.458063076),
        ("maximize x*y + 1\nsubject to\n x^2 + y^2 = 8\n 1 <= x <= 3", -5),
    ],
)
def test_csdp_solves_the_sdpa_file(tmp_path, problem, value):
    (tmp_path / "r.dat-s").write_text(sdpa_text(read_problem(problem), None))
    printed = subprocess.run(
        [require_tool("csdp"), "r.dat-s"], cwd=tmp_path, capture_output=True, text=True
    ).stdout
    assert float(printed.split("Primal objective value:")[1].split()[0]) == pytest.approx(value, abs=1e-5)


def test_wide_cliques_join_small_neighbours_only():
    large = tuple("abcdefghij")
    assert widened([tuple("uv"), tuple("vw"), tuple("wa"), large]) == [tuple("uvw"), tuple("vwa"), large]
    assert widened([("x",), ("y",)]) == [("x",), ("y",)]
