"""Replace roots by rational bounds that touch them where the claim is tight.

For v^q = p and any L > 0, AM-GM gives  q p L / ((q - 1) p + L^q) <= v <= ((q - 1) L + p / L^(q - 1)) / q.
Both are off by the square of L's error. Each root that goes this way adds to the degree; squaring doubles it.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import lcm

import numpy as np
from flint import fmpq

from ...problem.polynomial import Monomial, Polynomial
from ...problem.problem import Constraint
from ...rationals import simplest_near
from ...solvers.program import Array
from ..draft import Draft
from ..findings import GiveUp
from ..model import Model
from ..proofs import steps
from ..reduce.claims import ONE, Product, Prove, from_identity, quotient, show
from ..reduce.homogenize import graded
from ..reduce.lifted import Lifted, beneath, is_irrational, lifted_variables
from ..squares.relaxation.bases import monomials
from .fitting import Target, Zero, fits
from .samples import Samples

_EXTRA_DEGREES = 3
_MOST_SLACK = 0.9
"""The share of a claim's slack that one bound may use."""
_SIMPLE = 1000
"""The largest denominator of a coordinate or a value at a point of equality."""

Fraction = tuple[Polynomial, Polynomial]


def _lowest(top: Polynomial, bottom: Polynomial) -> Fraction:
    names = sorted({*top.variables, *bottom.variables})
    common = Polynomial.from_flint(top.to_flint(names).gcd(bottom.to_flint(names)), names)
    return quotient(top, common), quotient(bottom, common)


