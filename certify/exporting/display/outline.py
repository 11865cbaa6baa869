"""A checked proof as a tree with each step's goal and hypotheses, which a certificate leaves implicit."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from ...kernel import Json, Verdict
from ...kernel.goal import FALSE, Goal
from ...kernel.measures import Box
from ...kernel.rules import RULES
from ...problem.hypotheses import Hypothesis
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint, Problem, Relation

_LEAVES = ("identity", "tree", "envelope", "law", "bisection")


@dataclass(frozen=True, eq=False)
class Step:
    data: Json
    goal: Polynomial
    hypotheses: tuple[Hypothesis, ...]
    children: list["Step"]

    @property
    def rule(self) -> str:
        return self.data["rule"]

    def polynomial(self, index: int) -> Polynomial:
        """Of a hypothesis that is a relation, or that calls it an integer."""
        return next(self.hypotheses[index].polynomials())

    @property
    def is_conditional(self) -> bool:
        return self.data.get("evidence", True) is None


@dataclass(frozen=True)
class _Recorder(Goal):
    """The kernel's own walk through a proof, without checking its leaves again."""

    steps: list[Step] = field(default_factory=list)

    def prove(self, step: Json, *place: str | int) -> None:
        self.steps.append(Step(step, self.polynomial, self.hypotheses, []))
        if step["rule"] not in _LEAVES:
            Goal.prove(replace(self, steps=self.steps[-1].children), step, *place)


def bound_steps(verdict: Verdict) -> list[Step]:
    """The steps that the claim itself rests on; none if it has only a witness."""
    problem, proof = verdict.problem, verdict.certificate["proof"]
    if verdict.kind == "holds":
        return _claim_steps(problem, proof["proofs"])
    recorder = _Recorder(Polynomial(), problem.hypotheses, RULES)
    if step := proof.get("bound") or proof.get("identity"):
        recorder.asking(FALSE if verdict.floor is None else problem.target - verdict.floor).prove(step)
    return recorder.steps


def box_steps(verdict: Verdict) -> list[Step]:
    """The steps that show a density's box to be feasible."""
    problem, witness = verdict.problem, verdict.certificate["proof"].get("witness")
    if witness is None or witness["kind"] != "density":
        return []
    recorder = _Recorder(Polynomial(), tuple(Box.read(witness["box"], problem).faces()), RULES)
    for constraint, proofs in zip(problem.constraints, witness["inside"], strict=True):
        recorder.establish(constraint, proofs)
    return recorder.steps


def domain_steps(verdict: Verdict) -> Iterator[tuple[Problem, list[Step]]]:
    """Each condition of the domain that is proved to hold, as a claim, with its steps."""
    entries = verdict.certificate.get("domain", [])
    for claim, proofs in zip(verdict.problem.domain_claims() if entries else [], entries, strict=True):
        if proofs is not None:
            yield (side := Problem.of(claim)), _claim_steps(side, proofs)


def _claim_steps(problem: Problem, proofs: Json) -> list[Step]:
    recorder = _Recorder(Polynomial(), problem.hypotheses, RULES)
    relation: Relation = "=" if problem.relation == "=" else ">" if problem.strict else ">="
    recorder.establish(Constraint(problem.target, relation), proofs)
    return recorder.steps


def walk(steps: Iterable[Step]) -> Iterator[Step]:
    for step in steps:
        yield step
        yield from walk(step.children)


def conditional_steps(verdict: Verdict) -> list[Step]:
    if not verdict.assumptions:
        return []
    return [step for step in walk(bound_steps(verdict) + box_steps(verdict)) if step.is_conditional]
