"""The Python twins of the commands."""

import os
import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import kernel
from .files import write_atomically
from .found import Found
from .kernel.programs import ProgramVerdict, check_any
from .problem.errors import InputError
from .problem.problem import Problem
from .result import Result

if TYPE_CHECKING:
    from .critical import CriticalValues
    from .search.report import Outcome
    from .search.strategy.settings import Settings

Source = Any
"""A problem: text, a path, a SymPy expression or relation."""
Number = Any
"""Text, an int, a Fraction, a Decimal, a float or a SymPy rational."""
Certificate = Result | Found | str | os.PathLike[str] | dict[str, Any]
Progress = Callable[[str], None]

_PROBLEM = re.compile(r"(?>(?:\s*#.*\n)*)\s*(minimi[sz]e|maximi[sz]e|prove|find)\b", re.IGNORECASE)


def _read(problem: Source, where: Source) -> Problem:
    from .reading.sources import read_problem

    return read_problem(problem, where)


def optimization(problem: Source, where: Source) -> Problem:
    read = _read(problem, where)
    if read.sense == "prove":
        raise InputError("this is a claim, not an objective: use `prove`, or state `minimize` or `maximize`")
    return read


def _shortened(found: "Outcome", settings: "Settings") -> "Outcome":
    from .exporting.text import proof_length
    from .search.strategy.shorter import shortened

    return shortened(found, settings, proof_length)


def bound(
    problem: Source,
    where: Source = (),
    *,
    method: str = "auto",
    order: int | None = None,
    tolerance: Number = None,
    time_limit: float | None = None,
    solver: str | None = None,
    level: Number = None,
    coordinates: Sequence[Sequence[Number]] | None = None,
    progress: Progress | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    short: bool = False,
) -> Result:
    """Enclose the minimum or maximum of an expression, with a proof."""
    from .search.strategy.settings import Settings
    from .search.strategy.settle import settle

    settings = Settings.read(
        method, order, tolerance, time_limit, solver, level, coordinates, progress, jobs, scheduler
    )
    found = settle(read := optimization(problem, where), settings)
    if (
        (verdict := found.verdict)
        and replace(settings.model(read), lower=verdict.floor, upper=verdict.ceiling).is_enclosed
        and verdict.floor != verdict.ceiling
    ):
        from .critical.candidates import candidate

        found = replace(found, candidate_minimal_polynomial=candidate(verdict, settings.clock))
    return Result(**vars(_shortened(found, settings) if short else found))


def prove(
    problem: Source,
    where: Source = (),
    *,
    method: str = "auto",
    order: int | None = None,
    tolerance: Number = None,
    time_limit: float | None = None,
    solver: str | None = None,
    level: Number = None,
    coordinates: Sequence[Sequence[Number]] | None = None,
    progress: Progress | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    short: bool = False,
) -> Result:
    """Prove or refute a claim: an inequality, an equation, or a logical combination of them."""
    from .search.strategy.settings import Settings
    from .search.strategy.settle import settle

    settings = Settings.read(
        method, order, tolerance, time_limit, solver, level, coordinates, progress, jobs, scheduler
    )
    claim = _read(problem, where)
    if claim.sense != "prove":
        raise InputError("there is no claim to prove: state one such as `x^2 + 1 >= 2*x`, or use `bound`")
    found = settle(claim, settings)
    return Result(**vars(_shortened(found, settings) if short else found))


