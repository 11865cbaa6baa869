"""An equation p q = 0 with linear factors, such as a complementarity condition, as a choice of two cases."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ..kernel import Json
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..proofs import steps
from ..rationals import exact, to_float
from ..task import FloatPoint
from .presolve import SPENT

_MAX_TERMS = 300


@dataclass(frozen=True)
class Alternative:
    index: int
    """Of the hypothesis p q = 0."""
    p: Polynomial
    q: Polynomial

    def is_decided(self, hypotheses: Sequence[Constraint]) -> bool:
        return any(Constraint(factor, "=") in hypotheses for factor in (self.p, self.q))

    def violation(self, point: FloatPoint) -> float:
        """The distance from the point to the nearer hyperplane."""
        exactly = {name: exact(point.get(name, 0.0)) for name in (*self.p.variables, *self.q.variables)}
        return min(
            abs(to_float(factor.evaluate(exactly) / max(abs(c) for m, c in factor if m)))
            for factor in (self.p, self.q)
        )

    def cases(self, count: int, prove: Callable[[tuple[Constraint, ...]], Json]) -> Json:
        """Split on p^2, under `count` hypotheses. `prove` is given the two that a case adds."""
        p, q = self.p, self.q
        q_vanishes = [
            steps.identity([], {self.index: p * s}, steps.anchored(strict=[count])) for s in (1, -1)
        ]
        facts = [(Constraint(q, "="), q_vanishes), (Constraint(p, "="), steps.vanishing(p, count))]
        return steps.split(p * p, *(steps.lemmas([fact], prove((SPENT, fact[0]))) for fact in facts))


def alternatives(constraints: Sequence[Constraint]) -> Iterator[Alternative]:
    for index, constraint in enumerate(constraints):
        h = constraint.polynomial
        if constraint.relation == "=" and h.degree == 2 and len(h) <= _MAX_TERMS:
            unit, factors = h.to_flint(h.variables).factor()
            if len(factors) == 2:
                p, q = (Polynomial.from_flint(factor, h.variables) for factor, _ in factors)
                yield Alternative(index, p, q * unit)
