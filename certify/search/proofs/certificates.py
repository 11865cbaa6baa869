"""Whole certificates: a statement, a claim and a proof, and their one spelling as text."""

import json
from collections.abc import Mapping

from flint import fmpq

from ...kernel import FORMAT, VERSION, Json
from ...kernel.rules import RULES, VERSION_1
from ...problem.expression import table
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from .steps import encode, encode_constraint, encode_map


def encode_problem(problem: Problem) -> Json:
    encoded: Json = {"sense": problem.sense, "variables": list(problem.stated_variables)}
    if statement := problem.statement:
        rows, (head, *constraints) = table([statement.head, *statement.constraints])
        graph = [encode(row) if isinstance(row, Polynomial) else [row[0], *row[1]] for row in rows]
        return encoded | {
            "integers": [*problem.integers],
            "graph": graph,
            "head": head,
            "constraints": constraints,
        }
    encoded["objective"] = encode(problem.objective)
    if problem.sense == "prove":
        encoded |= {"relation": problem.relation, "right": encode(problem.right)}
    encoded["constraints"] = [encode_constraint(constraint) for constraint in problem.constraints]
    return encoded | ({"integers": [*problem.integers]} if problem.integers else {})


def _fits_version_1(proof: Json) -> bool:
    parts = [proof]
    while parts:
        if isinstance(part := parts.pop(), list):
            parts += part
        elif isinstance(part, dict) and (rule := part.get("rule")) != "identity":
            # A variable may be called `rule` too, but a coefficient never spells one.
            if isinstance(rule, str) and rule in RULES and rule not in VERSION_1:
                return False
            parts += part.values()
    return True


def certificate(problem: Problem, claim: Json, proof: Json) -> Json:
    """In the oldest version of the format that can hold it."""
    is_old = problem.is_polynomial and _fits_version_1(proof)
    if witness := proof.get("witness"):
        is_old &= witness["kind"] in VERSION_1 and "cases" not in witness
    head = {"format": FORMAT, "version": 1 if is_old else VERSION}
    return head | {"problem": encode_problem(problem), "claim": claim, "proof": proof}


def ends(problem: Problem, floor: fmpq | None, ceiling: fmpq | None) -> Json:
    """A claim's `lower` and `upper`, from bounds for `problem.target`."""
    if problem.sense == "maximize":
        floor, ceiling = (None if end is None else -end for end in (ceiling, floor))
    return {
        "lower": None if floor is None else str(floor),
        "upper": None if ceiling is None else str(ceiling),
    }


def bounds(
    problem: Problem,
    floor: fmpq | None = None,
    proof: Json = None,
    ceiling: fmpq | None = None,
    witness: Json = None,
) -> Json:
    """`proof` shows target >= floor; `witness` shows that the target's infimum is at most `ceiling`."""
    claim = {"kind": "bounds"} | ends(problem, floor, ceiling)
    return certificate(problem, claim, {"bound": proof, "witness": witness})


def unbounded(problem: Problem, witness: Json) -> Json:
    return certificate(problem, {"kind": "unbounded"}, {"witness": witness})


def infeasible(problem: Problem, proof: Json) -> Json:
    return certificate(problem, {"kind": "infeasible"}, {"bound": proof})


def holds(problem: Problem, *proofs: Json) -> Json:
    return certificate(problem, {"kind": "holds"}, {"proofs": list(proofs)})


def fails(problem: Problem, witness: Json, side: str = "below") -> Json:
    return certificate(problem, {"kind": "fails"}, {"witness": witness, "side": side})


def point(
    coordinates: Mapping[str, Polynomial | fmpq],
    system: Mapping[str, Polynomial] | None = None,
    cofactors: Mapping[str, Mapping[str, Polynomial]] | None = None,
) -> Json:
    return {
        "kind": "point",
        "coordinates": encode_map({name: Polynomial.of(x) for name, x in coordinates.items()}),
        "system": encode_map(system or {}),
        "cofactors": {place: encode_map(multiples) for place, multiples in (cofactors or {}).items()},
    }


def curve(numerators: Mapping[str, Polynomial], denominator: Polynomial) -> Json:
    return {"kind": "curve", "coordinates": encode_map(numerators), "denominator": encode(denominator)}


def dumps(data: Json) -> str:
    """Deterministic text, with one line for each part so that the claim is easy to find."""
    parts = (f'"{key}":{json.dumps(value, separators=(",", ":"))}' for key, value in data.items())
    return "{\n" + ",\n".join(parts) + "\n}\n"
