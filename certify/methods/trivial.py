"""The trivial bound on a box: every term that is not a square takes its worst value."""

from collections.abc import Iterator

from ..task import Attempt, Finding, Task


def promising(task: Task) -> bool:
    from ..circuits.diagonal import applies

    return applies(task, boxes=True)


def attempts(task: Task) -> Iterator[Attempt]:
    yield Attempt("trivial", "term by term", 0.002 + 2e-5 * sum(map(len, task.objective.terms)), _run)


def _run(task: Task) -> Iterator[Finding]:
    from ..circuits.diagonal import trivial_bound

    if bound := trivial_bound(task):
        yield bound
