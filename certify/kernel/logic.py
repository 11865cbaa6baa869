"""Rules that are no algebra: cases of a disjunction, a name for a value, and no loss of generality."""

from flint import fmpq

from ..problem import limits
from ..problem.definitions import Definition
from ..problem.hypotheses import Constraint, Either, up_to_sign
from ..problem.polynomial import Polynomial
from ..problem.work import spend
from . import data
from .data import Json, array, at, fields, integer, require
from .goal import Goal
from .identity import cited, hypothesis

_TOTAL = ("value", "cbrt", "exp", "sin", "cos", "atan")
_PARTIAL = {"inverse": (">",), "log": (">",), "root": (">=", ">")}
"""Their argument is a hypothesis, with one of these relations."""


def _cases(step: Json, goal: Goal) -> None:
    _, index, proofs = fields(step, "rule", "hypothesis", "proofs")
    cases = cited(goal.hypotheses, index, Either).cases
    for position, proof in enumerate(array(proofs, len(cases))):
        goal.given(*cases[position]).prove(proof, "proofs", position)


def defined(entry: Json, goal: Goal) -> Goal:
    """The goal with the facts of a new variable. Every point has a value for it, so none is lost."""
    function = data.choice(data.mapping(entry).get("function"), (*_TOTAL, *_PARTIAL))
    fields(entry, "variable", "function", "argument", *["index"] * (function == "root"))
    if function in _TOTAL:
        argument = data.polynomial(entry["argument"])
    else:
        argument = hypothesis(goal.hypotheses, entry["argument"], *_PARTIAL[function])
    name = data.name(entry["variable"])
    mentioned = [goal.polynomial, argument, *(p for h in goal.hypotheses for p in h.polynomials())]
    spend(len(mentioned))
    require(all(name not in p.variables for p in mentioned), f"the variable {name} is in use")
    exponent = fmpq(1, integer(entry["index"], 2, limits.MAX_DEGREE)) if function == "root" else None
    return goal.given(*Definition(name, function, (argument,), exponent).facts())


def _define(step: Json, goal: Goal) -> None:
    _, entry, proof = fields(step, "rule", "definition", "proof")
    with at("definition"):
        goal = defined(entry, goal)
    goal.prove(proof, "proof")


def _symmetry(step: Json, goal: Goal) -> None:
    """The maps generate a finite group, so each orbit has a point where the score is greatest."""
    _, indices, maps, body, proof = fields(step, "rule", "hypotheses", "maps", "score", "proof")
    kept = {integer(index, 0, len(goal.hypotheses) - 1) for index in array(indices)}
    known, score = {up_to_sign(goal.hypotheses[index]) for index in kept}, data.polynomial(body)
    leads = []
    for images in data.each(maps, "maps", data.polynomial_map):
        spend(len(kept))
        signed = [image if min(image.terms.values(), default=0) > 0 else -image for image in images.values()]
        require(
            set(signed) == set(map(Polynomial.variable, images)), "a map must permute variables, up to sign"
        )
        require(goal.polynomial.substitute(images) == goal.polynomial, "a map changes the goal")
        moved = {up_to_sign(goal.hypotheses[index].substitute(images)) for index in kept}
        require(moved <= known, "a map changes the hypotheses")
        leads.append(Constraint(score - score.substitute(images)))
    # The others need not hold at that point. They keep their places, and say nothing.
    rest = [h if index in kept else Constraint(Polynomial()) for index, h in enumerate(goal.hypotheses)]
    goal.only_given(*rest, *leads).prove(proof, "proof")


RULES = {"cases": _cases, "define": _define, "symmetry": _symmetry}
