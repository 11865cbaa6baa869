"""A product of hyperellipsoids that contains the feasible set, with the proof that it does."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import gcd, prod

from flint import fmpq

from ...problem.polynomial import Polynomial
from ..draft import Draft
from ..findings import GiveUp
from ..model import Model
from ..proofs import steps
from ..reduce.bounds import End, find_ends
from .circuit import is_nonnegative, monomial_terms
from .numbers import root_above

# Moving the origin makes a sparse polynomial dense.
_MOST_ADDED_TERMS = 10_000

Powers = dict[str, tuple[int, fmpq]]
"""For each variable an even exponent e and a coefficient p > 0: the sum of the p x^e."""


@dataclass(frozen=True)
class Block:
    """Hypothesis `index` is `level * (1 - sum of weights[x] * x^d) >= 0`."""

    index: int
    level: fmpq
    weights: dict[str, fmpq]


@dataclass(frozen=True)
class Domain:
    """The blocks have no variable in common. `draft` has its origin at `centre`."""

    draft: Draft
    degree: int
    blocks: list[Block]
    centre: dict[str, fmpq]


def least_degree(objective: Polynomial) -> int:
    return max(2, objective.degree + objective.degree % 2)


def domains(model: Model, boxes: bool = False) -> Iterator[Domain]:
    """The different readings of the constraints. None of them gives the best bound on every problem."""
    least = least_degree(model.objective)
    if model.order is not None and (model.order % 2 or model.order < least):
        raise GiveUp(f"the order is the degree d of the bound: it must be even and at least {least}")
    stated = [g.degree for _, _, g in Draft(model).sides() if _powers(g)]
    degrees = [model.order] if model.order else [least] if boxes else sorted({least, max([least, *stated])})
    preferences = (True, False) if _overlapping(model) else (True,)
    seen = []
    for centred, degree, wide_first in product((False, True), reversed(degrees), preferences):
        draft = Draft(model)
        centre = _centre(draft, centred)
        if centred and not centre:
            return
        parts = _partition(draft, degree, wide_first, boxes)
        reading = (centre, degree, [powers for _, powers in parts])
        if reading not in seen:
            seen.append(reading)
            yield Domain(draft, degree, [_block(draft, *part, degree) for part in parts], centre)


def enclosing_blocks(draft: Draft) -> list[Block]:
    """Blocks of the objective's degree about the present origin."""
    degree = least_degree(draft.objective)
    _centre(draft, centred=False)
    return [_block(draft, *part, degree) for part in _partition(draft, degree, wide_first=True, boxes=False)]


def _overlapping(model: Model) -> bool:
    """Whether the order in which constraints are taken can matter."""
    groups = {c.polynomial.variables for c in model.constraints}
    return sum(map(len, groups)) > len({name for group in groups for name in group})


def _centre(draft: Draft, centred: bool) -> dict[str, fmpq]:
    """Choose the origin and move there, with each interval restated as a bound on x^2."""
    ends = find_ends(draft)
    names = [name for name, lower in ends if lower and (name, False) in ends]
    centre: dict[str, fmpq] = {}
    if centred:
        for _, _, g in reversed(draft.sides()):
            centre |= _ellipsoid_centre(g)
        centre |= {name: (ends[name, True].value + ends[name, False].value) / 2 for name in names}
        centre = {name: value for name, value in centre.items() if value}
        if not centre or _shift_is_costly(draft, centre):
            return {}
    for name in names:
        _enclose(draft, name, ends[name, True], ends[name, False], centre.get(name, fmpq(0)))
    draft.substitute(_shift(centre, 1), _shift(centre, -1))
    return centre


def _shift(centre: Mapping[str, fmpq], sign: int) -> dict[str, Polynomial]:
    return {name: Polynomial.variable(name) + sign * value for name, value in centre.items()}


def _shift_is_costly(draft: Draft, centre: Mapping[str, fmpq]) -> bool:
    monomials = [
        m for p in [draft.objective, *(h.polynomial for h in draft.hypotheses.values())] for m in p.terms
    ]
    expanded = sum(prod([e + 1 for name, e in monomial if name in centre]) for monomial in monomials)
    return expanded > _MOST_ADDED_TERMS + 4 * len(monomials)


def _ellipsoid_centre(g: Polynomial) -> dict[str, fmpq]:
    if any(len(monomial) > 1 for monomial in g.terms):
        return {}
    top = dict(sorted(monomial[0] for monomial in g.terms if monomial))
    if any(e % 2 or g.terms[((name, e),)] > 0 for name, e in top.items()):
        return {}
    centre = {name: -g.coefficient(((name, e - 1),)) / (e * g.terms[((name, e),)]) for name, e in top.items()}
    return centre if any(centre.values()) and _powers(g.substitute(_shift(centre, 1))) else {}


