"""A candidate for the minimal polynomial of a minimum whose enclosure is known."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from math import comb

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz_poly

from grobner import Budget, Ideal, TooCostly

from ..problem.polynomial import Polynomial
from ..problem.problem import Constraint, variables_of
from .algebraic import real_roots
from .eliminants import eliminant

_BUDGET = 200_000
_MAX_VARIABLES = 8
_MAX_CONSTRAINTS = 20
_MAX_DENSE_TERMS = 1_000
_MAX_BITS = 512
_NEAR = fmpq(1, 10**3)
_TIGHT = fmpq(1, 10**6)


def minimal_polynomial(
    objective: Polynomial,
    constraints: Sequence[Constraint],
    lower: fmpq,
    upper: fmpq,
    budget: int = _BUDGET,
    point: Mapping[str, fmpq] | None = None,
) -> fmpz_poly | None:
    """The minimal polynomial of the one critical value in [lower, upper], on any face of the set.

    None if there is none, or several, or if the search passes `budget` (a million is about a second).
    The result is a candidate: the minimum need not be attained, nor satisfy the Lagrange conditions.
    A `point` near a minimiser spares the faces that it is far from.
    """
    polynomials = [objective, *(c.polynomial for c in constraints)]
    if len(constraints) > _MAX_CONSTRAINTS or not _small(polynomials):
        return None
    names = variables_of(polynomials)
    f = objective.to_flint(names)
    equations = [c.polynomial.to_flint(names) for c in constraints if c.relation == "="]
    walls = [c.polynomial for c in constraints if c.relation != "="]
    inequalities = [g.to_flint(names) for g in walls if point is None or _nearly_zero(g, point)]
    # In a tight enclosure a second critical value would be a coincidence, so the first ends the search.
    tight = upper - lower <= _TIGHT * max(abs(lower), abs(upper))
    allowance, found = Budget(budget), set()
    try:
        for polynomial in _eliminants(f, equations, inequalities, allowance):
            squarefree = polynomial // polynomial.gcd(polynomial.derivative())
            if tight and squarefree(lower) * squarefree(upper) > 0:
                continue
            allowance.spend(squarefree.degree() * (200 + squarefree.numer().height_bits() // 2))
            found |= {value for value in real_roots(squarefree) if lower <= value <= upper}
            if len(found) > 1 or (found and tight):
                break
    except TooCostly:
        return None
    return found.pop().minimal_polynomial if len(found) == 1 else None


def _small(polynomials: Sequence[Polynomial]) -> bool:
    if any(len(p) > _MAX_DENSE_TERMS for p in polynomials):
        return False
    count, degree = len(variables_of(polynomials)), max(p.degree for p in polynomials)
    return (
        count <= _MAX_VARIABLES
        and comb(count + degree, count) <= _MAX_DENSE_TERMS
        and all(c.height_bits() <= _MAX_BITS for p in polynomials for _, c in p)
    )


def _nearly_zero(g: Polynomial, point: Mapping[str, fmpq]) -> bool:
    sizes = {name: max(abs(point[name]), fmpq(1)) for name in g.variables}
    return abs(g.evaluate(point)) <= _NEAR * Polynomial({m: abs(c) for m, c in g}).evaluate(sizes)


def _eliminants(
    f: fmpq_mpoly, equations: list[fmpq_mpoly], inequalities: list[fmpq_mpoly], budget: Budget
) -> Iterator[fmpq_poly]:
    """One for each face, from the smallest, which cost least."""
    count = f.context().nvars()
    for size in reversed(range(min(count, len(inequalities)) + 1)):
        for active in combinations(inequalities, size):
            face = Ideal([*equations, *active] or [0 * f], budget=budget)
            if face.dimension == 0:
                yield eliminant(face, f, budget)
            elif face.dimension > 0:
                yield eliminant(*_lagrange(face, f, budget), budget)


def _lagrange(face: Ideal, f: fmpq_mpoly, budget: Budget) -> tuple[Ideal, fmpq_mpoly]:
    """The critical points of f on the face, with multipliers as more variables; and f in that ring."""
    count = face.ring.nvars()
    # A linear equation needs no multiplier: the normal form has substituted for its leading variable.
    linear = [g for g in face.basis if g.total_degree() == 1]
    solved = Ideal(linear or [0 * f], budget=budget)
    curved = [g for g in map(solved.normal_form, face.generators) if g]
    ring = fmpq_mpoly_ctx.get(("x", count + len(curved)), "degrevlex")
    objective, *equations = (g.project_to_context(ring) for g in (solved.normal_form(f), *curved, *linear))
    lagrangian = sum([m * g for m, g in zip(ring.gens()[count:], equations, strict=False)], objective)
    return Ideal([*equations, *(lagrangian.derivative(i) for i in range(count))], budget=budget), objective
