"""Recognise a box in the constraints, however they are written, and prove that it satisfies them."""

from collections import defaultdict

from flint import fmpq

from ..kernel import Json
from ..kernel.measures import Box
from ..problem.errors import InputError
from ..problem.polynomial import Polynomial
from ..problem.problem import Constraint, Problem
from ..search.proofs.naming import indexed
from ..search.univariate.cover import prove
from ..search.univariate.dense import dense
from ..search.univariate.line import Line

_NEED = "density bounds need a box"


def box_of(problem: Problem) -> Box:
    """The feasible set, which must be a product of closed intervals with rational ends."""
    problem.require_polynomial("a density")
    groups: dict[str, list[Constraint]] = defaultdict(list)
    for constraint in problem.constraints:
        names = constraint.polynomial.variables
        if len(names) > 1:
            raise InputError(f"{_NEED}, but the constraint {constraint} has more than one variable")
        if names:
            groups[names[0]].append(constraint)
        elif not Line([]).feasible([constraint])[0]:
            raise InputError(f"{_NEED}, but the constraint {constraint} never holds")
    return Box({name: _side(name, groups[name]) for name in sorted(problem.variables)})


def _side(name: str, constraints: list[Constraint]) -> tuple[fmpq, fmpq]:
    line = Line(dense(c.polynomial) for c in constraints)
    feasible = line.feasible(constraints)
    cells = [cell for cell, ok in enumerate(feasible) if ok]
    if not cells:
        raise InputError(f"{_NEED}, but no value of {name} satisfies its constraints")
    if feasible[0] or feasible[-1]:
        missing = "lower" if feasible[0] else "upper"
        raise InputError(f"{_NEED}, but {name} has no {missing} bound; add one, as in -1 <= {name} <= 1")
    if cells[-1] - cells[0] >= len(cells):
        raise InputError(f"{_NEED}, but the values of {name} do not form one interval")
    if not (cells[0] % 2 and cells[-1] % 2):
        raise InputError(f"{_NEED}, but a strict inequality leaves out an end of the interval of {name}")
    low, high = line.roots[cells[0] // 2], line.roots[cells[-1] // 2]
    if not (low.rational and high.rational):
        raise InputError(f"{_NEED} with rational corners, but the interval of {name} has an irrational end")
    return low.low, high.low


def inside(problem: Problem, box: Box) -> list[list[Json]]:
    """For each constraint, the steps that establish it from the faces of the box."""
    faces = list(box.faces())
    first_face = {name: 2 * position for position, name in enumerate(box.sides)}

    def establish(constraint: Constraint) -> list[Json]:
        g, count = constraint.polynomial, len(faces)
        walls = {i: faces[i] for name in g.variables for i in (first_face[name], first_face[name] + 1)}
        if constraint.relation == ">":
            return [indexed(prove(Polynomial.of(-1), walls | {count: Constraint(-g)}, count + 1), count + 1)]
        return [
            indexed(prove(goal, walls, count), count)
            for goal in ([g, -g] if constraint.relation == "=" else [g])
        ]

    return [establish(constraint) for constraint in problem.constraints]
