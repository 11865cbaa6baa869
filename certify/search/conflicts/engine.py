"""From a claim to a search for a counterexample among its cases, and back."""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from ...problem.hypotheses import Constraint
from ...rationals import to_float
from ..findings import Bound, Empty, Finding, GiveUp, Witness
from ..model import Model
from ..proofs import certificates, steps
from .cores import Cores
from .effort import Effort
from .elimination import Eliminator
from .learning import Learner, Theory
from .refutations import Answer, Atom, Atoms, Point, Refutation
from .writing import Writer


class _Branches:
    """What becomes of a choice of cases that no linear program refutes."""

    def __init__(self, atoms: Atoms, model: Model, effort: Effort) -> None:
        self._atoms, self._model, self._effort = atoms, model, effort
        self.cores, self._failures = Cores(atoms, model, effort), 0
        self.witness: Witness | None = None

    def decide(self, given: list[Atom]) -> Answer:
        cores = self.cores
        answer = Eliminator(self._atoms, cores.quickly, cores.decide, self._effort.steps).decide(given)
        if answer is None:
            answer = cores.decide(given)
        if isinstance(answer, dict):
            self.witness = self._witness(answer, given)
            answer = answer if self.witness else None
        self._failures += answer is None
        if self._failures > self._effort.open_branches:
            raise GiveUp("some cases stay open")
        return answer

    def _witness(self, point: Point, given: list[Atom]) -> Witness | None:
        from ..witnesses.lifted import confirmed
        from ..witnesses.search import near

        found = Witness(fmpq(-1), certificates.point(point), True)
        if self._refutes(witness := confirmed(self._model, found)):
            return witness
        for finding in near(self.cores.model(given), [{x: to_float(value) for x, value in point.items()}]):
            if isinstance(finding, Witness):
                witness = confirmed(self._model, replace(finding, is_moved=True))
                if self._refutes(witness):
                    return witness
        return None

    def _refutes(self, witness: Witness | None) -> bool:
        assert self._model.goal is not None
        return witness is not None and (witness.value is None or witness.value < self._model.goal)


def search(effort: Effort, model: Model) -> Iterator[Finding]:
    """The model must have a goal. Integrality and functions are left out of every conflict."""
    assert model.goal is not None
    atoms, shortfall = Atoms(), model.goal - model.objective
    is_absurd = not shortfall.degree and shortfall.constant > 0
    denied = model if is_absurd else model.assuming(Constraint(shortfall, ">"))[0]
    names = {atoms.number(h): name for name, h in {**denied.hypotheses, **denied.conditions}.items()}
    branches = _Branches(atoms, model, effort)
    try:
        answer = Learner(atoms, Theory(branches.cores.quickly, branches.decide)).assuming([*names])
        if not isinstance(answer, Refutation):
            if branches.witness is None:
                raise GiveUp("some cases stay open")
            yield branches.witness
            return
        proof = Writer(atoms).proof(answer, names, denied.unused)
    except RecursionError:
        raise GiveUp("the cases are nested too deeply") from None
    if model.unused not in {names[atom] for atom in answer.needs}:
        yield Empty(proof)
    else:
        enough = steps.identity([steps.multiple(1, [model.unused])])
        yield Bound(model.goal, steps.split(shortfall, steps.absurd(proof), enough, model.unused))
