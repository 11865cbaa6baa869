"""A point that is known by enclosure, if its equations can be solved in closed terms, one at a time."""

from collections.abc import Iterator, Sequence

from flint import arb, ctx, fmpq

from ....kernel import CertificateError, Json, data
from ....kernel.bisection import Link, link
from ....kernel.boxes import enclosure
from ....kernel.functions import Function
from ....kernel.witnesses import chosen
from ....problem.hypotheses import Applied, Constraint, Either, Integer
from ....problem.polynomial import Polynomial
from ..refusals import OutOfReach
from ..syntax import Script, listed
from .bridges import Bridges
from .envelopes import exact_value, interval
from .formulas import function_text
from .primitives import characterization, real_function
from .written import MAX_TERM_LENGTH, Real

MAX_ENCLOSURES = 300
"""CoqInterval takes a tenth of a second for each."""
PATH = "its witness is a path that is known only by the leading terms of its coordinates"

Equation = Polynomial | Applied


def _links(system: Sequence[Equation], unknowns: Sequence[str]) -> Iterator[tuple[Link, Equation]]:
    """Each solves an equation for the only unknown that is left in it."""
    pending, open_names = list(system), set(unknowns)
    while pending:
        found = next(filter(None, (_solved(equation, open_names) for equation in pending)), None)
        if found is None:
            raise OutOfReach("its point solves coupled or implicit equations, which have no closed solution")
        yield found
        pending.remove(found[1])
        open_names.remove(found[0].variable)


def _solved(equation: Equation, open_names: set[str]) -> tuple[Link, Equation] | None:
    source = equation if isinstance(equation, Applied) else Constraint(equation, "=")
    left = open_names.intersection(name for p in source.polynomials() for name in p.variables)
    if len(left) != 1 or (isinstance(source, Applied) and not left.isdisjoint(source.argument.variables)):
        return None
    try:
        return link(name := left.pop(), source, Polynomial.variable(name)), equation
    except CertificateError:
        return None


