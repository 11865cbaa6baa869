"""The methods: which engine runs after which reductions, and how `auto` mixes them."""

import importlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

from ..algebraic.method import is_lifted
from ..findings import Bound, Finding
from ..model import Attempt, Model, Reduction, through
from ..proofs import steps
from ..reduce.presolve import contradiction, presolved, simplified
from ..squares.levels import least_order

_GP_PAYS_ABOVE = 1.0
"""A gp bound never beats sos of the same degree, but is there at once if sos takes longer than this."""
_BEYOND_SOS = 10.0
"""Where the first level of sos costs more, other methods need not wait for it."""
_LIFT_DELAY = 0.6
_TANGENCY_VARIABLES = range(2, 9)
"""Its equations grow with the square of their number."""


def _as_stated(model: Model) -> Model:
    return model


@dataclass(frozen=True)
class Method:
    modules: tuple[str, ...]
    """Of `certify.search`, each with a function `attempts` and, if `auto` asks, `promising`."""
    reductions: tuple[Reduction, ...] = (_as_stated, simplified)
    """Each one that gives another model is tried. A paper's bound is for the problem as stated."""
    cone: str | None = "semidefinite"
    """What it needs of a solver."""


METHODS = {
    "sos": Method(
        ("squares.methods.sos", "squares.methods.cone", "strategy.groups", "squares.methods.taylor"),
        (presolved,),
    ),
    "gp": Method(("circuits.gp",), cone="exponential"),
    "trivial": Method(("circuits.trivial",), cone=None),
    "sonc": Method(("circuits.sonc",), cone="exponential"),
    **{
        name: Method((f"squares.methods.{name}",), (simplified,))
        for name in ("gradient", "tangency", "tentacle", "polar")
    },
    "ball": Method(("squares.methods.ball",), (_as_stated,)),
    "branch": Method(("branching.cells",), (presolved,)),
    "subdivide": Method(("algebraic.method",), (_as_stated,)),
    "envelope": Method(("analytic.method",), (_as_stated,)),
    "cases": Method(("conflicts.method",), (_as_stated,)),
    "univariate": Method(("univariate.method",), cone=None),
}


def _evident(model: Model) -> Iterator[Finding]:
    if empty := contradiction(model):
        yield empty
    elif model.goal is None or model.goal <= model.objective.constant:
        yield Bound(model.objective.constant, steps.identity())


def _attempts(reduce: Callable[[Reduction], Model], name: str, if_promising: bool = False) -> list[Attempt]:
    attempts, seen = list[Attempt](), list[Model]()
    for reduction in METHODS[name].reductions:
        if (model := reduce(reduction)) in seen or (name == "univariate" and attempts):
            continue
        seen.append(model)
        if reduction is not _as_stated and (contradiction(model) or not model.variables):
            attempts.append(Attempt(name, "presolve", 0.0, partial(through, reduction, _evident)))
            continue
        for module in (importlib.import_module(f"certify.search.{m}") for m in METHODS[name].modules):
            if not if_promising or module.promising(model):
                attempts += [
                    replace(a, run=partial(through, reduction, a.run)) for a in module.attempts(model)
                ]
    return sorted(attempts, key=lambda attempt: attempt.cost)


def _automatic(model: Model, of: Callable[..., list[Attempt]]) -> Iterator[Attempt]:
    yield from of("envelope")
    yield from of("cases", True)
    yield from (reduced := of("subdivide"))
    squares = of("sos")
    if reduced and is_lifted(model) and model.goal is not None and squares[0].detail != "presolve":
        # The lift is seldom the best form of a claim.
        squares = [replace(attempt, cost=_LIFT_DELAY + 3 * attempt.cost) for attempt in squares]
    yield from squares
    if model.order is not None or squares[0].detail == "presolve":
        return
    first = min(squares[0].cost, _BEYOND_SOS)
    yield from (replace(attempt, cost=0.0) for attempt in of("univariate"))
    if first > _GP_PAYS_ABOVE:
        yield from of("gp", True)
    for attempt in of("sonc", True):
        yield attempt if first == _BEYOND_SOS else replace(attempt, cost=max(attempt.cost, 1.2 * first + 2))
    # Of the restrictions only this one needs no side condition. It waits, as its proofs do not export to Coq.
    if not model.constraints and len(model.variables) in _TANGENCY_VARIABLES:
        yield from (replace(attempt, cost=3 * attempt.cost + first + 1) for attempt in of("tangency"))
    yield from (replace(attempt, cost=max(attempt.cost, 1.1 * first)) for attempt in of("branch", True))


def plan(model: Model, method: str) -> list[Attempt]:
    """The attempts for a method, cheapest first."""
    if method in ("auto", "sos"):
        least_order(model.objective, model.order)
    of = partial(_attempts, cache(lambda reduction: reduction(model)))
    return sorted(_automatic(model, of), key=lambda attempt: attempt.cost) if method == "auto" else of(method)
