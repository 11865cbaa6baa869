"""The small steps of a proof about functions. Each adds a lemma or a variable to a draft."""

from collections.abc import Mapping, Sequence

from flint import fmpq

from ...kernel import Json
from ...kernel.envelopes import instance
from ...problem.hypotheses import Applied, Constraint
from ...problem.polynomial import Polynomial
from ..draft import Draft
from ..proofs import steps
from ..proofs.steps import Name
from ..reduce.claims import Product, from_identity, quotient
from .chain import Atom, Chain, atom_of
from .envelopes import Envelope


class Facts:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.chain, self.first_lemma = draft, Chain(draft), draft.unused
        self._proofs: dict[Name, Json] = {}

    def denial(self, is_strict: bool) -> Name | None:
        """The name of its negation, within the proof of the next lemma."""
        return self.draft.unused if is_strict else None

    def learn(self, p: Polynomial, is_strict: bool, proof: Json) -> Name:
        name = self.draft.learn(Constraint(p, ">" if is_strict else ">="), [proof])
        if not is_strict:
            self._proofs[name] = proof
        return name

    def conclude(
        self,
        p: Polynomial,
        is_strict: bool,
        lead: Product,
        rest: Sequence[Product] = (),
        equation: Name | None = None,
        multiplier: Sequence[Name] = (),
    ) -> Name:
        """From multiplier * p = lead + rest, up to a multiple of the equation."""
        lead, *rest = [self._without_numbers(part) for part in (lead, *rest)]
        rest, cofactors = [part for part in rest if part.weight], {}
        for only in [lead, *rest] if not is_strict else ():
            if len(only.factors) == 1 and self.draft[only.factors[0]] == p:
                return only.factors[0]
        if equation is not None:
            total = Polynomial.sum(self._product(t.factors) * t.root**2 * t.weight for t in (lead, *rest))
            cofactors[equation] = quotient(p * self._product(multiplier) - total, self.draft[equation])
        terms = [part.term() for part in rest]
        return self.learn(
            p, is_strict, from_identity(self.denial(is_strict), lead, terms, cofactors, multiplier)
        )

    def _without_numbers(self, part: Product) -> Product:
        """A lemma such as 2 >= 0 is then cited nowhere, and is left out."""
        known = {name: self.draft.hypotheses[name] for name in part.factors if not self.draft[name].degree}
        numbers = [
            name
            for name in part.factors
            if name in known and (self.draft[name].constant > 0 or known[name] == Constraint(Polynomial()))
        ]
        weight = part.weight * self._product(numbers).constant
        return Product([name for name in part.factors if name not in numbers], weight, part.root)

    def closing(self, name: Name) -> Json:
        """The proof of a goal that is this hypothesis."""
        return self._proofs.get(name) or steps.identity([steps.multiple(1, [name])])

    def _product(self, names: Sequence[Name]) -> Polynomial:
        return Polynomial.product(self.draft[name] for name in names)

    def equation(self, p: Polynomial, last: Name, others: Mapping[Name, Polynomial] = {}) -> Name:
        """Learn p = 0, where p is these multiples of the other equations, and some multiple of the last."""
        rest = p - Polynomial.sum(self.draft[name] * cofactor for name, cofactor in others.items())
        cofactors = {**others, last: quotient(rest, self.draft[last])}
        proofs = [steps.identity([], {name: q * sign for name, q in cofactors.items()}) for sign in (1, -1)]
        return self.draft.learn(Constraint(p, "="), proofs)

    def law(
        self, law: str, atoms: Sequence[Atom], premises: Sequence[Name] = (), turns: int = 0, which: int = 0
    ) -> Name:
        """Learn one of the law's conclusions."""
        applied = [h for atom in atoms if isinstance(h := self.draft.conditions[atom.source], Applied)]
        fact = instance(law, applied, fmpq(turns))[1][which]
        step = {"rule": "law", "law": law, "hypotheses": [*(atom.source for atom in atoms), *premises]}
        step |= {"turns": str(turns)} if law == "quarter turns" else {}
        return self.draft.learn(fact, [step] * (1 + (fact.relation == "=")))

    def envelope(self, atom: Atom, envelope: Envelope, bounds: Sequence[Name]) -> Name:
        return self.learn(envelope.gap(atom), False, envelope.step(atom, bounds))

    def find(self, kind: str, argument: Polynomial) -> Atom | None:
        """`kind` is as in the rule `define`, where a root is a square root."""
        for atom in self.chain.atoms.values():
            above, below = atom.link.numerator, atom.link.denominator
            if kind == "inverse":
                if atom.index == 1 and above == 1 and below == argument:
                    return atom
            elif atom.kind == kind and above == argument and below == 1 and atom.index in (0, 2):
                return atom
        return None

    def define(self, kind: str, argument: Polynomial | Name) -> Atom:
        """A function that is not total takes the name of the hypothesis that its argument is positive."""
        if atom := self.find(kind, argument if isinstance(argument, Polynomial) else self.draft[argument]):
            return atom
        variable, first = self.draft.define(kind, argument, 2 if kind == "root" else None)
        self.chain.atoms[variable] = atom_of(
            variable, first, self.draft, first + 1 if kind == "root" else None
        )
        return self.chain.atoms[variable]
