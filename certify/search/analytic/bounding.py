"""The choice of an envelope for one atom, and the range of its argument."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from flint import arb, fmpq

from ...kernel.functions import Range
from ...problem.polynomial import Polynomial
from ...rationals import shortest_decimal
from ..findings import GiveUp
from ..proofs.steps import Name
from .chain import Atom
from .envelopes import Envelope, Test, constant_bound, estimated_range, first_envelope, natural_point
from .facts import Facts
from .samples import Samples

Prove = Callable[[Envelope, Sequence[Name]], Name]
"""Makes the lemma, from the hypotheses that bound the argument."""


class Bounding:
    def __init__(
        self, facts: Facts, samples: Samples, show: Callable[[Polynomial], Name], max_order: int
    ) -> None:
        self._chain, self._samples, self._show, self._max_order = facts.chain, samples, show, max_order
        self._ranges: dict[str, Range] = {}
        self._widened: set[tuple[str, int]] = set()

    def range_of(self, atom: Atom) -> Range:
        """Of its argument: exact if that is linear in a free variable, and else a guess until it is used."""
        if atom.variable not in self._ranges:
            a, region = atom.argument, self._samples.region
            if a.degree == len(a.variables) == 1 and (x := a.variables[0]) in region:
                ends = [None if end is None else a.evaluate({x: end}) for end in region[x]]
                low, high = ends if a.coefficient(((x, 1),)) > 0 else ends[::-1]
            else:
                low, high = estimated_range(atom.function, self._samples.values(a))
            self._ranges[atom.variable] = low, high
        return self._ranges[atom.variable]

    def bound(
        self, atom: Atom, sign: int, accepts: Callable[[int, arb], bool], prove: Prove
    ) -> tuple[Polynomial, Name]:
        """A polynomial on this side of the atom whose value each sample accepts, and its lemma."""
        if atom.link.denominator.degree or (atom.index and atom.sign is None):
            raise GiveUp("such a root has no envelope")
        test = self._test(atom, accepts)
        while found := self._envelope(atom, sign, test):
            bounds, needed = [], self._with_few_ends(atom, found)
            for side, end in enumerate((needed.low, needed.high)):
                try:
                    bounds += [] if end is None else [self._show((atom.argument - end) * (1 - 2 * side))]
                except GiveUp:
                    if self._chain.is_constant([atom.variable]):
                        raise
                    self._widen(atom.variable, side)
                    break
            else:
                return needed.curve(atom.argument), prove(needed, bounds)
        raise GiveUp("no envelope is close enough")

    def _widen(self, variable: str, side: int) -> None:
        """An end that could not be shown is moved out once, and then given up."""
        low, high = self._ranges[variable]
        if low is None or high is None or (variable, side) in self._widened:
            self._ranges[variable] = (low, None) if side else (None, high)
        else:
            self._widened.add((variable, side))
            self._ranges[variable] = (
                (low, high + (high - low) / 4) if side else (low - (high - low) / 4, high)
            )

    def _test(self, atom: Atom, accepts: Callable[[int, arb], bool]) -> Test:
        arguments = self._samples.values(atom.argument)
        order = list(range(len(arguments)))

        def test(envelope: Envelope) -> bool:
            centre, terms = arb(envelope.centre), [*map(arb, reversed(envelope.terms))]
            for position, sample in enumerate(order):
                total, step = terms[0], arguments[sample] - centre
                for term in terms[1:]:
                    total = total * step + term
                if not accepts(sample, total):
                    # The next envelope is likely to fail there too.
                    order.insert(0, order.pop(position))
                    return False
            return True

        return test

    def _envelope(self, atom: Atom, sign: int, test: Test) -> Envelope | None:
        function = atom.function
        if not self._samples.points:
            return None
        if self._chain.is_constant([atom.variable]):
            return constant_bound(atom, sign, self._samples.points[0], test)
        low, high = ends = self.range_of(atom)
        centres, natural = [], natural_point(function)
        if low is not None and high is not None:
            width = high - low
            centres += [natural] if low - width <= natural <= high + width else []
            centres += [shortest_decimal(low + width * 7 / 16, high - width * 7 / 16) if width else low]
        else:
            end = low if low is not None else high
            centres += [natural] if end is None else [natural, end]
        if function.needs_positive and len(centres) > 1 and (high is None or not low):
            # Tangents far out, or far in, have little slope to lose.
            centres += [fmpq(16) * max(low or 1, 1)] if high is None else [high]
        centres = [c for c in dict.fromkeys(centres) if c > 0 or not function.needs_positive]
        return first_envelope(function, sign, ends, centres, self._max_order, test)

    @staticmethod
    def _with_few_ends(atom: Atom, envelope: Envelope) -> Envelope:
        """Each end of the range is one more thing to prove."""
        if atom.index or not atom.argument.degree:
            return replace(envelope, low=None, high=None)
        for loose in ("low", "high"):
            if (wider := replace(envelope, **{loose: None})).holds(atom.function):  # type: ignore[arg-type]
                envelope = wider
        return envelope
