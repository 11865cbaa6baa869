"""Prove a true inequality: cover the line with few stretches, each settled for one reason."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint, variables_of
from ..proofs import steps
from ..proofs.steps import Name
from .dense import X, dense, sign, sparse
from .leaves import Known, Reason, at_zeros, by_equation, on_interval
from .line import Line


@dataclass(frozen=True)
class _Handover:
    """The surroundings of the irrational root with this number, where no one reason will do."""

    root: int


_Owner = int | _Handover
"""What settles a piece: the number of a reason, or a handover between reasons."""


def prove(goal: Polynomial, constraints: Mapping[Name, Constraint], unused: Name) -> Json:
    """Prove goal >= 0 from the named constraints in its variable."""
    # With no variable the proof names none, so any name will do.
    name = (*variables_of([goal, *(c.polynomial for c in constraints.values())]), "x")[0]
    reasons, divisors = [Reason(dense(goal), closed=True)], []
    for index, constraint in constraints.items():
        g = dense(constraint.polynomial)
        if constraint.relation == "=":
            reasons += [Reason(side * g, False, index, side) for side in (1, -1)]
        else:
            reasons.append(Reason(-g, constraint.relation == ">", index))
        if g.degree() > 1:
            divisors.append(Known(g, index))
    # A hypothesis that divides a reason spares a case for each of its roots.
    for reason, divisor in product([reason for reason in reasons if reason.closed], divisors):
        quotient, remainder = divmod(reason.polynomial, divisor.polynomial)
        if remainder.is_zero() and divisor.index != reason.index:
            if constraints[divisor.index].relation == "=":
                return by_equation(reason, name, divisor)
            reasons.append(replace(reason, polynomial=quotient, factors=(divisor.index,)))
    return _Cover(reasons, unused, name).proof()


class _Cover:
    """Rational points cut the line into pieces: piece 2i + 1 is `points[i]`, the even ones are open."""

    def __init__(self, reasons: Sequence[Reason], unused: Name, name: str) -> None:
        self.reasons, self.unused, self.name = reasons, unused, name
        self.line = Line(reason.polynomial for reason in self.reasons)
        table = [list(map(r.settles, self.line.signs(r.polynomial))) for r in self.reasons]
        self.cells = [[k for k, able in enumerate(column) if able] for column in zip(*table, strict=True)]
        self.points: list[fmpq] = [self.line.samples[0]]
        self.owners: list[list[_Owner]] = [[*self.cells[0]], [*self.cells[0]]]
        for number in range(len(self.line.roots)):
            self._pass_root(number)
        self.owners.append([*self.cells[-1]])

    def _pass_root(self, number: int) -> None:
        """Add the pieces up to the next sample, inclusive."""
        root, (before, at, after) = self.line.roots[number], self.cells[2 * number : 2 * number + 3]
        if root.rational:
            self.points.append(root.low)
            self.owners += [[*before], [*at], [*after], [*after]]
        elif throughout := [k for k in at if k in before and k in after]:
            self.owners += [[*throughout], [*after]]
        else:
            self.owners[-1].append(_Handover(number))
            self.owners += [[_Handover(number)], [*after, _Handover(number)]]
        self.points.append(self.line.samples[number + 1])

    def proof(self) -> Json:
        """Linear hypotheses serve as the outer walls; between them, each stretch goes as far as it can."""
        start, stop, lower, upper = 0, len(self.owners), None, None
        linear = [
            (k, Known(-reason.polynomial, reason.index))
            for k, reason in enumerate(self.reasons)
            if reason.index is not None
            and not (reason.sign or reason.factors)
            and reason.polynomial.degree() == 1
        ]
        for k, wall in linear:
            if (reach := self._reach(k, 0, stop)) > start and wall.polynomial[1] > 0:
                start, lower = reach, wall
        for k, wall in linear:
            first = next(piece for piece, owners in enumerate(self.owners) if k in owners)
            if start < first < stop:
                stop, upper = first, wall
        stretches: list[tuple[int, _Owner]] = []
        while start < stop:
            reaches = {owner: self._reach(owner, start, stop) for owner in self.owners[start]}
            owner = max(reaches, key=reaches.__getitem__)
            stretches.append((start, owner))
            start = reaches[owner]
        return self._bisect(stretches, lower, upper, self.unused)

    def _reach(self, owner: _Owner, start: int, stop: int) -> int:
        return next((piece for piece in range(start, stop) if owner not in self.owners[piece]), stop)

    def _bisect(
        self,
        stretches: Sequence[tuple[int, _Owner]],
        lower: Known | None,
        upper: Known | None,
        cut_name: Name,
    ) -> Json:
        """A balanced tree of splits over (first piece, owner) pairs."""
        if len(stretches) == 1:
            owner, walls = stretches[0][1], [wall for wall in (lower, upper) if wall]
            if isinstance(owner, _Handover):
                return self._hand_over(owner.root, walls, cut_name)
            return on_interval(self.reasons[owner], self.name, walls)
        half = len(stretches) // 2
        piece = stretches[half][0]
        cut = X - self.points[(piece - 1) // 2]
        left = self._bisect(stretches[:half], lower, Known(-cut, cut_name), cut_name + 1)
        right = self._bisect(stretches[half:], Known(cut, cut_name), upper, cut_name + 1)
        if piece % 2:
            return steps.split(sparse(-cut, self.name), left, right, cut_name)
        return steps.split(sparse(cut, self.name), right, left, cut_name)

    def _hand_over(self, number: int, walls: Sequence[Known], cut_name: Name) -> Json:
        """Between the walls, the sign of the root's minimal polynomial tells the side of the root."""
        minimal = self.line.roots[number].minimal
        minimal *= sign(minimal(self.line.samples[number]))
        first, at, second = self.cells[2 * number : 2 * number + 3]
        if set(first) & set(at):
            minimal, first, second = -minimal, second, first
        positive = on_interval(self.reasons[first[0]], self.name, walls, Known(minimal, cut_name))
        if shared := [k for k in second if k in at]:
            rest = on_interval(self.reasons[shared[0]], self.name, walls, Known(-minimal, cut_name))
        else:
            negative = on_interval(self.reasons[second[0]], self.name, walls, Known(-minimal, cut_name + 1))
            zero = at_zeros(
                self.reasons[at[0]], self.name, Known(minimal, cut_name + 1), Known(-minimal, cut_name)
            )
            rest = steps.split(sparse(-minimal, self.name), negative, zero, cut_name + 1)
        return steps.split(sparse(minimal, self.name), positive, rest, cut_name)
