"""The options of a search, checked."""

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from flint import fmpq

from ...problem.errors import InputError
from ...problem.problem import Problem
from ...reading.sources import read_number
from ..model import Model
from .limited import check_time_limit
from .registry import METHODS
from .schedule import Clock

DEFAULT_SECONDS = 600.0
_MAX_ORDER = 5000


def _number(value: Any, name: str) -> fmpq:
    try:
        return read_number(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


@dataclass(frozen=True)
class Settings:
    method: str
    order: int | None
    tolerance: fmpq | None
    solver: str | None
    level: fmpq | None
    coordinates: tuple[tuple[fmpq, ...], ...] | None
    clock: Clock
    """Already running."""
    limited: bool

    @staticmethod
    def read(
        method: str,
        order: int | None = None,
        tolerance: Any = None,
        time_limit: float | None = None,
        solver: str | None = None,
        level: Any = None,
        coordinates: Any = None,
        progress: Callable[[str], None] | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> "Settings":
        if method not in ("auto", *METHODS):
            raise InputError(f"there is no method {method!r}; choose from auto, {', '.join(METHODS)}")
        if order is not None and not (isinstance(order, Integral) and 0 <= int(order) <= _MAX_ORDER):
            raise InputError(f"the order must be a whole number from 0 to {_MAX_ORDER}, not {order!r}")
        if time_limit is not None:
            check_time_limit(time_limit)
        if jobs is not None and not (isinstance(jobs, Integral) and jobs > 0):
            raise InputError(f"the number of jobs must be a positive whole number, not {jobs!r}")
        if solver and solver.lower() != "clarabel":
            from ...solvers.cones import check_solver

            check_solver(solver.lower(), METHODS["sos" if method == "auto" else method].cone)
        if tolerance is not None and (tolerance := _number(tolerance, "the tolerance")) <= 0:
            raise InputError("the tolerance must be positive; an exact optimum is sought in any case")
        if coordinates is not None and method != "polar":
            raise InputError("coordinates are for the method polar only")
        if level is not None and method not in ("gradient", "tangency", "tentacle", "polar", "ball"):
            raise InputError("a level is for the methods gradient, tangency, tentacle, polar and ball only")
        return Settings(
            method,
            None if order is None else int(order),
            tolerance,
            solver and solver.lower(),
            None if level is None else _number(level, "the level"),
            None
            if coordinates is None
            else tuple(tuple(_number(x, "the coordinates") for x in row) for row in coordinates),
            Clock(
                DEFAULT_SECONDS if time_limit is None else float(time_limit),
                progress,
                jobs and int(jobs),
                scheduler,
            ),
            time_limit is not None,
        )

    def model(self, problem: Problem) -> Model:
        return Model.of(
            problem.target,
            problem.hypotheses,
            definitions=problem.definitions,
            goal=fmpq(0) if problem.sense == "prove" else None,
            tolerance=self.tolerance,
            order=self.order,
            solver=self.solver,
            level=self.level,
            coordinates=self.coordinates,
            deadline=self.clock.deadline,
        )
