"""What a search tells of its attempts, and of its end."""

from dataclasses import dataclass
from typing import Literal

from flint import fmpq

from .. import kernel
from ..decimals import digits_to_separate, readable
from ..kernel import Verdict
from ..kernel.data import number
from ..problem.notation import node_texts
from ..problem.problem import Problem


@dataclass(frozen=True)
class Step:
    """One attempt of the search, as `-v` reports it."""

    what: str
    outcome: str
    seconds: float
    order: int | None = None
    floor: float | None = None
    """The bound that it proved for the problem's target, roughly."""


def gist(verdict: Verdict) -> str:
    """The kernel's conclusion, with long bounds rounded outward."""
    claim = verdict.certificate["claim"]
    ends = {key: number(claim[key]) for key in ("lower", "upper") if claim.get(key) is not None}
    if len(ends) == 2 and ends["lower"] == ends["upper"]:
        return kernel.conclusion(verdict)
    digits = digits_to_separate(*ends.values()) if len(ends) == 2 else 12
    rounded = {
        key: readable(value, "down" if key == "lower" else "up", digits) for key, value in ends.items()
    }
    return kernel.conclusion(verdict, rounded)


Status = Literal["bounded", "unbounded", "infeasible", "proved", "refuted", "conditional", "undecided"]
Ends = tuple[fmpq | None, fmpq | None]

CONTRADICTORY = "a feasible point or curve does better than this bound, so the assumption is false"
HIERARCHIES = ("relaxation", "density_hierarchy")


@dataclass(frozen=True, repr=False)
class Outcome:
    """How a search ended. `Result` is its public face."""

    problem: Problem
    verdict: Verdict | None
    method: str | None = None
    seconds: float = 0.0
    attempts: tuple[Step, ...] = ()
    """What was tried, and how each attempt ended."""
    notes: tuple[str, ...] = ()
    """Remarks that are not part of the theorem."""
    candidate_minimal_polynomial: str | None = None
    """Of an irrational optimum. It comes from the critical points, and is not proved."""
    tracebacks: tuple[str, ...] = ()
    """Of bugs that the search ran into."""

    def __post_init__(self) -> None:
        if self.verdict is not None and not (
            isinstance(self.verdict, kernel.Verdict) and self.verdict.problem.same_as(self.problem)
        ):
            raise TypeError("a result needs the kernel's verdict on its own problem")

    @property
    def status(self) -> Status:
        verdict = self.verdict
        if self.assumptions:
            return "conditional"
        if verdict is None or (verdict.kind == "bounds" and verdict.floor is None):
            return "undecided"
        if verdict.kind == "infeasible":
            return "proved" if self.problem.sense == "prove" else "infeasible"
        if verdict.kind in HIERARCHIES and self._ends == (None, None):
            return "proved"
        statuses: dict[str, Status] = {"holds": "proved", "fails": "refuted", "unbounded": "unbounded"}
        return statuses.get(verdict.kind, "bounded")

    @property
    def _ends(self) -> Ends:
        lower, upper = self._stated_ends
        if self.verdict is None or self.verdict.kind not in HIERARCHIES:
            return lower, upper
        # A relaxation stops short of the optimum and a density's mean lies beyond it, so one end bounds it.
        is_below = (self.verdict.kind == "relaxation") == (self.problem.sense == "minimize")
        return (lower, None) if is_below else (None, upper)

    @property
    def _stated_ends(self) -> Ends:
        if self.verdict is None or self.problem.is_denial:
            return None, None
        problem, ends = self.problem, (self.verdict.floor, self.verdict.ceiling)
        if problem.sense == "maximize" or "<" in problem.relation:
            ends = (None if ends[1] is None else -ends[1], None if ends[0] is None else -ends[0])
        shift = 0 if problem.right.degree else problem.right.constant
        return None if ends[0] is None else ends[0] + shift, None if ends[1] is None else ends[1] + shift

    @property
    def domain(self) -> tuple[str, ...]:
        """Where the statement's operations are defined, unless the constraints are proved to imply it."""
        domain = self.verdict.domain if self.verdict else self.problem.domain
        return tuple(node_texts(domain, self.problem.stated_variables)) if domain else ()

    @property
    def assumptions(self) -> tuple[str, ...]:
        return self.verdict.assumptions if self.verdict else ()


def is_contradictory(verdict: Verdict) -> bool:
    """Whether the ends cross, or a witness of no lower bound stands beside one."""
    if verdict.kind != "bounds" or verdict.floor is None or verdict.reach is None:
        return False
    return verdict.reach.value is None or verdict.reach.value < verdict.floor
