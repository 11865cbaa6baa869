"""An exact shift and scaling of the variables, so that the interesting region is about [-1, 1]^n."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import mean, median_low

from flint import fmpq

from ...kernel import Json
from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import Constraint, variables_of
from ...rationals import log2, simplest_near
from ..box import propagated
from ..draft import Draft
from ..findings import FloatPoint
from ..model import Model
from ..proofs.folding import substitute
from ..proofs.steps import Name

_MAX_SHIFTED_TERMS = 200_000  # a shift makes a sparse polynomial dense
_TOLERABLE_BITS = 16  # lost to cancellation, which doubles can spare
_HARMLESS_SPREAD = 12
"""Below this many bits between a polynomial's coefficients, the user's own units are the better guess."""
_ESCAPED = 300  # times the balanced size: a point this far out has run off
_RIDGE = 0.05  # the pull towards no scaling, for scales that the coefficients leave open


@dataclass(frozen=True)
class Frame:
    axes: dict[str, tuple[fmpq, fmpq]]
    """x = centre + scale * u, for the variables that change; u keeps the name of x."""

    @staticmethod
    def shift(centre: Mapping[str, fmpq]) -> "Frame":
        return Frame({name: (x, fmpq(1)) for name, x in centre.items()})

    @staticmethod
    def scaling(scales: Mapping[str, fmpq]) -> "Frame":
        return Frame({name: (fmpq(0), scale) for name, scale in scales.items()})

    @cached_property
    def _forward(self) -> dict[str, Polynomial]:
        return {v: Polynomial.variable(v) * scale + centre for v, (centre, scale) in self.axes.items()}

    @cached_property
    def _inverse(self) -> dict[str, Polynomial]:
        return {v: (Polynomial.variable(v) - centre) / scale for v, (centre, scale) in self.axes.items()}

    def polynomial(self, polynomial: Polynomial) -> Polynomial:
        return polynomial.substitute(self._forward)

    def hypotheses(self, model: Model) -> dict[Name, Constraint]:
        return {name: h.substitute(self._forward) for name, h in model.hypotheses.items()}

    def moved(self, model: Model) -> Model:
        """The reduction to these coordinates."""
        draft = Draft(model)
        draft.substitute(self._forward, self._inverse)
        return draft.model()

    def bits(self, monomial: Monomial) -> int:
        """The logarithm of the monomial's unit, for scales that are powers of two."""
        return sum([e * log2(self.axes[name][1]) for name, e in monomial if name in self.axes])

    def inward(self, point: dict[str, fmpq]) -> dict[str, fmpq]:
        return point | {name: (point[name] - centre) / scale for name, (centre, scale) in self.axes.items()}

    def outward(self, point: FloatPoint) -> FloatPoint:
        return point | {
            v: float(centre) + float(scale) * point.get(v, 0.0) for v, (centre, scale) in self.axes.items()
        }

    def proof(self, inner: Json) -> Json:
        return substitute(self._forward, self._inverse, inner)


def _frame(axes: dict[str, tuple[fmpq, float]]) -> Frame:
    """Scales become powers of two, and are dropped where they matter little."""
    exact = {}
    for name, (centre, scale) in axes.items():
        exponent = round(math.log2(scale))
        if centre or abs(exponent) > 1:
            exact[name] = centre, fmpq(2) ** exponent
    return Frame(exact)


def balancing_exponents(
    sizes: list[list[tuple[Monomial, int]]], variables: tuple[str, ...]
) -> dict[str, float]:
    """The s that make size + s . exponent most alike within each list of terms, by least squares."""
    import numpy as np

    position = {name: i for i, name in enumerate(variables)}
    entries = [(k, m, size) for k, terms in enumerate(sizes) for m, size in terms]
    powers = [(t, position[name], e) for t, (_, m, _) in enumerate(entries) for name, e in m]
    term, column, exponent = np.array(powers, dtype=int).reshape(-1, 3).T
    owner, bits = np.array([(k, size) for k, _, size in entries], dtype=int).reshape(-1, 2).T

    def normal(values: "np.ndarray") -> "np.ndarray":
        centred = values - (np.bincount(owner, values) / np.maximum(np.bincount(owner), 1))[owner]
        return np.bincount(column, exponent * centred[term], len(variables))

    # Conjugate gradients.
    logs, residual = np.zeros(len(variables)), -normal(bits.astype(float))
    direction = residual
    for _ in range(30):
        if (size := residual @ residual) < 1e-6:
            break
        image = normal(np.bincount(term, exponent * direction[column], len(entries))) + _RIDGE * direction
        step = size / (direction @ image)
        logs, residual = logs + step * direction, residual - step * image
        direction = residual + (residual @ residual) / size * direction
    return dict(zip(variables, np.clip(logs, -500, 500).tolist(), strict=True))


def _balance(polynomials: list[Polynomial], variables: tuple[str, ...]) -> dict[str, float]:
    """Scales that make each polynomial's coefficients alike."""
    exponents = balancing_exponents([[(m, log2(c)) for m, c in p] for p in polynomials], variables)
    return {name: 2.0**exponent for name, exponent in exponents.items()}


