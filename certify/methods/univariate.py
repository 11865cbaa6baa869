"""Problems in at most one variable are decided outright, by real root isolation."""

from collections.abc import Iterator

from ..task import Attempt, Finding, Task


def attempts(task: Task) -> Iterator[Attempt]:
    if len(task.variables) <= 1:
        degree = max([task.objective.degree, *(c.polynomial.degree for c in task.constraints)])
        yield Attempt("univariate", "real root isolation", 0.001 + (degree / 150) ** 3, _run)


def _run(task: Task) -> Iterator[Finding]:
    from ..univariate.infimum import settle

    return settle(task)
