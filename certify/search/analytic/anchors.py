"""Anchors: points where a claim is tight or undefined, so that halving settles no box around them."""

from collections.abc import Iterator, Mapping
from itertools import islice, product

from flint import arb, fmpq

from ...problem.hypotheses import Constraint
from ...problem.polynomial import Polynomial
from ...rationals import exact, simplest_near, to_float
from ..draft import Draft
from ..findings import Hint
from .chain import Chain, Point
from .samples import Place, Region, fails, number

_MAX_TRIED = 100
_DISTANCES = [fmpq(1, 10**k) for k in (1, 2, 3, 5, 7, 9)]
"""How far a point that search stopped at may be from the anchor. Far, for a contact of high order."""


class Judge:
    """What a point says about a claim."""

    def __init__(self, draft: Draft, chain: Chain, region: Region) -> None:
        self._chain, self._region = chain, region
        self._needs = [Constraint(-draft.objective, ">"), *chain.others(draft).values()]
        """Of a counterexample."""

    def refutes(self, point: Point) -> bool:
        values = ((point.of(h.polynomial), h.relation) for h in self._needs)
        return all(v.is_zero() if r == "=" else v > 0 if r == ">" else v >= 0 for v, r in values)

    def is_clear(self, place: Mapping[str, fmpq | arb]) -> bool:
        """Whether the claim holds with a margin there."""
        point = Point(self._chain, place)
        return any(fails(point, h) for h in self._needs)

    def hint(self, point: Point) -> Hint:
        values = {x: number(point[x]) for x in self._chain.closure([*self._region, *self._atoms()])}
        return Hint(({x: to_float(value) for x, value in values.items() if value is not None},))

    def _atoms(self) -> list[str]:
        return [x for x in self._chain.atoms if self._region.keys() >= {*self._chain.inputs([x])}]

    def among(self, places: list[Place]) -> list[Place]:
        """The anchors among these, the corners of the region, and its simplest points."""
        lines = [
            dict.fromkeys(_simple_values(*ends, len(self._region) == 1)) for ends in self._region.values()
        ]
        corners = (dict(zip(self._region, values, strict=True)) for values in product(*lines))
        found: list[Place] = []
        for place in [*places, *islice(corners, _MAX_TRIED)]:
            if place.keys() >= self._region.keys():
                place = {x: place[x] for x in self._region}
                if place not in found and not self.is_clear(place):
                    found.append(place)
        return found

    def near(self, place: Mapping[str, fmpq | float]) -> Iterator[dict[str, Polynomial]]:
        """Anchors near a point, whose coordinates are rationals, or rational multiples of a constant."""
        origin = Point(self._chain, {})
        constants = [Polynomial.variable(x) for x in self._chain.atoms if self._chain.is_constant([x])]
        units = [(unit, size) for unit in [Polynomial.of(1), *constants] if (size := number(origin.of(unit)))]
        for distance in _DISTANCES:
            lines = []
            for x in self._region:
                ratios = [
                    (simplest_near(exact(place[x]) / size, distance / abs(size)), u) for u, size in units
                ]
                lines.append(
                    [unit * r for r, unit in sorted(ratios, key=lambda pair: pair[0].height_bits())[:3]]
                )
            for values in islice(product(*lines), _MAX_TRIED):
                found = dict(zip(self._region, values, strict=True))
                point = Point(self._chain, {x: origin.of(value) for x, value in found.items()})
                if not self.is_clear(point) and not self.refutes(point):
                    yield found


def _simple_values(low: fmpq | None, high: fmpq | None, with_middle: bool) -> list[fmpq]:
    values = [(low + high) / 2] if with_middle and low is not None and high is not None else []
    values += [c for c in (fmpq(0), fmpq(1), low, high) if c is not None]
    return [c for c in values if (low is None or low <= c) and (high is None or c <= high)]
