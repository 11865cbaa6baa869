"""Solve an equation x * b = a for x, where b has a sign: the constraint goes, and a fraction comes."""

from contextlib import suppress

from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ..draft import Draft
from ..findings import GiveUp
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name
from .claims import Prove, show
from .lifted import stated_hypotheses


def solvable(model: Model) -> list[tuple[Name, str]]:
    """Nonlinear equations in the problem's own variables, each with one in which it is linear."""
    defined = {d.variable for d in model.definitions}
    equations = {
        name: h.polynomial
        for name in stated_hypotheses(model)
        if (h := model.hypotheses[name]).relation == "="
    }
    found = [
        (name, x)
        for name, h in equations.items()
        if h.degree > 1 and len(h) > 2 and defined.isdisjoint(h.variables)
        for x in reversed(h.variables)
        if x not in h.derivative(x).variables
    ]
    # A fraction with terms of one sign keeps the variable's sign evident.
    return sorted(
        found, key=lambda pair: len({c > 0 for m, c in equations[pair[0]] if pair[1] not in dict(m)})
    )


def solved(prove: Prove, model: Model) -> Model:
    """`prove` is asked for the sign of b."""
    for name, x in solvable(model):
        slope = model.hypotheses[name].polynomial.derivative(x)
        for sign in (1, -1):
            with suppress(GiveUp):
                draft = Draft(model)
                inverse, definition = draft.define(
                    "inverse", show(draft, Constraint(slope * sign, ">"), prove)
                )
                # The new variable comes first, as other definitions may use x.
                draft.definitions = (draft.definitions[-1], *draft.definitions[:-1])
                cofactors = {name: Polynomial.variable(inverse) * sign, definition: -Polynomial.variable(x)}
                equation = Polynomial.sum(draft[h] * q for h, q in cofactors.items())
                proofs = [steps.identity([], {h: q * way for h, q in cofactors.items()}) for way in (1, -1)]
                draft.forget([name])
                draft.eliminate(draft.learn(Constraint(equation, "="), proofs), x)
                return draft.model()
    raise GiveUp("no equation can be solved for a variable")
