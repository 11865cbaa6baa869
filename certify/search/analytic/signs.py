"""The sign of a polynomial in functions' values, by replacing the outermost value again and again."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import chain
from math import comb
from operator import mul

from flint import arb, fmpq, fmpq_poly

from ...problem.errors import LimitError
from ...problem.polynomial import Polynomial
from ..findings import GiveUp
from ..model import Model
from ..proofs import steps
from ..proofs.steps import Name
from ..reduce.claims import Product, by_powers, evident, factored, from_identity, quotient
from .angles import simplified
from .bounding import Bounding
from .chain import Atom, by_power, raised
from .envelopes import Envelope, outward
from .facts import Facts
from .leaves import polynomial_proof
from .rewriting import WAVES, Rewriter, Rewriting
from .samples import Samples, number

_MAX_TERMS = 1500
_MAX_GENERATION = 3
"""Of atoms that rewritings of rewritings brought in."""
_MAX_DEPTH = 60
_CHOICES = 2
"""Atoms whose other forms are tried."""


@dataclass(frozen=True)
class Care:
    keep: float
    """The share of the claim's margin that each envelope must leave to the later ones."""
    max_order: int
    goals: int
    """The most signs that one proof may ask for."""
    seconds: float
    """The estimated cost of the squares for one polynomial."""


