"""Seeded models for the tests of branch and bound, and a way to run its engine in the test's own process."""

import itertools
import random

from flint import fmpq

from certify import kernel
from certify.api import optimization
from certify.problem.polynomial import Polynomial
from certify.problem.problem import Constraint, Problem
from certify.search.branching import method
from certify.search.branching.engine import Company
from certify.search.model import Model
from certify.search.strategy.questions import checked


def verdicts(problem, company=None, **known):
    problem = optimization(problem, ()) if isinstance(problem, str) else problem
    goal = fmpq(0) if problem.sense == "prove" else None
    model = Model.of(problem.target, problem.hypotheses, definitions=problem.definitions, goal=goal, **known)
    attempt = method.attempt(problem, lambda: company or Company())
    return (found for found in checked(problem, attempt, model) if isinstance(found, kernel.Verdict))


def ends(problem, **known):
    """The best floor and ceiling, or the kind of a verdict that has neither."""
    found = [*verdicts(problem, **known)]
    if found[-1].kind != "bounds":
        return found[-1].kind
    floors, ceilings = (
        [e for v in found if (e := getattr(v, end)) is not None] for end in ("floor", "ceiling")
    )
    return max(floors, default=None), min(ceilings, default=None)


def small_integer_model(seed):
    """With its optimum by enumeration, or None if it is infeasible."""
    chance, names = random.Random(seed), "abcd"[: 2 + seed % 3]
    variables = [*map(Polynomial.variable, names)]

    def polynomial(degree):
        return Polynomial.sum(
            Polynomial.product(chance.choices(variables, k=chance.randint(0, degree)))
            * fmpq(chance.randint(-9, 9), chance.choice([1, 1, 2, 7]))
            for _ in range(6)
        )

    rows = [Constraint(polynomial(2), chance.choice([">=", ">=", ">=", ">", "="])) for _ in range(2)]
    box = [Constraint(side) for x in variables for side in (x + 2, 3 - x)]
    problem = Problem("minimize", polynomial(4), (*rows, *box)).with_integers(names)
    signs = {">=": lambda v: v >= 0, ">": lambda v: v > 0, "=": lambda v: v == 0}
    grid = (
        dict(zip(names, map(fmpq, p), strict=True))
        for p in itertools.product(range(-2, 4), repeat=len(names))
    )
    feasible = [p for p in grid if all(signs[row.relation](row.polynomial.evaluate(p)) for row in rows)]
    return problem, min(map(problem.objective.evaluate, feasible), default=None)


def even_split(size, seed=0):
    """Equal halves of several weights at once. Linear programs are of little help, so the tree is large."""
    chance, names = random.Random(seed), [f"b{k}" for k in range(size)]
    rows = [[chance.randrange(100) for _ in names] for _ in range(2 + size // 12)]
    sums = [
        " + ".join(f"{w}*{b}" for w, b in zip(row, names, strict=True)) + f" - {sum(row) // 2}"
        for row in rows
    ]
    limits = "\n".join(f"-t{k} <= {total} <= t{k}" for k, total in enumerate(sums))
    slacks = ", ".join(f"t{k}" for k in range(len(rows)))
    return f"minimize {slacks.replace(',', ' +')}\nsubject to\n{limits}\nbinary {', '.join(names)}"
