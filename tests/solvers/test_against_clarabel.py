"""The built-in solvers against Clarabel, on seeded random programs."""

from dataclasses import replace

import numpy as np
import pytest
from flint import fmpq, fmpq_mat

from certify.solvers import high_precision, schur
from certify.solvers.choice import cheapest, solve
from certify.solvers.costs import Shape
from certify.solvers.program import Block, Program, Status

SOLVERS = {
    "orthogonal": lambda program: solve(program, "orthogonal", accurate),
    "dense schur": lambda program: schur.solve(program, accurate, is_sparse=False, threads=2),
    "sparse schur": lambda program: schur.solve(program, accurate, is_sparse=True, threads=1),
}


def accurate(now):
    return now.error < 1e-7


def apply(block, matrix, rows):
    return np.bincount(block.row, block.contributions(matrix), rows)


def random_program(seed, rows=14, sizes=(1, 1, 4, 4, 11), free=3):
    """Strictly feasible on both sides. Row 0 is the trace; the last block lies on a face."""
    rng = np.random.default_rng(seed)
    blocks = []
    for size in sizes:
        count = 3 * rows
        i, j = np.sort(rng.integers(size, size=(2, count)), axis=0)
        every = np.arange(size)
        parts = [
            (rng.integers(1, rows, count), 0 * every),
            (i, every),
            (j, every),
            (rng.normal(size=count), 1 + 0 * every),
        ]
        blocks.append(Block(size, *map(np.concatenate, parts)))
    blocks[-1] = replace(blocks[-1], face=rng.normal(size=(sizes[-1], sizes[-1] - 2)) / 3)
    matrix, y = rng.normal(size=(rows, free)), rng.normal(size=rows) / 20
    y[0] = -3
    rhs = matrix @ rng.normal(size=free) + sum(apply(block, np.eye(block.order), rows) for block in blocks)
    return Program(blocks, rhs, (*np.nonzero(matrix), matrix.ravel()), y @ matrix)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(5))
def test_optimal_values_agree(solver, seed):
    program = random_program(seed)
    reference, found = solve(program, "clarabel", accurate).path[-1], SOLVERS[solver](program)
    last = found.path[-1]
    assert found.status is Status.SOLVED
    assert last.objective == pytest.approx(reference.objective, abs=1e-5)
    assert last.dual == pytest.approx(reference.dual, abs=1e-2)
    reached = sum(
        apply(block, x, program.rows) for block, x in zip(program.blocks, last.matrices, strict=True)
    )
    assert reached + program.free_matrix() @ last.free == pytest.approx(program.rhs, abs=1e-6)
    assert min(np.linalg.eigvalsh(x)[0] for x in last.matrices) > 0


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(3))
def test_a_negative_trace_is_infeasible(solver, seed):
    program = random_program(seed)
    row, column, value = program.free
    program = replace(program, free=(row, column, value * (row > 0)), rhs=np.append(-1, program.rhs[1:]))
    assert solve(program, "clarabel", accurate).status is Status.INFEASIBLE
    assert SOLVERS[solver](program).status is Status.INFEASIBLE


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(3))
def test_a_rewarded_trace_is_unbounded(solver, seed):
    program = random_program(seed)
    column = -sum(apply(block, np.eye(block.order), program.rows) for block in program.blocks)
    program = replace(program, free=(np.arange(14), np.zeros(14, int), column), cost=np.array([-1.0]))
    program = replace(program, rhs=-column)
    assert solve(program, "clarabel", accurate).status is Status.UNBOUNDED
    assert SOLVERS[solver](program).status is Status.UNBOUNDED


def test_cvxpy_reaches_other_solvers_and_keeps_the_margin():
    program = random_program(0)
    found = solve(program, "scs", accurate, margin=1e-4).path[-1]
    assert found.objective == pytest.approx(
        solve(program, "clarabel", accurate, 1e-4).path[-1].objective, abs=1e-5
    )
    assert min(np.linalg.eigvalsh(x)[0] for x in found.matrices) > 0.9e-4


def test_high_precision_finds_the_square_root_of_two():
    # Maximize u with X = [[1, u], [u, 2]] semidefinite.
    table = fmpq_mat([[0, 1, 0, 0, 1], [0, 0, 0, 1, 2], [-2, 0, 1, 0, 0]])
    found = high_precision.solve(high_precision.ExactProgram([2], table, 1), 1e-60, lambda now: False)
    assert 0 < 2 - found.path[-1].free[0] ** 2 < fmpq(1, 10**59)


def test_the_cost_estimate_gives_each_solver_its_ground():
    assert cheapest(Shape(15, ((1, 6, 15),))) == "orthogonal"
    assert cheapest(Shape(2380, ((1, 105, 2380),))) == "schur"
    assert cheapest(Shape(20_000, ((10_000, 2, 3),))) == "clarabel"
