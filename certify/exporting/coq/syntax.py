"""Polynomials and facts in Coq's notation. The same text reads as a real number and as an expression."""

import re
import textwrap
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...problem.polynomial import Polynomial, reading_key
from ...problem.problem import Constraint

Script = list[str]
"""Lines of a proof. They are wrapped at spaces when the file is put together."""

_KEYWORDS = """_ as at by cofix else end exists exists2 fix for forall fun if in is let match mod of return
then using where with IF Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop SProp Set Theorem
Type Variable λ Π Σ"""
_STANDARD_NAMES = "R N Z I O S PI True False nil cons"
_OWN_NAMES = """Var Squares Circuit Corner Cofactor entails shows satisfiable always_satisfiable env proved
lower_bound upper_bound claim_holds counterexample infeasible unbounded next_fact no_more_facts
by_[a-z_]+ (terms|denominator|cofactors|assumption|premise)_[0-9]+"""
_RESERVED = re.compile("|".join(f"{_KEYWORDS} {_STANDARD_NAMES} {_OWN_NAMES}".split()))
_WIDTH = 110
_LONGEST_SUM = 200


@dataclass(frozen=True)
class Fact:
    """A comparison with its terms on the sides where a reader expects them."""

    left: Polynomial
    relation: str
    right: Polynomial

    @staticmethod
    def of(constraint: Constraint) -> "Fact":
        right = -Polynomial.of(constraint.polynomial.constant)
        left = constraint.polynomial + right
        if constraint.relation != "=" and left and all(coefficient < 0 for _, coefficient in left):
            return Fact(-left, constraint.relation.replace(">", "<"), -right)
        return Fact(left, constraint.relation, right)

    @property
    def constraint(self) -> Constraint:
        """With the polynomial that the library calls the fact's `gap`."""
        gap = self.right - self.left if "<" in self.relation else self.left - self.right
        return Constraint(gap, "=" if self.relation == "=" else ">=" if "=" in self.relation else ">")


class Notation:
    """Spells variables, and numbers them in the order in which they first appear."""

    def __init__(self, variables: Iterable[str]) -> None:
        self.numbers = {name: number for number, name in enumerate(variables, 1)}

    def variable(self, name: str) -> str:
        self.numbers.setdefault(name, len(self.numbers) + 1)
        # A user's name has no prime, so adding one makes no new clash.
        return f"{name}'" if _RESERVED.fullmatch(name) else name

    def variables(self, names: Iterable[str]) -> str:
        return " ".join(map(self.variable, names))

    def polynomial(self, polynomial: Polynomial) -> str:
        terms = []
        for monomial in sorted(polynomial.terms, key=reading_key):
            coefficient = polynomial.terms[monomial]
            factors = [self.variable(name) + f"^{power}" * (power > 1) for name, power in monomial]
            size = [] if abs(coefficient) == 1 and factors else [str(abs(coefficient))]
            terms.append("-" * (coefficient < 0) + "*".join(size + factors))
        return added(terms)

    def argument(self, polynomial: Polynomial) -> str:
        text = self.polynomial(polynomial)
        return text if re.fullmatch(r"[\w']+", text) else f"({text})"

    def fact(self, fact: Fact | Constraint) -> str:
        fact = fact if isinstance(fact, Fact) else Fact.of(fact)
        return f"{self.polynomial(fact.left)} {fact.relation} {self.polynomial(fact.right)}"

    def facts(self, facts: Iterable[Fact | Constraint]) -> str:
        return listed(map(self.fact, facts))

    def indices(self, positions: Iterable[int]) -> str:
        text = listed(map(str, positions))
        return text if text == "[]" else f"{text}%nat"

    def index(self, position: int) -> str:
        return str(position)

    def substitution(self, images: Mapping[str, Polynomial]) -> str:
        return listed(f"({self.variable(name)}, {self.polynomial(image)})" for name, image in images.items())


def fresh(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "_"
    return name


def added(terms: Sequence[str]) -> str:
    """A long sum is grouped, since Coq recurses once for each level of nesting."""
    if len(terms) > _LONGEST_SUM:
        return added([f"({added(terms[i : i + _LONGEST_SUM])})" for i in range(0, len(terms), _LONGEST_SUM)])
    return " + ".join(terms).replace("+ -", "- ") or "0"


def listed(entries: Iterable[str]) -> str:
    return f"[{'; '.join(entries)}]"


def indented(script: Iterable[str]) -> Script:
    return [line and f"  {line}" for line in script]


def braced(script: Script) -> Script:
    """The proof of the first open goal."""
    return [f"{{ {script[0]} }}"] if len(script) == 1 else [f"{{ {script[0]}", *indented(script[1:]), "}"]


def wrapped(lines: Iterable[str]) -> str:
    def wrap(line: str) -> str:
        margin = " " * (len(line) - len(line.lstrip()) + 4)
        return textwrap.fill(
            line, _WIDTH, subsequent_indent=margin, break_long_words=False, break_on_hyphens=False
        )

    return "".join(f"{wrap(line)}\n" for line in lines)
