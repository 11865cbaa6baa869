"""Numbers, variables, polynomials and hypotheses as LaTeX math, without the enclosing dollars."""

import re
from collections.abc import Iterable, Sequence
from typing import TypeVar

from flint import fmpq

from ...decimals import Direction, decimal, digits_to_separate
from ...kernel import Verdict, data
from ...problem.hypotheses import Applied, Either, Hypothesis, Integer
from ...problem.polynomial import Monomial, Polynomial, natural_key, reading_key
from ...problem.problem import Problem
from .outline import conditional_steps

RELATIONS = {">=": r"\ge", ">": ">", "=": "=", "<=": r"\le", "<": "<", "!=": r"\ne"}

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau"
)
_UPPER = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P Sigma T Upsilon Phi X Psi Omega"
_COMMANDS = f"{_LOWER} upsilon phi chi psi omega {_UPPER}".split()
# TeX has no command for the Greek letters that look Latin. Upright type tells them from the Latin ones.
GREEK = {
    letter: rf"\{command}" if len(command) > 1 else rf"\mathrm{{{command}}}"
    for letter, command in zip("αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ", _COMMANDS, strict=True)
}
_OWN_STEMS = ("w", "z", "y", r"\omega", r"\zeta", r"\eta")
_BOUND_DIGITS = 20
_SUBSCRIPTED = re.compile(r"([^_0-9]+)(?:_?([0-9]{1,6})|_([A-Za-z0-9]{1,6}))")


_Kind = TypeVar("_Kind", bound="Notation")


