"""Remove roots by powers: A - B >= 0 follows from A >= 0 and A^k - B^k >= 0, which has fewer of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import gcd

from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import Constraint
from ..draft import Draft
from ..model import Model
from .claims import Prove, by_powers, show
from .lifted import lifted_variables, with_low_powers

_MAX_ROOTS = 8

Grading = tuple[Callable[[Monomial], int], int]
"""The exponent of a root in a monomial, and the root's index."""


@dataclass(frozen=True)
class Sides:
    """The objective is first + second. Their `power`s have fewer roots than it has."""

    first: Polynomial
    second: Polynomial
    power: int
    is_late: bool = False


def sides(objective: Polynomial, gradings: Sequence[Grading]) -> Iterator[Sides]:
    """The ways to sort the terms into two groups, by a character of the group that the roots generate."""
    monomials = list(objective.terms)
    parities, odd = [], []
    for exponent, index in gradings:
        shifts = [(exponent(m) - exponent(monomials[0])) % index for m in monomials]
        step = gcd(index, *shifts)
        if index // step % 2 == 0:
            parities.append(tuple(shift // step % 2 for shift in shifts))
        elif len(set(shifts)) == 2:
            odd.append((tuple(map(bool, shifts)), index // step))
    parities = list(dict.fromkeys(parities))[:_MAX_ROOTS]
    characters = {
        tuple(
            sum(p[k] for p, is_used in zip(parities, used, strict=True) if is_used) % 2
            for k in range(len(monomials))
        ): 2
        for used in product((0, 1), repeat=len(parities))
    }
    for bits, power in [*characters.items(), *odd]:
        if any(bits):
            first = Polynomial(
                {m: objective.terms[m] for m, bit in zip(monomials, bits, strict=True) if not bit}
            )
            yield Sides(first, objective - first, power)


def raised(greater: Polynomial, power: int, prove: Prove, model: Model) -> Model:
    """For the claim greater - smaller >= 0. `prove` must show that `greater` is nonnegative."""
    draft, gap, denial = Draft(model), model.objective, model.denial
    sign = show(draft, Constraint(greater), prove)
    reduced, cofactors = with_low_powers(greater**power - (greater - gap) ** power, lifted_variables(model))
    draft.aim_at(reduced, lambda name: by_powers(sign, gap, power, name, cofactors, denial))
    return draft.model()
