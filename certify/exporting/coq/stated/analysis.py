"""The rules `envelope` and `law`. Each adds the goal as a fact, by a law of the library."""

from collections.abc import Sequence

from flint import fmpq, fmpq_poly

from ....kernel import Json, data
from ....kernel.envelopes import LAWS, instance
from ....kernel.functions import End, Function
from ....kernel.goal import Goal
from ....kernel.identity import cited, hypothesis
from ....problem.hypotheses import Applied, Constraint
from ..prover import checked
from ..syntax import Script
from .envelopes import Envelopes
from .formulas import Formulas, function_text


def _adding(law: str, numbers: Sequence[int], fact: Constraint, text: Formulas) -> Script:
    return [checked(f"via_law (fun env => {law}) {text.notation.indices(numbers)} {text.formulas([fact])}")]


def envelope(goal: Goal, step: Json, text: Formulas, book: Envelopes) -> tuple[Script, Constraint]:
    applied = cited(goal.hypotheses, step["hypothesis"], Applied)
    argument, centre = applied.argument, data.number(step["centre"])
    ends: list[End] = [None, None] if argument.degree else [argument.constant] * 2
    for known in [hypothesis(goal.hypotheses, index, ">=", ">") for index in step["hypotheses"]]:
        is_upper = bool((argument - known).degree)
        ends[is_upper] = (argument + known if is_upper else argument - known).constant
    curve = fmpq_poly([*map(data.number, step["terms"])])(fmpq_poly([-centre, 1]))
    function, sign = Function(applied.function, applied.exponent), 1 if step["side"] == "below" else -1
    law = book.lemma(function, sign, curve, centre, (ends[0], ends[1]), step["precision"])
    fact, arguments = Constraint(goal.polynomial), " ".join(map(text.polynomial, applied.polynomials()))
    return _adding(f"{law} {arguments} env", [step["hypothesis"], *step["hypotheses"]], fact, text), fact


def _parameters(name: str, applied: Sequence[Applied], turns: fmpq) -> str:
    is_cos = [h.function == "cos" for h in applied]
    if name in ("congruence", "monotone", "monotone back", "parity"):
        return function_text(applied[0].function, applied[0].exponent)
    if name == "power" and (exponent := applied[0].exponent) is not None:
        return f"({exponent.p}) {exponent.q}"
    if name == "quarter turns":
        return f"{is_cos[1]} {is_cos[2]} ({(turns + is_cos[2] - is_cos[1]) / 2})".lower()
    return str(is_cos[4]).lower() if name == "wave of sum" else ""


def law(goal: Goal, step: Json, text: Formulas) -> tuple[Script, Constraint]:
    name, turns = step["law"], data.number(step.get("turns", "0"))
    applied = [cited(goal.hypotheses, index, Applied) for index in step["hypotheses"][: len(LAWS[name])]]
    arguments = " ".join(text.polynomial(p) for h in applied for p in h.polynomials())
    fact = next(
        Constraint(goal.polynomial, c.relation)
        for c in instance(name, applied, turns)[1]
        if goal.polynomial == c.polynomial or (c.relation == "=" and goal.polynomial == -c.polynomial)
    )
    lemma = f"law_{name.replace(' ', '_')} {_parameters(name, applied, turns)} env {arguments}"
    return _adding(lemma, step["hypotheses"], fact, text), fact
