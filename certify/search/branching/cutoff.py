"""The row that says: only points with a better objective matter."""

import math

from flint import fmpq

from ...problem.polynomial import Polynomial
from ...rationals import exact, shortest_decimal, to_float
from .facts import CONSTANT, DENIAL, Fact, Row, Steps
from .form import Form

_FINEST_STEP = 1e-7
"""Relative to the largest coefficient. A finer grid of values is not worth its large numbers."""


def _step(form: Form, objective: Polynomial) -> fmpq | None:
    """All values of the objective are multiples of this."""
    step = fmpq(0)
    for monomial, c in objective:
        if not form.is_whole(monomial):
            return None
        step = step.gcd(c)
    return step if step and step > max(map(abs, objective.terms.values())) * exact(_FINEST_STEP) else None


class Cutoff:
    """The search's cost is (objective - offset) / step, plus a constant. A proof holds for any lower aim."""

    def __init__(self, form: Form) -> None:
        self._form, self._offset = form, form.objective.constant
        step = _step(form, form.objective - self._offset)
        self.is_whole, self._step = step is not None, step or fmpq(1)
        self._cost = (form.objective - self._offset) / self._step
        restated, terms = form.with_squares(-self._cost, False)
        self._shift, form.cost = restated.constant, restated.constant - restated
        self._plain = Fact(0, (Cutoff._plain_steps, self))
        self.row = Row(form.terms(restated), ">=" if self.is_whole else ">", 0, (Cutoff._steps, self, terms))
        self.row.constant = math.inf
        self.aim: fmpq | None = None
        """The bound on the objective that a closed tree proves. None stands for infinity."""

    @staticmethod
    def _plain_steps(_: Fact, self: "Cutoff") -> Steps:
        terms = self._form.objective_terms
        if not self.is_whole:
            return [["sum", terms]]
        return [
            ["split", self.row.terms[CONSTANT] - self._shift - self._cost],
            ["leaf", [[self._step, DENIAL], *terms]],
        ]

    @staticmethod
    def _steps(_: Fact, self: "Cutoff", terms: Steps) -> Steps:
        return [["sum", [[1, self._plain], *terms]]]

    @property
    def level(self) -> float:
        """A node whose cost is above this is closed."""
        return self.row.constant

    def aim_at(self, aim: fmpq | None) -> None:
        if aim is None:
            self.aim, self.row.constant = None, math.inf
            return
        level = (aim - self._offset) / self._step
        if self.is_whole:
            level = fmpq(level.ceil() - 1)
            aim = self._offset + self._step * (level + 1)
        self.aim, self.row.terms[CONSTANT], self.row.constant = (
            aim,
            level + self._shift,
            to_float(level + self._shift),
        )

    def objective(self, cost: float) -> float:
        return to_float(self._offset - self._step * self._shift) + to_float(self._step) * cost

    def settle_for(self, cost: float) -> None:
        """Lower the aim, so that every node whose cost is at least this is closed."""
        if self.is_whole:
            self.aim_at(self._offset + self._step * (exact(cost) - self._shift).ceil())
        else:
            value = self._offset + exact(cost) - self._shift
            room = exact(max(abs(cost), 1e-3) * 1e-12)
            self.aim_at(shortest_decimal(value - 1000 * room, value - room))
