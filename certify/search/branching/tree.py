"""The search: best bound first, with dives."""

import heapq
import math
import time
from collections.abc import Sequence

import numpy as np

from .facts import Fact, Steps
from .forks import Chooser, Cut, Fork
from .leaves import Base
from .nodes import Solver, Task
from .ranges import Box
from .relaxation import Answer
from .tightening import tighten
from .writing import Node

_ROOT_ROUNDS, _NODE_ROUNDS, _LAST_ROUNDS = 60, 3, 20
"""Of cuts. The last is for a node where no integer is fractional."""
_ROOT_PASSES, _PASS_SECONDS, _SHRINKAGE = 12, 1.0, 0.1
"""The root is tightened again while its ranges shrink by this much."""
_CANDIDATES, _SPATIAL_CANDIDATES, _LOOKAHEAD = 20, 4, 4
_FREE_PROBES = 200
"""Beyond these, probes of children may make up half of the linear programs."""
_NODES_A_SECOND = 100
_RESCUES = 5
"""A node that cannot be divided is often nearly feasible. The first few get a local search."""
_DIVE = 0.4
"""A dive goes on while its bound is within this share of the gap from the best open one."""


def _all_of(_: Fact, ends: Sequence[Fact | None]) -> Steps:
    return [["needs", ends]]


class _Habit:
    """A dear step is taken often while it succeeds, and ever more rarely while it fails."""

    def __init__(self) -> None:
        self._wait, self._pause = 0, 0.0

    def is_due(self) -> bool:
        self._wait -= 1
        return self._wait < 0

    def learn(self, has_paid: bool, nodes: float = 1.0) -> None:
        """The step took as long as this many nodes."""
        self._pause = self._pause / 2 if has_paid else self._pause * 1.3 + max(1.0, nodes)
        self._wait = int(self._pause)


