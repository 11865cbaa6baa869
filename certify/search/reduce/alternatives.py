"""An equation p q = 0 with linear factors, such as a complementarity condition, as a choice of two cases."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ...rationals import exact, to_float
from ..findings import Bound, Empty, FloatPoint
from ..model import Model, Parts
from ..proofs import steps
from ..proofs.steps import Lemma, Name
from .cut import proof_of_goal

_MAX_TERMS = 300  # a longer equation is slow to factor


@dataclass(frozen=True)
class Alternative:
    name: Name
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

    def cases(self, model: Model) -> Parts:
        """A split on p^2. The model must have a goal."""
        p, q, cut = self.p, self.q, model.unused
        q_vanishes = [steps.identity([], {self.name: p * s}, steps.anchored(strict=[cut])) for s in (1, -1)]
        facts = [
            Lemma(Constraint(q, "="), q_vanishes, cut + 1),
            Lemma(Constraint(p, "="), steps.vanishing(p, cut), cut + 1),
        ]

        def join(found: list[Bound | Empty]) -> Bound:
            assert model.goal is not None
            above, below = (steps.lemmas([k], proof_of_goal(f)) for k, f in zip(facts, found, strict=True))
            return Bound(model.goal, steps.split(p * p, above, below, cut))

        return Parts([replace(model, unused=cut + 1).assuming(k.fact)[0] for k in facts], join)


def alternatives(model: Model) -> Iterator[Alternative]:
    for name, constraint in model.hypotheses.items():
        h = constraint.polynomial
        if constraint.relation == "=" and h.degree == 2 and len(h) <= _MAX_TERMS:
            unit, factors = h.to_flint(h.variables).factor()
            if len(factors) == 2:
                p, q = (Polynomial.from_flint(factor, h.variables) for factor, _ in factors)
                yield Alternative(name, p, q * unit)
