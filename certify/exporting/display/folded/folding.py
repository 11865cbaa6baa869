"""From the steps of a proof to its identities and cases, without the bookkeeping."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

from flint import fmpq

from ....kernel import data
from ....problem.definitions import Definition
from ....problem.hypotheses import Constraint, Hypothesis
from ....problem.polynomial import Polynomial
from ....problem.problem import Problem
from ..outline import Step, walk
from .identities import Identity, Scene, read
from .sums import Term

_RULES = ("identity", "absurd", "lemmas", "substitute", "eliminate", "define", "symmetry")
_FORKS = ("split", "cases", "integer")
_MOST_DEFINITIONS = 200
_FUNCTIONS = ("value", "inverse", "root", "cbrt", "abs", "max", "min")


@dataclass(frozen=True)
class Block:
    kind: Literal["claim", "case", "symmetry", "denial"]
    facts: Sequence[Hypothesis]
    items: Sequence["Item"] = ()


Item = Identity | Block


def identities(items: Sequence[Item]) -> Iterator[Identity]:
    for item in items:
        yield from identities(item.items) if isinstance(item, Block) else [item]


def can_fold(problem: Problem, roots: Sequence[Step]) -> bool:
    def is_algebraic(step: Step) -> bool:
        if step.rule == "identity":
            terms = step.data["terms"] + (step.data["denominator"] or {"terms": []})["terms"]
            return all(term["kind"] == "squares" for term in terms)
        if step.rule == "define":
            return step.data["definition"]["function"] in _FUNCTIONS
        return step.rule in _RULES + _FORKS

    if len(problem.definitions) > _MOST_DEFINITIONS:
        return False
    return all(d.function in _FUNCTIONS for d in problem.definitions) and all(map(is_algebraic, walk(roots)))


class Folder:
    def __init__(self, problem: Problem) -> None:
        taken = problem.stated_variables
        stems = (stem + "_" * k for k in count() for stem in "uwtzs")
        self._stem = next(stem for stem in stems if not any(name.startswith(stem) for name in taken))
        self.definitions: list[Definition] = []
        """Of the named values, in the printed variables."""
        self._by_definition: set[Polynomial] = set()
        back: dict[str, Polynomial] = {}
        for definition in problem.definitions:
            back = self._named(definition, back)
        self.scene = Scene(Polynomial(), (), back).having(problem.hypotheses)

    def _named(self, definition: Definition, back: dict[str, Polynomial]) -> dict[str, Polynomial]:
        arguments = tuple(argument.substitute(back) for argument in definition.arguments)
        if definition.function == "value":
            return back | {definition.variable: arguments[0]}
        for known in self.definitions:
            if known == replace(definition, variable=known.variable, arguments=arguments):
                return back | {definition.variable: Polynomial.variable(known.variable)}
        own = replace(definition, variable=f"{self._stem}{len(self.definitions) + 1}", arguments=arguments)
        self.definitions.append(own)
        equations = [h for h in own.facts() if isinstance(h, Constraint) and h.relation == "="]
        self._by_definition |= {h.polynomial for h in equations}
        return back | {definition.variable: Polynomial.variable(own.variable)}

    def proved(self, fact: Constraint, step: Step, outer: Scene) -> list[Item]:
        """The proof of an inequality, which is given in the printed variables."""
        is_strict = fact.relation == ">"
        if not fact.polynomial.degree and (size := fact.polynomial.constant) > 0:
            return [Identity(fact.polynomial, is_strict, (), (Term.of(size),), (), ())]
        is_absurd = is_strict or step.goal == -1 == fact.polynomial
        scene = replace(outer, goal=fact.polynomial, is_strict=is_strict, is_absurd=is_absurd)
        items = self._items(step, scene)
        if is_strict and any(each.goal == -1 or each.cites(-fact.polynomial) for each in identities(items)):
            return [Block("denial", [Constraint(-fact.polynomial)]), *items]
        return items

    def _items(self, step: Step, scene: Scene) -> list[Item]:
        scene, given = scene.having(step.hypotheses), step.data
        if step.rule == "identity":
            return [read(given, scene, self._by_definition)]
        if step.rule == "lemmas":
            return self._with_lemmas(step, scene)
        if step.rule == "split" and not scene.is_absurd:
            above, below = step.children
            # In the other case there is nothing to show.
            if [*_gained(below, scene)] == [Constraint(scene.goal)]:
                return [Block("denial", _gained(above, scene)), *self._items(above, scene)]
        if step.rule in _FORKS:
            return [
                Block("case", _gained(child, scene), self._items(child, scene)) for child in step.children
            ]
        (child,) = step.children
        if step.rule == "symmetry":
            return [Block("symmetry", _gained(child, scene)), *self._items(child, scene)]
        if step.rule == "absurd":
            scene = replace(scene, is_absurd=True)
        elif step.rule == "substitute":
            images = {x: p.substitute(scene.back) for x, p in data.polynomial_map(given["inverse"]).items()}
            scene = replace(scene, back={**scene.back, **images})
        elif step.rule == "eliminate":
            used = [scene.polynomial(index) for index, _ in given["pairs"]]
            kept = [h for h in used if h and h not in self._by_definition]
            scene = replace(scene, eliminated=(*scene.eliminated, *kept))
        else:
            entry, cited = given["definition"], given["definition"]["argument"]
            argument = step.polynomial(cited) if isinstance(cited, int) else data.polynomial(cited)
            exponent = fmpq(1, entry["index"]) if "index" in entry else None
            definition = Definition(entry["variable"], entry["function"], (argument,), exponent)
            scene = replace(scene, back=self._named(definition, dict(scene.back)))
        return self._items(child, scene)

    def _with_lemmas(self, step: Step, scene: Scene) -> list[Item]:
        children, lemmas = iter(step.children), []
        for position, lemma in enumerate(step.data["lemmas"]):
            known = scene.having(step.children[-1].hypotheses[: len(step.hypotheses) + position])
            fact = data.constraint(lemma["fact"]).substitute(scene.back)
            sides = [fact] if fact.relation != "=" else [Constraint(fact.polynomial * s) for s in (1, -1)]
            lemmas.append(
                (fact, [item for side in sides for item in self.proved(side, next(children), known)])
            )
        items = self._items(next(children), scene)
        for fact, told in reversed(lemmas):
            if fact.polynomial and not self._is_evident(fact, told):
                items = _joined(fact, told, items) or [Block("claim", [fact], told), *items]
        return items

    def _is_evident(self, fact: Constraint, told: Sequence[Item]) -> bool:
        """As a + b > 0 for positive a and b, a >= c for a >= b >= c, or that a denominator is not zero."""
        if len(told) != 1 or not isinstance(only := told[0], Identity) or only.goal != fact.polynomial:
            return False
        if only.is_strict and not only.equations and [term.factors for term in only.terms] == [frozenset()]:
            named = {d.variable for d in self.definitions if d.function == "inverse"}
            if any(named.intersection(f.variables) for term in only.left_terms for f, _ in term.factors):
                return True
        if any(term.factors for term in only.left_terms):
            return False
        if only.equations:
            return only.is_strict and not any(term.factors for term in only.terms)
        if fact.polynomial == -1:
            return False
        is_linear = all(sum(f.degree * k for f, k in term.factors) <= 1 for term in only.terms)
        if is_linear and len(fact.polynomial) <= 3 and len(only.terms) <= 4:
            return True
        return len(fact.polynomial) <= 6 and all(term.is_monomial for term in only.terms)


def _gained(child: Step, scene: Scene) -> Sequence[Hypothesis]:
    return scene.having(child.hypotheses).hypotheses[len(scene.hypotheses) :]


def _joined(fact: Constraint, told: Sequence[Item], items: Sequence[Item]) -> list[Item] | None:
    """The lemma's identity put into the last one, if nothing else needs the lemma."""
    if not (told and items):
        return None
    (*before, lemma), (*others, last) = told, items
    if not (isinstance(lemma, Identity) and isinstance(last, Identity)) or fact.relation == "=":
        return None
    earlier = [*before, *others]
    if not all(isinstance(item, Block) and item.kind == "claim" for item in earlier):
        return None
    if any(each.cites(fact.polynomial) for each in identities(earlier)):
        return None
    joined = last.taking(lemma)
    return [*earlier, joined] if joined and not joined.cites(fact.polynomial) else None
