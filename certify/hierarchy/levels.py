"""The levels worth trying for a task, cheapest first."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..problem.errors import InputError
from ..problem.model import Constraint
from ..problem.polynomial import Polynomial
from ..relaxation.layout import Layout, Level
from ..solvers.costs import Shape
from ..task import Task

_EXTRA_DEGREES = 10
_OVERHEAD = 0.02
_SPARSITY_PAYS_ABOVE = 0.4
_HOPELESS = 1e6


@dataclass(frozen=True)
class Rung:
    level: Level
    shape: Shape
    cost: float


def least_order(objective: Polynomial, order: int | None, constraints: Sequence[Constraint] = ()) -> int:
    """The given order if it can express the objective; by default the least that expresses everything."""
    if order is None:
        return max(1, *((p.degree + 1) // 2 for p in [objective, *(c.polynomial for c in constraints)]))
    if 2 * order < objective.degree:
        raise InputError(
            f"the order must be at least {(objective.degree + 1) // 2}, half the objective's degree"
        )
    return order


def _shapes(layout: Layout) -> Iterator[Level]:
    own = layout.goal.degree
    if not layout.constraints:
        if own % 2 == 0:
            yield from (Level(own + k, denominator=k) for k in range(0, _EXTRA_DEGREES if own > 2 else 1, 2))
        return
    count = len(layout.inequalities)
    odd = any(g.degree % 2 for g in layout.constraints)
    strict = tuple(
        i for i, h in enumerate(layout.hypotheses) if h.relation == ">" and i in layout.inequalities
    )
    top = max(own, *(g.degree for g in layout.constraints)) + _EXTRA_DEGREES
    for degree in range(max(own, 1), top + 1):
        least = min((g.degree for g in layout.inequalities.values()), default=1)
        deepest = max(1, min(count, degree // least))
        if degree % 2 and not (odd and (count or degree == own)):
            continue
        for depth in sorted({1, min(2, deepest), min(3, deepest), deepest}):
            level = Level(degree, depth, pairs=True)
            spare = degree - own
            if not (layout.homogeneous and spare and own):
                yield level
            if not layout.homogeneous and own and 0 < spare <= 4 and (odd or spare % 2 == 0):
                yield replace(level, denominator=spare)
            if 1 < 3 * own <= degree <= 3 * own + 2 and depth == deepest:
                yield replace(level, denominator=degree - own, power=1)
            for anchor in dict.fromkeys([strict, *([(i,) for i in strict] if len(strict) <= 3 else [])]):
                for factors in (anchor, anchor * 2) if anchor and depth == deepest else ():
                    if (
                        0
                        <= spare - sum(layout.inequalities[i].degree for i in factors)
                        <= 2 * (not layout.homogeneous)
                    ):
                        yield replace(level, denominator=spare if own else 0, strict=factors)


def _covers(strong: Level, weak: Level) -> bool:
    same = (strong.power, strong.strict, strong.sparsity) == (weak.power, weak.strict, weak.sparsity)
    return (
        same
        and strong != weak
        and strong.degree == weak.degree
        and strong.depth >= weak.depth
        and strong.denominator == weak.denominator
    )


def _rung(layout: Layout, level: Level) -> Rung | None:
    shape = layout.shape(level, layout.homogeneous)
    if shape is None:
        return None
    # Denominators make proofs longer and faces harder to find, so they wait a little.
    penalty = 1 + (level.denominator > 0) + 2 * level.power
    return Rung(
        level,
        shape,
        penalty
        * (
            _OVERHEAD * (1 + level.degree / 4)
            + shape.seconds()
            + 2e-6 * shape.unknowns
            + 2e-4 * sum(b[0] for b in shape.blocks)
        ),
    )


def with_sparse_forms(layout: Layout, level: Level) -> list[Rung]:
    """The level itself, and its sparse forms where they are much cheaper."""
    dense = _rung(layout, level)
    rungs = [dense] if dense else []
    if (dense and dense.cost < _SPARSITY_PAYS_ABOVE) or level.denominator:
        return rungs
    if len(layout.cliques) > 1 and (sparse := _rung(layout, replace(level, sparsity="cliques"))):
        if not dense or sparse.cost < dense.cost / 3:
            rungs.append(sparse)
    terms = len(layout.goal) + sum(map(len, layout.constraints))
    if dense and level.depth == 1 and terms < dense.shape.rows / 10 and dense.shape.unknowns < 2e6:
        cost = 0.3 + 1e-5 * dense.shape.unknowns + dense.cost / 500
        if cost < min(rung.cost for rung in rungs) / 3:
            rungs.append(Rung(replace(level, sparsity="terms"), Shape(terms, ((1, 1, 1),)), cost))
    return rungs


def ladder(task: Task) -> list[Rung]:
    layout = Layout(
        task.objective - (task.objective.constant if task.goal is None else task.goal), task.constraints
    )
    if task.order is not None:
        rungs = with_sparse_forms(layout, Level(2 * task.order, pairs=True))
        return sorted(rungs, key=lambda rung: rung.cost)
    rungs, hopeless = [], None
    for level in _shapes(layout):
        if hopeless is None or level.degree <= hopeless:
            found = with_sparse_forms(layout, level)
            rungs += found
            if level.depth == 1 and found and min(rung.cost for rung in found) > _HOPELESS:
                hopeless = level.degree
    rungs.sort(key=lambda rung: rung.cost)
    # A level is skipped for a stronger one that costs little more. The first stays: its proofs are shortest.
    return rungs[:1] + [
        weak
        for weak in rungs[1:]
        if not any(_covers(strong.level, weak.level) and strong.cost < 1.6 * weak.cost for strong in rungs)
    ]
