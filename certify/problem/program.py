"""What `find` asks: values of unknowns that meet requirements, in which they occur linearly."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Literal

from flint import fmpq

from . import limits
from .errors import InputError
from .expression import Node
from .hypotheses import Constraint, Relation, up_to_sign
from .notation import spellings
from .polynomial import Monomial, Polynomial, monomial_text
from .problem import Problem, variables_of

MAX_UNKNOWNS = 20_000
_WRITTEN_ORDER = 12
"""A larger matrix is shown by its nonzero entries."""


@dataclass(frozen=True)
class Matrix:
    """The claim that a symmetric matrix is positive semidefinite wherever the constraints hold."""

    order: int
    entries: Mapping[tuple[int, int], Polynomial]
    """Those with i <= j that are not zero."""
    constraints: tuple[Constraint, ...] = ()

    @cached_property
    def variables(self) -> tuple[str, ...]:
        return variables_of([*self.entries.values(), *(c.polynomial for c in self.constraints)])

    def vector(self, unknowns: Collection[str]) -> list[str]:
        """The names z_1, z_2, ..., without those in use."""
        taken = {*self.variables, *unknowns}
        names = (f"z_{k}" for k in count(1) if f"z_{k}" not in taken)
        return [next(names) for _ in range(self.order)]

    def claim(self, unknowns: Collection[str]) -> Problem:
        """z^T M z >= 0."""
        z = [*map(Polynomial.variable, self.vector(unknowns))]
        form = Polynomial.sum(p * (z[i] * z[j] * (1 if i == j else 2)) for (i, j), p in self.entries.items())
        return Problem("prove", form, self.constraints)

    def rows(self) -> list[list[Polynomial]]:
        places = range(self.order)
        return [[self.entries.get((min(i, j), max(i, j)), Polynomial()) for j in places] for i in places]

    def __str__(self) -> str:
        if self.order <= _WRITTEN_ORDER:
            return "[" + ", ".join([f"[{', '.join(map(str, row))}]" for row in self.rows()]) + "] >> 0"
        entries = [f"({i + 1}, {j + 1}): {p}" for (i, j), p in sorted(self.entries.items())]
        return f"symmetric({', '.join([str(self.order), *entries])}) >> 0"


Requirement = Problem | Matrix
"""A claim for all values of its variables that are no unknowns."""


def relation_of(claim: Problem) -> Relation:
    """How the claim's target compares with zero."""
    return "=" if claim.relation == "=" else ">" if claim.strict else ">="


def linear_forms(polynomial: Polynomial, unknowns: Collection[str]) -> dict[Monomial, Polynomial]:
    """The coefficient of each monomial in the other variables."""
    forms: dict[Monomial, dict[Monomial, fmpq]] = defaultdict(dict)
    for monomial, coefficient in polynomial:
        inner = tuple([pair for pair in monomial if pair[0] in unknowns])
        forms[tuple([pair for pair in monomial if pair[0] not in unknowns])][inner] = coefficient
    return {monomial: Polynomial(form) for monomial, form in forms.items()}


def check_linear(polynomial: Polynomial, unknowns: Collection[str]) -> None:
    for monomial in polynomial.terms:
        if sum([exponent for name, exponent in monomial if name in unknowns]) > 1:
            raise InputError(
                f"the term {monomial_text(monomial)} is not linear in the unknowns; "
                "fix the value of one factor, or make the product an unknown of its own"
            )


def check_requirement(requirement: Requirement, unknowns: frozenset[str]) -> None:
    if isinstance(requirement, Matrix):
        bodies, around = [*requirement.entries.values()], [c.polynomial for c in requirement.constraints]
    else:
        bodies, around = [requirement.target], [p for h in requirement.hypotheses for p in h.polynomials()]
    if misplaced := [name for name in variables_of(around) if name in unknowns]:
        raise InputError(
            f"the unknown {misplaced[0]} must occur linearly: not in a function, a denominator, "
            "'or', 'not', '!=' or after 'with'"
        )
    for body in bodies:
        check_linear(body, unknowns)


