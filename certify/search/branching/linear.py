"""Linear programs, and convex quadratic ones, solved exactly from both ends."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Polynomial, monomial_degree
from ...problem.problem import Constraint
from ...rationals import exact
from ...solvers.elimination import Equation, solve_sparse
from ...solvers.program import Status
from ...solvers.rational_simplex import LinearProgram, Optimum, solve_rationally
from ..findings import Bound, Empty, Finding, Witness
from ..model import Model
from ..proofs import certificates, steps
from ..proofs.steps import Name
from .quadratics import Squares, blocks

Point = dict[str, fmpq]
Constraints = Mapping[Name, Constraint]

_ACTIVE_SETS = 8
"""Corrections of the guess at which constraints of a quadratic program are tight."""
_ZERO, _ONE = fmpq(0), fmpq(1)


class _Solved(NamedTuple):
    point: Point
    multipliers: dict[Name, fmpq]


def _optimum(objective: Polynomial, constraints: Constraints, names: list[str]) -> _Solved | Status:
    index, rows, right = {name: j for j, name in enumerate(names)}, [], []
    cost = [objective.coefficient(((name, 1),)) for name in names]
    ends: tuple[list[fmpq | None], ...] = [None] * len(names), [None] * len(names)
    sources, owners = dict[tuple[int, bool], tuple[Name, fmpq]](), []
    for name, constraint in constraints.items():
        row, constant = (
            {index[m[0][0]]: c for m, c in constraint.polynomial if m},
            constraint.polynomial.constant,
        )
        if len(row) == 1 and constraint.relation != "=":
            ((j, slope),) = row.items()
            if (old := ends[slope < 0][j]) is None or slope * old + constant < 0:
                ends[slope < 0][j], sources[j, slope < 0] = -constant / slope, (name, slope)
            continue
        if constraint.relation != "=":
            row[len(cost)] = -_ONE
            for values, value in ((cost, _ZERO), (ends[0], _ZERO), (ends[1], None)):
                values.append(value)  # type: ignore[arg-type]
        rows.append(row)
        right.append(-constant)
        owners.append(name)
    if any(low is not None and high is not None and low > high for low, high in zip(*ends, strict=True)):
        return Status.INFEASIBLE
    if not isinstance(found := solve_rationally(LinearProgram(cost, rows, right, *ends)), Optimum):
        return found
    multipliers = dict(zip(owners, found.multipliers, strict=True))
    for j, c in enumerate(found.reduced_costs[: len(names)]):
        if c:
            multipliers[sources[j, c < 0][0]] = c / sources[j, c < 0][1]
    return _Solved(dict(zip(names, found.point, strict=False)), multipliers)


def _identity(constraints: Constraints, multipliers: Mapping[Name, fmpq], *more: Json) -> Json:
    used = {name: weight for name, weight in multipliers.items() if weight}
    cofactors = {name: Polynomial.of(w) for name, w in used.items() if constraints[name].relation == "="}
    terms = [steps.multiple(weight, [name]) for name, weight in used.items() if name not in cofactors]
    return steps.identity([*terms, *more], cofactors)


def _emptiness(model: Model) -> Iterator[Empty]:
    """Minimize the worst violation."""
    names = [*model.variables, worst := " violation"]
    loose = {
        2 * name + (sign < 0): Constraint(h.polynomial * sign + Polynomial.variable(worst))
        for name, h in model.hypotheses.items()
        for sign in (1, -1)[: 1 + (h.relation == "=")]
    }
    found = _optimum(Polynomial.variable(worst), loose | {-1: Constraint(Polynomial.variable(worst))}, names)
    if isinstance(found, _Solved) and (least := found.point[worst]) > 0:
        weights = [found.multipliers.get(k, _ZERO) / least for k in range(2 * model.unused)]
        multipliers = {name: weights[2 * name] - weights[2 * name + 1] for name in model.hypotheses}
        yield Empty(_identity(model.hypotheses, multipliers))


def _is_inside(model: Model, point: Point) -> bool:
    return all(h.polynomial.evaluate(point) > 0 for h in model.constraints if h.relation == ">")


def _ray(model: Model) -> Iterator[Finding]:
    names, slope = [*model.variables], model.objective - model.objective.constant
    start = _optimum(Polynomial(), model.hypotheses, names)
    if not isinstance(start, _Solved):
        yield from _emptiness(model)
        return
    cone = {
        name: Constraint(h.polynomial - h.polynomial.constant, h.relation)
        for name, h in model.hypotheses.items()
    }
    way = _optimum(slope, cone | {-1: Constraint(slope + 1)}, names)
    if isinstance(way, _Solved) and slope.evaluate(way.point) < 0 and _is_inside(model, start.point):
        line = {name: Polynomial.variable("t") * way.point[name] + start.point[name] for name in names}
        if model.goal is None:
            yield Witness(None, certificates.curve(line, Polynomial.of(1)))
        else:
            far = {"t": max(_ZERO, model.objective.evaluate(start.point) - model.goal + 1)}
            yield from _reached(model, {name: p.evaluate(far) for name, p in line.items()})


def _reached(model: Model, point: Point) -> Iterator[Witness]:
    if _is_inside(model, point):
        yield Witness(model.objective.evaluate(point), certificates.point(point))


def _convex_squares(objective: Polynomial) -> Squares | None:
    rest, squares = Polynomial({m: c for m, c in objective if monomial_degree(m) == 2}), Squares()
    for block in blocks(-rest, False):
        if block.sign < 0:
            rest, squares = rest + block.part, squares + block.squares + block.spare
    if any(len(m) > 1 or c < 0 for m, c in rest):
        return None
    return squares + [(c, Polynomial.variable(m[0][0])) for m, c in rest]


def _stationary(model: Model) -> _Solved | None:
    """The conditions of Karush, Kuhn and Tucker, solved exactly from a solution in floats."""
    from ...solvers.quadratic import solve_quadratic
    from .facts import CONSTANT, Row, stacked

    index = {name: j for j, name in enumerate(model.variables)}
    size, constraints = len(index), model.constraints

    def row(p: Polynomial, relation: str = "=") -> Row:
        return Row({index[m[0][0]] if m else CONSTANT: c for m, c in p}, relation)

    gradient = [row(model.objective.derivative(name)) for name in index]
    rows = [row(h.polynomial, h.relation) for h in constraints]
    if (floats := solve_quadratic(stacked(gradient), stacked(rows))) is None:
        return None
    active = {i for i, r in enumerate(rows) if r.relation == "=" or floats[1][i] > r.at(floats[0])}
    start = {CONSTANT: _ONE} | {j: exact(round(x, 9)) for j, x in enumerate(np.concatenate(floats).tolist())}
    for _ in range(_ACTIVE_SETS):
        system = [dict(r.terms) for r in [*gradient, *(rows[i] for i in sorted(active))]]
        for i in active:
            for j in rows[i].columns:
                system[j][size + i] = -rows[i].terms[j]
        equations: list[Equation] = [
            (
                {j: c for j, c in terms.items() if j != CONSTANT},
                -sum([c * start[j] for j, c in terms.items()], _ZERO),
            )
            for terms in system
        ]
        if (moves := solve_sparse(equations)) is None:
            return None
        values = {j: x + moves.get(j, 0) for j, x in start.items()}
        wrong = {i for i in active if values[size + i] < 0 and rows[i].relation != "="}
        wrong |= {i for i, r in enumerate(rows) if sum([c * values[j] for j, c in r.terms.items()]) < 0}
        if not wrong:
            multipliers = {name: values[size + i] for i, name in enumerate(model.hypotheses) if i in active}
            return _Solved({name: values[j] for name, j in index.items()}, multipliers)
        active ^= wrong
    return None


def vertex(model: Model, integers: Point) -> Witness | None:
    """The best point with these values of the integers, if that is a linear program."""
    images = {name: Polynomial.of(value) for name, value in integers.items()}
    objective = model.objective.substitute(images)
    constraints = {name: h.substitute(images) for name, h in model.hypotheses.items()}
    if objective.degree > 1 or any(h.polynomial.degree > 1 for h in constraints.values()):
        return None
    varying = {name: h for name, h in constraints.items() if h.polynomial.degree}
    optimum = _optimum(objective, varying, [name for name in model.variables if name not in integers])
    return next(_reached(model, optimum.point | integers), None) if isinstance(optimum, _Solved) else None


def solve(model: Model) -> Iterator[Finding]:
    """It finds nothing if the objective is not convex."""
    if model.objective.degree > 1:
        if (squares := _convex_squares(model.objective)) and (found := _stationary(model)):
            shifted = [steps.squares([(w, root - root.evaluate(found.point))]) for w, root in squares]
            yield from _reached(model, found.point)
            yield Bound(
                model.objective.evaluate(found.point),
                _identity(model.hypotheses, found.multipliers, *shifted),
            )
        return
    optimum = _optimum(model.objective, model.hypotheses, [*model.variables])
    if isinstance(optimum, _Solved):
        yield from _reached(model, optimum.point)
        yield Bound(model.objective.evaluate(optimum.point), _identity(model.hypotheses, optimum.multipliers))
    else:
        yield from _ray(model) if optimum is Status.UNBOUNDED else _emptiness(model)
