"""Run a tree against the clock, and hand out what it has proved."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...solvers.costs import available_memory, used_memory
from ..findings import Bound, Empty, Finding, GiveUp, Progress
from ..proofs import steps
from .nodes import Setup, Solver
from .sharing import Helpers, HelpersLost, Sharing
from .tree import Tree
from .writing import Writer

_REPORT_EVERY = 0.25
_FIRST_BOUND, _LATER_BOUNDS = 1.0, 6.0
"""An open tree is proved after this many seconds, and again whenever its age has grown by this factor."""
_PROVING = 0.45
"""Of the time to search a tree, that writing and checking it take, until they have been timed."""
_MAX_STUCK = 20
"""One such node rules out a proof. The search goes on for a while, as it may find a counterexample."""
_LAST_SECONDS = 0.4
_CROWDED, _FULL = 0.3, 0.5
"""Of the memory. The search turns depth first, and then stops: the proof needs the rest."""


class Company(NamedTuple):
    news: Callable[[], float] = lambda: math.inf
    """The best value that other searches have reached."""
    helpers: Helpers | None = None


class _Run:
    def __init__(self, setup: Setup, company: Company) -> None:
        self.model, self.started, self.solver = setup.model, time.monotonic(), Solver(setup)
        self.solver.incumbent.news, self.tree = company.news, Tree(self.solver)
        self._sharing = company.helpers and Sharing(self.tree, setup, company.helpers)
        self._proved, self._proving, self._trouble = -math.inf, _PROVING, ""

    @property
    def age(self) -> float:
        return time.monotonic() - self.started

    @property
    def effort(self) -> float:
        return self.age + (self._sharing.seconds if self._sharing else 0.0)

    @property
    def seconds_to_search(self) -> float:
        return self.model.seconds_left - _LAST_SECONDS - self._proving * self.effort

    def _advance(self) -> str:
        """Returns the reason to stop, if there is one."""
        if self.seconds_to_search < 0:
            return "stopped in time to check its bound"
        if self.model.goal is not None and len(self.tree.stuck) > _MAX_STUCK:
            return "the claim is too tight for linear programs"
        if not self.tree.is_finished:
            self.tree.advance()
        if self._sharing:
            try:
                self._sharing.collect(_REPORT_EVERY * self.tree.is_finished)
                self._sharing.lend(self.age, self.seconds_to_search)
            except HelpersLost as error:
                self._trouble = str(error)
        return self._trouble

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
            spent = time.monotonic() - started
            self._proving = max(_PROVING / 2, 1.3 * spent / (self.effort - spent))

    def progress(self) -> Progress:
        tree, cutoff = self.tree, self.solver.cutoff
        least = min([cutoff.level + cutoff.is_whole, *(task.estimate for task in tree.tasks())])
        return Progress(cutoff.objective(least), self.solver.incumbent.value, tree.nodes)

    def findings(self) -> Iterator[Finding | Progress]:
        tree, incumbent, model = self.tree, self.solver.incumbent, self.model
        is_constant, ending = not self.solver.aim.slots and model.goal is None, ""
        inherited = used_memory()
        tree.start()
        report, checkpoint = 0.0, _FIRST_BOUND
        while (
            (tree.lent or not tree.is_finished) and not ending and not (is_constant and incumbent.has_witness)
        ):
            ending = self._advance()
            yield from filter(None, [incumbent.confirm(False)])
            if self.age > report:
                report, memory = self.age + _REPORT_EVERY, (used_memory() - inherited) / available_memory()
                incumbent.listen()
                tree.is_depth_first |= memory > _CROWDED
                ending = ending or "stopped at the limit on memory" * (memory > _FULL)
                yield self.progress()
            if self.age > checkpoint and model.seconds_left > 4 * self.age:
                yield from self.bound()
                checkpoint = self.age * _LATER_BOUNDS
        yield from filter(None, [incumbent.confirm(True)])
        yield from self.bound()
        if self._trouble:
            yield replace(self.progress(), trouble=self._trouble)
        if ending or (tree.least_cost() <= self.solver.cutoff.level and tree.stuck and not is_constant):
            raise GiveUp(
                f"{ending or 'a node could be neither closed nor divided'}, after {tree.nodes} nodes"
            )


def search(setup: Setup, company: Company = Company()) -> Iterator[Finding | Progress]:  # noqa: B008
    model, is_strict, _ = setup
    if not model.objective.degree and not is_strict:
        yield Bound(model.objective.constant, steps.identity())
    findings = _Run(setup, company).findings() if model.variables or model.conditions else iter(())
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