class Enclosed:
    """The proof that some point meets `premise`: the chosen hypotheses, and the fact."""

    def __init__(self, bridges: Bridges, name: str, fact: Constraint, witness: Json) -> None:
        if witness["scales"]:
            raise OutOfReach(PATH)
        self._bridges, self._text, self._name = bridges, bridges.prover.text, f"{name}_point"
        self._precision, self._enclosures = witness["precision"], 0
        # An unknown may have the name of a variable whose coordinate is something else.
        names = {x: f"unknown'{k}" for k, x in enumerate(witness["unknowns"], 1)}
        self._renaming = {x: Polynomial.variable(new) for x, new in names.items()}
        self._sides = {names[x]: [*map(data.number, side)] for x, side in witness["unknowns"].items()}
        images = {x: self._read(image) for x, image in witness["coordinates"].items()}
        hypotheses = chosen(witness.get("cases", []), bridges.problem.hypotheses)
        moved = [h.substitute(images) for h in hypotheses]
        self._system = [self._equation(moved, entry) for entry in witness["system"]]
        self._lets: dict[str, str] = {}
        self._lengths: dict[str, int] = {}
        self._laws: Script = []
        for entry, equation in _links(self._system, list(self._sides)):
            self._solve(entry, equation)
        for variable, image in images.items():
            self._coordinate(variable, image)
        for position, hypothesis in enumerate(moved):
            if isinstance(hypothesis, Constraint):
                self._show(hypothesis, witness["cofactors"].get(str(position), {}), 1)
            elif isinstance(hypothesis, Integer):
                self._use("whole_value _ []", hypothesis.polynomial, hypothesis.polynomial)
            elif isinstance(hypothesis, Applied) and hypothesis not in self._system:
                self._exact(hypothesis)
        self._show(fact.substitute(images), witness["cofactors"].get("objective", {}), -1)
        met = [h for h in hypotheses if not isinstance(h, Either)]
        self.premise = f"(All {self._text.formulas([*met, fact])})"
        bridges.define(self._name, [], Real(), self._lets)
        self.script = [f"exists Parts.{self._name}.", "apply no_laws.", *self._laws, "apply_checked by_laws."]

    def _read(self, body: Json) -> Polynomial:
        return data.polynomial(body).substitute(self._renaming)

    def _equation(self, moved: Sequence[Constraint | Applied | Integer | Either], entry: Json) -> Equation:
        if isinstance(entry, dict):
            return self._read(entry)
        return cited if isinstance(cited := moved[entry], Applied) else next(cited.polynomials())

    def _use(self, law: str, *arguments: Polynomial) -> None:
        self._laws.append(f"use ({law} {' '.join(map(self._text.polynomial, arguments))}).")

    def _let(self, name: str, text: str, *sources: Polynomial) -> None:
        inner = [self._lengths[x] for p in sources for monomial in p.terms for x, _ in monomial]
        self._lets[name], self._lengths[name] = text, len(text) + sum(inner)
        if self._lengths[name] > MAX_TERM_LENGTH:
            raise OutOfReach("the closed terms for its point are too long")

    def _granted(self, law: str, tactic: str) -> None:
        """The law's premise is spelt out first. Left to compare closed terms, Coq may try to compute them."""
        self._laws += [f"grant ({law}).", f"{{ unfold Parts.{self._name}. spell_goal. {tactic}. }}"]

    def _coordinate(self, name: str, value: Polynomial) -> None:
        notation = self._text.notation
        self._let(name, Real().polynomial(value), value)
        self._granted(f"coordinate _ {notation.variable(name)} {notation.argument(value)}", "reflexivity")

    def _positive(self, polynomial: Polynomial) -> None:
        if polynomial.degree:
            self._enclosures += 1
            if self._enclosures > MAX_ENCLOSURES:
                raise OutOfReach(f"its point needs more than {MAX_ENCLOSURES} enclosures")
            tactic = interval(self._precision, *(centre for centre, _ in self._sides.values()))
            if any("power" in text for text in self._lets.values()):
                tactic = f"without_powers ltac:({tactic})"
            self._granted(f"given_fact _ (Fact ({self._text.notation.polynomial(polynomial)} > 0))", tactic)

    def _sign(self, polynomial: Polynomial) -> int:
        with ctx.workprec(self._precision):
            ball = enclosure(
                polynomial, {x: arb(c) + arb(0, 1) * arb(r) for x, (c, r) in self._sides.items()}
            )
        if not (ball > 0 or ball < 0):
            raise OutOfReach("its point is too close to where a closed term for it is undefined")
        return 1 if ball > 0 else -1

    def _define(self, name: str, function: str, exponent: fmpq | None, argument: Polynomial) -> None:
        self._let(name, real_function(function, exponent, [f"({Real().polynomial(argument)})"]), argument)
        a, t = self._text.polynomial(argument), self._text.notation.variable(name)
        self._laws.append(f"use (defined ({characterization(function, exponent, [a], t)})).")

    def _solve(self, entry: Link, equation: Equation) -> None:
        name, above, below = entry.variable, entry.numerator, entry.denominator
        if isinstance(equation, Applied):
            if Function(equation.function).needs_positive:
                self._positive(above)
            self._define(name, equation.function, equation.exponent, above)
            return
        exponent, t = entry.function and entry.function.exponent, Polynomial.variable(name)
        # An odd root of a negative number is minus the root of its size.
        sign = self._sign(t) if exponent else 1
        turn = sign ** int(exponent.q) if exponent else 1
        quotient = Polynomial.variable(inner := f"{name}'power" if exponent else name)
        self._positive(self._sign(below) * below)
        self._let(inner, f"({Real().polynomial(turn * above)}) / ({Real().polynomial(below)})", above, below)
        self._use("solution _", quotient, turn * above, below)
        # A constant factor of the unknown's power has been divided out.
        factor = Polynomial.of(
            1 if below.degree else equation.coefficient(((name, int(exponent.q) if exponent else 1),))
        )
        pairs = [(factor * turn, below * quotient - turn * above)]
        if exponent:
            root = Polynomial.variable(f"{name}'root")
            self._positive(quotient)
            self._define(f"{name}'root", "root", exponent, quotient)
            self._coordinate(name, sign * root)
            pairs.append((factor * turn * below, root ** int(exponent.q) - quotient))
        self._add(Constraint(Polynomial(), "="), pairs)

    def _add(self, fact: Constraint, pairs: Sequence[tuple[Polynomial, Polynomial]]) -> None:
        texts = [f"({self._text.polynomial(q)}, {self._text.polynomial(zero)})" for q, zero in pairs]
        self._laws += [f"use (multiples _ {self._text.fact(fact)} {listed(texts)})."] * bool(pairs)

    def _show(self, fact: Constraint, cofactors: Json, sign: int) -> None:
        zeros = {str(k): p for k, p in enumerate(self._system) if isinstance(p, Polynomial)}
        pairs = [(sign * self._read(q), zeros[k]) for k, q in cofactors.items()]
        rest = fact.polynomial - Polynomial.sum(q * zero for q, zero in pairs)
        for zero in zeros.values():
            if rest.degree and not (rest - sign * zero).degree:
                rest, pairs = rest - sign * zero, [*pairs, (Polynomial.of(sign), zero)]
        self._positive(rest)
        self._add(Constraint(rest, fact.relation), pairs)

    def _exact(self, fact: Applied) -> None:
        function = Function(fact.function, fact.exponent)
        arguments = " ".join(map(self._text.notation.argument, fact.polynomials()))
        formula = f"(Is {function_text(*function)} {arguments})"
        self._granted(f"given_fact _ {formula}", f"{exact_value(function, fact.value.constant)}; lra")
