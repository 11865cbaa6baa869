"""In a tree's cell, a polynomial on one side of a function."""

from __future__ import annotations

from .arithmetic import Json, need
from .hypotheses import Constraint
from .reading import hypothesis_at, number, polynomial_from, sized
from .taylor import gap_from
from .trees import LATER_TREE_STEPS, Tree


def tree_envelope(tree: Tree, step: Json) -> None:
    _, index, argument, side, low, high, centre, terms, precision = sized(step, 9)
    applied, a = hypothesis_at(index, tree.facts, "function"), polynomial_from(argument)
    need(applied.argument in (a, tree.meanings.get(a)), "an envelope has another argument")
    low, high = (None if end is None else number(end) for end in (low, high))
    is_inside = (high is None or tree.greatest(a) <= high) and (low is None or tree.greatest(-a) <= -low)
    need(is_inside or tree.is_empty, "an argument may leave its envelope's interval")
    gap = gap_from(applied, side, centre, terms, precision)
    need(gap.is_nonnegative_on(low, high), "an envelope may cross its function")
    tree.gain(Constraint((applied.value - gap.polynomial(a)).scaled(gap.sign)))


LATER_TREE_STEPS.update(envelope=tree_envelope)
