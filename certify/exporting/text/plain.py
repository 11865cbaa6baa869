"""The paragraphs of the LaTeX proof as plain text, with the problem's formulas in the `.pop` notation."""

import re
from collections.abc import Iterable, Sequence

from flint import fmpq

from ...decimals import Direction, decimal
from ...problem.hypotheses import Hypothesis
from ...problem.polynomial import Monomial, Polynomial, monomial_text
from ..latex.typesetting import PageNotation

_SILENT = "left right big bigl bigr Big Bigl Bigr displaystyle allowbreak relax quad qquad"
_WORDS = dict.fromkeys(_SILENT.split(), "") | {
    "ge": ">=",
    "le": "<=",
    "ne": "!=",
    "cdot": "*",
    "to": "->",
    "mapsto": "->",
    "circ": "o",
    "land": "and",
    "lor": "or",
    "lnot": "not",
    "Rightarrow": "implies",
    "subseteq": "in",
    "ldots": "...",
    "cdots": "...",
    "infty": "infinity",
    "nabla": "grad",
    "ell": "l",
    "int": "integral",
    "lvert": "abs(",
    "rvert": ")",
    "arctan": "atan",
    "arcsin": "asin",
    "arccos": "acos",
}
_FONTS = r"\\(?:text|textsc|textbf|texttt|emph|operatorname|mathbb|mathsf|mathit|mathrm|boldsymbol)"
_GROUP = r"\{([^{}]*)\}"


class PlainNotation(PageNotation):
    gap = list_gap = ""
    times = "*"
    most_entries = most_characters = 10**9

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._names = set(names)
        super().__init__()

    def symbol(self, name: str) -> str:
        return name

    def own_letters(self, text: str) -> str:
        """The text's own symbol f gets a prime if a variable has that name."""
        return re.sub("@([A-Za-z])", lambda found: found[1] + "'" * (found[1] in self._names), text)

    def number(self, value: fmpq) -> str:
        return str(value)

    def rounded(self, value: fmpq, direction: Direction) -> str:
        return decimal(value, direction, self.precision)

    def monomial(self, monomial: Monomial) -> str:
        return monomial_text(monomial) if monomial else ""

    def term(self, coefficient: fmpq, factors: str) -> str:
        if factors and abs(coefficient) == 1:
            return "-" * (coefficient < 0) + factors
        return "*".join(filter(None, [str(coefficient), factors]))

    def polynomial(self, polynomial: Polynomial) -> str:
        return str(polynomial)

    def constraint(self, hypothesis: Hypothesis) -> str:
        return super().constraint(hypothesis).replace(r"\in \mathbb{Z}", "is an integer")

    def listed(self, entries: Sequence[str], separator: str = ", ") -> str:
        return separator.join(entries)


def _atom(text: str) -> str:
    return text if re.fullmatch(r"[\w']+", text) else f"({text})"


def _without_innermost_braces(text: str) -> str:
    for pattern, plain in (
        (rf"\\frac{_GROUP}{_GROUP}", lambda found: f"({_atom(found[1])}/{_atom(found[2])})"),
        (rf"\\sqrt\[(\d+)\]{_GROUP}", lambda found: f"{_atom(found[2])}^(1/{found[1]})"),
        (rf"\\sqrt{_GROUP}", lambda found: f"sqrt({found[1]})"),
        (rf"{_FONTS}{_GROUP}", lambda found: found[1]),
        (rf"([_^]){_GROUP}", lambda found: found[1] + _atom(found[2])),
    ):
        text = re.sub(pattern, plain, text)
    return text


def plain(paragraph: str) -> str:
    """A displayed formula gets a line of its own."""
    text = re.sub(r"\s*\\begin\{flushleft\}[^$]*\$", "\n\t", paragraph)
    text = re.sub(r"\s*\\end\{flushleft\}\s*", "\n", text).replace(r" \, ", "*")
    while (simpler := _without_innermost_braces(text)) != text:
        text = simpler
    text = re.sub(r"\\([A-Za-z]+)", lambda found: _WORDS.get(found[1], found[1]), text)
    text = re.sub(r"\\[ ,;]|~", " ", text)
    lines = re.sub(r"[{}$]", "", text).strip(" \n").splitlines()
    return "\n".join("    " * line.startswith("\t") + " ".join(line.split()) for line in lines)
