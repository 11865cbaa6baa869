"""The ways in which Unicode and LaTeX spell operators and letters."""

import unicodedata
from functools import lru_cache

from ..problem import expression

LETTER = "A-Za-zΑ-ΡΣ-Ωα-ω"
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_LOWER_GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK = _LOWER_GREEK | {name.title(): letter.upper() for name, letter in _LOWER_GREEK.items()}

# These are symbols of their own, so they must not merge with the plain letters.
VARIANT_LETTERS = {"ϵ": "varepsilon", "ϑ": "vartheta", "ϕ": "varphi", "ϱ": "varrho", "ϖ": "varpi", "ℓ": "ell"}

_OPERATORS = {
    "*": r"* .* · ⋅ ∙ × ∗ \cdot \times \ast",
    "/": r"/ ./ ÷ ⁄ ∕ \div",
    "^": "^ ** .^ ˆ",
    ">=": r">= ≥ ⩾ ≧ \ge \geq \geqslant \geqq",
    "<=": r"<= =< ≤ ⩽ ≦ \le \leq \leqslant \leqq",
    ">": r"> \gt",
    "<": r"< \lt",
    "=": "= ==",
    "{": r"{ \{ \lbrace",
    "}": r"} \} \rbrace",
    "in": r"∈ ∊ \in",
    "and": r"&& ∧ \land \wedge",
    "or": r"∨ \lor \vee",
    "not": r"¬ \neg \lnot",
    "implies": r"==> -> ⇒ ⟹ → \implies \Rightarrow \Longrightarrow \rightarrow",
    "!=": r"!= <> ≠ \ne \neq",
    "union": r"∪ \cup",
    "|": r"| ∣ \vert",
    "\\lvert": r"\lvert",
    "\\rvert": r"\rvert",
    "frac": r"\frac \tfrac \dfrac \cfrac \nicefrac",
    "infinity": r"∞ \infty",
}
OPERATORS = {spelling: kind for kind, spellings in _OPERATORS.items() for spelling in spellings.split()}
OPERATORS |= {symbol: symbol for symbol in "+-()[],;:\n"}

FUNCTIONS = {
    **{name: name for name in [*expression.FUNCTIONS, "min", "max", "cot", "sec", "csc", "log2", "log10"]},
    "ln": "log",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
}
RADICALS = {"√": 2, "∛": 3, "∜": 4, r"\sqrt": 2}


def with_plain_characters(text: str) -> str:
    """Fold typographic forms one for one, which keeps every column where it was."""
    return text if text.isascii() else text.translate({ord(c): _plain(c) for c in set(text)})


@lru_cache(maxsize=1024)
def _plain(character: str) -> str:
    if character in "−–—‐‑‒﹣":
        return "-"
    if character in "\n\x85\u2028\u2029":
        return "\n"
    if character.isspace() or character in "\u200b\u200c\u200d\u200e\u200f\u2060\u2062\ufeff":
        return " "
    name = unicodedata.name(character, "")
    if name.startswith(("MATHEMATICAL ITALIC", "FULLWIDTH")) or character in "µℎ\u2126":
        decomposition = unicodedata.decomposition(character).split()
        return chr(int(decomposition[-1], 16))
    return character
