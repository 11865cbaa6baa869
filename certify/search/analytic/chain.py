"""The variables that are functions of others, in an order in which they can be computed."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from math import prod

from flint import arb, fmpq

from ...kernel.bisection import Link, link
from ...kernel.data import CertificateError
from ...kernel.functions import Function
from ...problem.hypotheses import Applied, Constraint
from ...problem.polynomial import Monomial, Polynomial
from ..draft import Draft
from ..proofs.steps import Name


@dataclass(frozen=True)
class Atom:
    """A variable of the chain: a function's value, a quotient, or the root of a quotient."""

    link: Link
    source: Name
    """The hypothesis that defines it."""
    sign: Name | None = None
    """Of a root: the hypothesis that it is nonnegative."""
    index: int = 0
    """1 for a quotient, that of a root, and 0 for a function."""

    @property
    def variable(self) -> str:
        return self.link.variable

    @property
    def value(self) -> Polynomial:
        return Polynomial.variable(self.link.variable)

    @property
    def function(self) -> Function:
        assert self.link.function is not None
        return self.link.function

    @property
    def kind(self) -> str:
        return self.function.name if not self.index else "root" if self.index > 1 else "quotient"

    @property
    def argument(self) -> Polynomial:
        """With a denominator that is no number, just the numerator."""
        return self.link.numerator

    @property
    def operands(self) -> tuple[str, ...]:
        return self.link.numerator.variables + self.link.denominator.variables


class Chain:
    def __init__(self, draft: Draft) -> None:
        """All other variables are free. An equation defines the variable that is least constrained."""
        self.atoms: dict[str, Atom] = {}
        for name, condition in draft.conditions.items():
            if isinstance(condition, Applied) and len(condition.value.variables) == 1:
                self._offer(condition.value.variables[0], name, draft, None)
        signs, bounds = dict[str, Name](), dict[str, int]()
        for name, hypothesis in draft.hypotheses.items():
            g = hypothesis.polynomial
            if hypothesis.relation != "=" and len(g.variables) == 1:
                bounds[g.variables[0]] = bounds.get(g.variables[0], 0) + 1
                if len(g) == g.degree == 1 and min(g.terms.values()) > 0:
                    signs[g.variables[0]] = name
        age = {definition.variable: k for k, definition in enumerate(draft.definitions, 1)}
        for name, hypothesis in draft.hypotheses.items():
            if hypothesis.relation == "=":
                names = hypothesis.polynomial.variables[::-1]
                for variable in sorted(names, key=lambda v: (-age.get(v, 0), bounds.get(v, 0))):
                    if self._offer(variable, name, draft, signs.get(variable)):
                        break

    def _offer(self, variable: str, source: Name, draft: Draft, sign: Name | None) -> bool:
        if variable not in self.atoms:
            with suppress(CertificateError):
                atom = atom_of(variable, source, draft, sign)
                if variable not in self.closure(atom.operands):
                    self.atoms[variable] = atom
                    return True
        return False

    def closure(self, variables: Iterable[str]) -> list[str]:
        """With all that they depend on, each after its operands."""
        found: dict[str, None] = {}
        pending = [(variable, False) for variable in variables][::-1]
        while pending:
            variable, is_ready = pending.pop()
            if is_ready or variable not in self.atoms:
                found[variable] = None
            elif variable not in found:
                pending += [(variable, True), *[(v, False) for v in self.atoms[variable].operands]]
        return list(found)

    def inputs(self, variables: Iterable[str]) -> list[str]:
        """The free variables that they depend on."""
        return [variable for variable in self.closure(variables) if variable not in self.atoms]

    def is_constant(self, variables: Iterable[str]) -> bool:
        return not self.inputs(variables)

    def within(self, polynomial: Polynomial) -> list[Atom]:
        return [self.atoms[variable] for variable in polynomial.variables if variable in self.atoms]

    def others(self, draft: Draft) -> dict[Name, Constraint]:
        """The hypotheses that say more than what an atom is."""
        defining = {name for atom in self.atoms.values() for name in (atom.source, atom.sign)}
        positive = {Constraint(atom.value, ">") for atom in self.atoms.values() if atom.kind == "exp"}
        return {name: h for name, h in draft.hypotheses.items() if name not in defining and h not in positive}


def atom_of(variable: str, source: Name, draft: Draft, sign: Name | None) -> Atom:
    if source in draft.conditions:
        return Atom(link(variable, draft.conditions[source], None), source)
    found = link(variable, draft.hypotheses[source], None if sign is None else draft[sign])
    if found.function is None or found.function.exponent is None:
        return Atom(found, source, None, 1)
    return Atom(found, source, sign, int(found.function.exponent.q))


def by_power(p: Polynomial, variable: str) -> list[Polynomial]:
    """Its coefficients as a polynomial in that variable."""
    rows: dict[int, dict[Monomial, fmpq]] = {}
    for monomial, c in p:
        rest = tuple([pair for pair in monomial if pair[0] != variable])
        rows.setdefault(dict(monomial).get(variable, 0), {})[rest] = c
    return [Polynomial(rows.get(k)) for k in range(max(rows, default=0) + 1)]


def raised(ball: arb, power: int) -> arb:
    """Arb's own power is NaN for a ball around 0."""
    return prod([ball] * power, start=arb(1)) if 0 in ball else ball**power


class Point(dict[str, arb]):
    """Balls for the free variables; the atoms follow on demand, as NaN where they are not defined."""

    def __init__(self, chain: Chain, coordinates: Mapping[str, fmpq | arb]) -> None:
        super().__init__({name: arb(value) for name, value in coordinates.items()})
        self._chain = chain

    def __missing__(self, variable: str) -> arb:
        entry = self._chain.atoms[variable].link
        value, function = self.of(entry.numerator) / self.of(entry.denominator), entry.function
        if function is not None and function.exponent is None:
            value = getattr(value, function.name)()
        elif function is not None:
            sign = -1 if entry.is_odd and value < 0 else 1
            value = sign * (sign * value) ** arb(function.exponent)
        self[variable] = value
        return value

    def of(self, polynomial: Polynomial) -> arb:
        terms = [prod([raised(self[name], power) for name, power in m], start=arb(c)) for m, c in polynomial]
        return sum(terms, arb(0))
