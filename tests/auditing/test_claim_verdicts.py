import random
from fractions import Fraction

import pytest
from audit_helpers import claim
from flint import fmpq

import certify
from certify import kernel
from certify.auditing.verdicts import judge
from certify.problem.polynomial import Polynomial
from certify.reading.text import parse_problem
from certify.search.proofs import certificates, steps

X = Polynomial.variable("x")


def enclosed(minimum, below=0, x=0, sense="minimize"):
    """The objective x^2 + minimum (or its negative), with a verdict that is loose by `below` and x^2."""
    minimum, below, x = fmpq(minimum), fmpq(below), fmpq(x)
    objective = f"{'-' * (sense == 'maximize')}(x^2 + ({minimum}))"
    problem, proof = (
        parse_problem(f"{sense} {objective}"),
        steps.identity([steps.squares([(1, X)]), steps.multiple(below)]),
    )
    data = certificates.bounds(problem, minimum - below, proof, minimum + x**2, certificates.point({"x": x}))
    return objective, kernel.check(data)


@pytest.mark.parametrize(
    ("kind", "value", "verdict", "corrected"),
    [
        ("lower", "-1/27", "confirmed", None),
        ("lower", "-0.037038", "confirmed", None),
        ("lower", "-0.037037", "rounding", "-0.037038"),
        ("lower", "-0.0370370", "rounding", "-0.0370371"),
        ("lower", "-0.037036", "refuted", "-0.037038"),
        ("lower", "-0.03703700", "refuted", "-0.03703704"),
        ("lower", "0", "refuted", "-1/27"),
        ("lower", "-inf", "confirmed", None),
        ("upper", "-0.037037", "confirmed", None),
        ("upper", "-0.037038", "rounding", "-0.037037"),
        ("upper", "-0.037039", "refuted", "-0.037037"),
        ("minimum", "-0.037037", "confirmed", None),
        ("minimum", "-3.7e-2", "confirmed", None),
        ("minimum", "-0.037038", "rounding", "-0.037037"),
        ("minimum", "-0.037036", "refuted", "-0.037037"),
        ("minimum", "-1/27", "confirmed", None),
        ("minimum", "-37037/1000000", "refuted", "-1/27"),
        ("minimum", "0", "refuted", "-1/27"),
        ("minimum", "-inf", "refuted", "-1/27"),
    ],
)
def test_printed_digits_decide(kind, value, verdict, corrected):
    objective, proof = enclosed("-1/27")
    found = judge(claim(minimize=objective, kind=kind, value=value), [proof])
    assert (found.verdict, found.corrected) == (verdict, corrected)


@pytest.mark.parametrize(
    ("kind", "value", "verdict"),
    [
        ("upper", "0.334", "confirmed"),
        ("upper", "0.333", "rounding"),
        ("lower", "0.333", "confirmed"),
        ("lower", "0.335", "refuted"),
        ("maximum", "0.333", "confirmed"),
        ("maximum", "-0.333", "refuted"),
    ],
)
def test_a_maximum_mirrors_a_minimum(kind, value, verdict):
    objective, proof = enclosed("-1/3", sense="maximize")
    assert judge(claim(maximize=objective, kind=kind, value=value), [proof]).verdict == verdict


def test_a_tie_rounds_either_way():
    objective, proof = enclosed("1/8")
    found = [
        judge(claim(minimize=objective, kind="minimum", value=v), [proof]) for v in ("0.12", "0.13", "0.14")
    ]
    assert [each.verdict for each in found] == ["confirmed", "confirmed", "refuted"]


def test_no_verdict_is_wrong_and_every_correction_is_confirmed():
    draw, seen = random.Random(1), set()
    for _ in range(400):
        minimum, exponent = Fraction(draw.randint(-9999, 9999), draw.randint(1, 999)), draw.randint(-12, 1)
        unit = Fraction(10) ** exponent
        below = unit * draw.choice([0, 1, 30, 300]) / 100
        objective, proof = enclosed(str(minimum), str(below), draw.choice([0, "1/100000"]))
        count, kind = round(minimum / unit) + draw.randint(-2, 2), draw.choice(["lower", "upper", "minimum"])
        found = judge(claim(minimize=objective, kind=kind, value=f"{count}e{exponent}"), [proof])
        excess = count - minimum / unit
        error = {"lower": excess, "upper": -excess, "minimum": abs(excess)}[kind]
        truth = (
            "confirmed"
            if error <= Fraction(kind == "minimum", 2)
            else "rounding"
            if error <= 1
            else "refuted"
        )
        assert found.verdict in (truth, "undecided")
        seen.add(found.verdict)
        if found.corrected:
            assert (
                judge(claim(minimize=objective, kind=kind, value=found.corrected), [proof]).verdict
                == "confirmed"
            )
    assert seen == {"confirmed", "rounding", "refuted", "undecided"}


def test_a_certificate_about_another_problem_is_no_evidence():
    objective, proof = enclosed(1)
    for cells in (
        {"minimize": "x^2"},
        {"maximize": objective},
        {"minimize": objective, "subject_to": "x >= 1"},
    ):
        assert judge(claim(**cells, kind="upper", value="1"), [proof]).verdict == "undecided"


def test_a_conditional_certificate_confirms_nothing():
    problem = parse_problem("x^2")
    proof = steps.restrict("gradient", fmpq(1), steps.identity([steps.squares([(1, X)])]))
    verdict = kernel.check(certificates.bounds(problem, fmpq(0), proof))
    assert verdict.assumptions
    assert judge(claim(minimize="x^2", kind="lower", value="0"), [verdict]).verdict == "undecided"


def test_a_density_certificate_must_have_the_measure_the_degree_and_the_whole_box():
    cells = {"minimize": "x", "subject_to": "-1 <= x <= 1", "kind": "relaxation", "value": "-0.577"}
    proof = certify.upper("x", "-1 <= x <= 1", measure="lebesgue", degree=2, enclose=True).verdict
    assert judge(claim(**cells, hierarchy="lebesgue", order=2), [proof]).verdict == "confirmed"
    assert judge(claim(**cells, hierarchy="lebesgue", order=4), [proof]).verdict == "undecided"
    assert judge(claim(**cells, hierarchy="chebyshev", order=2), [proof]).verdict == "undecided"
    assert judge(claim(**cells | {"kind": "lower"}), [proof]).verdict == "undecided"

    half = certify.upper("x", "0 <= x <= 1", measure="lebesgue", degree=2, enclose=True).certificate
    floor = half["claim"] | {"upper": None}
    smaller = kernel.check(certificates.certificate(proof.problem, floor, half["proof"] | {"witness": None}))
    assert judge(claim(**cells, hierarchy="lebesgue", order=2), [smaller]).verdict == "undecided"


def test_a_lasserre_certificate_must_have_the_order():
    cells = {"minimize": "x^2 - x", "kind": "relaxation", "hierarchy": "lasserre", "value": "-0.250"}
    proof = certify.relax("x^2 - x", order=1).verdict
    assert judge(claim(**cells, order=1), [proof]).verdict == "confirmed"
    assert judge(claim(**cells, order=2), [proof]).verdict == "undecided"


def test_the_optimum_limits_a_relaxation_from_one_side_only():
    objective, proof = enclosed(1)
    for hierarchy in ("lasserre", "gp"):
        cells = {"minimize": objective, "kind": "relaxation", "hierarchy": hierarchy, "order": 1}
        found = [judge(claim(**cells, value=value), [proof]).verdict for value in ("0", "1", "2")]
        assert found == ["undecided", "undecided", "refuted"]
