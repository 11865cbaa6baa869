"""Bounds on variables, with proof: what propagation finds in floats is replayed exactly."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq

from ...problem.polynomial import Polynomial
from ...problem.problem import variables_of
from ...rationals import simplest_between
from ..box import propagated
from ..draft import Draft
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name

_WORTHWHILE = fmpq(1, 4)
"""The least share of its range that a variable must lose; each new bound enlarges a relaxation."""
_SHORT_DENOMINATOR = 1000  # an end this simple is kept exactly
_ROUNDING = fmpq(1, 1000)
"""A longer end is relaxed by at most this share of the range."""


@dataclass(frozen=True)
class End:
    """Hypothesis `name` is `slope * (x - value) >= 0`: a lower end if the slope is positive."""

    value: fmpq
    slope: fmpq
    name: Name


Ends = dict[tuple[str, bool], End]
"""By variable, and whether the end is the lower one."""
Choice = Callable[[fmpq, End | None, End | None], fmpq | None]
"""From an implied end, the present one and the opposite one: the end to prove, if any."""


def _proved_ends(draft: Draft, choose: Choice) -> Ends:
    ends: Ends = {}
    linear = {name: h for name, h in draft.hypotheses.items() if h.polynomial.degree == 1}
    for name, sign, g in draft.sides():
        if g.degree == len(g.variables) == 1:
            slope = g.coefficient(((g.variables[0], 1),))
            value, known = -g.constant / slope, ends.get(key := (g.variables[0], slope > 0))
            if known is None or slope * (value - known.value) > 0:
                ends[key] = End(value, slope, draft.inequality(name, sign))
    if all(len(h.polynomial.variables) == 1 for h in linear.values()):
        return ends
    for x, is_lower, name, sign in propagated(variables_of(h.polynomial for h in linear.values()), linear)[1]:
        slopes = {m[0][0]: sign * c for m, c in draft[name] if m}
        slope = slopes.pop(x)
        others = [(a, end) for other, a in slopes.items() if (end := ends.get((other, a < 0)))]
        if not slopes or len(others) < len(slopes):
            continue
        implied = -sum((a * end.value for a, end in others), sign * draft[name].constant) / slope
        if (chosen := choose(implied, ends.get((x, is_lower)), ends.get((x, not is_lower)))) is not None:
            side = fmpq(1 if is_lower else -1)
            terms = [steps.multiple(-a / end.slope / abs(slope), [end.name]) for a, end in others]
            terms.append(steps.multiple(1 / abs(slope), [draft.inequality(name, sign)]))
            terms.append(steps.multiple(abs(implied - chosen)))
            ends[x, is_lower] = End(chosen, side, draft.add((Polynomial.variable(x) - chosen) * side, terms))
    return ends


def find_ends(draft: Draft) -> Ends:
    """The tightest stated ends, and missing ones that longer linear constraints imply."""
    return _proved_ends(draft, lambda implied, present, _: None if present else implied)


def _if_worthwhile(implied: fmpq, present: End | None, opposite: End | None) -> fmpq | None:
    if not (present and opposite) or present.value == opposite.value:
        return None
    if not 0 < (implied - opposite.value) / (present.value - opposite.value) < 1 - _WORTHWHILE:
        return None
    relaxed = implied + (implied - opposite.value) * _ROUNDING
    return implied if implied.q <= _SHORT_DENOMINATOR else simplest_between(*sorted([implied, relaxed]))


def tightened(model: Model) -> Model:
    """Only variables that have both bounds already are tightened, and only by inequalities."""
    draft = Draft(model)
    equations = {name: h for name, h in model.hypotheses.items() if h.relation == "="}
    draft.forget(equations)
    _proved_ends(draft, _if_worthwhile)
    draft.hypotheses = dict(sorted((draft.hypotheses | equations).items()))
    return draft.model()
