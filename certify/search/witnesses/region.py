"""A lifted model as local search sees it: functions of the stated variables, in one choice of cases."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import fmpq

from ... import kernel
from ...kernel.witnesses import reach
from ...problem.definitions import Definition
from ...problem.hypotheses import Applied, Constraint, Either, Hypothesis, Integer
from ...problem.polynomial import Polynomial
from ...problem.problem import variables_of
from ...rationals import exact
from ..findings import FloatPoint, Witness
from ..model import Model
from ..proofs.steps import encode
from .batches import NOISE, Array, Batch
from .definitions import NEEDS_NONNEGATIVE, Graph, Point, completed, needed, ordered
from .landscape import NEARLY_TOUCHING, is_bound, root_of, to_float

BITS = 128
"""Of values that only decide between cases."""
_UNDEFINED = 1e80  # a zero is moved off zero for evaluation, so a pole has a huge value
_WIDE = 1e4  # the middle of a wider range says little
_MOST_REGIONS = 64  # kept for one model


def is_lifted(model: Model) -> bool:
    return bool(model.conditions) or not {d.variable for d in model.definitions}.isdisjoint(model.variables)


def _shortfall(hypothesis: Hypothesis, point: Mapping[str, fmpq]) -> tuple[fmpq, int]:
    """How far the point is from satisfying it; and on a tie, whether a strict inequality fails."""
    if isinstance(hypothesis, Either):
        return min([_case_shortfall(case, point) for case in hypothesis.cases], default=(fmpq(10) ** 300, 1))
    if not isinstance(hypothesis, Constraint):
        return fmpq(0), 0
    value = hypothesis.polynomial.evaluate(point)
    if hypothesis.relation == "=":
        return abs(value), 0
    return max(-value, fmpq(0)), int(hypothesis.relation == ">" and value <= 0)


def _case_shortfall(case: Sequence[Hypothesis], point: Mapping[str, fmpq]) -> tuple[fmpq, int]:
    return max([_shortfall(hypothesis, point) for hypothesis in case], default=(fmpq(0), 0))


def nearest_case(point: Mapping[str, fmpq], either: Either) -> int:
    return min(range(len(either.cases)), key=lambda k: _case_shortfall(either.cases[k], point))


def unfolded(
    given: Iterable[Hypothesis], choose: Callable[[Either], int]
) -> tuple[list[Hypothesis], list[int]]:
    """The kernel's longer list of hypotheses, and the cases. A disjunction of nothing is left as it is."""
    hypotheses, cases = list(given), []
    for hypothesis in hypotheses:
        if isinstance(hypothesis, Either) and hypothesis.cases:
            cases.append(choose(hypothesis))
            hypotheses += hypothesis.cases[cases[-1]]
    return hypotheses, cases


