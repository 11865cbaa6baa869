"""Taylor models hold the true values, and each condition of the rule stops a forgery."""

import ast
import random
from pathlib import Path

import pytest
from flint import arb, ctx, fmpq
from joined_checker import prove_by_both

from certify.kernel import CertificateError, bisection
from certify.kernel.bisection import Evaluator, Link
from certify.kernel.expansions import is_negative
from certify.kernel.functions import Function
from certify.problem.hypotheses import Applied, Constraint
from certify.problem.polynomial import Polynomial

x, y, t, u = map(Polynomial.variable, "xytu")
ONE, LEAF = Polynomial.of(1), {"weights": [[None, "1"]]}
UNIT = [Constraint(x), Constraint(1 - x)]
EXP = Applied("exp", x, t)


def prove(goal, hypotheses, nodes=(LEAF,), chain=(("t", 2, None),), box=(("x", 0, 1),)):
    step = {"rule": "bisection", "hypotheses": list(range(len(hypotheses))), "box": [*map(list, box)]}
    step |= {"chain": [*map(list, chain)], "order": 4, "precision": 40, "nodes": list(nodes)}
    prove_by_both(goal, hypotheses, step)


def test_true_steps():
    prove(t - x - fmpq(99, 100), [*UNIT, EXP], ["x", LEAF, LEAF])
    prove(t + fmpq(1, 2), [*UNIT, Constraint(t * t - x, "="), Constraint(t)], chain=[("t", 2, 3)])
    nodes = ["x", {"weights": [[3, "1"]]}, {"weights": [[None, "1"], [3, "1/2"]]}]
    prove(x - fmpq(3, 5), [*UNIT, EXP, Constraint(t - 2)], nodes)


OPEN, SQUARE = "the sum is not shown", Constraint(t * t - x - 1, "=")
FALSE = {
    "false at an end": (OPEN, t - x - fmpq(1001, 1000), [*UNIT, EXP]),
    "false inside": (OPEN, (3 * x - 1) ** 2 - fmpq(1, 10**6), [*UNIT, EXP]),
    "a pole": (OPEN, t + 1000, [*UNIT, Constraint(t * (3 * x - 1) - 1, "=")]),
    "log near 0": (OPEN, t + 1000, [*UNIT, Applied("log", x, t)]),
    "a variable outside": (OPEN, y + 1000, [*UNIT, EXP]),
    "an odd root is negative": (OPEN, t + fmpq(1, 2), [*UNIT, Constraint(t**3 - 3 * x + 1, "=")]),
    "no weights": (OPEN, -ONE, [*UNIT, EXP], [{"weights": []}]),
    "negative weight": (
        "must not be negative",
        -ONE,
        [*UNIT, EXP, Constraint(t)],
        [{"weights": [[3, "-1"]]}],
    ),
    "half a tree": ("a part of the box", 2 - t, [*UNIT, EXP], ["x", LEAF]),
    "a node too many": ("the tree has ended", t, [*UNIT, EXP], [LEAF, LEAF]),
    "two lower ends": ("expected an end", 3 - t, [Constraint(x), Constraint(x - 1), EXP]),
    "an end with another variable": ("expected an end", 3 - t, [Constraint(x), Constraint(1 - x + y), EXP]),
    "no sign": ("an even root", t, [*UNIT, SQUARE]),
    "wrong sign": ("an even root", t, [*UNIT, SQUARE, Constraint(-t)], [LEAF], [("t", 2, 3)]),
    "another value": ("the function's value", t, [*UNIT, Applied("exp", x, -t)]),
    "an inequality": ("expected an equation", 2 - t, [*UNIT, Constraint(t - x)]),
    "two powers": ("the equation must hold", t, [*UNIT, Constraint(t**3 + t - x + 2, "=")]),
    "defined twice": ("the chain defines", -t, [*UNIT, EXP], [LEAF], [("t", 2, None)] * 2),
    "defined by itself": ("the chain is out of order", -t, [*UNIT, Applied("cos", t, t)]),
}


@pytest.mark.parametrize("name", FALSE)
def test_forgery_is_refused_for_its_reason(name):
    with pytest.raises(CertificateError, match=FALSE[name][0]):
        prove(*FALSE[name][1:])


def test_every_condition_has_a_forgery():
    nodes = ast.walk(ast.parse(Path(bisection.__file__).read_text("utf-8")))
    reasons = [
        c.args[1].value for c in nodes if isinstance(c, ast.Call) and getattr(c.func, "id", "") == "require"
    ]
    assert [r for r in reasons if not r.startswith(tuple(forgery[0] for forgery in FALSE.values()))] == []


def ball(polynomial, point):
    total = arb(0)
    for monomial, c in polynomial:
        term = arb(c)
        for name, power in monomial:
            term *= point[name] ** power
        total += term
    return total


@pytest.mark.parametrize("seed", range(6))
def test_models_hold_the_values_of_random_chains(seed):
    rng, compared = random.Random(seed), 0
    functions = [*map(Function, ["exp", "log", "sin", "cos", "atan"]), Function("power", fmpq(1, 3)), None]

    def polynomial(names):
        factors = [Polynomial.variable(rng.choice(names)) for _ in range(3)]
        a, b, c = (fmpq(rng.randint(-9, 9), rng.randint(3, 9)) for _ in range(3))
        return a * factors[0] + b * factors[1] * factors[2] + c + 1

    for _ in range(12):
        chain, order, precision = [], rng.randint(1, 6), rng.choice([12, 40])
        for k, name in enumerate("tuv"):
            function, below = rng.choice(functions), rng.choice([ONE, polynomial("xytu"[: 2 + k])])
            is_odd = function == functions[-2] and rng.random() < 0.5
            chain.append(
                Link(name, function, polynomial("xytu"[: 2 + k]), below if below.degree else ONE, is_odd)
            )
        evaluator, box = (
            Evaluator("xy", chain, order, precision),
            {"x": (-fmpq(1), fmpq(2)), "y": (fmpq(0), fmpq(1))},
        )
        for _ in range(8):
            box = rng.choice(bisection.halves(box, rng.choice("xy")))
            evaluator.enter(box)
            where = [fmpq(rng.choice([-3, -3, -1, 0, 2, 3, 3]), 3) for _ in box]
            with ctx.workprec(200):
                point = {
                    n: arb((a + b + w * (b - a)) / 2)
                    for (n, (a, b)), w in zip(box.items(), where, strict=True)
                }
                for name, function, above, below, is_odd in chain:
                    a = ball(above, point) / ball(below, point)
                    if function and function.exponent:
                        a = -((-a).root(3)) if is_odd and a < 0 else a.root(3)
                    point[name] = getattr(a, function.name)() if function and not function.exponent else a
                    if not point[name].is_finite():
                        break
                    if model := evaluator.expand(Polynomial.variable(name)):
                        terms = [term for part in model.parts for term in part.terms()]
                        near = sum(c * where[0] ** e[0] * where[1] ** e[1] for e, c in terms)
                        assert not abs(point[name] * 2**precision - arb(fmpq(near))) > arb(model.error)
                        assert not (is_negative(model) and point[name] >= 0)
                        compared += 1
    assert compared > 50
