"""Run a method and pass each of its bounds through the kernel."""

import random

from flint import fmpq

from certify import kernel
from certify.problem.model import Constraint, Problem
from certify.problem.polynomial import Polynomial
from certify.problem.text import parse_problem
from certify.proofs import certificates
from certify.task import Bound, Task


def task_of(problem, **options):
    problem = parse_problem(problem) if isinstance(problem, str) else problem
    return Task(problem.target, problem.constraints, **options)


def findings(method, task):
    return [found for attempt in method.attempts(task) for found in attempt.run(task)]


def verdict(method, problem, **options):
    task = task_of(problem, **options)
    statement = Problem("minimize", task.objective, task.constraints)
    bounds = [found for found in findings(method, task) if isinstance(found, Bound)]
    verdicts = [kernel.check(certificates.bounds(statement, b.value, b.proof)) for b in bounds]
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
