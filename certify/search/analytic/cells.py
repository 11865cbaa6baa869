"""Cut a claim's region into cells: envelopes at its anchors and towards infinity, and halving elsewhere."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from flint import fmpq

from ...kernel import Json
from ...kernel.functions import MAX_PRECISION
from ...problem.hypotheses import Constraint, Integer
from ...problem.polynomial import Polynomial
from ...rationals import exact, shortest_decimal
from ..draft import Draft
from ..findings import Bound, GiveUp, Hint
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name
from ..reduce.bounds import find_ends, tightened
from ..reduce.cases import by_cases
from ..reduce.claims import Product, from_identity, proved_as
from ..reduce.presolve import contradiction, direction
from .anchors import Judge
from .chain import Chain, Point
from .facts import Facts
from .halving import Halving, Stuck
from .regions import fixed, prepared, region_of
from .samples import Place, Region, Samples
from .signs import Care, Signs

_PLAIN = Care(0.0, 4, 60, 0.1)
"""Finds the short proofs, in which an envelope may use up the whole margin."""
_THOROUGH = (Care(0.5, 14, 300, 0.1), Care(0.5, 9, 150, 0.6))
"""In one variable, and in more."""
_MAX_CUTS = 16
_FEW_SAMPLES = 20
_FEW_VARIABLES = 4
"""With more, envelopes leave polynomials that are too large, so halving comes first."""
_PRECISION = 48
"""FLINT is much faster on coefficients of one machine word."""


class Unsettled(GiveUp):
    """The claim is false at this point, or nearly so."""

    def __init__(self, hint: Hint) -> None:
        super().__init__("the claim seems to be false, or tight at a point with no simple coordinates")
        self.hint = hint


def through(reduced: Model, model: Model, prove: Callable[[Model], Json]) -> Json:
    try:
        return proved_as(reduced, model, prove)
    except Unsettled as error:
        raise Unsettled(reduced.restore(error.hint, model)) from None


def by_cases_of(model: Model, prove: Callable[[Model], Json]) -> Json:
    """The claim in each case of its disjunctions."""
    if empty := contradiction(model):
        return steps.absurd(empty.proof)
    if parts := by_cases(model):
        return parts.join([Bound(fmpq(0), by_cases_of(part, prove)) for part in parts.models]).proof
    return prove(model)


class Cell:
    def __init__(self, model: Model, places: Sequence[Place] | None = (), cuts: int = 0) -> None:
        """The model is a prepared claim. `places` may be anchors, and None asks for a search for them."""
        self._model, self._cuts, self._draft = model, cuts, Draft(model)
        self._chain, self._ends = Chain(self._draft), find_ends(self._draft)
        self._region = region_of(self._draft, self._chain, self._ends)
        self._judge = Judge(self._draft, self._chain, self._region)
        self._is_small = len(self._region) <= _FEW_VARIABLES
        self._anchors = self._find_anchors(places) if self._is_small and self._region else []
        self.is_plain = not self._anchors and all(None not in ends for ends in self._region.values())
        """Whether halving may settle it."""
        self.dimension, self._is_identity = len(self._region), False

    def _find_anchors(self, places: Sequence[Place] | None) -> list[Place]:
        found = self._judge.among(list(places or ()))
        if places is None and found and (len(self._region) > 1 or self._model.points):
            # Halving would stop at a singular edge, before it met a point of equality inside.
            from ..witnesses.search import with_points

            for point in (self._model.points or with_points(replace(self._model, goal=None)).points)[:2]:
                for anchor in self._judge.near(point) if point.keys() >= self._region.keys() else ():
                    if not any(value.degree for value in anchor.values()):
                        return self._judge.among([{x: value.constant for x, value in anchor.items()}])
        return found

    def proof(self) -> Json:
        if empty := contradiction(self._model):
            return steps.absurd(empty.proof)
        if self._model.seconds_left < 0:
            raise GiveUp("the time is up")
        if not self.is_plain or self.dimension <= 1 + (not self._cuts):
            try:
                return self.by_envelopes(self.is_plain and self.dimension > 1)
            except Unsettled as error:
                return self._between_integers(error)
            except GiveUp:
                pass
        if self._is_identity and self.dimension:
            raise GiveUp("envelopes cannot show an identity")
        if self.is_plain:
            return self._by_halving()
        if self._cuts >= _MAX_CUTS or not self._is_small:
            raise GiveUp("no envelope is close enough near a point of equality, or towards infinity")
        return self._split(*self._closed_anchor() or self._cut())

    def by_envelopes(self, is_hasty: bool = False) -> Json:
        for care in [_PLAIN, _THOROUGH[self.dimension > 1]][: 2 - is_hasty]:
            facts = Facts(Draft(self._draft.model()))
            samples = Samples(facts.chain, self._region, facts.draft.hypotheses.values(), self._anchors)
            for point in samples.points if care is _PLAIN else ():
                if self._judge.refutes(point):
                    raise Unsettled(self._judge.hint(point))
            objective = facts.draft.objective
            self._is_identity = len(samples.points) > _FEW_SAMPLES and samples.sign(objective) == 0
            for attempt in self._targets(Signs(facts, samples, care, self._model.deadline)):
                with suppress(GiveUp):
                    return self._restored(facts.draft.restore(Bound(fmpq(0), attempt())).proof)
        raise GiveUp("no envelope is close enough")

    def _restored(self, proof: Json) -> Json:
        return self._draft.restore(Bound(fmpq(0), proof)).proof

    def _targets(self, signs: Signs) -> Iterator[Callable[[], Json]]:
        """Show the goal, or that a hypothesis fails."""

        def goal() -> Json:
            return signs.facts.closing(signs.show(draft.objective))

        def refutation(name: Name, sign: int) -> Json:
            is_strict, given = draft.hypotheses[name].relation == ">", draft.inequality(name, sign)
            opposite = signs.show(-draft[given], not is_strict)
            strict, weak = (given, opposite) if is_strict else (opposite, given)
            return steps.absurd(from_identity(weak, Product([strict])))

        draft = signs.facts.draft
        others = signs.facts.chain.others(draft)
        sides = [
            (name, sign, g) for name, sign, g in draft.sides() if name in others and self._chain.within(g)
        ]
        if not signs.samples.points:
            yield lambda: steps.absurd(signs.facts.closing(signs.show(Polynomial.of(-1))))
        yield goal
        yield from (
            partial(refutation, name, sign) for name, sign, g in sides[::-1] if signs.samples.holds(-g)
        )

    def _by_halving(self) -> Json:
        precision = _PRECISION
        while True:
            try:
                halving = Halving(self._draft, self._chain, self._ends, precision, self._model.deadline)
                return self._restored(halving.proof())
            except Stuck as stuck:
                place = {x: stuck.point.get(x, ends[0] or fmpq(0)) for x, ends in self._region.items()}
            point = Point(self._chain, place)
            unsettled = Unsettled(self._judge.hint(point))
            if self._judge.refutes(point):
                return self._between_integers(unsettled)
            if self._is_small and self._region and self._cuts < _MAX_CUTS:
                for anchor in self._judge.near(place):
                    return self._around(anchor)
            if (precision := 4 * precision) > (MAX_PRECISION if not self._region else 1000):
                raise unsettled if self._region else GiveUp("the two sides agree to thousands of digits")
            if self._region and not self._judge.is_clear(place):
                return self._between_integers(unsettled)

    def _around(self, anchor: dict[str, Polynomial]) -> Json:
        """Irrational coordinates of the anchor are moved to 0."""
        moved = {x: value for x, value in anchor.items() if value.degree}
        place = {x: value.constant for x, value in anchor.items()}
        draft = Draft(self._model)
        forward, inverse = (
            {x: Polynomial.variable(x) + c * way for x, c in moved.items()} for way in (1, -1)
        )
        if moved:
            draft.substitute(forward, inverse)
        model = prepared(draft.model()) if moved else self._model
        return through(model, self._model, lambda m: Cell(m, [place], self._cuts + 1).proof())

    def _between_integers(self, error: Unsettled) -> Json:
        """Cut a point away that is no counterexample, as a variable that must be whole is not."""
        for name, condition in self._model.conditions.items():
            p, point = next(condition.polynomials(), Polynomial()), error.hint.points[0]
            if not isinstance(condition, Integer) or not point.keys() >= {*p.variables}:
                continue
            value = p.evaluate({x: exact(point[x]) for x in p.variables})
            if value.q != 1 and self._cuts < _MAX_CUTS:
                floor = fmpq(value.floor())
                above, below = (self._part(g) for g in (Constraint(p - floor - 1), Constraint(floor - p)))
                return steps.integer_split([(1, [name]), (-floor, [])], above, below, self._model.unused)
        raise error

    def _part(self, side: Constraint) -> Json:
        given = self._model.assuming(side)[0]
        narrowed = fixed(tightened(given))
        return through(narrowed, given, lambda m: Cell(m, self._anchors, self._cuts + 1).proof())

    def _split(self, cut: Polynomial, way: int) -> Json:
        """The side that `way` points to goes first, to learn soon if it cannot be settled."""
        above, below = [self._part(side) for side in (Constraint(cut, ">"), Constraint(-cut))[::way]][::way]
        return steps.split(cut, above, below, self._model.unused)

    def _closed_anchor(self) -> tuple[Polynomial, int] | None:
        """A hypothesis may fail everywhere but at an anchor on the edge, which then needs its own proof."""
        others = self._chain.others(self._draft).values()
        if (
            sum(bool(self._chain.within(h.polynomial)) for h in others) + bool(self._draft.objective.degree)
            > 1
        ):
            strict = [direction(h.polynomial)[0] for h in others if h.relation == ">" and h.polynomial]
            for (x, is_lower), end in self._ends.items():
                cut = (Polynomial.variable(x) - end.value) * (1 if is_lower else -1)
                is_anchor = self.dimension == 1 and {x: end.value} in self._anchors
                if is_anchor and direction(cut)[0] not in strict:
                    return cut, 1
        return None

    def _cut(self) -> tuple[Polynomial, int]:
        x, point, way = self._place_to_cut()
        return Polynomial.variable(x) - point, way

    def _place_to_cut(self) -> tuple[str, fmpq, int]:
        functions = [x for x, atom in self._chain.atoms.items() if not atom.index]
        active: Region = {x: self._region[x] for x in self._chain.inputs(functions) if x in self._region}
        for x, (low, high) in (active := active or self._region).items():
            inner = [a[x] for a in self._anchors if a[x] != low and a[x] != high]
            if inner or (low is None and high is None):
                return x, inner[0] if inner else fmpq(0), 1
        widths: dict[str, tuple[fmpq, fmpq]] = {}
        for x, (low, high) in active.items():
            if low is not None and high is not None:
                widths[x] = low, high
            elif (end := low if high is None else high) is not None:
                way = 1 if high is None else -1
                return x, fmpq(way * max(3 * abs(end), fmpq(1)).ceil()) if way * end >= 0 else fmpq(0), way
        x = max(widths, key=lambda name: widths[name][1] - widths[name][0], default="")
        if not x or (width := widths[x][1] - widths[x][0]) <= 0:
            raise GiveUp("no envelope is close enough")
        (low, high), ends = widths[x], {anchor[x] for anchor in self._anchors}
        share = fmpq(1, 2) if len(ends) != 1 else fmpq(1, 3) if low in ends else fmpq(2, 3)
        middle = low + width * share
        return x, shortest_decimal(middle - width / 10, middle + width / 10), -1 if low in ends else 1
