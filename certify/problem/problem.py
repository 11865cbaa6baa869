"""What a user asks: an objective or an inequality between polynomials, over a set given by hypotheses."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, cast

from . import limits
from .definitions import Definition
from .errors import InputError
from .expression import RELATIONS, Node, Sense, Statement, postorder
from .hypotheses import Condition, Constraint, Hypothesis, Integer, Relation, up_to_sign
from .lift import Lift
from .notation import problem_text, statement_text
from .polynomial import Polynomial, natural_key
from .work import metered, spend, spent

__all__ = ["NAME", "ClaimRelation", "Constraint", "Problem", "Relation", "Sense", "variables_of"]

ClaimRelation = Literal[">=", ">", "=", "<=", "<"]

# Latin and Greek letters only, so that no name can pass for a number or an operator when printed.
NAME = re.compile(r"[A-Za-z_Α-ΡΣ-Ωα-ω][A-Za-z0-9_Α-ΡΣ-Ωα-ω]*")


@dataclass(frozen=True)
class Problem:
    """Minimize or maximize `objective`, or prove `objective relation right`, subject to `hypotheses`."""

    sense: Sense
    objective: Polynomial
    constraints: tuple[Constraint, ...] = ()
    relation: ClaimRelation = ">="
    right: Polynomial = field(default_factory=Polynomial)
    conditions: tuple[Condition, ...] = ()
    """Without a statement, these only say which variables are integers."""
    statement: Statement | None = None
    """If there is one, it is the problem, and `Problem.of` derived all else from it."""
    definitions: tuple[Definition, ...] = ()
    """Of the variables that stand for parts of the statement, each after those that it uses."""
    domain: tuple[Node, ...] = ()
    """The formulas under which the statement's operations are defined."""
    written: Statement | None = field(default=None, compare=False)
    """A polynomial problem before it was expanded. It is only shown."""

    @staticmethod
    def of(statement: Statement) -> Problem:
        return _lifted(statement, Lift(statement.variables))

    def with_integers(self, names: Iterable[str]) -> Problem:
        """For a problem without a statement."""
        ordered = sorted({*self.integers, *names}, key=natural_key)
        return replace(self, conditions=tuple([Integer(Polynomial.variable(name)) for name in ordered]))

    @property
    def hypotheses(self) -> tuple[Hypothesis, ...]:
        return self.constraints + self.conditions

    @cached_property
    def integers(self) -> tuple[str, ...]:
        return tuple([c.polynomial.variables[0] for c in self.conditions if isinstance(c, Integer)])

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """With those of the definitions."""
        if self.statement:
            return (*self.statement.variables, *(d.variable for d in self.definitions))
        return variables_of(
            [self.objective, self.right, *(p for h in self.hypotheses for p in h.polynomials())]
        )

    @property
    def stated_variables(self) -> tuple[str, ...]:
        return self.statement.variables if self.statement else self.variables

    @cached_property
    def target(self) -> Polynomial:
        """The polynomial to bound from below: to be minimized, or to be shown nonnegative."""
        difference = self.objective - self.right
        return -difference if self.sense == "maximize" or "<" in self.relation else difference

    @property
    def strict(self) -> bool:
        return self.relation in (">", "<")

    @property
    def is_polynomial(self) -> bool:
        """Whether it has only polynomial relations between real variables."""
        return not (self.statement or self.conditions)

    def require_polynomial(self, what: str) -> None:
        """For code that reads `objective` and `constraints` alone, and would answer another question."""
        if not self.is_polynomial:
            found = "a fraction, a root, a function or logic" if self.statement else "integer variables"
            raise InputError(f"{what} is for polynomials in real variables, and this has {found}")

    @property
    def is_denial(self) -> bool:
        """Whether the hypotheses say that the claim is false, and the problem is to prove -1 >= 0."""
        return self.statement is not None and _is_compound(self.statement.head)

    def domain_claims(self) -> list[Statement]:
        """For each formula of `domain`, the claim that it follows from the constraints that need none."""
        if self.statement is None:
            return []
        lift, partial = Lift(self.statement.variables), set[Node]()
        _lifted(self.statement, lift)
        for node in self.statement.nodes:
            if node in lift.domains or not partial.isdisjoint(node.operands):
                partial.add(node)
        total = tuple([c for c in self.statement.constraints if c not in partial])
        return [Statement("prove", formula, total, self.statement.integers) for formula in self.domain]

    def same_as(self, other: Problem) -> bool:
        """The same question, up to the order of constraints and the side on which terms stand."""
        if not (self.statement and other.statement):
            return self.statement == other.statement and _essence(self) == _essence(other)
        mine, theirs = self.statement, other.statement
        if replace(mine, constraints=theirs.constraints) == theirs and {*mine.constraints} == {
            *theirs.constraints
        }:
            return True
        # One lift for both gives equal parts equal names.
        lift = Lift([*mine.variables, *theirs.variables])
        return _essence(_lifted(mine, lift)) == _essence(_lifted(theirs, lift))

    def __str__(self) -> str:
        """The problem in the `.pop` notation."""
        if self.statement:
            return statement_text(self.statement)
        head = (
            f"{self.objective} {self.relation} {self.right}" if self.sense == "prove" else str(self.objective)
        )
        return problem_text(self.sense, head, [*map(str, self.constraints)], self.integers)


def variables_of(polynomials: Iterable[Polynomial]) -> tuple[str, ...]:
    return tuple(sorted({name for p in polynomials for name in p.variables}, key=natural_key))


def _essence(problem: Problem) -> tuple[object, ...]:
    claim = Constraint(problem.target, cast(Relation, problem.relation.replace("<", ">")))
    return problem.sense, up_to_sign(claim), set(map(up_to_sign, problem.hypotheses))


def _is_compound(head: Node) -> bool:
    return head.is_formula and (head.operator == "!=" or head.operator not in RELATIONS)


def _lifted(statement: Statement, lift: Lift) -> Problem:
    head, relation, right = statement.head, ">=", Polynomial()
    size = sum([1 + len(node.operands) + len(node.polynomial) for node in statement.nodes])
    limits.within(len(statement.nodes), limits.MAX_NODES, "the number of nodes in a statement")
    found: list[Hypothesis] = [Integer(Polynomial.variable(name)) for name in statement.integers]
    lift.leave_scope()
    with metered(limits.LIFT_WORK + limits.LIFT_WORK_PER_PART * size, "the work to expand the statement"):
        found += [h for constraint in statement.constraints for h in lift.hypotheses(constraint)]
        if _is_compound(head):
            found, objective = found + lift.hypotheses(head, False), Polynomial.of(-1)
        elif head.is_formula:
            found += lift.facts(head.operands)
            relation, (objective, right) = head.operator, map(lift.value, head.operands)
        else:
            found, objective = found + lift.facts([head]), lift.value(head)
        excess = spent() - limits.LIFT_WORK_PER_PART * size
    # One certificate may hold many statements, so they share what their length does not account for.
    spend(max(excess, 0))
    nodes = postorder([head, *statement.constraints])
    return Problem(
        statement.sense,
        objective,
        tuple([h for h in found if isinstance(h, Constraint)]),
        cast(ClaimRelation, relation),
        right,
        tuple([h for h in found if not isinstance(h, Constraint)]),
        statement,
        lift.definitions,
        tuple(dict.fromkeys([formula for node in nodes for formula in lift.domains.get(node, ())])),
    )
