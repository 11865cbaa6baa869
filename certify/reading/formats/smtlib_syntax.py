"""SMT-LIB text to nested lists."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..tokens import Source

_TOKEN = re.compile(
    r"""
      (?P<skipped>\s++|;[^\n]*+)
    | (?P<bracket>[()])
    | (?P<string>(?:"[^"]*+")+)
    | \|(?P<quoted>[^|]*+)\|
    | (?P<word>[^\s();"|]++)
    | (?P<unclosed>.)
    """,
    re.VERBOSE | re.DOTALL,
)


@dataclass(slots=True)
class Form:
    kind: str
    """list, string, word, or quoted for a symbol between bars."""
    text: str
    start: int
    items: list["Form"] = field(default_factory=list)

    @property
    def is_symbol(self) -> bool:
        return self.kind == "quoted" or (self.kind == "word" and self.text[0] not in "0123456789:#")


def commands(source: Source) -> Iterator[Form]:
    opened: list[Form] = []
    for match in _TOKEN.finditer(source.text):
        kind, start = match.lastgroup or "", match.start()
        if kind == "skipped":
            continue
        if kind == "unclosed":
            raise source.error(start, f"this {match[0]} is never closed")
        if match[0] == "(":
            opened.append(Form("list", "", start))
        elif not opened:
            raise source.error(start, "expected a command in brackets")
        else:
            form = opened.pop() if kind == "bracket" else Form(kind, match[kind], start)
            if opened:
                opened[-1].items.append(form)
            else:
                yield form
    if opened:
        raise source.error(opened[0].start, "this bracket is never closed")
