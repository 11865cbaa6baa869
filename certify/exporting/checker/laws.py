"""Identities and inequalities between values of exp, log, sin, cos, atan and powers."""

from __future__ import annotations

from .arithmetic import Json, Polynomial, constant, need
from .hypotheses import Applied, Constraint, Hypotheses
from .reading import fields, hypothesis_at, number, one_of, sized, typed
from .steps import LATER_RULES, Steps

# For each law, its functions f0, f1, ... in order, with | between choices. They have fi(ai) = ti.
LAW_FUNCTIONS = {
    "congruence": "exp|log|sin|cos|atan|power same",
    "monotone": "exp|log|atan|power same",
    "monotone back": "exp|log|atan|power same",
    "parity": "sin|cos|atan same",
    "exp of sum": "exp exp exp",
    "log of product": "log log log",
    "exp of log": "log exp",
    "log of exp": "exp log",
    "power": "power log exp",
    "circle": "sin cos",
    "wave of sum": "sin cos sin cos sin|cos",
    "quarter turns": "atan sin|cos sin|cos",
    "tan of atan": "atan sin cos",
    "atan range": "atan atan",
    "atan of inverse": "atan atan atan",
    "atan of sum": "atan atan atan",
}


def equal(left: Polynomial, right: Polynomial) -> Constraint:
    return Constraint(left - right, "=")


def law_instance(step: Json, applied: list[Applied]) -> tuple[Hypotheses, Hypotheses]:
    """The premises and the conclusions. Where a0 = 1 for atan, t0 is pi/4."""
    f, a, t = [h.function for h in applied], [h.argument for h in applied], [h.value for h in applied]
    law, r, one = step["law"], applied[0].exponent, constant(1)
    if law == "congruence":
        return [equal(a[0], a[1])], [equal(t[0], t[1])]
    if law in ("monotone", "monotone back"):
        arguments, values = Constraint(a[0] - a[1]), Constraint(t[1] - t[0] if r and r < 0 else t[0] - t[1])
        return ([arguments], [values]) if law == "monotone" else ([values], [arguments])
    if law == "parity":
        return [equal(a[0], -a[1])], [equal(t[0], t[1] if f[0] == "cos" else -t[1])]
    if law == "exp of sum":
        return [equal(a[0] + a[1], a[2])], [equal(t[0] * t[1], t[2])]
    if law == "log of product":
        return [equal(a[0] * a[1], a[2])], [equal(t[0] + t[1], t[2])]
    if law in ("exp of log", "log of exp"):
        return [equal(t[0], a[1])], [equal(a[0], t[1])]
    if law == "power":
        return [equal(a[0], a[1]), equal(t[1].scaled(r), a[2])], [equal(t[0], t[2])]
    if law == "circle":
        return [equal(a[0], a[1])], [equal(t[0] ** 2 + t[1] ** 2, one)]
    if law == "wave of sum":
        value = t[0] * t[3] + t[1] * t[2] if f[4] == "sin" else t[1] * t[3] - t[0] * t[2]
        return [equal(a[0], a[1]), equal(a[2], a[3]), equal(a[0] + a[2], a[4])], [equal(value, t[4])]
    if law == "quarter turns":
        k = number(step["turns"])
        halves = (k + int(f[2] == "cos") - int(f[1] == "cos")) / 2
        need(halves.denominator == 1, "the turns do not join the two functions")
        premises = [equal(a[0], one), equal(a[1] + t[0].scaled(2 * k), a[2])]
        return premises, [equal(t[1], -t[2] if halves.numerator % 2 else t[2])]
    if law == "tan of atan":
        return [equal(t[0], a[1]), equal(t[0], a[2])], [equal(a[0] * t[2], t[1]), Constraint(t[2])]
    if law == "atan range":
        return [equal(a[0], one)], [Constraint(t[0].scaled(2) - t[1]), Constraint(t[0].scaled(2) + t[1])]
    if law == "atan of inverse":
        premises = [equal(a[0], one), equal(a[1] * a[2], one), Constraint(a[1])]
        return premises, [equal(t[1] + t[2], t[0].scaled(2))]
    below = one - a[0] * a[1]  # atan of sum
    return [Constraint(below, ">"), equal(a[0] + a[1], a[2] * below)], [equal(t[0] + t[1], t[2])]


def by_law(steps: Steps, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
    choices = LAW_FUNCTIONS[one_of(step.get("law"), *LAW_FUNCTIONS)].split()
    indices = typed(
        fields(step, "rule law hypotheses" + " turns" * (step["law"] == "quarter turns"))[2], list
    )
    applied = [hypothesis_at(i, hypotheses, "function") for i in sized(indices[: len(choices)], len(choices))]
    for h, choice in zip(applied, choices, strict=True):
        is_same = (h.function, h.exponent) == (applied[0].function, applied[0].exponent)
        need(is_same if choice == "same" else h.function in choice.split("|"), "a law is of other functions")
    known = {hypothesis_at(i, hypotheses, ">=", ">", "=") for i in indices[len(choices) :]}
    known |= {Constraint(-g, "=") if r == "=" else Constraint(g) for g, r in known}
    premises, conclusions = law_instance(step, applied)
    for premise in premises:
        c = premise.polynomial.constant_term
        need(
            premise in known or (not premise.polynomial.degree and premise.allows(c, c)),
            "a law lacks a premise",
        )
    need(any(goal == g or (r == "=" and goal == -g) for g, r in conclusions), "a law shows another goal")


LATER_RULES.update(law=by_law)
