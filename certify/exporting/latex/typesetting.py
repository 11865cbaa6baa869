"""Formulas that break across lines, and users' text that stays text."""

import re
import unicodedata

from flint import fmpq

from ..display.notation import GREEK, Notation, width

_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_LETTERS = dict(zip("ßæÆœŒøØłŁı", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L", "i"], strict=True))
_MATH = GREEK | {"≤": r"\le", "≥": r"\ge", "≠": r"\ne", "×": r"\times", "−": "-", "∞": r"\infty"}
_MATH |= {"<": "<", ">": ">", "|": "|", "²": "^2", "³": "^3"}
_SPECIAL = {
    **{letter: rf"\{command}{{}}" for letter, command in _LETTERS.items()},
    **{symbol: rf"\ensuremath{{{command}}}" for symbol, command in _MATH.items()},
    # The typewriter font is the only standard one that has all of ASCII.
    **{symbol: rf"\textnormal{{\ttfamily\char{ord(symbol)}}}" for symbol in '\\{}$^_~"`'},
    **{symbol: f"\\{symbol}" for symbol in "#%&"},
    "-": "-{}",
    "–": "--{}",
    "—": "---{}",
    "‘": "{}`",
    "’": "'",
    "“": "{}``",
    "”": "''",
}


class PageNotation(Notation):
    """For a printed page, where lines must break and there is room for more."""

    gap = r"\penalty700\relax "
    list_gap = r"\allowbreak "
    most_digits = 130
    most_characters = 2500
    most_entries = 40
    widest_box = 30

    def pinned(self, name: str, value: fmpq) -> str:
        """A formula that says what `name` is: exactly, or between decimals if the number is long."""
        if self.fits(value):
            return f"{name} = {self.number(value)}"
        return rf"{self.rounded(value, 'down')} \le {name} \le {self.rounded(value, 'up')}"

    def own_letters(self, text: str) -> str:
        """Resolve `@f`, the text's own symbol f: it is set in sans serif if a variable looks like it."""
        used = {symbol.partition("_")[0] for symbol in self._symbols.values()}
        return re.sub("@([A-Za-z])", lambda m: rf"{{\mathsf{{{m[1]}}}}}" if m[1] in used else m[1], text)


def display(formula: str, end: str = "") -> str:
    """A displayed formula. It is inline math in a paragraph of its own, so that TeX itself breaks it."""
    hanging = r"\leftskip=2em \hangindent=2em \lineskip=4pt \lineskiplimit=4pt"
    shape = r"\centering" if width(formula) <= 56 else hanging
    return f"\n\\begin{{flushleft}}{shape}\n$\\displaystyle {formula}{end}$\n\\end{{flushleft}}\n"


def phrase(formula: str, end: str = "") -> str:
    """In the running text if it is short, otherwise displayed."""
    if width(formula) > 24:
        return display(formula, end)
    return "$" + formula.replace(r"\quad", r"\ ") + f"${end}"


def is_abridged(text: str) -> bool:
    return r"\cdots" in text or r"\ldots" in text


def counted(count: int, noun: str) -> str:
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def escaped(text: str) -> str:
    """Any text as inert ASCII. A character that the standard fonts lack is shown by its code point."""
    words = [[_character(c) for c in word] for word in unicodedata.normalize("NFC", text).split()]
    return " ".join(
        (r"\allowbreak{}" if len(word) > 16 or "[U+" in "".join(word) else "").join(word) for word in words
    )


def _character(character: str) -> str:
    if character in _SPECIAL or " " < character <= "~":
        return _SPECIAL.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"[U+{ord(character):04X}]"
