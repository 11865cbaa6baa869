"""Run a tree against the clock, and hand out what it has proved."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ...solvers.costs import available_memory, used_memory
from ..findings import Bound, Empty, Finding, GiveUp, Progress
from ..model import Model
from ..proofs import steps
from .nodes import Solver
from .powers import Power
from .tree import Tree
from .writing import Writer

_REPORT_EVERY = 0.25
_FIRST_BOUND, _LATER_BOUNDS = 1.0, 6.0
"""An open tree is proved after this many seconds, and again whenever its age has grown by this factor."""
_PROVING = 0.45
"""Of the time to search a tree, that writing and checking it take, until they have been timed."""
_LAST_SECONDS = 0.4
_CROWDED, _FULL = 0.3, 0.5
"""Of the memory. The search turns depth first, and then stops: the proof needs the rest."""


class Request(NamedTuple):
    """What a tree needs beside its model."""

    is_strict: bool = False
    powers: Sequence[Power] = ()
    news: Callable[[], float] = lambda: math.inf
    """The best value that other searches have reached."""


class _Run:
    def __init__(self, model: Model, request: Request) -> None:
        self.model, self.started = model, time.monotonic()
        denied = replace(model.assuming(Constraint(-model.objective))[0], objective=Polynomial.of(-1))
        self.solver = Solver(denied if request.is_strict else model, model, request.powers)
        self.solver.incumbent.news = request.news
        self.tree = Tree(self.solver)
        self._proved, self._proving = -math.inf, _PROVING

    @property
    def age(self) -> float:
        return time.monotonic() - self.started

    def bound(self) -> Iterator[Finding]:
        cutoff, cost, aim = self.solver.cutoff, self.tree.least_cost(), self.solver.cutoff.aim
        is_closed = cost > cutoff.level or cost == math.inf
        if not is_closed and (self.model.goal is not None or cost <= self._proved):
            return
        started, self._proved = time.monotonic(), cost
        if not is_closed:
            cutoff.settle_for(cost)
        proof, value = Writer(self.solver.form, cutoff).proof(self.tree.root), cutoff.aim
        cutoff.aim_at(aim)
        yield Empty(proof) if value is None else Bound(value, proof)
        if self.tree.nodes > 100:
            self._proving = 1.3 * (time.monotonic() - started) / (started - self.started)

    def progress(self) -> Progress:
        tree, cutoff = self.tree, self.solver.cutoff
        least = min([cutoff.level + cutoff.is_whole, *(task.estimate for task in tree.tasks())])
        return Progress(cutoff.objective(least), self.solver.incumbent.value, tree.nodes)

    def findings(self) -> Iterator[Finding | Progress]:
        tree, incumbent, model = self.tree, self.solver.incumbent, self.model
        is_constant, ending = not self.solver.aim.slots and model.goal is None, ""
        tree.start()
        report, checkpoint = 0.0, _FIRST_BOUND
        while not tree.is_finished and not ending and not (is_constant and incumbent.has_witness):
            if model.seconds_left < _LAST_SECONDS + self._proving * self.age:
                ending = "stopped in time to check its bound"
                break
            tree.advance()
            yield from filter(None, [incumbent.confirm(False)])
            if self.age > report:
                report, memory = self.age + _REPORT_EVERY, used_memory() / available_memory()
                incumbent.listen()
                tree.is_depth_first |= memory > _CROWDED
                ending = "stopped at the limit on memory" * (memory > _FULL)
                yield self.progress()
            if self.age > checkpoint and model.seconds_left > 2 * self.age:
                yield from self.bound()
                checkpoint = self.age * _LATER_BOUNDS
        yield from filter(None, [incumbent.confirm(True)])
        yield from self.bound()
        if ending or (tree.least_cost() <= self.solver.cutoff.level and tree.stuck and not is_constant):
            raise GiveUp(
                f"{ending or 'a node could be neither closed nor divided'}, after {tree.nodes} nodes"
            )


def search(model: Model, request: Request) -> Iterator[Finding | Progress]:
    """For a strict claim, the model's next hypothesis is objective <= 0, and the proof is of -1 >= 0."""
    is_strict = request.is_strict
    if not model.objective.degree and not is_strict:
        yield Bound(model.objective.constant, steps.identity())
    findings = _Run(model, request).findings() if model.variables or model.conditions else iter(())
    while True:
        # Infinite ends are routine. The setting must not leak to the caller between yields.
        with np.errstate(all="ignore"):
            finding = next(findings, None)
        if finding is None:
            return
        yield (
            Bound(model.goal, finding.proof)
            if is_strict and isinstance(finding, Empty) and model.goal is not None
            else finding
        )
