"""What is known of exp, log, sin, cos, atan and powers: polynomial envelopes, and a table of laws.

Both rules end a proof, so what they show becomes a hypothesis as a lemma.
"""

from collections.abc import Sequence

from flint import fmpq

from ..problem.hypotheses import Applied, Constraint, up_to_sign
from ..problem.polynomial import Polynomial
from . import data
from .data import CertificateError, Json, array, each, fields, integer, require
from .functions import MAX_PRECISION, MIN_PRECISION, End, Function, least_gap
from .goal import Goal
from .identity import cited, hypothesis

_ANY, _MONOTONE, _WAVE = (
    ("exp", "log", "sin", "cos", "atan", "power"),
    ("exp", "log", "atan", "power"),
    ("sin", "cos"),
)
LAWS: dict[str, Sequence[Sequence[str]]] = {
    "congruence": [_ANY, _ANY],
    "monotone": [_MONOTONE, _MONOTONE],
    "monotone back": [_MONOTONE, _MONOTONE],
    "parity": [(*_WAVE, "atan"), (*_WAVE, "atan")],
    "exp of sum": [["exp"]] * 3,
    "log of product": [["log"]] * 3,
    "exp of log": [["log"], ["exp"]],
    "log of exp": [["exp"], ["log"]],
    "power": [["power"], ["log"], ["exp"]],
    "circle": [["sin"], ["cos"]],
    "wave of sum": [["sin"], ["cos"], ["sin"], ["cos"], _WAVE],
    "quarter turns": [["atan"], _WAVE, _WAVE],
    "tan of atan": [["atan"], ["sin"], ["cos"]],
    "atan range": [["atan"]] * 2,
    "atan of inverse": [["atan"]] * 3,
    "atan of sum": [["atan"]] * 3,
}
"""The functions that each law speaks of, in order."""


def _envelope(step: Json, goal: Goal) -> None:
    _, index, bounds, side, point, listed, precision = fields(
        step, "rule", "hypothesis", "hypotheses", "side", "centre", "terms", "precision"
    )
    applied = cited(goal.hypotheses, index, Applied)
    argument, centre = applied.argument, data.number(point)
    ends: list[End] = [None, None] if argument.degree else [argument.constant] * 2
    for known in each(bounds, "hypotheses", lambda i: hypothesis(goal.hypotheses, i, ">=", ">")):
        is_upper = bool((argument - known).degree)
        end = argument + known if is_upper else argument - known
        require(not end.degree, "a hypothesis does not bound the argument by a number")
        ends[is_upper] = end.constant
    sign = 1 if data.choice(side, ("below", "above")) == "below" else -1
    terms = list(each(listed, "terms", data.number))
    function, bits = (
        Function(applied.function, applied.exponent),
        integer(precision, MIN_PRECISION, MAX_PRECISION),
    )
    gap = least_gap(function, sign, centre, terms, ends[0], ends[1], bits)
    require(gap is not None and gap >= 0, "the polynomial is not shown to stay on its side of the function")
    curve = Polynomial()
    for term in reversed(terms):
        curve = curve * (argument - centre) + term
    require(goal.polynomial == (applied.value - curve) * sign, "the goal is not what the envelope shows")


def _zero(polynomial: Polynomial) -> Constraint:
    return Constraint(polynomial, "=")


