"""The theorems about a statement: for all points by the lift, and for one point by its witness."""

import re
from collections.abc import Iterable, Sequence

from ....kernel import Json
from ....problem.expression import Node, leaf
from ....problem.polynomial import Polynomial
from ..syntax import Fact, Script
from ..theorems import Theorem, assuming, lemma
from .bridges import Bridges
from .guards import FALSE, Guards, chained, conjuncts, lines
from .witnesses import Met, along_curve, at_point
from .written import Real, Speller


def functions_in(statement: Iterable[str]) -> list[str]:
    """Those that the standard library lacks, each after the one that it uses."""
    words = set(re.findall(r"[\w']+", " ".join(statement)))
    return ["power", "cbrt"] if "cbrt" in words else ["power"] if "power" in words else []


class Stated:
    def __init__(self, bridges: Bridges) -> None:
        self._bridges, self._statement = bridges, bridges.statement

    def _terms(self) -> Sequence[Node]:
        """Those that the problem needs to be defined, besides its constraints."""
        head = self._statement.head
        return () if self._bridges.problem.is_denial else head.operands if head.is_formula else [head]

    def _written(self, quantifier: str, operator: str, formulas: Sequence[Node]) -> Script:
        real, variables = self._bridges.real, self._statement.variables
        body = lines(operator, formulas, Speller(self._bridges.terms, real, in_full=True))
        return [*[f"{quantifier} {real.quantified(variables)},"] * bool(variables), *body]

    def _named(self, name: str, formula: str) -> str:
        self._bridges.certificate += [f"Definition {name}_statement : formula :=", f"  {formula}.", ""]
        return f"{name}_statement"

    def _spelt_out(self, name: str, proof: str, statement: Script) -> Script:
        script = [
            f"pose proof ({proof}) as proved''.",
            f"unfold Parts.{name}, Certificate.{name}_statement in proved''.",
        ]
        for function in reversed(functions_in(statement)):
            script += [f"unfold {function}.", f"unfold Checker.{function} in proved''."]
        return [*script, "Checker.spell_out proved''."]

    def universal(self, name: str, fact: Fact | None, proofs: Sequence[Json]) -> Theorem:
        bridges, head = self._bridges, self._statement.head
        proved = bridges.proved_domain()
        guards = Guards(bridges.lift.domains, proved)
        premises = guards.premises(self._statement.constraints, self._terms())
        if fact is None:
            conclusion = FALSE
        elif head.is_formula:
            conclusion = guards.guarded(head, False)
        else:
            conclusion = Node(fact.relation, head, leaf(fact.right))
        claim, script = bridges.lifted(bridges.problem, fact, proofs)
        assumed = assuming(name, bridges.prover.algebra.assumptions, bridges.notation, Real())
        bridges.certificate += lemma(f"{name}_lifted{assumed.binders}", claim, script)
        formula = chained("implies", [*map(bridges.formula, [*premises, conclusion])])
        lifted = f"({name}_lifted {' '.join(assumed.names)})" if assumed.names else f"{name}_lifted"
        formula = self._named(name, formula)
        bridges.everywhere(name, self._statement, formula, lifted, proved, assumed.binders)
        statement = [*assumed.statement, *self._written("forall", "implies", [*premises, conclusion])]
        variables = " ".join(map(bridges.real.binder, self._statement.variables))
        proof = [
            *assumed.proof,
            *[f"intros {variables}."] * bool(variables),
            *self._spelt_out(name, f"{assumed.result} {variables}", statement),
            "Checker.restate proved''.",
        ]
        return Theorem(name, [], statement, proof, bool(assumed.names))

    def at_point(self, name: str, fact: Fact, witness: Json) -> Theorem:
        head = self._statement.head
        sides = head.operands if head.is_formula else (head, leaf(fact.right))
        claim = None if self._bridges.problem.is_denial else Node(fact.relation, *sides)
        return self._existential(name, claim, at_point(self._bridges, name, fact, witness))

    def along_curve(self, name: str, fact: Fact, witness: Json, parameter: str, small: bool) -> Theorem:
        if small and self._statement.integers:
            # Such a curve is a polynomial, so a bounded objective is constant along it.
            limit = Polynomial.of(fact.right.constant)
            return self.at_point(name, Fact(fact.left, f"{fact.relation}=", limit), witness)
        claim = Node(fact.relation, self._statement.head, leaf(fact.right))
        return self._existential(name, claim, along_curve(self._bridges, fact, witness, parameter, small))

    def _existential(self, name: str, claim: Node | None, met: Met) -> Theorem:
        """No claim stands for the denial of the statement's."""
        bridges, statement, notation = self._bridges, self._statement, self._bridges.notation
        guards = Guards(bridges.lift.domains)
        formulas = guards.premises(statement.constraints, self._terms())
        if claim is not None:
            formulas.append(claim)
        elif statement.head.operator == "!=":
            formulas += conjuncts(guards.guarded(Node("=", *statement.head.operands), True))
        else:
            formulas.append(Node("not", guards.guarded(statement.head, False)))
        bridges.certificate += lemma(f"{name}_met", met.claim, met.script)
        laws = bridges.laws(bridges.lift, [*statement.constraints, statement.head], None)
        given = [*bridges.problem.variables, *met.parameters]
        env = bridges.values(name, given, Real(), None, laws)
        wholes = [f"(Whole {notation.variable(n)})" for n in statement.integers]
        formula = chained("and", [*wholes, *map(bridges.formula, formulas)])
        formula = self._named(name, formula)
        script = [
            "intros met.",
            "apply no_laws.",
            *met.laws,
            *laws.script,
            "apply_checked (by_lowering met).",
        ]
        bridges.certificate += lemma(
            f"{name} {bridges.arguments(given)}", f"sat {env} {met.premise} -> sat {env} {formula}", script
        )
        written = self._written("exists", "and", formulas)
        values = {x: f"(env' {notation.numbers[x]}%positive)" for x in given} | met.values
        proof = [
            *met.opening(f"Certificate.{name}_met"),
            *self._spelt_out(name, f"Certificate.{name} {' '.join(values.values())} met'", written),
        ]
        for k, integer in enumerate(statement.integers):
            proof.append(f"destruct proved'' as [[whole'{k} equal'{k}] proved''].")
            values[integer] = f"whole'{k}"
        if statement.variables:
            proof.append(f"exists {', '.join(values[x] for x in statement.variables)}.")
        proof += [f"rewrite <- ?equal'{k}." for k in range(len(statement.integers))]
        return Theorem(name, [], [*met.quantifier, *written], [*proof, "Checker.restate proved''."])
