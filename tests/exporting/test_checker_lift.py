"""On random statements, the checker's lift and text must agree with the kernel's, in every position."""

import random

import pytest
from flint import fmpq
from forgeries import x, y
from joined_checker import checker, twin
from statement_forgeries import stated

from certify.problem.expression import FUNCTIONS, RELATIONS
from certify.problem.polynomial import Polynomial
from certify.search.proofs.certificates import encode_problem

LEAVES = [x, y, x - y, x * y / 2, Polynomial.variable("_1"), 0, 1, -1, 4, -8, fmpq(1, 4), ("pi",)]
EXPONENTS = [
    0,
    2,
    -1,
    -2,
    fmpq(1, 2),
    fmpq(-2, 3),
    fmpq(5, 3),
    fmpq(1, 13),
    fmpq(-3, 14),
    ("pi",),
    ("sqrt", 2),
    x,
]


def term(generator, depth):
    if not depth:
        return generator.choice(LEAVES)
    operator = generator.choice([*FUNCTIONS, "-", *["+", "*", "/", "^", "^", "min", "max"] * 2])
    if operator == "^":
        return "^", term(generator, depth - 1), generator.choice(EXPONENTS)
    count = 1 if operator in (*FUNCTIONS, "-") else 2
    return operator, *(term(generator, generator.randrange(depth)) for _ in range(count))


def formula(generator, depth, terms):
    if not depth:
        return generator.choice(RELATIONS), generator.choice(terms), generator.choice(terms)
    operator = generator.choice(["and", "or", "not", "implies"])
    count = {"not": 1, "implies": 2}.get(operator, generator.randrange(4))
    return operator, *(formula(generator, generator.randrange(depth), terms) for _ in range(count))


@pytest.mark.parametrize("seed", range(6))
def test_both_lifts_agree(seed):
    generator = random.Random(seed)
    for _ in range(50):
        terms = [term(generator, generator.randrange(4)) for _ in range(4)]
        sense = generator.choice(["prove", "prove", "minimize", "maximize"])
        head = formula(generator, generator.randrange(3), terms) if sense == "prove" else terms[0]
        constraints = [formula(generator, generator.randrange(3), terms) for _ in range(2)]
        problem = stated(sense, head, *constraints, integers=generator.choice([[], ["n2", "n10", "x"]]))
        checker.Work.done, checker.Work.limit = 0, checker.MAX_WORK
        theirs = checker.statement_from({"problem": encode_problem(problem)}, checker.Steps(2))
        assert theirs.hypotheses == [*map(twin, problem.hypotheses)], problem
        assert (theirs.target, theirs.variables) == (twin(problem.target), sorted(problem.variables))
        assert theirs.is_denial == problem.is_denial
        assert theirs.setting.partition("NOT shown")[2].count("\n") == len(problem.domain)


def test_text_does_not_double_with_each_row():
    graph = checker.Graph()
    (*_, last) = graph.read([{"x": "1"}, *(["max", k, k] for k in range(200))])
    labels, (text,) = graph.texts([last], "pi")
    assert len(text + "".join(labels)) < 20_000
