"""GAMS text to statements of tokens."""

import re
from collections.abc import Iterator

from ...problem.errors import InputError
from ..expansion import Expansion
from ..numerals import NUMERAL
from ..tokens import Source, Token

_RELATIONS = {"=e=": "=", "=l=": "<=", "=g=": ">=", "=n=": None}
_SYMBOLS = {"**": "^", "[": "(", "]": ")", "{": "(", "}": ")"}

_TOKEN = re.compile(
    rf"""
      (?P<skipped>^\*[^\n]*+|^\$ontext\b.*?(?:^\$offtext\b[^\n]*+|\Z)|\s++|%\w++%)
    | (?P<directive>^\$[^\n]*+)
    | (?P<relation>=[elgn]=)
    | (?P<number>{NUMERAL})
    | (?P<word>[a-z][a-z0-9_]*+)
    | (?P<text>"[^"\n]*+"|'[^'\n]*+')
    | (?P<symbol>\*\*|\.\.|[-+*/()\[\]{{}},;.=:])
    | (?P<other>.)
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE | re.IGNORECASE | re.ASCII,
)
# Listing options, labels, and the hook that GAMS Convert writes, which does nothing unless the caller asks.
_IDLE_DIRECTIVE = re.compile(
    r"\$ *+(?:(?:on|off)(?:listing|digit|sym\w*|uel\w*|empty|upper|dollar)\b|s?title\b|eject\b"
    r"|label\b|if ++not ++'%gams\.u1%' *+== *+'')",
    re.IGNORECASE,
)
_CONDITION = re.compile(r"\$ *+if ++(not ++)?set ++(\w++) ++(?=\S)")
_SETTING = re.compile(r"\$ *+set\b *+(?!%)(\w*+) *+(\w*+)")


def gams_statements(source: Source, expansion: Expansion) -> Iterator[list[Token]]:
    """The value of a word is its text in lower case."""
    statement: list[Token] = []
    settings: dict[str, str] = {}
    for match in _TOKEN.finditer(source.text):
        if match.lastgroup == "skipped":
            if match[0][0] == "%":
                value = settings.get(match[0].strip("%").lower())
                if not (value and statement and statement[-1].value == "using"):
                    raise source.error(match.start(), "compile-time variables are not supported")
                statement.append(Token("word", value, match.start(), match.end(), source))
            continue
        token = Token(match.lastgroup or "", match[0].lower(), match.start(), match.end(), source)
        if token.kind == "directive":
            _obey(token, settings)
        elif token.value != ";":
            statement.append(_with_meaning(token, expansion))
        elif statement:
            yield statement
            statement = []
    if statement:
        yield statement


def _obey(directive: Token, settings: dict[str, str]) -> None:
    """As GAMS does when nothing is set on its command line."""
    text = directive.value
    if condition := _CONDITION.match(text):
        if (condition[2] in settings) == bool(condition[1]):
            return
        text = text[condition.end() :]
    if setting := _SETTING.match(text):
        settings[setting[1]] = setting[2]
    elif not _IDLE_DIRECTIVE.match(text):
        raise directive.error("this dollar directive is not supported")


def _with_meaning(token: Token, expansion: Expansion) -> Token:
    if token.kind == "other":
        raise token.error(f"unexpected character {token.text!r}")
    if token.kind == "symbol":
        token.kind = _SYMBOLS.get(token.value, token.text)
    elif token.kind == "relation":
        token.value = _RELATIONS[token.value]
    elif token.kind == "number":
        try:
            token.value = expansion.numeral(token.value)
        except InputError as error:
            raise token.placed(error) from None
    return token
