"""Statements that are made to be misread when printed, or to exhaust the kernel."""

import json

import pytest
from forgeries import x
from joined_checker import checker
from statement_forgeries import claim, define, node, stated

import certify
from certify import kernel
from certify.kernel.programs import check_program
from certify.problem.expression import Node, Statement
from certify.problem.polynomial import Polynomial
from certify.problem.problem import Problem
from certify.reading.printing import pop_text
from certify.reading.text import parse_problem
from certify.search.proofs.certificates import holds
from certify.search.proofs.steps import identity, multiple

PI = Polynomial.variable("pi")
ZERO_IS_ZERO = (">=", 0, 0)


def doubled(formula, times):
    formula = node(formula)
    for _ in range(times):
        formula = Node("and", formula, formula)
    return formula


def with_constraint(head, formula):
    return Problem.of(Statement("prove", node(head), (formula,)))


def program(unknowns, requirements, kind, **proof):
    problem = {"sense": "find", "unknowns": unknowns, "polynomials": {}, "objective": None}
    problem["requirements"] = [holds(requirement, identity([]))["problem"] for requirement in requirements]
    ends = {"lower": None, "upper": None} if kind == "found" else {}
    head = {"format": kernel.FORMAT, "version": 2, "problem": problem}
    return head | {"claim": {"kind": kind} | ends, "proof": proof}


def test_a_variable_called_pi_does_not_hide_a_condition():
    problem = claim((">=", ("sqrt", ("+", PI, ("-", ("pi",)))), 0))
    result = certify.verify(holds(problem, identity([multiple(1, [1])])))
    assert result.domain == ("pi - (4*atan(1)) >= 0",)
    assert str(problem) == "prove sqrt(pi - (4*atan(1))) >= 0"


def test_an_unknown_called_pi_is_not_the_constant():
    solution = {"values": {"pi": "4"}, "proofs": [[identity([])]]}
    certificate = program(["pi"], [claim((">=", ("pi",), ("pi",)))], "found", solution=solution, stages=None)
    for text in (str(check_program(certificate).problem), checker.check(json.dumps(certificate))[0]):
        assert "(4*atan(1)) >= (4*atan(1))" in text


def test_a_part_does_not_take_the_name_of_an_integer():
    deep = x
    for _ in range(42):
        deep = ("abs", deep)
    problem = stated("minimize", deep, integers=["part1"])
    assert "let part2 =" in str(problem) and parse_problem(pop_text(problem)).same_as(problem)


def test_a_long_term_in_a_repeated_formula_is_printed_once():
    problem = with_constraint(ZERO_IS_ZERO, doubled((">=", ("max", *[1] * 300), 0), 6))
    assert str(problem).count("max") == 1


def test_the_lifts_of_one_certificate_share_their_work(monkeypatch):
    monkeypatch.setattr("certify.kernel.claims._LEAST_WORK", 0)
    monkeypatch.setattr("certify.problem.limits.LIFT_WORK", 150_000)
    repeated = doubled((">=", x, 0), 11)
    solution = {"values": {}, "proofs": [[identity([])]] * 5}
    many = program([], [with_constraint(ZERO_IS_ZERO, repeated)] * 5, "found", solution=solution, stages=None)
    with pytest.raises(kernel.CertificateError, match="the work for a certificate"):
        check_program(many)
    roots = ("+", *[("sqrt", k * x) for k in range(1, 4)])
    certificate = holds(with_constraint((">=", roots, roots), repeated), identity([]))
    domain = [[identity([multiple(k, [0])])] for k in range(1, 4)]
    assert len(kernel.check(certificate | {"domain": [domain[0], None, None]}).domain) == 2
    with pytest.raises(kernel.CertificateError, match="the work for a certificate"):
        kernel.check(certificate | {"domain": domain})


@pytest.mark.parametrize("terms", [1, 100])
def test_the_length_of_an_exponent_counts_as_work(terms):
    problem = claim((">=", ("^", x, ("/", 1, ("^", 3, 600_000))), 0))
    step = {"rule": "envelope", "hypothesis": 2, "hypotheses": [], "side": "below", "centre": "2"}
    with pytest.raises(kernel.CertificateError, match="the work for a certificate"):
        kernel.check(holds(problem, step | {"terms": ["1"] * terms, "precision": 8}))


def test_a_deep_proof_about_a_deep_formula_is_no_crash():
    formula = relation = node((">=", x, 0))
    for _ in range(199):
        formula = Node("or", formula, relation)
    proof = define("t", "value", x, identity([]))
    for _ in range(198):
        lemma = {"fact": {"polynomial": {}, "relation": ">="}, "proofs": [proof]}
        proof = {"rule": "lemmas", "lemmas": [lemma], "proof": identity([])}
    with pytest.raises(kernel.CertificateError, match="nested too deeply"):
        kernel.check(holds(with_constraint(ZERO_IS_ZERO, formula), proof))
