"""Few terms that add up to the target: linear programs choose them, and exact algebra weighs them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from flint import fmpq, fmpq_mat, fmpq_mpoly

from ...rationals import to_float
from ...solvers.program import Array, Status
from ...solvers.simplex import Rows, Simplex
from ..findings import GiveUp
from ..proofs.steps import Name
from .dictionary import Dictionary, Term
from .space import Space, monomials

_PRICING_ROUNDS = 14
_STALL = 0.9
"""Pricing ends when three rounds leave this share of the misfit."""
_ZERO = 1e-9
_RESTARTS, _REWEIGHTINGS = 8, 3
_SMALL_WEIGHT = 0.02
_STEPS = 3000


class Multiple(NamedTuple):
    """Of an equation. It is not printed, so it has no length."""

    equation: Name
    cofactor: fmpq_mpoly


class Choice(NamedTuple):
    """The target is the mean, over the group, of these with their weights."""

    length: int
    parts: list[tuple[fmpq, Term | Multiple]]


class _Program:
    def __init__(self, space: Space) -> None:
        self.space, self.simplex, self.target = space, Simplex(), space.column(space.target)
        self.entries: list[Term | Multiple] = []
        self._exact: list[list[fmpq]] = []
        self._columns: list[Array] = []
        self._seen: set[bytes] = set()
        for name, equation in space.equations.items():
            rest = space.degree - int(equation.total_degree())
            for monomial in monomials(space.size, rest) if rest >= 0 else ():
                for cofactor in (space.ring.from_dict({monomial: sign}) for sign in (1, -1)):
                    self._add(Multiple(name, cofactor), equation * cofactor)

    def _add(self, entry: Term | Multiple, form: fmpq_mpoly) -> None:
        exact = self.space.column(form)
        column = np.array([to_float(c) if c else 0.0 for c in exact])
        column /= np.abs(column).sum() or 1
        if (key := column.round(11).tobytes()) not in self._seen:
            self._seen.add(key)
            self.entries.append(entry)
            self._exact.append(exact)
            self._columns.append(column)

    def extend(self, terms: Iterable[Term]) -> None:
        for term in terms:
            self._add(term, term.form())

    def load(self, with_misfit: bool) -> None:
        height = self.space.height
        slack = [np.eye(height), -np.eye(height)] * with_misfit
        matrix = np.hstack([np.array(self._columns).reshape(-1, height).T, *slack])
        target = np.array([*map(to_float, self.target)])
        rows, columns = np.nonzero(matrix)
        starts = np.searchsorted(rows, np.arange(height + 1)).astype(np.int32)
        sides = -target / np.abs(target).sum(), np.ones(height, bool)
        width = matrix.shape[1]
        cost = (np.arange(width) >= len(self.entries)).astype(float)
        equations = Rows(starts, columns.astype(np.int32), matrix[rows, columns], *sides)
        self.simplex.load(cost, np.zeros(width), np.full(width, np.inf), equations)

    def solve(self, cost: Array | None = None) -> tuple[Array, Array]:
        if cost is not None:
            self.simplex.set_cost(cost)
        if self.simplex.run(_STEPS, is_primal=True) != Status.SOLVED:
            raise GiveUp("the linear program was not solved")
        return self.simplex.solution()

    def weighed(self, support: Sequence[int]) -> Choice | None:
        rows = zip(*(self._exact[k] for k in support), self.target, strict=True)
        reduced, rank = fmpq_mat([*map(list, rows)]).rref()
        if rank != len(support) or not reduced[rank - 1, rank - 1]:
            return None
        parts = [(reduced[row, rank], self.entries[k]) for row, k in enumerate(support) if reduced[row, rank]]
        terms = [(weight, entry) for weight, entry in parts if isinstance(entry, Term)]
        if any(weight < 0 for weight, _ in terms):
            return None
        unit = fmpq(0)
        for weight, _ in terms:
            unit = unit.gcd(weight)
        return Choice(sum(term.length + len(str(weight / unit)) for weight, term in terms), parts)


def _fit(program: _Program, dictionary: Dictionary) -> None:
    """Add terms until the target is a nonnegative combination of them."""
    misfits: list[float] = []
    program.extend(dictionary.terms())
    for _ in range(_PRICING_ROUNDS):
        program.load(with_misfit=True)
        weights, prices = program.solve()
        misfits.append(weights[(known := len(program.entries)) :].sum())
        if misfits[-1] < _ZERO:
            return
        program.extend(dictionary.priced(prices))
        if len(program.entries) == known or (misfits[3:] and misfits[-1] > _STALL * misfits[-4]):
            break
    raise GiveUp("no sum of simple terms was found")


def shortest(space: Space) -> Choice:
    """Each round makes the terms that were used cheaper, so that the weight gathers on few of them."""
    _fit(program := _Program(space), Dictionary(space))
    program.load(with_misfit=False)
    lengths = np.array([entry.length if isinstance(entry, Term) else 0.01 for entry in program.entries])
    random, found = np.random.default_rng(0), dict[tuple[int, ...], Choice | None]()
    for restart in range(_RESTARTS):
        cost = lengths ** (1 + restart % 2) * np.exp(random.normal(size=len(lengths)) * restart / _RESTARTS)
        with suppress(GiveUp):
            for _ in range(_REWEIGHTINGS):
                weights = program.solve(cost / cost.mean())[0]
                if (support := tuple(map(int, np.flatnonzero(weights > _ZERO)))) in found or not support:
                    break
                found[support] = program.weighed(support)
                cost = lengths / (weights + _SMALL_WEIGHT * weights.sum())
    if not (choices := [*filter(None, found.values())]):
        raise GiveUp("no choice of terms is exact")
    return min(choices, key=lambda choice: choice.length)
