"""The value of one order of Lasserre's hierarchy: an identity from below, a linear functional from above."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import ceil, log10

from flint import fmpq, fmpq_mat

from ...kernel import Json
from ...kernel.hierarchies import monomials_up_to
from ...problem.polynomial import Monomial, Polynomial, monomial_product
from ...problem.problem import Constraint, Problem
from ...rationals import on_grid, shortest_decimal, simplest_near, to_float
from ...solvers.choice import solve
from ...solvers.program import Iterate, Status
from ..findings import Bound, GiveUp
from ..model import Model
from ..proofs import certificates, steps
from ..reduce.scale import Frame
from .levels import least_order
from .relaxation.formulation import Formulation
from .relaxation.gram import Vector
from .relaxation.layout import Layout, Level
from .relaxation.relaxation import Relaxation
from .rounding.decomposition import as_squares
from .rounding.elimination import ColumnSpan
from .rounding.precision import OWN_SOLVERS, Effort, solvers_for
from .solve import outcomes, prove_in

_ACCURACY = fmpq(1, 10**9)  # wanted of the upper end, in the objective's units
_DUAL_ERROR = 1e-6  # a rougher functional does not survive projection
_DEPTHS = (10**4, 10**2)  # how far to follow a ray, in units of the largest coefficient


def _functional(relaxation: Relaxation, iterate: Iterate, digits: int) -> Polynomial | None:
    """The rounded dual solution, projected so that it vanishes on the equations and sends 1 to 1."""
    rough = relaxation.moments(iterate.dual)
    values = [on_grid(rough.get(m, 0.0), 10**digits) for m in relaxation.monomials]
    columns: dict[int, Vector] = {}
    for k, condition in enumerate(relaxation.free):
        for row, entry in condition.items():
            columns.setdefault(row, {})[k] = entry
    wanted = [0] * (len(relaxation.free) - 1) + [1]
    missing = [
        goal - sum((values[r] * c for r, c in condition.items()), fmpq(0))
        for goal, condition in zip(wanted, relaxation.free, strict=True)
    ]
    changes = ColumnSpan(columns.items()).solve({k: amount for k, amount in enumerate(missing) if amount})
    if changes is None:
        return None
    return Polynomial({m: values[row] + changes.get(row, 0) for row, m in enumerate(relaxation.monomials)})


def _applied(functional: Polynomial, polynomial: Polynomial, shift: Monomial = ()) -> fmpq:
    return sum((c * functional.coefficient(monomial_product(m, shift)) for m, c in polynomial), fmpq(0))


def _evidence(problem: Problem, degrees: list[int], functional: Polynomial) -> Json:
    """The kernel's `functional`, or None if a moment matrix is not semidefinite."""
    entries: list[Json] = []
    for constraint, degree in zip([None, *problem.constraints], degrees, strict=True):
        if constraint and constraint.relation == "=":
            entries.append(None)
            continue
        g = constraint.polynomial if constraint else Polynomial.of(1)
        basis = monomials_up_to(problem, degree // 2)
        matrix = [[_applied(functional, g, monomial_product(a, b)) for a in basis] for b in basis]
        squares = as_squares(fmpq_mat(matrix)) if basis else []
        if squares is None:
            return None
        entries.append(steps.weighted_rows(squares))
    return {"moments": steps.encode(functional), "squares": entries}


def _cuts(problem: Problem, level: Level) -> Iterator[Constraint]:
    """Each makes the functionals a compact set, and keeps those that are far down a ray.

    It has the full degree, so that its multiplier is a number.
    """
    moving = problem.target - problem.target.constant
    unit = max([abs(c) for _, c in moving], default=fmpq(1))
    trace = Polynomial.sum(Polynomial.term(m) ** 2 for m in monomials_up_to(problem, level.degree // 2))
    for depth in _DEPTHS:
        yield Constraint((moving + abs(problem.target.constant)) / unit + depth - trace / depth)


def _ceiling(
    problem: Problem, level: Level, degrees: list[int], *cut: Constraint
) -> tuple[fmpq, Json] | None:
    target = problem.target
    layout = Layout(target - target.constant, dict(enumerate([*problem.constraints, *cut])))
    formulation = Formulation(layout, replace(level, pruned=False), maximize=True)
    relaxation, best = formulation.relaxation, None
    accuracy = max(1e-14, min(1e-8, to_float(_ACCURACY / formulation.unit)))
    for solver in filter(OWN_SOLVERS.__contains__, solvers_for(relaxation, Effort(seconds=20), 0)):
        solution = solve(relaxation.program(maximize_last=True), solver, lambda now: now.error < accuracy)
        feasible = sorted(
            (it for it in solution.path if it.dual_error < _DUAL_ERROR), key=lambda it: -it.dual_objective
        )
        # A value of minus infinity has no best functional, so a plain one with a negative value is taken.
        negative = 10 + to_float(abs(target.constant / formulation.unit))
        diverging = [it for it in feasible if it.dual_objective > negative]
        for iterate in feasible if solution.status is Status.SOLVED else [*diverging[-1:], *feasible]:
            functional = _functional(relaxation, iterate, max(4, ceil(5 - log10(iterate.gap))))
            if functional and (evidence := _evidence(problem, degrees, functional)):
                value = _applied(functional, target)
                best = min(filter(None, [best, (value, evidence)]), key=lambda pair: pair[0])
                break
    return best


def _floor(model: Model, level: Level) -> Bound | None:
    best, frame = None, Frame({})
    with suppress(GiveUp):
        for outcome in outcomes(frame, model, level, Effort(None, 20, 5)):
            best = outcome.bound or best
    if best and (simple := simplest_near(best.value, 1e-8)).q < 1000 and simple > best.value:
        with suppress(GiveUp):
            return Bound(simple, prove_in(frame, model, level, simple, Effort()))
    return best


def relaxation_certificates(problem: Problem, order: int | None) -> Iterator[Json]:
    """Certificates for the hierarchy's value, the last one the most complete."""
    level = Level(2 * least_order(problem.target, order, problem.constraints), quotient=False)
    degrees = [level.degree, *(max(-1, level.degree - c.polynomial.degree) for c in problem.constraints)]

    def certificate(floor: Bound | None, ceiling: tuple[fmpq, Json] | None) -> Json:
        top = ceiling and shortest_decimal(ceiling[0], ceiling[0] + (1 + abs(ceiling[0])) / 10**12)
        ends = certificates.ends(problem, floor.value if floor else None, top)
        proof = {"identity": floor and floor.proof, "functional": ceiling and ceiling[1]}
        return certificates.certificate(problem, {"kind": "relaxation", "degrees": degrees} | ends, proof)

    if floor := _floor(Model.of(problem.target, problem.constraints, tolerance=fmpq(1, 10**8)), level):
        yield certificate(floor, None)
    ceiling = _ceiling(problem, level, degrees)
    # Where the value falls along a ray, a solver returns that ray and no functional.
    for cut in _cuts(problem, level) if floor is None else ():
        ceiling = ceiling or _ceiling(problem, level, degrees, cut)
    if ceiling:
        yield certificate(floor, ceiling)
