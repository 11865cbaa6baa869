"""A witness of the lifted problem, as facts that the library can meet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ....kernel import Json, data
from ....kernel.witnesses import chosen
from ....problem.hypotheses import Constraint, Integer
from ....problem.polynomial import Polynomial
from ..curves import curve_script, far_point, polynomial_coordinates
from ..points import point_script
from ..refusals import OutOfReach
from ..syntax import Fact, Script, fresh, listed
from .bridges import Bridges
from .enclosed import PATH, Enclosed


@dataclass(frozen=True)
class Met:
    claim: str
    script: Script
    premise: str
    """The formula that the witness meets."""
    laws: Script
    opening: Callable[[str], Script]
    """From the claim's proof, tactics that name the point `env'` and the premise's proof `met'`."""
    parameters: Sequence[str] = ()
    quantifier: Script = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)
    """Of the parameters that the point does not hold."""


def _wholes(
    bridges: Bridges, values: Mapping[str, Polynomial], atoms: str = "[]"
) -> tuple[list[Constraint], Script]:
    """Equations that give the integers their values, and laws by which those are whole."""
    facts = [Constraint(Polynomial.variable(n) - value, "=") for n, value in values.items()]
    variable, polynomial = bridges.notation.variable, bridges.prover.text.polynomial
    return facts, [f"use (whole_value _ {atoms} {variable(n)} {polynomial(v)})." for n, v in values.items()]


def _constraints(bridges: Bridges, witness: Json) -> list[Constraint]:
    return [
        h for h in chosen(witness.get("cases", []), bridges.problem.hypotheses) if isinstance(h, Constraint)
    ]


def _opening(proof: str) -> Script:
    return [f"destruct {proof} as (env' & met')."]


def at_point(bridges: Bridges, name: str, fact: Fact, witness: Json) -> Met:
    if witness["kind"] == "box":
        box = Enclosed(bridges, name, fact.constraint, witness)
        return Met(f"exists env, sat env {box.premise}", box.script, box.premise, [], _opening)
    constraints = _constraints(bridges, witness)
    hypotheses = chosen(witness.get("cases", []), bridges.problem.hypotheses)
    if witness["kind"] == "curve":
        witness = far_point(witness, [*constraints, fact.constraint])
    coordinates, system = data.polynomial_map(witness["coordinates"]), data.polynomial_map(witness["system"])
    values, places = {}, []
    for position, hypothesis in enumerate(hypotheses):
        if isinstance(hypothesis, Integer):
            (variable,), multiples = (
                hypothesis.polynomial.variables,
                witness["cofactors"].get(str(position), {}),
            )
            rest = Polynomial.sum(q * system[t] for t, q in data.polynomial_map(multiples).items())
            values[variable] = coordinates[variable] - rest
            places.append(str(position))
    places += [str(position) for position, h in enumerate(hypotheses) if isinstance(h, Constraint)]
    equations, laws = _wholes(bridges, values)
    facts = [*equations, *constraints, fact.constraint]
    script = point_script(bridges.prover.algebra, witness, facts, places)
    text = listed(map(bridges.prover.text.fact, facts))
    return Met(f"satisfiable {text}", script, f"(joined {text})", laws, _opening)


def along_curve(bridges: Bridges, fact: Fact, witness: Json, parameter: str, small: bool) -> Met:
    if witness["kind"] == "box":
        raise OutOfReach(PATH)
    constraints, integers = _constraints(bridges, witness), bridges.statement.integers
    shown = bridges.real.binder(parameter)
    quantifier, stated = [f"forall {shown} : R, {shown} > 0 ->"], bridges.notation.variable(parameter)
    # With integers, the curve is taken at a whole number beyond the theorem's parameter.
    moving = fresh(f"{parameter}_whole", bridges.problem.variables) if integers else parameter
    facts = [*constraints, fact.constraint.substitute({parameter: Polynomial.variable(moving)})]
    t, laws = bridges.notation.variable(moving), list[str]()
    if integers:
        coordinates = polynomial_coordinates(witness, facts, moving)
        equations, laws = _wholes(bridges, {n: coordinates[n] for n in integers}, f"[Whole {t}]")
        facts += equations
        laws.append(f"use (beyond _ {bridges.prover.text.polynomial(bridges.problem.target)} {t} {stated}).")
    script = curve_script(bridges.prover.algebra, witness, facts, moving, small)
    text = listed(map(bridges.prover.text.fact, facts))
    claim, premise = f"always_satisfiable {t} {text}", f"(joined {text})"

    def opening(proof: str) -> Script:
        if integers:
            return [
                "intros r' positive'.",
                f"destruct (Checker.whole_parameter {proof} r' positive') as (env' & met').",
            ]
        return [
            "intros r' positive'.",
            f"destruct ({proof} r' positive') as (env' & <- & met').",
            "cbn [Checker.eval].",
        ]

    if not integers:
        return Met(claim, script, premise, laws, opening, [parameter], quantifier)
    premise = f"(And (Whole {t}) (And ({t} > {stated}) {premise}))"
    return Met(claim, script, premise, laws, opening, [moving, parameter], quantifier, {parameter: "r'"})
