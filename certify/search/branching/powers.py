"""Powers of sums as the user wrote them. Expanded, (x - y)^4 would be five unrelated products."""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from ...problem.lift import Lift
from ...problem.polynomial import Monomial, Polynomial, monomial_degree
from ...problem.problem import Problem
from ...solvers.elimination import solve_sparse

_MAX_POWERS, _MAX_EXPONENT = 2000, 12


class Power(NamedTuple):
    base: Polynomial
    exponent: int
    expanded: Polynomial


def written_powers(problem: Problem) -> list[Power]:
    """Those of degree above 2. Quadratic forms are found without help."""
    if (statement := problem.statement or problem.written) is None:
        return []
    lift, stated, found = (
        Lift(statement.variables),
        set(statement.variables),
        dict[tuple[Polynomial, int], None](),
    )
    for node in statement.nodes:
        if node.operator == "^" and node.operands[1].is_constant and len(found) < _MAX_POWERS:
            base, exponent = map(lift.value, node.operands)
            k = exponent.constant
            is_high = k.q == 1 and 2 <= k <= _MAX_EXPONENT and base.degree * k > 2
            if is_high and len(base) > 1 and stated.issuperset(base.variables):
                found[base, int(k.p)] = None
    return [Power(base, k, base**k) for base, k in found]


def _high_part(polynomial: Polynomial) -> dict[Monomial, fmpq]:
    return {m: c for m, c in polynomial if monomial_degree(m) > 2}


def powers_in(polynomial: Polynomial, powers: Sequence[Power]) -> list[tuple[fmpq, Power]]:
    """Multiples of powers that match the polynomial in all their monomials of high degree."""
    if polynomial.degree <= 2:
        return []
    names = set(polynomial.variables)
    near = [
        p for p in powers if names.issuperset(p.base.variables) and p.expanded.degree <= polynomial.degree
    ]
    for chosen in (near, [p for p in near if _high_part(p.expanded).keys() <= polynomial.terms.keys()]):
        equations: dict[Monomial, dict[int, fmpq]] = {}
        for k, power in enumerate(chosen):
            for m, c in _high_part(power.expanded).items():
                equations.setdefault(m, {})[k] = c
        weights = solve_sparse([(row, polynomial.coefficient(m)) for m, row in equations.items()]) or {}
        if used := [(weight, chosen[k]) for k, weight in sorted(weights.items()) if weight]:
            return used
    return []
