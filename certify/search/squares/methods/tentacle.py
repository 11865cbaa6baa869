"""Schweighofer's principal gradient tentacle. It sees the infimum of a polynomial that is bounded below."""

from collections.abc import Iterator

from flint import fmpq

from ....problem.polynomial import Polynomial
from ....problem.problem import Constraint
from ...findings import Bound
from ...model import Attempt, Model
from ...proofs.naming import indexed
from ..attempt import evidence
from ..restriction import Evidence, Restriction, restricted_attempts, slopes


def _any_lower_bound(model: Model, level: fmpq) -> Evidence | None:
    reached = level if model.upper is None else model.upper
    generous = fmpq((reached - abs(reached) - 1).floor())
    found = evidence(Model.of(model.objective, goal=generous, upper=model.upper, points=model.points))
    return (
        Evidence(found.value, indexed(found.proof, 0), is_relative=True) if isinstance(found, Bound) else None
    )


def _restriction(model: Model) -> Restriction:
    steepness = Polynomial.sum(slope * slope for slope in slopes(model).values())
    tentacle = 1 - steepness * Polynomial.squared_norm(model.variables)
    return Restriction("tentacle", (Constraint(tentacle),), tentacle.degree, _any_lower_bound)


def attempts(model: Model) -> Iterator[Attempt]:
    return restricted_attempts(model, "tentacle", _restriction)
