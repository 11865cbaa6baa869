"""The methods, and how `auto` mixes them."""

import importlib
from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType

from ..task import Attempt, Task

METHODS = (
    "sos",
    "gp",
    "trivial",
    "sonc",
    "gradient",
    "tangency",
    "tentacle",
    "polar",
    "ball",
    "branch",
    "univariate",
)
"""Each is a module of `certify.methods` with a function `attempts`."""

_SOS_HELPERS = ("cone", "separate", "taylor")
_GP_PAYS_ABOVE = 1.0
_BEYOND_SOS = 10.0


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"certify.methods.{name}")


def _attempts(names: tuple[str, ...], task: Task) -> list[Attempt]:
    return sorted((a for name in names for a in _module(name).attempts(task)), key=lambda a: a.cost)


def _automatic(task: Task) -> Iterator[Attempt]:
    squares = _attempts(("sos", *_SOS_HELPERS), task)
    yield from squares
    if task.order is not None:
        return
    first = min(squares[0].cost, _BEYOND_SOS)
    if len(task.variables) == 1:
        yield from (replace(attempt, cost=0.0) for attempt in _attempts(("univariate",), task))
    # A gp bound never beats sos of the same degree, but is there at once if time runs out.
    if first > _GP_PAYS_ABOVE and _module("gp").promising(task):
        yield from _attempts(("gp",), task)
    for attempt in _attempts(("sonc",), task) if _module("sonc").promising(task) else []:
        yield attempt if first == _BEYOND_SOS else replace(attempt, cost=max(attempt.cost, 1.2 * first + 2))
    # Of the restrictions only this one needs no side condition. It waits, as its proofs do not export to Coq.
    for attempt in (
        _attempts(("tangency",), task) if not task.constraints and 2 <= len(task.variables) <= 8 else []
    ):
        yield replace(attempt, cost=3 * attempt.cost + first + 1)
    for attempt in _attempts(("branch",), task) if _module("branch").promising(task) else []:
        yield replace(attempt, cost=max(attempt.cost, 1.1 * first))


def plan(task: Task, method: str) -> list[Attempt]:
    """The attempts for a method, cheapest first."""
    if method == "auto":
        return sorted(_automatic(task), key=lambda attempt: attempt.cost)
    return _attempts((method, *_SOS_HELPERS * (method == "sos")), task)
