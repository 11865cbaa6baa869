"""Monomial bases: all that a square could need, and no more."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement

from ....problem.polynomial import Monomial, Polynomial, monomial_degree

_MAX_PAIRED_VARIABLES = 8  # the cuts grow with the square of their number


def monomials(variables: Sequence[str], low: int, high: int) -> list[Monomial]:
    return [
        tuple(sorted(Counter(names).items()))
        for degree in range(max(low, 0), high + 1)
        for names in combinations_with_replacement(variables, degree)
    ]


def divides(divisor: Monomial, monomial: Monomial) -> bool:
    exponents = dict(monomial)
    return all(exponents.get(name, 0) >= exponent for name, exponent in divisor)


def newton_monomials(
    variables: Sequence[str], support: Sequence[Monomial], widening: int, graded: bool
) -> Iterator[Monomial]:
    """A superset of the points in half the Newton polytope, from a few simple inequalities.

    `widening` allows for a denominator of that degree, a form if `graded`. Pruning does the rest.
    """
    points = [dict(m) for m in support] or [{}]
    degrees = [sum(point.values()) for point in points]
    low, high = min(degrees) + widening * graded, max(degrees) + widening
    cuts = []
    if len(variables) <= _MAX_PAIRED_VARIABLES:
        for a, b in combinations(variables, 2):
            for sign in (1, -1):
                values = [point.get(a, 0) + sign * point.get(b, 0) for point in points]
                cuts.append((a, b, sign, min(values) - widening * (sign < 0), max(values) + widening))
    ranges = {
        v: (min(p.get(v, 0) for p in points), max(p.get(v, 0) for p in points) + widening) for v in variables
    }

    def extend(head: Monomial, start: int) -> Iterator[Monomial]:
        yield head
        used = monomial_degree(head)
        for position in range(start, len(variables) if 2 * used + 2 <= high else 0):
            name = variables[position]
            for exponent in range(1, min(ranges[name][1] // 2, high // 2 - used) + 1):
                yield from extend((*head, (name, exponent)), position + 1)

    needed = [(name, least) for name, (least, _) in ranges.items() if least]
    for monomial in extend((), 0):
        e = Counter(dict(monomial))
        inside = all(least <= 2 * (e[a] + sign * e[b]) <= most for a, b, sign, least, most in cuts)
        high_enough = 2 * monomial_degree(monomial) >= low
        if inside and high_enough and all(2 * e[name] >= least for name, least in needed):
            yield tuple(sorted(monomial))


def leading_monomial(polynomial: Polynomial, variables: Sequence[str]) -> Monomial:
    """For the degree reverse lexicographic order, as the quotient ring uses."""

    def key(monomial: Monomial) -> tuple[int, list[int]]:
        exponents = dict(monomial)
        return monomial_degree(monomial), [-exponents.get(name, 0) for name in reversed(variables)]

    return max(polynomial.terms, key=key)
