"""Decide a conjunction by the signs of factors, and by eliminating variables that occur linearly.

An equation is substituted. Inequalities are paired off as by Fourier and Motzkin, in each case of the signs
of the variable's coefficients. What is left, with no such variable, goes to other engines.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import product

from flint import fmpq

from ...problem.hypotheses import Constraint, Relation
from ...problem.polynomial import Monomial, Polynomial
from ...rationals import simplest_between
from ..reduce.presolve import direction
from .linear import clash, linear_point
from .refutations import Answer, Atom, Atoms, Point, Refutation, Term, in_each, leaf
from .signs import Signs, factors, is_irreducible, times

_MOST_PAIRS = 150
_MOST_TERMS = 4000
"""Estimated, in all that one elimination makes."""
_TERMS_IN_A_STEP = 60
"""A step with longer relations counts as several."""
_GUESSES = (fmpq(1), fmpq(0), fmpq(1, 2), fmpq(2), fmpq(-1), fmpq(1, 100), fmpq(100))
_ONE = fmpq(1)

Fact = tuple[Polynomial, Relation, list[Term]]
"""A relation, and its polynomial as a sum."""


@lru_cache(maxsize=1 << 14)
def _coefficients(p: Polynomial, x: str) -> list[Polynomial]:
    """Of 1, x, x^2 and so on."""
    parts: dict[int, dict[Monomial, fmpq]] = defaultdict(dict)
    for m, c in p:
        parts[dict(m).get(x, 0)][tuple([pair for pair in m if pair[0] != x])] = c
    return [Polynomial(parts[k]) for k in range(max(parts) + 1)]


def _scaled(factor: Term, term: Term) -> Term:
    return Term(factor.weight * term.weight, factor.atoms + term.atoms, term.monomial)


def _value(relations: Sequence[Constraint], x: str, point: Point) -> fmpq:
    """For x, in relations that are linear in it."""
    lows, highs, values = list[fmpq](), list[fmpq](), defaultdict(fmpq, point)
    for relation in relations:
        constant, slope = (c.evaluate(values) for c in _coefficients(relation.polynomial, x))
        if slope and relation.relation == "=":
            return -constant / slope
        if slope:
            (lows if slope > 0 else highs).append(-constant / slope)
    low = max(lows) if lows else min([_ONE, *highs]) - 2 - abs(min([_ONE, *highs]))
    high = min(highs) if highs else max(low, -_ONE) + 2 + abs(low)
    return simplest_between((7 * low + high) / 8, (low + 7 * high) / 8) if low < high else low


class Eliminator:
    def __init__(
        self,
        atoms: Atoms,
        quickly: Callable[[list[Atom]], Refutation | None],
        rest: Callable[[list[Atom]], Answer],
        steps: int,
    ) -> None:
        self._atoms, self._quickly, self._rest, self._steps = atoms, quickly, rest, steps
        self._is_guessing = False

    def decide(self, given: list[Atom]) -> Answer:
        self._steps -= 1 + sum([len(self._atoms[atom].polynomial) for atom in given]) // _TERMS_IN_A_STEP
        if self._steps < 0:
            return None
        atoms, kept = self._atoms, list[Atom]()
        signs = Signs(atoms, given)
        for atom in dict.fromkeys(given):
            if isinstance(truth := self._truth(atom, signs), Refutation):
                return truth
            kept += [atom] * (not truth)
        if conflict := self._quickly(kept):
            return conflict
        if all(atoms[atom].polynomial.degree == 1 for atom in kept):
            return linear_point(atoms, kept) if kept else {}
        if len(atoms.variables(kept)) == 1:
            return self._rest(kept)
        best = min(self._choices(kept, signs), key=lambda choice: choice[0], default=None)
        composite = [atoms[atom].polynomial for atom in kept if not is_irreducible(atoms[atom].polynomial)]
        if composite and (best is None or best[0][0]):
            p = min(composite, key=lambda p: (len(signs.unsettled(p)), len(p)))
            unsettled = signs.unsettled(p)
            factor = next((q for q in unsettled if q not in signs.known), unsettled[0])
            return self._split(factor * -signs.product(p).sign, kept, signs)
        if best:
            return best[1]()
        answer = None if self._is_guessing else self._rest(kept)
        return self._guess(kept) if answer is None else answer

    def _guess(self, given: list[Atom]) -> Point | None:
        """Simple values for the least linear variable. They may find a solution, but refute nothing."""
        weights = Counter[str]()
        for atom in given:
            weights.update(
                {
                    x: len(_coefficients(p, x)) ** 2
                    for p in [self._atoms[atom].polynomial]
                    for x in p.variables
                }
            )
        x, was_guessing = Polynomial.variable(max(weights, key=weights.__getitem__)), self._is_guessing
        self._is_guessing = True
        answers = (
            self.decide([*given, self._atoms.number(Constraint(x - value, "="))]) for value in _GUESSES
        )
        point = next((answer for answer in answers if isinstance(answer, dict)), None)
        self._is_guessing = was_guessing
        return point

    def _truth(self, atom: Atom, signs: Signs) -> Refutation | bool:
        """True if the relation follows from the signs of its factors, and False if they leave it open."""
        p, relation = self._atoms[atom].polynomial, self._atoms[atom].relation
        if not p.degree:
            return clash(self._atoms, atom) or True
        if is_irreducible(p):
            known = signs.known[factors(p)[1][0][0]]
            if known.term.atoms == (atom,):
                return False
            is_implied = known.relation == "=" or (known.term.weight > 0) == (factors(p)[0] > 0)
            return clash(self._atoms, atom, known.term.atoms[0]) or is_implied
        if zero := signs.vanishing(p):
            return relation != ">" or leaf(
                [Term(_ONE, (atom,)), *(t._replace(weight=-t.weight) for t in zero)]
            )
        if any(factor not in signs.known for factor, _ in factors(p)[1]):
            return False
        known = signs.product(p)
        if (known.sign < 0 or relation == "=") and ">" in (relation, known.relation):
            return leaf(
                [Term(fmpq(-known.sign), (atom,)), known.term._replace(weight=abs(known.term.weight))]
            )
        return known.sign > 0 and relation in (">=", known.relation)

    def _split(self, p: Polynomial, given: list[Atom], signs: Signs) -> Answer:
        """On the sign of an irreducible polynomial; or, if it has a weak sign, on whether it is zero."""
        atoms, weak = self._atoms, signs.known.get(factors(p)[1][0][0])
        sides = atoms.sides(atoms[weak.term.atoms[0]].polynomial if weak else p)

        def decide(position: int) -> Answer:
            if not (weak and position):
                return self.decide([*given, *sides[position]])
            above = weak.term.atoms[0]
            answer = self.decide([*given, atoms.number(Constraint(atoms[above].polynomial, "="))])
            return atoms.squeezed(above, sides[1][0], answer) if isinstance(answer, Refutation) else answer

        return in_each(None, sides, decide)

    def _choices(
        self, given: list[Atom], signs: Signs
    ) -> Iterator[tuple[tuple[bool, int], Callable[[], Answer]]]:
        """Each with whether it has to split or to pair, and the size of what it makes."""
        for x in self._atoms.variables(given):
            rows = {
                atom: _coefficients(self._atoms[atom].polynomial, x)
                for atom in given
                if x in self._atoms[atom].polynomial.variables
            }
            equations = [
                atom for atom, row in rows.items() if len(row) == 2 and self._atoms[atom].relation == "="
            ]
            for atom in equations:
                width, splits = len(self._atoms[atom].polynomial) - 1, len(signs.unsettled(rows[atom][1]))
                size = sum([len(c) * max(width, 1) ** (len(row) - 1) for row in rows.values() for c in row])
                if size <= _MOST_TERMS:
                    is_costly = splits > 0 or width > 2
                    yield (is_costly, size * 3**splits // 4), partial(self._substitute, given, signs, x, atom)
            if not equations and all(len(row) == 2 for row in rows.values()):
                splits = len({factor for row in rows.values() for factor in signs.unsettled(row[1])})
                rising = [row for row in rows.values() if signs.product(row[1]).sign > 0]
                falling = [row for row in rows.values() if signs.product(row[1]).sign < 0]
                if len(rising) * len(falling) <= _MOST_PAIRS:
                    size = sum(
                        [len(b) * len(c) + len(a) * len(d) for (b, a), (d, c) in product(rising, falling)]
                    )
                    if size <= _MOST_TERMS:
                        cost = bool(splits or size), (size + 4 * splits) * 3**splits
                        yield cost, partial(self._pair, given, signs, x, [*rows])

    def _with_unsure_slope(
        self, given: list[Atom], signs: Signs, x: str, linear: list[Atom]
    ) -> Callable[[], Answer] | None:
        """The next step, unless all these coefficients of x have strict signs."""
        rows = {atom: _coefficients(self._atoms[atom].polynomial, x) for atom in linear}
        for atom, (constant, slope) in rows.items():
            if signs.vanishing(slope):
                zero = signs.vanishing(-slope * Polynomial.variable(x)) or []
                fact = constant, self._atoms[atom].relation, [Term(_ONE, (atom,)), *zero]
                return partial(self._replacing, given, [atom], [fact])
        unsettled = [factor for _, slope in rows.values() for factor in signs.unsettled(slope)]
        return partial(self._split, min(unsettled, key=len), given, signs) if unsettled else None

    def _replacing(self, given: list[Atom], old: list[Atom], facts: list[Fact]) -> Answer:
        new: dict[Atom, list[Term]] = {}
        for p, relation, terms in facts:
            if not p.degree:
                if p.constant < 0 or (relation == "=" and p) or (relation == ">" and not p):
                    return leaf([_scaled(Term(fmpq(-1 if p.constant > 0 else 1), ()), t) for t in terms])
                continue
            form, size = direction(p)
            if (atom := self._atoms.number(Constraint(form, relation))) not in given:
                new[atom] = [_scaled(Term(1 / size, ()), term) for term in terms]
        answer = self.decide([*(atom for atom in given if atom not in old), *new])
        for atom, terms in new.items():
            answer = self._atoms.derived(atom, terms, answer) if isinstance(answer, Refutation) else answer
        return answer

    def _solved_for(self, x: str, linear: list[Atom], answer: Answer) -> Answer:
        if isinstance(answer, dict):
            return answer | {x: _value([self._atoms[atom] for atom in linear], x, answer)}
        return answer

    def _substitute(self, given: list[Atom], signs: Signs, x: str, equation: Atom) -> Answer:
        if step := self._with_unsure_slope(given, signs, x, [equation]):
            return step()
        constant, slope = _coefficients(self._atoms[equation].polynomial, x)
        known, old = signs.product(slope), [a for a in given if x in self._atoms[a].polynomial.variables]
        b, a, facts = constant * known.sign, slope * known.sign, list[Fact]()
        for atom in (atom for atom in old if atom != equation):
            # Pseudo-division: a^k * p = quotient * (a*x + b) + remainder.
            *lower, remainder = _coefficients(self._atoms[atom].polynomial, x)
            quotient, scale = Polynomial(), Polynomial.of(1)
            for coefficient in reversed(lower):
                quotient, scale = quotient * Polynomial.variable(x) * a + remainder, scale * a
                remainder = coefficient * scale - remainder * b
            lead = Term(abs(known.term.weight) ** len(lower), (*known.term.atoms * len(lower), atom))
            terms = [lead, *times(-quotient, Term(fmpq(known.sign), (equation,)))]
            facts.append((remainder, self._atoms[atom].relation, terms))
        return self._solved_for(x, [equation], self._replacing(given, old, facts))

    def _pair(self, given: list[Atom], signs: Signs, x: str, linear: list[Atom]) -> Answer:
        if step := self._with_unsure_slope(given, signs, x, linear):
            return step()
        rows = {atom: _coefficients(self._atoms[atom].polynomial, x) for atom in linear}
        slopes, facts = {atom: signs.product(rows[atom][1]) for atom in linear}, list[Fact]()
        for low, high in product(linear, linear):
            if slopes[low].sign > 0 > slopes[high].sign:
                (b, a), (d, c) = rows[low], rows[high]
                is_strict = ">" in (self._atoms[low].relation, self._atoms[high].relation)
                terms = [
                    _scaled(slopes[high].term, Term(-_ONE, (low,))),
                    _scaled(slopes[low].term, Term(_ONE, (high,))),
                ]
                facts.append((a * d - c * b, ">" if is_strict else ">=", terms))
        return self._solved_for(x, linear, self._replacing(given, linear, facts))
