"""Hypotheses that grow by lemmas and move by substitutions, with the proof that leads to them."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

from ..kernel import Json
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..proofs import steps
from ..task import Bound


class Facts:
    def __init__(self, objective: Polynomial, hypotheses: Iterable[Constraint]) -> None:
        self.objective = objective
        self.hypotheses = list(hypotheses)
        self._lemmas: list[tuple[Constraint, list[Json]]] = []
        self._outer_steps: list[Callable[[Json], Json]] = []

    def __getitem__(self, index: int) -> Polynomial:
        return self.hypotheses[index].polynomial

    def add(
        self, fact: Polynomial, terms: Iterable[Json], cofactors: Mapping[int, Polynomial] | None = None
    ) -> int:
        """Append `fact >= 0`, proved by an identity, and return its index."""
        self.hypotheses.append(Constraint(fact))
        self._lemmas.append((Constraint(fact), [steps.identity(terms, cofactors)]))
        return len(self.hypotheses) - 1

    def inequality(self, index: int, sign: int) -> int:
        """The index of `sign * hypothesis >= 0`; the sign can be -1 only for an equation."""
        if self.hypotheses[index].relation != "=":
            return index
        return self.add(self[index] * sign, [], {index: Polynomial.of(sign)})

    def sides(self) -> list[tuple[int, int, Polynomial]]:
        """(index, sign, sign * hypothesis) for each inequality that a hypothesis states."""
        return [
            (index, sign, hypothesis.polynomial * sign)
            for index, hypothesis in enumerate(self.hypotheses)
            for sign in ((1, -1) if hypothesis.relation == "=" else (1,))
        ]

    def substitute(self, forward: Mapping[str, Polynomial], inverse: Mapping[str, Polynomial]) -> None:
        if not forward:
            return
        self._outer_steps += [
            partial(steps.lemmas, self._lemmas),
            partial(steps.substitute, forward, inverse),
        ]
        self._lemmas = []
        self.objective = self.objective.substitute(forward)
        self.hypotheses = [Constraint(h.polynomial.substitute(forward), h.relation) for h in self.hypotheses]

    def restated(self, bound: Bound) -> Bound:
        """From a bound under these facts, one for the problem they began with."""
        proof = steps.lemmas(self._lemmas, bound.proof)
        for step in reversed(self._outer_steps):
            proof = step(proof)
        return Bound(bound.value, proof)
