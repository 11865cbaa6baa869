"""Each envelope as a lemma about one function of one variable, which a reader can check apart."""

from typing import NamedTuple

from flint import fmpq

from ...kernel import Json, data
from ...problem.hypotheses import Applied
from ..display.notation import added, function_name
from .typesetting import PageNotation, counted, phrase

MOST_LEMMAS = 40

_METHOD = (
    "Each lemma is checked in one of two ways. If its polynomial is a line and the difference of the two "
    "sides is concave, it is enough to compare them at the ends. Otherwise expand the difference by Taylor's "
    "theorem at the centre, with Lagrange's remainder, whose derivative is bounded on the interval. On each "
    "side of the centre, Horner's scheme in the distance from it then gives a lower bound that is not "
    "negative; on a half-line, a convex difference that has begun to rise goes on rising. Values of the "
    "functions at rational points are enclosed between rationals."
)


class _Envelope(NamedTuple):
    function: str
    exponent: fmpq | None
    side: str
    low: fmpq | None
    high: fmpq | None
    centre: fmpq
    terms: tuple[fmpq, ...]


class Envelopes:
    """Collects the distinct envelopes of one proof."""

    def __init__(self, notation: PageNotation) -> None:
        self.notation = notation
        self._numbers: dict[_Envelope, int] = {}

    def cite(self, applied: Applied, side: str, low: Json, high: Json, centre: Json, terms: Json) -> str:
        ends = [None if end is None else data.number(end) for end in (low, high)]
        numbers = data.number(centre), tuple(map(data.number, terms))
        envelope = _Envelope(applied.function, applied.exponent, side, ends[0], ends[1], *numbers)
        number = self._numbers.setdefault(envelope, len(self._numbers) + 1)
        return f"Lemma~{number}" if number <= MOST_LEMMAS else "a further lemma"

    def paragraphs(self) -> list[str]:
        listed = list(self._numbers)[:MOST_LEMMAS]
        lemmas = [rf"\emph{{Lemma {k}.}} {self._stated(envelope)}" for k, envelope in enumerate(listed, 1)]
        if more := len(self._numbers) - len(listed):
            lemmas.append(f"The certificate has {counted(more, 'further lemma')} of this kind.")
        return lemmas + [_METHOD] * bool(lemmas)

    def _stated(self, envelope: _Envelope) -> str:
        notation = self.notation
        low, high = ("" if end is None else notation.number(end) for end in (envelope.low, envelope.high))
        points = r" \le ".join(filter(None, [low, "@u", high])) if high else low and rf"@u \ge {low}"
        points = f"@u = {low}" if low and envelope.low == envelope.high else points
        inside = envelope.function in ("log", "power") and (envelope.low is None or envelope.low <= 0)
        where = (f"For {phrase(points)}" if points else "For all $@u$") + " in the function's domain" * inside
        shifted = f"({added(['@u', notation.number(-envelope.centre)])})" if envelope.centre else "@u"
        powers = ["", shifted, *(f"{shifted}^{{{k}}}" for k in range(2, len(envelope.terms)))]
        terms = [notation.term(c, power) for c, power in zip(envelope.terms, powers, strict=False) if c]
        if envelope.exponent is None:
            value = f"{function_name(envelope.function)}(@u)"
        else:
            value = f"@u^{{{envelope.exponent}}}"
        relation = r"\ge" if envelope.side == "below" else r"\le"
        formula = phrase(f"{value} {relation} {added(terms, notation.list_gap)}", ".")
        centre = f" The centre is ${notation.number(envelope.centre)}$." * (len(envelope.terms) > 1)
        return f"{where} we have {formula}{centre}"
