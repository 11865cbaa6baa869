"""Hypotheses as the library's formulas. Long ones get names, which Coq's virtual machine compiles once."""

from collections.abc import Iterable

from flint import fmpq

from ....problem.hypotheses import Applied, Constraint, Either, Hypothesis, Integer
from ....problem.polynomial import Polynomial
from ..syntax import Notation, Script, listed

_LONGEST_UNNAMED = 60
_LONGEST_UNARY = 20
"""Coq writes its natural numbers in unary."""


class Primed(Notation):
    """Every variable has a prime, so that none hides a name of the library."""

    def variable(self, name: str) -> str:
        self.numbers.setdefault(name, len(self.numbers) + 1)
        return f"{name}'"

    def indices(self, positions: Iterable[int]) -> str:
        numbers = list(positions)
        if max(numbers, default=0) <= _LONGEST_UNARY:
            return super().indices(numbers)
        return f"(numbered {listed(map(str, numbers))}%N)"

    def index(self, position: int) -> str:
        return str(position) if position <= _LONGEST_UNARY else f"(N.to_nat {position})"


def function_text(function: str, exponent: fmpq | None = None) -> str:
    return function.title() if exponent is None else f"(Power ({exponent.p}) {exponent.q})"


class Formulas:
    def __init__(self, notation: Notation, definitions: Script) -> None:
        self.notation = notation
        self._definitions = definitions
        self._names: dict[tuple[str, str], str] = {}

    def named(self, kind: str, coq_type: str, text: str) -> str:
        """The text as an argument if it is short, and otherwise the name of its definition."""
        if len(text) <= _LONGEST_UNNAMED:
            return text if text.startswith("[") else f"({text})"
        if (kind, text) not in self._names:
            name = self._names[kind, text] = f"{kind}_{len(self._names) + 1}"
            self._definitions += [f"Definition {name} : {coq_type} :=", f"  {text}.", ""]
        return self._names[kind, text]

    def polynomial(self, polynomial: Polynomial) -> str:
        text = self.notation.polynomial(polynomial)
        if len(text) <= _LONGEST_UNNAMED:
            return self.notation.argument(polynomial)
        return self.named("polynomial", "expr", text)

    def fact(self, fact: Constraint) -> str:
        return f"({self.polynomial(fact.polynomial)} {fact.relation} 0)"

    def formula(self, hypothesis: Hypothesis) -> str:
        match hypothesis:
            case Constraint():
                return f"Fact {self.fact(hypothesis)}"
            case Integer():
                return f"Whole {self.polynomial(hypothesis.polynomial)}"
            case Either():
                return f"Either {self.cases(hypothesis)}"
            case Applied():
                function = function_text(hypothesis.function, hypothesis.exponent)
                return f"Applied {function} {' '.join(map(self.polynomial, hypothesis.polynomials()))}"

    def formulas(self, hypotheses: Iterable[Hypothesis]) -> str:
        return self.named("given", "list formula", listed(map(self.formula, hypotheses)))

    def restated(self, hypotheses: Iterable[Hypothesis]) -> str:
        """Those that say nothing are `Top`, which may take the place of any hypothesis."""
        texts = ["Top" if h == Constraint(Polynomial()) else self.formula(h) for h in hypotheses]
        return self.named("given", "list formula", listed(texts))

    def cases(self, disjunction: Either) -> str:
        return listed(map(self.formulas, disjunction.cases))
