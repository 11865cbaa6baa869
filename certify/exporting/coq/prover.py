"""From a certificate's steps to tactics. Each rule is one lemma of the library."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count

from ...kernel import Json, data
from ...kernel.goal import FALSE, Goal
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from . import balls, restrictions
from .boxes import side
from .syntax import Notation, Script, braced, indented, listed
from .terms import positive_point, term_text

Obligation = tuple[Constraint, Sequence[Json]]
"""A fact, and the steps that establish it."""


def checked(lemma: str) -> str:
    """Apply a lemma whose first premise is a boolean condition."""
    return f"apply_checked ({lemma})." if " " in lemma else f"apply_checked {lemma}."


class Prover:
    """Follows the kernel's goals, which Coq works out for itself, and collects what the tactics refer to."""

    def __init__(self, notation: Notation, beside: "Prover | None" = None) -> None:
        """A prover `beside` another writes to the same module."""
        self.notation = notation
        self.definitions: Script = beside.definitions if beside else []
        self.assumptions: list[restrictions.Assumption] = []
        self._numbers: Iterator[int] = beside._numbers if beside else count(1)
        self._identities = 0
        self._rules = {
            "identity": self._identity,
            "absurd": self._absurd,
            "split": self._split,
            "lemmas": self._lemmas,
            "substitute": self._substitute,
            "eliminate": self._eliminate,
            "ball": self._ball,
            "root": self._root,
            "instance": self._instance,
            **dict.fromkeys(["tangency", "gradient", "tentacle", "polar"], self._restriction),
        }

    def prove(self, goal: Goal, step: Json) -> Script:
        return self._rules[step["rule"]](goal, step)

    def establish(self, goal: Goal, fact: Constraint, proofs: Sequence[Json]) -> Script:
        if fact.relation == ">":
            refuted = goal.given(Constraint(-fact.polynomial)).asking(FALSE)
            return [checked("by_refuting"), *self.prove(refuted, proofs[0])]
        first = self.prove(goal.asking(fact.polynomial), proofs[0])
        if fact.relation == ">=":
            return [checked("by_gap"), *first]
        return [
            checked("by_both_gaps"),
            *braced(first),
            *self.prove(goal.asking(-fact.polynomial), proofs[1]),
        ]

    def establish_all(
        self, goal: Goal, obligations: Iterable[Obligation], images: Mapping[str, Polynomial]
    ) -> Script:
        """Each fact holds at the point `images`."""
        script = []
        for fact, proofs in obligations:
            moved = Constraint(fact.polynomial.substitute(images), fact.relation)
            script += ["apply next_fact.", *braced(self.establish(goal, moved, proofs))]
        return [*script, "apply no_more_facts."]

    def bring_in(
        self, lemma: str, goal: Goal, name: str, equation: Polynomial, ends: Sequence[Json]
    ) -> tuple[Script, Goal]:
        """A new variable in [-1, 1] that solves the equation. `ends` show its signs at -1 and 1."""
        script = ["split."]
        for end, proof in zip((-1, 1), ends, strict=True):
            script += braced(
                self.prove(goal.asking(end * equation.substitute({name: Polynomial.of(end)})), proof)
            )
        head = checked(f"{lemma} {self.notation.variable(name)} {self.notation.argument(equation)}")
        return [head, *braced(script)], goal.given(side(name), Constraint(equation, "="))

    def _define(self, kind: str, entries: list[str]) -> str:
        """A list's text if it is short, and otherwise the name of its definition."""
        if sum(map(len, entries)) < 50:
            return listed(entries)
        name = f"{kind}_{self._identities}"
        body = [f"{entry};" for entry in entries[:-1]] + entries[-1:]
        self.definitions += [f"Definition {name} := [", *indented(body), "].", ""]
        return name

    def _identity(self, goal: Goal, step: Json) -> Script:
        self._identities = next(self._numbers)

        def define(kind: str, terms: Json) -> str:
            return self._define(kind, [term_text(term, goal.hypotheses, self.notation) for term in terms])

        terms = define("terms", step["terms"])
        multiples = [
            f"Cofactor {self.notation.index(i)} {self.notation.argument(data.polynomial(q))}"
            for i, q in step["cofactors"]
        ]
        cofactors = self._define("cofactors", multiples)
        if step["denominator"] is None:
            return [checked(f"by_identity {terms} {cofactors}")]
        anchor, parts = step["denominator"]["anchor"], step["denominator"]["terms"]
        denominator = define("denominator", parts)
        if anchor is None:
            sample = self.notation.substitution(positive_point(parts))
            return [checked(f"by_continuity {sample} {denominator} {terms}")]
        factor = (
            f"({data.number(anchor['scale'])}) {anchor['power']} {self.notation.indices(anchor['factors'])}"
        )
        return [checked(f"by_anchored_identity {factor} {denominator} {terms} {cofactors}")]

    def _absurd(self, goal: Goal, step: Json) -> Script:
        return ["apply by_absurdity.", *self.prove(goal.asking(FALSE), step["proof"])]

    def _split(self, goal: Goal, step: Json) -> Script:
        cut = data.polynomial(step["polynomial"])
        return [
            f"apply (by_cases {self.notation.argument(cut)}).",
            *braced(self.prove(goal.given(Constraint(cut, ">")), step["positive"])),
            *self.prove(goal.given(Constraint(-cut)), step["nonpositive"]),
        ]

    def _lemmas(self, goal: Goal, step: Json) -> Script:
        script = []
        for lemma in step["lemmas"]:
            fact = data.constraint(lemma["fact"])
            script.append(f"apply (by_lemma ({self.notation.fact(fact)})).")
            script += braced(self.establish(goal, fact, lemma["proofs"]))
            goal = goal.given(fact)
        return script + self.prove(goal, step["proof"])

    def _substitute(self, goal: Goal, step: Json) -> Script:
        forward, inverse = data.polynomial_map(step["forward"]), data.polynomial_map(step["inverse"])
        maps = " ".join(map(self.notation.substitution, (forward, inverse)))
        return [checked(f"by_substitution {maps}"), *self.prove(goal.substituted(forward), step["proof"])]

    def _eliminate(self, goal: Goal, step: Json) -> Script:
        script = []
        for index, name in step["pairs"]:
            equation = goal.hypotheses[index].polynomial
            scale = 1 / equation.derivative(name).constant
            image = Polynomial.variable(name) - equation * scale
            solved = f"{self.notation.variable(name)} {self.notation.argument(image)}"
            script.append(checked(f"by_elimination {index} {solved} ({scale})"))
            goal = goal.substituted({name: image})
        return script + self.prove(goal, step["proof"])

    def _ball(self, goal: Goal, step: Json) -> Script:
        return self.prove(goal, balls.spelt_out(step, goal))

    def _root(self, goal: Goal, step: Json) -> Script:
        script, extended = self.bring_in("by_root", goal, step["name"], step["equation"], step["ends"])
        return script + self.prove(extended, step["proof"])

    def _instance(self, goal: Goal, step: Json) -> Script:
        images, needs = step["images"], step["needs"]
        return [
            checked(f"by_instance {self.notation.substitution(images)} {self.notation.facts(needs)} (-1)"),
            *braced(self.prove(goal.only_given(*needs), step["proof"])),
            *self.establish_all(goal, zip(needs, step["met"], strict=True), images),
        ]

    def _restriction(self, goal: Goal, step: Json) -> Script:
        assumption = restrictions.assumption(step, goal)
        self.assumptions.append(assumption)
        script = [f"apply assumption_{len(self.assumptions)}."]
        for premise, proof in assumption.premises:
            script += braced(self.prove(premise, proof))
        head = checked(f"by_instance [] [] {self.notation.argument(goal.polynomial)}")
        return [head, *braced(script), "apply no_more_facts."]
