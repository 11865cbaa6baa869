"""From steps to tactics, where hypotheses are formulas. Identities go on to the prover of version 1."""

from collections.abc import Callable, Sequence

from ....kernel import Json, data
from ....kernel.goal import FALSE, Goal
from ....kernel.identity import cited, hypothesis
from ....kernel.integers import whole
from ....kernel.logic import defined
from ....problem.definitions import Definition
from ....problem.hypotheses import Constraint, Either, Integer
from ....problem.polynomial import Polynomial
from ....search.proofs import steps
from .. import balls
from ..prover import Prover, checked
from ..refusals import OutOfReach
from ..syntax import Notation, Script, braced, listed
from . import analysis, trees
from .envelopes import Envelopes
from .formulas import Formulas
from .primitives import characterization, real_function

_NOTHING = Constraint(Polynomial())
_MANY_HYPOTHESES = 8


def _abbreviated(goal: Goal) -> Script:
    return ["abbreviate."] * (len(goal.hypotheses) > _MANY_HYPOTHESES)


class _Algebra(Prover):
    """Its hypotheses are all polynomial. It hands back the steps that it does not know."""

    def __init__(self, notation: Notation, general: Callable[[Goal, Json], Script]) -> None:
        super().__init__(notation)
        self._general = general

    def knows(self, rule: str) -> bool:
        return rule in self._rules

    def prove(self, goal: Goal, step: Json) -> Script:
        if self.knows(step["rule"]):
            return super().prove(goal, step)
        return ["apply by_formulas.", *self._general(goal, step)]


