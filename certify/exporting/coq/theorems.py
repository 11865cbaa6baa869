"""The theorems of a file: each is proved about expressions, then stated again about real numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...kernel import Json
from ...kernel.goal import FALSE, Goal
from ...kernel.identity import cited
from ...kernel.rules import RULES
from ...problem.problem import Constraint, Problem, variables_of
from .curves import curve_script, far_point
from .points import point_script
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
    is_assuming: bool = False
    """Whether it has hypotheses that the file does not prove."""


def _quantified(quantifier: str, names: Sequence[str], notation: Notation) -> Script:
    return [f"{quantifier} {notation.variables(names)} : R,"] if names else []


def _for_all(names: Sequence[str], hypotheses: Iterable[str], conclusion: str, notation: Notation) -> Script:
    return [*_quantified("forall", names, notation), *(f"{h} ->" for h in hypotheses), conclusion]


def _point(names: Sequence[str], notation: Notation, real: Notation) -> str:
    """The list of all variables' values, by their numbers."""
    last, present = max((notation.numbers[name] for name in names), default=0), set(names)
    return listed(real.variable(name) if name in present else "0" for name in list(notation.numbers)[:last])


def _coordinates(names: Sequence[str], notation: Notation) -> list[str]:
    return [f"(env {notation.numbers[name]}%positive)" for name in names]


def lemma(head: str, statement: str, script: Script) -> Script:
    return [f"Lemma {head} :", f"  {statement}.", "Proof.", *indented(script), "Qed.", ""]


def _constraints(goal: Goal) -> list[Constraint]:
    """A restriction's goals have no other hypotheses."""
    return [cited(goal.hypotheses, index, Constraint) for index in range(len(goal.hypotheses))]


def _assumed(
    name: str, assumption: Assumption, notation: Notation, real: Notation
) -> tuple[str, Script, Script]:
    """The assumption about expressions, the same about reals, and tactics from the second to the first."""
    goals = [*(goal for goal, _ in assumption.premises), assumption.conclusion]
    names = variables_of(
        p for goal in goals for p in (goal.polynomial, *(h.polynomial for h in _constraints(goal)))
    )
    formal = [
        f"shows {notation.facts(_constraints(goal))} {notation.argument(goal.polynomial)}" for goal in goals
    ]
    texts = [
        " ".join(
            _for_all(
                names,
                map(real.fact, _constraints(g)),
                f"{real.polynomial(g.polynomial)} >= 0",
                real,
            )
        )
        for g in goals
    ]
    statement = [
        f"(* {assumption.comment} *)",
        "(",
        *(f"  ({text}) ->" for text in texts[:-1]),
        f"  {texts[-1]}",
        ") ->",
    ]
    premises = [f"premise_{i}" for i in range(1, len(goals))]
    binder = f"fun {real.variables(names)} => " if names else ""
    arguments = [
        f"({binder}Checker.at_point {premise} {_point(names, notation, real)})" for premise in premises
    ]
    bridge = [
        f"intros {' '.join(premises)} env _.",
        f"exact ({' '.join([name, *arguments, *_coordinates(names, notation)])}).",
    ]
    return " -> ".join(formal), statement, bridge


@dataclass(frozen=True)
class Assumed:
    """What a theorem needs for the assumptions of its restrictions."""

    names: list[str]
    binders: str
    statement: Script
    proof: Script
    result: str
    """After `proof`, the lemma with its assumptions met."""


def assuming(name: str, assumptions: Sequence[Assumption], notation: Notation, real: Notation) -> Assumed:
    names = [f"assumption_{number}" for number in range(1, len(assumptions) + 1)]
    binders, statement, proof = "", [], []
    for assumed, assumption in zip(names, assumptions, strict=True):
        formal, written, bridge = _assumed(assumed, assumption, notation, real)
        binders += f" ({assumed} : {formal})"
        statement += written
        proof += braced(bridge)
    if not names:
        return Assumed([], "", [], [], f"Certificate.{name}")
    bridged = f"unshelve epose proof (Certificate.{name}{' _' * len(names)}) as proved."
    return Assumed(names, binders, statement, [f"intros {' '.join(names)}.", bridged, *proof], "proved")


class Expanded:
    """Writes the theorems of version 1, about expanded polynomials."""

    def __init__(self, problem: Problem, prover: Prover) -> None:
        self._problem, self._prover = problem, prover

    def universal(self, name: str, fact: Fact | None, proofs: Sequence[Json]) -> Theorem:
        problem, prover = self._problem, self._prover
        notation, goal = prover.notation, Goal(FALSE, problem.constraints, RULES)
        script = prover.establish(goal, fact.constraint, proofs) if fact else prover.prove(goal, proofs[0])
        assumed = assuming(name, prover.assumptions, notation, notation)
        claim = (
            f"entails {notation.facts(problem.constraints)} ({notation.fact(fact) if fact else '-1 >= 0'})"
        )
        hypotheses = map(notation.fact, problem.constraints)
        statement = _for_all(
            problem.variables, hypotheses, notation.fact(fact) if fact else "False", notation
        )
        reading, point = "at_point" if fact else "nowhere", _point(problem.variables, notation, notation)
        proof = [
            *assumed.proof,
            *[f"intros {notation.variables(problem.variables)}."] * bool(problem.variables),
            f"Checker.conclude (Checker.{reading} {assumed.result} {point}).",
        ]
        return Theorem(
            name,
            lemma(name + assumed.binders, claim, script),
            assumed.statement + statement,
            proof,
            bool(assumed.names),
        )

    def at_point(self, name: str, fact: Fact, witness: Json) -> Theorem:
        facts = [*self._problem.constraints, fact.constraint]
        if witness["kind"] == "curve":
            witness = far_point(witness, facts)
        script = point_script(self._prover, witness, facts, [*map(str, range(len(facts) - 1))])
        return _existential(name, self._problem, fact, script, self._prover.notation)

    def along_curve(self, name: str, fact: Fact, witness: Json, parameter: str, small: bool) -> Theorem:
        facts = [*self._problem.constraints, fact.constraint]
        script = curve_script(self._prover, witness, facts, parameter, small)
        return _existential(name, self._problem, fact, script, self._prover.notation, parameter)


def _existential(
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
    return Theorem(name, lemma(name, claim, script), statement, [*proof, "Checker.conclude proved."])