def find(
    problem: Source,
    where: Source = (),
    *,
    unknowns: Sequence[Source] | None = None,
    minimize: Source = None,
    maximize: Source = None,
    method: str = "auto",
    order: int | None = None,
    tolerance: Number = None,
    time_limit: float | None = None,
    solver: str | None = None,
    progress: Progress | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Found:
    """Find values of unknowns that meet requirements, or prove that there are none.

    The problem is text, a path, a cvxpy problem, or a list of SymPy relations and matrices. Only that list
    needs `unknowns`, and may have an objective to `minimize` or `maximize`.
    """
    from .reading.programs.sources import read_program
    from .search.finding.outcome import settle_program
    from .search.strategy.settings import Settings

    settings = Settings.read(
        method, order, tolerance, time_limit, solver, progress=progress, jobs=jobs, scheduler=scheduler
    )
    return Found(**vars(settle_program(read_program(problem, where, unknowns, minimize, maximize), settings)))


def _density_verdicts(
    problem: Problem, measure: str, degree: int, stages: Sequence[bool]
) -> Iterator[kernel.Verdict]:
    from .densities.hierarchy import certificate

    for enclose in stages:
        yield kernel.check(certificate(problem, measure, degree, enclose))


def upper(
    problem: Source,
    where: Source = (),
    *,
    measure: str = "chebyshev",
    degree: int,
    enclose: bool = False,
    time_limit: float | None = None,
) -> Result:
    """Bound the minimum on a box from above, by the mean under the best polynomial density of this degree.

    With `enclose`, the value of that hierarchy is bounded from the other side too.
    """
    start, read = time.monotonic(), optimization(problem, where)
    degree = int(degree) if isinstance(degree, Integral) else degree
    if time_limit is None:
        verdict, failure = next(_density_verdicts(read, measure, degree, [enclose])), ""
    else:
        from .search.strategy.limited import last_within

        # The bound alone comes first, so that it survives if the enclosure takes too long.
        stages = [False, True] if enclose else [False]
        verdict, failure = last_within(time_limit, partial(_density_verdicts, read, measure, degree, stages))
    return Result(read, verdict, measure, time.monotonic() - start, notes=(failure,) * bool(failure))


def relax(
    problem: Source, where: Source = (), *, order: int | None = None, time_limit: float | None = None
) -> Result:
    """Enclose the value of one order of Lasserre's hierarchy.

    Without constraints, a negative upper end proves that the objective is not a sum of squares.
    """
    from .search.strategy.settings import Settings
    from .search.strategy.settle import settle_relaxation

    settings = Settings.read("sos", order, time_limit=time_limit)
    return Result(**vars(settle_relaxation(optimization(problem, where), settings)))


def stated(problem: Source, where: Source) -> Any:
    """A problem of any verb."""
    from .reading.programs.sources import read_any

    return read_any(problem, where)


def _verdicts(data: kernel.Json) -> Iterator[kernel.Verdict | ProgramVerdict]:
    yield check_any(data)


def _checked(data: kernel.Json, time_limit: float | None) -> kernel.Verdict | ProgramVerdict:
    if time_limit is None:
        return next(_verdicts(data))
    from .search.strategy.limited import last_within

    verdict, failure = last_within(time_limit, partial(_verdicts, data))
    if verdict is None:
        raise TimeoutError(f"the check did not finish: {failure}")
    return verdict


def verify(
    certificate: Certificate, problem: Source = None, where: Source = (), *, time_limit: float | None = None
) -> Result | Found:
    """Check a certificate: a path, its JSON text or data, or a result.

    Raises `CertificateError` if it is invalid. With `problem`, it must also be about that very problem.
    Raises `TimeoutError` if the check does not finish within `time_limit`; that says nothing of its validity.
    """
    start, expected = time.monotonic(), None if problem is None else stated(problem, where)
    data: kernel.Json = certificate.certificate if isinstance(certificate, Result | Found) else certificate
    if data is None:
        raise InputError("the result is undecided, so it has no certificate")
    if isinstance(data, str | os.PathLike):
        from .reading.decoding import read_text

        is_text = isinstance(data, str) and data.lstrip().startswith("{") and not os.path.exists(data)
        text = str(data) if is_text else read_text(data)
        if _PROBLEM.match(text):
            raise InputError(
                f"{data} is a problem, not a certificate: write one with `bound -o` or `prove -o`"
            )
        data = kernel.loads(text)
    verdict = _checked(data, time_limit)
    own: Any = verdict.problem
    if expected is not None and not (type(expected) is type(own) and own.same_as(expected)):
        lines = "; ".join(line.strip() for line in str(own).splitlines())
        lines = lines.replace("; subject to;", " subject to").replace("; such that;", " such that")
        raise kernel.CertificateError(f"it is about another problem: {lines:.300}")
    if isinstance(verdict, ProgramVerdict):
        return Found(verdict.problem, verdict, seconds=time.monotonic() - start)
    return Result(verdict.problem, verdict, seconds=time.monotonic() - start)


def export(
    certificate: Certificate,
    to: str,
    path: str | os.PathLike[str] | None = None,
    *,
    title: str | None = None,
    fragment: bool = False,
) -> str | bytes:
    """Verify a certificate and render it as `text`, `latex`, `python`, `coq` or (as bytes) `bundle`."""
    from .exporting.formats import check_file_name, render

    verdict = verify(certificate).verdict
    assert verdict is not None
    if path is not None:
        check_file_name(to, path)
    written = certificate.problem.written if isinstance(certificate, Result) else None
    content = render(verdict, to, title=title, fragment=fragment, written=written)
    if path is not None:
        write_atomically(Path(path), content)
    return content if to == "bundle" else content.decode()


def plot(result: Result | Found, path: str | os.PathLike[str]) -> None:
    """Draw a result's bounds by order and, in one or two variables, its problem. Needs matplotlib."""
    from .exporting.plots.results import plot_result

    if isinstance(result, Found):
        from .exporting.programs.plots import plot_values

        plot_values(result.verdict, path)
    else:
        plot_result(result, path)


def critical_values(polynomial: Source, *, time_limit: float = 60) -> "CriticalValues":
    """Candidates for a polynomial's infimum, as exact algebraic numbers. They are not proved."""
    from . import critical

    problem = optimization(polynomial, ())
    problem.require_polynomial("`critical_values`")
    if problem.constraints:
        raise InputError("critical values are for a polynomial without constraints")
    return critical.critical_values(problem.objective, time_limit=time_limit)
