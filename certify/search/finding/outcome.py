"""Run the search of `find` under the clock, and keep its best verdicts."""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from ...kernel.programs import ProgramVerdict, combine_ends
from ...problem.errors import InputError
from ...problem.program import Program
from ..report import Step

if TYPE_CHECKING:
    from ..strategy.settings import Settings


@dataclass(frozen=True, repr=False)
class ProgramOutcome:
    """How a search ended. `Found` is its public face."""

    problem: Program
    verdict: ProgramVerdict | None
    method: str | None = None
    seconds: float = 0.0
    attempts: tuple[Step, ...] = ()
    notes: tuple[str, ...] = ()
    tracebacks: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.verdict is not None and not (
            isinstance(self.verdict, ProgramVerdict) and self.verdict.problem.same_as(self.problem)
        ):
            raise TypeError("a result needs the kernel's verdict on its own problem")


def _job(program: Program, settings: "Settings") -> Iterator[object]:
    from .search import search

    yield from search(program, settings)


def best_verdict(verdicts: list[ProgramVerdict]) -> ProgramVerdict | None:
    """Each verdict is better than the earlier ones of its kind."""
    if not verdicts or verdicts[-1].kind != "found":
        return verdicts[-1] if verdicts else None
    solved = next((verdict for verdict in verdicts[::-1] if verdict.values is not None), None)
    bounded = next((verdict for verdict in verdicts[::-1] if verdict.floor is not None), None)
    return combine_ends(solved, bounded) if solved and bounded else solved or bounded


def settle_program(program: Program, settings: "Settings") -> ProgramOutcome:
    from ..strategy.schedule import Clock, run_alone

    if settings.method not in ("auto", "sos"):
        raise InputError(f"the method {settings.method} has no unknowns; find takes auto or sos")
    clock = settings.clock
    inner = replace(settings, clock=Clock(clock.left, None, clock.jobs))
    messages, failure = run_alone("find", partial(_job, program, inner), clock)
    verdict = best_verdict([message for message in messages if isinstance(message, ProgramVerdict)])
    notes = [
        f"the search was {failure}; this is the best that was verified by then"
        if clock.left <= 0
        else failure
    ]
    notes *= bool(failure)
    if verdict is None and not failure:
        notes.append(
            "no certificate of the degrees tried exists, or none could be rounded; that does not show that "
            "there is no solution. Try a higher order, or bounds on the variables"
        )
    attempts = tuple([message for message in messages if isinstance(message, Step)])
    seconds = time.monotonic() - clock.started
    return ProgramOutcome(program, verdict, "sos", seconds, attempts, tuple(notes), tuple(clock.tracebacks))
