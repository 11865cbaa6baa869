"""The signs of polynomials, from those of their irreducible factors."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq

from ...problem.polynomial import Polynomial
from .refutations import Atom, Atoms, Term

_MOST_FACTORED_TERMS = 600


@lru_cache(maxsize=1 << 14)
def factors(p: Polynomial) -> tuple[fmpq, tuple[tuple[Polynomial, int], ...]]:
    """A number, and powers of polynomials whose greatest monomial has the coefficient 1."""
    if not p.degree:
        return p.constant, ()
    parts = [(p, 1)]
    if p.degree > 1 and len(p) <= _MOST_FACTORED_TERMS:
        found = p.to_flint(p.variables).factor()[1]
        parts = [(Polynomial.from_flint(q, p.variables), int(k)) for q, k in found]
    monic = [(q / q.terms[max(q.terms)], k) for q, k in sorted(parts, key=lambda part: len(part[0]))]
    whole = Polynomial.product(q**k for q, k in monic)
    return p.terms[max(p.terms)] / whole.terms[max(p.terms)], tuple(monic)


def is_irreducible(p: Polynomial) -> bool:
    return [power for _, power in factors(p)[1]] == [1]


class Known(NamedTuple):
    """A polynomial is `term`, which has this relation to 0 once its weight is made positive."""

    relation: str
    term: Term

    @property
    def sign(self) -> int:
        return 1 if self.term.weight > 0 else -1


def times(multiplier: Polynomial, term: Term) -> list[Term]:
    """For a term with an equation in it."""
    return [Term(c * term.weight, term.atoms, m) for m, c in multiplier]


class Signs:
    def __init__(self, atoms: Atoms, given: Sequence[Atom]) -> None:
        self.known: dict[Polynomial, Known] = {}
        """For irreducible polynomials, the strongest relation."""
        for atom in sorted(given, key=lambda atom: ("=", ">", ">=").index(atoms[atom].relation)):
            if is_irreducible(atoms[atom].polynomial):
                unit, ((factor, _),) = factors(atoms[atom].polynomial)
                self.known.setdefault(factor, Known(atoms[atom].relation, Term(1 / unit, (atom,))))

    def relation(self, factor: Polynomial) -> str:
        return self.known[factor].relation if factor in self.known else ""

    def vanishing(self, p: Polynomial) -> list[Term] | None:
        """p as a multiple of an equation, if one of its factors is zero."""
        unit, powers = factors(p)
        for factor, _ in powers:
            if self.relation(factor) == "=":
                rest = Polynomial.product(q ** (k - (q == factor)) for q, k in powers)
                return times(rest * unit, self.known[factor].term)
        return None

    def unsettled(self, p: Polynomial) -> list[Polynomial]:
        """The factors that are not known to be positive, or negative."""
        return [factor for factor, _ in factors(p)[1] if self.relation(factor) != ">"]

    def product(self, p: Polynomial) -> Known:
        """p over those of its factors about which nothing is known."""
        weight, powers = factors(p)
        atoms, relation = tuple[Atom, ...](), ">"
        for factor, power in powers:
            if known := self.known.get(factor):
                weight, atoms = weight * known.term.weight**power, atoms + known.term.atoms * power
                relation = relation if known.relation == ">" else ">="
        return Known(relation, Term(weight, atoms))