class Notation:
    """How one text writes its mathematics. Different variables always look different."""

    gap = ""
    """Where a line may break inside a term. MathJax takes no such hint."""
    list_gap = ""
    times = " "
    most_digits = 40
    most_characters = 600
    most_entries = 12
    precision = 12
    """The significant digits of a rounded bound."""

    widest_box = 200
    """The characters in a built-up fraction, root or exponent, inside which no line can break."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        """`names` are the user's. Any other that begins with _ is the proof's own, and gets a letter."""
        self._symbols: dict[str, str] = {}
        self._taken: set[str] = set()
        self._own_stem = ""
        for name in sorted(names, key=len):
            self.symbol(name)
        used = {symbol.partition("_")[0] for symbol in self._taken}
        self._own_stem = next((stem for stem in _OWN_STEMS if stem not in used), "")
        self.pi = r"\boldsymbol{\pi}" if r"\pi" in self._taken else r"\pi"
        """The constant, which must not look like a variable."""

    @classmethod
    def of(cls: "type[_Kind]", verdict: Verdict) -> "_Kind":
        """With enough digits that rounding keeps the verdict's gap."""
        notation = cls(verdict.problem.stated_variables)
        if verdict.floor is not None and verdict.ceiling is not None:
            needed = digits_to_separate(*sorted([verdict.floor, verdict.ceiling]))
            notation.precision = min(needed, cls.most_digits - 10)
        return notation

    def symbol(self, name: str) -> str:
        if name not in self._symbols:
            match = _SUBSCRIPTED.fullmatch(name)
            stem, index = (match[1], match[2] or match[3]) if match else (name, "")
            text = rf"\{stem}" if len(stem) > 1 and stem in _COMMANDS else self._spelled(stem)
            text += f"_{{{index}}}" * bool(index)
            if self._own_stem and re.fullmatch("_[A-Za-z0-9_]{1,12}", name):
                text = f"{self._own_stem}_{{{name[1:].replace('_', ',')}}}"
            self._symbols[name] = self._spelled(name) if text in self._taken else text
            self._taken.add(text)
        return self._symbols[name]

    def _spelled(self, name: str) -> str:
        letters = [f"{{{GREEK[c]}}}" if c in GREEK else c.replace("_", r"\_") for c in name]
        if len(name) == 1:
            return GREEK.get(name, letters[0])
        return self.gap.join(rf"\mathit{{{''.join(letters[i : i + 10])}}}" for i in range(0, len(name), 10))

    def _digits(self, text: str) -> str:
        if len(text) > self.most_digits:
            return rf"{text[:8]}\ldots{self.gap}\langle {len(text)}\text{{ digits}}\rangle"
        return text if len(text) <= 24 else self.gap.join(text[i : i + 10] for i in range(0, len(text), 10))

    def _decimal(self, digits: str, places: int) -> str:
        if places - len(digits) < 5:
            padded = digits.zfill(places + 1)
            return f"{self._digits(padded[:-places])}.{self._digits(padded[-places:])}"
        mantissa = self._decimal(digits, len(digits) - 1) if len(digits) > 1 else digits
        return rf"{mantissa} {{\cdot}} 10^{{{len(digits) - 1 - places}}}"

    def number(self, value: fmpq) -> str:
        sign, top, bottom = "-" * (value < 0), str(abs(value.p)), str(value.q)
        if value.q == 1:
            return sign + self._digits(top)
        if value.q > 100 and len(top + bottom) <= self.most_digits:
            places = next((k for k in range(len(top + bottom)) if 10**k % value.q == 0), 0)
            if places:
                return sign + self._decimal(str(abs(value * 10**places)), places)
        if self.gap and max(len(top), len(bottom)) > 24:
            return f"{sign}({self._digits(top)}/{self.gap}{self._digits(bottom)})"
        return rf"{sign}\frac{{{self._digits(top)}}}{{{self._digits(bottom)}}}"

    def rounded(self, value: fmpq, direction: Direction) -> str:
        mantissa, _, exponent = decimal(value, direction, self.precision).partition("e")
        return re.sub(
            "[0-9]+", lambda digits: self._digits(digits[0]), mantissa
        ) + rf" \cdot 10^{{{exponent}}}" * bool(exponent)

    def bound(self, value: fmpq, direction: Direction) -> str:
        """The number itself, or a decimal on the safe side if it is too long to print."""
        return self.number(value) if self.fits(value) else self.rounded(value, direction)

    def fits(self, value: fmpq) -> bool:
        """Whether a reader can take in the exact number."""
        if value.height_bits() > 3.3 * self.most_digits:
            return False
        return sum(map(str.isdigit, self.number(value))) <= _BOUND_DIGITS

    def monomial(self, monomial: Monomial) -> str:
        factors = sorted(monomial, key=lambda factor: natural_key(factor[0]))
        powers = [self.symbol(name) + f"^{{{e}}}" * (e > 1) for name, e in factors]
        space = r"\," if any("mathit" in power for power in powers) else " "
        return (space + self.gap * (len("".join(powers)) > 40)).join(powers)

    def term(self, coefficient: fmpq, factors: str) -> str:
        if factors and abs(coefficient) == 1:
            return "-" * (coefficient < 0) + factors
        number = self.number(coefficient)
        return (number + r"\," * ("mathit" in factors) + f" {self.gap * (len(number) > 24)}{factors}").strip()

    def polynomial(self, polynomial: Polynomial) -> str:
        """In full, or its first terms and their count if it is too long."""
        terms: list[str] = []
        size = 0
        for monomial in sorted(polynomial.terms, key=reading_key):
            if size > self.most_characters and len(terms) > 3:
                return rf"{added(terms[:4])} + \cdots\ {self.gap}\text{{({len(polynomial)} terms)}}"
            terms.append(self.term(polynomial.terms[monomial], self.monomial(monomial)))
            size += len(terms[-1])
        return added(positive_first(terms))

    def constraint(self, hypothesis: Hypothesis) -> str:
        if isinstance(hypothesis, Either):
            cases = [
                self.listed([*map(self._inner, case)], r" \land ") or "0 = 0" for case in hypothesis.cases
            ]
            bracketed = [f"({t})" if len(c) > 1 else t for t, c in zip(cases, hypothesis.cases, strict=True)]
            text = self.listed(bracketed, r" \lor ") or "0 = 1"
            return (
                text if len(text) <= 2 * self.most_characters else rf"\cdots \text{{ ({len(cases)} cases)}}"
            )
        if isinstance(hypothesis, Applied):
            value = self.applied(hypothesis.function, [hypothesis.argument], hypothesis.exponent)
            return f"{self.polynomial(hypothesis.value)} = {value}"
        relation = (
            r"\in \mathbb{Z}" if isinstance(hypothesis, Integer) else f"{RELATIONS[hypothesis.relation]} 0"
        )
        return f"{self.polynomial(hypothesis.polynomial)} {relation}"

    def _inner(self, hypothesis: Hypothesis) -> str:
        return (
            f"({self.constraint(hypothesis)})"
            if isinstance(hypothesis, Either)
            else self.constraint(hypothesis)
        )

    def applied(self, function: str, arguments: Sequence[Polynomial], exponent: fmpq | None = None) -> str:
        """The value of a function of `Definition` or `Applied`."""
        texts = [*map(self.polynomial, arguments)]
        a, is_narrow = texts[0], width(texts[0]) <= self.widest_box
        if function in ("root", "cbrt") and is_narrow:
            index = 3 if exponent is None else exponent.q
            return rf"\sqrt{f'[{index}]' * (index != 2)}{{{a}}}"
        if function in ("root", "power"):
            return f"{a if self.is_symbol(arguments[0]) else f'({a})'}^{{{exponent}}}"
        if function == "inverse":
            return rf"\frac{{1}}{{{a}}}" if is_narrow else f"1/({a})"
        if function in ("value", "abs"):
            return a if function == "value" else rf"\lvert {a} \rvert"
        return f"{function_name(function)}({self.listed(texts, ', ')})"

    def is_symbol(self, polynomial: Polynomial) -> bool:
        return polynomial.degree == 1 and list(polynomial.terms.values()) == [1]

    def listed(self, entries: Sequence[str], separator: str = r",\quad ") -> str:
        if len(entries) > self.most_entries:
            entries = [*entries[:4], rf"\ldots\ \text{{({len(entries)} in all)}}"]
        return (separator + self.list_gap).join(entries)

    def inequality(self, problem: Problem) -> str:
        left, right = self.polynomial(problem.objective), self.polynomial(problem.right)
        return f"{left} {RELATIONS[problem.relation]} {right}"

    def enclosure(self, verdict: Verdict, quantity: str, decimals: bool = False) -> str:
        """The claim's bounds on either side of `quantity`."""
        claim = verdict.certificate["claim"]
        lower, upper = (claim[end] and data.number(claim[end]) for end in ("lower", "upper"))
        if lower == upper and self.fits(lower) and not decimals:
            return f"{quantity} = {self.number(lower)}"
        write = self.rounded if decimals else self.bound
        if upper is None:
            return rf"{quantity} \ge {write(lower, 'down')}"
        start = "" if lower is None else rf"{write(lower, 'down')} \le "
        return rf"{start}{quantity} \le {write(upper, 'up')}"

    def assumptions(self, verdict: Verdict) -> list[list[str]]:
        """Each as math and plain words in turn, beginning with math."""
        found = []
        for step in conditional_steps(verdict):
            if step.rule == "polar":
                normal = self.polynomial(data.polynomial(step.data["normal"]))
                rest = [
                    "has the same infimum where its gradient is parallel to that of",
                    normal,
                    "as on the whole space",
                ]
            else:
                rest = ["attains its infimum" if step.rule == "gradient" else "is bounded below"]
                rest[0] += " over all real points"
            rest[-1] += ", ignoring the constraints"
            found.append((self.polynomial(step.goal), *rest))
        return [list(parts) for parts in dict.fromkeys(found)]


def function_name(function: str) -> str:
    if function in ("cbrt", "step"):
        return rf"\operatorname{{{function}}}"
    return rf"\arc{function[1:]}" if function in ("asin", "acos", "atan") else rf"\{function}"


def width(formula: str) -> int:
    """Roughly, in characters."""
    return len(re.sub(r"\\penalty\d+|\\[a-zA-Z]+|[{}^_ ]", "", formula))


def added(terms: Sequence[str], gap: str = "") -> str:
    rest = (f" - {gap}{term[1:]}" if term[0] == "-" else f" + {gap}{term}" for term in terms[1:])
    return terms[0] + "".join(rest) if terms else "0"


def positive_first(terms: list[str]) -> list[str]:
    """1 - x - y reads better than -x - y + 1."""
    signs = [term[0] == "-" for term in terms]
    return terms[-1:] + terms[:-1] if all(signs[:-1]) and not all(signs) else terms
