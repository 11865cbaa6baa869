"""Random problems, printed in each notation, must read back as themselves."""

import json
import random

import pytest
from flint import fmpq

from certify.problem.polynomial import Polynomial
from certify.problem.problem import Constraint, Problem
from certify.reading.printing import pop_text
from certify.reading.sources import read_problem
from certify.reading.symbolic import to_sympy
from certify.reading.text import parse_polynomial, parse_problem

SEEDS = range(40)
SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉", "_")
AWKWARD_NAMES = (
    "x y xy x2 y2 x_2 e E e1 min minimize prove st in and pi inf sin alpha α variables subject to _ x_ R"
)


def random_polynomial(rng, names):
    def term():
        powers = [
            Polynomial.variable(rng.choice(names)) ** rng.randint(1, 12) for _ in range(rng.randint(0, 3))
        ]
        return Polynomial.product(powers) * fmpq(rng.randint(-30, 30), rng.choice([1, 1, 2, 5, 8]))

    return Polynomial.sum(term() for _ in range(rng.randint(1, 5)))


def random_problem(rng, names):
    """Each name occurs alone in the objective, which settles the products of a typed text."""
    objective = random_polynomial(rng, names) + Polynomial.sum(Polynomial.variable(n) * 100 for n in names)
    constraints = [Constraint(random_polynomial(rng, names), rng.choice([">=", "="])) for _ in range(3)]
    return Problem(rng.choice(["minimize", "maximize"]), objective, tuple(constraints))


def decimal(c):
    return f"{int(c * 1000)}e-3"


NOTATIONS = {
    "python": (lambda c: f"({c})", lambda n, e: f"x[{n[2:]}]**{e}", " * ", ">="),
    "typed": (lambda c: str(int(c * 1000) / 1000), lambda n, e: n if e == 1 else f"{n}^{e}", "", ">="),
    "scientific": (decimal, lambda n, e: f"{n}^{e}", " ", ">="),
    "unicode": (
        lambda c: f"({c})",
        lambda n, e: n.translate(SUBSCRIPTS) + str(e).translate(SUPERSCRIPTS),
        "",
        "≥",
    ),
    "latex": (lambda c: rf"\frac{{{c.p}}}{{{c.q}}}", lambda n, e: f"x_{{{n[2:]}}}^{{{e}}}", r"\,", r"\geq"),
}


def written(polynomial, number, power, times, wrap=" "):
    terms = [
        ("- " if c < 0 else "+ ") + times.join([number(abs(c)), *(power(*pair) for pair in monomial)])
        for monomial, c in polynomial
    ]
    return wrap.join(terms).removeprefix("+ ") or "0"


@pytest.mark.parametrize("notation", NOTATIONS)
def test_text(notation):
    *style, at_least = NOTATIONS[notation]
    for seed in SEEDS:
        problem = random_problem(random.Random(seed), ["x_1", "x_2", "x_10"])
        lines = [f"{problem.sense} " + written(problem.objective, *style, wrap="\n  "), "subject to"]
        for c in problem.constraints:
            lines.append(f"{written(c.polynomial, *style)} {c.relation.replace('>=', at_least)} 0")
        text = "\n".join(lines)
        assert read_problem(text.replace("-", "−") if notation == "unicode" else text) == problem


def test_gams():
    style = decimal, lambda n, e: f"POWER({n.upper()}, {e})", "*"
    for seed in SEEDS:
        problem = random_problem(random.Random(seed), ["x", "y", "xy"])
        lines = [
            "Variables x, y, xy, z; Equations e, e0, e1, e2;",
            f"e.. z =e= {written(problem.objective, *style)};",
        ]
        for i, c in enumerate(problem.constraints):
            lines.append(f"e{i}.. {written(c.polynomial, *style)} ={'E' if c.relation == '=' else 'G'}= 0;")
        lines.append(f"Model m /all/; Solve m using nlp {problem.sense[:-1]}ing z;")
        assert read_problem("\n".join(lines)) == problem


def test_poema():
    names = ["x", "y", "xy"]

    def entry(allowed, polynomial):
        terms = [
            [int(c * 1000) / 1000, [e for _, e in m], [names.index(n) + 1 for n, _ in m]]
            for m, c in polynomial
        ]
        return {"set": allowed, "polynomial": {"terms": terms}}

    for seed in SEEDS:
        problem = random_problem(random.Random(seed), names)
        data = {
            "type": "polynomial",
            "variables": names,
            "objective": entry("inf" if problem.sense == "minimize" else "sup", problem.objective),
            "constraints": [entry(c.relation + "0", c.polynomial) for c in problem.constraints],
        }
        assert read_problem(json.dumps(data)) == problem


def test_sympy():
    for seed in SEEDS:
        polynomial = random_polynomial(random.Random(seed), ["E", "I", "xy", "α"])
        assert read_problem(to_sympy(polynomial)).objective == polynomial


def test_what_is_shown_reads_back_whatever_the_names():
    for seed in range(400):
        rng = random.Random(seed)
        names = rng.sample(AWKWARD_NAMES.split(), rng.randint(1, 4))
        linear = Polynomial.sum(map(Polynomial.variable, names))
        problem = random_problem(rng, names)
        if seed % 2:
            constraints = tuple(Constraint(Polynomial.variable(n) * rng.choice([1, -1]), ">") for n in names)
            problem = Problem("prove", linear, constraints, "<", -linear)
        assert parse_problem(pop_text(problem)).same_as(problem)


def test_precedence_agrees_with_arithmetic_on_values():
    point = {"x": fmpq(3, 7), "y1": fmpq(-5, 2)}

    def expression(rng, depth):
        text, total = "", 0
        for _ in range(rng.randint(1, 3)):
            value = rng.choice([1, -1])
            text += ("+" if value > 0 else "-") + "1"
            for _ in range(rng.randint(1, 3)):
                n = rng.randint(1, 3)
                inner, factor = expression(rng, depth - 1) if depth else ("7", fmpq(7))
                base, factor = rng.choice([*point.items(), (f"({inner})", factor)])
                piece, factor = rng.choice(
                    [
                        (f"*{base}", factor),
                        (f"*{base}^{n}", factor**n),
                        (f"*-{base}**2", -(factor**2)),
                        (f"/{n}^2", fmpq(1, n * n)),
                    ]
                )
                text, value = text + piece + rng.choice(["", " "]), value * factor
            total += value
        return text, total

    for seed in range(100):
        text, value = expression(random.Random(seed), 1)
        assert parse_polynomial(text).evaluate(point) == value
