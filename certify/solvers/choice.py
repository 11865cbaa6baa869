"""Which solver takes a program, by estimated cost."""

from collections import Counter

import numpy as np

from . import orthogonal
from .costs import Shape, cores
from .interior_point import Enough
from .program import Program, Solution

_THREADED_ROWS = 800  # below this, threads cost more than they save


def shape_of(program: Program) -> Shape:
    kinds = Counter((block.order, len(np.unique(block.row))) for block in program.blocks)
    return Shape(program.rows, tuple((count, *kind) for kind, count in kinds.items()))


def cheapest(shape: Shape) -> str:
    seconds = {
        "orthogonal": shape.orthogonal_seconds(),
        "schur": shape.schur_seconds(),
        # It must win clearly: it returns no path, so a failed rounding costs another solve.
        "clarabel": 2 * shape.clarabel_seconds(),
    }
    return min(seconds, key=seconds.__getitem__)


def solve(
    program: Program, solver: str, enough: Enough, margin: float = 0.0, centre: Enough | None = None
) -> Solution:
    """Solve by `orthogonal`, `schur`, `clarabel`, or a solver of cvxpy's.

    The first two stop when `enough` accepts an iterate. The others keep X >= margin * I.
    """
    if solver == "orthogonal":
        return orthogonal.solve(program, enough, centre)
    if solver == "schur":
        from . import schur

        threads = cores() if program.rows >= _THREADED_ROWS else 1
        return schur.solve(program, enough, shape_of(program).is_sparse, threads, centre)
    from . import external

    return external.solve(program, solver, margin)
