"""Problems in at most one variable are decided outright, by real root isolation."""

from collections.abc import Iterator

from ..findings import Finding
from ..model import Attempt, Model


def attempts(model: Model) -> Iterator[Attempt]:
    if len(model.variables) <= 1:
        degree = max(p.degree for p in model.polynomials)
        yield Attempt("univariate", "real root isolation", 0.001 + (degree / 150) ** 3, _run)


def _run(model: Model) -> Iterator[Finding]:
    from .infimum import settle

    return settle(model)
