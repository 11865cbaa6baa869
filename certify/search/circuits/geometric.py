"""The geometric-programming bound: solve in floats, round to exact circuits, and suggest a minimiser."""

from collections.abc import Iterator

from flint import fmpq

from ...problem.polynomial import Polynomial
from ..findings import Bound, Finding, FloatPoint, GiveUp, Hint
from ..model import Model
from .circuit import Circuit, best
from .diagonal import complete, readings, touching
from .newton import solve_dual
from .numbers import from_log, recognised
from .orthant import signed_point
from .program import Program, Solution
from .sketch import allocate, recognise

# Terms of degree d have no constant to absorb rounding, so they may need room made for them.
_MARGINS = (0, 1e-11, 1e-9, 1e-7, 1e-5)
_OWN_TOLERANCES = (1e-11, 1e-7)  # for recognising fractions in the result of Newton's method
_OUTSIDE_TOLERANCES = (1e-6, 1e-4)  # conic solvers give fewer digits


def findings(model: Model) -> Iterator[Finding]:
    reached, failure = None, None
    for domain, terms in readings(model):
        program = Program(domain, terms) if terms else None
        try:
            bound, solution = _bound(program, model.solver) if program else (complete(domain, []), None)
        except GiveUp as reason:
            failure = reason
            continue
        if bound and (reached is None or bound.value > reached):
            reached = bound.value
            yield bound
            if model.goal is not None and reached >= model.goal:
                return
        if program and solution:
            yield Hint((_point(model, program, solution),))
    if reached is None and failure:
        raise failure


def _bound(program: Program, solver: str | None) -> tuple[Bound, Solution]:
    for margin in _MARGINS:
        solution = _solve(program, solver, margin)
        if solution is None:
            break
        if bound := best(complete(program.domain, c) for c in _roundings(program, solution, solver) if c):
            return bound, solution
    direction = solve_dual(program, _MARGINS[-1])[0].log_y
    if (heaviest := program.heaviest_excess(direction, 2 * _MARGINS[-1])) is not None:
        term = Polynomial.term(*program.terms[heaviest])
        raise GiveUp(
            f"the terms of degree {program.degree}, such as {term}, use up the coefficients of the powers "
            f"x^{program.degree}, which makes the bound minus infinity"
        )
    if solver is None:
        return _bound(program, "clarabel")
    raise GiveUp(f"the solver {solver} found no solution of the geometric program that could be made exact")


def _solve(program: Program, solver: str | None, margin: float) -> Solution | None:
    if solver is None:
        solution, converged = solve_dual(program, margin)
        return solution if converged else None
    from .reference import solve_primal

    return solve_primal(program, solver, margin)


def _roundings(program: Program, solution: Solution, solver: str | None) -> Iterator[list[Circuit] | None]:
    """The candidates that can be exactly optimal come first."""
    tolerances = _OWN_TOLERANCES if solver is None else _OUTSIDE_TOLERANCES
    if powers := _simple_powers(program, solution, tolerances[0]):
        yield touching(program.terms, program.degree, powers)
    sketch, supply = program.sketch(solution), program.supply(solution)
    for tolerance in tolerances:
        yield recognise(sketch, program.domain.draft.objective, tolerance)
    yield allocate(sketch, supply)


def _simple_powers(program: Program, solution: Solution, tolerance: float) -> dict[str, fmpq] | None:
    """The values of the x^d at the optimum, if each x is a simple fraction or at the end of its axis."""
    powers = {}
    for name, log_y, log_weight, weight in zip(
        program.names, solution.log_y, program.log_weight, program.weights, strict=True
    ):
        if abs(log_y) < tolerance:
            powers[name] = 1 / weight
        elif size := recognised(from_log((log_y - log_weight) / program.degree), tolerance):
            powers[name] = size**program.degree
        else:
            return None
    return powers


def _point(model: Model, program: Program, solution: Solution) -> FloatPoint:
    log_sizes = ((solution.log_y - program.log_weight) / program.degree).tolist()
    point = signed_point(program.domain.draft.objective, dict(zip(program.names, log_sizes, strict=True)))
    centre = {name: float(x) for name, x in program.domain.centre.items() if abs(x) < 10**300}
    return {name: point.get(name, 0.0) + centre.get(name, 0.0) for name in model.variables}
