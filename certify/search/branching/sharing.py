"""Lend open nodes to other processes for a while. What comes back is checked with the rest, by the kernel."""

import heapq
import itertools
import pickle
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, Protocol

import numpy as np

from .nodes import Setup, Solver, Task
from .parcels import pack, unpack
from .ranges import Choice
from .tree import Tree
from .writing import Node

_TASKS_EACH = 12
_FIRST_LOAN = 1.0
"""Seconds. Most trees are closed by then, and need no help."""
_SHORTEST, _LONGEST, _SHARE = 0.7, 20.0, 0.12
"""A loan lasts for this share of the tree's age, within these seconds."""

_recent = threading.local()
"""The solver that this thread last used. A forked process inherits it."""


class HelpersLost(Exception):
    """No loan will come back any more."""


class Helpers(Protocol):
    @property
    def idle(self) -> int: ...

    def start(self, ticket: int, job: Callable[[], bytes]) -> None: ...

    def finished(self, seconds: float) -> list[tuple[int, bytes | None]]:
        """Waits at most so long. A job that was lost has no result."""


def _common(solver: Solver) -> list[object]:
    """What each process builds alike from the model."""
    form = solver.form
    facts = [*form.given.values(), solver.cutoff.row, *form.rows, *solver.relaxation.rows]
    for fact in facts:
        facts += itertools.chain(*fact.cases) if isinstance(fact, Choice) else []
    rules = solver.propagator.rules
    return [*facts, *rules, *(getattr(rule, "row", rule) for rule in rules)]


def _bare(task: Task) -> Task:
    return replace(task, basis=None, origin=None)


def work(setup: bytes, parcel: bytes, seconds: float) -> bytes:
    """What a helper runs."""
    if getattr(_recent, "setup", None) != setup:
        _recent.setup, _recent.solver = setup, Solver(pickle.loads(setup))
    solver, stop = _recent.solver, time.monotonic() + seconds
    solver.model, common = replace(solver.model, deadline=stop + seconds), _common(solver)
    (tasks, root, base, record, aim, value), copies = unpack(parcel, common)
    lent = [thing for thing in copies if not isinstance(thing, Node)]
    solver.cutoff.aim_at(aim)
    solver.incumbent.restart(value)
    tree = Tree(solver)
    with np.errstate(all="ignore"):
        tree.resume(root, base, tasks)
        tree.chooser.record_so_far = record.copy()
        while not tree.is_finished and time.monotonic() < stop:
            tree.advance()
        left = [*map(_bare, [t for t in tree.tasks() if all(t is not s for s in tree.stuck)])]
        found = solver.incumbent.confirm(True), solver.incumbent.value, tree.chooser.record_so_far - record
    content = (
        [task.node for task in tasks],
        left,
        [*map(_bare, tree.stuck)],
        tree.nodes,
        solver.cutoff.aim,
        found,
    )
    return pack(content, [*common, *lent], True)[0]


class _Loan(NamedTuple):
    tasks: Sequence[Task]
    lent: Sequence[Any]
    seconds: float


class Sharing:
    def __init__(self, tree: Tree, setup: Setup, helpers: Helpers) -> None:
        self._tree, self._helpers, self._common = tree, helpers, _common(tree.solver)
        _recent.setup, _recent.solver = pickle.dumps(setup), tree.solver
        self._setup, self._loans, self._tickets = _recent.setup, dict[int, _Loan](), itertools.count()
        self.seconds = 0.0
        """That the helpers have searched."""

    def lend(self, age: float, seconds_left: float) -> None:
        tree, solver = self._tree, self._tree.solver
        seconds = min(max(_SHORTEST, _SHARE * age), _LONGEST, seconds_left / 2)
        while (
            age > _FIRST_LOAN
            and seconds > _SHORTEST / 4
            and len(tree.open) > 1
            and (idle := self._helpers.idle)
        ):
            count = max(1, min(_TASKS_EACH, len(tree.open) // (idle + 1)))
            best = [heapq.heappop(tree.open)[2] for _ in range(2 * count)]
            for task in best[::2]:
                tree.push(task)
            tree.lent += (tasks := best[1::2])
            state = (
                solver.relaxation.base,
                tree.chooser.record_so_far,
                solver.cutoff.aim,
                solver.incumbent.value,
            )
            parcel, sent = pack(([*map(_bare, tasks)], tree.root_box, *state), self._common, False)
            ticket = next(self._tickets)
            self._loans[ticket] = _Loan(
                tasks, [thing for thing in sent if not isinstance(thing, Node)], seconds
            )
            self._helpers.start(ticket, partial(work, self._setup, parcel, seconds))

    def _graft(self, loan: _Loan, parcel: bytes) -> Sequence[Task]:
        tree = self._tree
        (roots, left, stuck, nodes, aim, (witness, value, record)), _ = unpack(
            parcel, [*self._common, *loan.lent]
        )
        homes = {root: task.node for root, task in zip(roots, loan.tasks, strict=True)}
        for root, node in homes.items():
            node.leaf, node.closing, node.fork, node.children = (
                root.leaf,
                root.closing,
                root.fork,
                root.children,
            )
        for task in [*left, *stuck]:
            task.node = homes.get(task.node, task.node)
        tree.stuck += stuck
        tree.nodes += nodes
        tree.chooser.record_so_far += record
        tree.solver.incumbent.adopt(value, aim, witness)
        self.seconds += loan.seconds
        return left

    def collect(self, seconds: float) -> None:
        for ticket, parcel in self._helpers.finished(seconds):
            loan = self._loans.pop(ticket)
            self._tree.lent = [task for task in self._tree.lent if all(task is not t for t in loan.tasks)]
            try:
                tasks = self._graft(loan, parcel) if parcel else loan.tasks
            except (pickle.UnpicklingError, EOFError, ValueError, TypeError, IndexError, AttributeError):
                tasks = loan.tasks
            for task in tasks:
                self._tree.push(task)
