"""Which theorems a verdict gives, and what is left out."""

from collections.abc import Sequence
from typing import Protocol

from ...kernel import Json, Verdict, data
from ...problem.errors import InputError
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from .refusals import OTHER_FORMAT, OutOfReach
from .syntax import Fact, fresh
from .theorems import Theorem

_OPPOSITE = {">=": "<", ">": "<=", "<=": ">", "<": ">="}


class Writer(Protocol):
    """Makes theorems from facts about the kernel's polynomials."""

    def universal(self, name: str, fact: Fact | None, proofs: Sequence[Json]) -> Theorem:
        """The fact holds wherever the constraints do. No fact stands for `False`."""

    def at_point(self, name: str, fact: Fact, witness: Json) -> Theorem:
        """Some point meets the constraints and the fact. A curve's points do from some place on."""

    def along_curve(self, name: str, fact: Fact, witness: Json, parameter: str, small: bool) -> Theorem:
        """One does for each positive parameter. With `small`, the hard values are those near 0."""


def theorems(verdict: Verdict, writer: Writer) -> tuple[list[Theorem], list[str]]:
    """The theorems, and a sentence for each part of the claim that they do not cover."""
    problem, proof = verdict.problem, verdict.certificate["proof"]
    match verdict.kind:
        case "bounds":
            return _bounds(verdict, writer)
        case "holds":
            claim = Fact(problem.objective, problem.relation, problem.right)
            return [writer.universal("claim_holds", claim, proof["proofs"])], []
        case "infeasible":
            return [writer.universal("infeasible", None, [proof["bound"]])], []
        case "fails":
            relation = _OPPOSITE.get(problem.relation, "<" if proof["side"] == "below" else ">")
            violated = Fact(problem.objective, relation, problem.right)
            return [writer.at_point("counterexample", violated, proof["witness"])], []
        case "unbounded":
            return [_along_curve("unbounded", problem, None, proof["witness"], writer)], []
    raise InputError(
        "cannot export to Coq: the claim is about the value of a relaxation, not about the polynomial; "
        f"`certify bound` finds a bound on the polynomial itself, and {OTHER_FORMAT}"
    )


def _bounds(verdict: Verdict, writer: Writer) -> tuple[list[Theorem], list[str]]:
    problem, claim, proof = verdict.problem, verdict.certificate["claim"], verdict.certificate["proof"]
    proved, witnessed = ("lower", "upper") if problem.sense == "minimize" else ("upper", "lower")

    def theorem(end: str) -> Theorem:
        name, value = f"{end}_bound", Polynomial.of(data.number(claim[end]))
        fact = Fact(problem.objective, ">=" if end == "lower" else "<=", value)
        if end == proved:
            return writer.universal(name, fact, [proof["bound"]])
        if proof["witness"]["kind"] == "curve":
            return _along_curve(name, problem, value, proof["witness"], writer)
        return writer.at_point(name, fact, proof["witness"])

    found, refusals = [], {}
    for end in (proved, witnessed):
        try:
            found += [theorem(end)] if claim[end] is not None else []
        except OutOfReach as refusal:
            refusals[end] = refusal
    if not found:
        raise next(iter(refusals.values()))
    return found, [
        f"The certificate's {end} bound is not proved in this file: {r.reason}."
        for end, r in refusals.items()
    ]


def _along_curve(
    name: str, problem: Problem, limit: Polynomial | None, witness: Json, writer: Writer
) -> Theorem:
    """The objective passes every number, or comes within every distance of the limit."""
    parameter = fresh("M" if limit is None else "eps", problem.variables)
    relation, sign = ("<", 1) if problem.sense == "minimize" else (">", -1)
    margin = sign * Polynomial.variable(parameter)
    fact = Fact(problem.objective, relation, -margin if limit is None else limit + margin)
    return writer.along_curve(name, fact, witness, parameter, limit is not None)
