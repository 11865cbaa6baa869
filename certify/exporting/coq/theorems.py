"""The theorems of a file: each is proved about expressions, then stated again about real numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...kernel import Json
from ...kernel.goal import FALSE, Goal
from ...kernel.identity import cited
from ...kernel.rules import RULES
from ...problem.problem import Constraint, Problem, variables_of
from .prover import Prover
from .restrictions import Assumption
from .syntax import Fact, Notation, Script, braced, indented, listed


@dataclass(frozen=True)
class Theorem:
    name: str
    lemma: Script
    """For the module `Certificate`."""
    statement: Script
    proof: Script


def _quantified(quantifier: str, names: Sequence[str], notation: Notation) -> Script:
    return [f"{quantifier} {notation.variables(names)} : R,"] if names else []


def _for_all(names: Sequence[str], hypotheses: Iterable[str], conclusion: str, notation: Notation) -> Script:
    return [*_quantified("forall", names, notation), *(f"{h} ->" for h in hypotheses), conclusion]


def _point(names: Sequence[str], notation: Notation) -> str:
    """The list of all variables' values, by their numbers."""
    last, present = max((notation.numbers[name] for name in names), default=0), set(names)
    return listed(
        notation.variable(name) if name in present else "0" for name in list(notation.numbers)[:last]
    )


def _coordinates(names: Sequence[str], notation: Notation) -> list[str]:
    return [f"(env {notation.numbers[name]}%positive)" for name in names]


def _lemma(head: str, statement: str, script: Script) -> Script:
    return [f"Lemma {head} :", f"  {statement}.", "Proof.", *indented(script), "Qed.", ""]


def _constraints(goal: Goal) -> list[Constraint]:
    """A restriction's goals have no other hypotheses."""
    return [cited(goal.hypotheses, index, Constraint) for index in range(len(goal.hypotheses))]


def _assumed(name: str, assumption: Assumption, notation: Notation) -> tuple[str, Script, Script]:
    """The assumption about expressions, the same about reals, and tactics from the second to the first."""
    goals = [*(goal for goal, _ in assumption.premises), assumption.conclusion]
    names = variables_of(
        p for goal in goals for p in (goal.polynomial, *(h.polynomial for h in _constraints(goal)))
    )
    formal = [
        f"shows {notation.facts(_constraints(goal))} {notation.argument(goal.polynomial)}" for goal in goals
    ]
    real = [
        " ".join(
            _for_all(
                names,
                map(notation.fact, _constraints(g)),
                f"{notation.polynomial(g.polynomial)} >= 0",
                notation,
            )
        )
        for g in goals
    ]
    statement = [
        f"(* {assumption.comment} *)",
        "(",
        *(f"  ({text}) ->" for text in real[:-1]),
        f"  {real[-1]}",
        ") ->",
    ]
    premises = [f"premise_{i}" for i in range(1, len(goals))]
    binder = f"fun {notation.variables(names)} => " if names else ""
    arguments = [f"({binder}Checker.at_point {premise} {_point(names, notation)})" for premise in premises]
    bridge = [
        f"intros {' '.join(premises)} env _.",
        f"exact ({' '.join([name, *arguments, *_coordinates(names, notation)])}).",
    ]
    return " -> ".join(formal), statement, bridge


def universal(
    name: str, problem: Problem, fact: Fact | None, proofs: Sequence[Json], prover: Prover
) -> Theorem:
    """The fact holds wherever the constraints do. No fact stands for `False`."""
    notation, goal = prover.notation, Goal(FALSE, problem.constraints, RULES)
    script = prover.establish(goal, fact.constraint, proofs) if fact else prover.prove(goal, proofs[0])
    head, statement, proof = name, [], []
    for number, assumption in enumerate(prover.assumptions, 1):
        formal, real, bridge = _assumed(f"assumption_{number}", assumption, notation)
        head += f" (assumption_{number} : {formal})"
        statement += real
        proof += braced(bridge)
    claim = f"entails {notation.facts(problem.constraints)} ({notation.fact(fact) if fact else '-1 >= 0'})"
    hypotheses = map(notation.fact, problem.constraints)
    statement += _for_all(problem.variables, hypotheses, notation.fact(fact) if fact else "False", notation)
    result = f"Certificate.{name}"
    if prover.assumptions:
        assumed = [f"assumption_{number}" for number in range(1, len(prover.assumptions) + 1)]
        bridged = f"unshelve epose proof ({result}{' _' * len(assumed)}) as proved."
        proof, result = [f"intros {' '.join(assumed)}.", bridged, *proof], "proved"
    if problem.variables:
        proof.append(f"intros {notation.variables(problem.variables)}.")
    reading = "at_point" if fact else "nowhere"
    proof.append(f"Checker.conclude (Checker.{reading} {result} {_point(problem.variables, notation)}).")
    return Theorem(name, _lemma(head, claim, script), statement, proof)


def existential(
    name: str, problem: Problem, fact: Fact, script: Script, notation: Notation, parameter: str | None = None
) -> Theorem:
    """Some point meets the constraints and the fact, for each positive value of the parameter, if any."""
    facts = notation.facts([*problem.constraints, fact])
    statement = _quantified("exists", problem.variables, notation)
    statement += [
        *(f"{notation.fact(constraint)} /\\" for constraint in problem.constraints),
        notation.fact(fact),
    ]
    if parameter is None:
        claim, proof = f"satisfiable {facts}", [f"destruct Certificate.{name} as (env & proved)."]
    else:
        text = notation.variable(parameter)
        claim = f"always_satisfiable {text} {facts}"
        statement.insert(0, f"forall {text} : R, {text} > 0 ->")
        proof = [
            "intros r Hr.",
            f"destruct (Certificate.{name} r Hr) as (env & <- & proved).",
            "cbn [Checker.eval].",
        ]
    if problem.variables:
        proof.append(f"exists {', '.join(_coordinates(problem.variables, notation))}.")
    return Theorem(name, _lemma(name, claim, script), statement, [*proof, "Checker.conclude proved."])
