import pytest
from flint import fmpq
from printed_proofs import residues

import certify
from certify.exporting.text import proof_length
from certify.reading.sources import read_problem
from certify.search.findings import GiveUp
from certify.search.model import Model
from certify.search.shortening.identities import short_proof

SCHUR = "a*(a - b)*(a - c) + b*(b - a)*(b - c) + c*(c - a)*(c - b) >= {} for all a, b, c >= 0"


@pytest.mark.parametrize(
    ("claim", "most"),
    [
        (SCHUR.format(0), 200),
        ("a/(b + c) + b/(c + a) + c/(a + b) >= 3/2 for all a, b, c > 0", 120),
        ("a^2 + b^2 + c^2 >= a + b + c for all a, b, c with a > 0, b > 0, c > 0, a*b*c = 1", 160),
        ("a^3 + b^3 + c^3 + 1 > 3*a*b*c for all a, b, c > 0", 140),
        ("x^4*y^2 + x^2*y^4 + z^6 >= 3*x^2*y^2*z^2", 300),
    ],
)
def test_short_proofs_verify_and_expand(claim, most):
    result = certify.prove(claim, short=True, jobs=1)
    assert certify.verify(result.certificate, claim).status == "proved" and not result.tracebacks
    assert proof_length(result.verdict) <= most
    assert set(residues(certify.export(result, "text"), result.problem.stated_variables)) == {0}


def test_every_display_shows_the_same_short_proof():
    result = certify.prove("a^2 + b^2 + c^2 >= a*b + b*c + c*a", short=True, jobs=1)
    for text in (str(result), certify.export(result, "text")):
        assert "2*F = sum_cyc((a - b)^2) >= 0." in text
    for latex in (result._repr_latex_(), certify.export(result, "latex")):
        assert r"\sum_{\mathrm{cyc}} (a - b)^{2}" in " ".join(latex.split())


def test_a_bound_keeps_both_its_ends():
    problem = "minimize a^4 + b^4 + c^4 - 4*a*b*c"
    long, short = (certify.bound(problem, short=flag, jobs=1) for flag in (False, True))
    assert (short.lower, short.upper, short.point) == (long.lower, long.upper, long.point)
    assert proof_length(short.verdict) <= proof_length(long.verdict) and not short.tracebacks


def test_the_proof_stays_if_none_is_shorter():
    long, short = (certify.prove("x^2 + y^2 >= 2*x*y", short=flag, jobs=1) for flag in (False, True))
    assert short.certificate == long.certificate and short.notes == ("no shorter proof was found",)


def test_a_false_twin_has_no_identity():
    problem = read_problem(SCHUR.format("a*b*c/1000"), ())
    with pytest.raises(GiveUp):
        short_proof((), Model.of(problem.target, problem.hypotheses, goal=fmpq(0)))
    assert certify.prove(problem, short=True, jobs=1).status == "refuted"
