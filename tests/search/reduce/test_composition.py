"""Each reduction serves each engine: the kernel accepts what comes back, and a false twin gets no proof."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import pytest
from algebraic_claims import claim_of, verdict_of
from flint import fmpq

from certify import kernel
from certify.reading.text import parse_problem
from certify.search.algebraic import method as subdivide
from certify.search.algebraic.prover import sign_proof
from certify.search.branching import cells
from certify.search.circuits import gp, sonc
from certify.search.findings import Bound, GiveUp, Hint
from certify.search.model import Model, through
from certify.search.proofs import certificates, steps
from certify.search.proofs.naming import indexed
from certify.search.reduce.ball import below_level, enclosing_ball, in_ball
from certify.search.reduce.bounds import tightened
from certify.search.reduce.cases import by_cases
from certify.search.reduce.clear import without_denominators
from certify.search.reduce.cut import cut
from certify.search.reduce.eliminate import eliminated
from certify.search.reduce.homogenize import homogenized
from certify.search.reduce.order import ordered
from certify.search.reduce.presolve import merged, presolved, without_repeated_factors
from certify.search.reduce.scale import Frame
from certify.search.reduce.separate import separated
from certify.search.squares.attempt import evidence
from certify.search.squares.methods import sos
from certify.search.univariate import method as univariate
from certify.search.witnesses.search import with_points


def ball(model):
    below = below_level(fmpq(1), model)
    return in_ball(enclosing_ball(below, with_points, evidence), below)


def by_parts(divide, engine, model):
    parts = divide(model)
    found = [max(engine(part), key=lambda bound: bound.value, default=None) for part in parts.models]
    if all(found):
        yield parts.join(found)


# Each has the minimum -1/4 or a little more, and is in one variable once it is reduced.
SINGLE = {
    eliminated: "y^2 - x subject to y = x, -2 <= y <= 2",
    merged: "x^2 - x subject to x <= 2, x <= 3, x >= -2",
    without_repeated_factors: "x^2 - x subject to (x + 2)^3 >= 0, x <= 2",
    Frame({"x": (fmpq(1, 3), fmpq(2))}).moved: "x^2 - x subject to -2 <= x <= 2",
    ball: "x^2 - x",
    presolved: "y^2 - x subject to y - x >= 0, x - y >= 0, -2 <= x <= 2",
}
CASES = [(partial(through, reduction), text) for reduction, text in SINGLE.items()]
CASES += [
    (partial(by_parts, separated), "x^2 - x + y^2 subject to -2 <= x <= 2, -2 <= y <= 2"),
    (partial(by_parts, lambda m: cut(m, m.constraints[0].polynomial - 3)), "x^2 - x subject to -2 <= x <= 2"),
]
TIGHTENED = (
    partial(through, tightened),
    "x^2 - x subject to -9 <= x <= 9, 0 <= y <= 1, x <= 1 + y, x >= y - 2",
)
ENGINES = [sos, gp, sonc, cells, univariate]


def bounds_by(engine, model):
    """The first bound that meets the goal, lowered to it."""
    model = model if model.upper is not None else with_points(replace(model, goal=model.goal))
    for attempt in sorted(engine.attempts(model), key=lambda a: a.cost)[:3]:
        with suppress(GiveUp):
            for found in attempt.run(model):
                if isinstance(found, Bound) and (model.goal is None or found.value >= model.goal):
                    value = found.value if model.goal is None else model.goal
                    proved = model.objective - found.value
                    yield Bound(value, steps.weaken(found.proof, proved, found.value - value, model.unused))
                    return


@pytest.mark.parametrize(("goal", "is_true"), [(fmpq(-3, 10), True), (fmpq(-1, 5), False)])
@pytest.mark.parametrize(
    ("reduce", "text", "engine"),
    [(*case, engine) for case in CASES for engine in ENGINES] + [(*TIGHTENED, e) for e in ENGINES[:-1]],
)
def test_composition(reduce, text, engine, goal, is_true):
    problem = parse_problem(text)
    model = Model.of(problem.target, problem.constraints, goal=goal)
    found = list(reduce(partial(bounds_by, engine), model))
    verdicts = [
        kernel.check(certificates.bounds(problem, b.value, indexed(b.proof, model.unused))) for b in found
    ]
    assert any(verdict.floor >= goal for verdict in verdicts) == is_true


def test_points_find_the_way_back():
    problem = parse_problem("x^2 + y^2 + z^2 subject to x + y = 1, z = 2*x + 5")
    model = Model.of(problem.target, problem.constraints)
    reduced = eliminated(model)
    (point,) = reduced.restore(Hint((dict.fromkeys(reduced.variables, 3.0),)), model).points
    assert (point["x"] + point["y"], point["z"] - 2 * point["x"]) == (1, 5)


def test_names_become_indices_and_idle_lemmas_go():
    problem = parse_problem("x subject to -9 <= x <= 9, 0 <= y <= 1, x <= 1 + y, x >= y - 2")
    model = Model.of(problem.target, problem.constraints)
    reduced = tightened(model)
    (name,) = (name for name, h in reduced.hypotheses.items() if h.polynomial == model.objective + 2)
    found = reduced.restore(Bound(fmpq(-2), steps.identity([steps.multiple(1, [name])])), model)
    proof = indexed(found.proof, model.unused)
    assert (len(found.proof["lemmas"]), len(proof["lemmas"])) == (2, 1)
    assert kernel.check(certificates.bounds(problem, found.value, proof)).floor == -2


def clearing(model):
    return without_denominators(sign_proof, model)


@pytest.mark.parametrize("is_true", [True, False])
@pytest.mark.parametrize("engine", [sos, gp, sonc, subdivide])
@pytest.mark.parametrize(
    ("reduce", "text"),
    [
        (partial(through, ordered), "x^2 - x + y^2 - y + {}/2 >= 0"),
        (partial(through, clearing), "(x^2 - x + {}/4)/(1 + x^2) >= 0"),
        (partial(through, partial(homogenized, sign_proof)), "x^2 - x + {}/4 >= 0 subject to y = 1, z >= y"),
        (partial(by_parts, by_cases), "x^2 - abs(x) + {}/4 >= 0"),
    ],
)
def test_reductions_of_claims(reduce, text, engine, is_true):
    problem = parse_problem(text.format("1.2" if is_true else "0.8"))
    found = list(reduce(partial(bounds_by, engine), replace(claim_of(problem), upper=None)))
    assert [verdict_of(problem, bound.proof).kind for bound in found] == ["holds"] * is_true
