"""Whole certificates about programs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from ...kernel import FORMAT, VERSION, Json
from ...problem.polynomial import Polynomial
from ...problem.program import Matrix, Program, Requirement
from ..proofs.certificates import encode_problem
from ..proofs.steps import encode, encode_constraint, encode_map


@dataclass(frozen=True)
class Solution:
    values: Mapping[str, fmpq]
    proofs: Sequence[Json]
    """For each requirement, as the kernel reads them."""

    def encoded(self) -> Json:
        return {"values": {name: str(x) for name, x in self.values.items()}, "proofs": list(self.proofs)}


@dataclass(frozen=True)
class Stages:
    stages: Sequence[Json]
    floor: fmpq | None
    """Of the target; None if they show that there is no solution."""


def _requirement(requirement: Requirement) -> Json:
    if not isinstance(requirement, Matrix):
        return encode_problem(requirement)
    return {
        "order": requirement.order,
        "entries": [[i, j, encode(p)] for (i, j), p in sorted(requirement.entries.items())],
        "constraints": [*map(encode_constraint, requirement.constraints)],
    }


def _certificate(program: Program, claim: Json, proof: Json) -> Json:
    problem = {
        "sense": "find",
        "unknowns": list(program.unknowns),
        "polynomials": encode_map(program.polynomials),
        "objective": program.sense and {"sense": program.sense, "polynomial": encode(program.objective)},
        "requirements": [*map(_requirement, program.requirements)],
    }
    return {"format": FORMAT, "version": VERSION, "problem": problem, "claim": claim, "proof": proof}


def _found(program: Program, floor: fmpq | None, ceiling: fmpq | None) -> Json:
    if program.sense == "maximize":
        floor, ceiling = (None if end is None else -end for end in (ceiling, floor))
    lower, upper = (None if end is None else str(end) for end in (floor, ceiling))
    return {"kind": "found", "lower": lower, "upper": upper}


def solved(program: Program, solution: Solution) -> Json:
    ceiling = program.target.evaluate(solution.values) if program.sense else None
    return _certificate(
        program, _found(program, None, ceiling), {"solution": solution.encoded(), "stages": None}
    )


def bounded(program: Program, found: Stages) -> Json:
    stages = list(found.stages)
    if found.floor is None:
        return _certificate(program, {"kind": "infeasible"}, {"stages": stages})
    return _certificate(program, _found(program, found.floor, None), {"solution": None, "stages": stages})


def unbounded(program: Program, solution: Json, direction: Solution) -> Json:
    """The direction's proofs may go on beyond the program's requirements."""
    kept = Solution(direction.values, direction.proofs[: len(program.requirements)])
    return _certificate(program, {"kind": "unbounded"}, {"solution": solution, "direction": kept.encoded()})


def fact_at(position: int, weight: fmpq, curve: Mapping[str, Polynomial]) -> Json:
    return {"requirement": position, "weight": str(weight), "at": encode_map(curve)}