def _powers(g: Polynomial) -> Powers:
    """If g is a positive number minus squares of monomials: the highest pure powers in 1 - g / g(0)."""
    if g.constant <= 0 or not all(c < 0 and is_nonnegative(m, {}) for m, c in g if m):
        return {}
    pure = sorted(monomial[0] for monomial in g.terms if len(monomial) == 1)
    return {name: (e, -g.terms[((name, e),)] / g.constant) for name, e in pure}


def _partition(draft: Draft, degree: int, wide_first: bool, boxes: bool) -> list[tuple[int, Powers]]:
    """Give each variable of the objective to one hypothesis, and keep that hypothesis's powers of them."""
    found = [(index, sign, powers) for index, sign, g in draft.sides() if (powers := _powers(g))]

    def preference(entry: tuple[int, int, Powers]) -> tuple[int, fmpq]:
        exponent, coefficient = next(iter(entry[2].values()))
        return len(entry[2]) * (-1 if wide_first else 1), root_above(1 / coefficient, exponent)

    left, parts = set(draft.objective.variables), []
    for index, sign, powers in sorted(found, key=preference):
        if taken := {name: power for name, power in powers.items() if name in left}:
            left -= taken.keys()
            index = draft.inequality(index, sign)
            if boxes or any(exponent > degree for exponent, _ in taken.values()):
                parts += [(single, {name: taken[name]}) for name, single in _singles(draft, index, taken)]
            else:
                parts.append((index, taken))
    return parts


def _sum(powers: Powers) -> Polynomial:
    return Polynomial({((name, exponent),): p for name, (exponent, p) in powers.items()})


def _keep(draft: Draft, index: int, powers: Powers) -> int:
    """The index of a multiple of 1 - (the sum of these powers), which drops other squares from a fact."""
    g = draft[index]
    if len(g) == len(powers) + 1:
        return index
    kept = (1 - _sum(powers)) * g.constant
    return draft.add(kept, [steps.multiple(1, [index]), *monomial_terms(kept - g)])


def _singles(draft: Draft, index: int, powers: Powers) -> list[tuple[str, int]]:
    """A fact for each variable alone. Halving keeps the proof from growing quadratically."""
    index, items = _keep(draft, index, powers), list(powers.items())
    if len(items) == 1:
        return [(items[0][0], index)]
    middle = len(items) // 2
    return _singles(draft, index, dict(items[:middle])) + _singles(draft, index, dict(items[middle:]))


def _block(draft: Draft, index: int, powers: Powers, degree: int) -> Block:
    """From 1 - sum p x^e >= 0 to 1 - sum q x^d >= 0, since p x^e <= 1 makes q x^d <= p x^e."""
    index = _keep(draft, index, powers)
    level = draft[index].constant
    if all(exponent == degree for exponent, _ in powers.values()):
        return Block(index, level, {name: p for name, (_, p) in powers.items()})
    alone = len(powers) == 1
    terms, weights = [] if alone else [steps.multiple(1 / level, [index])], {}
    for name, single in _singles(draft, index, powers):
        exponent, p = powers[name]
        step = gcd(exponent, degree)
        ratio, single = _lower_power(draft, single, name, powers[name], step)
        weights[name] = ratio ** (degree // step)
        base = Polynomial.term(((name, step),), ratio)
        first = 0 if alone else exponent // step
        series = Polynomial.sum(base**k for k in range(first, degree // step))
        terms += monomial_terms(series / draft[single].constant, [single])
        if not alone:
            terms += monomial_terms(Polynomial.term(((name, exponent),), p) - base**first)
    fact = 1 - _sum({name: (degree, q) for name, q in weights.items()})
    return Block(draft.add(fact, terms), fmpq(1), weights)


def _lower_power(draft: Draft, index: int, name: str, power: tuple[int, fmpq], step: int) -> tuple[fmpq, int]:
    """From 1 - p x^e >= 0, the fact 1 - r x^step >= 0 for a divisor of e; returns r and its index."""
    exponent, p = power
    if step == exponent:
        return p, index
    k = exponent // step
    ratio, lower = 1 / root_above(1 / p, k), ((name, step),)
    circuit = steps.circuit([((), fmpq(k - 1, k), k - 1), (((name, exponent),), p / k, 1)], (lower, -ratio))
    share = steps.multiple(1 / (k * draft[index].constant), [index])
    return ratio, draft.add(1 - Polynomial.term(lower, ratio), [circuit, share])


def _enclose(draft: Draft, name: str, low: End, high: End, centre: fmpq) -> None:
    """Add the fact radius^2 - (x - centre)^2 >= 0, for the least radius."""
    # A single point still needs a positive radius.
    radius = max(high.value - centre, centre - low.value, fmpq(0)) or fmpq(1, 10**15)
    below = [(1 / low.slope, [low.name]), (radius - centre + low.value, [])]
    above = [(-1 / high.slope, [high.name]), (radius + centre - high.value, [])]
    terms = [steps.multiple(a * b, i + j) for a, i in below for b, j in above]
    draft.add(radius * radius - (Polynomial.variable(name) - centre) ** 2, terms)
