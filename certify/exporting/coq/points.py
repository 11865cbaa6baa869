"""A point witness: its parameters exist by the intermediate value theorem, and it meets each fact."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from ...kernel import Json, data
from ...kernel.goal import Goal
from ...kernel.rules import RULES
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint, variables_of
from ...search.proofs import steps
from .boxes import above_least, least_on_box, nonnegative_on_box
from .prover import Prover, checked
from .refusals import OTHER_FORMAT, OutOfReach
from .syntax import Script


def _equations_in_order(witness: Json) -> dict[str, Polynomial]:
    """An equation for each parameter, in it and earlier ones only."""
    if witness["kind"] == "density":
        raise OutOfReach(
            "it rests on a density, which needs integrals in several variables",
            f"`certify bound` finds a point instead, and {OTHER_FORMAT}",
        )
    system = data.polynomial_map(witness["system"])
    used = [*data.polynomial_map(witness["coordinates"]).values(), *system.values()]
    used += [
        q for multiples in witness["cofactors"].values() for q in data.polynomial_map(multiples).values()
    ]
    system = {name: Polynomial.variable(name) for name in variables_of(used)} | system
    earlier = {name: [t for t in equation.variables if t != name] for name, equation in system.items()}
    try:
        return {name: system[name] for name in TopologicalSorter(earlier).static_order()}
    except CycleError:
        raise OutOfReach(
            "its point solves coupled equations, which needs Brouwer's fixed-point theorem",
            f"no option finds another point, but {OTHER_FORMAT}",
        ) from None


def point_script(prover: Prover, witness: Json, facts: Sequence[Constraint], places: Sequence[str]) -> Script:
    """The witness calls the facts by their `places`. The last is a bound from above on its objective."""
    system = _equations_in_order(witness)
    images = data.polynomial_map(witness["coordinates"])
    if not system:
        return [checked(f"by_evaluation {prover.notation.substitution(images)}")]
    script, goal = ["apply by_parameters."], Goal(Polynomial(), (), RULES)
    sides: dict[str, int] = {}
    for name, equation in system.items():
        ends = [end * equation.substitute({name: Polynomial.of(end)}) for end in (-1, 1)]
        signs = [steps.identity(nonnegative_on_box(end, sides)) for end in ends]
        sides[name] = len(goal.hypotheses)
        lines, goal = prover.bring_in("by_parameter", goal, name, equation, signs)
        script += lines

    def proofs(fact: Constraint, place: str, sign: int) -> list[Json]:
        multiples = {t: sign * q for t, q in data.polynomial_map(witness["cofactors"].get(place, {})).items()}
        rest = fact.polynomial.substitute(images) - Polynomial.sum(
            q * system[t] for t, q in multiples.items()
        )
        # A parameter's equation follows its side among the hypotheses.
        cofactors = {sides[t] + 1: q for t, q in multiples.items()}
        if fact.relation == "=":
            return [steps.identity([], {i: q * way for i, q in cofactors.items()}) for way in (1, -1)]
        if fact.relation == ">=":
            return [steps.identity(nonnegative_on_box(rest, sides), cofactors)]
        terms = [*above_least(rest, sides), steps.multiple(1, [len(goal.hypotheses)])]
        return [steps.identity(terms, cofactors, steps.anchored(least_on_box(rest)))]

    obligations = [(fact, proofs(fact, place, 1)) for place, fact in zip(places, facts[:-1], strict=True)]
    obligations.append((facts[-1], proofs(facts[-1], "objective", -1)))
    script.append(f"apply (by_coordinates {prover.notation.substitution(images)}).")
    return script + prover.establish_all(goal, obligations, images)
