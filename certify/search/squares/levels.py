"""The levels worth trying for a model, cheapest first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

from ...problem.errors import InputError
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ...solvers.costs import Shape, available_memory
from ..model import Model
from .relaxation.layout import Layout, Level, Sparsity

_EXTRA_DEGREES = 10  # above the problem's own; more seldom helps
_SECOND_TRIES = 6  # levels that are tried again in high precision
_OVERHEAD = 0.02  # seconds for any level, so that low degrees come first
_BARE_DELAY = 0.15  # seconds that the level without inequalities waits
_SPARSITY_PAYS_ABOVE = 0.4  # seconds; a cheaper dense level is simply solved
_HOPELESS = 1e5  # seconds; past this no higher degree is sized
_MAX_TERM_PAIRS = 2_000_000  # term sparsity looks at every pair of monomials
_SPARSE_SAVING = 3  # a sparse form is weaker, so it must be this many times cheaper
_LITTLE_MORE = 1.6  # a stronger level within this factor of the cost replaces a weaker one


@dataclass(frozen=True)
class Rung:
    level: Level
    shape: Shape
    cost: float
    patient: bool = False
    """Whether this is a second try of the level, in high precision."""

    def __str__(self) -> str:
        if self.shape.memory() > available_memory():
            return f"{self.level}: {self.shape.refusal()}"
        return f"{self.level}, in high precision" if self.patient else str(self.level)


def least_order(objective: Polynomial, order: int | None, constraints: Sequence[Constraint] = ()) -> int:
    """The given order if it can express the objective; by default the least that expresses everything."""
    if order is None:
        return max(1, *((p.degree + 1) // 2 for p in [objective, *(c.polynomial for c in constraints)]))
    if 2 * order < objective.degree:
        raise InputError(
            f"the order must be at least {(objective.degree + 1) // 2}, half the objective's degree"
        )
    return order


def _anchors(layout: Layout) -> list[tuple[int, ...]]:
    """Products of strict inequalities that may stand in a denominator."""
    strict = tuple(i for i in layout.inequalities if layout.hypotheses[i].relation == ">")
    chosen = dict.fromkeys([strict, *((i,) for i in strict if len(strict) <= 3)])
    return [anchor * times for anchor in chosen for times in (1, 2) if anchor]


def _variants(layout: Layout, level: Level, is_deepest: bool) -> Iterator[Level]:
    """The level itself, and its forms with a denominator."""
    own = layout.goal.degree
    spare, odd = level.degree - own, any(g.degree % 2 for g in layout.constraints)
    if not (layout.homogeneous and spare and own):
        yield level
    if not layout.homogeneous and own and 0 < spare <= 4 and (odd or spare % 2 == 0):
        yield replace(level, denominator=spare)
    for power in (1, 2, 3) if is_deepest and own else ():
        if 0 <= level.degree - (2 * power + 1) * own <= 2 * (not layout.homogeneous):
            yield replace(level, denominator=spare, power=power)
    for anchor in _anchors(layout) if is_deepest else ():
        left = spare - sum(layout.inequalities[i].degree for i in anchor)
        if left == 0 or (left > 0 and not layout.homogeneous and (left <= 2 or not own)):
            yield replace(level, denominator=spare if own else 0, strict=anchor)


def _levels(layout: Layout) -> Iterator[Level]:
    """By rising degree."""
    own, count = layout.goal.degree, len(layout.inequalities)
    if not layout.constraints:
        extras = range(0, _EXTRA_DEGREES if own > 2 else 1, 2) if own % 2 == 0 else ()
        yield from (Level(own + extra, denominator=extra) for extra in extras)
        return
    odd = any(g.degree % 2 for g in layout.constraints)
    least = min((g.degree for g in layout.inequalities.values()), default=1)
    for degree in range(max(own, 1), max(own, *(g.degree for g in layout.constraints)) + _EXTRA_DEGREES + 1):
        if degree % 2 == 0 or (odd and (count or degree == own)):
            deepest = max(1, min(count, degree // least))
            for depth in sorted({1, min(2, deepest), min(3, deepest), deepest}):
                yield from _variants(layout, Level(degree, depth, pairs=True), depth == deepest)


def _covers(strong: Level, weak: Level) -> bool:
    if (strong.sparsity, weak.sparsity) == ("wide cliques", "cliques"):
        return replace(strong, sparsity="cliques") == weak
    return strong.depth > weak.depth > 0 and replace(strong, depth=weak.depth) == weak


def _rung(layout: Layout, level: Level) -> Rung:
    shape = layout.shape(level, layout.homogeneous)
    # Denominators make proofs longer and faces harder to find, so they wait a little.
    penalty = 1 + (level.denominator > 0) + 2 * level.power
    return Rung(level, shape, penalty * (_OVERHEAD * (1 + level.degree / 4) + shape.seconds()))


def with_sparse_forms(layout: Layout, level: Level) -> list[Rung]:
    """The level itself, and its sparse forms where they are much cheaper."""
    rungs = [dense := _rung(layout, level)]
    if dense.cost < _SPARSITY_PAYS_ABOVE or level.denominator:
        return rungs
    if len(layout.cliques) > 1:
        sparse = _rung(layout, replace(level, sparsity="cliques"))
        rungs += [sparse] * (sparse.cost < dense.cost / _SPARSE_SAVING)
    whole = rungs[-1]
    # Constant multipliers gain little from a higher degree.
    is_lowest = (
        level.depth == 1 and level.degree <= max(p.degree for p in [layout.goal, *layout.constraints]) + 1
    )
    if is_lowest and whole.cost > _SPARSITY_PAYS_ABOVE and layout.short_cliques != layout.cliques:
        short = _rung(layout, replace(level, sparsity="short constraints"))
        rungs += [short] * (short.cost < whole.cost / 10)
    terms = len(layout.goal) + sum(map(len, layout.constraints))
    if whole is not dense and level.depth == 1 and layout.wide_cliques != layout.cliques:
        wide = _rung(layout, replace(level, sparsity="wide cliques"))
        rungs += [wide] * (wide.cost < dense.cost / _SPARSE_SAVING)
    if level.depth > 1 or whole.shape.unknowns > _MAX_TERM_PAIRS:
        return rungs
    # These two are sized only when they are built, so their costs are rough shares of the whole.
    largest = max(layout.cliques, key=len)
    pairs = list(combinations_with_replacement(largest, 2))
    local = sum(layout.is_local({*pair}) for pair in pairs) / max(1, len(pairs))
    shares: dict[Sparsity, float] = (
        {"degrees": max(local**3, 0.002)} if local < 0.5 and level.degree > 3 else {}
    )
    if 10 * terms < whole.shape.rows:
        shares["terms"] = 1.5 * shares.get("degrees", 0.002)
    for sparsity, share in shares.items():
        cost = 0.4 + 6e-5 * whole.shape.unknowns + whole.cost * share
        if cost < whole.cost / _SPARSE_SAVING:
            rungs.append(Rung(replace(level, sparsity=sparsity), Shape(terms, ((1, 1, 1),)), cost))
    return rungs


def with_second_tries(rungs: list[Rung]) -> list[Rung]:
    affordable = [rung for rung in rungs if rung.cost < 1][:_SECOND_TRIES]
    costs = [1 + 3 * rung.cost + rung.shape.high_precision_seconds(40) for rung in affordable]
    return rungs + [
        replace(rung, cost=cost, patient=True) for rung, cost in zip(affordable, costs, strict=True)
    ]


def ladder(model: Model) -> list[Rung]:
    aim = model.objective.constant if model.goal is None else model.goal
    layout = Layout(model.objective - aim, model.hypotheses)
    if model.order is not None:
        rungs = with_sparse_forms(layout, Level(2 * model.order, pairs=True))
        return sorted(rungs, key=lambda rung: rung.cost)
    rungs, hopeless = [], None
    for level in _levels(layout):
        if hopeless is None or level.degree <= hopeless:
            found = with_sparse_forms(layout, level)
            rungs += found
            if level.depth == 1 and not level.denominator and min(rung.cost for rung in found) > _HOPELESS:
                hopeless = level.degree
    own = layout.goal.degree
    if rungs and model.goal is not None and layout.inequalities and own and own % 2 == 0:
        # If the claim needs no inequality, their multipliers may vanish too slowly for a face to show.
        bare = _rung(layout, Level(own, depth=0))
        rungs.append(replace(bare, cost=_BARE_DELAY + 2 * bare.cost))
    rungs.sort(key=lambda rung: rung.cost)
    # One level that is out of reach is enough to tell the user why the ladder ends.
    del rungs[1 + sum(rung.cost <= _HOPELESS / 100 for rung in rungs) :]
    # A level is skipped for a stronger one that costs little more. The first stays: its proofs are shortest.
    return rungs[:1] + [
        weak
        for weak in rungs[1:]
        if not any(
            _covers(strong.level, weak.level) and strong.cost < _LITTLE_MORE * weak.cost for strong in rungs
        )
    ]
