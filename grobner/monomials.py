"""Monomials as tuples of exponents, and the ideals that they generate."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import le, sub

from flint import fmpq_mpoly, fmpz_mpoly

from .budget import Budget

Exponents = tuple[int, ...]


def leading(polynomial: fmpq_mpoly | fmpz_mpoly) -> Exponents:
    return tuple(map(int, polynomial.monomial(0)))


def divides(a: Exponents, b: Exponents) -> bool:
    return all(map(le, a, b))


def lcm(a: Exponents, b: Exponents) -> Exponents:
    return tuple(map(max, a, b))


def quotient(a: Exponents, b: Exponents) -> Exponents:
    return tuple(map(sub, a, b))


def times_variable(monomial: Exponents, i: int) -> Exponents:
    return (*monomial[:i], monomial[i] + 1, *monomial[i + 1 :])


def support(monomial: Exponents) -> int:
    """The variables that occur, as a bit mask."""
    return sum([1 << i for i, exponent in enumerate(monomial) if exponent])


def staircase(
    leads: Sequence[Exponents], count: int, max_degree: int | None, budget: Budget
) -> list[Exponents]:
    """The monomials in `count` variables, up to a degree, that no member of `leads` divides."""
    if not all(map(any, leads)) or (max_degree is not None and max_degree < 0):
        return []
    involving = [[lead for lead in leads if lead[i]] for i in range(count)]
    found = [((0,) * count, 0)]
    for monomial, last in found:
        if sum(monomial) == max_degree:
            break
        # Raising only the later variables reaches each monomial once.
        for i in range(last, count):
            budget.spend(3 + len(involving[i]) // 2 + count // 16)
            raised = times_variable(monomial, i)
            if not any(lead[i] == raised[i] and divides(lead, raised) for lead in involving[i]):
                found.append((raised, i))
    return [monomial for monomial, _ in found]


def staircase_size(leads: Sequence[Exponents], budget: Budget) -> int:
    """The number of monomials that no member of `leads` divides, where that is finite."""
    total, slabs = 0, [(1, list(leads))]
    while slabs:
        thickness, walls = slabs.pop()
        budget.spend(1 + sum(map(len, walls)) // 4)
        if not walls:
            total += thickness
        elif all(map(any, walls)):
            # Between two successive exponents of the first variable, the cross-section stays the same.
            for low, high in pairwise(sorted({0, *(wall[0] for wall in walls)})):
                slabs.append((thickness * (high - low), [wall[1:] for wall in walls if wall[0] <= low]))
    return total


def codimension(leads: Iterable[Exponents], budget: Budget) -> int:
    """The least number of variables such that each of `leads`, none of them 1, contains one."""
    supports = sorted(set(map(support, leads)), key=lambda mask: (mask.bit_count(), mask))
    best = len(supports)
    branches = [(0, supports)]
    while branches:
        chosen, uncovered = branches.pop()
        budget.spend(1 + len(uncovered))
        if chosen + _disjoint_count(uncovered) >= best:
            continue
        if not uncovered:
            best = chosen
            continue
        smallest = min(uncovered, key=int.bit_count)
        variable = smallest & -smallest
        if smallest != variable:
            branches.append((chosen, [mask & ~variable for mask in uncovered]))
        branches.append((chosen + 1, [mask for mask in uncovered if not mask & variable]))
    return best


def _disjoint_count(masks: Iterable[int]) -> int:
    used = count = 0
    for mask in masks:
        if not mask & used:
            used, count = used | mask, count + 1
    return count