def instance(law: str, cited: Sequence[Applied], turns: fmpq) -> tuple[list[Constraint], list[Constraint]]:
    """The premises and the conclusions of a law, for functions with the arguments a and the values t."""
    f, a, t = [h.function for h in cited], [h.argument for h in cited], [h.value for h in cited]
    require(all(map(lambda name, options: name in options, f, LAWS[law])), "the law is of other functions")
    exponent = cited[0].exponent or fmpq(1)
    if law in ("congruence", "monotone", "monotone back", "parity"):
        require((f[0], cited[0].exponent) == (f[1], cited[1].exponent), "the law needs one function twice")
    ahead, above = Constraint(a[0] - a[1]), Constraint(t[0] - t[1] if exponent > 0 else t[1] - t[0])
    match law:
        case "congruence":
            return [_zero(a[0] - a[1])], [_zero(t[0] - t[1])]
        case "monotone":
            return [ahead], [above]
        case "monotone back":
            return [above], [ahead]
        case "parity":
            return [_zero(a[0] + a[1])], [_zero(t[0] - t[1] if f[0] == "cos" else t[0] + t[1])]
        case "exp of sum":
            return [_zero(a[0] + a[1] - a[2])], [_zero(t[0] * t[1] - t[2])]
        case "log of product":
            return [_zero(a[0] * a[1] - a[2])], [_zero(t[0] + t[1] - t[2])]
        case "exp of log" | "log of exp":
            return [_zero(t[0] - a[1])], [_zero(a[0] - t[1])]
        case "power":
            return [_zero(a[0] - a[1]), _zero(t[1] * exponent - a[2])], [_zero(t[0] - t[2])]
        case "circle":
            return [_zero(a[0] - a[1])], [_zero(t[0] * t[0] + t[1] * t[1] - 1)]
        case "wave of sum":
            total = t[0] * t[3] + t[1] * t[2] if f[4] == "sin" else t[1] * t[3] - t[0] * t[2]
            return [*map(_zero, [a[0] - a[1], a[2] - a[3], a[0] + a[2] - a[4]])], [_zero(total - t[4])]
        case "quarter turns":
            # t[0] is pi/4, and cos(x) = sin(x + pi/2).
            halves = (turns + (f[2] == "cos") - (f[1] == "cos")) / 2
            require(halves.q == 1, "the turns do not lead from one function to the other")
            premises = [_zero(a[0] - 1), _zero(a[1] + t[0] * 2 * turns - a[2])]
            return premises, [_zero(t[1] + t[2] if halves.p % 2 else t[1] - t[2])]
        case "tan of atan":
            return [_zero(t[0] - a[1]), _zero(t[0] - a[2])], [_zero(a[0] * t[2] - t[1]), Constraint(t[2])]
        case "atan range":
            return [_zero(a[0] - 1)], [Constraint(2 * t[0] - t[1]), Constraint(2 * t[0] + t[1])]
        case "atan of inverse":
            return [_zero(a[0] - 1), _zero(a[1] * a[2] - 1), Constraint(a[1])], [
                _zero(t[1] + t[2] - 2 * t[0])
            ]
        case "atan of sum":
            below = 1 - a[0] * a[1]
            return [Constraint(below, ">"), _zero(a[0] + a[1] - a[2] * below)], [_zero(t[0] + t[1] - t[2])]
    raise CertificateError(f"the law {law} has no statement")


def _is_known(fact: Constraint, known: Sequence[Constraint]) -> bool:
    if not fact.polynomial.degree:
        number = fact.polynomial.constant
        if {"=": number == 0, ">": number > 0, ">=": number >= 0}[fact.relation]:
            return True
    stronger = [fact, Constraint(fact.polynomial, ">")] if fact.relation == ">=" else [fact]
    return not {*map(up_to_sign, stronger)}.isdisjoint(map(up_to_sign, known))


def _law(step: Json, goal: Goal) -> None:
    law = data.choice(step.get("law"), LAWS)
    fields(step, "rule", "law", "hypotheses", *["turns"] * (law == "quarter turns"))
    indices, count = array(step["hypotheses"]), len(LAWS[law])
    applied = [cited(goal.hypotheses, index, Applied) for index in array(indices[:count], count)]
    known = [cited(goal.hypotheses, index, Constraint) for index in indices[count:]]
    premises, conclusions = instance(law, applied, data.number(step.get("turns", "0")))
    require(all(_is_known(premise, known) for premise in premises), "a premise of the law is not cited")
    shown = [c.polynomial for c in conclusions] + [-c.polynomial for c in conclusions if c.relation == "="]
    require(goal.polynomial in shown, "the goal is not what the law shows")


RULES = {"envelope": _envelope, "law": _law}
