"""A polynomial stays on one side of a function: the proof, in pieces that each use one Taylor expansion.

Only the function's values at the pieces' ends come from CoqInterval, and only if they are irrational.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from math import factorial

from flint import fmpq, fmpq_poly

from ....kernel import Json, functions
from ....kernel.functions import End, Function
from ....kernel.goal import Goal
from ....kernel.rules import RULES
from ....problem.hypotheses import Constraint
from ....problem.polynomial import Polynomial
from ....search.proofs import steps
from ..prover import Prover, checked
from ..refusals import OutOfReach
from ..syntax import Notation, Script, braced
from ..theorems import lemma
from .formulas import function_text
from .signs import between, in_variable, nonnegative

MAX_PIECES = 60
MAX_PRECISION = 2_000
"""In bits. Coq's integers are slow beyond this."""

_EXTRA_BITS = 4
"""So that the kernel's margin outlasts the enclosures at other points."""
_CHEAP_PRECISION = 48
"""It is tried first, as most envelopes have a margin far above their precision."""
_EXTRA_ORDERS = (-1, 0, 1, 2, 6)
"""Of an expansion, beyond the curve's number of terms. The remainder of a wave is only bounded by 1."""

X, Y, Z = map(Polynomial.variable, "XYZ")
"""The library's three atoms: the argument, the value and the companion."""
_LOW, _HIGH, _FIRST, _PLAIN = range(4)
"""The places of the hypotheses of `along_algebra`."""


class _Atoms(Notation):
    def variable(self, name: str) -> str:
        return f"(Var {self.numbers[name]})"


ATOMS = _Atoms("XYZ")


def ratio(number: fmpq) -> str:
    return f"(Ratio ({number.p}) {number.q})"


def _end(end: End) -> str:
    return "None" if end is None else f"(Some {ratio(end)})"


def interval(precision: int, *numbers: fmpq) -> str:
    """The tactic, with enough bits for arguments and values of these sizes."""
    size = max([(abs(number).ceil()).bit_length() for number in numbers], default=0)
    return f"interval with (i_prec {precision + size + 30})"


def exact_value(function: Function, value: fmpq) -> str:
    """A tactic that replaces the function at a rational by its rational value."""
    if function.exponent is None:
        return "rewrite ?Rdiv_whole, ?exp_0, ?ln_1, ?sin_0, ?cos_0, ?atan_0"
    if not value:
        return "rewrite power_zero by lra"
    return f"rewrite (exact_power ({value})) by (simpl; lra)"


class Envelopes:
    def __init__(self, algebra: Prover) -> None:
        self._definitions = algebra.definitions
        self.algebra = Prover(ATOMS, beside=algebra)
        self._lemmas: dict[object, str] = {}

    def lemma(
        self,
        function: Function,
        sign: int,
        curve: fmpq_poly,
        centre: fmpq,
        ends: tuple[End, End],
        precision: int,
    ) -> str:
        """The library's law for sign * (value - curve(argument)) >= 0, but for the argument and the value."""
        if precision > MAX_PRECISION:
            raise OutOfReach(f"an envelope needs more than {MAX_PRECISION:,} bits")
        key, gap = (function, sign, str(curve), ends), ATOMS.argument(sign * (Y - in_variable(curve, X)))
        if key not in self._lemmas:
            script = _Envelope(self, function, sign, curve, centre, precision + _EXTRA_BITS).prove(*ends)
            claim = f"along {function_text(*function)} {_end(ends[0])} {_end(ends[1])}"
            self._add(key, "envelope", f"{claim} (instance (Var 1) (Var 2) {gap})", script)
        return f"envelope _ {self._lemmas[key]}"

    def enclosure(self, function: Function, point: fmpq, precision: int) -> str:
        key = function, point, precision
        if key not in self._lemmas:
            name, numbers, tactics = function.name, [point], ["as_numbers.", "split; [exact I || lra|split]."]
            other = {"exp": fmpq(0), "atan": 1 / (1 + point * point)}.get(name, 1 / (point or fmpq(1)))
            for part in (
                function,
                Function("cos" if name == "sin" else "sin") if name in ("sin", "cos") else None,
            ):
                low, high = functions.value(part, point, precision) if part else (other, other)
                numbers += [(low + high) / 2, (high - low) / 2]
                if low < high:
                    unfolded = "rewrite power_positive by lra; " * (name == "power")
                    tactics.append(f"{{ {unfolded}split; {interval(precision, point, high)}. }}")
                else:
                    tactics.append(f"{{ {exact_value(part, low) + '; ' if part else ''}lra. }}")
            claim = f"encloses {function_text(*function)} (Enclosure {' '.join(map(ratio, numbers))})"
            self._add(key, "value", claim, tactics)
        return self._lemmas[key]

    def _add(self, key: object, kind: str, claim: str, script: Script) -> None:
        self._lemmas[key] = f"{kind}_lemma_{len(self._lemmas) + 1}"
        self._definitions += lemma(self._lemmas[key], claim, script)


