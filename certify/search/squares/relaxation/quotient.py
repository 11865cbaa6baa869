"""Marshall's refinement: work modulo the equations, so that they need no multipliers of their own."""

from functools import lru_cache

import grobner

from ....problem.polynomial import Monomial, Polynomial
from ...findings import GiveUp
from .bases import leading_monomial

_BUDGET = 2_000_000  # a second or two of work on the Gröbner basis
_MAX_VARIABLES = 64  # FLINT stores an exponent for each in every term
_MAX_GROWTH_BITS = 200  # longer coefficients would make the proof long
_LARGEST_COEFFICIENT = 10**5  # normal forms with larger ones cancel badly in doubles


class Quotient:
    def __init__(self, equations: tuple[Polynomial, ...], variables: tuple[str, ...]) -> None:
        self._variables = variables
        self._ideal = grobner.Ideal([h.to_flint(variables) for h in equations], budget=_BUDGET)
        self.basis = [Polynomial.from_flint(g, variables) for g in self._ideal.basis]
        self.leading = [leading_monomial(g, variables) for g in self.basis]
        self._known: dict[Monomial, Polynomial] = {}

    def reduced(self, polynomial: Polynomial) -> Polynomial:
        for monomial in polynomial.terms.keys() - self._known.keys():
            remainder = self._ideal.normal_form(Polynomial.term(monomial).to_flint(self._variables))
            self._known[monomial] = Polynomial.from_flint(remainder, self._variables)
        return Polynomial.sum(
            Polynomial({m: c * d for m, d in self._known[monomial]}) for monomial, c in polynomial
        )

    def cofactors(self, member: Polynomial) -> list[Polynomial]:
        """The q_j with member = sum q_j h_j."""
        try:
            _, cofactors = self._ideal.reduce(member.to_flint(self._variables))
        except grobner.TooCostly:
            raise GiveUp("the cofactors of the equations are too large") from None
        return [Polynomial.from_flint(q, self._variables) for q in cofactors]


@lru_cache(maxsize=8)
def quotient_ring(equations: tuple[Polynomial, ...], variables: tuple[str, ...]) -> Quotient | None:
    """None if the Gröbner basis is too costly, or too badly scaled for doubles."""
    if not equations or len(variables) > _MAX_VARIABLES:
        return None
    try:
        ring = Quotient(equations, variables)
    except grobner.TooCostly:
        return None
    given = max(c.height_bits() for h in equations for _, c in h)
    tame = all(
        c.height_bits() <= 4 * given + _MAX_GROWTH_BITS and abs(c) < _LARGEST_COEFFICIENT
        for g in ring.basis
        for _, c in g
    )
    return ring if tame else None
