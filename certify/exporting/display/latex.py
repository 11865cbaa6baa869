"""Numbers, polynomials, problems and verdicts as LaTeX math, without the enclosing dollars."""

import re
from collections.abc import Iterable, Sequence
from typing import TypeVar

from flint import fmpq

from ...decimals import Direction, decimal, digits_to_separate
from ...kernel import Verdict, data
from ...problem.polynomial import Monomial, Polynomial, natural_key, reading_key
from ...problem.problem import Constraint, Problem
from .outline import conditional_steps

RELATIONS = {">=": r"\ge", ">": ">", "=": "=", "<=": r"\le", "<": "<"}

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
_BOUND_DIGITS = 20
_SUBSCRIPTED = re.compile(r"([^_0-9]+)(?:_?([0-9]{1,6})|_([A-Za-z0-9]{1,6}))")


_Kind = TypeVar("_Kind", bound="Notation")


class Notation:
    """How one text writes its mathematics. Different variables always look different."""

    gap = ""
    """Where a line may break inside a term. MathJax takes no such hint."""
    list_gap = ""
    most_digits = 40
    most_characters = 600
    most_entries = 12
    precision = 12
    """The significant digits of a rounded bound."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._symbols: dict[str, str] = {}
        self._taken: set[str] = set()
        for name in sorted(names, key=len):
            self.symbol(name)

    @classmethod
    def of(cls: "type[_Kind]", verdict: Verdict) -> "_Kind":
        """With enough digits that rounding keeps the verdict's gap."""
        notation = cls(verdict.problem.variables)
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

    def constraint(self, constraint: Constraint) -> str:
        return f"{self.polynomial(constraint.polynomial)} {RELATIONS[constraint.relation]} 0"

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


def added(terms: Sequence[str], gap: str = "") -> str:
    rest = (f" - {gap}{term[1:]}" if term[0] == "-" else f" + {gap}{term}" for term in terms[1:])
    return terms[0] + "".join(rest) if terms else "0"


def positive_first(terms: list[str]) -> list[str]:
    """1 - x - y reads better than -x - y + 1."""
    signs = [term[0] == "-" for term in terms]
    return terms[-1:] + terms[:-1] if all(signs[:-1]) and not all(signs) else terms


def optimum_name(verdict: Verdict) -> str:
    attained = verdict.reach is not None and verdict.reach.attained and verdict.floor == verdict.ceiling
    return ((r"\inf", r"\sup"), (r"\min", r"\max"))[attained][verdict.problem.sense == "maximize"]


def number_latex(value: fmpq) -> str:
    return Notation().number(value)


def polynomial_latex(polynomial: Polynomial) -> str:
    return Notation(polynomial.variables).polynomial(polynomial)


def problem_latex(problem: Problem) -> str:
    return _aligned(_problem_rows(problem, Notation(problem.variables), problem.sense))


def verdict_latex(verdict: Verdict) -> str:
    problem, notation = verdict.problem, Notation.of(verdict)
    rows = _problem_rows(problem, notation, "claim" if problem.sense == "prove" else problem.sense)
    for parts in notation.assumptions(verdict):
        text = " ".join(rf"\text{{ {part} }}" if i % 2 else part for i, part in enumerate(parts))
        rows.append(("assuming that", text))
    return _aligned(
        [*rows, ("then" if verdict.assumptions else "certified:", _conclusion(verdict, notation))]
    )


def _conclusion(verdict: Verdict, notation: Notation) -> str:
    claim = verdict.certificate["claim"]
    if verdict.kind == "bounds":
        return notation.enclosure(verdict, rf"{{{optimum_name(verdict)}}}")
    if verdict.kind == "unbounded":
        return r"{\inf} = -\infty" if verdict.problem.sense == "minimize" else r"{\sup} = +\infty"
    if verdict.kind == "relaxation":
        degrees = notation.listed([str(degree) for degree in claim["degrees"]], ", ")
        about = rf"\text{{ of the sum-of-squares relaxation with multiplier degrees }} {degrees}"
    elif verdict.kind == "density_hierarchy":
        box = notation.listed(box_sides(claim["box"], notation))
        about = (
            rf"\text{{ of the {claim['measure'].title()} hierarchy at degree {claim['degree']} on }} {box}"
        )
    else:
        words = {
            "infeasible": "no point is feasible",
            "holds": "the claim holds",
            "fails": "the claim is false",
        }
        return rf"\text{{{words[verdict.kind]}}}"
    return notation.enclosure(verdict, r"\text{value}") + rf" \\ & \text{{for the value}} {about}"


def box_sides(box: dict[str, list[str]], notation: Notation) -> list[str]:
    ends = {name: [notation.number(data.number(end)) for end in side] for name, side in box.items()}
    return [rf"{low} \le {notation.symbol(name)} \le {high}" for name, (low, high) in ends.items()]


def _problem_rows(problem: Problem, notation: Notation, label: str) -> list[tuple[str, str]]:
    head = (
        notation.inequality(problem) if problem.sense == "prove" else notation.polynomial(problem.objective)
    )
    constraints = notation.listed([notation.constraint(c) for c in problem.constraints], r", \\ & ")
    return [(label, head)] + [("subject to", constraints)] * bool(constraints)


def _aligned(rows: list[tuple[str, str]]) -> str:
    body = r" \\ ".join(rf"\text{{{label}}}\quad & {math}" for label, math in rows)
    return rf"\begin{{aligned}} {body} \end{{aligned}}"
