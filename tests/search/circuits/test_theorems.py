"""Ghasemi and Marshall's statements, on seeded random polynomials."""

import random
from math import prod

import pytest
from circuit_checks import lower, on_blocks, random_polynomial, task_of
from flint import fmpq

import certify
from certify.problem.polynomial import Polynomial
from certify.rationals import exact
from certify.search.circuits import gp, newton, trivial
from certify.search.circuits.diagonal import readings
from certify.search.circuits.program import Program
from certify.search.circuits.sums import entropy_bounds

NAMES = ["w", "x", "y", "z"]
SINGLES = [[name] for name in NAMES]
seeds = pytest.mark.parametrize("seed", range(12))


def instance(seed, degrees=(2, 4, 6, 20), diagonal=(-5, 0, 5, 30)):
    rng = random.Random(seed)
    d = rng.choice(degrees)
    f = random_polynomial(rng, NAMES, d, 10)
    for name in NAMES:
        f += Polynomial.term(((name, d),), rng.choice(diagonal) - f.coefficient(((name, d),)))
    cut = rng.randint(1, 3)
    return f, d, [NAMES[:cut], NAMES[cut:]], {name: fmpq(rng.randint(1, 6), 3) for name in NAMES}


def formula_four(f, radii):
    def worst(monomial, c):
        is_square = c > 0 and all(e % 2 == 0 for _, e in monomial)
        return 0 if is_square else abs(c) * prod(radii[name] ** e for name, e in monomial)

    return f.constant - sum(worst(monomial, c) for monomial, c in f if monomial)


def at_most(a, b, tolerance=1e-9):
    return float(a) <= float(b) + tolerance * (1 + abs(float(b)))


@seeds
def test_solvers_agree(seed):
    f, d, blocks, _ = instance(seed)
    everywhere = on_blocks(instance(seed, diagonal=(20, 30))[0], [], d)
    for problem in (on_blocks(f, blocks, d), everywhere):
        fast, reference = (lower(gp, problem, order=d, solver=solver) for solver in (None, "clarabel"))
        assert float(fast) == pytest.approx(float(reference), rel=1e-5, abs=1e-5)


@seeds
def test_rounding_keeps_the_optimum_with_either_linear_solver(seed, monkeypatch):
    f, d, blocks, radii = instance(seed, degrees=(4, 20, 60))
    problem = on_blocks(f, blocks, d, radii=radii)
    program = Program(*next(readings(task_of(problem, order=d))))
    solution, converged = newton.solve_dual(program)
    assert converged
    monkeypatch.setattr(newton, "_DENSE_VARIABLES", 0)
    assert float(lower(gp, problem, order=d)) == pytest.approx(float(program.value(solution)), rel=1e-8)


@seeds
def test_theorem_4_1_gp_is_at_least_the_trivial_bound(seed):
    f, d, _, radii = instance(seed)
    box = on_blocks(f, SINGLES, d, radii=radii)
    assert lower(gp, box, order=d) >= lower(trivial, box) == formula_four(f, radii)


@seeds
def test_theorem_4_1_equality_without_a_positive_diagonal(seed):
    f, d, _, radii = instance(seed, diagonal=(-5, 0))
    assert lower(gp, on_blocks(f, SINGLES, d, radii=radii), order=d) == formula_four(f, radii)
    f = instance(seed)[0]
    assert lower(gp, on_blocks(f, SINGLES, d + 2, radii=radii), order=d + 2) == formula_four(f, radii)


@seeds
def test_remark_4_3(seed):
    f, d, blocks, radii = instance(seed)
    chain = [on_blocks(f, partition, d, radii=radii) for partition in (SINGLES, blocks, [NAMES])]
    chain.append(on_blocks(f, SINGLES, d, level=fmpq(1, len(NAMES)), radii=radii))
    values = [lower(gp, problem, order=d) for problem in chain]
    assert all(map(at_most, values, values[1:]))
    assert at_most(lower(trivial, chain[-1]), values[-1])


@seeds
def test_relative_entropy_is_at_least_gp(seed):
    f, d, blocks, _ = instance(seed, degrees=(2, 4, 6))
    problem = on_blocks(f, blocks, d)
    circuits = max(bound.value for bound in entropy_bounds(task_of(problem), 0))
    assert at_most(lower(gp, problem, order=d), circuits, 1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_gp_is_below_sos_is_below_sampled_values(seed):
    f, d, blocks, _ = instance(seed, degrees=(2, 4))
    problem, rng = on_blocks(f, blocks, d), random.Random(seed)
    squares = certify.bound(str(problem), method="sos").lower
    assert at_most(lower(gp, problem, order=d), squares, 1e-6)
    points = [{name: exact(rng.uniform(-1, 1)) for name in NAMES} for _ in range(200)]
    inside = [x for x in points if all(c.polynomial.evaluate(x) >= 0 for c in problem.constraints)]
    assert fmpq(squares.numerator, squares.denominator) <= min(map(f.evaluate, inside))
