"""What the Coq export of a version 2 certificate states, and what it refuses. No test here needs Coq."""

import re

import coq_analysis as analysis
import coq_examples as examples
import pytest
from coq_statements import WITNESSES, as_version_2, read, vacuous
from golden_files import FOLDER, golden

from certify import kernel
from certify.cli.main import _run
from certify.exporting.coq import caveats, render
from certify.exporting.coq.stated import trees
from certify.problem.errors import InputError
from certify.search.proofs import certificates


def exported(certificate):
    return render(kernel.check(certificate))


def statements(certificate):
    found = re.findall(r"^Theorem (\w+) :(.*?)\.\nProof\.", exported(certificate), re.DOTALL | re.MULTILINE)
    return {name: " ".join(text.split()) for name, text in found}


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ("x/(y + 1) >= -(1/x)", "y + 1 <> 0 -> x <> 0 -> x/(y + 1) >= -(1/x)"),
        ("x/x = y^-2", "x <> 0 -> y <> 0 -> x/x = (1/y)^2"),
        ("sqrt(x) <= max(abs(x), y, 1)", "x >= 0 -> sqrt x <= Rmax (Rabs x) (Rmax y 1)"),
        ("x^(2/3) < cbrt(y)", "x >= 0 -> power x (2/3) < cbrt y"),
        ("x^y > tan(y)", "x > 0 -> cos y <> 0 -> Rpower x y > tan y"),
        ("log(x) != asin(y)", "x > 0 -> y >= -1 -> y <= 1 -> ln x <> asin y"),
        ("y = 0 or 1/x > 0", r"y = 0 \/ (x <> 0 -> 1/x > 0)"),
        ("not (1/x > y)", r"~ (x <> 0 /\ 1/x > y)"),
        ("1/x > 0 implies 1/y > 0", r"(x <> 0 /\ 1/x > 0) -> y <> 0 -> 1/y > 0"),
    ],
)
def test_a_claim_is_guarded_so_that_it_is_never_false(claim, expected):
    assert statements(vacuous(claim)) == {"claim_holds": f"forall x y : R, 0 >= 1 -> {expected}"}


@pytest.mark.parametrize(
    ("constraint", "expected"),
    [
        ("1/x > 0", "x <> 0 -> 1/x > 0"),
        ("x = 0 or 1/x > 0", r"(x = 0 \/ (x <> 0 /\ 1/x > 0))"),
        ("not (1/x > 0)", "~ (x <> 0 -> 1/x > 0)"),
    ],
)
def test_a_constraint_is_guarded_so_that_it_is_true(constraint, expected):
    statement = statements(vacuous("abs(x) >= 1", [constraint]))["claim_holds"]
    assert statement == f"forall x : R, {expected} -> 0 >= 1 -> Rabs x >= 1"


def test_only_the_proved_conditions_of_the_domain_are_left_out():
    statement = statements(vacuous("1/x >= sqrt(y)", proved=lambda position: position == 1))["claim_holds"]
    assert statement == "forall x y : R, 0 >= 1 -> x <> 0 -> 1/x >= sqrt y"


def test_integers_are_integers():
    assert statements(vacuous("1/n >= x", ["integer n"])) == {
        "claim_holds": "forall (n : Z) (x : R), 0 >= 1 -> IZR n <> 0 -> 1/IZR n >= x"
    }
    assert statements(golden("unbounded_integer")) == {
        "unbounded": r"forall M : R, M > 0 -> exists x : Z, IZR x >= 0 /\ -IZR x < -M"
    }


def test_a_counterexample_is_in_the_domain():
    assert statements(WITNESSES["inequation"]()) == {"counterexample": r"exists x : R, x <> 0 /\ 1/x = x"}


def test_a_variable_cannot_hide_a_function():
    statement = statements(vacuous("abs(Rabs) >= power^(1/3)"))["claim_holds"]
    assert statement.endswith("Rabs Rabs' >= power power' (1/3)")


def test_a_rule_of_version_2_leaves_a_polynomial_theorem_as_it_is():
    assert statements(as_version_2(examples.parabola())) == statements(examples.parabola())


def test_coq_interval_is_needed_only_for_irrational_values():
    def needs_it(name):
        make, *arguments = analysis.ENVELOPES[name]
        return "From Interval" in exported(make(*arguments))

    assert needs_it("exp_rounded_tangent") and not needs_it("exp_tangent")


@pytest.mark.parametrize(
    ("name", "reason"),
    [("rule_bisection", "the rule `bisection`"), ("bounds_box", "implicit"), ("unbounded_box", "a path")],
)
def test_a_refusal_gives_the_reason_and_a_way_out(name, reason):
    with pytest.raises(InputError, match=f"{reason}.*`--to python`"):
        exported(golden(name))


def test_a_large_tree_is_refused(monkeypatch):
    monkeypatch.setattr(trees, "MAX_LEMMAS", 3)
    with pytest.raises(InputError, match="only small trees"):
        exported(golden("rule_tree"))


def test_a_term_that_doubles_with_each_line_is_refused():
    lines = ["let a0 = abs(x)", *(f"let a{k + 1} = max(a{k}, -a{k})" for k in range(30)), "prove a30 >= a30"]
    certificate = certificates.holds(read("\n".join(lines)), examples.steps.identity())
    with pytest.raises(InputError, match="written out, a term has more than"):
        exported(certificate)


def test_the_file_and_the_command_say_what_is_left_out(tmp_path, capsys):
    certificate = as_version_2(examples.coupled_point())
    (note,) = caveats(exported(certificate))
    assert note.startswith("The certificate's upper bound is not proved in this file")
    (tmp_path / "c.json").write_text(certificates.dumps(certificate))
    for source, expected in ((tmp_path / "c.json", f"note: {note}\n"), (FOLDER / "rule_cases.json", "")):
        assert _run(["export", str(source), "--to", "coq", "-o", str(tmp_path / "proof.v")]) == 0
        assert capsys.readouterr().err == expected
