"""Ghasemi and Marshall's bound by geometric programming, on R^n or a product of hyperellipsoids."""

from collections.abc import Iterator

from ..task import Attempt, Finding, Task


def promising(task: Task) -> bool:
    from ..circuits.diagonal import applies

    return applies(task)


def attempts(task: Task) -> Iterator[Attempt]:
    entries = sum(map(len, task.objective.terms))
    if task.solver is None:
        yield Attempt("gp", "Newton's method on the dual", 0.01 + 2e-5 * entries, _run)
    else:
        yield Attempt("gp", f"the geometric program by {task.solver}", 0.8 + 3e-4 * entries, _run)


def _run(task: Task) -> Iterator[Finding]:
    from ..circuits.geometric import findings

    return findings(task)
