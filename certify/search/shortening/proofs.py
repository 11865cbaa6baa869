"""Other proofs of a claim: the usual reductions to polynomials, and then short identities."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from ...kernel import Json
from ...problem.hypotheses import Applied, Integer
from ..algebraic.effort import EFFORTS, Effort
from ..algebraic.leaves import relevant
from ..algebraic.prover import Prover, sign_proof
from ..algebraic.samples import Samples
from ..findings import GiveUp
from ..model import Model
from ..reduce.claims import evident, proved_as
from ..reduce.clear import without_idle_definitions
from ..reduce.lifted import lifted_variables
from ..reduce.order import ordered
from ..reduce.powers import in_powers, substitution
from .identities import MOST_VARIABLES, short_proof
from .space import Point

_MOST_DISJUNCTIONS = 4
_MOST_POLYNOMIALS = 8
"""A proof that needs identities for more is not short."""


class _ShortProver(Prover):
    def __init__(self, effort: Effort, points: Sequence[Point]) -> None:
        super().__init__(effort)
        self._shortly, self._left = partial(short_proof, points), _MOST_POLYNOMIALS

    def claim(self, model: Model, samples: Samples | None = None, cuts: int = 0) -> Json:
        if (
            model.objective.degree
            and self._left
            and lifted_variables(model).keys().isdisjoint(model.objective.variables)
        ):
            with suppress(GiveUp):
                return evident(model)
            self._left -= 1
            with suppress(GiveUp):
                return proved_as(relevant(without_idle_definitions(model)), model, self._shortly)
        return super().claim(model, samples, cuts)


def _forms(claim: Model) -> Iterator[Model]:
    bases = [claim]
    with suppress(GiveUp):
        bases += [in_powers(sign_proof, claim)] if substitution(claim)[0] > 1 else []
    for base in bases:
        yield base
        if (in_order := ordered(base)) is not base:
            yield in_order


def short_proofs(claim: Model, points: Sequence[Point]) -> Iterator[Json]:
    """The model must be a claim with goal 0. `points` may be points of equality."""
    stated = {*claim.variables} - {d.variable for d in claim.definitions}
    others = [c for c in claim.conditions.values() if not isinstance(c, Integer)]
    if (
        len(stated) > MOST_VARIABLES
        or len(others) > _MOST_DISJUNCTIONS
        or any(isinstance(c, Applied) for c in others)
    ):
        return
    efforts = [EFFORTS[0]]
    if any(d.function in ("root", "cbrt") and d.arguments[0].degree for d in claim.definitions):
        efforts.append(next(effort for effort in EFFORTS if effort.tangents))
    for effort in efforts:
        for form in _forms(claim):
            with suppress(GiveUp):
                yield proved_as(form, claim, _ShortProver(effort, points).prove)
