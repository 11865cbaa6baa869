"""Ghasemi and Marshall's bound by geometric programming, on R^n or a product of hyperellipsoids."""

from collections.abc import Iterator

from ..findings import Finding
from ..model import Attempt, Model


def promising(model: Model) -> bool:
    from .diagonal import applies

    return applies(model)


def attempts(model: Model) -> Iterator[Attempt]:
    entries = sum(map(len, model.objective.terms))
    if model.solver is None:
        yield Attempt("gp", "Newton's method on the dual", 0.01 + 2e-5 * entries, _run)
    else:
        yield Attempt("gp", f"the geometric program by {model.solver}", 0.8 + 3e-4 * entries, _run)


def _run(model: Model) -> Iterator[Finding]:
    from .geometric import findings

    return findings(model)
