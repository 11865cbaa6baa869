"""What the exported file says, and what is refused. None of these tests needs Coq."""

import re

import coq_examples as examples
import pytest
from flint import fmpq

from certify import kernel
from certify.exporting.coq import render
from certify.exporting.coq.squares import cheap_squares
from certify.exporting.formats import check_file_name
from certify.kernel.squares import sum_of_squares
from certify.problem.errors import InputError
from certify.problem.polynomial import Polynomial
from certify.search.proofs import certificates


def exported(certificate):
    return render(kernel.check(certificate))


def statements(certificate):
    found = re.findall(r"^Theorem (\w+) :(.*?)\.\nProof\.", exported(certificate), re.DOTALL | re.MULTILINE)
    return {name: " ".join(text.split()) for name, text in found}


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        (
            examples.parabola,
            {"lower_bound": "forall x : R, x^2 - x >= -1/4", "upper_bound": "exists x : R, x^2 - x <= -1/4"},
        ),
        (
            examples.maximum_on_interval,
            {
                "upper_bound": "forall x : R, x <= 1 -> x >= -1 -> x^2 <= 1",
                "lower_bound": r"exists x : R, x <= 1 /\ x >= -1 /\ x^2 >= 1",
            },
        ),
        (examples.constant, {"lower_bound": "3 >= 2", "upper_bound": "3 <= 3"}),
        (examples.strict_claim, {"claim_holds": "forall x : R, 2*x < x^2 + 2"}),
        (examples.equation_claim, {"claim_holds": "forall x y : R, -x - y = 0 -> x^2 = y^2"}),
        (examples.empty_set, {"infeasible": "forall x y : R, x^2 = -1 -> False"}),
        (examples.refuted_strict_claim, {"counterexample": "exists x : R, x^2 <= 0"}),
        (examples.refuted_equation, {"counterexample": r"exists x : R, x > 0 /\ x^2 > x"}),
        (examples.refuted_along_a_curve, {"counterexample": r"exists x y : R, x*y = 1 /\ x > 1000"}),
        (
            examples.unbounded_above,
            {"unbounded": r"forall M_ : R, M_ > 0 -> exists M u : R, M*u = 1 /\ M > M_"},
        ),
        (
            examples.supremum_along_a_curve,
            {"lower_bound": r"forall eps : R, eps > 0 -> exists x : R, x > 0 /\ -90*x + 2 > -eps + 2"},
        ),
        (
            examples.ball,
            {"lower_bound": "forall x y : R, x^3 - y > -1 -> -x^2 - y^2 + x >= -2 -> -x^2 >= -36"},
        ),
    ],
)
def test_the_theorems_state_the_claim(example, expected):
    assert statements(example()) == expected


def test_only_reserved_names_change():
    binders = statements(examples.awkward_names())["lower_bound"].split(" : R,")[0].split()[1:]
    assert sorted(name.rstrip("'") for name in binders) == sorted(examples.AWKWARD_NAMES.split())
    assert {"R'", "I'", "S'", "O'", "PI'", "fun'", "λ'", "α", "x1", "point"} <= set(binders)
    assert "fun' is fun" in " ".join(exported(examples.awkward_names()).split())


def test_nothing_is_admitted_or_left_to_an_outside_solver():
    text = exported(examples.motzkin_by_continuity())
    assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture|psatz|nra)\b", text)
    assert text.endswith("Print Assumptions lower_bound.\n")


def test_a_conditional_result_shows_its_assumption():
    statement = statements(examples.conditional_gradient())["lower_bound"]
    assert "CONDITIONAL" in statement
    assert "the polynomial y^2 attains its infimum" in statement
    assert "CONDITIONAL" not in exported(examples.gradient())


def test_a_bound_that_needs_brouwer_is_left_out_with_a_note():
    assert statements(examples.coupled_point()).keys() == {"lower_bound"}
    assert "upper bound is not proved in this file" in exported(examples.coupled_point())


def test_a_claim_that_rests_on_brouwer_alone_is_refused():
    problem, point = examples.coupled_witness()
    with pytest.raises(InputError, match=r"Brouwer.*--to python"):
        exported(certificates.bounds(problem, ceiling=fmpq(1), witness=point))


def test_long_squares_become_short_ones_with_the_same_sum():
    (term,) = examples.long_squares()["proof"]["bound"]["terms"]
    squares = cheap_squares(term)
    assert all(weight > 0 for weight, _ in squares)
    total = Polynomial.sum(weight * root**2 for weight, root in squares)
    assert total == sum_of_squares(term["basis"], term["weights"], term["rows"])
    assert max(len(str(c)) for _, root in squares for _, c in root) < 20
    assert max(len(c) for row in term["rows"] for c in row.values()) > 150


@pytest.mark.parametrize("name", ["my-proof.v", "1st.v", "a.b.v", "my proof.v"])
def test_a_file_name_that_coqc_rejects_is_refused(name):
    check_file_name("coq", f"{name}/proof_1'.v")
    check_file_name("latex", name)
    with pytest.raises(InputError, match="letters, digits and _"):
        check_file_name("coq", name)
