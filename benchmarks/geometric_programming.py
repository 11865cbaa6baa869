"""Certified geometric-programming bounds on the random families of Ghasemi and Marshall's tables."""

import random
import resource
import time
from itertools import product
from statistics import mean

from flint import fmpq

import certify
from certify import kernel
from certify.problem.polynomial import Monomial, Polynomial
from certify.problem.problem import Constraint, Problem
from certify.search.circuits import gp
from certify.search.circuits.diagonal import readings
from certify.search.circuits.newton import solve_dual
from certify.search.circuits.program import Program
from certify.search.circuits.reference import solve_primal
from certify.search.findings import Bound
from certify.search.model import Model
from certify.search.proofs import certificates
from certify.search.proofs.naming import indexed


def random_problem(variables: int, degree: int, terms: int, seed: int) -> Problem:
    """Coefficients in [-10, 10], on the product of unit hyperellipsoids of a random partition."""
    rng = random.Random(f"{variables} {degree} {terms} {seed}")
    names = [f"x{i}" for i in range(variables)]
    coefficients: dict[Monomial, fmpq] = {}
    while len(coefficients) < terms:
        factors = rng.choices(names, k=rng.randint(0, degree))
        monomial = tuple(sorted((name, factors.count(name)) for name in set(factors)))
        coefficients[monomial] = fmpq(rng.choice((-1, 1)) * rng.randint(1, 1000), 100)
    parts = rng.randint(1, variables)
    blocks: dict[int, list[Polynomial]] = {}
    for name in names:
        blocks.setdefault(rng.randrange(parts), []).append(Polynomial.variable(name) ** degree)
    constraints = tuple(Constraint(1 - Polynomial.sum(powers)) for powers in blocks.values())
    return Problem("minimize", Polynomial(coefficients), constraints)


def certified(problem: Problem, degree: int) -> tuple[fmpq, float]:
    """The bound, and the seconds to solve, round, write the certificate and check it."""
    start = time.perf_counter()
    model = Model.of(problem.objective, problem.constraints, order=degree)
    bound = next(found for found in next(gp.attempts(model)).run(model) if isinstance(found, Bound))
    kernel.check(certificates.bounds(problem, bound.value, indexed(bound.proof, len(problem.constraints))))
    return bound.value, time.perf_counter() - start


def program_of(problem: Problem, degree: int) -> Program:
    return Program(*next(readings(Model.of(problem.objective, problem.constraints, order=degree))))


def loss(problem: Problem, degree: int, value: fmpq) -> float:
    """The relative distance from a certified bound to the optimum in floats."""
    program = program_of(problem, degree)
    return float(abs(value / program.value(solve_dual(program)[0]) - 1))


def large_grid(samples: int = 10) -> None:
    """The paper's Table 1: each row covers its degrees 20, 40 and 60, and its 50 to 200 terms."""
    print("| n | instances | mean s | slowest s | largest relative loss |\n|---|---|---|---|---|")
    for n in (10, 20, 30, 40):
        seconds, worst = [], 0.0
        for d, terms, seed in product((20, 40, 60), (50, 100, 150, 200), range(samples)):
            value, taken = certified(problem := random_problem(n, d, terms, seed), d)
            seconds.append(taken)
            worst = max(worst, loss(problem, d, value))
        print(f"| {n} | {len(seconds)} | {mean(seconds):.3f} | {max(seconds):.3f} | {worst:.0e} |")


def against_squares(samples: int = 3) -> None:
    """R is the paper's ratio of the widths of the two enclosures of the polynomial's range."""
    print("| n | d | terms | gp s | largest relative loss | sos s | R |\n|---|---|---|---|---|---|---|")
    for n, d, terms in [(3, 4, 10), (3, 6, 50), (3, 8, 100), (4, 4, 50), (4, 6, 100), (6, 4, 100)]:
        gp_seconds, sos_seconds, losses, ratios = [], [], [], []
        for seed in range(samples):
            problem, gp_width, sos_width = random_problem(n, d, terms, seed), 0.0, 0.0
            for objective in (problem.objective, -problem.objective):
                side = Problem("minimize", objective, problem.constraints)
                value, seconds = certified(side, d)
                result = certify.bound(str(side), method="sos", order=d // 2)
                gp_seconds.append(seconds)
                sos_seconds.append(result.seconds)
                losses.append(loss(side, d, value))
                gp_width -= float(value)
                sos_width -= float("nan" if result.lower is None else result.lower)
            ratios.append(gp_width / sos_width)
        print(
            f"| {n} | {d} | {terms} | {mean(gp_seconds):.3f} | {max(losses):.0e} "
            f"| {mean(sos_seconds):.2f} | {mean(ratios):.2f} |"
        )


def at_scale() -> None:
    print("| n | d | terms | certified s | relative loss | cvxpy and Clarabel, floats only, s | peak MB |")
    print("|---|---|---|---|---|---|---|")
    for n, terms, compare in [(100, 2000, True), (1000, 20_000, False)]:
        problem, reference = random_problem(n, 60, terms, 0), "not run"
        value, seconds = certified(problem, 60)
        megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        if compare:
            program, start = program_of(problem, 60), time.perf_counter()
            solve_primal(program, "clarabel")
            reference = f"{time.perf_counter() - start:.2f}"
        lost = loss(problem, 60, value)
        print(f"| {n} | 60 | {terms} | {seconds:.2f} | {lost:.0e} | {reference} | {megabytes} |")


def main() -> None:
    for table in (large_grid, against_squares, at_scale):
        table()
        print()


if __name__ == "__main__":
    main()
