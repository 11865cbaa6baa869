"""Permutations of the variables that fix the problem.

The solver's central path is as symmetric as the program, so one equation for each orbit of monomials is
enough. Factoring the Schur complement, the dominant cost, falls with the cube of their number.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import variables_of

Permutation = dict[str, str]

_MAX_VARIABLES = 60  # each variable brings a candidate to test on all terms


def _permuted(monomial: Monomial, permutation: Permutation) -> Monomial:
    return tuple(sorted([(permutation.get(name, name), exponent) for name, exponent in monomial]))


def _candidates(names: Sequence[str]) -> Iterator[Permutation]:
    """Swaps of neighbours, the rotation and the reflection: the symmetries that people write."""
    yield from ({a: b, b: a} for a, b in pairwise(names))
    yield dict(zip(names, [*names[1:], *names[:1]], strict=True))
    yield dict(zip(names, reversed(names), strict=True))


def symmetries(goal: Polynomial, inequalities: Sequence[Polynomial]) -> list[Permutation]:
    names, constraints = variables_of([goal, *inequalities]), set(inequalities)
    if len(names) > _MAX_VARIABLES or len(constraints) < len(inequalities):
        return []
    return [
        permutation
        for permutation in _candidates(names)
        if all(goal.terms.get(_permuted(m, permutation)) == c for m, c in goal)
        and all(Polynomial({_permuted(m, permutation): c for m, c in g}) in constraints for g in constraints)
    ]


def orbit_numbers(monomials: Sequence[Monomial], generators: list[Permutation]) -> list[int] | None:
    """For each monomial, the position of the first in its orbit. None if the list is not closed."""
    position, first = {m: k for k, m in enumerate(monomials)}, dict[Monomial, int]()
    for start in monomials:
        unvisited = [start]
        while unvisited:
            if (monomial := unvisited.pop()) not in position:
                return None
            if monomial not in first:
                first[monomial] = position[start]
                unvisited += [_permuted(monomial, permutation) for permutation in generators]
    return [first[monomial] for monomial in monomials]
