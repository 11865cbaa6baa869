"""What the user gets. Everything that a result asserts is read from a verdict of the kernel."""

import gzip
import os
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from . import kernel
from .decimals import interval
from .files import write_atomically
from .problem.errors import InputError
from .rationals import to_fraction
from .reading.printing import pop_text
from .search.proofs.certificates import dumps
from .search.report import HIERARCHIES, Ends, Outcome, gist


def _texts(ends: Ends) -> list[str | None]:
    return [None if end is None else str(end) for end in ends]


@dataclass(frozen=True, repr=False)
class Result(Outcome):
    """The answer to `bound`, `prove`, `upper` or `verify`. Print it for the theorem in words."""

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
        if self.verdict is None or self.verdict.kind not in HIERARCHIES:
            return None
        lower, upper = (None if end is None else to_fraction(end) for end in self._stated_ends)
        return lower, upper

    @property
    def _point(self) -> dict[str, tuple[fmpq, fmpq]] | None:
        point = self.verdict.reach.point if self.verdict and self.verdict.reach else None
        return None if point is None else {name: point[name] for name in self.problem.stated_variables}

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
    def certificate(self) -> kernel.Json:
        """The certificate as JSON data, or None."""
        return None if self.verdict is None else self.verdict.certificate

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate."""
        if self.verdict is None:
            raise InputError("the result is undecided, so there is no certificate to save")
        text = dumps(self.verdict.certificate)
        is_packed = os.fspath(path).endswith(".gz")
        write_atomically(path, gzip.compress(text.encode(), 5, mtime=0) if is_packed else text)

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
            "domain": list(self.domain),
            "families": self.verdict.families if self.verdict else [],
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
        from .exporting.display.summary import summary

        return summary(self)

    def __repr__(self) -> str:

        return f"<Result {self.status}: {gist(self.verdict)}>" if self.verdict else "<Result undecided>"

    def _repr_latex_(self) -> str:
        from .exporting.display.latex import problem_latex, verdict_latex

        body = (
            verdict_latex(self.verdict, self.problem.written, self.method == "short")
            if self.verdict
            else rf"\text{{undecided: }} {problem_latex(self.problem)}"
        )
        return rf"$\displaystyle {body}$"
