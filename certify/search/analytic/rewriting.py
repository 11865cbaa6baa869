"""A function's value in terms of others, by the kernel's laws."""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import NamedTuple

from flint import fmpq

from ...kernel.functions import MIN_PRECISION, Range, value
from ...problem.hypotheses import Constraint
from ...problem.polynomial import Monomial, Polynomial, reading_key
from ..findings import GiveUp
from ..proofs.steps import Name
from ..reduce.claims import ONE, factored, quotient
from .chain import Atom
from .envelopes import Envelope, natural_point
from .facts import Facts
from .samples import Place, Samples

WAVES = ("sin", "cos")
_MAX_MULTIPLE = 12
"""exp(kx) and sin(kx) are expanded up to this k."""
_MAX_FACTORED_BITS, _MAX_ANGLE_BITS = 40, 400


class Rewriting(NamedTuple):
    image: Polynomial
    equation: Name
    """The atom minus its image, up to sign."""


Forms = Iterator[Callable[[], Rewriting]]


class Rewriter:
    def __init__(self, facts: Facts, samples: Samples, positive: Callable[[Polynomial], Name]) -> None:
        self.facts, self._samples, self.positive = facts, samples, positive
        self._chain = facts.chain

    def atom(self, kind: str, argument: Polynomial) -> Atom:
        if found := self.facts.find(kind, argument):
            return found
        return self.facts.define(
            kind, self.positive(argument) if kind in ("log", "inverse", "root") else argument
        )

    def _inverse(self, argument: Polynomial) -> tuple[Polynomial, list[Name]]:
        """Of a positive polynomial, with the equation that says so."""
        if not argument.degree:
            return ONE / argument.constant, []
        found = self.atom("inverse", argument)
        return found.value, [found.source]

    def _from(self, atom: Atom, equation: Name) -> Rewriting:
        """An equation that is linear in the atom, solved for it."""
        p = self.facts.draft[equation]
        return Rewriting(atom.value - p / p.coefficient(((atom.variable, 1),)), equation)

    def rational(self, atom: Atom) -> Rewriting | None:
        if atom.argument.degree or (atom.function.needs_positive and atom.argument.constant <= 0):
            return None
        point = atom.argument.constant
        if point != natural_point(atom.function) and atom.kind != "power":
            return None
        low, high = value(atom.function, point, MIN_PRECISION)
        if low != high:
            return None
        proofs = [Envelope(sign, point, (low,), None, None, MIN_PRECISION).step(atom, []) for sign in (1, -1)]
        return Rewriting(
            Polynomial.of(low), self.facts.draft.learn(Constraint(atom.value - low, "="), proofs)
        )

    def _natural(self, kind: str) -> tuple[Atom, Name]:
        """exp(0) or log(1), and the equation for its value."""
        atom = self.atom(kind, Polynomial.of(int(kind == "log")))
        found = self.rational(atom)
        assert found is not None
        return atom, found.equation

    def _premise(self, p: Polynomial, equations: list[Name]) -> list[Name]:
        return [self.facts.equation(p, equations[0])] if p else []

    def shifted(self, atom: Atom, start: Polynomial) -> Rewriting:
        """From the function at `start`, and at what then remains of the argument."""
        a, kind, law = atom.argument, atom.kind, self.facts.law
        if kind in WAVES:
            parts = [self.atom(wave, angle) for angle in (start, a - start) for wave in WAVES]
            return self._from(atom, law("wave of sum", [*parts, atom]))
        if kind == "exp":
            return self._from(
                atom, law("exp of sum", [self.atom(kind, start), self.atom(kind, a - start), atom])
            )
        if kind == "log":
            self.positive(start)
            if (rest := _exact_quotient(a, start)) is None:
                inverse, equations = self._inverse(start)
                rest, premises = a * inverse, self._premise(start * a * inverse - a, equations)
            else:
                premises = []
            parts = [self.atom(kind, start), self.atom(kind, rest), atom]
            return self._from(atom, law("log of product", parts, premises))
        if kind == "atan":
            inverse, equations = self._inverse(1 + a * start)
            rest = (a - start) * inverse
            premises = [
                self.positive(1 - start * rest),
                *self._premise(start + rest - a * (1 - start * rest), equations),
            ]
            parts = [self.atom(kind, start), self.atom(kind, rest), atom]
            return self._from(atom, law("atan of sum", parts, premises))
        return self.as_exponential(atom)

    def as_exponential(self, power: Atom) -> Rewriting:
        assert power.function.exponent is not None
        logarithm = self.atom("log", power.argument)
        exponential = self.atom("exp", logarithm.value * power.function.exponent)
        return self._from(power, self.facts.law("power", [power, logarithm, exponential]))

    def reflected(self, atom: Atom) -> Rewriting:
        """exp, sin, cos or atan, from the same at the opposite argument."""
        facts, other = self.facts, self.atom(atom.kind, -atom.argument)
        if atom.kind != "exp":
            return self._from(atom, facts.law("parity", [atom, other]))
        (one, is_one), inverse = self._natural("exp"), self.atom("inverse", other.value)
        known = {facts.law("exp of sum", [atom, other, one]): inverse.value, is_one: inverse.value}
        return Rewriting(inverse.value, facts.equation(atom.value - inverse.value, inverse.source, known))

    def inverted(self, atom: Atom, given: tuple[Polynomial, list[Name]] | None = None) -> Rewriting:
        """log or atan, from the same at the reciprocal of a positive argument."""
        facts, (inverse, equations) = self.facts, given or self._inverse(atom.argument)
        other = self.atom(atom.kind, inverse)
        if atom.kind == "atan":
            premises = [*equations, self.positive(atom.argument)]
            return self._from(
                atom, facts.law("atan of inverse", [self.atom("atan", ONE), atom, other], premises)
            )
        zero, is_zero = self._natural("log")
        product = facts.law("log of product", [atom, other, zero], equations)
        return Rewriting(-other.value, facts.equation(atom.value + other.value, product, {is_zero: ONE}))

    def halved(self, logarithm: Atom) -> Rewriting:
        root = self.atom("root", logarithm.argument)
        half = self.atom("log", root.value)
        return self._from(logarithm, self.facts.law("log of product", [half, half, logarithm], [root.source]))

    def turned(self, wave: Atom, argument: Polynomial) -> Rewriting | None:
        """Less the whole quarter turns that `argument` has."""
        if (quarter := self.facts.find("atan", ONE)) is None:
            return None
        if not (turns := int((argument.coefficient(((quarter.variable, 1),)) / 2).floor())):
            return None
        other = self.atom(
            WAVES[(WAVES.index(wave.kind) + turns) % 2], wave.argument - quarter.value * 2 * turns
        )
        return self._from(wave, self.facts.law("quarter turns", [quarter, other, wave], turns=turns))

    def at(self, p: Polynomial, place: Place) -> Polynomial:
        """Its exact value there, in terms of constants."""
        images = {x: Polynomial.of(c) for x, c in place.items()}
        for atom in self._chain.within(p):
            if not self._chain.is_constant([atom.variable]):
                images[atom.variable] = self._atom_at(atom, place)
        return p.substitute(images)

    def _atom_at(self, atom: Atom, place: Place) -> Polynomial:
        a, below = self.at(atom.link.numerator, place), self.at(atom.link.denominator, place)
        if not (sign := self._samples.sign(below)):
            raise GiveUp("a quotient has no value at the point of equality")
        a *= self._inverse(below * sign)[0] * sign
        if atom.index == 1:
            return a
        if not a.degree and (a.constant > 0 or not atom.function.needs_positive or (atom.index and not a)):
            low, high = value(atom.function, a.constant, MIN_PRECISION)
            if low == high:
                return Polynomial.of(low)
        if atom.kind == "power" or atom.index > 2:
            raise GiveUp("a power has no name at the point of equality")
        return self.atom(atom.kind, a).value

    def _at_anchor(self, atom: Atom, anchor: Place) -> Rewriting:
        start = self.at(atom.argument, anchor)
        if start == natural_point(atom.function):
            raise GiveUp("it is centred already")
        return (self.turned(atom, start) if atom.kind in WAVES else None) or self.shifted(atom, start)

    def at_anchors(self, atom: Atom) -> Forms:
        return (partial(self._at_anchor, atom, anchor) for anchor in self._samples.anchors[:2])

    def at_peers(self, atom: Atom, peers: list[Atom]) -> Forms:
        """Centred at another function's argument, for a tangent at a variable point."""
        for peer in peers:
            if peer.function == atom.function and peer.argument != atom.argument:
                yield partial(self.shifted, atom, peer.argument)
            elif (atom.kind, peer.kind) == ("exp", "log"):
                yield partial(self.shifted, atom, peer.value)

    def at_ends(self, atom: Atom, sign: int, ends: Range) -> Forms:
        """For a range on which no polynomial stays near the function on this side (0 for both)."""
        (low, high), kind = ends, atom.kind
        if kind == "exp" and sign <= 0 and low is None:
            yield partial(self.reflected, atom)
        if kind == "log" and sign >= 0 and not (low and low > 0):
            yield partial(self.inverted, atom)
        if kind == "log" and sign <= 0 and high is None:
            yield partial(self.halved, atom)
        if kind == "atan" and (low is None) != (high is None):
            yield partial(self.reflected if low is None else self.inverted, atom)
        if kind == "power" and not (low and high):
            yield partial(self.as_exponential, atom)

    def _inner(self, atom: Atom) -> Atom | None:
        return next((b for b in self._chain.within(atom.argument) if b.value == atom.argument), None)

    def collapsed(self, atom: Atom) -> Rewriting | None:
        """A function that is a rational, an earlier atom, or the inverse of its argument."""
        same = (b for b in self._chain.atoms.values() if not b.index and b.function == atom.function)
        if (twin := next(b for b in same if b.argument == atom.argument)) is not atom:
            return self._from(atom, self.facts.law("congruence", [twin, atom]))
        if (inner := self._inner(atom)) and {inner.kind, atom.kind} == {"exp", "log"}:
            return self._from(atom, self.facts.law(f"{atom.kind} of {inner.kind}", [inner, atom]))
        return self.rational(atom)

    def simplified(self, atom: Atom) -> Rewriting | None:
        """One step towards a form in which few functions are left, of arguments that are not related."""
        a, kind = atom.argument, atom.kind
        if atom.index:
            return None
        if found := self.collapsed(atom) or (self.turned(atom, a) if kind in WAVES else None):
            return found
        if kind == "log":
            return self._by_factors(atom, self._inner(atom))
        if kind == "power":
            return self.as_exponential(atom)
        first = min(a.terms, key=reading_key)
        if len(a) > 1 and kind != "atan":
            return self.shifted(atom, Polynomial.term(first, a.terms[first]))
        if a.terms[first] < 0:
            return self.reflected(atom)
        multiple = a.terms[first] / self._unit(kind, first)
        if kind != "atan" and 1 < multiple <= _MAX_MULTIPLE:
            return self.shifted(atom, a * (fmpq(multiple.p // 2) / multiple))
        return None

    def reduced_angle(self, atoms: list[Atom]) -> tuple[Atom, Rewriting] | None:
        """A step of Euclid's algorithm on arctangents of positive rationals, as in Machin's formula."""
        angles = [a for a in atoms if a.kind == "atan" and not a.argument.degree and a.argument.constant > 0]
        angles.sort(key=lambda atom: -atom.argument.constant)
        if len(angles) < 2 or angles[0].argument.constant.height_bits() > _MAX_ANGLE_BITS:
            return None
        return angles[0], self.shifted(angles[0], angles[1].argument)

    def _unit(self, kind: str, monomial: Monomial) -> fmpq:
        """The greatest common divisor of this monomial's coefficients in related arguments."""
        family, atoms = WAVES if kind in WAVES else (kind,), self._chain.atoms
        sizes = [b.argument.coefficient(monomial) for b in atoms.values() if b.kind in family]
        inverse = "log" if kind == "exp" else "atan"
        if any(b.kind == inverse and b.value == Polynomial.term(monomial) for b in atoms.values()):
            sizes.append(fmpq(1))
        return abs(reduce(fmpq.gcd, sizes))

    def _by_factors(self, logarithm: Atom, inner: Atom | None) -> Rewriting | None:
        a = logarithm.argument
        if inner and inner.index == 1 and inner.argument == 1:
            return self.inverted(logarithm, (inner.link.denominator, [inner.source]))
        if inner and inner.index == 2 and inner.link.denominator == 1:
            parts = [logarithm, logarithm, self.atom("log", inner.argument)]
            return self._from(logarithm, self.facts.law("log of product", parts, [inner.source]))
        if a.degree:
            unit, factors = factored(a)
            sign = self._samples.sign(factors[0][0])
            is_whole = abs(unit) == 1 and len(factors) == 1 == factors[0][1]
            return None if is_whole or not sign else self.shifted(logarithm, factors[0][0] * sign)
        if a.constant <= 0 or a.constant.height_bits() > _MAX_FACTORED_BITS:
            return None
        if a.constant.p == 1:
            return self.inverted(logarithm)
        prime, power = a.constant.p.factor()[0]
        return None if a == prime else self.shifted(logarithm, Polynomial.of(prime ** ((power + 1) // 2)))


def _exact_quotient(dividend: Polynomial, divisor: Polynomial) -> Polynomial | None:
    names = sorted({*dividend.variables, *divisor.variables})
    return None if dividend.to_flint(names) % divisor.to_flint(names) else quotient(dividend, divisor)
