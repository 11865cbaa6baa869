"""Typed, pasted or LaTeX text to tokens."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache

from flint import fmpq

from ..problem.errors import InputError
from ..problem.problem import NAME
from . import advice
from .expansion import Expansion
from .numerals import NUMERAL, numeral_value
from .spellings import (
    FUNCTIONS,
    GREEK,
    LETTER,
    OPERATORS,
    RADICALS,
    SUBSCRIPTS,
    SUPERSCRIPTS,
    VARIANT_LETTERS,
    with_plain_characters,
)
from .tokens import BigSign, Source, Token, quote

_TEXT = r"\\(?:text(?:rm|bf|it|normal)?|math(?:rm|it)|mbox|operatorname\*?)\ *\{"
_SPELLED_LETTERS = "|".join([*GREEK, *VARIANT_LETTERS.values()])
_REALS = r"(?:ℝ|\\mathbb\ *(?:\{R\}|R)|\\R\b)(?:\^(?:\w|\{\w+\})|[²³ⁿ])?"
_NUMBERS = r"(?:[ℝℤℕ]|\\mathbb\ *(?:\{[RZN]\}|[RZN])|\\[RZN](?![A-Za-z]))"
_SIGN = r"(?:_\{\ *+(?:>=?|≥|\\geq?)\ *+0\ *+\}|[_^](?:[+*]|\{[+*]\})|_0|_\{0\})"
_RANGE = r"\.\.(?=\ *+[-\w()\\∞])"
_PERMUTED = r"(?:cyc(?:lic)?|sym(?:metric)?)"
_SUBJECT_TO = r"(?i:subject[\ \t-]++to\b|such[\ \t]++that\b|s\.\ ?t\b\.?)"
_FOR_ALL = r"(?i:for[\ \t]++(?:all|every|each|any)\b)"

# Groups are atomic and never possessive: Python 3.11.2, for one, matches possessive groups wrongly.
_TOKEN = re.compile(
    rf"""[ \t]*+(?:
    # Machine-written factors such as *x1^2*x7, taken in one step, where nothing binds to them more tightly.
      (?P<monomial>(?>(?:\ ?\*\ ?[A-Za-z](?>(?:_?[0-9]++)?)(?>(?:(?:\^|\*\*)[1-9][0-9]{{0,3}})?)
        (?=\ ?(?:\*(?!\*)|[-+)<>=])|\Z))+))
    | (?P<number>[0-9]++(?={_RANGE})|{NUMERAL})
    | (?P<subject>{_SUBJECT_TO}|{_TEXT}\ *+{_SUBJECT_TO}[\ :]*+\}})
    | (?P<forall>{_FOR_ALL}|∀|\\forall(?![A-Za-z])|{_TEXT}\ *+{_FOR_ALL}\ *+\}})
    | (?P<word>
        (?: (?P<letters>[{LETTER}_](?>(?:[{LETTER}0-9]|_(?!\{{))*))
          | \\(?P<spelled>{_SPELLED_LETTERS})(?![A-Za-z])
          | (?P<variant>[{"".join(VARIANT_LETTERS)}])
          | {_TEXT}\ *+(?P<upright>{NAME.pattern})[\ :]*+\}} )
        (?: (?P<power>\^[0-9]++|\^\{{[0-9]++\}}|[⁰¹²³⁴-⁹]++)?
            (?P<index>_\{{[{LETTER}0-9,\ ]++\}}|_[0-9]++|_[{LETTER}]|[₀-₉]++)
          | (?P<bracketed>(?<!\b[iI][nN])(?>(?:\[\ *+[0-9][0-9,\ ]*+\])+)) )? )
    | (?P<sense>\\(?:min|max|inf|sup)(?![A-Za-z])(?:\\limits)?
        (?:_[A-Za-z]|_\{{(?>(?:(?!\bin\b)[\w,()\ ]|\\(?:{_SPELLED_LETTERS}))+)
            (?:\\in\ *+{_REALS})?\ *+\}})?)
    | (?P<numbers>{_NUMBERS}{_SIGN}|(?!{_REALS}){_NUMBERS}(?:\^(?:\w|\{{\w+\}})|[²³ⁿ])?)
    | (?P<reals>{_REALS})
    | (?P<big>(?:\\(?:sum|prod)(?![A-Za-z])|[∑∏])(?:\\(?:no)?limits)?
        (?:\ *+_(?:\{{?\ *+{_TEXT}\ *+{_PERMUTED}\ *+\}}(?:\ *+\}})?
            | \{{(?:\\rm)?\ *+{_PERMUTED}\ *+\}}|{_PERMUTED}\b|(?=\{{)|[A-Za-z]))?)
    | (?P<bar>\\(?:left|right|[bB]igg?[lr])\ *+(?:\||\\vert(?![A-Za-z])))
    | (?P<superscript>[⁺⁻]?[⁰¹²³⁴-⁹]++)
    | (?P<fraction>\\[td]?frac\ *+[0-9]\ *+[0-9]|[¼-¾⅐-⅞])
    | (?P<newline>\\\\(?:\[[0-9.]++[a-z]{{2}}\])?)
    | (?P<skipped>\#[^\n]*+|[$\f\v]|~(?!=)|\\[ \t]*+\n|\\[,;:!\ ()\[\]]|\.(?=[ \t$]*+(?:\n|\Z))|\Z
        | \\begin\{{(?:array|alignat\*?)\}}\{{\w++\}}|\\(?:begin|end|label)\{{[\w*:-]++\}}
        | \\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|textstyle|nonumber|notag)(?![A-Za-z]))
    | (?P<symbol>{_RANGE}|==>|->|\\log_|\*\*|\.[*/^]|[<>=!~/]=|=[<>]|<>|&&|\\[A-Za-z]++|\\.|.)
    )""",
    re.VERBOSE | re.DOTALL,
)


def scan(source: Source, expansion: Expansion) -> list[Token]:
    text = with_plain_characters(source.text)
    # In a LaTeX table & only aligns; elsewhere it joins constraints.
    ampersand = None if "\\\\" in text or "\\begin" in text else "and"
    tokens: list[Token] = []
    for match in _TOKEN.finditer(text):
        group = match.lastgroup or ""
        spelling, (start, end) = match[group], match.span(group)
        token = Token(group, spelling, start, end, source)
        if group == "symbol":
            if spelling[0] == "&" and not ampersand:
                continue
            token.kind = OPERATORS.get(spelling, "")
            if not token.kind:
                token = _rare_symbol(token)
        elif group == "number":
            try:
                token.value = expansion.numeral(spelling)
            except InputError as error:
                raise token.placed(error) from None
        elif group == "monomial":
            tokens.append(Token("*", "*", start, start + 1, source))
            token.start += 1
            factors = spelling[1:].replace(" ", "").replace("**", "^").split("*")
            token.value = tuple(map(_power_of_variable, factors))
        elif group not in ("subject", "reals", "forall"):
            tokens += _translate(token, match)
            continue
        tokens.append(token)
    return tokens


def plain_names(spellings: Sequence[str]) -> list[str]:
    """Valid names for the distinct symbols of another system, as typing them would give."""
    owners: dict[str, str] = {}
    for spelling in spellings:
        name = _plain_name(spelling)
        if name in owners:
            pair = f"{quote(owners[name])} and {quote(spelling)}"
            raise InputError(f"two different variables, {pair}, would both be {quote(name)}; rename one")
        owners[name] = spelling
    return list(owners)


def _plain_name(spelling: str) -> str:
    if NAME.fullmatch(spelling):
        return spelling
    try:
        tokens = scan(Source(spelling), Expansion())
    except InputError:
        tokens = []
    if len(tokens) == 1 and tokens[0].kind in ("word", "name"):
        return str(tokens[0].value)
    name = "_".join(re.findall(f"[{LETTER}0-9]+", spelling.replace("'", " prime")))
    return name if NAME.fullmatch(name) else f"v_{name}"


@lru_cache(maxsize=1 << 16)
def _power_of_variable(text: str) -> tuple[str, int]:
    name, _, exponent = text.partition("^")
    return name, int(exponent or 1)


def _translate(token: Token, match: re.Match[str]) -> Iterator[Token]:
    spelling = token.value
    if token.kind == "word":
        yield _word(token, match)
        if match["power"]:
            yield from _exponent(token, match["power"].strip("^{}"))
    elif token.kind == "superscript":
        if match.start() < token.start:
            raise token.error("a superscript must follow its base directly; if it is not one, save as UTF-8")
        yield from _exponent(token, spelling)
    elif token.kind == "fraction":
        digits = re.findall(
            "[0-9]+" if len(spelling) == 1 else "[0-9]", unicodedata.normalize("NFKC", spelling)
        )
        if not int(digits[1]):
            raise token.error("division by zero")
        yield token.recast("number", fmpq(*map(int, digits)))
    elif token.kind == "sense":
        yield token.recast("word", {"inf": "min", "sup": "max"}.get(spelling[1:4], spelling[1:4]))
    elif token.kind == "newline":
        yield token.recast("\n")
    elif token.kind == "bar":
        yield token.recast("\\lvert" if re.match(r"\\(left|[bB]igg?l)", spelling) else "\\rvert")
    elif token.kind == "big":
        over = next((word for word in ("cyc", "sym") if word in spelling), "index")
        yield token.recast("sum" if spelling.startswith(("∑", r"\sum")) else "prod", BigSign(over, False))
    elif token.kind == "numbers":
        yield token.recast("numbers", _number_set(token))


def _number_set(token: Token) -> tuple[bool, str]:
    """Whether its members are integers, and their relation to 0."""
    spelling = token.value.translate(str.maketrans("ℝℤℕ", "RZN", "{} "))
    letter, sign = re.findall("([RZN])(.*)", spelling)[0]
    if sign == "_>0" or (letter, sign) in [("Z", "^+"), ("N", "^+"), ("N", "^*"), ("N", "_+")]:
        return letter != "R", ">"
    if sign[-1:] in ("+", "*") or (sign == "_0" and letter != "N"):
        raise token.error("authors differ on whether this set holds 0; write a relation, such as x > 0")
    return letter != "R", ">=" if letter == "N" or sign[:1] == "_" else ""


def _word(token: Token, match: re.Match[str]) -> Token:
    letters, index = match["letters"], match["index"] or match["bracketed"]
    if letters and not index:
        return token
    spelled = match["spelled"]
    base = letters or match["upright"] or GREEK.get(spelled, spelled) or VARIANT_LETTERS[match["variant"]]
    indices = re.findall(f"[{LETTER}0-9]+", (index or "").translate(SUBSCRIPTS))
    may_be_keyword_or_product = (letters and len(letters) > 1) or (match["upright"] and not index)
    return token.recast("word" if may_be_keyword_or_product else "name", "_".join([base, *indices]))


def _exponent(token: Token, spelling: str) -> Iterator[Token]:
    yield token.recast("^")
    try:
        value = numeral_value(spelling.translate(SUPERSCRIPTS).removeprefix("+"))
    except InputError as error:
        raise token.placed(error) from None
    yield Token("number", value, token.end - len(spelling), token.end, token.source)


def _rare_symbol(token: Token) -> Token:
    spelling = token.value
    if spelling in ("&", ".."):
        return token.recast("and" if spelling == "&" else "..")
    if spelling in RADICALS:
        return token.recast("radical", RADICALS[spelling])
    if spelling[0] == "\\" and (spelling[1:] in FUNCTIONS or spelling == r"\log_"):
        return token.recast("function", FUNCTIONS.get(spelling[1:], "log_"))
    if spelling in ("~=", "/="):
        cause = f"{quote(spelling)} is ambiguous; write != for 'not equal'"
    elif spelling[1:].lstrip("lr") in advice.UNREAD_FUNCTIONS:
        cause = advice.function(spelling[1:].lstrip("lr"))
    elif spelling == "=>":
        cause = "'=>' is ambiguous; write >= or 'implies'"
    elif spelling in advice.UNREAD_SIGNS:
        cause = f"unexpected {quote(spelling)}; {advice.UNREAD_SIGNS[spelling]}"
    elif spelling in ("∃", r"\exists", "⇔", "⟺", r"\iff", r"\Leftrightarrow"):
        cause = advice.UNREAD_WORDS["exists" if spelling in ("∃", r"\exists") else "iff"]
    elif spelling == "." and token.source.text.endswith(
        ("np", "numpy", "math", "sp", "sympy"), 0, token.start
    ):
        cause = "unexpected '.'; write a function without its module, as in exp(x)"
    elif spelling in (".", "…", "⋯", r"\dots", r"\cdots", r"\ldots"):
        cause = f"unexpected {quote(spelling)}; a number has at most one point; {advice.SUM}"
    elif spelling[0] == "\\":
        cause = f"unknown LaTeX command {spelling[:40]!r}".replace("\\\\", "\\")
    elif spelling.isascii():
        cause = f"unexpected character {spelling!r}"
    else:
        name = unicodedata.name(spelling, f"U+{ord(spelling):04X}")
        cause = f"unexpected character {spelling!r} ({name}); if you did not type it, save the file as UTF-8"
    raise token.error(cause)