class Space:
    """A model's hypotheses, taken apart into definitions and what is asked of the stated variables."""

    def __init__(self, model: Model) -> None:
        self.objective, self.source = model.objective, (model.hypotheses, model.conditions)
        self.hypotheses: list[Hypothesis] = [*model.constraints, *model.conditions.values()]
        """In the order of a problem's, which a witness cites."""
        mentioned = variables_of([model.objective, *(p for h in self.hypotheses for p in h.polynomials())])
        self.definitions = needed(ordered(model.definitions), mentioned)
        self.defined = {d.variable for d in self.definitions}
        inner = [argument for d in self.definitions for argument in d.arguments]
        self.variables = tuple(dict.fromkeys([*mentioned, *variables_of(inner)]))
        self.free = [name for name in self.variables if name not in self.defined]
        whole = {h.polynomial for h in self.hypotheses if isinstance(h, Integer)}
        self.integers = np.array([Polynomial.variable(name) in whole for name in self.free], bool)
        self.whole = [name for name, is_whole in zip(self.free, self.integers, strict=True) if is_whole]
        self.facts = {fact for d in self.definitions for fact in _own_facts(d)}
        """They hold wherever the definitions can be evaluated."""
        self.stated = [h for h in self.hypotheses if h not in self.facts] if self.facts else self.hypotheses
        self._regions: dict[object, Region] = {}

    @staticmethod
    def of(model: Model) -> "Space":
        """Branching asks about one model again and again, so the last answer is kept."""
        last = _LAST[0] if _LAST else None
        is_same = last and last.source[0] is model.hypotheses and last.source[1] is model.conditions
        if not (last and is_same and last.objective is model.objective):
            _LAST[:] = [Space(model)]
        return _LAST[0]

    def array(self, point: FloatPoint) -> Array:
        """A coordinate that is left out is zero."""
        return np.array([point.get(name, 0.0) for name in self.free], float)

    def exact(self, x: Array) -> Point:
        return dict(zip(self.free, map(exact, x), strict=True))

    def named(self, x: Array) -> FloatPoint:
        """With the defined variables."""
        point = completed(self.definitions, self.exact(x), BITS)
        return {name: to_float(value) for name, value in point.items()}

    def region(self, choose: Callable[[Either], int]) -> "Region":
        hypotheses, cases = unfolded(self.stated, lambda e: 0 if e in self.facts else choose(e))
        if (key := tuple(cases)) not in self._regions:
            if len(self._regions) >= _MOST_REGIONS:
                self._regions.clear()
            self._regions[key] = Region(self, self.objective, self._asked(hypotheses))
        return self._regions[key]

    def _asked(self, hypotheses: list[Hypothesis]) -> list[Hypothesis]:
        """Of those that came with a case, only the ones that a point can fail."""
        own = {h for fact in self.facts if isinstance(fact, Either) for h in fact.cases[0]} | self.facts
        return self.stated + [h for h in hypotheses[len(self.stated) :] if h not in own]

    def region_at(self, point: Mapping[str, fmpq]) -> "Region":
        """For the cases that a point of the stated variables is nearest to."""
        has_cases = any(isinstance(h, Either) for h in self.stated)
        values = completed(self.definitions, point, BITS) if has_cases else {}
        return self.region(lambda either: nearest_case(values, either))

    def checked(self, data: kernel.Json) -> Witness | None:
        """The witness, if the kernel accepts it for this model."""
        try:
            return Witness(reach(data, self.objective, self.variables, self.hypotheses).value, data)
        except (kernel.CertificateError, kernel.data.LimitError):
            return None

    def extended(self, found: Witness, cases: Sequence[int], point: Mapping[str, fmpq]) -> Witness | None:
        """From a witness for the polynomial relations of these cases. Other variables are the point's."""
        below = kernel.data.polynomial(found.data.get("denominator", {"1": "1"}))
        coordinates = {v: found.data["coordinates"].get(v, encode(below * point[v])) for v in self.variables}
        return self.checked(
            found.data | {"coordinates": coordinates} | ({"cases": [*cases]} if cases else {})
        )

    @cached_property
    def has_rational_interior(self) -> bool:
        """Whether rounding a point inside the inequalities is sure to give a rational one."""
        is_linear = all(
            h.polynomial.degree < 2 for h in self.stated if isinstance(h, Constraint) and h.relation == "="
        )
        return is_linear and all(
            d.function in ("inverse", "abs", "min", "max", "value") for d in self.definitions
        )


_LAST: list[Space] = []


def _own_facts(definition: Definition) -> list[Hypothesis]:
    """Without the one on its domain."""
    facts = list(definition.facts())
    return facts[:-1] if definition.function in NEEDS_NONNEGATIVE else facts


@dataclass(frozen=True)
class Linearised:
    """The objective and then the rows of a region, at several points."""

    values: Array
    noise: Array
    jacobian: Array
    inner: Array
    """The Jacobian of the definitions' arguments."""
    hessian: Callable[[Array], Array]
    """Of a weighted sum of the values."""


