"""Lemmas that pass between a statement as written and the kernel's polynomials."""

from collections.abc import Mapping, Sequence
from contextlib import suppress

from ....kernel import Json, Verdict
from ....kernel.goal import FALSE, Goal
from ....kernel.rules import RULES
from ....problem.expression import Node, Statement, leaf
from ....problem.hypotheses import Constraint
from ....problem.lift import Lift
from ....problem.problem import Problem
from ..refusals import OutOfReach
from ..syntax import Fact, Script, listed
from ..theorems import lemma
from .formulas import Primed
from .guards import Guards, chained, reflected
from .laws import Laws
from .primitives import real_function
from .rules import FormulaProver
from .written import Real, Speller, Terms, evaluated


def statement_of(problem: Problem) -> Statement:
    if problem.statement:
        return problem.statement
    facts = map(Fact.of, problem.constraints)
    constraints = tuple(Node(f.relation, leaf(f.left), leaf(f.right)) for f in facts)
    head = leaf(problem.objective)
    if problem.sense == "prove":
        head = Node(problem.relation, head, leaf(problem.right))
    return Statement(problem.sense, head, constraints, problem.integers)


class Bridges:
    """Collects the module `Parts`, which gives each variable its real value, and the module `Certificate`."""

    def __init__(self, verdict: Verdict) -> None:
        self.verdict, self.problem = verdict, verdict.problem
        self.statement = statement_of(self.problem)
        self.lift = evaluated(self.statement)
        self.terms = Terms(self.lift)
        self.notation = Primed(self.problem.variables)
        self.prover = FormulaProver(self.notation)
        self.speller = Speller(self.terms, self.notation)
        self.real = Real(self.statement.integers)
        self.parts: Script = []
        self.certificate = self.prover.algebra.definitions

    def formula(self, formula: Node) -> str:
        return reflected(formula, self.speller)

    def laws(self, lift: Lift, roots: Sequence[Node], proved: Mapping[Node, str] | None) -> Laws:
        """Without `proved`, the kernel's variables are given, and meet their facts."""
        laws = Laws(lift, self.terms, self.speller, self.prover.text, defining=proved is not None)
        laws.add(roots, proved or {})
        return laws

    def values(self, name: str, given: Sequence[str], real: Real, lift: Lift | None, laws: Laws) -> str:
        """Define the values of the parts, and of the lift's variables, from those of the given variables."""
        lets, speller = {}, Speller(self.terms, real)
        for definition in lift.definitions if lift else ():
            arguments = [f"({real.polynomial(argument)})" for argument in definition.arguments]
            lets[definition.variable] = real_function(definition.function, definition.exponent, arguments)
        lets |= {self.terms.variable(part): speller.meaning(part) for part in laws.parts}
        return self.define(name, given, real, lets)

    def define(self, name: str, given: Sequence[str], real: Real, lets: Mapping[str, str]) -> str:
        """A point as a function of the given variables. The result applies it to a lemma's own."""
        known = {*given, *lets}
        for variable in [*given, *lets]:
            self.notation.variable(variable)
        point = [real.variable(x) if x in known else "0" for x in self.notation.numbers]
        self.parts += [
            f"Definition {name} {real.binders(given)} :=",
            *(f"  let {real.variable(variable)} := {text} in" for variable, text in lets.items()),
            f"  point {listed(point)}.",
            f"Strategy expand [{name}].",
            "",
        ]
        return f"(Parts.{name} {self.arguments(given)})"

    def arguments(self, names: Sequence[str]) -> str:
        for name in names:
            self.notation.variable(name)
        return " ".join(f"value_{self.notation.numbers[name]}" for name in names)

    def lifted(self, problem: Problem, fact: Fact | None, proofs: Sequence[Json]) -> tuple[str, Script]:
        """What the kernel proved, and the proof. No fact stands for `False`."""
        goal, text = Goal(FALSE, problem.hypotheses, RULES), self.prover.text
        shown = text.fact(fact.constraint if fact else Constraint(FALSE))
        script = (
            self.prover.establish(goal, fact.constraint, proofs)
            if fact
            else self.prover.prove(goal, proofs[0])
        )
        return f"follows {text.formulas(problem.hypotheses)} {shown}", script

    def everywhere(
        self,
        name: str,
        statement: Statement,
        formula: str,
        lifted: str,
        proved: Mapping[Node, str],
        head: str = "",
    ) -> None:
        """The formula holds at every point, by the lemma `lifted` about this statement's polynomials."""
        lift = self.lift if statement is self.statement else evaluated(statement)
        laws, variables = (
            self.laws(lift, [*statement.constraints, statement.head], proved),
            self.statement.variables,
        )
        env = self.values(name, variables, self.real, lift, laws)
        script = [
            "apply no_laws.",
            *(
                f"use (integer_variable _ {self.notation.variable(n)} {self.arguments([n])})."
                for n in statement.integers
            ),
            *laws.script,
            f"apply_checked (by_lifting {lifted}).",
        ]
        self.certificate += lemma(f"{name}{head} {self.arguments(variables)}", f"sat {env} {formula}", script)

    def proved_domain(self) -> dict[Node, str]:
        """Prove the conditions of the domain that follow from the constraints. Each gets a tactic."""
        proved: dict[Node, str] = {}
        entries = self.verdict.certificate.get("domain", ())
        for claim, proofs in zip(self.problem.domain_claims(), entries, strict=False):
            if proofs is not None:
                # Without its proof a condition stays a guard, and the theorem is still the problem's.
                with suppress(OutOfReach):
                    proved[claim.head] = self._condition(f"domain_{len(proved) + 1}", claim, proofs)
                self.prover.algebra.assumptions.clear()
        return proved

    def _condition(self, name: str, claim: Statement, proofs: Sequence[Json]) -> str:
        side = Problem.of(claim)
        lifted = self.lifted(side, Fact(side.objective, side.relation, side.right), proofs)
        if self.prover.algebra.assumptions:
            raise OutOfReach("a condition of the domain rests on a restriction")
        inner = Guards(self.lift.domains).of([claim.head])
        needs = chained("and", [*map(self.formula, [*claim.constraints, *inner])])
        needs, guard = self.prover.text.named("premises", "formula", needs), self.formula(claim.head)
        self.certificate += lemma(f"{name}_lifted", *lifted)
        self.everywhere(name, claim, f"(Imp {needs} {guard})", f"{name}_lifted", {})
        return f"recall {needs} {guard} ({name} {self.arguments(self.statement.variables)})."
