"""The variables of a model that stand for reciprocals and roots, with the hypotheses that say so."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ..draft import Draft
from ..model import Model
from ..proofs.steps import Name


@dataclass(frozen=True)
class Lifted:
    """`variable * argument - 1 = 0` if `index` is -1, and else `variable^index - argument = 0`."""

    variable: str
    argument: Polynomial
    index: int
    equation: Name


def lifted_variables(model: Model | Draft) -> dict[str, Lifted]:
    """In the order of their definitions."""
    equations = (
        {h: name for name, h in model.hypotheses.items() if h.relation == "="} if model.definitions else {}
    )
    found = {}
    for d in model.definitions:
        if (
            d.function in ("inverse", "root", "cbrt")
            and isinstance(fact := d.facts()[0], Constraint)
            and fact in equations
        ):
            index = int(d.exponent.q) if d.exponent else 3 if d.function == "cbrt" else -1
            found[d.variable] = Lifted(d.variable, d.arguments[0], index, equations[fact])
    return found


def stated_hypotheses(model: Model) -> list[Name]:
    """Those that are no facts of definitions."""
    facts = {fact for definition in model.definitions for fact in definition.facts()}
    return [name for name, h in model.hypotheses.items() if h not in facts]


def beneath(names: Iterable[str], lifted: Mapping[str, Lifted]) -> set[str]:
    """The variables that the definitions of these use, at any depth."""
    wanted, used = set(names), set[str]()
    for name, each in reversed(list(lifted.items())):
        if name in wanted or name in used:
            used.update(each.argument.variables)
    return used


def is_irrational(each: Lifted, lifted: Mapping[str, Lifted]) -> bool:
    """Whether it is a root, or has one beneath it."""
    return any(
        x in lifted and lifted[x].index > 0 for x in {each.variable, *beneath([each.variable], lifted)}
    )


def outermost(polynomial: Polynomial, lifted: Mapping[str, Lifted]) -> list[Lifted]:
    hidden = beneath(polynomial.variables, lifted)
    return [lifted[name] for name in polynomial.variables if name in lifted and name not in hidden]


def with_low_powers(
    polynomial: Polynomial, lifted: Mapping[str, Lifted]
) -> tuple[Polynomial, dict[Name, Polynomial]]:
    """The remainder, in which each root's power is below its index, and the cofactors of the rest."""
    cofactors: dict[Name, Polynomial] = {}
    for name, root in reversed(list(lifted.items())):
        while root.index > 0 and (
            high := {m: c for m, c in polynomial if dict(m).get(name, 0) >= root.index}
        ):
            lowered = (tuple([(x, e - root.index * (x == name)) for x, e in m]) for m in high)
            part = Polynomial(
                {tuple([p for p in m if p[1]]): c for m, c in zip(lowered, high.values(), strict=True)}
            )
            polynomial = Polynomial.sum([polynomial, -Polynomial(high), part * root.argument])
            cofactors[root.equation] = part + cofactors.get(root.equation, 0)
    return polynomial, cofactors
