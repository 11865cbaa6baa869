"""The search for witnesses: a quick pass for every problem, a thorough one, and one from given starts."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..findings import Finding, FloatPoint, Hint, Witness
from ..model import Model
from . import multistart
from .directions import is_conic
from .exact_points import rational_witness
from .hunt import Hunt
from .landscape import NEARLY_TOUCHING

if TYPE_CHECKING:
    from .survey import Survey

_ROUNDS = ((1.0, 3), (3.0, 2), (8.0, 1), (24.0, 1))
"""For each round of the thorough search: the powers of ten that its starts span, and its effort."""
_QUICK_STEPS = 70  # most searches that converge at all do so by then
_HUNTED_VARIABLES = 12  # of a lifted model, with the defined ones
_MANY_EQUATIONS = 8
_FIRM = (100, 1e5)  # the stiffness for given starts, which are near the set already

Stages = Iterator[None]
"""A plan that pauses wherever there may be news, and is dropped once nothing can be gained."""


def _is_for_survey(model: Model) -> bool:
    """Many curved equations that share variables need a `box`: as a `point`, their solution is huge."""
    curved = [c.polynomial for c in model.constraints if c.relation == "=" and c.polynomial.degree > 1]
    uses = Counter(name for equation in curved for name in equation.variables)
    coupled = [p for p in curved if len(p.variables) > 1 and any(uses[name] > 1 for name in p.variables)]
    if not (model.conditions or model.definitions or len(coupled) >= _MANY_EQUATIONS):
        return False
    from .lifted import MOST_VARIABLES
    from .region import is_lifted

    return is_lifted(model) or (len(coupled) >= _MANY_EQUATIONS and len(model.variables) <= MOST_VARIABLES)


def _survey(model: Model, seed: int, deep: bool) -> "Survey":
    """Imported late, as most polynomial problems never need it."""
    from .survey import Survey

    return Survey(model, seed, deep)


def quick(model: Model) -> Iterator[Witness | Hint]:
    """Improving witnesses from a small multistart search, then the distinct best minimisers."""
    if _is_for_survey(model):
        yield from _run(survey := _survey(model, seed=0, deep=False), survey.quick())
        return
    hunt = Hunt(model, seed=0, deep=False)
    yield from _run(hunt, _quick(hunt))


def thorough(model: Model) -> Iterator[Witness | Hint]:
    """Like `quick`, with many more starts, at all scales, and at higher precision."""
    if _is_for_survey(model):
        yield from _run(survey := _survey(model, seed=1, deep=True), survey.thorough())
        if not survey.record.finished and _may_have_valleys(model):
            hunt = Hunt(replace(model, upper=survey.record.value), seed=1, deep=False)
            yield from (finding for finding in _run(hunt, _valleys(hunt)) if isinstance(finding, Witness))
        return
    hunt = Hunt(model, seed=1, deep=True)
    yield from _run(hunt, _thorough(hunt))


def near(model: Model, starts: Sequence[FloatPoint]) -> Iterator[Witness | Hint]:
    """Like `quick`, from the given starts."""
    if _is_for_survey(model):
        yield from _run(survey := _survey(model, seed=2, deep=False), survey.near(starts))
        return
    hunt = Hunt(model, seed=2, deep=False)
    yield from _run(hunt, _near(hunt, starts))


def _run(hunt: "Hunt | Survey", stages: Stages) -> Iterator[Witness | Hint]:
    """A deep hunt reports each improvement at once, so that a stop loses nothing."""
    if isinstance(hunt, Hunt) and not hunt.land.n:
        yield from filter(None, [rational_witness(hunt.model, [])])
        return
    going = True
    while going:
        # Overflow is routine far from the origin. The setting must not leak to the caller between yields.
        with np.errstate(all="ignore"):
            going = not hunt.record.finished and next(stages, False) is None
            points = () if going else hunt.best_points()
        if hunt.deep or not going:
            yield from hunt.record.news()
    if points:
        yield Hint(points)


def _quick(hunt: Hunt) -> Stages:
    land = hunt.land
    # A claim wants the simplest counterexample: simple points before all else, and curves after all else.
    first, last = hunt.try_simple_points, hunt.try_monomial_curves
    if hunt.model.goal is None:
        first, last = last, first
    first()
    yield
    if is_conic(hunt.model) and not multistart.is_large(land):
        hunt.explore_cone()
        return
    count = multistart.affordable(land, 1)
    starts = multistart.scattered(land, count, hunt.random, 1.0)
    found = hunt.explore(np.vstack([multistart.diagonal(land, 1 if count < 8 else 2), starts]), _QUICK_STEPS)
    yield
    if land.n > 4 and multistart.is_rugged(found) and not multistart.is_large(land):
        hunt.explore(multistart.around(land, hunt.leaders[:2], count, hunt.random), _QUICK_STEPS)
        yield
    last()
    yield
    if hunt.is_blurred():
        hunt.zoom(1)


def _may_have_valleys(model: Model) -> bool:
    """Where all facts are polynomial, a valley to infinity can be followed as for any polynomials."""
    is_boxed = all(np.isfinite(high - low) for low, high in model.box.values())
    return (
        model.goal is None
        and not (model.conditions or is_boxed)
        and len(model.variables) <= _HUNTED_VARIABLES
    )


def _valleys(hunt: Hunt) -> Stages:
    hunt.try_monomial_curves()
    yield
    count = multistart.affordable(hunt.land, 1)
    hunt.explore(multistart.scattered(hunt.land, count, hunt.random, 1.0), _QUICK_STEPS)
    yield


def _thorough(hunt: Hunt) -> Stages:
    land = hunt.land
    yield from _near(hunt, hunt.model.points)
    hunt.try_monomial_curves(8)
    yield
    boxed = np.isfinite(land.width).all()
    for decades, effort in _ROUNDS[:2] if boxed else _ROUNDS:
        count = multistart.affordable(land, effort)
        hunt.explore(multistart.scattered(land, count, hunt.random, decades), 120)
        yield
        if len(hunt.leaders) and decades < 10:
            hunt.explore(multistart.around(land, hunt.leaders[:3], count, hunt.random), 80)
            yield
    if hunt.model.objective.degree and not boxed and not multistart.is_large(land):
        directions = hunt.try_directions(3)[:12]
        yield
        if len(directions):
            hunt.explore(np.vstack([10 * directions, 1000 * directions]), 80)
            yield
    if hunt.model.goal is not None or hunt.model.tolerance is not None:
        hunt.break_ties()
        yield
    hunt.zoom(2)


def _near(hunt: Hunt, starts: Sequence[FloatPoint]) -> Stages:
    land = hunt.land
    x = land.array(starts)[: multistart.affordable(land, 4)]
    if len(x):
        hunt.try_snaps(x)
        yield
        shaken = x + multistart.SHAKE * land.lengths(x) * hunt.random.normal(size=x.shape)
        hunt.explore(x if multistart.is_large(land) else np.vstack([x, shaken]), 100, _FIRM)
        yield
        if hunt.model.constraints:
            # Where multipliers are huge, descent leaves a good start and ends just outside the set.
            hunt.examine(multistart.ranked(land, x, tolerance=NEARLY_TOUCHING))
            yield


def explored(model: Model, hint: Hint) -> Model:
    """The model, with what local search finds from these starts."""
    for finding in near(replace(model, goal=None), hint.points):
        if isinstance(finding, Witness) and finding.value is not None:
            if model.upper is None or finding.value < model.upper:
                model = replace(model, upper=finding.value, points=())
        elif isinstance(finding, Hint) and not model.points:
            model = replace(model, points=finding.points)
    return model


def with_points(model: Model) -> Model:
    """A subproblem, with the best value and points that a quick search finds."""
    findings: list[Finding] = list(quick(model)) if model.variables else []
    values = [f.value for f in findings if isinstance(f, Witness) and f.value is not None]
    points = next((f.points for f in reversed(findings) if isinstance(f, Hint)), ())
    return replace(model, upper=min(values, default=None), points=points)
