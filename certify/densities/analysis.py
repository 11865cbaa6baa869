"""The convergence analysis of de Klerk, Hess and Laurent: Chebyshev expansions and Jackson kernels.

Each function takes a problem on a box, or a bare polynomial, which stands on [-1, 1]^n.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, fmpq, fmpz_poly
from numpy.polynomial.chebyshev import chebvander

from ..kernel.measures import Box
from ..problem.errors import InputError
from ..problem.problem import Problem
from ..rationals import exact, shortest_decimal, to_fraction
from ..reading.sources import read_problem
from .bases import to_chebyshev
from .boxes import box_of
from .density import Density
from .eigenproblems import check_degree
from .series import Series


def chebyshev_expansion(problem: Any, where: Sequence[Any] = ()) -> dict[tuple[int, ...], Fraction]:
    """The nonzero f_a in f = sum of f_a T_a, with the box centred; a lists the variables alphabetically."""
    stated, box = _on_box(problem, where)
    expansion = to_chebyshev(box.centred(stated.objective - stated.right))
    terms = {tuple(dict(m).get(name, 0) for name in stated.variables): to_fraction(c) for m, c in expansion}
    return dict(sorted(terms.items()))


def error_bound(problem: Any, degree: int, where: Sequence[Any] = ()) -> Fraction:
    """How far the Chebyshev hierarchy at this degree can be from the optimum (Theorem 3.6), rounded up."""
    stated, box = _on_box(problem, where)
    check_degree(degree)
    centred = box.centred(stated.target)
    n, d = len(stated.variables), centred.degree
    if degree < n * (d + 2):
        raise InputError(f"the error bound holds from degree n(d + 2) = {n * (d + 2)} on, not at {degree}")
    largest_coefficient = max(map(abs, fmpz_poly.chebyshev_t(d).coeffs()))
    size = sum((abs(c) for _, c in to_chebyshev(centred)), fmpq(0))
    half_pi_squared = exact((arb.pi() ** 2 / 2).upper())
    bound = size * d**2 * (1 + 2 * largest_coefficient) * half_pi_squared * n**3 / (degree + 1) ** 2
    return to_fraction(-shortest_decimal(-bound - bound / 10**9, -bound))


def jackson_density(
    problem: Any, point: Mapping[Any, Any], degree: int | Mapping[Any, int], where: Sequence[Any] = ()
) -> Density:
    """The product of Jackson kernels that peaks at `point`, with the given degree in each variable."""
    stated, box = _on_box(problem, where)
    centre = _per_variable(point, stated, "point")
    each = degree if isinstance(degree, Mapping) else dict.fromkeys(stated.variables, degree)
    factors = []
    for axis, (name, order) in enumerate(_per_variable(each, stated, "degree").items()):
        check_degree(order)
        low, high = map(to_fraction, box.sides[name])
        try:
            position = float(Fraction(str(centre[name])))
        except (ValueError, ZeroDivisionError, OverflowError):
            raise InputError(f"the point's {name} must be a number, not {centre[name]!r}") from None
        if not float(low) <= position <= float(high):
            raise InputError(f"the point is outside the box: {name} must be between {low} and {high}")
        if low < high:
            centred = float(np.clip((2 * position - low - high) / (high - low), -1, 1))
            factors.append(Series([axis], np.arange(order + 1)[:, None], _jackson_series(centred, order)))
    return Density(box, "chebyshev", factors)


def _jackson_series(centre: float, order: int) -> np.ndarray:
    k, angle = np.arange(order + 1), np.pi / (order + 2)
    damping = ((order + 2 - k) * np.cos(k * angle) + np.sin(k * angle) / np.tan(angle)) / (order + 2)
    return np.where(k, 2, 1) * damping * chebvander(centre, order)[0]


def _per_variable(values: Mapping[Any, Any], problem: Problem, what: str) -> dict[str, Any]:
    """Keys may be names or SymPy symbols."""
    named = {str(key): value for key, value in values.items()} if isinstance(values, Mapping) else {}
    if named.keys() != set(problem.variables):
        raise InputError(f"the {what} must map exactly {', '.join(problem.variables)} to numbers")
    return {name: named[name] for name in problem.variables}


def _on_box(source: Any, where: Sequence[Any]) -> tuple[Problem, Box]:
    problem = read_problem(source, where)
    if problem.hypotheses or problem.statement:
        return problem, box_of(problem)
    return problem, Box(dict.fromkeys(sorted(problem.variables), (fmpq(-1), fmpq(1))))
