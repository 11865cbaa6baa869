"""Circuits whose outer terms are 1 and the powers x^d, as in Ghasemi and Marshall's bounds."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from math import prod

from flint import fmpq

from ...problem.polynomial import Monomial, Polynomial, monomial_degree
from ..findings import Bound, GiveUp
from ..model import Model
from ..proofs import steps
from .circuit import Circuit, best, conclude, expand, is_nonnegative
from .domain import Domain, domains
from .numbers import exact_root, root_above

Term = tuple[Monomial, fmpq]


def inner_terms(objective: Polynomial, degree: int) -> list[Term]:
    """The paper's Delta: the terms that are not squares, other than the constant and the powers x^d."""
    return [
        (monomial, coefficient)
        for monomial, coefficient in objective
        if monomial and monomial[0][1] != degree and (coefficient < 0 or not is_nonnegative(monomial, {}))
    ]


def obstacle(domain: Domain, terms: Sequence[Term], use_diagonal: bool = True) -> str | None:
    """Why the bound is minus infinity, if one variable without bounds is to blame."""
    objective, d = domain.draft.objective, domain.degree
    free = set(objective.variables).difference(*(block.weights for block in domain.blocks))
    if not free:
        return None
    diagonal = {name: objective.coefficient(((name, d),)) for name in objective.variables if name in free}
    negative = [(((name, d),), c) for name, c in diagonal.items() if c < 0]
    for monomial, coefficient in [*negative, *terms]:
        for name, _ in monomial:
            if name in free and not (use_diagonal and diagonal[name] > 0):
                lack = f" and {name}^{d} has no positive coefficient" if use_diagonal else ""
                term = Polynomial.term(monomial, coefficient)
                return (
                    f"the term {term} makes the bound minus infinity: no bounds for {name} were found{lack}"
                )
    return None


def touching(terms: Sequence[Term], degree: int, powers: Mapping[str, fmpq]) -> list[Circuit]:
    """For each term, the circuit that vanishes where x^d = powers[x]."""
    roots = {name: exact_root(power, degree) for name, power in powers.items()}

    @cache
    def corner(name: str, exponent: int) -> tuple[Monomial, fmpq]:
        return ((name, degree),), exponent / powers[name]

    circuits = []
    for monomial, coefficient in terms:
        size = prod([root**e for name, e in monomial if (root := roots[name])], start=abs(coefficient))
        if irrational := [powers[name] ** e for name, e in monomial if not roots[name]]:
            size *= root_above(prod(irrational, start=fmpq(1)), degree)
        size /= degree
        outer = [(m, size * c, e) for name, e in monomial for m, c in [corner(name, e)]]
        if rest := degree - monomial_degree(monomial):
            outer.append(((), size * rest, rest))
        circuits.append(Circuit(outer, (monomial, coefficient)))
    return circuits


def complete(domain: Domain, circuits: Sequence[Circuit], use_diagonal: bool = True) -> Bound | None:
    """Pay for the circuits' outer terms with the least multiple of each block."""
    objective, d = domain.draft.objective, domain.degree
    rest = objective - expand(circuits)
    terms, payments = [], []
    for block in domain.blocks:
        multiplier = fmpq(0)
        for name, weight in block.weights.items():
            unused = 0 if use_diagonal else max(fmpq(0), objective.coefficient(((name, d),)))
            multiplier = max(multiplier, (unused - rest.coefficient(((name, d),))) / weight / block.level)
        terms.append(steps.multiple(multiplier, [block.index]))
        payments.append(domain.draft[block.index] * -multiplier)
    bound = conclude(Polynomial.sum([rest, *payments]), circuits, {}, terms)
    return bound and domain.draft.restore(bound)


def readings(model: Model, boxes: bool = False) -> Iterator[tuple[Domain, list[Term]]]:
    """The domains on which no single variable spoils the bound. Gives up if there is none."""
    reasons = []
    for domain in domains(model, boxes):
        terms = inner_terms(domain.draft.objective, domain.degree)
        reasons.append(obstacle(domain, terms, use_diagonal=not boxes))
        if reasons[-1] is None:
            yield domain, terms
    if all(reasons):
        raise GiveUp(reasons[-1])


def applies(model: Model, boxes: bool = False) -> bool:
    try:
        return any(readings(model, boxes))
    except GiveUp:
        return False


def trivial_bound(model: Model) -> Bound | None:
    """Formula (4): each term that is not a square is at its worst in a corner of the box."""

    def at_corner(domain: Domain, terms: list[Term]) -> Bound | None:
        corner = {name: 1 / weight for block in domain.blocks for name, weight in block.weights.items()}
        return complete(domain, touching(terms, domain.degree, corner), use_diagonal=False)

    return best(at_corner(*reading) for reading in readings(model, boxes=True))
