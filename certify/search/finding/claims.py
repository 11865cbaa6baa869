"""A requirement with its values put in is an ordinary claim, for all the methods of `prove`."""

from collections.abc import Mapping
from dataclasses import replace

from flint import fmpq

from ...kernel import Json
from ...problem.expression import Node, leaf, postorder
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from ...problem.program import Program
from ..proofs import steps
from ..strategy.settings import Settings
from ..strategy.settle import settle
from .certificates import Solution

_SECONDS = 5.0  # for one claim; other values may be easier


def with_values(claim: Problem, values: Mapping[str, fmpq]) -> Problem:
    images = {name: Polynomial.of(value) for name, value in values.items()}
    if claim.statement is None:
        sides = claim.objective.substitute(images), claim.right.substitute(images)
        return replace(claim, objective=sides[0], right=sides[1], written=None)
    moved: dict[Node, Node] = {}
    for node in postorder([claim.statement.head]):
        is_leaf = node.operator == "polynomial"
        operands = [moved[operand] for operand in node.operands]
        moved[node] = leaf(node.polynomial.substitute(images)) if is_leaf else Node(node.operator, *operands)
    return Problem.of(replace(claim.statement, head=moved[claim.statement.head]))


def proofs_of(claim: Problem, settings: Settings) -> Json:
    """None unless it is proved."""
    if not claim.target.degree and not claim.hypotheses:
        # The denial of c > 0 is the hypothesis -c >= 0.
        value = claim.target.constant
        if value < 0 or (value == 0 if claim.strict else value > 0 and claim.relation == "="):
            return None
        term = steps.multiple(1 / value, [0]) if claim.strict else steps.multiple(value)
        return [steps.identity([term])] * (1 + (claim.relation == "="))
    seconds = max(0.1, min(_SECONDS, settings.clock.left))
    verdict = settle(claim, Settings.read("auto", time_limit=seconds, jobs=settings.clock.jobs)).verdict
    if verdict is None or verdict.assumptions or verdict.kind not in ("holds", "infeasible"):
        return None
    proof = verdict.certificate["proof"]
    return proof.get("proofs") or [steps.absurd(proof["bound"])] * (1 + (claim.relation == "="))


def proved(program: Program, values: Mapping[str, fmpq], settings: Settings) -> Solution | None:
    proofs = []
    for position in range(len(program.requirements)):
        proofs.append(proofs_of(with_values(program.claim(position), values), settings))
        if proofs[-1] is None:
            return None
    return Solution(values, proofs)


def with_strict_proofs(program: Program, weak: Solution, settings: Settings) -> Solution | None:
    """A solution from the relaxation's interior is strict wherever any is, but that needs its own proof."""
    proofs = list(weak.proofs)
    for position, requirement in enumerate(program.requirements):
        if isinstance(requirement, Problem) and requirement.strict:
            proofs[position] = proofs_of(with_values(requirement, weak.values), settings)
            if proofs[position] is None:
                return None
    return Solution(weak.values, proofs)
