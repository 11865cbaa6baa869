"""Claims about the values of `gp` and `trivial`."""

import pytest
from audit_helpers import claim, verdicts, write_claims

import certify
from certify.auditing.term_bounds import as_optimum_of_terms
from certify.reading.text import parse_problem


@pytest.mark.parametrize(
    ("method", "text", "where"),
    [
        ("gp", "minimize x^4 + y^4 + x^2*y^2 + x*y + x + y", []),
        ("gp", "minimize x^4 - y^4 + x^2 + 3*x*y^2 - x", ["x^4 + 2*y^4 <= 3"]),
        ("gp", "maximize x^3*y - x^4 + y^2 + x", ["-2 <= x <= 2", "y^2 <= 1"]),
        ("trivial", "minimize x^4 + x*y - 3*y^2 + x + 7", ["-2 <= x <= 2", "-1 <= y <= 1"]),
        ("trivial", "maximize x*y - y^2 + x", ["x^2 + y^2 <= 4"]),
    ],
)
def test_the_optimum_is_the_bound_of_the_method(method, text, where):
    problem = parse_problem(text, where)
    optimum = certify.bound(as_optimum_of_terms(problem, method, None))
    found = certify.bound(problem, method=method)
    assert float(found.verdict.floor) == pytest.approx(float(optimum.verdict.ceiling), abs=1e-4)


@pytest.mark.parametrize(
    "where",
    ["-1 <= x <= 2", "x <= 1", "x^2 + x*y <= 1", "x^2 + y^2 <= 1, x^4 <= 1", "x^2 + y^2 <= 1", "x^4 = 1"],
)
def test_other_sets_are_not_restated(where):
    cells = {"minimize": "x^3*y", "kind": "relaxation", "hierarchy": "gp", "value": "0"}
    assert not claim(**cells, subject_to=where).is_restated


def test_an_audit_tells_the_methods_from_each_other_and_from_the_minimum(tmp_path):
    cells = {"minimize": "x^2 - x", "subject_to": "-1 <= x <= 1", "kind": "relaxation"}
    values = [("gp", "-0.25"), ("gp", "-1.00"), ("trivial", "-1"), ("trivial", "-0.25")]
    claims = [cells | {"hierarchy": name, "value": value} for name, value in values]
    claims.append(cells | {"hierarchy": "gp", "order": 4, "value": "-1.00"})
    audit = certify.audit(write_claims(tmp_path, *claims), jobs=1)
    assert verdicts(audit) == ["confirmed", "refuted", "confirmed", "refuted", "confirmed"]
