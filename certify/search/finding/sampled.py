"""Values for requirements that squares do not capture, such as those with exp or integers.

A linear program meets them with a margin at many points, and `prove` then tries each as a claim.
"""

from collections.abc import Iterator

import numpy as np
from flint import fmpq

from ...problem.hypotheses import Constraint, Either, Hypothesis
from ...problem.polynomial import Polynomial
from ...problem.problem import Problem
from ...problem.program import Program, relation_of
from ...rationals import on_grid, to_float
from ...solvers.program import Array
from ..findings import GiveUp
from ..model import Model
from ..strategy.settings import Settings
from .certificates import Solution
from .claims import proved
from .pieces import CONSTANT, parts_of
from .samples import float_value
from .semidefinite import on_equations

_POINTS = 3000
_BOX = 1e4  # on the unknowns
_MARGINS = (
    1e-2,
    1e-4,
    1e-6,
)  # relative to the size of a point's inequality; the easiest to prove comes first

Points = dict[str, Array]


def needs_samples(program: Program) -> bool:
    return any(isinstance(r, Problem) and (r.definitions or r.conditions) for r in program.requirements)


def _at(polynomial: Polynomial, points: Points) -> Array:
    total = np.zeros(_POINTS)
    for monomial, coefficient in polynomial:
        total += to_float(coefficient) * np.prod([points[name] ** e for name, e in monomial], axis=0)
    return total


def _holds(hypothesis: Hypothesis, points: Points) -> Array:
    if isinstance(hypothesis, Either):
        return np.any([_all_hold(case, points) for case in hypothesis.cases], axis=0)
    if not isinstance(hypothesis, Constraint):
        return np.ones(_POINTS, dtype=bool)
    values = _at(hypothesis.polynomial, points)
    return {"=": np.abs(values) < 1e-9, ">=": values >= -1e-12, ">": values > 0}[hypothesis.relation]


def _all_hold(hypotheses: tuple[Hypothesis, ...], points: Points) -> Array:
    return np.all([np.ones(_POINTS, dtype=bool), *(_holds(h, points) for h in hypotheses)], axis=0)


def _rows(program: Program, claim: Problem, random: np.random.Generator) -> Array:
    """The requirement at random points of its set, some on the box: coefficients, then the constant."""
    box, points = Model.of(Polynomial(), claim.constraints).box, Points()
    for name in program.bound_variables(claim):
        low, high = box.get(name, (-np.inf, np.inf))
        if np.isfinite(high - low):
            values = low + (high - low) * random.uniform(-0.02, 1.02, _POINTS)
        else:
            values = np.clip(0, low, high) + random.normal(size=_POINTS) * np.exp(
                random.uniform(-2, 3, _POINTS)
            )
        points[name] = np.clip(values, low, high)
        points[name] = np.rint(points[name]) if name in claim.integers else points[name]
    for definition in claim.definitions:
        points[definition.variable] = float_value(definition, [_at(a, points) for a in definition.arguments])
    parts = parts_of(claim.target, program.names)
    rows = np.array([_at(parts.get(name, Polynomial()), points) for name in (*program.unknowns, CONSTANT)]).T
    sizes = np.linalg.norm(rows, axis=1)
    kept = _all_hold(claim.hypotheses, points) & np.isfinite(sizes) & (sizes > 1e-9)
    return np.unique(rows[kept] / sizes[kept, None], axis=0)


def _candidates(program: Program, claims: list[Problem]) -> Iterator[dict[str, fmpq]]:
    from scipy.optimize import linprog

    random, count = np.random.default_rng(0), len(program.unknowns)
    with np.errstate(all="ignore"):
        rows = [(relation_of(claim) == "=", _rows(program, claim, random)) for claim in claims]
    equal, above = (
        np.vstack([np.empty((0, count + 1)), *(r for e, r in rows if e == k)]) for k in (True, False)
    )
    cost = np.array([to_float(program.target.coefficient(((name, 1),))) for name in program.unknowns])
    # The unknowns are differences of nonnegative parts, whose sum is kept small.
    cost = np.append(cost, -cost) + (1e-7 if cost.any() else 1)
    for margin in _MARGINS:
        found = linprog(
            cost,
            *(np.hstack([-above[:, :-1], above[:, :-1]]), above[:, -1] - margin),
            *(np.hstack([equal[:, :-1], -equal[:, :-1]]), -equal[:, -1]),
            bounds=(0, _BOX),
        )
        if not found.status:
            values = zip(program.unknowns, found.x[:count] - found.x[count:], strict=True)
            yield {name: on_grid(x, 10 * round(1 / margin)) for name, x in values}


def by_samples(program: Program, settings: Settings) -> Iterator[Solution]:
    claims = [program.claim(position) for position in range(len(program.requirements))]
    equations = {
        k: c.target for k, c in enumerate(claims) if c.relation == "=" and set(c.variables) <= program.names
    }
    for candidate in _candidates(program, claims):
        if (values := on_equations(equations, candidate)) is None:
            raise GiveUp("the equations have no solution")
        yield from filter(None, [proved(program, values, settings)])
