"""A sum of terms that share no variable is bounded term by term, which spares a box of many dimensions."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from flint import fmpq

from ...kernel import Json
from ...problem.hypotheses import Constraint, Hypothesis
from ...problem.polynomial import Polynomial
from ...problem.problem import variables_of
from ..draft import Draft
from ..findings import Bound, GiveUp
from ..model import Model
from ..proofs import steps
from ..reduce.claims import Product, as_claim, from_identity
from .chain import Chain
from .envelopes import outward

_LEAST_VARIABLES = 3
"""With fewer, one box is as quick, and its proof is shorter."""


def _groups(model: Model) -> list[Model]:
    chain = Chain(Draft(model))

    def inputs(polynomials: Iterable[Polynomial]) -> frozenset[str]:
        return frozenset(chain.inputs(variables_of(polynomials)))

    terms = [Polynomial.term(m, c) for m, c in model.objective if m]
    given: list[Hypothesis] = [*model.constraints, *model.conditions.values()]
    groups: list[frozenset[str]] = []
    for names in [*(inputs([term]) for term in terms), *(inputs(h.polynomials()) for h in given)]:
        groups = [g for g in groups if not g & names] + [names.union(*(g for g in groups if g & names))]
    if sum(map(len, groups)) < _LEAST_VARIABLES or sum(map(bool, groups)) < 2:
        return []
    parts = []
    for group in dict.fromkeys(groups):
        own = [term for term in terms if inputs([term]) <= group and bool(inputs([term])) == bool(group)]
        part = replace(
            model,
            objective=Polynomial.sum(own),
            hypotheses={n: h for n, h in model.hypotheses.items() if inputs([h.polynomial]) <= group},
            conditions={n: h for n, h in model.conditions.items() if inputs(h.polynomials()) <= group},
            definitions=tuple(d for d in model.definitions if {*chain.inputs([d.variable])} <= group),
        )
        parts += [replace(part, goal=None, denial=None, upper=None, lower=None, points=())] * bool(own)
    return parts


def by_terms(claim: Model, prove: Callable[[Model], Json]) -> Json:
    """Each term gets an equal share of the margin that local search sees."""
    from ..witnesses.search import with_points

    parts = [with_points(part) for part in _groups(claim)]
    values = [part.upper for part in parts if part.upper is not None]
    margin = sum(values, claim.objective.constant)
    if len(values) < max(len(parts), 2) or margin < 0 or (not margin and claim.denial is not None):
        raise GiveUp("the claim is no sum of independent terms with room to spare")
    draft, share, names = Draft(claim), margin / (len(parts) + 1), []
    for part, value in zip(parts, values, strict=True):
        goal = outward(value - share / 2, -1, share / 2)
        side = as_claim(replace(part, goal=goal, unused=draft.unused + 1))
        names.append(draft.learn(Constraint(side.objective), [prove(side)]))
    rest = (claim.objective - Polynomial.sum(draft[name] for name in names)).constant
    proof = from_identity(claim.denial, Product(weight=rest), [steps.multiple(1, [name]) for name in names])
    return draft.restore(Bound(fmpq(0), proof)).proof
