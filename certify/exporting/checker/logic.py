"""Cases of a disjunction, a name for a value, and no loss of generality."""

from __future__ import annotations

from .arithmetic import Json, Polynomial, constant, need, variable
from .definitions import new_facts
from .hypotheses import Constraint, Hypotheses
from .reading import fields, hypothesis_at, images_from, integer, polynomial_from, sized, typed
from .steps import LATER_RULES, Steps


def by_cases(steps: Steps, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
    _, index, proofs = fields(step, "rule hypothesis proofs")
    cases = hypothesis_at(index, hypotheses, "or").cases
    for case, proof in zip(cases, sized(proofs, len(cases)), strict=True):
        steps.prove(proof, goal, [*hypotheses, *case])


def by_definition(steps: Steps, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
    _, definition, proof = fields(step, "rule definition proof")
    steps.prove(proof, goal, [*hypotheses, *new_facts(definition, goal, hypotheses)])


def by_symmetry(steps: Steps, step: Json, goal: Polynomial, hypotheses: Hypotheses) -> None:
    """The maps generate a finite group, so each orbit has a point where the score is greatest."""
    _, indices, maps, score, proof = fields(step, "rule hypotheses maps score proof")
    places, score = {integer(index, 0) for index in typed(indices, list)}, polynomial_from(score)
    need(all(index < len(hypotheses) for index in places), "there is no such hypothesis")
    kept = {hypotheses[index] for index in places}
    allowed = kept | {Constraint(-h.polynomial, "=") for h in kept if h.relation == "="}
    remaining = [h if index in places else Constraint(constant(0)) for index, h in enumerate(hypotheses)]
    for images in map(images_from, typed(maps, list)):
        signed_names = {sign: x for x in images for sign in (variable(x), -variable(x))}
        targets = {signed_names.get(image) for image in images.values()}
        need(targets == set(images), "a symmetry is no signed permutation")
        need(goal.at(images) == goal, "a symmetry changes the goal")
        need(all(h.at(images) in allowed for h in kept), "a symmetry changes the hypotheses")
        remaining.append(Constraint(score - score.at(images)))
    steps.prove(proof, goal, remaining)


LATER_RULES.update(cases=by_cases, define=by_definition, symmetry=by_symmetry)
