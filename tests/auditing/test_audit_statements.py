"""Statements and integer problems in the audit, and in the commands that are for polynomials alone."""

import pytest
from audit_helpers import claim, verdicts, write_claims
from flint import fmpq
from golden_files import golden

import certify
from certify import kernel
from certify.auditing.questions import as_claim, as_optimum
from certify.auditing.verdicts import judge
from certify.densities import chebyshev_expansion
from certify.problem.errors import InputError
from certify.reading.text import parse_problem
from certify.search.squares.sdpa import sdpa_text


def test_problems_that_differ_only_in_a_condition_are_different_questions():
    conditions = [[], ["integer x"], ["x >= 1 or x <= 0"], ["x >= 2 or x <= 0"]]
    claims = [claim(minimize="x^2 - x", subject_to=c, kind="lower", value="0") for c in conditions]
    assert len({each.question.key for each in claims}) == 4
    verdict = kernel.check(golden("rule_integer"))
    assert [judge(each, [verdict]).verdict for each in claims] == [
        "undecided",
        "confirmed",
        *["undecided"] * 2,
    ]


@pytest.mark.parametrize("text", ["x^2 <= y + 3", "abs(x) >= 2", "exp(x) <= 1 + sqrt(y)"])
def test_a_claim_and_its_optimum_have_the_same_hypotheses(text):
    stated = parse_problem(f"prove {text} subject to x <= 5, integer x")
    optimum = as_optimum(stated)
    again = as_claim(optimum, fmpq(7))
    assert stated.hypotheses == optimum.hypotheses == again.hypotheses
    assert not (optimum.target - stated.target).degree and again.target == optimum.target - 7


def test_an_open_domain_is_in_the_reason():
    stated = claim(prove="1/x + x >= 2", subject_to=["x > 0"], kind="inequality")
    judgement = judge(stated, [kernel.check(golden("statement_fraction"))])
    assert (judgement.verdict, judgement.reason) == ("confirmed", "where x != 0")


def test_an_audit_of_statements(tmp_path):
    path = write_claims(
        tmp_path,
        {"prove": "sqrt(x^2 + 1) >= 1", "kind": "inequality"},
        {"prove": "x + 1/x >= 3", "subject_to": ["x > 0"], "kind": "inequality"},
        {"prove": "x > 1 implies x^2 > 1", "kind": "inequality"},
        {"minimize": "1/x", "kind": "relaxation", "hierarchy": "lasserre", "order": "2", "value": "0"},
    )
    audit = certify.audit(path, report=tmp_path / "out", time_limit=20, jobs=1)
    assert verdicts(audit) == ["confirmed", "refuted", "confirmed", "error"]
    for name in ("report.html", "report.md", "report.csv"):
        text = (tmp_path / "out" / name).read_text(encoding="utf-8")
        assert "sqrt" in text and "_1" not in text


@pytest.mark.parametrize("text", ["minimize x^2 + abs(x)", "minimize x^2 - x subject to integer x"])
@pytest.mark.parametrize(
    "command",
    [
        lambda text: certify.upper(text, "0 <= x <= 1", degree=2),
        lambda text: certify.repair(text, squares=["x"]),
        lambda text: sdpa_text(parse_problem(text), 1),
        certify.relax,
        certify.critical_values,
        chebyshev_expansion,
    ],
)
def test_what_is_for_polynomials_refuses_the_rest(command, text):
    with pytest.raises(InputError, match="is for polynomials in real variables"):
        command(text)


def test_a_square_to_repair_is_a_polynomial():
    with pytest.raises(InputError, match="is for polynomials"):
        certify.repair("minimize x^2", squares=["x + 0*sqrt(x)"])
