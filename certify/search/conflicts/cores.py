"""Conjunctions that are not linear go to the other engines, the smallest parts first."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from flint import fmpq

from ...problem.polynomial import Polynomial
from ..findings import Bound, Empty, Finding, GiveUp, Progress, Witness
from ..model import Model
from ..proofs.naming import trimmed
from .effort import Effort
from .linear import farkas
from .refutations import Answer, Atom, Atoms, Outside, Refutation

_CORES = 3
"""Proper parts of a conjunction that are tried before the whole."""


class Cores:
    def __init__(self, atoms: Atoms, parent: Model, effort: Effort) -> None:
        self._atoms, self._parent, self._effort = atoms, parent, effort
        self._answers: dict[frozenset[Atom], Answer] = {}
        self._calls, self._searches = effort.calls, effort.searches

    def model(self, given: list[Atom]) -> Model:
        """That there is no solution. Atoms are their own names."""
        return Model(
            Polynomial.of(-1),
            {atom: self._atoms[atom] for atom in given},
            len(self._atoms.hypotheses),
            goal=fmpq(0),
            solver=self._parent.solver,
            deadline=self._parent.deadline,
        )

    def quickly(self, given: list[Atom]) -> Refutation | None:
        """By a linear program, or by the relations in one variable."""
        if self._parent.seconds_left < 0:
            raise GiveUp("stopped by the time limit")
        if conflict := farkas(self._atoms, given):
            return conflict
        alone: dict[tuple[str, ...], list[Atom]] = {}
        for atom in given:
            alone.setdefault(self._atoms[atom].polynomial.variables, []).append(atom)
        for names, core in alone.items():
            is_curved = len(names) == 1 and any(self._atoms[atom].polynomial.degree > 1 for atom in core)
            if is_curved and isinstance(answer := self.decide(core), Refutation):
                return answer
        return None

    def decide(self, given: list[Atom]) -> Answer:
        if (key := frozenset(given)) not in self._answers:
            self._answers[key] = self._decided(given)
        return self._answers[key]

    def _decided(self, given: list[Atom]) -> Answer:
        from ..univariate.infimum import settle

        if len(self._atoms.variables(given)) == 1:
            return _first(settle(self.model(given)))
        self._calls -= 1
        if self._calls < 0:
            return None
        if conflict := farkas(self._atoms, given, self._effort.terms):
            return conflict
        self._searches -= 1
        if self._searches < 0:
            return None
        from ..witnesses.search import quick

        if (answer := _first(quick(self.model(given)))) is not None:
            return answer
        for core in self._cores(given) if self._effort.seconds else ():
            answer = _first(self._engines(self.model(core)))
            if isinstance(answer, Refutation) or core is given:
                return answer
        return None

    def _cores(self, given: list[Atom]) -> list[list[Atom]]:
        """The relations in the variables of one that is not linear; then all."""
        variables = {atom: frozenset(self._atoms[atom].polynomial.variables) for atom in given}
        spans = dict.fromkeys(variables[atom] for atom in given if self._atoms[atom].polynomial.degree > 1)
        cores = [[atom for atom in given if variables[atom] <= span] for span in sorted(spans, key=len)]
        proper = [core for core in cores if len(core) < len(given) and len(self._atoms.variables(core)) > 1]
        return [*proper[:_CORES], given]

    def _engines(self, model: Model) -> Iterator[Finding]:
        from ..algebraic.method import settle
        from ..branching import engine
        from ..branching.nodes import Setup

        seconds = self._effort.seconds
        brief = replace(model, deadline=min(model.deadline, time.monotonic() + 2 * seconds))
        with suppress(GiveUp):
            yield from (f for f in engine.search(Setup(brief)) if not isinstance(f, Progress))
        if found := settle(model, seconds):
            yield found


def _first(findings: Iterator[Finding]) -> Answer:
    with suppress(GiveUp):
        for finding in findings:
            if isinstance(finding, Empty) or (isinstance(finding, Bound) and finding.value >= 0):
                proof, names = trimmed(finding.proof)
                return Outside(frozenset(names), proof)
            if isinstance(finding, Witness) and finding.data["kind"] != "curve":
                from ..witnesses.lifted import centre_of

                return centre_of(finding.data)
    return None
