"""Remove one kind of root from a claim, in the way that samples of its region say will keep it true."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations, permutations
from typing import Protocol

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ...problem.problem import Constraint
from ...rationals import simplest_near, to_float
from ...solvers.program import Array
from ..draft import Draft
from ..findings import Bound, GiveUp
from ..model import Model
from ..proofs import steps
from ..reduce.claims import Negative, Product, Prove, from_identity, proved_as, show
from ..reduce.homogenize import graded, scale_of
from ..reduce.lifted import lifted_variables, outermost
from ..reduce.squaring import Sides, raised
from .samples import Samples

_MAX_CUTS = 6
_CUT_RATIOS = [fmpq(1), *(fmpq(k) ** sign for k in (2, 4, 10, 50) for sign in (1, -1))]
_CUT_WALLS = 6
_OPTIONS = 2
"""Ways to square that are tried before the region is cut."""
_ENCLOSURE = 1e-6
"""The relative distance of the rationals on both sides of a constant root."""


class ProveWithin(Protocol):
    def __call__(self, model: Model, samples: Samples | None = None, cuts: int = 0) -> Json: ...


def _as_sum(model: Model, products: Sequence[Sequence[Polynomial]], weight: fmpq, prove: Prove) -> Json:
    """The objective is `weight` times a sum of products, whose factors `prove` shows to be nonnegative."""
    draft = Draft(model)
    lead = [
        show(draft, Constraint(factor, ">=" if model.denial is None else ">"), prove)
        for factor in products[0]
    ]
    rest = [[show(draft, Constraint(factor), prove) for factor in factors] for factors in products[1:]]
    proof = from_identity(
        model.denial, Product(lead, weight), [steps.multiple(weight, names) for names in rest]
    )
    return draft.restore(Bound(fmpq(0), proof)).proof


def _between_rationals(model: Model, samples: Samples, prove: Prove) -> Json:
    """A claim that is linear in a constant root holds if it does for a rational on each side."""
    for root in outermost(model.objective, lifted_variables(model)):
        if root.index > 0 and not root.argument.degree and root.argument.constant > 0:
            value, x = (
                to_float(root.argument.constant) ** (1 / root.index),
                Polynomial.variable(root.variable),
            )
            low, high = (simplest_near(value * (1 + k * _ENCLOSURE), value * _ENCLOSURE / 2) for k in (-1, 1))
            ends = [model.objective.substitute({root.variable: Polynomial.of(end)}) for end in (low, high)]
            products = [(high - x, ends[0]), (x - low, ends[1])]
            is_linear = Polynomial.sum(a * b for a, b in products) == model.objective * (high - low)
            if is_linear and all(samples.holds(end).all() for end in ends):
                return _as_sum(model, products, 1 / (high - low), prove)
    raise Negative("no constant root has room on both sides")


def without_a_root(
    prove: ProveWithin, model: Model, options: Sequence[Sides], samples: Samples, cuts: int
) -> Json:
    if not (holds := samples.holds(model.objective)).all():
        raise Negative("a side claim is false", samples.points(~holds))
    again = partial(prove, samples=samples, cuts=cuts)
    options = sorted(options, key=lambda way: (way.is_late, len(way.first) ** 2 + len(way.second) ** 2))
    ways = [
        (a, b, way.power)
        for way in options
        for a, b in permutations(sorted([way.first, way.second], key=len))
    ]
    signs = {a: samples.holds(a) for a, _, _ in ways}
    for a, b, _ in [way for way in ways if (signs[way[0]] & signs[way[1]]).all()][:1]:
        with suppress(Negative):
            return _as_sum(model, [[a], [b]], fmpq(1), again)
    fits = [samples.holds(a - b) if power % 2 == 0 else signs[a] for a, b, power in ways]
    for a, _, power in [way for way, fit in zip(ways, fits, strict=True) if fit.all()][:_OPTIONS]:
        with suppress(Negative):
            return proved_as(raised(a, power, again, model), model, again)
    with suppress(Negative):
        return _between_rationals(model, samples, again)
    fits += [signs[a] & signs[b] for a, b, _ in ways]
    cut = min(
        _cuts(model, samples) if cuts < _MAX_CUTS else (), key=partial(_misfit, samples, fits), default=None
    )
    if cut is None:
        raise GiveUp("no way to square the roots holds on a whole region")
    halves = (model.assuming(side)[0] for side in (Constraint(cut, ">"), Constraint(-cut)))
    above, below = (prove(half, None, cuts + 1) for half in halves)
    return steps.split(cut, above, below, model.unused)


def _misfit(samples: Samples, fits: Sequence[Array], cut: Polynomial) -> tuple[int, int]:
    """The samples that the best way on each side fails at, and then the imbalance."""
    above = samples.holds(cut)
    failures = sum(min(int((half & ~fit).sum()) for fit in fits) for half in (above, ~above))
    return failures, abs(2 * int(above.sum()) - samples.count)


def _cuts(model: Model, samples: Samples) -> Iterator[Polynomial]:
    variables = [*map(Polynomial.variable, samples.names)]
    walls = list(dict.fromkeys([*samples.walls[::-1][:_CUT_WALLS], *variables]))
    if scale_of(model) is None and len(graded(model.objective)) > 1:
        walls.append(Polynomial.of(1))
    for cut in [*variables, *(g - h * ratio for g, h in combinations(walls, 2) for ratio in _CUT_RATIOS)]:
        if 0 < samples.holds(cut).sum() < samples.count:
            yield cut
