"""Ghasemi and Marshall's program as arrays, in variables y = (x / N)^d that make each block a simplex."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from ...problem.polynomial import Polynomial
from .diagonal import Term
from .domain import Domain
from .numbers import from_log, log_size, rounded_up
from .sketch import Sketch


@dataclass(frozen=True)
class Solution:
    """Logarithms of: the dual point y, the paper's z entry by entry, and each multiplier above its least."""

    log_y: np.ndarray
    log_z: np.ndarray
    log_extra: np.ndarray


class Program:
    """Term `row[k]` has the exponent `exponent[k]` in the variable `column[k]`."""

    def __init__(self, domain: Domain, terms: Sequence[Term]) -> None:
        self.domain, self.terms, self.degree = domain, terms, domain.degree
        objective, d = domain.draft.objective, domain.degree
        self.names = sorted({name for monomial, _ in terms for name, _ in monomial})
        position = {name: i for i, name in enumerate(self.names)}
        self.row = np.repeat(np.arange(len(terms)), [len(monomial) for monomial, _ in terms])
        self.column = np.array([position[name] for monomial, _ in terms for name, _ in monomial])
        self.exponent = np.array([e for monomial, _ in terms for _, e in monomial])
        self.power = self.exponent / d
        self.spare = d - np.bincount(self.row, self.exponent).astype(int)
        """For each term, d minus its degree."""

        weights = {name: weight for block in domain.blocks for name, weight in block.weights.items()}
        self.weights = [weights.get(name, fmpq(1)) for name in self.names]
        self.least = [
            max([fmpq(0), *(-objective.coefficient(((name, d),)) / w for name, w in block.weights.items())])
            for block in domain.blocks
        ]
        """The least multipliers that leave no diagonal coefficient negative."""
        homes = {name: j for j, block in enumerate(domain.blocks) for name in block.weights}
        self.blocks = len(domain.blocks)
        self.block = np.array([homes.get(name, self.blocks) for name in self.names])
        """Variables without bounds are in one more block, whose multiplier stays zero."""
        self.diagonal = [
            objective.coefficient(((name, d),)) / weight + (self.least[homes[name]] if name in homes else 0)
            for name, weight in zip(self.names, self.weights, strict=True)
        ]
        self.log_diagonal = np.array([log_size(c) for c in self.diagonal])
        self.log_weight = np.array([log_size(weight) for weight in self.weights])
        self.log_size = np.array([log_size(c) for _, c in terms]) - self.mean(self.log_weight)
        self._unpaid = (self.spare == 0) & (self.mean(self.block < self.blocks) == 0)

    def mean(self, values: np.ndarray) -> np.ndarray:
        """For each term, the sum of alpha_i / d * values[i]."""
        return np.bincount(self.row, self.power * values[self.column])

    def heaviest_excess(self, log_y: np.ndarray, log_factor: float) -> int | None:
        """The largest term of degree d in unbounded variables, if at y such terms exceed the diagonal."""
        logs = np.where(self._unpaid, self.log_size + self.mean(log_y), -np.inf)
        diagonal = np.logaddexp.reduce((self.log_diagonal + log_y)[self.block == self.blocks])
        return int(np.argmax(logs)) if np.logaddexp.reduce(logs) + log_factor > diagonal else None

    def log_constants(self, log_z: np.ndarray) -> np.ndarray:
        """The constant that each term's circuit needs; meaningless for terms of degree d."""
        paid = np.bincount(self.row, self.exponent * (log_z - np.log(self.power)))
        spare = np.maximum(self.spare, 1)
        return (self.degree * self.log_size - paid) / spare + np.log(spare / self.degree)

    def value(self, solution: Solution) -> fmpq:
        """The bound that the solution promises, before rounding."""
        logs = [*self.log_constants(solution.log_z)[self.spare > 0], *solution.log_extra]
        cost = np.logaddexp.reduce(logs)
        rest = self.domain.draft.objective.constant - sum(self.least)
        return rest - from_log(cost) if np.isfinite(cost) else rest

    def sketch(self, solution: Solution) -> Sketch:
        low = np.flatnonzero(self.spare)
        owner = np.concatenate([self.row, low])
        order = np.argsort(owner, kind="stable")
        logs = [solution.log_z + self.log_weight[self.column], self.log_constants(solution.log_z)[low]]
        return Sketch(
            self.terms,
            [(), *(((name, self.degree),) for name in self.names)],
            owner[order],
            np.concatenate([self.column + 1, 0 * low])[order],
            np.concatenate([self.exponent, self.spare[low]])[order],
            np.concatenate(logs)[order],
        )

    def supply(self, solution: Solution) -> Polynomial:
        """The diagonal of the Lagrangian, with the multipliers rounded."""
        extra = [rounded_up(from_log(x), 13) if np.isfinite(x) else fmpq(0) for x in solution.log_extra]
        columns = zip(self.names, self.diagonal, self.weights, self.block, strict=True)
        return Polynomial({((name, self.degree),): (c + extra[j]) * w for name, c, w, j in columns})
