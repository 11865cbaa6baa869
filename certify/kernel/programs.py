"""From a certificate about a program to a verdict. Nothing else makes a `ProgramVerdict`."""

from collections.abc import Mapping
from dataclasses import InitVar, dataclass, replace
from typing import ClassVar

from flint import fmpq

from ..problem import limits
from ..problem.errors import InputError, LimitError
from ..problem.expression import Node
from ..problem.hypotheses import Constraint
from ..problem.polynomial import Polynomial
from ..problem.program import Matrix, Program, Requirement, relation_of
from ..problem.work import metered, restart_meter
from . import data
from .claims import FORMAT, Verdict, _allowance, check, root_goal
from .consequences import check_stages
from .data import CertificateError, Json, array, at, choice, each, fields, integer, mapping, require
from .goal import FALSE
from .rules import FAMILIES
from .squares import check_semidefinite
from .statements import read_problem

_SEAL = object()
Values = Mapping[str, Polynomial]


@dataclass(frozen=True)
class ProgramVerdict:
    """A checked certificate. `floor` and `ceiling` bound the least value of `problem.target`."""

    seal: InitVar[object]
    certificate: Json
    problem: Program
    values: Values | None
    direction: Values | None
    floor: fmpq | None
    ceiling: fmpq | None
    used: frozenset[str]
    assumptions: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self, seal: object) -> None:
        if seal is not _SEAL:
            raise TypeError("only the kernel makes verdicts")

    @property
    def kind(self) -> str:
        return self.certificate["claim"]["kind"]

    @property
    def domain(self) -> tuple[Node, ...]:
        return self.problem.domain

    @property
    def families(self) -> list[str]:
        steps = [family for family, members in FAMILIES.items() if not self.used.isdisjoint(members)]
        return ["programs", *["consequences"] * bool(self.certificate["proof"].get("stages")), *steps]

    def conclusion(self, rounded: Mapping[str, str] | None = None) -> str:
        """What holds of the program. `rounded` may respell the bounds."""
        minimize = self.problem.sense == "minimize"
        if self.kind == "infeasible":
            return "no values of the unknowns meet the requirements"
        if self.kind == "unbounded":
            return f"the objective is unbounded {'below' if minimize else 'above'} on the solutions"
        claim = self.certificate["claim"] | dict(rounded or {})
        lower, upper, name = claim["lower"], claim["upper"], "infimum" if minimize else "supremum"
        parts = ["the values meet every requirement"] * (self.values is not None)
        if self.floor is not None and self.floor == self.ceiling:
            parts.append(f"{'minimum' if minimize else 'maximum'} = {lower}")
        elif lower and upper:
            parts.append(f"{lower} <= {name} <= {upper}")
        elif lower or upper:
            parts.append(f"{name} >= {lower}" if lower else f"{name} <= {upper}")
        return "; ".join(parts)


def is_about_program(certificate: Json) -> bool:
    problem = certificate.get("problem") if isinstance(certificate, dict) else None
    return isinstance(problem, dict) and problem.get("sense") == "find"


def _requirement(given: Json) -> Requirement:
    if "order" not in mapping(given):
        require(given.get("sense") == "prove", "a requirement is a claim or a matrix")
        return read_problem(given)
    size, listed, constraints = fields(given, "order", "entries", "constraints")
    order = integer(size, 1, limits.MAX_MATRIX_ORDER)

    def entry(row: Json) -> tuple[tuple[int, int], Polynomial]:
        i = integer(array(row, 3)[0], 0, order - 1)
        return (i, integer(row[1], i, order - 1)), data.polynomial(row[2])

    entries = dict(each(listed, "entries", entry))
    require(len(entries) == len(listed) and all(entries.values()), "an entry is zero, or listed twice")
    return Matrix(order, entries, tuple(each(constraints, "constraints", data.constraint)))


def _program(given: Json) -> Program:
    _, unknowns, named, aim, listed = fields(
        given, "sense", "unknowns", "polynomials", "objective", "requirements"
    )
    sense, objective = (None, {}) if aim is None else fields(aim, "sense", "polynomial")
    try:
        return Program(
            tuple(each(unknowns, "unknowns", data.name)),
            tuple(each(listed, "requirements", _requirement)),
            None if aim is None else choice(sense, ("minimize", "maximize")),
            data.polynomial(objective),
            data.polynomial_map(named),
        )
    except InputError as error:
        raise CertificateError(str(error), is_limit=isinstance(error, LimitError)) from None


