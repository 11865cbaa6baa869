"""Restrictions to a critical set. Coq checks their algebra; their analysis becomes a hypothesis."""

from dataclasses import dataclass, field

from ...kernel import Json
from ...kernel.goal import Goal
from ...kernel.rules import RULES

_REASONS = {
    "tangency": "a polynomial has a minimum on each sphere about 0, and there its gradient is radial",
    "gradient": "a polynomial that attains its infimum does so at a critical point",
    "tentacle": "a polynomial that is bounded below has the same infimum on its gradient tentacle",
    "polar": "where a polynomial has a minimum on a hyperplane, its gradient is normal to the hyperplane",
}


@dataclass(frozen=True)
class Assumption:
    """If the premises hold, then the conclusion is nonnegative on the whole space."""

    premises: list[tuple[Goal, Json]]
    """Each with the step that proves it."""
    conclusion: Goal
    comment: str


@dataclass(frozen=True)
class _Recorder(Goal):
    """Notes what a rule asks for, so that the critical sets are exactly the kernel's."""

    asked: list[tuple[Goal, Json]] = field(default_factory=list)

    def prove(self, step: Json, *place: str | int) -> None:
        self.asked.append((Goal(self.polynomial, self.hypotheses, RULES), step))


def assumption(step: Json, goal: Goal) -> Assumption:
    recorder = _Recorder(goal.polynomial, (), RULES)
    Goal.prove(recorder, step)
    comment = f"Not proved in this file, but a fact of analysis: {_REASONS[step['rule']]}."
    for condition in recorder.assumptions:
        comment += f" CONDITIONAL: it applies only if {condition}, which the certificate does not show."
    return Assumption(recorder.asked, goal.only_given(), comment)
