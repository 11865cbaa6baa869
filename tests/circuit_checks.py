"""Run a method and pass each of its bounds through the kernel."""

import random

from flint import fmpq

from certify import kernel
from certify.problem.polynomial import Polynomial
from certify.problem.problem import Constraint, Problem
from certify.reading.text import parse_problem
from certify.search.findings import Bound
from certify.search.model import Model
from certify.search.proofs import certificates
from certify.search.proofs.naming import indexed


def task_of(problem, **options):
    problem = parse_problem(problem) if isinstance(problem, str) else problem
    return Model.of(problem.target, problem.constraints, **options)


def findings(method, model):
    return [found for attempt in method.attempts(model) for found in attempt.run(model)]


def verdict(method, problem, **options):
    model = task_of(problem, **options)
    statement = Problem("minimize", model.objective, model.constraints)
    bounds = [found for found in findings(method, model) if isinstance(found, Bound)]
    verdicts = [
        kernel.check(certificates.bounds(statement, b.value, indexed(b.proof, len(statement.constraints))))
        for b in bounds
    ]
    return max(verdicts, key=lambda checked: checked.floor)


def lower(method, problem, **options):
    return verdict(method, problem, **options).floor


def stated(objective, *constraints):
    return "\n".join([f"minimize {objective}", *["subject to"] * bool(constraints), *constraints])


def random_polynomial(rng: random.Random, names, degree, terms):
    x = Polynomial.variable
    return Polynomial.sum(
        Polynomial.product(map(x, rng.choices(names, k=rng.randint(1, degree))))
        * fmpq(rng.randint(-99, 99), 10)
        for _ in range(terms)
    )


def on_blocks(objective, blocks, degree, level=1, radii=None):
    def power(name):
        return (Polynomial.variable(name) / (radii or {}).get(name, 1)) ** degree

    return Problem(
        "minimize", objective, tuple(Constraint(level - Polynomial.sum(map(power, b))) for b in blocks)
    )
