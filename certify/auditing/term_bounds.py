"""The values of `gp` and `trivial` as optima of polynomials, so that the kernel can enclose them.

Give each term that is no square its worst sign, and drop the squares. The least value of what is left, on the
box, is the trivial bound. If the terms c*x^d stay as they are, it is convex in the x^d on the orthant, and
its least value on the hyperellipsoids is the dual of Ghasemi and Marshall's geometric program.
"""

from collections import Counter

from ..problem.polynomial import Monomial, Polynomial
from ..problem.problem import Constraint, Problem


def _exponent(constraint: Constraint, problem: Problem) -> int | None:
    """d for a sum of (x/N)^d <= 1, 0 for one side of -N <= x <= N, and None for any other constraint."""
    g = constraint.polynomial
    if constraint.relation != ">=" or g.constant <= 0:
        return None
    if g.degree == len(g.variables) == 1:
        mirrored = 2 * g.constant - g
        has_twin = any(
            c.relation == ">=" and c.polynomial * g.constant == mirrored * c.polynomial.constant
            for c in problem.constraints
            if c.polynomial.constant > 0
        )
        return 0 if has_twin else None
    is_block = all(len(m) == 1 and m[0][1] == g.degree and c < 0 for m, c in g if m)
    return g.degree if is_block and g.degree and g.degree % 2 == 0 else None


def _is_even(monomial: Monomial) -> bool:
    return all(exponent % 2 == 0 for _, exponent in monomial)


def as_optimum_of_terms(problem: Problem, method: str, degree: int | None) -> Problem | None:
    """None unless the set is a product of hyperellipsoids about the origin, where the paper defines them."""
    if not problem.is_polynomial:
        return None
    blocks = [(c.polynomial, _exponent(c, problem)) for c in problem.constraints]
    shares = Counter(x for g, exponent in blocks for x in g.variables * (2 if exponent else 1))
    if any(exponent is None for _, exponent in blocks) or max(shares.values(), default=0) > 2:
        return None
    f = problem.target
    if degree is None:
        degree = max(2, f.degree + f.degree % 2, *(g.degree for g, _ in blocks))
    constraints = problem.constraints
    if method == "trivial":
        constraints = tuple(
            Constraint(Polynomial.term(m, c) + g.constant) for g, _ in blocks for m, c in g if m
        )
    elif degree % 2 or degree < f.degree or any(len(g) > 2 and g.degree != degree for g, _ in blocks):
        return None
    kept = {(), *(((x, degree),) for x in f.variables if method == "gp")}
    worst = Polynomial(
        {m: c if m in kept else -abs(c) for m, c in f if m in kept or c < 0 or not _is_even(m)}
    )
    return Problem(problem.sense, worst if problem.sense == "minimize" else -worst, constraints)
