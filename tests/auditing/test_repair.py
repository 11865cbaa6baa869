import json
from fractions import Fraction

import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import csc_matrix

import certify
from certify.auditing.repairing.matrices import read_matrix
from certify.cli.main import run
from certify.problem.polynomial import Polynomial
from certify.search.squares.relaxation.bases import monomials

GRAM = np.array([[1, -1], [-1, 1.0]])
"""Of x^2 - 2*x + 1, on the basis 1, x."""


def noisy(matrix, size=1e-7):
    noise = np.random.default_rng(0).normal(size=np.shape(matrix)) * size
    return matrix + noise + noise.T


def repaired(problem, *where, **options):
    result = certify.repair(problem, where, **options)
    certify.verify(result, problem, where)
    return result


@pytest.mark.parametrize(
    ("claimed", "lower"), [("-1.5", "-3/2"), ("-1", "-1"), ("-0.9999999", "-1"), ("3", "-1")]
)
def test_no_more_is_lost_than_is_false(claimed, lower):
    result = repaired("x^2 - 2*x", grams=[("1, x", noisy(GRAM))], bound=claimed)
    assert result.lower == Fraction(lower)
    assert (result.claimed, result.lost) == (Fraction(claimed), Fraction(claimed) - Fraction(lower))


def test_an_interior_matrix_is_only_projected():
    basis, factor = monomials(["x", "y", "z"], 0, 2), np.random.default_rng(1).integers(-3, 4, (14, 10))
    roots = [
        Polynomial.sum(Polynomial.term(m, int(c)) for m, c in zip(basis, row, strict=True)) for row in factor
    ]
    grams = [(list(map(Polynomial.term, basis)), noisy(factor.T @ factor, 1e-5))]
    result = repaired(Polynomial.sum(root**2 for root in roots), grams=grams, bound=0)
    assert (result.lost, result.method) == (0, "projection")


def test_an_irrational_optimum_loses_little():
    x = -(0.25 ** (1 / 3))
    squares = [f"x^2 - {x * x:.7f}", f"{2 * x * x:.7f}*(x + {-x:.7f})^2"]
    result = repaired("x^4 + x", squares=[squares], bound="-0.4724703")
    assert 0 < Fraction("-0.4724703937105774") - result.lower < 1e-9


def test_a_float_bound_above_an_unattained_infimum_falls_to_it():
    gram = np.zeros((6, 6))
    gram[0, 0], gram[0, 4], gram[4, 4], gram[2, 2] = 1 - 0.0016, -1, 1, 1
    result = repaired("(1 - x*y)^2 + y^2", grams=[("1, x, y, x^2, xy, y^2", gram)], bound="0.0016")
    assert (result.lower, result.lost) == (0, Fraction("0.0016"))


def test_constraints_have_a_multiplier_each_and_equations_need_none():
    grams = [("x, y", noisy(GRAM / 2)), ("1", [[0.5000001]])]
    assert repaired("maximize x*y", "x^2 + y^2 <= 2", grams=grams, bound="0.9999999").upper == 1
    assert repaired("maximize x*y", "x^2 + y^2 = 2", grams=grams[:1], bound=1).lost == 0
    assert repaired("x^2 + 1", "x >= 0", squares=["1.00001*x", "0"], bound=1).lost == 0


def test_without_a_bound_the_one_that_the_matrices_imply_is_claimed():
    result = repaired("x^2 - 2*x", squares=["1.0000001*x - 0.9999998"])
    assert (result.claimed, result.lower) == (-1, -1)


def test_nothing_survives_of_a_bound_on_an_unbounded_polynomial():
    gram = np.array([[0, 0, 0], [0, 1, 0], [0, 0, -1e-9]])
    result = certify.repair("x^2 - 1e-9*x^4", grams=[("1, x, x^2", gram)], bound=0)
    assert (result.status, result.lost, result.certificate) == ("undecided", None, None)
    assert "nothing of the claimed bound 0 survives" in str(result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"grams": [("1, x", np.eye(2))]}, "gives x the coefficient 0, where -2 is needed"),
        ({"grams": [("1 x", GRAM)]}, "has 1 monomial; separate monomials by commas"),
        ({"grams": [("1, x, x^2", GRAM)]}, "2 by 2, but its basis has 3"),
        ({"grams": [("1, y", GRAM)]}, "'y' is not a variable"),
        ({"grams": [("1, x + 1", GRAM)]}, "not a monomial"),
        ({"grams": [("x, x", GRAM)]}, "x twice"),
        ({"grams": [("1, x", "1 -1; 1 1")]}, "not symmetric"),
        ({"grams": [("1, x", "1 -1; -1 nan")]}, "row 2: 'nan' is not a number"),
        ({"grams": [("1, x", GRAM * np.inf)]}, "finite"),
        ({"grams": [("1, x", GRAM * 1j)]}, "real numbers"),
        ({"grams": [("1, x", GRAM)] * 2}, "not 2"),
        ({"grams": [("1, x", "missing.npy")]}, "no such file"),
        ({}, "either"),
    ],
)
def test_what_does_not_fit_is_named(options, message):
    with pytest.raises(certify.InputError, match=message):
        certify.repair("x^2 - 2*x", **options)


@pytest.mark.parametrize(
    "text",
    [
        "1 -1\n-1 1",
        "1,-1\n-1,1",
        "1;-1\n-1;1",
        "Q = [1 -1; −1 1.0e0];",
        "[[ 1.\n -1.]\n [-1. 1.]]",
        "1\n-2/2 1",
        "1 -1\n1",
        "1 -1\n0 1",
        "1 -1 -1 1",
        "% comment\n1 -1\n\n-1 1\n",
    ],
)
def test_matrices_as_text(text):
    assert (read_matrix(text, 2) == GRAM).all()


def test_matrices_as_files(tmp_path):
    np.save(tmp_path / "q.npy", GRAM)
    np.savetxt(tmp_path / "q.txt", GRAM)
    savemat(tmp_path / "one.mat", {"Q": csc_matrix(GRAM), "gamma": -1})
    savemat(tmp_path / "two.mat", {"Q": GRAM, "R": np.eye(2)})
    for name in ("q.npy", "q.txt", "one.mat", "two.mat:Q"):
        assert (read_matrix(str(tmp_path / name), 2) == GRAM).all()
    np.save(tmp_path / "pickled.npy", GRAM.astype(object))
    (tmp_path / "damaged.mat").write_bytes(b"MATLAB")
    for name, message in [
        ("two.mat", "it has Q, R"),
        ("pickled.npy", "never loaded"),
        ("damaged.mat", "MATLAB file"),
    ]:
        with pytest.raises(certify.InputError, match=message):
            read_matrix(tmp_path / name, 2)


@pytest.mark.parametrize(
    ("right", "code", "status", "lost"), [("-1", 0, "proved", "0"), ("-0.999", 3, "bounded", "1/1000")]
)
def test_the_command_proves_a_claim_only_if_all_of_it_survives(tmp_path, capsys, right, code, status, lost):
    output = tmp_path / "exact.json"
    arguments = ["--basis", "1, x", "--gram", "1.0001 -1; -1 0.9999", "-o", str(output), "--json"]
    assert run(["repair", f"x^2 - 2*x >= {right}", *arguments]) == code
    printed = json.loads(capsys.readouterr().out)
    assert (printed["status"], printed["lost"]) == (status, lost)
    assert certify.verify(output).lower == -1
