"""Semidefinite programs with known optima, one for each way of solving and rounding."""

from itertools import combinations_with_replacement

import pytest
from program_checks import solved

import certify


def sdpa(order, costs, entries):
    lines = [str(len(costs)), "1", str(order), " ".join(map(str, costs))]
    return "\n".join([*lines, *(f"{k} 1 {i + 1} {j + 1} {value}" for k, i, j, value in entries)]) + "\n"


def cycle(order, sign):
    """The Laplacian, and a row for each entry of the diagonal."""
    entries = [(0, i, i, 2 * sign) for i in range(order)] + [
        (0, i, (i + 1) % order, -sign) for i in range(order)
    ]
    return entries + [(i + 1, i, i, 1) for i in range(order)]


def test_a_large_cut_has_a_dual_of_low_rank():
    result = solved(sdpa(210, [1] * 210, cycle(210, 1)))
    assert result.lower <= 840 <= result.upper < result.lower + 1e-3
    (fact,) = result.certificate["proof"]["stages"][0]
    assert sum(len(row) > 1 for row in fact["matrix"]["rows"]) < 105


def test_a_bisection_has_its_dual_on_a_face():
    balance = [(25, i, j, 1) for i, j in combinations_with_replacement(range(24), 2)]
    result = solved(sdpa(24, [1] * 24 + [0], cycle(24, -1) + balance))
    assert result.attempts[0].what == "interior point" and "infimum >=" in result.attempts[0].outcome
    # 24 times the least nonzero eigenvalue, 2 - 2 cos(15 degrees).
    assert (result.lower, result.upper) == pytest.approx((-1.6355603, -1.6355603), abs=2e-6)


def test_an_optimum_that_needs_astronomical_values():
    text = "find t, x minimize t such that [[t, 1], [1, 1/2 + x/10^20]] >> 0; [[x, 1], [1, x]] >> 0; t >= 1"
    result = solved(text)
    assert result.lower <= 1 <= result.upper < 1.00001 and result.value("x") > 10**19


def test_an_audit_corrects_a_published_optimum(tmp_path):
    (tmp_path / "cut.dat-s").write_text(sdpa(5, [1] * 5, cycle(5, 1)))
    rows = [
        f"{name},cut.dat-s,minimum,{value}" for name, value in [("right", "18.0902"), ("wrong", "18.0800")]
    ]
    (tmp_path / "claims.csv").write_text("\n".join(["id,problem,kind,value", *rows]))
    right, wrong = certify.audit(tmp_path / "claims.csv", report=tmp_path / "out", jobs=1)
    assert (right.verdict, wrong.verdict, wrong.corrected) == ("confirmed", "refuted", "18.0902")
    assert certify.verify(wrong.certificates[0], tmp_path / "cut.dat-s").lower > 18.09
    assert "a semidefinite program" in (tmp_path / "out" / "report.html").read_text()


def test_matrices_in_claims_and_constraints():
    assert certify.prove("[[1, x], [x, 1]] >> 0 for all x in [-1, 1]").status == "proved"
    assert certify.prove("[[1, z_1], [z_1, 1]] >> 0 for all z_1 in [-1, 2]").status == "refuted"
    result = certify.bound("minimize x + y subject to x <= 5, [[x,1],[1,y]] >> 0; y <= 5")
    assert (result.lower, result.upper) == (2, 2)
    # The leading minors alone would allow any x.
    assert certify.bound("minimize x subject to [[0, 0], [0, x]] >> 0").lower == 0
