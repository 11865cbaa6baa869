"""Bounds on single variables that follow from linear constraints."""

from dataclasses import dataclass

from flint import fmpq

from ..kernel import Json
from ..problem.polynomial import Polynomial
from ..proofs import steps
from .facts import Facts

# A constraint in k variables gives k lemmas of k terms each.
_LONGEST_PROPAGATED = 100


@dataclass(frozen=True)
class End:
    """Hypothesis `index` is `slope * (x - value) >= 0`: a lower end if the slope is positive."""

    value: fmpq
    slope: fmpq
    index: int


Ends = dict[tuple[str, bool], End]
"""By variable, and whether the end is the lower one."""


def find_ends(facts: Facts) -> Ends:
    """The tightest stated ends, and then missing ones that a longer linear constraint implies."""
    ends: Ends = {}
    linear = [(index, sign, g) for index, sign, g in facts.sides() if g.degree == 1]
    for index, sign, g in linear:
        if len(g.variables) == 1:
            name = g.variables[0]
            slope = g.coefficient(((name, 1),))
            value, known = -g.constant / slope, ends.get((name, slope > 0))
            if known is None or slope * (value - known.value) > 0:
                ends[name, slope > 0] = End(value, slope, facts.inequality(index, sign))
    for index, sign, g in linear:
        if 1 < len(g.variables) <= _LONGEST_PROPAGATED:
            _propagate(facts, ends, index, sign, g)
    return ends


def _propagate(facts: Facts, ends: Ends, index: int, sign: int, g: Polynomial) -> None:
    slopes = {name: g.coefficient(((name, 1),)) for name in g.variables}
    for name, slope in slopes.items():
        others = [(a, ends.get((other, a < 0))) for other, a in slopes.items() if other != name]
        known = [(a, end) for a, end in others if end]
        if (name, slope > 0) in ends or len(known) < len(others):
            continue
        constant = sum((a * end.value for a, end in known), g.constant)
        terms = [steps.multiple(-a / end.slope, [end.index]) for a, end in known]
        terms.append(steps.multiple(1, [facts.inequality(index, sign)]))
        lemma = facts.add(Polynomial.variable(name) * slope + constant, terms)
        ends[name, slope > 0] = End(-constant / slope, slope, lemma)


def enclose(facts: Facts, name: str, low: End, high: End, centre: fmpq) -> None:
    """Add the fact radius^2 - (x - centre)^2 >= 0, for the least radius."""
    # A single point still needs a positive radius.
    radius = max(high.value - centre, centre - low.value, fmpq(0)) or fmpq(1, 10**15)
    below = [(1 / low.slope, [low.index]), (radius - centre + low.value, [])]
    above = [(-1 / high.slope, [high.index]), (radius + centre - high.value, [])]
    terms: list[Json] = [steps.multiple(a * b, i + j) for a, i in below for b, j in above]
    facts.add(radius * radius - (Polynomial.variable(name) - centre) ** 2, terms)
