"""One identity that settles a region: there the goal holds, or one hypothesis fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import prod

from flint import fmpq, fmpq_poly

from ...kernel import Json
from ...problem.polynomial import Polynomial
from ..proofs import steps
from .dense import ONE, sparse
from .interval import Interval
from .positivity import decompose

Terms = dict[tuple[int, ...], list[tuple[fmpq, fmpq_poly]]]
"""Weighted squares, by the hypotheses that multiply them."""


@dataclass(frozen=True)
class Known:
    """The hypothesis with this index says that `polynomial` is nonnegative, positive or zero."""

    polynomial: fmpq_poly
    index: int


@dataclass(frozen=True)
class Reason:
    """Settles the points where `polynomial` is positive, and its zeros too if it is `closed`.

    It is the goal itself, or minus the inequality `index`, or `sign` times the equation `index`.
    """

    polynomial: fmpq_poly
    closed: bool
    index: int | None = None
    sign: int = 0
    factors: tuple[int, ...] = ()
    """Inequalities that have been divided out of a closed reason's polynomial."""

    def settles(self, sign: int) -> bool:
        return sign > 0 or (sign == 0 and self.closed)


def on_interval(reason: Reason, name: str, walls: Sequence[Known], *more: Known) -> Json:
    """Settle the region between linear `walls`, lower first, where `more` hold too.

    Apart from the factors that these hypotheses give and, for a closed reason, a square, the reason's
    polynomial must be positive on the closed interval. For an open reason those factors must be strict.
    """
    ends = {wall.polynomial[1] > 0: -wall.polynomial[0] / wall.polynomial[1] for wall in walls}
    interval = Interval(ends.get(True), ends.get(False))
    if interval.low is not None and interval.low == interval.high:
        return at_zeros(reason, name, *walls)
    rest, square, factors = reason.polynomial, ONE, []
    if rest.is_zero():
        return _conclude(reason, name, {})
    for known in [*walls, *more]:
        while (rest % known.polynomial).is_zero():
            rest //= known.polynomial
            factors.append(known.index)
    margin = fmpq(0)
    if reason.closed:
        square = prod((part ** (count // 2) for part, count in rest.factor_squarefree()[1]), start=ONE)
        rest //= square * square
    else:
        margin = interval.margin(rest) if rest.degree() else rest[0]
    terms: Terms = {}
    for weight, root, used in decompose(rest - margin, interval) if rest != margin else []:
        slopes = prod(abs(walls[k].polynomial[1]) for k in used)
        key = tuple(sorted([*factors, *(walls[k].index for k in used)]))
        terms.setdefault(key, []).append((weight / slopes, root * square))
    return _conclude(reason, name, terms, margin, factors)


def at_zeros(reason: Reason, name: str, above: Known, below: Known) -> Json:
    """Settle the zeros of m, where the reason is constant, given that m and a multiple of -m are >= 0."""
    quotient, remainder = divmod(reason.polynomial, above.polynomial)
    ratio = -above.polynomial.leading_coefficient() / below.polynomial.leading_coefficient()
    terms: Terms = {
        (above.index,): [(fmpq(1, 4), quotient + 1)],
        (below.index,): [(ratio / 4, quotient - 1)],
    }
    if reason.closed:
        return _conclude(reason, name, terms | {(): [(remainder[0], ONE)]})
    return _conclude(reason, name, terms, remainder[0])


def by_equation(reason: Reason, name: str, equation: Known) -> Json:
    """Settle everything, for a closed reason whose polynomial is a multiple of an equation's."""
    quotient = reason.polynomial // equation.polynomial
    return _closed_identity(reason, [], {equation.index: sparse(quotient, name)})


def _closed_identity(reason: Reason, terms: list[Json], cofactors: dict[int, Polynomial]) -> Json:
    if reason.index is None:
        return steps.identity(terms, cofactors)
    return steps.absurd(steps.identity(terms, cofactors, steps.anchored(strict=[reason.index])))


def _conclude(
    reason: Reason, name: str, terms: Terms, margin: fmpq | int = 0, strict: Sequence[int] = ()
) -> Json:
    """The proof, given that the reason's polynomial is margin * (the strict hypotheses) + terms."""
    parts = [
        steps.squares([(weight, sparse(root, name)) for weight, root in squares], reason.factors + key)
        for key, squares in terms.items()
    ]
    if reason.closed or reason.index is None:
        return _closed_identity(reason, parts, {})
    denominator = steps.anchored(margin, strict=strict) if strict or margin != 1 else None
    if reason.sign:
        return steps.absurd(steps.identity(parts, {reason.index: Polynomial.of(-reason.sign)}, denominator))
    return steps.absurd(steps.identity([*parts, steps.multiple(1, [reason.index])], None, denominator))
