"""From a feasibility program to the search for its most interior solution, which is always well posed.

With X = Y + t I and Y >= 0, maximize t, the last free variable, for a fixed trace. If the right side is
not zero, a last block of order 1 multiplies it, so that the solution is found up to scale. The optimum
is positive if an interior solution exists, and zero if all solutions lie on a face of the cone.
"""

from dataclasses import replace

import numpy as np
from flint import fmpq, fmpq_mat

from .high_precision import ExactProgram
from .program import Block, Program


def _with_scale(program: Program) -> Program:
    """The scale is a free variable, tied to a new block by a new row: as a block itself, it would touch so
    many rows that a sparse Schur complement became dense."""
    rows, tie, zero = np.flatnonzero(program.rhs), np.array([program.rows]), np.array([0])
    column = np.append(rows, tie), np.full(len(rows) + 1, len(program.cost)), -np.append(program.rhs[rows], 1)
    row, place, value = map(np.append, program.free, column)
    blocks = [*program.blocks, Block(1, tie, zero, zero, np.ones(1))]
    return Program(blocks, np.zeros(program.rows + 1), (row, place, value), np.append(program.cost, 0))


def centring_program(program: Program) -> Program:
    program = _with_scale(program) if program.rhs.any() else program
    blocks, trace = list(program.blocks), program.rows
    weight = 1 / sum(block.order for block in blocks)
    shift = np.zeros(trace + 1)
    for b, block in enumerate(blocks):
        every = np.arange(block.size)
        blocks[b] = block = replace(
            block,
            row=np.append(block.row, np.full(block.size, trace)),
            i=np.append(block.i, every),
            j=np.append(block.j, every),
            value=np.append(block.value, np.full(block.size, weight)),
        )
        np.add.at(shift, block.row, block.contributions(np.eye(block.order)))
    row, column, value = program.free
    count = len(program.cost)
    free = (
        np.append(row, np.arange(trace + 1)),
        np.append(column, np.full(trace + 1, count)),
        np.append(value, shift),
    )
    return Program(blocks, np.append(np.zeros(trace), 1), free, np.append(np.zeros(count), -1))


def exact_centring_program(program: ExactProgram) -> ExactProgram:
    table, free = program.table.tolist(), program.free
    orders = [*program.orders, 1] if any(row[-1] for row in table) else program.orders
    on_diagonal = [int(i == j) for order in orders for i in range(order) for j in range(i, order)]
    rows: list[list[fmpq | int]] = []
    for row in table:
        entries = [*row[free:-1], -row[-1]][: len(on_diagonal)]
        shift = sum(entry for entry, counts in zip(entries, on_diagonal, strict=True) if counts)
        rows.append([*row[:free], shift, *entries, 0])
    rows.append([*[0] * free, sum(orders), *on_diagonal, sum(orders)])
    return ExactProgram(orders, fmpq_mat(rows), free + 1)