def _bits(polynomial: Polynomial) -> int:
    return max((log2(c) for m, c in polynomial if m), default=0)


def can_shift(polynomials: list[Polynomial]) -> bool:
    return sum(math.prod(e + 1 for _, e in m) for p in polynomials for m in p.terms) <= _MAX_SHIFTED_TERMS


def frames(model: Model, keep_origin: bool = False) -> Iterator[Frame]:
    """The most promising frame, and then others for when it fails."""
    polynomials = model.polynomials
    ranges, balance = model.box, _balance(polynomials, model.variables)
    shift = not keep_origin and can_shift(polynomials)
    best = model.points[0] if model.points else {}
    # Points that ran off towards an unattained infimum say nothing about the scale.
    horizon = {v: _ESCAPED * max(1, balance[v]) for v in model.variables}
    near = [p for p in model.points[:8] if all(abs(p.get(v, 0)) < horizon[v] for v in model.variables)]
    natural, boxed, even = {}, {}, {}
    alone = {name: h for name, h in model.hypotheses.items() if len(h.polynomial.variables) == 1}
    stated = propagated(model.variables, alone)[0]
    for name, (low, high) in ranges.items():
        # The relaxation may not see what propagation does, and then needs the stated bounds in view.
        if high - low < (width := (stated[name][1] - stated[name][0]) / 64) < math.inf:
            low, high = max(stated[name][0], low - width), min(stated[name][1], high + width)
        reach = max([abs(point.get(name, 0)) for point in near], default=0.0)
        inside = max(low, -high, 0)
        scale = min(max(reach, balance[name], inside), max(-low, high))
        natural[name] = boxed[name] = fmpq(0), scale
        even[name] = fmpq(0), min(max(balance[name], inside), max(-low, high))
        if math.isfinite(high - low):
            off_centre = shift and abs(high + low) > (high - low) / 4
            centre = simplest_near((high + low) / 2, (high - low) / 16)
            boxed[name] = (centre, (high - low) / 2) if off_centre else (fmpq(0), max(-low, high))
    candidates = [_frame(boxed), _frame(natural), _frame(even)]
    if shift and best and all(abs(x) < 1e12 for x in best.values()):
        centres = {v: simplest_near(best.get(v, 0), min(0.25, boxed[v][1] / 16)) for v in model.variables}
        moved = Frame.shift({v: centre for v, centre in centres.items() if centre})
        local = _balance([moved.polynomial(p) for p in polynomials], model.variables)
        candidates.append(_frame({v: (centres[v], min(local[v], boxed[v][1], 4.0)) for v in model.variables}))

    # Doubles must resolve the value against the largest coefficient; only that favours a later frame.
    value = max(0, log2(model.upper)) if model.upper else 0
    distinct = [frame for k, frame in enumerate(candidates) if frame not in candidates[:k]]
    if len(distinct) > 1:
        losses = [
            max(_TOLERABLE_BITS, _bits(frame.polynomial(model.objective)) - value) for frame in distinct
        ]
        distinct = [distinct[k] for k in sorted(range(len(distinct)), key=lambda k: losses[k] + 3 * k)]
    yield from distinct


def _spread(polynomials: list[Polynomial]) -> int:
    sizes = ([log2(c) for _, c in p] for p in polynomials if p)
    return max((max(bits) - min(bits) for bits in sizes), default=0)


def balanced(polynomials: list[Polynomial]) -> Frame:
    """Units that bring each polynomial's coefficients to like sizes; none unless they halve the spread."""
    if (before := _spread(polynomials)) <= _HARMLESS_SPREAD:
        return Frame({})
    scales = _balance(polynomials, variables_of(polynomials))
    frame = Frame.scaling({name: fmpq(2) ** round(math.log2(scale)) for name, scale in scales.items()})
    return frame if _spread([*map(frame.polynomial, polynomials)]) <= before / 2 else Frame({})


def _power_scales(shifted: Polynomial) -> dict[str, fmpq]:
    """They make the variables' highest powers alike, and those about as large as their squares."""
    names, degree = shifted.variables, shifted.degree
    low, high = ([log2(shifted.coefficient(((name, k),))) for name in names] for k in (2, degree))
    own = [int((median_low(high) - bits) / degree) for bits in high]
    common = mean((a - b) / (degree - 2) - k for a, b, k in zip(low, high, own, strict=True))
    return {name: fmpq(2) ** (k + round(common - 0.25)) for name, k in zip(names, own, strict=True)}


def centred(goal: Polynomial, centre: dict[str, fmpq]) -> tuple[Frame, Polynomial]:
    shifted = Frame.shift(centre).polynomial(goal)
    scales = _power_scales(shifted)
    scaled = Frame.scaling(scales).polynomial(shifted)
    return Frame({name: (x, scales[name]) for name, x in centre.items()}), scaled