class Tree:
    def __init__(self, solver: Solver) -> None:
        self.solver, self.root = solver, Node(0)
        self.nodes = self._probes = self._order = 0
        self.open: list[tuple[float, int, Task]] = []
        self.stuck: list[Task] = []
        """Nodes that are neither closed nor can be divided."""
        self._stuck_level = -math.inf
        self.lent: list[Task] = []
        self.next: Task | None = None
        self.is_depth_first = False
        self._dear_cuts, self._tightening, self._moments = _Habit(), _Habit(), _Habit()

    def start(self) -> None:
        solver = self.solver
        task = Task(self.root, box := Box(solver.is_whole))
        box.choices = tuple(solver.form.choices)
        if solver.propagate(task, solver.propagator.rules):
            self._settle_root(task)
        low, high = np.array(box.values).reshape(-1, 2).T
        self.resume(
            box, Base(low, high, Fact(0, (_all_of, box.ends[:]))), [task] * (task.estimate < math.inf)
        )

    def resume(self, root: Box, base: Base, tasks: Sequence[Task]) -> None:
        self.root_box, self.solver.relaxation.base = root, base
        self.chooser = Chooser(self.solver.form, self.solver.points, root)
        for task in tasks:
            self.push(task)

    def _worth_tightening(self, box: Box) -> np.ndarray:
        widths = np.diff(np.array(box.values).reshape(-1, 2))[:, 0]
        is_wide = widths > np.where(self.solver.is_whole, 1, 1e-6)
        is_variable = np.zeros(len(widths), bool)
        is_variable[[*self.solver.points.variables.values()]] = True
        return np.flatnonzero(
            is_variable & ((self.solver.nonlinear & is_wide) | (np.isinf(widths) & (not box.depth)))
        )

    def _settle_root(self, task: Task) -> None:
        solver, started = self.solver, time.process_time()
        for turn in range(_ROOT_PASSES):
            solver.incumbent.listen()
            solver.load(task)
            answer = solver.solve(task)
            rounds = _ROOT_ROUNDS // 5 if solver.moments.is_useful else _ROOT_ROUNDS
            if not (answer := answer and solver.cut(task, answer, rounds, True, 0.005)):
                return
            if answer.point is not None and (not turn or solver.incumbent.has_time):
                solver.incumbent.descend(answer.point, task.box)
            answer = self._semidefinite(task, answer)
            if not (answer := answer and (solver.cut_by_splits(task, answer) if turn < 3 else answer)):
                return
            solver.record(task, answer)
            solver.keep(task)
            if answer.point is not None:
                solver.incumbent.offer(answer.point)
            if self.solver.is_closed(task) or not solver.propagate(task):
                return
            shrinkage = tighten(solver, task, self._worth_tightening(task.box), _PASS_SECONDS)
            if (
                task.estimate == math.inf
                or shrinkage < _SHRINKAGE
                or time.process_time() > started + 2 * _PASS_SECONDS
            ):
                return

    def _semidefinite(self, task: Task, answer: Answer) -> Answer | None:
        """For as long as it pays, in turns with the other cuts."""
        solver, found = self.solver, answer
        while solver.moments.is_useful and self._moments.is_due() and solver.model.seconds_left > 0:
            before, started = task.estimate, time.process_time()
            cut = solver.cut_by_moments(task)
            cut = cut and solver.cut(task, cut, _NODE_ROUNDS, True)
            has_paid = task.estimate - before > 0.3 * solver.distance(before)
            self._moments.learn(has_paid, (time.process_time() - started) * _NODES_A_SECOND)
            if not cut:
                return None
            found = cut
            if not has_paid:
                break
        return found

    def _note(self, task: Task) -> None:
        if task.origin and isinstance(task.origin[0], Cut) and math.isfinite(task.origin[2]):
            fork, side, before = task.origin
            gain = min(
                task.estimate - before,
                self.solver.distance(before) * (1 if self.solver.cutoff.level < math.inf else 10),
            )
            self.chooser.record(fork, side, gain)  # type: ignore[arg-type]
        task.origin = None

    def _relaxed(self, task: Task) -> Answer | None:
        if not self.solver.propagate(task):
            return None
        self.solver.load(task)
        return self.solver.solve(task)

    def _improved(self, task: Task, answer: Answer) -> Answer | None:
        """By cuts, and now and then by dearer means."""
        solver, found = self.solver, self.solver.cut(task, answer, _NODE_ROUNDS, False)
        if found and found.point is not None and self._dear_cuts.is_due():
            before, found = found.estimate, solver.cut(task, found, _NODE_ROUNDS, True)
            self._dear_cuts.learn(task.estimate - before > 0.15 * solver.distance(before))
        found = found and self._semidefinite(task, found)
        if not found or found.point is None or self.chooser.fractional(task.box, found.point, 1):
            return found
        found = solver.cut(task, found, _LAST_ROUNDS, False)
        if found and task.box.depth and self._tightening.is_due():
            solver.keep(task)
            before = task.estimate
            tighten(solver, task, self._worth_tightening(task.box), _PASS_SECONDS / 4)
            found = self._relaxed(task) if task.estimate < math.inf else None
            found = found and solver.cut(task, found, _NODE_ROUNDS, False)
            self._tightening.learn(task.estimate - before > 0.3 * solver.distance(before))
        return found

    def _candidates(self, task: Task, answer: Answer) -> list[Fork]:
        solver, chooser, box, point = self.solver, self.chooser, task.box, answer.point
        if point is None:
            ends = np.array(box.values).reshape(-1, 2)
            middle = np.clip(0.0, ends[:, 0], ends[:, 1])
            blame = np.zeros(len(ends))
            blame[self._worth_tightening(box)] = 1.0
            blame[solver.points.integers] = 1.0
            return chooser.cases(box, None) or chooser.spatial(box, middle, blame, 1)
        solver.incumbent.offer(point)
        forks = chooser.fractional(box, point, _CANDIDATES) or chooser.cases(box, point)
        if (not forks or self.nodes % 4 == 1) and solver.incumbent.has_time:
            solver.incumbent.descend(point, self.root_box)
        if forks:
            return forks
        return chooser.spatial(
            box, point, solver.points.blame(point, solver.importance(answer)), _SPATIAL_CANDIDATES
        )

    def _probed(self, task: Task, fork: Fork) -> list[Task]:
        children = [self.solver.child(task, fork, side) for side in range(fork.count)]
        for child in children:
            self._probes += 1
            if self._relaxed(child):
                child.cuts, child.basis = self.solver.relaxation.cuts, self.solver.relaxation.simplex.basis
            self._note(child)
        return children

    def _best(self, task: Task, forks: list[Fork]) -> tuple[Fork, list[Task] | None]:
        best: tuple[float, Fork, list[Task] | None] = -1.0, forks[0], None
        if len(forks) == 1 or task.estimate == -math.inf:
            return best[1:]
        distance, idle = max(self.solver.distance(task.estimate), 1e-12), 0
        for fork in forks:
            assert isinstance(fork, Cut)
            may_probe = 2 * self._probes < self.solver.relaxation.solves + _FREE_PROBES
            if not may_probe and (not fork.is_whole or best[0] < 0):
                break
            if self.chooser.is_reliable(fork) or not may_probe:
                children, gains = None, self.chooser.expected(fork)
            else:
                children = self._probed(task, fork)
                gains = [child.estimate - task.estimate for child in children]
                if math.inf in gains:
                    return fork, children
            score = math.prod([min(max(gain / distance, 1e-4), 10.0) for gain in gains])
            best, idle = ((score, fork, children), 0) if score > best[0] else (best, idle + 1)
            if idle >= _LOOKAHEAD or self.solver.model.seconds_left < 0:
                break
        return best[1:]

    def _divided(self, task: Task) -> list[Task]:
        solver = self.solver
        answer = self._relaxed(task)
        answer = answer and self._improved(task, answer)
        self._note(task)
        if not answer:
            return []
        forks = self._candidates(task, answer)
        solver.record(task, answer)
        if self.solver.is_closed(task):
            return []
        solver.keep(task)
        if not solver.propagate(task):
            return []
        box = task.box
        usable = [f for f in forks if not isinstance(f, Cut) or f.divides(box)]
        if not usable:
            if forks or (answer.estimate > solver.cutoff.level and self._retry(task)):
                return [task]
            self.stuck.append(task)
            self._stuck_level = max(self._stuck_level, solver.cutoff.level)
            if answer.point is not None and len(self.stuck) <= _RESCUES:
                solver.incumbent.descend(answer.point, self.root_box)
            return []
        fork, children = self._best(task, usable)
        if children is None:
            children = [solver.child(task, fork, side) for side in range(fork.count)]
        task.node.fork, task.node.children = fork.step, [child.node for child in children]
        if isinstance(fork, Cut) and fork.sizes[1] < fork.sizes[0] * 0.4:
            children.reverse()
        return [child for child in children if child.estimate < math.inf]

    def _retry(self, task: Task) -> bool:
        """The aim has just dropped below this node's cost."""
        self._relaxed(task)
        return task.estimate == math.inf

    def push(self, task: Task) -> None:
        self._order -= 1
        heapq.heappush(
            self.open, (-task.node.depth if self.is_depth_first else task.estimate, self._order, task)
        )

    @property
    def is_finished(self) -> bool:
        return not (self.next or self.open)

    def advance(self) -> None:
        task, self.next = self.next or heapq.heappop(self.open)[2], None
        is_open = not self.solver.is_closed(task)
        self.nodes += is_open
        children = sorted(self._divided(task), key=lambda child: child.estimate) if is_open else []
        if self.solver.cutoff.level < self._stuck_level:
            children, self.stuck, self._stuck_level = children + self.stuck, [], -math.inf
        if children and not self.is_depth_first:
            least, level = (
                min(self.open[0][0] if self.open else math.inf, task.estimate),
                self.solver.cutoff.level,
            )
            if level == math.inf or not children[0].estimate > least + _DIVE * (level - least):
                self.next = children.pop(0)
        for child in children[::-1]:
            self.push(child)

    def tasks(self) -> list[Task]:
        return [*(entry[2] for entry in self.open), *self.stuck, *self.lent, *filter(None, [self.next])]

    def least_cost(self) -> float:
        """What the open nodes' leaves prove."""
        bounds = [
            t.node.leaf.bound if t.node.leaf else -math.inf for t in self.tasks() if t.estimate < math.inf
        ]
        return min(bounds, default=math.inf)
