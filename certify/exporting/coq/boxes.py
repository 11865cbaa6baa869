"""Identities for the kernel's bound on the box [-1, 1]^k: a polynomial stays near its constant term."""

from collections import defaultdict
from collections.abc import Mapping

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Monomial, Polynomial, monomial_product
from ...problem.problem import Constraint
from ...search.proofs import steps


def side(name: str) -> Constraint:
    return Constraint(1 - Polynomial.variable(name) ** 2)


def least_on_box(polynomial: Polynomial) -> fmpq:
    return polynomial.constant - sum((abs(c) for monomial, c in polynomial if monomial), fmpq(0))


def above_least(polynomial: Polynomial, sides: Mapping[str, int]) -> list[Json]:
    """Terms that add up to `polynomial - least_on_box(polynomial)`. Hypothesis `sides[t]` is `side(t)`.

    For a monomial m, 2 (1 ± m) = (1 ± m)^2 + (1 - m^2), and 1 - m^2 telescopes over the factors of m.
    """
    squares = []
    weights: dict[str, dict[Monomial, fmpq]] = defaultdict(lambda: defaultdict(fmpq))
    for monomial, coefficient in polynomial - polynomial.constant:
        squares.append((abs(coefficient) / 2, 1 + Polynomial.term(monomial, -1 if coefficient < 0 else 1)))
        prefix: Monomial = ()
        for name, power in monomial:
            for _ in range(power):
                weights[name][prefix] += abs(coefficient) / 2
                prefix = monomial_product(prefix, ((name, 1),))
    return [steps.squares(squares)] + [
        steps.squares([(weight, Polynomial.term(m)) for m, weight in prefixes.items()], [sides[name]])
        for name, prefixes in weights.items()
    ]


def nonnegative_on_box(polynomial: Polynomial, sides: Mapping[str, int]) -> list[Json]:
    """Terms that add up to a polynomial whose `least_on_box` is not negative."""
    return [*above_least(polynomial, sides), steps.multiple(least_on_box(polynomial))]