class _Envelope:
    def __init__(
        self, book: Envelopes, function: Function, sign: int, curve: fmpq_poly, centre: fmpq, precision: int
    ) -> None:
        self._book, self._function, self._sign, self._curve = book, function, sign, curve
        self._centre, self._pieces = centre, 0
        self._precisions = sorted({min(_CHEAP_PRECISION, precision), precision})
        self._precision = precision
        """Of the attempt in hand."""

    def prove(self, low: End, high: End) -> Script:
        self._pieces += 1
        if self._pieces > 2 * MAX_PIECES:
            raise OutOfReach(f"an envelope of {self._function.name} needs more than {MAX_PIECES} pieces")
        start = low if not self._function.needs_positive or (low is not None and low > 0) else fmpq(0)
        if start is not None and high is not None and start >= high:
            return self._point(low, high)
        is_inside = (start is None or start < self._centre) and (high is None or self._centre < high)
        # A curve is closest to the expansion at its centre. A line may be a chord, or a range.
        if not (is_inside and self._curve.degree() > 1) and (
            script := next(self._attempts(start, low, high), None)
        ):
            return script
        middle = self._centre if is_inside else between(start, high)
        return [
            f"apply (along_halves {ratio(middle)}).",
            *braced(self.prove(low, middle)),
            *self.prove(middle, high),
        ]

    def _point(self, low: End, high: fmpq) -> Script:
        """For an interval with at most one point where the function is smooth."""
        if low == high and (high > 0 or not self._function.needs_positive):
            return [
                checked(f"along_point {self._book.enclosure(self._function, high, self._precisions[-1])}")
            ]
        return ["apply along_nowhere. as_numbers. intros. lra."]

    def _attempts(self, start: End, low: End, high: End) -> Iterator[Script]:
        """The cheapest first. `start` is `low`, or 0 where the function's domain begins there."""
        is_smooth = start != 0 or not self._function.needs_positive
        anchors = [
            (way, end) for way, end in ((1, low if is_smooth else None), (-1, high)) if end is not None
        ]
        anchors.sort(key=lambda anchor: abs(anchor[1] - self._centre))
        count = self._curve.degree() + 1
        for order in sorted({0, 1, 2, *(min(max(count + k, 0), functions.MAX_ORDER) for k in _EXTRA_ORDERS)}):
            for (way, anchor), precision in product(anchors if order else [(1, fmpq(0))], self._precisions):
                self._precision = precision
                if script := self._taylor(order, way, anchor, start, low, high):
                    yield script
        if script := self._chord_from_zero(start, high):
            yield script

    def _taylor(self, order: int, way: int, anchor: fmpq, start: End, low: End, high: End) -> Script | None:
        """sign * f is at least its expansion at the anchor, and that is at least sign * curve."""
        function, sign, turn = self._function, self._sign, self._sign * way**order
        is_wave = function.name in ("sin", "cos")
        span = (None, None) if is_wave else (start, high)
        remainder = functions.coefficient_range(function, order, *span, self._precision)[turn < 0]
        if remainder is None:
            return None
        terms = [
            functions.coefficient(function, k, anchor, self._precision)[sign * way**k < 0]
            for k in range(order)
        ]
        expansion = fmpq_poly([*terms, remainder])(fmpq_poly([-anchor, 1]))
        rest = self._polynomial(
            sign * (expansion - self._curve), start, low, high, [steps.multiple(1, [_FIRST])]
        )
        if rest is None:
            return None
        error, far = sign * (Y - in_variable(expansion, X)), _end(high if way > 0 else low)
        if function.name == "atan" and order:
            order, last = 1, way * sign * (Z - in_variable(expansion.derivative(), X))
            slope = way * sign * (1 - expansion.derivative() * fmpq_poly([1, 0, 1]))
            cleared = steps.anchored(terms=[steps.squares([(1, X)])])
            step = self._polynomial(slope, start, low, high, [], {_PLAIN: Polynomial.of(way * sign)}, cleared)
            inner = step and self._algebra(None, step)
        else:
            last = turn * (self._derivative(order) - remainder * factorial(order))
            inner = self._remainder(order, turn, last, low, high)
        if not inner:
            return None
        if order:
            inner = self._from_end(anchor, way, far, order, last, inner)
        return self._algebra((error, inner), rest)

    def _from_end(self, end: fmpq, way: int, far: str, order: int, last: Polynomial, proof: Script) -> Script:
        known, rightwards = self._book.enclosure(self._function, end, self._precision), str(way > 0).lower()
        return [f"expand {known} {rightwards} {far} {order}%nat {ATOMS.argument(last)}.", *proof]

    def _derivative(self, order: int) -> Polynomial:
        name, exponent = self._function
        if not order or name == "exp":
            return Y
        if exponent is not None:
            return Polynomial.product(Polynomial.of(exponent - k) for k in range(order)) * Y * Z**order
        if name == "log":
            return -((-Z) ** order) * factorial(order - 1)
        companion = Z if name == "sin" else -Z
        return [Y, companion, -Y, -companion][order % 4]

    def _evident(self, polynomial: Polynomial) -> Json | None:
        """For positive multiples of products of the atoms that are positive."""
        places = {"exp": {"Y": 0}, "log": {"Z": 1}, "power": {"Z": 1, "Y": 3}}.get(self._function.name, {})
        if any(c < 0 for _, c in polynomial) or not places.keys() >= {*polynomial.variables}:
            return None
        return steps.identity(
            steps.multiple(c, [_PLAIN + places[name] for name, power in monomial for _ in range(power)])
            for monomial, c in polynomial
        )

    def _remainder(self, order: int, turn: int, last: Polynomial, low: End, high: End) -> Script | None:
        """`last` is turn * (a derivative - its bound). But for waves, the derivative is monotone."""
        if self._function.name in ("sin", "cos"):
            place = [1 + Y, 1 - Y, 1 + Z, 1 - Z].index(last)
            return self._algebra(None, steps.identity([steps.multiple(1, [_PLAIN + place])]))
        if step := self._evident(last):
            return self._algebra(None, step)
        if self._function.name == "atan":
            return self._atan_range(turn, last, low, high)
        slope = turn * self._derivative(order + 1)
        for way, end, far in ((1, low, high), (-1, high, low)):
            if end is not None and (step := self._evident(way * slope)):
                return self._from_end(end, way, _end(far), 1, way * slope, self._algebra(None, step))
        return None

    def _atan_range(self, turn: int, last: Polynomial, low: End, high: End) -> Script:
        end, far = (low, high)[::turn]
        if end is None:
            bound = f"along_atan {str(turn > 0).lower()} {ratio(last.constant)}"
            proof = [f"apply ({bound}). as_numbers. {interval(self._precision)}."]
            first = f"(as_expr {ratio(last.constant)} + {'- ' * (turn < 0)}Var 2)"
            return self._algebra((first, proof), steps.identity([steps.multiple(1, [_FIRST])]))
        cleared = steps.anchored(terms=[steps.squares([(1, X)])])
        positive = steps.identity([steps.multiple(1)], {_PLAIN: Polynomial.of(1)}, cleared)
        return self._from_end(end, turn, _end(far), 1, Z, self._algebra(None, positive))

    def _chord_from_zero(self, start: End, high: End) -> Script | None:
        """A power that meets a line at 0, where it has no expansion. Its quotient by x is monotone."""
        exponent, (at_zero, slope) = self._function.exponent, (self._curve[0], self._curve[1])
        if (
            exponent is None
            or start != 0
            or high is None
            or self._curve.degree() != 1
            or self._sign * at_zero > 0
        ):
            return None
        falling = self._evident(steepness := self._sign * (1 - exponent) * Y * Z**2)
        ends = functions.value(self._function, high, self._precision)
        bound = ends[self._sign < 0] / high
        if falling is None:
            return None
        first = steps.multiple(1, [_FIRST, _PLAIN])
        rest = self._polynomial(
            self._sign * fmpq_poly([-at_zero, bound - slope]),
            start,
            None,
            high,
            [first],
            {_PLAIN + 2: -self._sign * Y},
        )
        proof = self._from_end(high, -1, "_", 1, steepness, self._algebra(None, falling))
        return rest and self._algebra((self._sign * (Y * Z - bound), proof), rest)

    def _polynomial(
        self,
        p: fmpq_poly,
        start: End,
        low: End,
        high: End,
        terms: Sequence[Json],
        cofactors: dict[int, Polynomial] | None = None,
        denominator: Json = None,
    ) -> Json | None:
        """A step for the goal that is p, plus these terms and multiples of equations."""
        plain = {"exp": 1, "atan": 1, "log": 3}.get(self._function.name, 4)
        places = (_LOW if start == low else _PLAIN, _HIGH, _PLAIN + plain)
        return nonnegative(
            p, X, (start, high), places, lambda own: steps.identity([*terms, *own], cofactors, denominator)
        )

    def _algebra(self, first: tuple[Polynomial | str, Script] | None, step: Json) -> Script:
        # These steps have no circuit and change no variable, so the prover need not know their goals.
        rest = self._book.algebra.prove(Goal(Polynomial(), (Constraint(Polynomial()),), RULES), step)
        if first is None:
            return ["apply (along_algebra 0); [apply along_zero|].", *rest]
        text = first[0] if isinstance(first[0], str) else ATOMS.argument(first[0])
        return [f"apply (along_algebra {text}).", *braced(first[1]), *rest]
