"""An exact shift and scaling of the variables, so that the interesting region is about [-1, 1]^n."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from ..kernel import Json
from ..problem.model import Constraint
from ..problem.polynomial import Monomial, Polynomial
from ..proofs.folding import substitute
from ..rationals import log2, simplest_near
from ..task import FloatPoint, Task
from .ranges import variable_ranges

_MAX_SHIFTED_TERMS = 200_000
_TOLERABLE_BITS = 16


@dataclass(frozen=True)
class Frame:
    axes: dict[str, tuple[fmpq, fmpq]]
    """x = centre + scale * u, for the variables that change; u keeps the name of x."""

    @property
    def _forward(self) -> dict[str, Polynomial]:
        return {
            name: Polynomial.variable(name) * scale + centre for name, (centre, scale) in self.axes.items()
        }

    def polynomial(self, polynomial: Polynomial) -> Polynomial:
        return polynomial.substitute(
            {
                v: Polynomial.variable(v) * self.axes[v][1] + self.axes[v][0]
                for v in polynomial.variables
                if v in self.axes
            }
        )

    def constraints(self, constraints: tuple[Constraint, ...]) -> list[Constraint]:
        return [Constraint(self.polynomial(c.polynomial), c.relation) for c in constraints]

    def inward(self, point: dict[str, fmpq]) -> dict[str, fmpq]:
        return point | {name: (point[name] - centre) / scale for name, (centre, scale) in self.axes.items()}

    def outward(self, point: FloatPoint) -> FloatPoint:
        return point | {
            v: float(centre) + float(scale) * point.get(v, 0.0) for v, (centre, scale) in self.axes.items()
        }

    def proof(self, inner: Json) -> Json:
        inverse = {v: (Polynomial.variable(v) - centre) / scale for v, (centre, scale) in self.axes.items()}
        return substitute(self._forward, inverse, inner)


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
    term, column, exponent = (
        np.array([(t, position[name], e) for t, (_, m, _) in enumerate(entries) for name, e in m], dtype=int)
        .reshape(-1, 3)
        .T
    )
    owner, bits = np.array([(k, size) for k, _, size in entries], dtype=int).reshape(-1, 2).T

    def normal(values: "np.ndarray") -> "np.ndarray":
        centred = values - (np.bincount(owner, values) / np.maximum(np.bincount(owner), 1))[owner]
        return np.bincount(column, exponent * centred[term], len(variables))

    # Conjugate gradients, with a slight pull towards no scaling.
    logs, residual = np.zeros(len(variables)), -normal(bits.astype(float))
    direction = residual
    for _ in range(30):
        if (size := residual @ residual) < 1e-6:
            break
        image = normal(np.bincount(term, exponent * direction[column], len(entries))) + 0.05 * direction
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


def frames(task: Task, keep_origin: bool = False) -> Iterator[Frame]:
    """The most promising frame, and then others for when it fails."""
    polynomials = [task.objective, *(c.polynomial for c in task.constraints)]
    ranges, balance = variable_ranges(task.variables, task.constraints), _balance(polynomials, task.variables)
    shift = not keep_origin and can_shift(polynomials)
    best = task.points[0] if task.points else {}
    # Points that ran off towards an unattained infimum say nothing about the scale.
    near = [
        p for p in task.points[:8] if all(abs(p.get(v, 0)) < 300 * max(1, balance[v]) for v in task.variables)
    ]
    natural, boxed, balanced = {}, {}, {}
    stated = variable_ranges(
        task.variables, [c for c in task.constraints if len(c.polynomial.variables) == 1]
    )
    for name, (low, high) in ranges.items():
        # The relaxation may not see what propagation does, and then needs the stated bounds in view.
        if high - low < (width := (stated[name][1] - stated[name][0]) / 64) < math.inf:
            low, high = max(stated[name][0], low - width), min(stated[name][1], high + width)
        reach = max([abs(point.get(name, 0)) for point in near], default=0.0)
        inside = max(low, -high, 0)
        scale = min(max(reach, balance[name], inside), max(-low, high))
        natural[name] = boxed[name] = fmpq(0), scale
        balanced[name] = fmpq(0), min(max(balance[name], inside), max(-low, high))
        if math.isfinite(high - low):
            off_centre = shift and abs(high + low) > (high - low) / 4
            centre = simplest_near((high + low) / 2, (high - low) / 16)
            boxed[name] = (centre, (high - low) / 2) if off_centre else (fmpq(0), max(-low, high))
    candidates = [_frame(boxed), _frame(natural), _frame(balanced)]
    if shift and best and all(abs(x) < 1e12 for x in best.values()):
        centres = {v: simplest_near(best.get(v, 0), min(0.25, boxed[v][1] / 16)) for v in task.variables}
        moved = Frame({v: (centre, fmpq(1)) for v, centre in centres.items() if centre})
        local = _balance([moved.polynomial(p) for p in polynomials], task.variables)
        candidates.append(_frame({v: (centres[v], min(local[v], boxed[v][1], 4.0)) for v in task.variables}))

    # Doubles must resolve the value against the largest coefficient; only that favours a later frame.
    value = max(0, log2(task.upper)) if task.upper else 0
    distinct = [frame for k, frame in enumerate(candidates) if frame not in candidates[:k]]
    if len(distinct) > 1:
        losses = [max(_TOLERABLE_BITS, _bits(frame.polynomial(task.objective)) - value) for frame in distinct]
        distinct = [distinct[k] for k in sorted(range(len(distinct)), key=lambda k: losses[k] + 3 * k)]
    yield from distinct
