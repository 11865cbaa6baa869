import re

import pytest
from flint import fmpq
from golden_files import FOLDER, NAMES, golden
from printed_proofs import residues

import certify
from certify import kernel
from certify.cli.main import run
from certify.exporting.display.folded.lines import bound_lines
from certify.exporting.display.folded.sums import Sums, Term
from certify.problem.hypotheses import Constraint
from certify.problem.notation import node_text
from certify.problem.polynomial import Polynomial
from certify.reading.sources import read_problem
from certify.search.proofs import certificates, steps

a, b, c = map(Polynomial.variable, "abc")
NESBITT = "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2 for all a, b, c > 0"


@pytest.mark.parametrize("name", NAMES)
def test_every_certificate_is_plain_text_whose_identities_expand(name):
    verdict, text = kernel.check(golden(name)), certify.export(golden(name), "text")
    theorem, proof = text.split("\nProof.\n")
    assert kernel.conclusion(verdict) in theorem and all(each in theorem for each in verdict.assumptions)
    assert proof.strip() and not re.search(r"[\\${}@]", text)
    if bound_lines(verdict):
        assert set(residues(text, verdict.problem.stated_variables)) == {0}


@pytest.mark.parametrize("path", sorted((FOLDER / "programs").glob("*.json")), ids=lambda path: path.stem)
def test_programs_are_plain_text(path):
    theorem, proof = certify.export(path, "text").split("\nProof.\n")
    assert "find" in theorem and proof.strip() and not re.search(r"[\\${}@]", proof)


@pytest.mark.parametrize(
    "claim",
    [
        NESBITT,
        "a/(b + c) + b/(c + a) + c/(a + b) > 1 for all a, b, c > 0",
        "a*b + b*c + c*a <= 3 for all a, b, c with a >= 0, b >= 0, c >= 0, a + b + c = 3",
        "sqrt(a) + sqrt(b) >= sqrt(a + b) for all a, b >= 0",
        "abs(a) + abs(b) >= abs(a + b)",
    ],
)
def test_folded_reductions_expand(claim):
    result = certify.prove(claim, method="subdivide", jobs=1)
    text = certify.export(result, "text")
    assert set(residues(text, result.problem.stated_variables)) == {0}
    assert text.count("ithout loss of generality") <= 1 and "_1" not in text


def test_the_reading_back_notices_a_wrong_identity():
    text = certify.export(golden("holds_at_most"), "text")
    assert residues(text.replace("(x - y)^2", "(x + y)^2"), "xy") != [0]


def test_bookkeeping_is_folded_and_equality_is_stated():
    result = certify.prove(NESBITT, method="subdivide", jobs=1)
    proof = certify.export(result, "text").split("Proof.\n")[1]
    assert proof.count("(a + b)*(a + c)*(b + c)*F = ") == proof.count(">= 0.") == 1
    assert proof.endswith("Equality holds at a = b = c = 1.\n")
    assert "Step" not in certify.export(result, "latex")


def test_a_short_lemma_is_printed_unless_its_proof_is_evident():
    problem = read_problem("a <= 2 for all a with a^2 <= 1", ())
    first = steps.identity([steps.squares([(fmpq(1, 2), a - 1)]), steps.multiple(fmpq(1, 2), [0])])
    rest = steps.identity([steps.multiple(1, [1]), steps.multiple(1)])
    proof = steps.lemmas([steps.Lemma(Constraint(1 - a), [first])], rest)
    text = certify.export(certificates.holds(problem, proof), "text")
    assert "(a - 1)^2" in text and residues(text, "a") == [0, 0]


def test_only_whole_orbits_become_sums():
    terms = [Term.of(1, [(x, 1), (y - z, 2)]) for x, y, z in ((a, b, c), (b, c, a), (c, a, b))]
    assert node_text(Sums("abc").sum(terms)) == "sum_cyc(c*(a - b)^2)"
    assert "sum" not in node_text(Sums("abc").sum([*terms, terms[0]]))
    assert "sum" not in node_text(Sums("abcd").sum(terms))


def test_a_counterexample_shows_both_sides():
    result, words = certify.verify(golden("fails_point")), "the left side is 1/4 and the right side is 1/2"
    assert words in str(result) and words in certify.export(result, "text")
    assert words in " ".join(certify.export(result, "latex").split())


def test_only_text_goes_to_standard_output_unasked(capsys):
    path = str(FOLDER / "holds_at_most.json")
    assert run(["export", path, "--to", "text"]) == 0
    assert "F = (x - y)^2 >= 0." in capsys.readouterr().out
    assert run(["export", path, "--to", "latex"]) == 2
