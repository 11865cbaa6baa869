"""Exact circuit polynomials, and the identity that a list of them gives."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import prod

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Monomial, Polynomial
from ..findings import Bound
from ..proofs import steps

Signs = Mapping[str, int]
"""The variables known to be nonnegative, each with the index of the hypothesis that says so."""

_SQUARES_PER_TERM = 1000  # keeps each basis within the kernel's limit


@dataclass(frozen=True)
class Circuit:
    """Outer terms (monomial, coefficient, weight) whose weighted geometric mean outweighs the inner term."""

    outer: Sequence[tuple[Monomial, fmpq, int]]
    inner: tuple[Monomial, fmpq]

    def shortfall(self) -> fmpq:
        """The ratio of the two sides of the AM-GM test: at most 1 when the circuit is nonnegative."""
        total = sum(weight for _, _, weight in self.outer)
        return abs(self.inner[1]) ** total / prod((c * total / w) ** w for _, c, w in self.outer)

    def scaled(self, factor: fmpq) -> "Circuit":
        outer = [(monomial, c * factor, weight) for monomial, c, weight in self.outer]
        return Circuit(outer, (self.inner[0], self.inner[1] * factor))


def odd_variables(monomial: Monomial) -> tuple[str, ...]:
    return tuple([name for name, exponent in monomial if exponent % 2])


def is_nonnegative(monomial: Monomial, signs: Signs) -> bool:
    return all(exponent % 2 == 0 or name in signs for name, exponent in monomial)


def half(monomial: Monomial) -> Monomial:
    return tuple([(name, exponent // 2) for name, exponent in monomial if exponent > 1])


def expand(circuits: Iterable[Circuit]) -> Polynomial:
    total: dict[Monomial, fmpq] = defaultdict(fmpq)
    for circuit in circuits:
        total[circuit.inner[0]] += circuit.inner[1]
        for monomial, coefficient, _ in circuit.outer:
            total[monomial] += coefficient
    return Polynomial(total)


def monomial_terms(
    polynomial: Polynomial, factors: Sequence[int] = (), signs: Signs | None = None
) -> list[Json]:
    """Terms for a polynomial whose own terms are all nonnegative, times some hypotheses."""
    groups: dict[tuple[str, ...], list[tuple[Monomial, fmpq]]] = defaultdict(list)
    for monomial, coefficient in polynomial:
        groups[odd_variables(monomial)].append((half(monomial), coefficient))
    terms = []
    for odd, group in groups.items():
        hypotheses = [*factors, *((signs or {})[name] for name in odd)]
        for start in range(0, len(group), _SQUARES_PER_TERM):
            basis, weights = zip(*group[start : start + _SQUARES_PER_TERM], strict=True)
            terms.append(steps.gram_squares(basis, [(w, {i: 1}) for i, w in enumerate(weights)], hypotheses))
    return terms


def circuit_term(circuit: Circuit, signs: Signs) -> Json:
    used = {signs[name] for m, _, _ in circuit.outer for name in odd_variables(m)} if signs else ()
    return steps.circuit(circuit.outer, circuit.inner, nonnegative=sorted(used))


def conclude(
    remainder: Polynomial,
    circuits: Sequence[Circuit],
    signs: Signs,
    terms: Sequence[Json] = (),
    cofactors: Mapping[int, Polynomial] | None = None,
) -> Bound | None:
    """The bound for circuits + terms + multiples of equations + remainder, if the remainder allows one."""
    rest = remainder - remainder.constant
    if not all(coefficient > 0 and is_nonnegative(monomial, signs) for monomial, coefficient in rest):
        return None
    parts = [*(circuit_term(c, signs) for c in circuits), *monomial_terms(rest, signs=signs), *terms]
    return Bound(remainder.constant, steps.identity(parts, cofactors))


def best(bounds: Iterable[Bound | None]) -> Bound | None:
    """The first of the greatest."""
    return max(filter(None, bounds), key=lambda bound: bound.value, default=None)
