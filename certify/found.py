"""What the user gets from `find`. Everything that it asserts is read from a verdict of the kernel."""

import gzip
import os
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from . import kernel
from .exporting.programs.summary import domain_of, ends_of, gist, nested, shown_values, status_of, summary
from .files import write_atomically
from .problem.errors import InputError
from .rationals import to_fraction
from .search.finding.outcome import ProgramOutcome
from .search.proofs.certificates import dumps


@dataclass(frozen=True, repr=False)
class Found(ProgramOutcome):
    """The answer to `find`, or to `verify` on its certificate. Print it for the theorem in words."""

    @property
    def status(self) -> Literal["found", "infeasible", "unbounded", "undecided"]:
        return status_of(self.verdict)

    @property
    def values(self) -> dict[str, str] | None:
        """Each unknown's exact value: a number or a polynomial, as text."""
        return shown_values(self.problem, self.verdict.values) if self.verdict else None

    def value(self, variable: Any) -> Any:
        """Of an unknown number, as a Fraction; of an array of cvxpy's, as nested lists of them."""
        name = variable.name() if callable(getattr(variable, "name", None)) else str(variable)
        if self.verdict is None or (values := self.verdict.values) is None:
            raise InputError(f"the result is {self.status}, so there are no values")
        if name not in self.problem.arrays and name not in values:
            raise InputError(f"{name} is no unknown number of this program; `values` lists polynomials too")
        shape, forms = self.problem.arrays.get(name) or ((), [values[name]])
        return nested([to_fraction(form.substitute(values).constant) for form in forms], shape)

    @property
    def direction(self) -> dict[str, str] | None:
        """If unbounded: adding any positive multiple of it to the values gives a better solution."""
        return shown_values(self.problem, self.verdict.direction) if self.verdict else None

    @property
    def lower(self) -> Fraction | None:
        """Of the objective's optimum."""
        return None if (end := ends_of(self.verdict)[0]) is None else to_fraction(end)

    @property
    def upper(self) -> Fraction | None:
        return None if (end := ends_of(self.verdict)[1]) is None else to_fraction(end)

    @property
    def domain(self) -> tuple[str, ...]:
        """A requirement is shown only where its operations are defined."""
        return domain_of(self.problem)

    @property
    def assumptions(self) -> tuple[str, ...]:
        """As for other results, but `find` never assumes anything."""
        return ()

    @property
    def certificate(self) -> kernel.Json:
        """The certificate as JSON data, or None."""
        return None if self.verdict is None else self.verdict.certificate

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate."""
        if self.verdict is None:
            raise InputError("the result is undecided, so there is no certificate to save")
        text = dumps(self.verdict.certificate)
        write_atomically(
            path, gzip.compress(text.encode(), 5, mtime=0) if os.fspath(path).endswith(".gz") else text
        )

    def to_json(self) -> dict[str, object]:
        """The object that `--json` prints."""
        lower, upper = (None if end is None else str(end) for end in ends_of(self.verdict))
        return {
            "status": self.status,
            "values": self.values,
            "direction": self.direction,
            "lower": lower,
            "upper": upper,
            "method": self.method,
            "assumptions": [],
            "domain": list(self.domain),
            "seconds": round(self.seconds, 3),
            "problem": self.problem.written or str(self.problem),
            "conclusion": self.verdict and self.verdict.conclusion(),
            "families": self.verdict.families if self.verdict else [],
            "notes": list(self.notes),
        }

    def __bool__(self) -> bool:
        """Whether the question is settled: the exit code is 0."""
        return self.status != "undecided"

    def __str__(self) -> str:
        return summary(self)

    def __repr__(self) -> str:
        return f"<Found {self.status}: {gist(self.verdict)}>" if self.verdict else "<Found undecided>"

    def _repr_latex_(self) -> str:
        from .exporting.programs.latex import notebook_latex

        return rf"$\displaystyle {notebook_latex(self.problem, self.verdict)}$"