@dataclass(frozen=True)
class Screened:
    """What doubles can tell about several points."""

    values: Array
    noise: Array
    is_near: Array
    """Whether the point would be feasible if no inequality were strict."""
    is_feasible: Array

    @property
    def sizes(self) -> Array:
        """Of the objective's terms."""
        return self.noise / NOISE


class Region:
    def __init__(self, space: Space, objective: Polynomial, hypotheses: Sequence[Hypothesis]) -> None:
        self.space, self.objective, self.hypotheses, self.n = space, objective, hypotheses, len(space.free)
        self.position = {name: i for i, name in enumerate(space.free)}
        self.lower, self.upper = np.full(self.n, -np.inf), np.full(self.n, np.inf)
        self._open = np.array([self.lower, self.upper])
        """The bounds that are strict."""
        self.rows: list[Constraint] = []
        self.bounds: list[Constraint] = []
        self.definitions = list(space.definitions)
        for constraint in dict.fromkeys(self._constraints(hypotheses)):
            if is_bound(constraint.polynomial) and constraint.polynomial.variables[0] in self.position:
                self._restrict(constraint)
            elif constraint.polynomial.degree:
                self.rows.append(constraint)
        self.equations = np.array([row.relation == "=" for row in self.rows], bool)
        self.is_plane = np.array(
            [
                p.degree == 1 and self.position.keys() >= {*p.variables}
                for p in (row.polynomial for row in self.rows)
            ],
            bool,
        )
        self._strict = np.array([row.relation == ">" for row in self.rows], bool)
        self.width = np.where(self.upper > self.lower, self.upper - self.lower, np.inf)
        self.polynomials = [objective, *(row.polynomial for row in self.rows)]
        self.definitions = needed(self.definitions, variables_of(self.polynomials))
        self.graph = Graph(space.free, self.definitions)
        self._outer = Batch(self.polynomials, self.graph.names)
        self.size = self._outer.size + sum(map(len, self.graph.arguments))
        """The number of terms."""

    def _constraints(self, hypotheses: Sequence[Hypothesis]) -> Iterator[Constraint]:
        for h in hypotheses:
            if isinstance(h, Constraint):
                yield h
            elif isinstance(h, Applied):
                name = f"#f{len(self.definitions)}"
                self.definitions.append(Definition(name, h.function, (h.argument,), h.exponent))
                yield Constraint(Polynomial.variable(name) - h.value, "=")

    def _restrict(self, bound: Constraint) -> None:
        (name,), end = bound.polynomial.variables, to_float(root_of(bound.polynomial))
        i, rising = self.position[name], bound.polynomial.coefficient(((name, 1),)) > 0
        self.bounds.append(bound)
        if bound.relation == ">":
            self._open[1 - rising, i] = (max if rising else min)(self._open[1 - rising, i], end)
        if bound.relation == "=" or rising:
            self.lower[i] = max(self.lower[i], end)
        if bound.relation == "=" or not rising:
            self.upper[i] = min(self.upper[i], end)

    @cached_property
    def _all(self) -> Batch:
        return Batch([*self.polynomials, *self.graph.arguments], self.graph.names)

    def lengths(self, x: Array) -> Array:
        """A long step for each variable."""
        return np.minimum(1 + abs(x), self.width)

    def clip(self, x: Array) -> Array:
        return np.minimum(np.maximum(x, self.lower), self.upper)

    def values(self, x: Array, softness: Array | None = None) -> Array:
        return self._outer.finite_totals(self.graph.at(x, softness)[0]) * self._outer.float_scales

    def screened(self, x: Array, tolerance: float = 0.0) -> Screened:
        """Constraints may be missed by rounding errors, and by `tolerance` times the size of their terms."""
        z = self.graph.at(x, np.zeros((len(x), len(self.graph.definitions))))[0]
        values, noise = (part * self._outer.float_scales for part in self._outer.values(z))
        room = noise[:, 1:] * (1 + tolerance / NOISE) + tolerance**2
        is_near = (self.violations(values) <= room).all(axis=1) & (x == self.clip(x)).all(axis=1)
        is_near &= (abs(z) < _UNDEFINED).all(axis=1) & np.isfinite(noise[:, 0])
        is_inside = (values[:, 1:] > noise[:, 1:])[:, self._strict].all(axis=1)
        is_inside &= ((x > self._open[0]) & (x < self._open[1])).all(axis=1)
        return Screened(values[:, 0], noise[:, 0], is_near, is_near & is_inside)

    def is_near_open_wall(self, x: Array) -> bool:
        here, lengths = self.linearised(x[None]), self.lengths(x)
        gaps = (here.values[0, 1:] / (abs(here.jacobian[0, 1:]) @ lengths))[self._strict]
        return bool((np.concatenate([gaps, *(abs(x - self._open) / lengths)]) < NEARLY_TOUCHING).any())

    @cached_property
    def middle(self) -> Array:
        """A start for problems that treat their variables alike, a little off their planes of symmetry."""
        x = np.where(self.width < _WIDE, self.lower + self.width / 2, self.clip(np.ones(self.n)))
        return self.clip(x + 1e-2 * self.lengths(x) * np.cos(np.arange(self.n)))

    def violations(self, values: Array) -> Array:
        return np.where(self.equations, abs(values[:, 1:]), np.maximum(-values[:, 1:], 0))

    def linearised(self, x: Array, softness: Array | None = None) -> Linearised:
        batch, graph, n, m = self._all, self.graph, self.n, len(self.polynomials)
        z, first, second = graph.at(x, softness)
        first, second = (np.where(np.isfinite(d), d, 0) for d in (first, second))
        terms, scales = batch.terms(z), batch.float_scales
        partials = batch.jacobian(z, terms) * scales[:, None]
        # Forward: the derivatives of the defined variables. A layer's own columns are still zero.
        through = np.zeros((len(x), len(graph.definitions), n))
        for layer in graph.layers:
            direct = partials[:, m:][:, layer]
            through[:, layer] = first[:, layer, None] * (direct[:, :, :n] + direct[:, :, n:] @ through)
        total = partials[:, :, :n] + partials[:, :, n:] @ through if graph.layers else partials

        def hessian(weights: Array) -> Array:
            weights, pulls = np.hstack([weights, 0 * first]), np.zeros_like(first)
            for layer in reversed(graph.layers):
                pulls[:, layer] = (weights[:, None] @ partials[:, :, n:][:, :, layer])[:, 0]
                weights[:, m:][:, layer] = pulls[:, layer] * first[:, layer]
            full = batch.hessian(z, terms, weights * scales)
            if not graph.layers:
                return full
            half, inner = full[:, :, :n] + full[:, :, n:] @ through, total[:, m:]
            bends = (inner.transpose(0, 2, 1) * (pulls * second)[:, None]) @ inner
            return half[:, :n] + through.transpose(0, 2, 1) @ half[:, n:] + bends

        values, noise = batch.totals(terms) * scales, NOISE * batch.totals(abs(terms)) * scales
        return Linearised(values[:, :m], noise[:, :m], total[:, :m], total[:, m:], hessian)

    def given(self, *more: Constraint) -> "Region":
        return Region(self.space, self.objective, [*self.hypotheses, *more])

    @cached_property
    def for_margin(self) -> "Region":
        """With no objective, the question is whether there is a point: make the last inequality large.

        For a denied claim, that one is the claim's own."""
        strict = [k for k, h in enumerate(self.hypotheses) if h.relation in (">", ">=")]
        if self.objective.degree or not strict:
            return self
        others = list(self.hypotheses)
        last = others.pop(strict[-1])
        assert isinstance(last, Constraint)
        return Region(self.space, -last.polynomial, others)
