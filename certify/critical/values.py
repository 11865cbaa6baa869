"""The generalized critical values of a polynomial."""

import time
from dataclasses import dataclass

from grobner import Budget, Ideal, TooCostly

from ..problem import limits
from ..problem.errors import InputError, LimitError
from ..problem.polynomial import Polynomial
from .algebraic import AlgebraicNumber
from .asymptotic import asymptotic_candidates
from .real_zeros import real_values

_MAX_VARIABLES = 50
_WORK_PER_SECOND = 2_000_000
_HEADING = "Candidates for the infimum, if it is finite (not a certified bound)"


@dataclass(frozen=True, repr=False)
class CriticalValues:
    """Candidates for the infimum of `polynomial` over all real points. Each tuple is in rising order."""

    polynomial: Polynomial
    critical: tuple[AlgebraicNumber, ...]
    """Values at real critical points."""
    unconfirmed: tuple[AlgebraicNumber, ...]
    """Real values on infinite sets of complex critical points, where no real point was found."""
    asymptotic: tuple[AlgebraicNumber, ...]
    """Candidates for the asymptotic critical values; some may be approached at complex points only."""

    @property
    def candidates(self) -> tuple[AlgebraicNumber, ...]:
        """All the values. A finite infimum is one of them, though not always the least."""
        return tuple(sorted({*self.critical, *self.unconfirmed, *self.asymptotic}))

    def _kinds(self, value: AlgebraicNumber) -> str:
        kinds = {
            "critical": self.critical,
            "possibly critical": self.unconfirmed,
            "possibly asymptotic": self.asymptotic,
        }
        return ", ".join([kind for kind, values in kinds.items() if value in values])

    def __repr__(self) -> str:
        lines = [f"  {value}: {self._kinds(value)}" for value in self.candidates]
        return "\n".join([f"{_HEADING}:", *(lines or ["  none"])])

    def _repr_latex_(self) -> str:
        rows = [rf"{value.latex()} \quad \text{{{self._kinds(value)}}}" for value in self.candidates]
        body = r" \\ ".join([rf"\text{{{_HEADING}:}}", *(rows or [r"\text{none}"])])
        return rf"$\begin{{array}}{{l}} {body} \end{{array}}$"


def critical_values(polynomial: Polynomial, *, time_limit: float = 60) -> CriticalValues:
    """Raises `LimitError` if the elimination would take more than about `time_limit` seconds."""
    if not 0 < time_limit < float("inf"):
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit}")
    limits.within(len(polynomial.variables), _MAX_VARIABLES, "the number of variables for critical values")
    # The cap on work refuses those long steps inside FLINT that a deadline could not interrupt.
    budget = Budget(int(time_limit * _WORK_PER_SECOND), time.monotonic() + time_limit)
    f = polynomial.to_flint(polynomial.variables)
    try:
        gradient = Ideal([f.derivative(i) for i in range(f.context().nvars())], budget=budget)
        critical, unconfirmed = real_values(gradient, f, budget)
        asymptotic = asymptotic_candidates(f, budget)
    except TooCostly:
        raise LimitError(
            f"the critical values of this polynomial (degree {polynomial.degree}, "
            f"{len(polynomial.variables)} variables) need more than time_limit = {time_limit:g} seconds"
        ) from None
    return CriticalValues(polynomial, tuple(critical), tuple(unconfirmed), tuple(asymptotic))
