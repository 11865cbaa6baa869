"""GAMS text to statements of tokens."""

import re
from collections.abc import Iterator

from ..problem.errors import InputError
from .expansion import Expansion
from .numerals import NUMERAL
from .tokens import Source, Token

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
# Listing options, and the two hooks that GAMS Convert writes, which do nothing unless the caller asks.
_IDLE_DIRECTIVE = re.compile(
    r"\$ *+(?:(?:on|off)(?:listing|digit|sym\w*|uel\w*|empty|upper|dollar)\b|s?title\b|eject\b"
    r"|if ++not ++set ++\w++ ++\$set\b|if ++not ++'%gams\.u1%' *+== *+'')",
    re.IGNORECASE,
)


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
            if not _IDLE_DIRECTIVE.match(token.value):
                raise token.error("this dollar directive is not supported")
            if default := re.search(r"\$set +(\w+) +(\w+)", token.value):
                settings.setdefault(default[1], default[2])
        elif token.value != ";":
            statement.append(_with_meaning(token, expansion))
        elif statement:
            yield statement
            statement = []
    if statement:
        yield statement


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
