"""Denominators for forms on a cone. They vanish at the origin, so the origin is split off."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ....kernel import Json
from ....problem.polynomial import Polynomial
from ....problem.problem import Constraint
from ...findings import Bound, Finding
from ...model import Attempt, Model
from ...proofs import steps
from ...proofs.steps import Lemma, Name
from ..attempt import climb
from ..levels import Rung, with_sparse_forms
from ..relaxation.layout import Layout, Level


def _at_the_origin(names: tuple[str, ...], hypothesis: Name) -> Json:
    """From -|x|^2 >= 0, each variable is zero, and so is every form."""
    variables = [Polynomial.variable(name) for name in names]
    facts = [
        Lemma(Constraint(x, "="), steps.vanishing(x, hypothesis, [y for y in variables if y != x]), name)
        for name, x in enumerate(variables, hypothesis + 1)
    ]
    return steps.lemmas(facts, steps.eliminate(list(enumerate(names, hypothesis + 1)), steps.identity()))


def _away_from_the_origin(model: Model) -> tuple[Model, Name]:
    at_origin = replace(model, goal=model.objective.constant, upper=model.objective.constant)
    return at_origin.assuming(Constraint(Polynomial.squared_norm(model.variables), ">"))


def _run(rung: Rung, model: Model) -> Iterator[Finding]:
    away, name = _away_from_the_origin(model)
    for found in climb(rung, away):
        if isinstance(found, Bound):
            origin = _at_the_origin(model.variables, name)
            yield Bound(found.value, steps.split(away.hypotheses[name].polynomial, found.proof, origin, name))


def attempts(model: Model) -> Iterator[Attempt]:
    form, (away, name) = model.objective - model.objective.constant, _away_from_the_origin(model)
    layout = Layout(form, away.hypotheses)
    attainable = model.goal is None or model.goal <= model.objective.constant
    count = len(layout.constraints) - 1
    if count > 0 and form and layout.homogeneous and attainable and model.order is None:
        for k in (1, 2, 3):
            for depth in sorted({min(2, count), min(count, form.degree + 2 * k)}):
                level = Level(form.degree + 2 * k, depth, denominator=2 * k, strict=(name,) * k)
                for rung in with_sparse_forms(layout, level):
                    yield Attempt("sos", f"on the cone, {level}", rung.cost, partial(_run, rung))
