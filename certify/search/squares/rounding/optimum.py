"""The best exact solution of a relaxation that maximizes its last free variable."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import log10

from ....problem.polynomial import Monomial
from ....rationals import exact, shortest_decimal
from ....solvers import high_precision
from ....solvers.choice import solve
from ....solvers.program import Iterate, Solution, Status
from ...findings import GiveUp
from ..relaxation.formulation import ExactSolution
from ..relaxation.relaxation import Relaxation
from .feasibility import NoSolution, interior_face
from .precision import HIGH_PRECISION, OWN_SOLVERS, Effort, solvers_for
from .rationalization import rationalize

_RETREATS = 4  # iterates to round before giving up
_RETREAT_FACTOR = 20  # each retreat widens the gap, and so the margin, by this much
_CLEARLY = 30  # times its uncertainty: a value this far below the aim will not reach it
_MARGIN_FACTORS = [1, 30, 1000]  # outside solvers keep no path, so they solve again with more room


class Unbounded(GiveUp):
    """Any value seems to be possible."""


@dataclass(frozen=True)
class Aim:
    """In the relaxation's units."""

    loss: Callable[[float], float]
    """How much of an optimum near this value may be given up."""
    sufficient: float | None = None
    """A value that need not be exceeded."""
    necessary: float | None = None
    """A value below which no exact solution is wanted."""
    likely: float = 0.0
    """A guess at the optimum."""

    @property
    def finest(self) -> float:
        return self.loss(self.likely)


@dataclass(frozen=True)
class Optimum:
    exact: ExactSolution | None
    estimate: float
    moments: dict[Monomial, float]
    settled: bool
    """Whether more precision could not help."""


def _solutions(relaxation: Relaxation, solver: str, aim: Aim) -> Iterator[Solution]:
    def enough(now: Iterate) -> bool:
        value, inside = -now.objective, now.primal_error < 0.01 * now.gap / size
        if aim.sufficient is not None and value > aim.sufficient + now.gap / 2 and inside:
            return True
        falls_short = aim.necessary is not None and -now.dual_objective < aim.necessary - _CLEARLY * now.gap
        if falls_short and now.dual_error < 1e-9:
            return now.error < 1e-5
        return now.error < 1e-15 or (
            max(now.gap, now.dual_error) < aim.loss(value) and (inside or now.gap < aim.loss(value) / 100)
        )

    size = relaxation.total_order or 1
    if solver == HIGH_PRECISION:
        yield high_precision.solve(
            relaxation.exact_program(), aim.finest, lambda now: now.gap < aim.loss(-now.objective)
        )
        return
    program = relaxation.program(maximize_last=True)
    for factor in [1] if solver in OWN_SOLVERS else _MARGIN_FACTORS:
        yield solve(program, solver, enough, margin=factor * max(aim.finest / size, 1e-11))


def _rounded(relaxation: Relaxation, solution: Solution, aim: Aim) -> ExactSolution | None:
    """Round the last iterate; failing that, retreat along the path to ones with a wider margin."""
    tried, gap = 0, 0.0
    size = relaxation.total_order or 1
    for now in reversed(solution.path):
        if aim.necessary is not None and -now.objective < aim.necessary:
            break
        if (
            now.gap >= _RETREAT_FACTOR * gap
            and now.primal_error <= max(now.gap / size, 1e-10)
            and tried < _RETREATS
        ):
            tried, gap = tried + 1, now.gap
            precise = now.free.dtype == object
            margin = now.gap / size * 1e-6 if precise else None
            value = exact(now.free[-1])
            close = min(now.gap / size * 1e-7, 1e-15) if precise else max(now.gap / size * 1e-4, 1e-17)
            fixed = shortest_decimal(value - exact(close), value)
            if found := rationalize(relaxation, now.matrices, now.free, [fixed], margin):
                return found
    return None


def _is_settled(last: Iterate, found: ExactSolution | None, aim: Aim) -> bool:
    uncertainty = max(last.error, abs(last.objective - last.dual_objective))
    if aim.necessary is not None and _CLEARLY * uncertainty < aim.necessary + last.objective:
        return True
    if found is None:
        return False
    value = found.free[-1]
    lost = float(exact(last.free[-1]) - value) + max(last.gap, last.dual_error)
    suffices = aim.sufficient is not None and value >= exact(aim.sufficient)
    return suffices or lost < 5 * aim.loss(float(value))


def best_solution(relaxation: Relaxation, aim: Aim, effort: Effort, reduce: bool = True) -> Iterator[Optimum]:
    """Yields what each rung of precision achieves, until the aim is met."""
    for solver in solvers_for(relaxation, effort, 4 - log10(aim.finest)):
        for solution in _solutions(relaxation, solver, aim):
            if solution.status is Status.UNBOUNDED:
                raise Unbounded("the constraints seem to have no solution")
            if solution.status is Status.INFEASIBLE:
                raise NoSolution
            if not solution.path:
                continue
            last, found = solution.path[-1], _rounded(relaxation, solution, aim)
            moments = {} if solver == HIGH_PRECISION else relaxation.moments(last.dual)
            yield (result := Optimum(found, -last.objective, moments, _is_settled(last, found, aim)))
            if result.settled:
                return
            if found:
                reduce = reduce and last.primal_error > 1e-13 and solution.status is not Status.SOLVED
                break
        if reduce and solver in OWN_SOLVERS and solver != HIGH_PRECISION:
            # Rounding fails if no value at all has an interior solution, as when there are zeros at infinity.
            reduce, smaller = False, interior_face(relaxation, solver)
            if smaller is not None:
                yield from best_solution(smaller, aim, effort, reduce=False)
                return
