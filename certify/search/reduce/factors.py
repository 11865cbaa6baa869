"""Divide a claim by its squares, and by factors whose sign is plain."""

from contextlib import suppress

from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ..draft import Draft
from ..findings import GiveUp
from ..model import Model
from .claims import Product, Prove, factored, restate, show


def without_known_factors(prove: Prove, model: Model) -> Model:
    """`prove` is asked for the sign of each factor but the longest."""
    if model.objective.degree < 2:
        return model
    unit, factors = factored(model.objective)
    if sum(power for _, power in factors) == 1:
        return model
    draft, is_strict = Draft(model), model.denial is not None
    factors.sort(key=lambda pair: (pair[1] % 2 or is_strict, len(pair[0])))
    kept, known, root = Polynomial.of(1 if unit > 0 else -1), [], Polynomial.of(1)
    for position, (factor, power) in enumerate(factors, 1):
        if not is_strict:
            root, power = root * factor ** (power // 2), power % 2
        for sign in (1, -1) if power and (position < len(factors) or power > 1) else ():
            with suppress(GiveUp):
                known += [show(draft, Constraint(factor * sign, ">" if is_strict else ">="), prove)] * power
                kept, power = kept * sign**power, 0
                break
        kept *= factor**power
    if known or root != 1:
        restate(draft, kept, Product(known, abs(unit), root), {})
    return draft.model()
