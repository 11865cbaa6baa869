"""Envelopes and laws: forgeries for each condition, and every law against floating point."""

import ast
import math
import random
from itertools import product
from pathlib import Path

import pytest
from flint import fmpq
from joined_checker import prove_by_both

from certify.kernel import CertificateError, envelopes
from certify.problem.hypotheses import Applied, Constraint
from certify.problem.polynomial import Polynomial
from certify.rationals import exact

x, y, s, t, u = map(Polynomial.variable, "xystu")
ONE = Polynomial.of(1)
EXP, SIN = Applied("exp", x, t), Applied("sin", x, t)


def envelope(side, terms, bounds=(), centre=0):
    head = {"rule": "envelope", "hypothesis": 0, "hypotheses": list(bounds), "side": side}
    return head | {"centre": str(centre), "terms": [*map(str, terms)], "precision": 30}


def law(name, count, **more):
    return {"rule": "law", "law": name, "hypotheses": list(range(count))} | more


def prove(goal, hypotheses, step):
    prove_by_both(goal, hypotheses, step)


def test_true_steps():
    prove(t - 1 - x, [EXP], envelope("below", [1, 1]))
    prove(x - t, [SIN, Constraint(x, ">")], envelope("above", [0, 1], [1]))
    prove(fmpq(11, 14) - t, [Applied("atan", ONE, t)], envelope("above", ["11/14"]))
    prove(t - u, [EXP, Applied("exp", y, u), Constraint(x - y, ">")], law("monotone", 3))


CROSSES, UNCITED = "the polynomial is not shown", "a premise of the law"
ROOT, INVERSE = (Applied("power", y, u, fmpq(k, 13)) for k in (1, -1))
FALSE = {
    "raised": (CROSSES, t - x - 1 - fmpq(1, 10**40), [EXP], envelope("below", [1 + fmpq(1, 10**40), 1])),
    "wrong side": (CROSSES, 1 + x - t, [EXP], envelope("above", [1, 1])),
    "no half-line": (CROSSES, x - t, [SIN], envelope("above", [0, 1])),
    "wrong half-line": (CROSSES, x - t, [SIN, Constraint(-x)], envelope("above", [0, 1], [1])),
    "chord over a turn": (
        CROSSES,
        t,
        [SIN, Constraint(x), Constraint(7 - x)],
        envelope("below", [0, 0], [1, 2]),
    ),
    "bound of another": (
        "a hypothesis does not",
        x - t,
        [SIN, Constraint(y)],
        envelope("above", [0, 1], [1]),
    ),
    "other goal": ("the goal is not what the envelope", t - 2 - x, [EXP], envelope("below", [1, 1])),
    "sine is not monotone": (
        "the law is of other",
        t - u,
        [SIN, Applied("sin", y, u), Constraint(x - y)],
        law("monotone", 3),
    ),
    "two exponents": (
        "the law needs one",
        t - u,
        [Applied("power", y, t, fmpq(2, 13)), ROOT],
        law("congruence", 2),
    ),
    "falling power": (
        "the goal is not what the law",
        t - u,
        [Applied("power", x, t, INVERSE.exponent), INVERSE, Constraint(x - y)],
        law("monotone", 3),
    ),
    "two angles": (UNCITED, t * t + u * u - 1, [SIN, Applied("cos", y, u)], law("circle", 2)),
    "an inequality is no equation": (
        UNCITED,
        u - t,
        [EXP, Applied("exp", y, u), Constraint(x - y)],
        law("congruence", 3),
    ),
    "an inequality has one sign": (
        "the goal is not what the law",
        u - t,
        [EXP, Applied("exp", y, u), Constraint(x - y)],
        law("monotone", 3),
    ),
    "not pi": (
        UNCITED,
        t - u,
        [Applied("atan", y, s), SIN, Applied("sin", x + 8 * s, u)],
        law("quarter turns", 3, turns="4"),
    ),
    "odd turns": (
        "the turns do not",
        t - u,
        [Applied("atan", ONE, s), SIN, Applied("sin", x + 2 * s, u)],
        law("quarter turns", 3, turns="1"),
    ),
}


@pytest.mark.parametrize("name", FALSE)
def test_forgery_is_refused_for_its_reason(name):
    with pytest.raises(CertificateError, match=FALSE[name][0]):
        prove(*FALSE[name][1:])


def test_every_condition_has_a_forgery():
    nodes = ast.walk(ast.parse(Path(envelopes.__file__).read_text("utf-8")))
    reasons = [
        c.args[1].value for c in nodes if isinstance(c, ast.Call) and getattr(c.func, "id", "") == "require"
    ]
    assert [r for r in reasons if not r.startswith(tuple(forgery[0] for forgery in FALSE.values()))] == []


def drawn(functions, exponent, turns, rng):
    """Each argument is one that some law's premise could ask for, so no law is told its own premises."""
    a, values = [rng.choice([1.0, rng.uniform(-2, 2)])], []
    for k, function in enumerate(functions):
        if k:
            first, last, fresh = a[0], a[-1], rng.uniform(-2, 2)
            pool = [last, fresh, first + last, first * last, -last, 1 / last, last + turns * math.pi / 2]
            pool += [values[0], values[-1] * float(exponent), math.tan(math.atan(first) + math.atan(last))]
            a.append(rng.choice(pool) if len(functions) < 5 else [last, fresh, last, first + last][k - 1])
        values.append(math.pow(a[-1], exponent) if function == "power" else getattr(math, function)(a[-1]))
    if max(map(abs, a + values)) > 100:
        raise OverflowError
    return [
        Applied(f, Polynomial.of(exact(p)), Polynomial.of(exact(v)), exponent if f == "power" else None)
        for f, p, v in zip(functions, a, values, strict=True)
    ]


def holds(fact):
    value = float(fact.polynomial.constant)
    return {"=": abs(value) < 1e-9, ">": value > 1e-9, ">=": value > -1e-9}[fact.relation]


@pytest.mark.parametrize("name", envelopes.LAWS)
def test_laws_hold_wherever_their_premises_do(name):
    rng, met, options = random.Random(name), 0, list(product(*envelopes.LAWS[name]))
    for _ in range(1000 if len(options[0]) == 3 else 300):
        exponent, turns = fmpq(rng.choice([-5, 3]), 13), rng.randint(-5, 5)
        try:
            cited = drawn(rng.choice(options), exponent, turns, rng)
            premises, conclusions = envelopes.instance(name, cited, fmpq(turns))
        except (ValueError, ArithmeticError):
            continue
        if all(map(holds, premises)):
            met += 1
            assert all(map(holds, conclusions)), cited
    assert met
