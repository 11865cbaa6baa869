"""A variable that stands for a function's value."""

from __future__ import annotations

from collections.abc import Sequence

from .arithmetic import Json, Number, Polynomial, Work, constant, need, variable, variables_in
from .hypotheses import Applied, Constraint, Either, Hypotheses
from .reading import NAME, cited, fields, integer, one_of, polynomial_from, spelled, typed


def facts_of(t: Polynomial, function: str, arguments: Sequence[Polynomial], r: Number = None) -> Hypotheses:
    """They have one solution t where the function is defined, and none elsewhere.

    `r` is the index of a root, or the exponent of a power.
    """
    a, one = arguments[0], constant(1)
    if function in ("value", "cbrt", "root"):
        equation = Constraint(t ** {"value": 1, "cbrt": 3, "root": r}[function] - a, "=")
        return [equation, Constraint(t), Constraint(a)] if function == "root" else [equation]
    if function == "inverse":
        return [Constraint(t * a - one, "=")]
    if function in ("abs", "max", "min"):
        options = [a, -a] if function == "abs" else arguments
        gaps = [option - t if function == "min" else t - option for option in options]
        return [*(Constraint(gap) for gap in gaps), Either(tuple((Constraint(gap, "="),) for gap in gaps))]
    if function == "step":
        inside = Constraint(a, ">"), Constraint(t - one, "=")
        return [Either((inside, (Constraint(a, "="), Constraint(arguments[1], ">"), Constraint(t, "="))))]
    signed = {"power": [t, a], "exp": [t], "log": [a], "sin": [], "cos": [], "atan": []}[function]
    relation = ">=" if function == "power" and r > 0 else ">"
    return [Applied(function, a, t, r), *(Constraint(g, relation) for g in signed)]


def new_facts(definition: Json, goal: Polynomial, hypotheses: Hypotheses) -> Hypotheses:
    """The function is defined wherever the hypotheses hold, so an unused variable can take its value."""
    needed = {"inverse": [">"], "log": [">"], "root": [">=", ">"]}
    total_functions = "value", "cbrt", "exp", "sin", "cos", "atan"
    function = one_of(typed(definition, dict).get("function"), *total_functions, *needed)
    name, _, argument, *_ = fields(definition, "variable function argument" + " index" * (function == "root"))
    a = (
        cited([argument], hypotheses, *needed[function])[0]
        if function in needed
        else polynomial_from(argument)
    )
    present = [goal, a, *(p for h in hypotheses for p in h.polynomials())]
    Work.spend(sum(2 + len(p) for p in present))
    need(spelled(name, NAME, "a name") not in variables_in(present), "a defined variable is in use")
    index = integer(definition["index"], 2) if function == "root" else None
    return facts_of(variable(name), function, [a], index)
