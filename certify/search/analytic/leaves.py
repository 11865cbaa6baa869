"""What is left when all functions are gone: a polynomial in the free variables."""

from collections.abc import Mapping
from contextlib import suppress

from flint import fmpq

from ...kernel import Json
from ...problem.hypotheses import Constraint
from ...problem.polynomial import Polynomial
from ..algebraic.effort import EFFORTS
from ..algebraic.leaves import by_squares, relevant
from ..algebraic.prover import Prover
from ..findings import GiveUp
from ..model import Model
from ..proofs.steps import Name
from ..univariate import cover
from ..univariate.dense import dense
from ..univariate.line import Line

_MAX_DEGREE = 120
"""Roots of longer polynomials take seconds to isolate."""


def _univariate(p: Polynomial, denial: Name | None, given: Mapping[Name, Constraint], unused: Name) -> Json:
    failing = Constraint(-p, ">" if denial is None else ">=")
    constraints = [*given.values(), failing]
    if p.degree > _MAX_DEGREE or any(Line(dense(c.polynomial) for c in constraints).feasible(constraints)):
        raise GiveUp("the envelopes are too coarse")
    if denial is None:
        return cover.prove(p, given, unused)
    return cover.prove(Polynomial.of(-1), {**given, denial: failing}, unused)


def polynomial_proof(
    p: Polynomial, is_strict: bool, given: Mapping[Name, Constraint], unused: Name, seconds: float
) -> Json:
    """For the lemma with the name `unused`. `seconds` is the estimated cost that squares may have."""
    denial = unused if is_strict else None
    model = relevant(Model(p, given, unused + 1, goal=fmpq(0), denial=denial))
    if len(p.variables) <= 1:
        names = {*(p.variables or model.variables[:1])}
        own = {name: h for name, h in given.items() if names >= {*h.polynomial.variables}}
        try:
            return _univariate(p, denial, own, unused + 1)
        except GiveUp:
            if len(model.variables) <= 1:
                raise
    with suppress(GiveUp):
        return Prover(EFFORTS[0]).claim(model)
    return by_squares(seconds, model)
