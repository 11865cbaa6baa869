"""The trivial bound on a box: every term that is not a square takes its worst value."""

from collections.abc import Iterator

from ..findings import Finding
from ..model import Attempt, Model


def promising(model: Model) -> bool:
    from .diagonal import applies

    return applies(model, boxes=True)


def attempts(model: Model) -> Iterator[Attempt]:
    yield Attempt("trivial", "term by term", 0.002 + 2e-5 * sum(map(len, model.objective.terms)), _run)


def _run(model: Model) -> Iterator[Finding]:
    from .diagonal import trivial_bound

    if bound := trivial_bound(model):
        yield bound
