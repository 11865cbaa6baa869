"""The search over cases. Each answer goes through the kernel."""

import random
from itertools import combinations, product

import pytest

import certify
from certify.reading.formats.smtlib import parse_smtlib
from certify.reading.text import parse_problem
from certify.search.conflicts import method
from certify.search.conflicts.learning import Learner, Theory
from certify.search.conflicts.linear import farkas
from certify.search.conflicts.refutations import Atoms, Refutation
from certify.search.findings import GiveUp
from certify.search.strategy.questions import checked
from certify.search.strategy.settings import Settings


def verdict(constraints, claim="0 >= 1", effort=1):
    problem = parse_problem(f"prove {claim}", constraints)
    model = Settings.read("cases").model(problem)
    return next(checked(problem, list(method.attempts(model))[effort], model))


@pytest.mark.parametrize(
    ("common", "impossible", "possible"),
    [
        (["x + y < 1", "x >= 0 or y >= 2", "y >= 0", "x > -1"], "x + 2*y >= 3", "x + 2*y >= 1.9"),
        (["a*x > 1", "b*x < 1", "b > 0", "a > 0"], "a <= b", "a <= 2*b"),
        (["a*x = b", "x^2 > 1", "a != 0"], "b^2 <= a^2", "b^2 <= 2*a^2"),
        (["x*y = 0", "x != 0", "z^2 = y + 2"], "z^2*x^2 > 2*x^2", "z*x > x"),
        (["a*x >= 1", "a*y = 0", "y^2 + z^2 = 2"], "z^3 > 3", "z^3 > 2"),
        (["x^2 = 2", "y = x^3", "y > 0"], "x*y + x < 5", "x*y + x < 6"),
    ],
)
def test_constraints_and_their_twin(common, impossible, possible):
    assert verdict([*common, impossible]).kind == "infeasible"
    assert verdict([*common, possible]).kind == "fails"


def test_a_core_goes_to_other_engines():
    common = ["x^2 + y^2 <= 1", "p > 0 or q > 0", "p <= 0 or x^3 + y^3 > 2"]
    assert verdict([*common, "q <= 0 or x^2*y^2 > 0.3"], effort=2).kind == "infeasible"
    assert verdict([*common, "q <= 0 or x^2*y^2 > 0.2"], effort=2).kind == "fails"


def test_a_claim_with_a_goal():
    choices = [f"x{k} = 1 or x{k} = 2" for k in range(4)]
    assert verdict(choices, "x0*x1 + x2 + x3 >= 3").kind == "holds"
    assert verdict(choices, "x0*x1 + x2 + x3 >= 4").kind == "fails"


def test_random_clauses_agree_with_a_truth_table():
    rng, kinds = random.Random(0), set()
    for _ in range(12):
        clauses = [[(k, rng.random() < 0.5) for k in rng.sample(range(7), 3)] for _ in range(34)]
        rows = product([False, True], repeat=7)
        has_model = any(all(any(row[k] == sign for k, sign in c) for c in clauses) for row in rows)
        texts = [" or ".join(f"p{k} {'>' if sign else '<='} 0" for k, sign in c) for c in clauses]
        kinds.add(kind := verdict(texts).kind)
        assert kind == ("fails" if has_model else "infeasible")
    assert len(kinds) == 2


def test_random_polynomial_systems_give_only_what_the_kernel_accepts():
    rng, kinds = random.Random(1), []

    def relation():
        terms = (
            f"({rng.randint(-2, 2)})*{rng.choice(['1', 'x', 'y', 'z', 'x*y', 'y*z', 'x^2'])}"
            for _ in range(3)
        )
        return f"({' + '.join(terms)})*{rng.choice('11xy')} {rng.choice(['>', '>=', '=', '!='])} 0"

    for _ in range(40):
        try:
            kinds.append(verdict([relation() for _ in range(5)], effort=0).kind)
        except GiveUp:
            kinds.append("open")
    assert min(kinds.count("fails"), kinds.count("infeasible")) > kinds.count("open")


def test_choices_that_a_conflict_does_not_cite_are_not_listed():
    idle = [f"u{k} >= 1 or u{k} <= -1" for k in range(25)]
    pigeons = [f"x{i} - x{j} >= 1 or x{j} - x{i} >= 1" for i, j in combinations(range(3), 2)]
    problem = parse_problem("prove 0 >= 1", [*idle, *pigeons, *(f"0 <= x{i} <= 1.5" for i in range(3))])
    atoms, calls = Atoms(), []
    given = [*map(atoms.number, problem.hypotheses)]
    theory = Theory(lambda active: calls.append(active) or farkas(atoms, active), lambda _: {})
    answer = Learner(atoms, theory).assuming(given)
    assert isinstance(answer, Refutation) and len(answer.needs) == 9 and len(calls) < 50


def test_a_chain_may_be_longer_than_proofs_can_nest():
    chain = [f"p{k} <= 0 or p{k + 1} > 0" for k in range(300)]
    assert verdict(["p0 > 0", *chain, "p300 <= 0"]).kind == "infeasible"


@pytest.mark.parametrize(("bound", "word"), [(1, "unsatisfiable"), (3, "satisfiable")])
def test_a_script_is_answered_in_its_own_words(bound, word):
    script = "(declare-const x Real)(assert (or (> x 2) (< x (- 2))))"
    script += f"(assert (< (* x x) (* 2 {bound})))(check-sat)"
    result = certify.prove(parse_smtlib(script))
    assert result.method == "cases" and result.to_json()["conclusion"].startswith(f"{word}: ")
