"""The search over cases: propagate what is forced, choose, and remember each conflict."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...problem.polynomial import Polynomial
from ..reduce.presolve import direction
from .linear import clash
from .refutations import Answer, Atom, Atoms, Refutation, fork, in_each

_RECENCY = 1.05
"""Each conflict counts this much more than the last, in the choice of the next disjunction."""


class Theory(NamedTuple):
    """What is asked about a conjunction of polynomial relations."""

    quickly: Callable[[list[Atom]], Refutation | None]
    """Before each choice."""
    fully: Callable[[list[Atom]], Answer]
    """Once every disjunction has a case."""


class Learner:
    def __init__(self, atoms: Atoms, theory: Theory) -> None:
        self._atoms, self._theory = atoms, theory
        self._active: dict[Atom, None] = {}
        self._conflicts: dict[Atom, list[Refutation]] = defaultdict(list)
        self._learnt: set[frozenset[Atom]] = set()
        self._parallel: dict[Polynomial, list[Atom]] = defaultdict(list)
        self._met: set[Atom] = set()
        self._activity, self._bump = Counter[Atom](), 1.0
        for atom in atoms.relations:
            self._meet(atom)

    def _meet(self, atom: Atom) -> None:
        """Learn its conflicts with relations that differ from it by a constant. Booleans have no others."""
        if atom in self._met:
            return
        self._met.add(atom)
        p = self._atoms[atom].polynomial
        if not p.degree:
            self._learn(clash(self._atoms, atom))
            return
        form = direction(p - p.constant)[0]
        others = self._parallel[form if form.terms[max(form.terms)] > 0 else -form]
        for other in others:
            self._learn(clash(self._atoms, atom, other))
        others.append(atom)

    def _learn(self, conflict: Refutation | None) -> None:
        if conflict and conflict.needs not in self._learnt:
            self._learnt.add(conflict.needs)
            for atom in conflict.needs:
                self._conflicts[atom].append(conflict)

    def _against(self, case: Sequence[Atom], outer: frozenset[Atom] = frozenset()) -> Refutation | None:
        """A known reason why the case cannot be added, beside the `outer` cases that hold it."""
        supposed, active = outer.union(case), self._active
        for atom in case:
            for conflict in () if atom in active else self._conflicts[atom]:
                if all(other in active or other in supposed for other in conflict.needs):
                    return conflict
        for atom in case:
            if atom in self._atoms.cases and atom not in active:
                parts = []
                for inner in self._atoms.cases[atom]:
                    if (part := self._against(inner, supposed)) is None:
                        break
                    parts.append(part)
                else:
                    return fork(atom, self._atoms.cases[atom], parts)
        return None

    def _open(self) -> list[Atom]:
        return [atom for atom in self._active if atom in self._atoms.cases and not self._holds(atom)]

    def _holds(self, either: Atom) -> bool:
        return any(all(atom in self._active for atom in case) for case in self._atoms.cases[either])

    def assuming(self, case: Sequence[Atom]) -> Answer:
        """The answer for the active atoms and these."""
        if conflict := self._against(case):
            return conflict
        size, forced = len(self._active), list[tuple[Atom, list[Refutation | None]]]()
        self._active.update(dict.fromkeys(case))
        answer = self._propagated(forced)
        while len(self._active) > size:
            self._active.popitem()
        if isinstance(answer, Refutation):
            self._learn(answer)
            self._bump = min(self._bump * _RECENCY, 1e200)
            for either, reasons in reversed(forced):
                cases = self._atoms.cases[either]
                if not answer.needs.isdisjoint(cases[reasons.index(None)]):
                    answer = fork(either, cases, [reason or answer for reason in reasons])
                    self._activity[either] += self._bump  # type: ignore[assignment]
            self._learn(answer)
        return answer

    def _propagated(self, forced: list[tuple[Atom, list[Refutation | None]]]) -> Answer:
        """A disjunction with one case left goes to `forced`, with the reasons against its other cases."""
        count, choices = -1, dict[Atom, list[Sequence[Atom]]]()
        while count < len(forced):
            count, choices = len(forced), {}
            for either in self._open():
                cases = self._atoms.cases[either]
                reasons = [self._against(case) for case in cases]
                left: list[Sequence[Atom]] = [c for c, why in zip(cases, reasons, strict=True) if not why]
                if not left:
                    return fork(either, cases, [*filter(None, reasons)])
                if len(left) > 1:
                    choices[either] = left
                elif not self._holds(either):
                    forced.append((either, reasons))
                    self._active.update(dict.fromkeys(left[0]))
        relations = [atom for atom in self._active if atom in self._atoms.relations]
        if conflict := self._theory.quickly(relations):
            return conflict
        if not choices:
            return self._theory.fully(relations)
        either = min(choices, key=lambda atom: (-self._activity[atom], len(choices[atom])))
        return self._choose(either, choices[either][0])

    def _choose(self, either: Atom, first: Sequence[Atom]) -> Answer:
        """A lone inequality is split on, so that the other cases have its negation."""
        relation = self._atoms.relations.get(first[0]) if len(first) == 1 else None
        if relation is None or relation.relation == "=" or not relation.polynomial.degree:
            cases = self._atoms.cases[either]
            return in_each(either, cases, lambda position: self.assuming(cases[position]))
        is_strict = relation.relation == ">"
        sides = self._atoms.sides(relation.polynomial if is_strict else -relation.polynomial)
        for (atom,) in sides:
            self._meet(atom)
        return in_each(None, sides, lambda position: self.assuming(sides[position]))