def _solution(program: Program, solution: Json, used: set[str], is_direction: bool = False) -> Values:
    """Values that meet each requirement. A direction need only keep it, so terms without unknowns drop."""
    given, proofs = fields(solution, "values", "proofs")
    numbers = map(data.number, fields(given, *program.unknowns))
    values = dict(zip(program.unknowns, map(Polynomial.of, numbers), strict=True))
    zeros = dict.fromkeys(values, Polynomial())

    def valued(polynomial: Polynomial) -> Polynomial:
        return polynomial.substitute(values) - (polynomial.substitute(zeros) if is_direction else 0)

    for position, proof in enumerate(array(proofs, len(program.requirements))):
        with at("proofs", position):
            matrix = program.requirements[position]
            if isinstance(matrix, Matrix) and isinstance(proof, dict):
                is_constant = not matrix.constraints and not program.bound_variables(matrix)
                require(is_constant, "such a proof is for a matrix without variables and constraints")
                entries = {place: valued(p).constant for place, p in matrix.entries.items()}
                check_semidefinite(entries, matrix.order, proof)
                continue
            claim = program.claim(position)
            goal, relation = root_goal(claim), relation_of(claim)
            weakened = ">=" if is_direction and relation == ">" else relation
            goal.establish(Constraint(valued(claim.target), weakened), proof)
            require(not goal.assumptions, "such a proof may assume nothing")
            used |= goal.used | ({"statement"} if claim.statement else set())
    return values


def _ends(claim: Json, program: Program) -> tuple[fmpq | None, fmpq | None]:
    ends = [None if end is None else data.number(end) for end in fields(claim, "kind", "lower", "upper")[1:]]
    require(program.sense or ends == [None, None], "there is no objective to bound")
    floor, ceiling = [None if e is None else -e for e in ends[::-1]] if program.sense == "maximize" else ends
    return floor, ceiling


def check_program(certificate: Json) -> ProgramVerdict:
    """Check a certificate completely, or raise `CertificateError`."""
    name, version, given, claim, proof = fields(certificate, "format", "version", "problem", "claim", "proof")
    require(name == FORMAT and is_about_program(certificate), "this is not a certificate about a program")
    require(type(version) is int and version == 2, "a program needs format version 2")
    used: set[str] = set()
    values = direction = floor = ceiling = None
    with at("problem"), metered(_allowance(given) + limits.LIFT_WORK):
        program = _program(given)
    with at("claim"):
        kind = choice(mapping(claim).get("kind"), ("found", "infeasible", "unbounded"))
        floor, ceiling = _ends(claim, program) if kind == "found" else (None, None)
        require(kind == "found" or len(claim) == 1, "expected only the key kind")
    with at("proof"), metered(_allowance(certificate)):
        keys = {
            "found": ["solution", "stages"],
            "infeasible": ["stages"],
            "unbounded": ["solution", "direction"],
        }
        fields(proof, *keys[kind])
        if kind == "unbounded" or proof.get("solution") is not None:
            with at("solution"):
                values = _solution(program, proof["solution"], used)
        # Each half has the whole allowance, so that what `combine_ends` joins will verify.
        restart_meter()
        if kind == "unbounded":
            with at("direction"):
                direction = _solution(program, proof["direction"], used, is_direction=True)
                slope = program.target.substitute(direction).constant - program.target.constant
                require(slope < 0, "the objective does not improve in this direction")
        elif kind == "infeasible" or floor is not None:
            with at("stages"):
                check_stages(program, proof["stages"], FALSE if floor is None else program.target - floor)
        else:
            require(values is not None and proof["stages"] is None, "expected a solution, and no stages")
        if ceiling is not None:
            is_reached = values is not None and program.target.substitute(values).constant <= ceiling
            require(is_reached, "the values do not reach the claimed bound")
    return ProgramVerdict(_SEAL, certificate, program, values, direction, floor, ceiling, frozenset(used))


def check_any(certificate: Json) -> Verdict | ProgramVerdict:
    return check_program(certificate) if is_about_program(certificate) else check(certificate)


def combine_ends(solved: ProgramVerdict, bounded: ProgramVerdict) -> ProgramVerdict:
    """One verdict with the solution of the first and the stages of the second, without checking again."""
    require(solved.kind == bounded.kind == "found", "only the ends of an optimum can be combined")
    require(solved.certificate["problem"] == bounded.certificate["problem"], "the programs differ")
    require(solved.values is not None and bounded.floor is not None, "expected a solution and a bound")
    first, second = solved.certificate, bounded.certificate
    end = "lower" if solved.problem.sense == "minimize" else "upper"
    claim = first["claim"] | {end: second["claim"][end]}
    certificate = first | {"claim": claim, "proof": first["proof"] | {"stages": second["proof"]["stages"]}}
    return replace(solved, seal=_SEAL, certificate=certificate, floor=bounded.floor)
