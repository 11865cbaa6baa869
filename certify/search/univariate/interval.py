"""Closed intervals with rational or infinite ends, seen as images of the half-line t >= 0."""

from dataclasses import dataclass

from flint import fmpq, fmpq_poly

from ...rationals import log2
from .dense import ONE, X, reverse
from .roots import positive_on_half_line


@dataclass(frozen=True)
class Interval:
    low: fmpq | None = None
    high: fmpq | None = None

    @property
    def ends(self) -> list[fmpq]:
        return [end for end in (self.low, self.high) if end is not None]

    @property
    def walls(self) -> list[fmpq_poly]:
        """x - low and high - x, for the ends that are finite."""
        return [side * (X - end) for side, end in ((1, self.low), (-1, self.high)) if end is not None]

    def scaled(self, factor: fmpq) -> "Interval":
        return Interval(*(None if end is None else end * factor for end in (self.low, self.high)))

    def unfold(self, polynomial: fmpq_poly, degree: int) -> fmpq_poly:
        """The Q with polynomial = Q(u) for one wall u, or v^degree * Q(u / v) for two walls u and v."""
        if self.low is None:
            return polynomial(self.high - X) if self.high is not None else polynomial
        if self.high is None:
            return polynomial(self.low + X)
        length = self.high - self.low
        return reverse(polynomial(self.high - length * X), degree)(X + 1) / length**degree

    def fold(self, unfolded: fmpq_poly, degree: int) -> fmpq_poly:
        """The inverse of `unfold`."""
        if len(self.ends) < 2:
            return unfolded(self.walls[0])
        length = self.ends[1] - self.ends[0]
        return reverse(unfolded(X - 1), degree)(self.walls[1] / length) * length**degree

    def is_positive(self, polynomial: fmpq_poly) -> bool:
        if not self.ends:
            return positive_on_half_line(polynomial) and positive_on_half_line(polynomial(-X))
        finite = all(polynomial(end) > 0 for end in self.ends)
        return finite and positive_on_half_line(self.unfold(polynomial, polynomial.degree()))

    def margin(self, polynomial: fmpq_poly, unit: fmpq_poly = ONE) -> fmpq:
        """A power of two e with polynomial > 2 * e * unit here, for a polynomial that is positive here."""
        ratios = [polynomial(end) / unit(end) for end in self.ends or [fmpq(0)]]
        if len(self.ends) < 2 and polynomial.degree() == unit.degree():
            ratios.append(polynomial.leading_coefficient() / unit.leading_coefficient())
        margin, drop = fmpq(2) ** (log2(min(ratios)) - 2), 2
        while not self.is_positive(polynomial - 2 * margin * unit):
            margin, drop = margin / 2**drop, drop * 3 // 2
        return margin
