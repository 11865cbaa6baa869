"""Find the infimum exactly, among the ends of the feasible set and the critical points, and certify it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_poly

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ...rationals import shortest_decimal
from ..findings import Bound, Empty, Finding, Witness
from ..model import Model
from . import points
from .cover import prove
from .dense import ONE, X, dense
from .line import Line
from .roots import Root

_STEPS_IN_GAP = 800  # digits are cheap here, so the enclosure uses little of the tolerance


@dataclass
class _Candidate:
    """A local infimum at `root`, with a value in [low, high]; they are equal if the value is rational."""

    root: Root
    feasible: bool
    beside: fmpq | None
    """A point such that all between it and the root are feasible."""
    low: fmpq
    high: fmpq

    def narrow(self, objective: fmpq_poly, width: fmpq) -> None:
        if self.high - self.low > width:
            self.low, self.high = self.root.image(objective, width)

    def separate(self, objective: fmpq_poly, value: fmpq) -> None:
        """Narrow an irrational value's interval until it leaves out the given rational."""
        bits = 16
        while self.low <= value <= self.high and self.low < self.high:
            self.narrow(objective, (self.high - self.low) / 2**bits)
            bits *= 2


def settle(model: Model) -> Iterator[Finding]:
    objective = dense(model.objective)
    line = Line([objective.derivative(), *(dense(c.polynomial) for c in model.constraints)])
    slopes, feasible = line.signs(objective.derivative()), line.feasible(model.constraints)
    if not any(feasible):
        yield Empty(_proof(model, Polynomial.of(-1)))
        return
    for end, direction in ((-1, 1), (0, -1)):
        if feasible[end] and slopes[end] == -direction:
            if model.goal is None:
                yield points.curve(model, direction * X, ONE, None)
            else:
                yield points.far_point(model, line.samples[end], direction, model.goal)
            return
    candidates = _least(objective, list(_candidates(objective, line, feasible, slopes)))
    if model.goal is None:
        yield from _enclose(model, objective, candidates)
    else:
        yield from _decide(model, objective, candidates, model.goal)


def _candidates(
    objective: fmpq_poly, line: Line, feasible: list[bool], slopes: list[int]
) -> Iterator[_Candidate]:
    for sample, ok, slope in zip(line.samples, feasible[::2], slopes[::2], strict=True):
        if ok and not slope:
            yield _Candidate(Root(X - sample, sample, sample), True, None, objective[0], objective[0])
    for number, root in enumerate(line.roots):
        cell = 2 * number + 1
        sides = [side for side in (1, -1) if feasible[cell + side]]
        rising = [side for side in sides if slopes[cell + side] == side]
        if rising == sides if feasible[cell] else rising:
            beside = line.samples[(cell + rising[0]) // 2] if rising else None
            rest = objective % root.minimal
            low, high = (rest[0], rest[0]) if rest.degree() < 1 else root.image(objective, fmpq(1))
            yield _Candidate(root, feasible[cell], beside, low, high)


def _least(objective: fmpq_poly, candidates: list[_Candidate]) -> list[_Candidate]:
    """The best candidate if the infimum is rational; otherwise irrational ones, among which it is."""
    exact = [c for c in candidates if c.low == c.high]
    if not exact:
        return candidates
    best = min(exact, key=lambda c: (c.low, not c.feasible, not c.root.rational, c.root.low.height_bits()))
    for candidate in candidates:
        candidate.separate(objective, best.low)
    return [c for c in candidates if c.high < best.low] or [best]


def _decide(
    model: Model, objective: fmpq_poly, candidates: list[_Candidate], goal: fmpq
) -> Iterator[Finding]:
    for candidate in candidates:
        candidate.separate(objective, goal)
    best = min(candidates, key=lambda c: c.high)
    if best.high < goal:
        yield _below(model, best, goal)
        return
    if best.high == goal and best.feasible:
        yield _at(model, best.root, goal)
    yield Bound(goal, _proof(model, model.objective - goal))


def _enclose(model: Model, objective: fmpq_poly, candidates: list[_Candidate]) -> Iterator[Finding]:
    # The gap grows with the value's size, so take the smallest size that the infimum may have.
    low, high = min(c.low for c in candidates), min(c.high for c in candidates)
    step = model.allowed_gap(max(fmpq(0), low, -high)) / _STEPS_IN_GAP
    for candidate in candidates:
        if candidate.low <= high:
            candidate.narrow(objective, step)
    best, low = min(candidates, key=lambda c: c.high), min(c.low for c in candidates)
    rational = best.low == best.high
    if rational and best.feasible:
        yield _at(model, best.root, low)
    elif rational and best.root.rational and best.beside is not None:
        yield points.curve(model, best.root.low * X + (1 if best.beside > best.root.low else -1), X, low)
    else:
        ceiling = -shortest_decimal(-best.high - 3 * step, -best.high - step)
        yield replace(_below(model, best, ceiling), value=ceiling)
    floor = low if rational else shortest_decimal(low - 4 * step, low - step)
    yield Bound(floor, _proof(model, model.objective - floor))


def _at(model: Model, root: Root, value: fmpq) -> Witness:
    if root.rational:
        return points.rational_point(model, root.low)
    return points.algebraic_point(model, root, value)


def _below(model: Model, candidate: _Candidate, ceiling: fmpq) -> Witness:
    if candidate.beside is None or (candidate.feasible and candidate.root.rational):
        return _at(model, candidate.root, ceiling)
    return points.point_beside(model, candidate.root, candidate.beside, ceiling)


def _proof(model: Model, goal: Polynomial) -> Json:
    return prove(goal, model.hypotheses, model.unused)
