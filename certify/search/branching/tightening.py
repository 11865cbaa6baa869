"""Narrow a box by minimizing and maximizing columns over the linear program."""

import math
import time

import numpy as np

from .facts import Closed
from .nodes import Solver, Task, by_leaf
from .ranges import Box

_SLACK = 1e-7
_ROUNDS_FOR_AN_END = 25
"""Of cuts, for a column that has no end yet."""


def _extreme(solver: Solver, task: Task, slot: int, reached: np.ndarray) -> None:
    relaxation, box, sign = solver.relaxation, task.box, -1.0 if slot & 1 else 1.0
    cost = np.zeros(relaxation.size + 1)
    cost[slot >> 1] = sign
    relaxation.set_goal(cost)
    answer = relaxation.solve()
    for _ in range(_ROUNDS_FOR_AN_END):
        if (
            answer.point is None
            or answer.estimate > -math.inf
            or not (cuts := solver.cuts(box, answer.point, False))
        ):
            break
        relaxation.add(cuts)
        answer = relaxation.solve()
    if answer.leaf:
        task.node.leaf, task.estimate = answer.leaf, math.inf
    if answer.point is None or answer.dual is None:
        return
    near = 0.01 * np.nan_to_num(relaxation.high - relaxation.low, posinf=0.0)
    reached[::2] |= answer.point <= relaxation.low + near
    reached[1::2] |= answer.point >= relaxation.high - near
    if box.improved(slot, sign * answer.dual.bound) is None:
        return
    if (leaf := relaxation.leaf(answer.dual, _SLACK * (abs(answer.dual.bound) + 0.1))) is None:
        return
    if (safe := box.improved(slot, sign * leaf.bound)) is not None:
        box.put(slot, safe, (by_leaf, leaf))


def volume(box: Box, columns: np.ndarray) -> float:
    """The mean logarithm of the columns' widths."""
    ends = np.array(box.values).clip(-1e50, 1e50)
    return float(np.log((ends[1::2] - ends[::2])[columns] + 1e-6).mean())


def tighten(solver: Solver, task: Task, columns: np.ndarray, seconds: float) -> float:
    """Returns the mean logarithm of the factor by which the columns' ranges shrank."""
    if not len(columns):
        return 0.0
    stop, box, relaxation = time.process_time() + seconds, task.box, solver.relaxation
    before, reached = volume(box, columns), np.zeros(len(box.values), bool)
    solver.load(task)
    if solver.aim.slots and solver.cutoff.level < math.inf:
        relaxation.add([solver.cutoff.row])
    frozen = relaxation.box = box.child()
    slots = [2 * j + side for side in (0, 1) for j in columns.tolist()]
    try:
        for slot in sorted(slots, key=lambda slot: math.isfinite(frozen.values[slot])):
            if task.estimate == math.inf or time.process_time() > stop or solver.model.seconds_left < 0:
                break
            if not reached[slot]:
                _extreme(solver, task, slot, reached)
    except Closed as closed:
        task.node.closing, task.estimate = closed.steps, math.inf
    if task.estimate == math.inf or not solver.propagate(task):
        return math.inf
    return before - volume(box, columns)
