"""Random statements, against an evaluator that shares no code with the product."""

import operator
import random
from fractions import Fraction
from itertools import product

import sympy
from algebraic_claims import claim_of, verdict_of

from certify import InputError, kernel
from certify.reading.sources import read_problem
from certify.search.algebraic.effort import SIGN_BY_COEFFICIENTS
from certify.search.algebraic.prover import Prover
from certify.search.findings import GiveUp
from certify.search.model import Attempt
from certify.search.strategy.questions import checked
from certify.search.witnesses.search import quick

GRID = [sympy.Rational(v) for v in ("-2", "-1", "-1/4", "0", "1/4", "1", "2")]
RELATIONS = {">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt, "!=": operator.ne}
OPERATIONS = {
    "({} + {})": operator.add,
    "({} - {})": operator.sub,
    "({} * {})": operator.mul,
    "({} / {})": lambda a, b: None if b == 0 else a / b,
    "max({}, {})": max,
    "min({}, {})": min,
    "sqrt({})": lambda a: None if a < 0 else sympy.sqrt(a),
    "abs({})": abs,
    "({})^2": lambda a: a * a,
    "({})^-1": lambda a: None if a == 0 else 1 / a,
}
# Kleene's logic is arithmetic on 0, 1/2 and 1.
CONNECTIVES = {"and": min, "or": max, "implies": lambda a, b: max(1 - a, b)}


def term(rng, depth):
    if not depth:
        text = rng.choice(["x", "x", "y", "y", "1", "2"])
        return (
            text,
            lambda point: point.get(text, sympy.Integer(1)) if text.isalpha() else sympy.Integer(text),
        )
    pattern, function = rng.choice(list(OPERATIONS.items()))
    parts = [term(rng, rng.randrange(depth)) for _ in range(pattern.count("{}"))]

    def value(point):
        values = [evaluate(point) for _, evaluate in parts]
        return None if None in values else function(*values)

    return pattern.format(*(text for text, _ in parts)), value


def formula(rng, depth):
    if not depth:
        (a, left), (b, right), relation = (
            term(rng, 2),
            term(rng, rng.randrange(2)),
            rng.choice(list(RELATIONS)),
        )

        def truth(point):
            sides = left(point), right(point)
            return (
                0.5
                if None in sides
                else int(RELATIONS[relation](float(sympy.N(sides[0] - sides[1], 50, chop=True)), 0))
            )

        return f"{a} {relation} {b}", truth
    (a, first), (b, second) = formula(rng, depth - 1), formula(rng, 0)
    if (name := rng.choice([*CONNECTIVES, "not"])) == "not":
        return f"not ({a})", lambda point: 1 - first(point)
    return f"({a}) {name} ({b})", lambda point: CONNECTIVES[name](first(point), second(point))


def statement(rng):
    claim, truth = formula(rng, rng.randrange(3))
    constraint, feasibility = formula(rng, rng.randrange(2))
    return f"prove {claim} subject to {constraint}", lambda p: feasibility(p) == 1 and truth(p) == 0


def plausible_statement(seed):
    """Most random claims are plainly false, so these are true at a few points."""
    rng = random.Random(seed)
    while True:
        text, is_counterexample = statement(rng)
        if not any(is_counterexample({"x": rng.choice(GRID), "y": rng.choice(GRID)}) for _ in range(7)):
            return text, is_counterexample


def outcome(seed):
    text, is_counterexample = plausible_statement(seed)
    try:
        problem = read_problem(text)
    except InputError:
        return "refused"
    model = claim_of(problem)
    try:
        verdict_of(problem, Prover(SIGN_BY_COEFFICIENTS).prove(model))
    except GiveUp:
        for found in checked(problem, Attempt("points", "", 0, quick), model):
            point = isinstance(found, kernel.Verdict) and found.reach.point
            if point and not any(point[x][1] for x in problem.stated_variables):
                exact = {x: sympy.Rational(Fraction(str(point[x][0]))) for x in problem.stated_variables}
                assert is_counterexample(exact), text
                return "refuted"
        return "open"
    assert not any(is_counterexample({"x": x, "y": y}) for x, y in product(GRID, GRID)), text
    return "proved"


def test_what_is_proved_is_never_false_and_what_is_refuted_is_false_at_its_point():
    outcomes = [outcome(seed) for seed in range(24)]
    assert min(outcomes.count("proved"), outcomes.count("refuted")) >= 3
