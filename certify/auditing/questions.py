"""What a certificate must be about to count as evidence. Claims with equal questions are solved together."""

import hashlib
import math
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from ..kernel import Verdict
from ..kernel.measures import MEASURES, Box
from ..kernel.programs import ProgramVerdict
from ..problem.expression import Node, leaf
from ..problem.polynomial import Polynomial
from ..problem.problem import Problem, Sense
from ..problem.program import Program
from ..rationals import to_fraction
from .intervals import Interval

AnyVerdict = Verdict | ProgramVerdict

CERTIFIED_HIERARCHIES = ("lasserre", *MEASURES)


@dataclass(frozen=True)
class Question:
    """The problem's optimum or truth; with a hierarchy, that hierarchy's value at an order."""

    problem: Problem
    hierarchy: str | None = None
    order: int = 0
    box: Box | None = None
    """For a density hierarchy: the feasible set."""
    program: Program | None = None
    """If there is one, the question is its optimum, and `problem` holds only the sense and the objective."""

    @cached_property
    def key(self) -> str:
        """The same however the problem was typed, and safe as a file name."""
        problem, relation = self.problem, self.problem.relation.replace("<", ">")
        parts = [problem.sense, relation, problem.target, self.hierarchy, self.order]
        parts += [] if problem.is_polynomial else [problem.statement and problem, *problem.integers]
        parts += [self.program] if self.program else []
        text = "\n".join([*map(str, parts), *sorted(set(map(str, problem.constraints)))])
        return hashlib.sha256(text.encode()).hexdigest()[:24]

    @property
    def program_text(self) -> str | None:
        return (self.program.written or str(self.program)) if self.program else None

    @property
    def limit(self) -> "Question | None":
        """For Lasserre's hierarchy: the optimum under the constraints that this order can use.

        The hierarchy's value cannot pass it, which a point shows exactly; a functional only comes close.
        """
        if self.hierarchy != "lasserre":
            return None
        used = tuple(c for c in self.problem.constraints if c.polynomial.degree <= 2 * self.order)
        return Question(Problem(self.problem.sense, self.problem.objective, used))

    def is_answered_by(self, verdict: AnyVerdict) -> bool:
        if self.program or isinstance(verdict, ProgramVerdict):
            return self.program is not None and self.program.same_as(verdict.problem)
        if verdict.assumptions or not verdict.problem.same_as(self.problem):
            return False
        claim = verdict.certificate["claim"]
        if self.hierarchy is None:
            return verdict.kind in ("bounds", "unbounded", "infeasible", "holds", "fails")
        if self.hierarchy == "lasserre":
            spare = [max(-1, 2 * self.order - c.polynomial.degree) for c in verdict.problem.constraints]
            return verdict.kind == "relaxation" and claim["degrees"] == [2 * self.order, *spare]
        return (
            verdict.kind == "density_hierarchy"
            and (claim["measure"], claim["degree"]) == (self.hierarchy, self.order)
            and Box.read(claim["box"], verdict.problem) == self.box
        )


def as_optimum(claim: Problem) -> Problem:
    """`left >= right` bounds the minimum of left - right; the right side's constant stays out of it."""
    sense: Sense = "minimize" if claim.relation == ">=" else "maximize"
    if claim.statement is None:
        objective = claim.objective - claim.right + claim.right.constant
        return Problem(sense, objective, claim.constraints, conditions=claim.conditions)
    head, right = claim.statement.head.operands
    if right is not leaf(claim.right.constant):
        head = Node("+", head, Node("-", right), *[leaf(claim.right.constant)] * bool(claim.right.constant))
    return Problem.of(replace(claim.statement, sense=sense, head=head))


def as_claim(problem: Problem, floor: fmpq) -> Problem:
    """That the target is at least `floor`, under the very same hypotheses."""
    if problem.statement is None:
        right = Polynomial.of(floor)
        return Problem("prove", problem.target, problem.constraints, ">=", right, problem.conditions)
    relation, bound = ("<=", -floor) if problem.sense == "maximize" else (">=", floor)
    head = Node(relation, problem.statement.head, leaf(bound))
    return Problem.of(replace(problem.statement, sense="prove", head=head))


def target_enclosure(verdict: AnyVerdict | None) -> Interval:
    """Of the quantity that the verdict bounds, with the sign that makes it a minimum."""
    if verdict is None:
        return Interval()
    if verdict.kind in ("unbounded", "infeasible"):
        end = math.inf if verdict.kind == "infeasible" else -math.inf
        return Interval(end, end)
    return Interval(
        -math.inf if verdict.floor is None else to_fraction(verdict.floor),
        math.inf if verdict.ceiling is None else to_fraction(verdict.ceiling),
    )


def enclosure(verdict: AnyVerdict | None) -> Interval:
    """Of the optimum or the hierarchy's value, with the user's sign."""
    found = target_enclosure(verdict)
    return -found if verdict and verdict.problem.sense == "maximize" else found
