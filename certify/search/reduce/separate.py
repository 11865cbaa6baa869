"""Groups of variables that never meet are bounded one by one, and the bounds added."""

from collections import defaultdict
from dataclasses import replace

from flint import fmpq

from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import Constraint
from ..findings import Bound, Empty
from ..model import Model, Parts
from ..proofs import steps
from ..proofs.steps import Lemma, Name

_MAX_GROUPS = 500
"""With more, one sparse relaxation is quicker than a solve for each."""


def separated(model: Model) -> Parts | None:
    """One model for each group that the objective depends on."""
    parent = {name: name for name in model.variables}

    def root(name: str) -> str:
        while parent[name] != name:
            parent[name] = name = parent[parent[name]]
        return name

    together = [[v for v, _ in m] for m in model.objective.terms]
    for names in [*together, *(c.polynomial.variables for c in model.constraints)]:
        for name in names[1:]:
            parent[root(name)] = root(names[0])
    terms: dict[str, dict[Monomial, fmpq]] = defaultdict(dict)
    for monomial, coefficient in model.objective - model.objective.constant:
        terms[root(monomial[0][0])][monomial] = coefficient
    if len(set(map(root, parent))) < 2 or not 0 < len(terms) <= _MAX_GROUPS:
        return None
    owned: dict[str, dict[Name, Constraint]] = defaultdict(dict)
    for label, c in model.hypotheses.items():
        if c.polynomial.degree:
            owned[root(c.polynomial.variables[0])][label] = c
    gap = model.allowed_gap(model.upper or fmpq(0))
    if model.goal is not None and model.upper is not None and model.upper > model.goal:
        gap = min(gap, model.upper - model.goal)
    blank = replace(model, goal=None, lower=None, upper=None, points=(), tolerance=gap / len(terms) / 2)
    groups = [
        replace(blank, objective=Polynomial(part), hypotheses=owned[key]) for key, part in terms.items()
    ]

    def join(found: list[Bound | Empty]) -> Bound | Empty:
        bounds = [finding for finding in found if isinstance(finding, Bound)]
        if len(bounds) < len(found):
            return next(finding for finding in found if isinstance(finding, Empty))
        lemmas = [
            Lemma(Constraint(group.objective - bound.value), [bound.proof], name)
            for name, (group, bound) in enumerate(zip(groups, bounds, strict=True), model.unused)
        ]
        parts = [steps.multiple(1, [model.unused + k]) for k in range(len(lemmas))]
        total = sum((bound.value for bound in bounds), model.objective.constant)
        return Bound(total, steps.lemmas(lemmas, steps.identity(parts)))

    return Parts(groups, join)
