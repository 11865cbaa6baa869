"""A goal, `polynomial >= 0` at every real point where the hypotheses hold, and how a step is applied."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from ..problem import limits
from ..problem.hypotheses import Constraint, Hypothesis, Images
from ..problem.polynomial import Polynomial
from . import data
from .data import Json, array, at

FALSE = Polynomial.of(-1)

Rule = Callable[[Json, "Goal"], None]


@dataclass(frozen=True)
class Goal:
    polynomial: Polynomial
    hypotheses: tuple[Hypothesis, ...]
    rules: Mapping[str, Rule]
    assumptions: list[str] = field(default_factory=list)
    """Shared by the whole tree: it collects the side conditions that have no evidence."""
    used: set[str] = field(default_factory=set)
    """Shared too: the names of the rules, and of the kinds of witness, that were applied."""
    depth: int = 0

    def given(self, *more: Hypothesis) -> "Goal":
        return replace(self, hypotheses=self.hypotheses + more)

    def asking(self, polynomial: Polynomial) -> "Goal":
        return replace(self, polynomial=polynomial)

    def only_given(self, *hypotheses: Hypothesis) -> "Goal":
        return replace(self, hypotheses=hypotheses)

    def substituted(self, images: Images) -> "Goal":
        moved = [h.substitute(images) for h in self.hypotheses]
        return self.asking(self.polynomial.substitute(images)).only_given(*moved)

    def prove(self, step: Json, *place: str | int) -> None:
        with at(*place):
            limits.within(self.depth, limits.MAX_NESTING, "the depth of the proof")
            name = data.choice(data.mapping(step).get("rule"), self.rules)
            self.used.add(name)
            self.rules[name](step, replace(self, depth=self.depth + 1))

    def establish(self, fact: Constraint, proofs: Json, *place: str | int) -> None:
        """Show `fact` under the hypotheses: one proof for an inequality, two for an equation."""
        with at(*place):
            array(proofs, 2 if fact.relation == "=" else 1)
            if fact.relation == ">":
                self.given(Constraint(-fact.polynomial)).asking(FALSE).prove(proofs[0], 0)
            else:
                self.asking(fact.polynomial).prove(proofs[0], 0)
            if fact.relation == "=":
                self.asking(-fact.polynomial).prove(proofs[1], 1)
