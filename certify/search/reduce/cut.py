"""Two cases, by the sign of a polynomial."""

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ..findings import Bound, Empty
from ..model import Model, Parts
from ..proofs import steps


def proof_of_goal(finding: Bound | Empty) -> Json:
    """A bound must be at the goal."""
    return steps.absurd(finding.proof) if isinstance(finding, Empty) else finding.proof


def cut(model: Model, polynomial: Polynomial) -> Parts:
    """Where it is positive, and where it is not. The model must have a goal."""

    def join(found: list[Bound | Empty]) -> Bound:
        assert model.goal is not None
        above, below = map(proof_of_goal, found)
        return Bound(model.goal, steps.split(polynomial, above, below, model.unused))

    return Parts(
        [model.assuming(side)[0] for side in (Constraint(polynomial, ">"), Constraint(-polynomial))], join
    )
