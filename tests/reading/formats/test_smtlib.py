import itertools
import random
import re

import pytest
from flint import fmpq
from model_samples import SMTLIB

from certify.problem.errors import InputError, LimitError
from certify.problem.hypotheses import Either
from certify.reading.formats.smtlib import parse_smtlib
from certify.reading.text import parse_problem

DECLARED = "(declare-const x Real) (declare-const y Real) (declare-const p Bool) (declare-const q Bool)"


def script(assertion):
    return parse_smtlib(f"{DECLARED} (assert {assertion}) (check-sat)")


def holds(hypothesis, point):
    if isinstance(hypothesis, Either):
        return any(all(holds(h, point) for h in case) for case in hypothesis.cases)
    value = hypothesis.polynomial.evaluate(point)
    return {">=": value >= 0, ">": value > 0, "=": value == 0}[hypothesis.relation]


def is_satisfied(problem, given, values=range(-2, 3)):
    """For some values of the variables that the reader added."""
    names = [name for name in problem.variables if name not in given]
    for chosen in itertools.product(values, repeat=len(names)):
        point = {name: fmpq(value) for name, value in [*given.items(), *zip(names, chosen, strict=True)]}
        if all(holds(h, point) for h in problem.hypotheses):
            return True
    return False


def test_a_whole_script():
    expected = """variables x, y_1, p, ite1, quotient2
        prove 0 >= 1 subject to (x + 1)^2 < x < 1/3
        p > 0 and ite1 = x or p <= 0 and ite1 = 2
        y_1 = 0 or quotient2*y_1 = x
        p <= 0 or ite1 != quotient2"""
    assert parse_smtlib(SMTLIB).same_as(parse_problem(expected))


def test_negated_relations_give_a_polynomial_problem():
    assert script("(not (or (<= x 1) (> (- x y 2) 0)))") == parse_problem("0 >= 1 s.t. x > 1; x - y <= 2")


@pytest.mark.parametrize(
    ("assertion", "is_model"),
    [
        ("(= (/ 1 x) 2)", True),
        ("(= (/ 1 0) (- 2))", True),
        ("(distinct (/ 1 x) (/ 2 x))", True),
        ("(distinct (/ 1 x) (/ y 0))", False),
        ("(= (/ 2 y) 1)", False),
    ],
)
def test_division_by_zero_is_a_function_of_the_numerator(assertion, is_model):
    assert is_satisfied(script(assertion), {"x": 0, "y": 1}) == is_model


def random_formula(rng, depth, point):
    """Its text, and its truth at the point."""
    if not depth:
        name, bound = rng.choice("xypq"), rng.randint(0, 1)
        return (name, point[name] > 0) if name in "pq" else (f"(<= {name} {bound})", point[name] <= bound)
    texts, (a, b, c) = zip(*[random_formula(rng, depth - 1, point) for _ in range(3)], strict=True)
    truths = {"and": a and b and c, "or": a or b or c, "=>": not a or not b or c, "xor": a ^ b ^ c}
    truths |= {"=": a == b == c, "distinct": False, "ite": b if a else c}
    name = rng.choice([*truths])
    text = f"({name} {' '.join(texts)})"
    return (text, truths[name]) if rng.random() < 0.7 else (f"(not {text})", not truths[name])


def test_random_formulas_keep_their_truth():
    for seed in range(80):
        rng = random.Random(seed)
        point = {name: rng.randint(-1, 2) for name in "xypq"}
        text, truth = random_formula(rng, 2, point)
        assert is_satisfied(script(text), point, (0, 1)) == truth, text


def test_shared_and_deep_formulas_get_variables():
    doubled = "(let ((p (or (and p q) (and (not q) p)))) " * 20 + "p" + ")" * 20
    deep = "(and q (or (not q) " * 40 + "p" + "))" * 40
    for text in (doubled, deep):
        problem = script(text)
        assert len(str(problem)) < 100_000 and any(name.startswith("case") for name in problem.variables)
        assert [is_satisfied(problem, {"p": p, "q": 1}, (0, 1)) for p in (0, 1)] == [False, True]


def test_lets_nest_deeper_than_the_stack():
    assert script("(let ((x (+ x 1))) " * 1500 + "(> x 0)" + ")" * 1500) == script("(> x (- 1500))")


def test_definitions_that_double_are_refused():
    calls = "".join(f"(define-fun f{k + 1} ((x Real)) Real (f{k} (f{k} x)))" for k in range(60))
    with pytest.raises(LimitError, match="writing out definitions"):
        parse_smtlib(f"(define-fun f0 ((x Real)) Real (+ x 1)){calls}(assert (> (f60 0) 0))(check-sat)")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("(check-sat)", "", "no (check-sat)"),
        ("(get-model)", "(assert false)", "goes on after"),
        ("(check-sat)", "(push 1)", "line 11, column 1: the command 'push'"),
        ("(* x x)", "(mod x x)", "line 8, column 36: 'mod' is not supported"),
        ("(* x x)", "(square x)", "calls itself"),
        ("x () Real", "x (Real) Real", "must be defined"),
        ("p Bool", "p String", "only the sorts"),
        ("p Bool", "x Bool", "not yet in use"),
        ("=> p", "=> x", "expected a formula"),
        ("=> p", "forall ((z Real))", "'forall' is not supported"),
        ("3.0", "w", "'w' is no decimal number"),
        ("first)))", "first))", "never closed"),
    ],
)
def test_refusal(old, new, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        parse_smtlib(SMTLIB.replace(old, new))
