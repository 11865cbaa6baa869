"""A relaxation in SDPA sparse format, for outside solvers."""

from collections import defaultdict

from ...problem.errors import InputError
from ...problem.polynomial import monomial_text
from ...problem.problem import Problem
from ...solvers.costs import BYTES_PER_UNKNOWN, available_memory
from ..findings import GiveUp
from ..model import Model
from ..reduce.presolve import contradiction, presolved
from ..reduce.scale import frames
from ..witnesses.search import with_points
from .levels import least_order
from .relaxation.formulation import Formulation
from .relaxation.layout import Layout, Level


def _formulation(problem: Problem, order: int) -> tuple[Formulation, float]:
    model = presolved(with_points(Model.of(problem.target, problem.constraints, order=order)))
    level = Level(2 * order, pairs=True)
    if contradiction(model) or not model.variables:
        raise GiveUp("presolve settles the problem")
    frame = next(frames(model))
    objective = frame.polynomial(model.objective)
    layout = Layout(objective - objective.constant, frame.hypotheses(model))
    if BYTES_PER_UNKNOWN * (shape := layout.shape(level, graded=False)).unknowns > available_memory():
        raise GiveUp(shape.refusal())
    formulation = Formulation(layout, level, maximize=True)
    if (missing := formulation.relaxation.unreachable()) is not None:
        raise GiveUp(f"no square can produce the term {monomial_text(missing)}")
    if not formulation.relaxation.free[-1]:
        raise GiveUp("the equations have no solution")
    return formulation, float(objective.constant)


def sdpa_text(problem: Problem, order: int | None) -> str:
    """The program that `bound --order` solves. Its optimal value is the bound, negated for `maximize`."""
    problem.require_polynomial("a semidefinite relaxation")
    order = least_order(problem.target, order, problem.constraints)
    try:
        formulation, offset = _formulation(problem, order)
    except GiveUp as reason:
        raise InputError(f"there is no relaxation of order {order} to write: {reason}") from None
    program = formulation.relaxation.program(maximize_last=True)
    entries: dict[tuple[int, int, int, int], float] = defaultdict(float)
    for b, block in enumerate(program.blocks, 1):
        for row, i, j, value in zip(*(part.tolist() for part in block.triangle()), strict=True):
            entries[row + 1, b, i + 1, j + 1] += value
    # The last block is diagonal: a variable fixed at 1, then each free variable as a difference of two.
    last, free = len(program.blocks) + 1, len(program.cost) - 1
    for row, column, value in zip(*(part.tolist() for part in program.free), strict=True):
        if column < free:
            entries[row + 1, last, 2 * column + 2, 2 * column + 2] = value
            entries[row + 1, last, 2 * column + 3, 2 * column + 3] = -value
        else:
            constant_row, unit = row + 1, float(formulation.unit) / value
    # The row of the constant term defines the bound. It becomes the objective, and its place fixes that 1.
    for key in [key for key in entries if key[0] == constant_row]:
        entries[0, *key[1:]] = -unit * entries.pop(key)
    rhs = program.rhs.tolist()
    entries[0, last, 1, 1] = offset + unit * rhs[constant_row - 1]
    entries[constant_row, last, 1, 1] = rhs[constant_row - 1] = 1.0
    sizes = [*(block.order for block in program.blocks), -(2 * free + 1)]
    meaning = (
        "a lower bound for the minimum"
        if problem.sense == "minimize"
        else "minus an upper bound for the maximum"
    )
    lines = [f"* Order {order} of the sum-of-squares hierarchy. The optimal value is {meaning}."]
    lines += [str(len(rhs)), str(len(sizes)), " ".join(map(str, sizes)), " ".join(map(repr, rhs))]
    lines += [f"{row} {b} {i} {j} {value!r}" for (row, b, i, j), value in sorted(entries.items()) if value]
    return "\n".join(lines) + "\n"
