"""Exact linear programs, in which each monomial is a variable of its own."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, islice
from typing import NamedTuple

from flint import fmpq

from ...problem.polynomial import Monomial, Polynomial
from ...solvers.rational_simplex import LinearProgram, Optimum, Sparse, solve_rationally
from .refutations import Atom, Atoms, Leaf, Point, Term, leaf

_ZERO, _ONE = fmpq(0), fmpq(1)


class _Column(NamedTuple):
    polynomial: Polynomial
    relation: str
    atoms: tuple[Atom, ...]
    monomial: Monomial = ()


def clash(atoms: Atoms, first: Atom, second: Atom | None = None) -> Leaf | None:
    """Of a constant relation, or of two that differ by a factor and a constant."""
    weights = {first: _ONE}
    if second is not None:
        monomial = max(atoms[first].polynomial.terms)
        weights[second] = -atoms[first].polynomial.terms[monomial] / atoms[second].polynomial.terms[monomial]
    total = sum([atoms[atom].polynomial.constant * weight for atom, weight in weights.items()], _ZERO)
    is_strict = any(atoms[atom].relation == ">" for atom in weights)
    for sign in (1, -1):
        is_allowed = all(sign * weight > 0 or atoms[atom].relation == "=" for atom, weight in weights.items())
        if is_allowed and (sign * total < 0 or (not total and is_strict)):
            return leaf([Term(sign * weight, (atom,)) for atom, weight in weights.items()])
    return None


def _monomial_signs(atoms: Atoms, given: Sequence[Atom], monomials: Iterable[Monomial]) -> Iterator[_Column]:
    """From the signs of variables, and from even exponents."""
    signed: dict[str, Atom] = {}
    for atom in sorted(given, key=lambda atom: atoms[atom].relation):
        p = atoms[atom].polynomial
        if len(p) == p.degree == 1 and atoms[atom].relation != "=":
            signed.setdefault(p.variables[0], atom)
    for monomial in monomials:
        if all(x in signed or e % 2 == 0 for x, e in monomial):
            factors = tuple([signed[x] for x, e in monomial if x in signed for _ in range(e)])
            even = tuple([(x, e) for x, e in monomial if x not in signed])
            if even or len(factors) > 1:
                weight = _ONE
                for atom in factors:
                    weight *= max(atoms[atom].polynomial.terms.values())
                is_strict = not even and all(atoms[atom].relation == ">" for atom in factors)
                yield _Column(Polynomial.term(monomial, weight), ">" if is_strict else ">=", factors, even)


def _products(atoms: Atoms, given: Sequence[Atom]) -> Iterator[_Column]:
    """Of ever more factors: inequalities with each other, and equations with variables."""
    inequalities = [atom for atom in given if atoms[atom].relation != "="]
    names = atoms.variables(given)
    for count in (2, 3, 4):
        for chosen in combinations_with_replacement(names, count - 1):
            factor = Polynomial.product(map(Polynomial.variable, chosen))
            for atom in given:
                if atoms[atom].relation == "=":
                    yield _Column(atoms[atom].polynomial * factor, "=", (atom,), max(factor.terms))
        for factors in combinations_with_replacement(inequalities, count):
            is_strict = all(atoms[atom].relation == ">" for atom in factors)
            product = Polynomial.product(atoms[atom].polynomial for atom in factors)
            yield _Column(product, ">" if is_strict else ">=", factors)


def _cancelling(columns: list[_Column]) -> list[_Column]:
    """Without those that have a monomial which no other can cancel."""
    while True:
        uses, signs = defaultdict[Monomial, int](int), defaultdict[Monomial, int](int)
        for column in columns:
            for m, c in column.polynomial:
                uses[m] += 1
                signs[m] |= 3 if column.relation == "=" else 1 if c > 0 else 2
        kept = [
            k for k in columns if all(not m or (uses[m] > 1 and signs[m] == 3) for m in k.polynomial.terms)
        ]
        if len(kept) == len(columns):
            return kept
        columns = kept


def farkas(atoms: Atoms, given: Sequence[Atom], terms: int = 0) -> Leaf | None:
    """A combination that is absurd. It may use products, as long as they have so many terms in all."""
    columns = [_Column(atoms[atom].polynomial, atoms[atom].relation, (atom,)) for atom in given]
    for column in islice(_products(atoms, given), terms):
        if (terms := terms - len(column.polynomial)) < 0:
            break
        columns.append(column)
    columns += _monomial_signs(atoms, given, dict.fromkeys(m for k in columns for m in k.polynomial.terms))
    columns = _cancelling(columns)
    # An equation enters with either sign, so that few weights are used. The last weight is that of 1 > 0.
    signed = [(k, sign) for k in columns for sign in ((1, -1) if k.relation == "=" else (1,))]
    if not any(k.relation == ">" or k.polynomial.constant * sign < 0 for k, sign in signed):
        return None
    rows: dict[Monomial, Sparse] = {(): {len(signed): _ONE}}
    for j, (column, sign) in enumerate(signed):
        for m, c in column.polynomial:
            rows.setdefault(m, {})[j] = c * sign
    strict = {j: _ONE for j, (k, _) in enumerate(signed) if k.relation == ">"} | {len(signed): _ONE}
    size, right = len(signed) + 1, [_ZERO] * len(rows) + [_ONE]
    found = solve_rationally(
        LinearProgram([_ONE] * size, [*rows.values(), strict], right, [_ZERO] * size, [None] * size)
    )
    if not isinstance(found, Optimum):
        return None
    weighted = zip(found.point, signed, strict=False)
    return leaf([Term(weight * sign, k.atoms, k.monomial) for weight, (k, sign) in weighted if weight])


def linear_point(atoms: Atoms, given: Sequence[Atom]) -> Point | None:
    """A solution of linear relations: the strict ones have the greatest common margin, up to 1."""
    places = {x: j for j, x in enumerate(atoms.variables(given))}
    margin, rows = len(places), list[Sparse]()
    for slack, atom in enumerate(given, margin + 1):
        rows.append({places[m[0][0]]: c for m, c in atoms[atom].polynomial if m})
        rows[-1] |= {slack: -_ONE} if atoms[atom].relation != "=" else {}
        rows[-1] |= {margin: -_ONE} if atoms[atom].relation == ">" else {}
    free: list[fmpq | None] = [None] * margin
    found = solve_rationally(
        LinearProgram(
            [_ZERO] * margin + [-_ONE] + [_ZERO] * len(given),
            rows,
            [-atoms[atom].polynomial.constant for atom in given],
            free + [_ZERO] * (len(given) + 1),
            [*free, _ONE, *[None] * len(given)],
        )
    )
    is_solved = isinstance(found, Optimum) and found.point[margin] > 0
    return dict(zip(places, found.point, strict=False)) if isinstance(found, Optimum) and is_solved else None
