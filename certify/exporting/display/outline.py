"""A checked proof as a tree with each step's goal and hypotheses, which a certificate leaves implicit."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from ...kernel import Json, Verdict
from ...kernel.goal import FALSE, Goal
from ...kernel.measures import Box
from ...kernel.rules import RULES
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint, Relation


@dataclass(frozen=True, eq=False)
class Step:
    data: Json
    goal: Polynomial
    hypotheses: tuple[Constraint, ...]
    children: list["Step"]

    @property
    def rule(self) -> str:
        return self.data["rule"]

    @property
    def is_conditional(self) -> bool:
        return self.data.get("evidence", True) is None


@dataclass(frozen=True)
class _Recorder(Goal):
    """The kernel's own walk through a proof, without expanding the identities again."""

    steps: list[Step] = field(default_factory=list)

    def prove(self, step: Json, *place: str | int) -> None:
        self.steps.append(Step(step, self.polynomial, self.hypotheses, []))
        if step["rule"] != "identity":
            Goal.prove(replace(self, steps=self.steps[-1].children), step, *place)


def bound_steps(verdict: Verdict) -> list[Step]:
    """The steps that the claim itself rests on; none if it has only a witness."""
    problem, proof = verdict.problem, verdict.certificate["proof"]
    recorder = _Recorder(Polynomial(), problem.hypotheses, RULES)
    if verdict.kind == "holds":
        relation: Relation = "=" if problem.relation == "=" else ">" if problem.strict else ">="
        recorder.establish(Constraint(problem.target, relation), proof["proofs"])
    elif step := proof.get("bound") or proof.get("identity"):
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


def walk(steps: Iterable[Step]) -> Iterator[Step]:
    for step in steps:
        yield step
        yield from walk(step.children)


def conditional_steps(verdict: Verdict) -> list[Step]:
    if not verdict.assumptions:
        return []
    return [step for step in walk(bound_steps(verdict) + box_steps(verdict)) if step.is_conditional]
