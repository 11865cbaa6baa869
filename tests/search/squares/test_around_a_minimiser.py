"""Large problems with no constraints, by the first-order solver."""

from dataclasses import replace

import pytest
from classics import MOTZKIN, dense_quartic
from flint import fmpq

import certify
from certify import kernel
from certify.reading.text import parse_problem
from certify.search.findings import Bound, GiveUp
from certify.search.model import Model
from certify.search.proofs import certificates
from certify.search.squares.methods import taylor
from certify.search.witnesses.search import with_points


def checked_bound(problem, model, denominator=False, evaluations=600):
    *_, bound = taylor._run(taylor._Plan(denominator, evaluations), model)
    assert isinstance(bound, Bound)
    return kernel.check(certificates.bounds(problem, bound.value, bound.proof)).floor


def searched(text):
    problem = parse_problem(text)
    return problem, with_points(Model.of(problem.target))


def test_it_is_the_default_for_a_dense_quartic():
    result = certify.bound(dense_quartic(10))
    assert "around the minimiser" in result.attempts[-1].what
    assert 0 <= result.upper - result.lower < abs(result.upper) / 10**6


def test_a_claim_and_its_false_twin():
    quartic = dense_quartic(10)
    least = certify.bound(quartic).upper
    assert certify.prove(f"{quartic} >= {int(least) - 1}").status == "proved"
    assert certify.prove(f"{quartic} >= {int(least)}").status == "refuted"


def test_a_rational_minimiser_gives_the_exact_minimum():
    problem, model = searched("(x - 1)^4 + (y + 2)^4 + (x - 1)^2 + (x + y + 1)^2 + 1/3")
    assert checked_bound(problem, model) == fmpq(1, 3)


def test_the_dual_leads_away_from_a_local_minimiser():
    problem, model = searched("(x^2 - 4)^2 + y^4 + y^2 + x*y + 3*x")
    from_the_right = with_points(Model.of(problem.target, parse_problem("x\nsubject to\nx >= 1").constraints))
    assert from_the_right.upper > model.upper + 10
    lower = checked_bound(problem, replace(from_the_right, hypotheses={}))
    assert model.upper - fmpq(1, 10**5) < lower <= model.upper


def test_the_interior_point_method_takes_over():
    problem, model = searched(dense_quartic(4))
    assert model.upper - checked_bound(problem, model, evaluations=0) < fmpq(1, 10**4)


def test_a_denominator_helps_where_squares_alone_fail():
    problem, model = searched(f"{MOTZKIN} + (x^6 + y^6)/1000 + (x + 2*y)/100")
    with pytest.raises(GiveUp):
        checked_bound(problem, model)
    assert model.upper - checked_bound(problem, model, denominator=True) < fmpq(1, 10**6)
