"""Which theorems a verdict gives, and what is left out."""

from ...kernel import Json, Verdict, data
from ...problem.errors import InputError
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from .curves import curve_script, far_point
from .points import equations_in_order, point_script
from .prover import Prover
from .syntax import Fact, fresh
from .theorems import Theorem, existential, universal

_OPPOSITE = {">=": "<", ">": "<=", "<=": ">", "<": ">="}
_OTHER_FORMAT = "`--to python` exports a checker for this certificate"


class _OutOfReach(InputError):
    """The witness needs more analysis than Coq's standard library has."""

    def __init__(self, reason: str, advice: str) -> None:
        super().__init__(f"cannot export to Coq: {reason}; {advice}")
        self.reason = reason


def theorems(verdict: Verdict, prover: Prover) -> tuple[list[Theorem], list[str]]:
    """The theorems, and a sentence for each part of the claim that they do not cover."""
    problem, proof = verdict.problem, verdict.certificate["proof"]
    match verdict.kind:
        case "bounds":
            return _bounds(verdict, prover)
        case "holds":
            claim = Fact(problem.objective, problem.relation, problem.right)
            return [universal("claim_holds", problem, claim, proof["proofs"], prover)], []
        case "infeasible":
            return [universal("infeasible", problem, None, [proof["bound"]], prover)], []
        case "fails":
            return [_counterexample(problem, proof, prover)], []
        case "unbounded":
            return [_along_curve("unbounded", problem, None, proof["witness"], prover)], []
    raise InputError(
        "cannot export to Coq: the claim is about the value of a relaxation, not about the polynomial; "
        f"`certify bound` finds a bound on the polynomial itself, and {_OTHER_FORMAT}"
    )


def _bounds(verdict: Verdict, prover: Prover) -> tuple[list[Theorem], list[str]]:
    problem, claim, proof = verdict.problem, verdict.certificate["claim"], verdict.certificate["proof"]
    minimize = problem.sense == "minimize"
    proved, witnessed = ("lower", "upper") if minimize else ("upper", "lower")
    found, omitted = [], []
    if claim[proved] is not None:
        bound = Fact(problem.objective, ">=" if minimize else "<=", Polynomial.of(data.number(claim[proved])))
        found.append(universal(f"{proved}_bound", problem, bound, [proof["bound"]], prover))
    if claim[witnessed] is not None:
        name, value = f"{witnessed}_bound", Polynomial.of(data.number(claim[witnessed]))
        if proof["witness"]["kind"] == "curve":
            return [*found, _along_curve(name, problem, value, proof["witness"], prover)], []
        try:
            reached = Fact(problem.objective, "<=" if minimize else ">=", value)
            found.append(_at_point(name, problem, reached, proof["witness"], prover))
        except _OutOfReach as refusal:
            if not found:
                raise
            omitted.append(
                f"The certificate's {witnessed} bound is not proved in this file: {refusal.reason}."
            )
    return found, omitted


def _counterexample(problem: Problem, proof: Json, prover: Prover) -> Theorem:
    relation = _OPPOSITE.get(problem.relation, "<" if proof["side"] == "below" else ">")
    violated, witness = Fact(problem.objective, relation, problem.right), proof["witness"]
    if witness["kind"] == "curve":
        witness = far_point(witness, [*problem.constraints, violated.constraint])
    return _at_point("counterexample", problem, violated, witness, prover)


def _at_point(name: str, problem: Problem, fact: Fact, witness: Json, prover: Prover) -> Theorem:
    if witness["kind"] == "density":
        raise _OutOfReach(
            "it rests on a density, which needs integrals in several variables",
            f"`certify bound` finds a point instead, and {_OTHER_FORMAT}",
        )
    system = equations_in_order(witness)
    if system is None:
        raise _OutOfReach(
            "its point solves coupled equations, which needs Brouwer's fixed-point theorem",
            f"no option finds another point, but {_OTHER_FORMAT}",
        )
    script = point_script(prover, witness, system, [*problem.constraints, fact.constraint])
    return existential(name, problem, fact, script, prover.notation)


def _along_curve(
    name: str, problem: Problem, limit: Polynomial | None, witness: Json, prover: Prover
) -> Theorem:
    """The objective passes every number, or comes within every distance of the limit."""
    parameter = fresh("M" if limit is None else "eps", problem.variables)
    relation, sign = ("<", 1) if problem.sense == "minimize" else (">", -1)
    margin = sign * Polynomial.variable(parameter)
    fact = Fact(problem.objective, relation, -margin if limit is None else limit + margin)
    script = curve_script(
        prover, witness, [*problem.constraints, fact.constraint], parameter, limit is not None
    )
    return existential(name, problem, fact, script, prover.notation, parameter)