def _fraction(polynomial: Polynomial, lifted: Mapping[str, Lifted]) -> Fraction:
    """Of a polynomial in which each root has a power that removes it."""
    top, bottom = Polynomial(), ONE
    for monomial, coefficient in polynomial:
        above, below = Polynomial.term(tuple(p for p in monomial if p[0] not in lifted), coefficient), ONE
        for each, exponent in [(lifted[x], e) for x, e in monomial if x in lifted]:
            if exponent % each.index:
                raise GiveUp("a root stands under a root")
            a, b = _fraction(each.argument ** abs(exponent // each.index), lifted)[
                :: 1 if each.index > 0 else -1
            ]
            above, below = above * a, below * b
        top, bottom = _lowest(top * below + above * bottom, bottom * below)
    return top, bottom


def _radicals(polynomial: Polynomial, lifted: Mapping[str, Lifted]) -> dict[Monomial, Polynomial]:
    """The rational coefficient of each product of irrational factors."""
    irrational = {x for x, each in lifted.items() if is_irrational(each, lifted)}
    parts: dict[Monomial, list[Polynomial]] = {}
    for m, c in polynomial:
        rest = Polynomial.term(tuple(p for p in m if p[0] not in irrational), c)
        parts.setdefault(tuple(p for p in m if p[0] in irrational), []).append(rest)
    return {m: Polynomial.sum(terms) for m, terms in parts.items()}


def _simple(value: float) -> fmpq | None:
    found = simplest_near(value, 1e-9) if np.isfinite(value) else None
    return found if found is not None and found.q <= _SIMPLE else None


@dataclass(frozen=True)
class _Bound:
    """radical >= reference * top / bottom if `sign` is 1, and <= if it is -1."""

    top: Polynomial
    bottom: Polynomial
    sign: int
    loss: float
    """The greatest share of the slack that it uses."""


class _Claim:
    def __init__(self, model: Model) -> None:
        self.lifted, self.samples = lifted_variables(model), Samples(model)
        self.radicals = _radicals(model.objective, self.lifted)
        self._slack, self._simple = self.samples.slack(model.objective), Samples(model, simple=True)
        self._is_tight = self._simple.holds(-model.objective) & np.isfinite(
            self._simple.slack(model.objective)
        )

    def zeros(self, radical: Monomial, reference: Monomial) -> list[Zero] | None:
        """None if the ratio of the two is irrational at one of them."""
        at = self._simple
        ratios = at.values(Polynomial.term(radical)) / at.values(Polynomial.term(reference))
        counts = self._is_tight & np.isfinite(ratios) & (at.values(self.radicals[radical]) != 0)
        columns = [at.values(Polynomial.variable(x))[counts] for x in at.names]
        found = []
        for ratio, *coordinates in zip(ratios[counts], *columns, strict=True):
            point = {
                x: c
                for x, value in zip(at.names, coordinates, strict=True)
                if (c := _simple(value)) is not None
            }
            if (value := _simple(ratio)) is None or len(point) < len(at.names):
                return None
            found.append((point, value))
        return found

    def bounds(self, radical: Monomial, reference: Monomial, zeros: list[Zero]) -> Iterator[_Bound]:
        """By rising degree."""
        samples, own, other = self.samples, Polynomial.term(radical), Polynomial.term(reference)
        used = {*own.variables, *other.variables}
        q = lcm(*(abs(self.lifted[x].index) for x in used | beneath(used, self.lifted) if x in self.lifted))
        (a, b), (c, d) = _fraction(own**q, self.lifted), _fraction(other**q, self.lifted)
        p, r = _lowest(a * d, b * c)
        p, r = (p, r) if samples.holds(r).all() else (-p, -r)
        signs = [sign for sign in (1, -1) if samples.holds(self.radicals[radical] * sign).all()]
        stake: Array = np.abs(samples.values(self.radicals[radical] * own)) / self._slack
        ratio = samples.values(own) / samples.values(other)
        is_form = len(graded(p)) == len(graded(r)) == 1 and (p.degree - r.degree) % q == 0
        rise, names = round((p.degree - r.degree) / q), tuple(samples.names)
        for extra in range(_EXTRA_DEGREES if signs else 0):
            degrees = extra + max(rise, 0), extra + max(-rise, 0)
            bases = ([*map(Polynomial.term, monomials(names, k * is_form, k))] for k in degrees)
            for n, m in fits(Target(samples, ratio, 2 / ((q - 1) * stake), zeros), *bases):
                if signs[0] > 0:
                    top, bottom = q * p * n * m ** (q - 1), (q - 1) * p * m**q + r * n**q
                else:
                    top, bottom = (q - 1) * r * n**q + p * m**q, q * r * m * n ** (q - 1)
                top, bottom = _lowest(top, bottom)
                top, bottom = (top, bottom) if samples.holds(bottom).all() else (-top, -bottom)
                if samples.holds(bottom).all():
                    error = np.abs(samples.values(top) / samples.values(bottom) / ratio - 1)
                    yield _Bound(top, bottom, signs[0], float(np.nanmax(error * stake)))


def _replaced(
    model: Model, radical: Monomial, reference: Monomial, factor: Polynomial, bound: _Bound, prove: Prove
) -> Model:
    draft, denial = Draft(model), model.denial
    inverse, _ = draft.define("inverse", show(draft, Constraint(bound.bottom, ">"), prove))
    gap = Polynomial.term(radical) - Polynomial.term(reference) * bound.top * Polynomial.variable(inverse)
    lost = [show(draft, Constraint(part * bound.sign), prove) for part in (factor, gap)]
    draft.aim_at(
        model.objective - factor * gap,
        lambda name: from_identity(denial, Product([name]), [steps.multiple(1, lost)]),
    )
    return draft.model()


def by_tangents(prove: Prove, model: Model) -> Model:
    """With as few radicals as bounds allow. `prove` shows each bound, and the signs that it needs."""
    start = model
    with np.errstate(all="ignore"):
        while (claim := _Claim(model)).samples.count and len(claim.radicals) > 2:
            options = {
                reference: {
                    m: z
                    for m in claim.radicals
                    if m != reference and (z := claim.zeros(m, reference)) is not None
                }
                for reference in sorted(claim.radicals, key=len)
            }
            reference = max(options, key=lambda m: len(options[m]))
            share = _MOST_SLACK / max(1, min(len(options[reference]), len(claim.radicals) - 2))
            best: tuple[_Bound, Monomial] | None = None
            for radical, bound in (
                (m, b) for m, z in options[reference].items() for b in claim.bounds(m, reference, z)
            ):
                if best is None or bound.loss < best[0].loss:
                    best = bound, radical
                if bound.loss <= share:
                    break
            if best is None or not best[0].loss <= _MOST_SLACK:
                break
            model = _replaced(model, best[1], reference, claim.radicals[best[1]], best[0], prove)
    if model is start:
        raise GiveUp("no rational bound of a root is close enough")
    return model