class Signs:
    def __init__(self, facts: Facts, samples: Samples, care: Care, deadline: float) -> None:
        self.facts, self.samples, self._care, self._deadline = facts, samples, care, deadline
        self._draft, self._chain = facts.draft, facts.chain
        self.rewriter = Rewriter(facts, samples, partial(self.show, is_strict=True))
        self._bounding = Bounding(facts, samples, self.show, care.max_order)
        self._open: set[tuple[Polynomial, bool]] = set()
        """Those that failed, or are being tried."""
        self._generation = dict.fromkeys(self._chain.atoms, 0)
        self._replaced: set[str] = set()
        """The atoms that the present goal has in another form."""
        self._goals, self._depth = care.goals, 0

    def show(self, p: Polynomial, is_strict: bool = False) -> Name:
        """The name of the hypothesis p >= 0, or p > 0."""
        for name, known in self._draft.hypotheses.items():
            if known.relation in (">", ">" if is_strict else ">=") and known.polynomial.terms == p.terms:
                return name
        with suppress(GiveUp):
            claim = Model(
                p, self._draft.hypotheses, self._draft.unused + 1, denial=self.facts.denial(is_strict)
            )
            return self.facts.learn(p, is_strict, evident(claim))
        self._goals -= 1
        if (
            min(self._goals, _MAX_TERMS - len(p), _MAX_DEPTH - self._depth, self._deadline - time.monotonic())
            < 0
        ):
            raise GiveUp("the proof by envelopes grows too long")
        if (p, is_strict) not in self._open and self.samples.holds(p):
            self._open.add((p, is_strict))
            self._depth += 1
            try:
                for way in self._ways(p, is_strict):
                    with suppress(GiveUp, LimitError):
                        return way()
            finally:
                self._depth -= 1
        raise GiveUp("no envelope is close enough")

    def _ways(self, p: Polynomial, is_strict: bool) -> Iterator[Callable[[], Name]]:
        if not (atoms := self._chain.within(p)):
            yield partial(self._polynomial, p, is_strict)
            return
        order = self._chain.closure(p.variables)
        atoms.sort(key=lambda atom: -order.index(atom.variable))
        for atom in atoms:
            if 0 < atom.index < len(by_power(p, atom.variable)):
                yield partial(self._lowered, p, is_strict, atom)
                return
        for atom in atoms:
            if not atom.index and (found := self.rewriter.collapsed(atom)):
                yield partial(self._rewritten, p, is_strict, atom, found)
                return
        unit, factors = factored(p)
        if len(factors) > 1 or factors[0][1] > 1:
            yield partial(self._by_factors, p, is_strict, unit, factors)
        inner = set(self._chain.closure([x for atom in atoms for x in atom.operands]))
        outer = sorted([atom for atom in atoms if atom.variable not in inner], key=self._rank)
        first, is_zero = outer[0], bool(self.samples.points) and self.samples.sign(p) == 0
        is_constant = self._chain.is_constant([first.variable])
        if first.index and not is_constant:
            yield partial(self._by_powers, p, is_strict, first)
        if not is_zero:
            yield partial(self._by_envelopes, p, is_strict, first)
            if first.kind in WAVES and not is_constant and len(by_power(p, first.variable)) > 2:
                yield partial(self._on_all_of_the_range, p, is_strict, first)
        if way := self._simplification(p, is_strict, atoms, is_zero):
            yield way
        elif first.index and is_constant:
            yield partial(self._by_powers, p, is_strict, first)
        elif not is_zero:
            for atom in outer[:_CHOICES]:
                yield from self._forms(p, is_strict, atom, atoms)

    def _rank(self, atom: Atom) -> tuple[bool, int, int]:
        """Constants go last, as they must stay exact at an anchor; what a rewriting brought goes first."""
        return self._chain.is_constant([atom.variable]), atom.index, -self._generation.get(atom.variable, 0)

    def _simplification(
        self, p: Polynomial, is_strict: bool, atoms: list[Atom], is_zero: bool
    ) -> Callable[[], Name] | None:
        """An exact relation between the atoms, which a tight claim may need."""
        for atom in atoms:
            with suppress(GiveUp):
                if self._chain.is_constant([atom.variable]) and (found := simplified(self.rewriter, atom)):
                    return partial(self._rewritten, p, is_strict, atom, found)
        if is_zero and (step := self.rewriter.reduced_angle(atoms)):
            return partial(self._rewritten, p, is_strict, *step)
        for atom in atoms:
            sine = self.facts.find("sin", atom.argument) if atom.kind == "cos" else None
            if sine and sine.variable in p.variables and len(by_power(p, atom.variable)) > 2:
                return partial(self._on_circle, p, is_strict, sine, atom)
        return None

    def _forms(
        self, p: Polynomial, is_strict: bool, atom: Atom, atoms: list[Atom]
    ) -> Iterator[Callable[[], Name]]:
        generation = self._generation.get(atom.variable, 0)
        if not atom.index and not self._chain.is_constant([atom.variable]) and generation < _MAX_GENERATION:
            near = [] if generation else [*atoms, *self._chain.within(atom.argument)]
            peers = [b for b in dict.fromkeys(near) if not b.index and not self._generation.get(b.variable)]
            side, ends = self.samples.sign(p.derivative(atom.variable)) or 0, self._bounding.range_of(atom)
            # A claim that vanishes at several anchors is likely to do so along a curve, which has no centre.
            zeros = sum(v.is_finite() and 0 in v for v in self.samples.values(p)[: len(self.samples.anchors)])
            centred = () if zeros > 1 < len(self.samples.region) else self.rewriter.at_anchors(atom)
            for form in chain(
                centred, self.rewriter.at_peers(atom, peers), self.rewriter.at_ends(atom, side, ends)
            ):
                yield partial(self._in_form, p, is_strict, atom, form)

    def _polynomial(self, p: Polynomial, is_strict: bool) -> Name:
        # The lemmas follow from the rest, and would only make the algebra larger.
        hypotheses = [(n, h) for n, h in self._draft.hypotheses.items() if n < self.facts.first_lemma]
        given = {name: h for name, h in hypotheses if not self._chain.within(h.polynomial)}
        try:
            proof = polynomial_proof(p, is_strict, given, self._draft.unused, self._care.seconds)
        except GiveUp:
            # In several variables a failure is slow, and the samples will mislead again.
            self._goals -= (len(p.variables) > 1) * self._care.goals // 2
            raise
        return self.facts.learn(p, is_strict, proof)

    def _nonzero(self, atom: Atom) -> Name:
        """A strict hypothesis: the atom's denominator, up to sign, or else its square."""
        above, below, weak = atom.link.numerator, atom.link.denominator, list[Name]()
        sign = self.samples.sign(below)
        if above.degree or not above:
            return self.show(below * sign if sign else below * below, True)
        with suppress(GiveUp):
            weak = [self.show(below * sign)] if sign else []
        if weak and self._draft.hypotheses[weak[0]].relation == ">":
            return weak[0]
        # The equation makes -1 equal to -(t^index * below / above)^2.
        root = atom.value**atom.index / above.constant
        square = steps.squares([(1, root)], [*weak, self._draft.unused])
        cofactor = quotient((root * below) ** 2 - 1, self._draft[atom.source])
        fact = self._draft[weak[0]] if weak else below * below
        return self.facts.learn(fact, True, steps.identity([square], {atom.source: cofactor}))

    def _lowered(self, p: Polynomial, is_strict: bool, atom: Atom) -> Name:
        """Use t^index = numerator / denominator, and clear the denominator."""
        parts, (above, below) = by_power(p, atom.variable), (atom.link.numerator, atom.link.denominator)
        top, multiplier = (len(parts) - 1) // atom.index, []
        if below.degree:
            name = self._nonzero(atom)
            multiplier = [name] * (top if self._draft[name].degree == below.degree else (top + 1) // 2)
        common = Polynomial.product(self._draft[name] for name in multiplier)
        reduced = Polynomial.sum(
            part * atom.value ** (k % atom.index) * above**j * quotient(common, below**j)
            for k, part in enumerate(parts)
            if part and (j := k // atom.index) >= 0
        )
        lead = Product([self.show(reduced, is_strict)])
        return self.facts.conclude(p, is_strict, lead, (), atom.source, multiplier)

    def _by_factors(
        self, p: Polynomial, is_strict: bool, unit: fmpq, factors: Sequence[tuple[Polynomial, int]]
    ) -> Name:
        needed = [(f, power if is_strict else power % 2) for f, power in factors if is_strict or power % 2]
        signed = [(f * (self.samples.sign(f) or 0), power) for f, power in needed]
        for (f, power), (g, _) in zip(needed, signed, strict=True):
            unit *= (1 if f == g else -1) ** power if g else 0
        if unit <= 0:
            raise GiveUp("the factors change their signs")
        names = [name for f, power in signed for name in [self.show(f, is_strict)] * power]
        root = Polynomial.product(f ** (power // 2) for f, power in factors if not is_strict)
        return self.facts.conclude(p, is_strict, Product(names, unit, root))

    def _by_powers(self, p: Polynomial, is_strict: bool, root: Atom) -> Name:
        """For a sum of two terms, of which one has the root as a factor."""
        parts = by_power(p, root.variable)
        if sum(map(bool, parts[1:])) > 1:
            raise GiveUp("the root has several powers")
        pairs = [(parts[0], p - parts[0]), (p - parts[0], parts[0])]
        for lead, rest in pairs:
            if lead and rest and self.samples.holds(lead) and self.samples.holds(rest):
                with suppress(GiveUp):
                    first, second = self.show(lead, is_strict), self.show(rest)
                    return self.facts.conclude(p, is_strict, Product([first]), [Product([second])])
        for lead, rest in pairs:
            powers = zip(self.samples.values(lead), self.samples.values(-rest), strict=True)
            if self.samples.holds(lead) and not any(
                raised(a, root.index) < raised(b, root.index) for a, b in powers
            ):
                with suppress(GiveUp):
                    greater = self.show(lead)
                    difference = self.show(lead**root.index - (-rest) ** root.index, is_strict)
                    proof = by_powers(greater, p, root.index, difference, {}, self.facts.denial(is_strict))
                    return self.facts.learn(p, is_strict, proof)
        raise GiveUp("no side of the root is the greater one throughout")

    def _rewritten(self, p: Polynomial, is_strict: bool, atom: Atom, found: Rewriting) -> Name:
        lead = Product([self.show(p.substitute({atom.variable: found.image}), is_strict)])
        return self.facts.conclude(p, is_strict, lead, (), found.equation)

    def _in_form(self, p: Polynomial, is_strict: bool, atom: Atom, form: Callable[[], Rewriting]) -> Name:
        found = form()
        if not self._replaced.isdisjoint(found.image.variables) or atom.variable in self._replaced:
            raise GiveUp("the rewritings go in a circle")
        for variable in self._chain.atoms:
            self._generation.setdefault(variable, self._generation.get(atom.variable, 0) + 1)
        self._replaced.add(atom.variable)
        try:
            return self._rewritten(p, is_strict, atom, found)
        finally:
            self._replaced.remove(atom.variable)

    def _on_circle(self, p: Polynomial, is_strict: bool, sine: Atom, cosine: Atom) -> Name:
        parts, square = by_power(p, cosine.variable), 1 - sine.value**2
        reduced = Polynomial.sum(
            part * square ** (k // 2) * cosine.value ** (k % 2) for k, part in enumerate(parts)
        )
        lead = Product([self.show(reduced, is_strict)])
        return self.facts.conclude(p, is_strict, lead, (), self.facts.law("circle", [sine, cosine]))

    def _on_all_of_the_range(self, p: Polynomial, is_strict: bool, wave: Atom) -> Name:
        """For any value from -1 to 1, by the Bernstein coefficients in it."""
        parts = by_power(p, wave.variable)
        degree, up, down = len(parts) - 1, fmpq_poly([-1, 1]), fmpq_poly([1, 1])
        columns = [up**k * down ** (degree - k) / 2**degree for k in range(degree + 1)]
        weights = [Polynomial.sum(map(mul, parts, [c[j] for c in columns])) for j in range(degree + 1)]
        if not all(map(self.samples.holds, weights)):
            raise GiveUp("the claim needs more than the range of a sine")
        above, below = (self.show(1 + wave.value * sign) for sign in (1, -1))
        # A strict claim sets a margin aside first. The Bernstein coefficients of 1 are these shares.
        shares = [fmpq(comb(degree, j), 2**degree) for j in range(degree + 1)]
        sizes = [number(v) for w, s in zip(weights, shares, strict=True) for v in self.samples.values(w / s)]
        least = min([size for size in sizes if size is not None], default=fmpq(0)) * int(is_strict)
        if is_strict and least <= 0:
            raise GiveUp("the claim has no margin on the range of a sine")
        margin = outward(least / 2, -1, least / 4)
        terms = [
            Product([self.show(weight - margin * shares[j]), *[above] * j, *[below] * (degree - j)])
            for j, weight in enumerate(weights)
        ]
        return self.facts.conclude(p, is_strict, Product(weight=margin), terms)

    def _bound(self, atom: Atom, sign: int, test: Callable[[int, arb], bool]) -> tuple[Polynomial, Name]:
        """An envelope that passes the test at each sample, and the lemma that it lies on its side."""

        def prove(envelope: Envelope, bounds: Sequence[Name]) -> Name:
            if atom.index:
                return self._by_powers(envelope.gap(atom), False, atom)
            return self.facts.envelope(atom, envelope, bounds)

        return self._bounding.bound(atom, sign, test, prove)

    def _by_envelopes(self, p: Polynomial, is_strict: bool, atom: Atom) -> Name:
        t, values, parts = atom.value, self.samples.values(p), by_power(p, atom.variable)
        columns = list(zip(*map(self.samples.values, parts), strict=True))
        keep = self._care.keep

        # Where the function dwarfs all else, a margin of the size of all else will do.
        kept = [value.min(abs(column[0])) * keep for value, column in zip(values, columns, strict=True)]

        def at(sample: int, bound: arb) -> arb:
            total = arb(0)
            for c in reversed(columns[sample]):
                total = total * bound + c
            return total

        def is_enough(sample: int, left: arb) -> bool:
            return not left < kept[sample] and not (is_strict and left <= 0 < values[sample])

        def keeps(sample: int, bound: arb) -> bool:
            return is_enough(sample, left := at(sample, bound)) and not left > values[sample]

        def keeps_linear(sample: int, bound: arb) -> bool:
            return is_enough(sample, at(sample, bound))

        slope = p.derivative(atom.variable)
        if (side := self.samples.sign(slope)) is not None:
            curve, gap = self._bound(atom, side or 1, keeps)
            rest = p.substitute({atom.variable: curve})
            lead, factor = self.show(rest, is_strict), self.show(quotient(p - rest, self._draft[gap]))
            return self.facts.conclude(p, is_strict, Product([lead]), [Product([gap, factor])])
        if len(parts) == 2:
            bounds = [self._bound(atom, sign, keeps_linear) for sign in (1, -1)]
            leads = [self.show(p.substitute({atom.variable: curve}), is_strict) for curve, _ in bounds]
            denial, case = self.facts.denial(is_strict), self._draft.unused + 1
            rising, falling = (
                from_identity(denial, Product([lead]), [steps.multiple(1, [gap, case])])
                for lead, (_, gap) in zip(leads, bounds, strict=True)
            )
            return self.facts.learn(p, is_strict, steps.split(slope, rising, falling, case))
        # With q >= -steep: p = p(L) - steep * (U - L) + (t - L) * (q + steep) + steep * (U - t).
        sizes = [number(abs(v)) for v in self.samples.values(slope) if v.is_finite()]
        if None in sizes:
            raise GiveUp("the claim is too steep in a function's value")
        steep = outward(most := 2 * max(filter(None, sizes)), 1, most)
        exact = self.samples.values(t)

        def is_close(sample: int, bound: arb) -> bool:
            return not abs(exact[sample] - bound) * arb(steep) > values[sample] * (1 - keep) / 3

        (low, above), (high, below) = (self._bound(atom, sign, is_close) for sign in (1, -1))
        rest = p.substitute({atom.variable: low})
        lead = self.show(rest - (high - low) * steep, is_strict)
        factor = self.show(quotient(p - rest, t - low) + steep)
        return self.facts.conclude(
            p, is_strict, Product([lead]), [Product([above, factor]), Product([below], steep)]
        )