@dataclass(frozen=True)
class Program:
    unknowns: tuple[str, ...]
    """Real numbers."""
    requirements: tuple[Requirement, ...]
    sense: Literal["minimize", "maximize"] | None = None
    objective: Polynomial = field(default_factory=Polynomial)
    polynomials: Mapping[str, Polynomial] = field(default_factory=dict)
    """Names for polynomials whose coefficients are unknowns. They only say how values are shown."""
    written: str | None = field(default=None, compare=False)
    """The user's text. It is only shown."""
    arrays: Mapping[str, tuple[tuple[int, ...], list[Polynomial]]] = field(
        default_factory=dict, compare=False
    )
    """The shape and the entries of each variable of a cvxpy problem. They are only shown."""

    def __post_init__(self) -> None:
        limits.within(len(self.unknowns), MAX_UNKNOWNS, "the number of unknowns")
        if len(self.names) < len(self.unknowns) or not self.names.isdisjoint(self.polynomials):
            raise InputError("an unknown is listed twice")
        if stray := [name for name in self.objective.variables if name not in self.names]:
            raise InputError(f"the objective may hold only unknowns, and {stray[0]} is none")
        for polynomial in [self.objective, *self.polynomials.values()]:
            check_linear(polynomial, self.names)
        for requirement in self.requirements:
            check_requirement(requirement, self.names)

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(self.unknowns)

    @cached_property
    def all_names(self) -> frozenset[str]:
        return self.names.union(self.polynomials, *map(self.bound_variables, self.requirements))

    @cached_property
    def target(self) -> Polynomial:
        """The linear form to be minimized."""
        return -self.objective if self.sense == "maximize" else self.objective

    @property
    def domain(self) -> tuple[Node, ...]:
        """A requirement is asked only where its operations are defined."""
        claims = [requirement for requirement in self.requirements if isinstance(requirement, Problem)]
        return tuple(dict.fromkeys([formula for claim in claims for formula in claim.domain]))

    def claim(self, position: int) -> Problem:
        requirement = self.requirements[position]
        return requirement.claim(self.names) if isinstance(requirement, Matrix) else requirement

    def bound_variables(self, requirement: Requirement) -> list[str]:
        stated = requirement.variables if isinstance(requirement, Matrix) else requirement.stated_variables
        return [name for name in stated if name not in self.names]

    def shown_values(self, values: Mapping[str, Polynomial]) -> dict[str, Polynomial]:
        """Each named polynomial, and each unknown that is not among their coefficients."""
        hidden = set(variables_of(self.polynomials.values()))
        numbers = {name: values[name] for name in self.unknowns if name not in hidden}
        return numbers | {name: p.substitute(values) for name, p in self.polynomials.items()}

    def same_as(self, other: object) -> bool:
        """The same question, up to the order of its parts and the side on which terms stand."""
        if not isinstance(other, Program):
            return False
        mine, theirs = (
            (p.names, p.sense, p.objective, dict(p.polynomials), set(map(_essence, p.requirements)))
            for p in (self, other)
        )
        return mine == theirs

    def requirement_text(self, requirement: Requirement) -> str:
        if isinstance(requirement, Matrix):
            head, conditions = str(requirement), [*map(str, requirement.constraints)]
        else:
            head = f"{requirement.objective} {requirement.relation} {requirement.right}"
            conditions = [*map(str, requirement.constraints)]
            if stated := requirement.statement:
                lets, (head, *conditions) = spellings([stated.head, *stated.constraints], self.all_names)
                head = "; ".join([*lets, head])
            conditions += [f"integer {name}" for name in requirement.integers]
        names = ", ".join(self.bound_variables(requirement))
        return head + f" for all {names}" * bool(names) + f" with {', '.join(conditions)}" * bool(conditions)

    def __str__(self) -> str:
        lines = [f"find {', '.join(self.unknowns)}"]
        lines += [f"let {name} = {polynomial}" for name, polynomial in self.polynomials.items()]
        lines += [f"{self.sense} {self.objective}"] * bool(self.sense)
        lines += ["such that"] * bool(self.requirements)
        return "\n".join([*lines, *(f"  {self.requirement_text(r)}" for r in self.requirements)])


def _essence(requirement: Requirement) -> object:
    if isinstance(requirement, Matrix):
        conditions = frozenset(map(up_to_sign, requirement.constraints))
        return requirement.order, frozenset(requirement.entries.items()), conditions
    claim = up_to_sign(Constraint(requirement.target, relation_of(requirement)))
    return requirement.statement or (claim, frozenset(map(up_to_sign, requirement.hypotheses)))
