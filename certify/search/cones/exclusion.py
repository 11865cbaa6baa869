"""Cells that a nonlinear hypothesis rules out, and the cuts that lead to them."""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ..proofs import steps
from ..reduce.claims import ONE, factored, from_emptiness, monomial_squares
from .cell import Cell
from .frames import Wall


@dataclass(frozen=True)
class Exclusion:
    proof: Json
    """None until the coordinate `weak` is known to be positive."""
    weak: int = 0


def exclusion(cell: Cell) -> Exclusion | None:
    """By a hypothesis that has only negative coefficients in the cell."""
    names, forward = cell.model.variables, cell.forward
    walls = dict(zip(names, cell.walls, strict=True))
    for name, h in cell.model.hypotheses.items():
        g = h.polynomial.substitute(forward) if h.polynomial.degree > 1 else Polynomial()
        sign = -1 if h.relation == "=" and all(c > 0 for _, c in g) else 1
        if not g or any(c * sign > 0 for _, c in g):
            continue
        lead = min(g.terms, key=lambda m: sum(not walls[x].is_strict for x, _ in m))
        if h.relation != ">" and (weak := [x for x, _ in lead if not walls[x].is_strict]):
            return Exclusion(None, names.index(weak[0]))
        rest = [(abs(c), m, ONE) for m, c in g if m != lead or h.relation == ">"]
        terms = monomial_squares(rest, {x: (wall.name, fmpq(1)) for x, wall in walls.items()})
        anchor = steps.anchored(abs(g.terms[lead]), strict=[walls[x].name for x, e in lead for _ in range(e)])
        if h.relation == "=":
            proof = steps.identity(terms, {name: ONE * sign}, anchor)
        elif h.relation == ">":
            proof = steps.identity(terms, None, steps.anchored(strict=[name]))
        else:
            proof = steps.identity([*terms, steps.multiple(1, [name])], None, anchor)
        return Exclusion(cell.in_coordinates(from_emptiness(cell.model, proof)))
    return None


def telling_cuts(cell: Cell) -> Iterator[Wall]:
    """The linear factors of nonlinear hypotheses, and their variables: these decide their signs."""
    for name, h in cell.model.hypotheses.items():
        if h.polynomial.degree > 1:
            factors = [factor for factor, _ in factored(h.polynomial)[1] if factor.degree == 1]
            for form in [*factors, *map(Polynomial.variable, h.polynomial.variables)]:
                yield Wall(name, tuple(form.coefficient(((x, 1),)) for x in cell.model.variables), False)
