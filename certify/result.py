"""What the user gets. Everything that a result asserts is read from a verdict of the kernel."""

import os
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from flint import fmpq

from . import kernel
from .display.decimals import interval
from .files import write_atomically
from .problem.errors import InputError
from .problem.model import Problem
from .problem.printing import pop_text
from .proofs.certificates import dumps
from .rationals import to_fraction

Status = Literal["bounded", "unbounded", "infeasible", "proved", "refuted", "conditional", "undecided"]
Ends = tuple[fmpq | None, fmpq | None]

_HIERARCHIES = ("relaxation", "density_hierarchy")


@dataclass(frozen=True)
class Step:
    """One attempt of the search, as `-v` reports it."""

    what: str
    outcome: str
    seconds: float
    order: int | None = None
    floor: float | None = None
    """The bound that it proved for the problem's target, roughly."""


def _texts(ends: Ends) -> list[str | None]:
    return [None if end is None else str(end) for end in ends]


@dataclass(frozen=True, repr=False)
class Result:
    """The answer to `bound`, `prove`, `upper` or `verify`. Print it for the theorem in words."""

    problem: Problem
    verdict: kernel.Verdict | None
    method: str | None = None
    seconds: float = 0.0
    attempts: tuple[Step, ...] = ()
    """What was tried, and how each attempt ended."""
    notes: tuple[str, ...] = ()
    """Remarks that are not part of the theorem."""
    candidate_minimal_polynomial: str | None = None
    """Of an irrational optimum. It comes from the critical points, and is not proved."""

    def __post_init__(self) -> None:
        if self.verdict is not None and not (
            isinstance(self.verdict, kernel.Verdict) and self.verdict.problem.same_as(self.problem)
        ):
            raise TypeError("a result needs the kernel's verdict on its own problem")

    @property
    def status(self) -> Status:
        verdict = self.verdict
        if verdict is None or (verdict.kind == "bounds" and verdict.floor is None):
            return "undecided"
        if verdict.assumptions:
            return "conditional"
        if verdict.kind == "infeasible":
            return "proved" if self.problem.sense == "prove" else "infeasible"
        if verdict.kind in _HIERARCHIES and self._ends == (None, None):
            return "proved"
        statuses: dict[str, Status] = {"holds": "proved", "fails": "refuted", "unbounded": "unbounded"}
        return statuses.get(verdict.kind, "bounded")

    @property
    def _ends(self) -> Ends:
        lower, upper = self._stated_ends
        if self.verdict is None or self.verdict.kind not in _HIERARCHIES:
            return lower, upper
        # A relaxation stops short of the optimum and a density's mean lies beyond it, so one end bounds it.
        is_below = (self.verdict.kind == "relaxation") == (self.problem.sense == "minimize")
        return (lower, None) if is_below else (None, upper)

    @property
    def _stated_ends(self) -> Ends:
        if self.verdict is None:
            return None, None
        problem, ends = self.problem, (self.verdict.floor, self.verdict.ceiling)
        if problem.sense == "maximize" or "<" in problem.relation:
            ends = (None if ends[1] is None else -ends[1], None if ends[0] is None else -ends[0])
        shift = 0 if problem.right.degree else problem.right.constant
        return None if ends[0] is None else ends[0] + shift, None if ends[1] is None else ends[1] + shift

    @property
    def lower(self) -> Fraction | None:
        """Of the optimum. For a claim, of its left side's extreme value, less the right if that varies."""
        return None if self._ends[0] is None else to_fraction(self._ends[0])

    @property
    def upper(self) -> Fraction | None:
        return None if self._ends[1] is None else to_fraction(self._ends[1])

    @property
    def hierarchy(self) -> tuple[Fraction | None, Fraction | None] | None:
        """For a result about the value of a hierarchy: the lower and upper ends of that value."""
        if self.verdict is None or self.verdict.kind not in _HIERARCHIES:
            return None
        lower, upper = (None if end is None else to_fraction(end) for end in self._stated_ends)
        return lower, upper

    @property
    def _point(self) -> dict[str, tuple[fmpq, fmpq]] | None:
        point = self.verdict.reach.point if self.verdict and self.verdict.reach else None
        return None if point is None else {name: point[name] for name in self.problem.variables}

    @property
    def point(self) -> dict[str, Fraction | tuple[Fraction, Fraction]] | None:
        """The best feasible point, or the counterexample. An irrational coordinate is an interval."""
        if self._point is None:
            return None
        return {
            v: (to_fraction(x - r), to_fraction(x + r)) if r else to_fraction(x)
            for v, (x, r) in self._point.items()
        }

    @property
    def assumptions(self) -> tuple[str, ...]:
        return self.verdict.assumptions if self.verdict else ()

    @property
    def certificate(self) -> kernel.Json:
        """The certificate as JSON data, or None."""
        return None if self.verdict is None else self.verdict.certificate

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate."""
        if self.verdict is None:
            raise InputError("the result is undecided, so there is no certificate to save")
        write_atomically(path, dumps(self.verdict.certificate))

    def to_json(self) -> dict[str, object]:
        """The object that `--json` prints."""
        lower, upper = _texts(self._ends)
        point = self._point
        return {
            "status": self.status,
            "lower": lower,
            "upper": upper,
            "hierarchy": self.hierarchy
            and dict(zip(("lower", "upper"), _texts(self._stated_ends), strict=True)),
            "point": point and {v: interval(x - r, x + r) if r else str(x) for v, (x, r) in point.items()},
            "method": self.method,
            "assumptions": list(self.assumptions),
            "seconds": round(self.seconds, 3),
            "problem": pop_text(self.problem),
            "conclusion": self.verdict and kernel.conclusion(self.verdict),
            "candidate_minimal_polynomial": self.candidate_minimal_polynomial,
            "notes": list(self.notes),
        }

    def __bool__(self) -> bool:
        """Whether the claim is proved, or the problem settled, with no assumption: the exit code is 0."""
        return self.status not in ("refuted", "conditional", "undecided")

    def __str__(self) -> str:
        from .display.summary import summary

        return summary(self)

    def __repr__(self) -> str:
        from .display.summary import gist

        return f"<Result {self.status}: {gist(self.verdict)}>" if self.verdict else "<Result undecided>"

    def _repr_latex_(self) -> str:
        from .display.latex import problem_latex, verdict_latex

        body = (
            verdict_latex(self.verdict)
            if self.verdict
            else rf"\text{{undecided: }} {problem_latex(self.problem)}"
        )
        return rf"$\displaystyle {body}$"