class FormulaProver:
    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.algebra = _Algebra(notation, self.prove)
        self.text = Formulas(notation, self.algebra.definitions)
        self.envelopes = Envelopes(self.algebra)
        self._rules: dict[str, Callable[[Goal, Json], Script]] = {
            "absurd": self._absurd,
            "split": self._split,
            "lemmas": self._lemmas,
            "substitute": self._substitute,
            "eliminate": self._eliminate,
            "ball": lambda goal, step: self.prove(goal, balls.spelt_out(step, goal)),
            "cases": self._cases,
            "define": self._define,
            "symmetry": self._symmetry,
            "integer": self._integer,
            "envelope": self._analysis,
            "law": self._analysis,
            "tree": lambda goal, step: self.prove(goal, trees.spelt_out(step, goal)),
            "whole": self._whole,
        }

    def prove(self, goal: Goal, step: Json) -> Script:
        if step["rule"] in self._rules:
            return [*_abbreviated(goal), *self._rules[step["rule"]](goal, step)]
        if not self.algebra.knows(step["rule"]):
            raise OutOfReach(f"its proof uses the rule `{step['rule']}`, which has no proof in Coq")
        plain = [h if isinstance(h, Constraint) else _NOTHING for h in goal.hypotheses]
        return ["apply via_algebra.", *self.algebra.prove(goal.only_given(*plain), step)]

    def establish(self, goal: Goal, fact: Constraint, proofs: Sequence[Json]) -> Script:
        if fact.relation == ">":
            refuted = goal.given(Constraint(-fact.polynomial)).asking(FALSE)
            return [checked("via_refuting"), *self.prove(refuted, proofs[0])]
        first = self.prove(goal.asking(fact.polynomial), proofs[0])
        if fact.relation == ">=":
            return [checked("via_gap"), *first]
        second = self.prove(goal.asking(-fact.polynomial), proofs[1])
        return [checked("via_both_gaps"), *braced(first), *second]

    def _absurd(self, goal: Goal, step: Json) -> Script:
        return ["apply via_absurdity.", *self.prove(goal.asking(FALSE), step["proof"])]

    def _split(self, goal: Goal, step: Json) -> Script:
        cut = data.polynomial(step["polynomial"])
        return [
            f"apply (via_cases {self.text.polynomial(cut)}).",
            *braced(self.prove(goal.given(Constraint(cut, ">")), step["positive"])),
            *self.prove(goal.given(Constraint(-cut)), step["nonpositive"]),
        ]

    def _lemmas(self, goal: Goal, step: Json) -> Script:
        script = []
        for lemma in step["lemmas"]:
            fact = data.constraint(lemma["fact"])
            if fact.relation == ">=" and lemma["proofs"][0]["rule"] == "envelope":
                script += analysis.envelope(
                    goal.asking(fact.polynomial), lemma["proofs"][0], self.text, self.envelopes
                )[0]
            else:
                script.append(f"apply (via_lemma {self.text.fact(fact)}).")
                script += braced(self.establish(goal, fact, lemma["proofs"]))
            script += _abbreviated(goal)
            goal = goal.given(fact)
        return script + self.prove(goal, step["proof"])

    def _restated(self, goal: Goal) -> str:
        """Written out, so that later steps do not expand the substitution again."""
        return f"{self.text.restated(goal.hypotheses)} {self.text.polynomial(goal.polynomial)}"

    def _substitute(self, goal: Goal, step: Json) -> Script:
        forward, inverse = data.polynomial_map(step["forward"]), data.polynomial_map(step["inverse"])
        maps, goal = " ".join(map(self.notation.substitution, (forward, inverse))), goal.substituted(forward)
        return [checked(f"via_substitution {maps} {self._restated(goal)}"), *self.prove(goal, step["proof"])]

    def _eliminate(self, goal: Goal, step: Json) -> Script:
        script = []
        for index, name in step["pairs"]:
            equation = hypothesis(goal.hypotheses, index, "=")
            scale = 1 / equation.derivative(name).constant
            image = Polynomial.variable(name) - equation * scale
            solved = f"{self.notation.variable(name)} {self.text.polynomial(image)}"
            goal = goal.substituted({name: image})
            script.append(checked(f"via_elimination {index} {solved} ({scale}) {self._restated(goal)}"))
        return script + self.prove(goal, step["proof"])

    def _cases(self, goal: Goal, step: Json) -> Script:
        disjunction = cited(goal.hypotheses, step["hypothesis"], Either)
        script = [checked(f"via_disjunction {step['hypothesis']} {self.text.cases(disjunction)}")]
        for case, proof in zip(disjunction.cases, step["proofs"], strict=True):
            script += ["apply next_case.", *braced(self.prove(goal.given(*case), proof))]
        return [*script, "apply no_more_cases."]

    def _define(self, goal: Goal, step: Json) -> Script:
        script, goal = self.define(goal, step["definition"])
        return script + self.prove(goal, step["proof"])

    def define(self, goal: Goal, entry: Json) -> tuple[Script, Goal]:
        sources = [entry["argument"]] if isinstance(entry["argument"], int) else []
        argument = (
            hypothesis(goal.hypotheses, sources[0], ">=", ">")
            if sources
            else data.polynomial(entry["argument"])
        )
        exponent = 1 / data.number(str(entry["index"])) if "index" in entry else None
        definition = Definition(entry["variable"], entry["function"], (argument,), exponent)
        a, t = self.text.polynomial(argument), self.notation.variable(definition.variable)
        law = f"(fun env => defined ({characterization(definition.function, exponent, [a], t, 'env')}))"
        function = f"(fun r : R => {real_function(definition.function, exponent, ['r'])})%R"
        facts = self.text.formulas(definition.facts())
        return [
            checked(f"via_definition {function} {a} {t} {law} {self.notation.indices(sources)} {facts}")
        ], defined(entry, goal)

    def _symmetry(self, goal: Goal, step: Json) -> Script:
        score, maps = data.polynomial(step["score"]), [*map(data.polynomial_map, step["maps"])]
        chosen = set(step["hypotheses"])
        kept = [h if index in chosen else _NOTHING for index, h in enumerate(goal.hypotheses)]
        leads = [Constraint(score - score.substitute(images)) for images in maps]
        moves = listed(map(self.notation.substitution, maps))
        return [
            checked(f"via_symmetry {moves} {self.text.polynomial(score)} {self.text.restated(kept)}"),
            *self.prove(goal.only_given(*kept, *leads), step["proof"]),
        ]

    def _integer(self, goal: Goal, step: Json) -> Script:
        cut = whole(step["terms"], goal.hypotheses)
        terms = listed(
            f"(({data.number(c)})%Z, {self.notation.indices(factors)})" for c, factors in step["terms"]
        )
        return [
            checked(f"via_integer {terms}"),
            *braced(self.prove(goal.given(Constraint(cut - 1)), step["positive"])),
            *self.prove(goal.given(Constraint(-cut)), step["nonpositive"]),
        ]

    def _analysis(self, goal: Goal, step: Json) -> Script:
        if step["rule"] == "law":
            script, fact = analysis.law(goal, step, self.text)
        else:
            script, fact = analysis.envelope(goal, step, self.text, self.envelopes)
        place = len(goal.hypotheses)
        terms, cofactors = (
            ([], {place: Polynomial.of(1)}) if fact.relation == "=" else ([steps.multiple(1, [place])], {})
        )
        return script + self.prove(goal.given(fact), steps.identity(terms, cofactors))

    def _whole(self, goal: Goal, step: Json) -> Script:
        """A rule for Coq only: a name for a polynomial in integers, by the cited equation, is an integer."""
        name, equation = Polynomial.variable(step["name"]), hypothesis(goal.hypotheses, step["equation"], "=")
        places = [index for index, h in enumerate(goal.hypotheses) if isinstance(h, Integer)]
        atoms = self.text.formulas(goal.hypotheses[index] for index in places)
        law = (
            f"whole_value env {atoms} {' '.join(map(self.text.polynomial, (name, name - equation)))} eq_refl"
        )
        added = f"{self.notation.indices([*places, step['equation']])} {self.text.formulas([Integer(name)])}"
        return [
            checked(f"via_law (fun env => {law}) {added}"),
            *self.prove(goal.given(Integer(name)), step["proof"]),
        ]
