"""Real algebraic numbers. Isolation is by continued fractions: FLINT's own also finds every complex
root, which takes seconds where roots cluster."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz_poly

from ...rationals import exact, log2, simplest_between

_SUCCESSOR = fmpz_poly([1, 1])


@dataclass
class Root:
    """The only root of the irreducible `minimal` in [low, high]. The interval shrinks on demand."""

    minimal: fmpq_poly
    low: fmpq
    high: fmpq
    _speed: int = 2

    @property
    def rational(self) -> bool:
        return self.minimal.degree() == 1

    @property
    def width(self) -> fmpq:
        return self.high - self.low

    def shrink(self) -> None:
        """One step of Abbott's quadratic refinement: try the one of 2^speed cells that the secant picks."""
        if self.rational:
            return
        cells = 2**self._speed
        left, right = (self._value(end, self._speed + 4) for end in (self.low, self.high))
        rising, step = right > 0, self.width / cells
        guess = self.low + step * (cells * left / (left - right)).round()
        for probe in (guess, guess - step, guess + step):
            if self.low < probe < self.high:
                if (self._value(probe, 1) > 0) == rising:
                    self.high = probe
                else:
                    self.low = probe
        self._speed = 2 * self._speed if self.width <= step else max(1, self._speed // 2)

    def narrow(self, width: fmpq) -> None:
        while self.width > width:
            self._speed = min(self._speed, log2(self.width / width) + 2)
            self.shrink()

    def near(self, distance: fmpq) -> fmpq:
        """A short rational within `distance`."""
        self.narrow(distance / 2)
        return simplest_between(self.high - distance, self.low + distance)

    def image(self, polynomial: fmpq_poly, width: fmpq) -> tuple[fmpq, fmpq]:
        """An interval, at most this wide, that holds the polynomial's value here."""
        bits = 64
        while True:
            self.narrow(max(abs(self.low), abs(self.high)) / 2**bits)
            with ctx.workprec(bits):
                value = arb_poly(polynomial)(arb(self.low).union(arb(self.high)))
                centre, radius = exact(value), exact(value.rad())
            if 2 * radius <= width:
                return centre - radius, centre + radius
            bits += max(32, log2(radius / width) + 8) if bits < log2(radius / width) < 4 * bits else bits

    def _value(self, point: fmpq, bits: int) -> fmpq:
        """The minimal polynomial at a rational point, where it is never zero, to this many bits."""
        precision = 64 + bits + 2 * point.height_bits()
        while True:
            with ctx.workprec(precision):
                value = arb_poly(self.minimal)(arb(point))
                if value.rel_accuracy_bits() > bits:
                    return exact(value)
            precision *= 2


def real_roots(irreducible: fmpq_poly) -> list[Root]:
    if irreducible.degree() == 1:
        value = -irreducible[0] / irreducible[1]
        return [Root(irreducible, value, value)]
    whole = irreducible.numer()
    negative = [Root(irreducible, -high, -low) for low, high in _isolate(whole(fmpz_poly([0, -1])))]
    return negative + [Root(irreducible, low, high) for low, high in _isolate(whole)]


def positive_on_half_line(polynomial: fmpq_poly) -> bool:
    """Whether the polynomial is positive on [0, infinity)."""
    if polynomial[0] <= 0 or polynomial.leading_coefficient() < 0:
        return False
    squarefree = polynomial // polynomial.gcd(polynomial.derivative())
    return next(_isolate(squarefree.numer()), None) is None


def _isolate(squarefree: fmpz_poly) -> Iterator[tuple[fmpq, fmpq]]:
    """An interval for each root in [0, infinity), by Descartes' rule in t, for x = (a t + b) / (c t + d)."""
    pending = [(squarefree, 1, 0, 0, 1)]
    while pending:
        polynomial, a, b, c, d = pending.pop()
        if not polynomial[0]:
            yield fmpq(b, d), fmpq(b, d)
            polynomial = polynomial.right_shift(1)
        coefficients = [int(k) for k in polynomial.coeffs()]
        changes = sum(s != t for s, t in pairwise(k > 0 for k in coefficients if k))
        if changes == 1:
            far = fmpq(a, c) if c else (a * fmpq(2) ** _root_exponent(coefficients) + b) / d
            yield min(fmpq(b, d), far), max(fmpq(b, d), far)
        elif changes and (skip := -_root_exponent(coefficients[::-1])) >= 0:
            leap = 2**skip
            pending.append((polynomial(leap * _SUCCESSOR), a * leap, a * leap + b, c * leap, c * leap + d))
        elif changes:
            pending.append((polynomial(_SUCCESSOR), a, a + b, c, c + d))
            pending.append((fmpz_poly(coefficients[::-1])(_SUCCESSOR), b, a + b, d, c + d))


def _root_exponent(coefficients: list[int]) -> int:
    """An e such that every positive root is below 2^e (Kioustelidis' bound)."""
    *lower, lead = coefficients
    return 1 + max(
        -((lead.bit_length() - 1 - c.bit_length()) // (len(lower) - k))
        for k, c in enumerate(lower)
        if c and (c > 0) != (lead > 0)
    )
