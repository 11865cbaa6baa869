"""Taylor models: a function on the cube [-1, 1]^n as a polynomial of low degree, and a bound on the error.

All numbers are whole multiples of the unit 2^-precision, and are stored as those integers.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from math import comb

from flint import fmpq, fmpq_poly, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from ..problem import limits
from ..problem.work import spend
from .functions import MAX_LOGARITHM, End, Function, coefficient, coefficient_range, value

_ONE = fmpq(1)


class Expansion:
    def __init__(self, parts: Sequence[fmpz_mpoly], error: fmpz) -> None:
        """`parts[k]` is homogeneous of degree k. The function is within `error` of their sum."""
        self.parts, self.error = parts, error

    def __neg__(self) -> "Expansion":
        return Expansion([-part for part in self.parts], self.error)

    @cached_property
    def sizes(self) -> list[fmpz]:
        """Each bounds a part on the cube."""
        return [sum(map(abs, part.coeffs()), fmpz(0)) for part in self.parts]

    @property
    def centre(self) -> fmpz:
        return sum(self.parts[0].coeffs(), fmpz(0))

    @property
    def radius(self) -> fmpz:
        return sum(self.sizes[1:], self.error)


class Arithmetic:
    def __init__(self, dimension: int, order: int, precision: int) -> None:
        self.order, self.precision, self.one = order, precision, fmpz(2) ** precision
        self._ring = fmpz_mpoly_ctx.get(("u", dimension), "lex")
        self._zero = self._ring.constant(0)
        self._rounding = comb(dimension + order, order)
        """A division moves each of this many coefficients by less than a unit."""
        limits.within(self._rounding, limits.MAX_TERMS // 100, "the number of terms in a Taylor model")

    def between(self, low: fmpq, high: fmpq, axis: int | None = None) -> Expansion:
        """Anything from low to high; or, given an axis, the map of that coordinate onto this interval."""
        middle, radius = (low + high) * self.one / 2, (high - low) * self.one / 2
        parts = [self._ring.constant(middle.floor()), *[self._zero] * self.order]
        if axis is None:
            return Expansion(parts, radius.ceil() + 1)
        parts[1] = self._ring.gen(axis) * radius.floor()
        return Expansion(parts, fmpz(2))

    def combination(self, terms: Iterable[tuple[fmpq, Expansion]]) -> Expansion:
        parts, error = [self._zero] * (self.order + 1), fmpz(0)
        for weight, term in terms:
            spend(4 * self.order + self._rounding // 16, self.precision + weight.height_bits())
            above, below = weight.p, weight.q
            for k, part in enumerate(term.parts):
                if part:
                    parts[k] += part * above if below == 1 else part * above // below
            error += (abs(weight) * term.error).ceil() + self._rounding
        return self._checked(parts, error)

    def product(self, a: Expansion, b: Expansion) -> Expansion:
        spend(self.order**2 + self._rounding * self.order // 8, self.precision)
        parts = [self._zero] * (self.order + 1)
        error = a.error * sum(b.sizes, b.error) + b.error * sum(a.sizes)
        for i, left in enumerate(a.parts):
            if left:
                error += a.sizes[i] * sum(b.sizes[self.order + 1 - i :])
                for j, right in enumerate(b.parts[: self.order + 1 - i]):
                    if right:
                        parts[i + j] += left * right
        return self._checked([part // self.one for part in parts], error // self.one + 1 + self._rounding)

    def _checked(self, parts: Sequence[fmpz_mpoly], error: fmpz) -> Expansion:
        # Every error is at least a unit, and grows with the size of what is multiplied.
        limits.within(error.bit_length(), self.precision + 4 * MAX_LOGARITHM, "the bits in a Taylor model")
        spend(self._rounding * (error.bit_length() > self.precision + 256), error.bit_length())
        return Expansion(parts, error)

    def applied(self, function: Function, a: Expansion) -> Expansion | None:
        """It holds where `a` is in the function's domain. None if no bound is found."""
        centre, radius = fmpq(a.centre, self.one), fmpq(a.radius + 1, self.one)
        low, high = coefficient_range(function, 0, centre - radius, centre + radius, self.precision)
        if low is None or high is None:
            return None
        plain = self.between(low, high)
        if not any(a.parts[1:]) or (function.needs_positive and centre <= radius):
            return plain
        terms, error = [], fmpq(0)
        for k in range(self.order + 1):
            least, most = coefficient(function, k, centre, self.precision)
            terms.append(fmpq((least * radius**k * self.one).floor(), self.one))
            error += most * radius**k - terms[-1]
        if (remainder := self._remainder(function, centre, radius, terms, error)) is None:
            return plain
        shifted = Expansion([self._zero, *a.parts[1:]], a.error)
        powers = [self.between(_ONE, _ONE), self.combination([(1 / radius, shifted)])]
        for k in range(2, self.order + 1):
            powers.append(self.product(powers[k // 2], powers[k - k // 2]))
        result = self.combination(zip(terms, powers, strict=True))
        result = Expansion(result.parts, result.error + ((error + remainder) * self.one).ceil())
        return result if result.error < plain.error else plain

    def _remainder(self, f: Function, centre: fmpq, radius: fmpq, terms: list[fmpq], error: fmpq) -> End:
        """Of Taylor's exact polynomial, which is within `error` of `terms` in (x - centre)/radius."""
        low, high = coefficient_range(f, len(terms), centre - radius, centre + radius, self.precision)
        if low is None or high is None:
            return None
        if low < 0 < high:
            return max(-low, high) * radius ** len(terms)
        # The next derivative keeps its sign, so the remainder grows from the centre to each end.
        ends = [(value(f, centre + way * radius, self.precision), fmpq_poly(terms)(way)) for way in (1, -1)]
        return error + max([abs(bound - near) for bounds, near in ends for bound in bounds])


@lru_cache(maxsize=64)
def _bernstein(degree: int) -> list[list[int]]:
    """Row j has the j-th Bernstein coefficient of each power of u on [-1, 1], times C(degree, j)."""
    columns = [fmpz_poly([-1, 1]) ** k * fmpz_poly([1, 1]) ** (degree - k) for k in range(degree + 1)]
    return [[int(column[j]) for column in columns] for j in range(degree + 1)]


def _is_positive(terms: dict[tuple[int, ...], int], origin: tuple[int, ...]) -> bool:
    """Its constant outweighs the rest, or else its Bernstein coefficients in one variable are positive."""
    spend(10 + len(terms))
    constant = terms.get(origin, 0)
    if constant <= 0 or 2 * constant > sum(map(abs, terms.values())):
        return constant > 0
    degree = max([exponents[0] for exponents in terms])
    rows, split = _bernstein(degree), [(exponents[0], exponents[1:], c) for exponents, c in terms.items()]
    for row in rows:
        rest: dict[tuple[int, ...], int] = {}
        for power, others, c in split:
            rest[others] = rest.get(others, 0) + row[power] * c
        if not _is_positive(rest, origin[1:]):
            return False
    return True


def is_negative(a: Expansion) -> bool:
    """Whether the function is shown to be below zero on the whole cube."""
    slack = -sum(a.parts[1:], a.parts[0] + a.error)
    terms = {tuple(map(int, exponents)): int(c) for exponents, c in slack.terms()}
    return _is_positive(terms, (0,) * slack.context().nvars())
