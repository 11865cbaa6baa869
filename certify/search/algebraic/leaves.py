"""What is left when fractions and roots are gone: a polynomial, and the hypotheses that matter."""

from contextlib import suppress
from dataclasses import replace

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ..draft import Draft
from ..findings import GiveUp
from ..model import Model
from ..reduce.claims import evident, proof_of
from ..reduce.presolve import presolved


def relevant(model: Model, keeps_strictness: bool = True) -> Model:
    """Without hypotheses that are evident from the others, or are not linked to the objective."""
    draft, linked, left = Draft(model), set(model.objective.variables), dict(model.hypotheses)
    while found := [name for name, h in left.items() if not linked.isdisjoint(h.polynomial.variables)]:
        linked.update(x for name in found for x in left.pop(name).polynomial.variables)
    draft.forget(left if linked else ())
    for name, h in reversed(list(draft.hypotheses.items())):
        if h.relation != "=":
            others = {other: g for other, g in draft.hypotheses.items() if other != name}
            is_strict = h.relation == ">" and keeps_strictness
            with suppress(GiveUp):
                evident(Model(h.polynomial, others, model.unused, denial=name if is_strict else None))
                draft.forget([name])
    return draft.model()


def by_squares(seconds: float, model: Model) -> Json:
    from ..squares.attempt import best_bound
    from ..witnesses.search import with_points

    model = relevant(model, keeps_strictness=model.denial is not None or not model.objective.degree)
    asked = replace(model, conditions={}, definitions=(), denial=None, upper=None, points=())
    if model.denial is not None:
        denied = {**model.hypotheses, model.denial: Constraint(-model.objective)}
        asked = replace(asked, objective=Polynomial.of(-1), hypotheses=denied)
    reduced = presolved(asked)
    aimed = (
        replace(with_points(replace(reduced, goal=None)), goal=model.goal)
        if reduced.objective.degree
        else reduced
    )
    if aimed.objective.degree and (aimed.upper or 0) < 0:
        raise GiveUp("a side claim is false")
    if (found := best_bound(aimed, seconds)) is None:
        raise GiveUp("no sum of squares was found")
    return proof_of(model, reduced.restore(found, asked))
