r"""LaTeX in double-quoted TOML, where an escape would eat the start of a command: "\nu" is a line and a u."""

import re
import tomllib
from typing import Any

from ..problem.errors import InputError

_MARK = "\0"
_STRING_OR_COMMENT = re.compile(
    r"""\#.*|'{3}(?s:.*?)'{3,5}|'.*?'|"{3}(?s:\\.|[^\\])*?"{3,5}|"(?>(?:\\.|[^"\\])*)" """, re.VERBOSE
)
# A line may begin with any word, so after \n only these count. The other escapes have no use before a letter.
_N_COMMANDS = (
    "nu ne neq neg ni not notin nabla norm nonumber notag nolimits nicefrac newline noindent nmid nless ngtr "
    "nle nleq nleqslant nge ngeq ngeqslant nexists negthinspace"
)
_ESCAPE = re.compile(
    rf"""\\{{4}}
    | (?P<latex>\\[tfbre][A-Za-z]++|\\(?:{"|".join(_N_COMMANDS.split())})(?![A-Za-z])|\\\\(?=\s))
    | \\.""",
    re.VERBOSE,
)


def load_toml(text: str) -> dict[str, Any]:
    """Floats stay text, as their digits matter. What may be LaTeX stays as typed, behind a mark."""

    def load(source: str) -> dict[str, Any]:
        return tomllib.loads(source, parse_float=lambda numeral: numeral.replace("_", ""))

    def kept(escape: re.Match[str]) -> str:
        return r"\u0000" + escape[0].replace("\\", r"\\") if escape["latex"] else escape[0]

    document = load(text)
    marked = _STRING_OR_COMMENT.sub(lambda s: _ESCAPE.sub(kept, s[0]) if s[0][0] == '"' else s[0], text)
    return document if marked == text else load(marked)


def as_typed(value: object) -> object:
    """For free text, where a wrong guess changes no theorem."""
    return value.replace(_MARK, "") if isinstance(value, str) else value


def check_escapes(column: str, value: object) -> None:
    for item in value if isinstance(value, list) else [value]:
        if isinstance(item, str) and (found := re.search(rf"{_MARK}(\\(?:\\|[A-Za-z]{{1,20}}))", item)):
            raise InputError(
                f"{column} has {found[1]} in double quotes, where TOML takes {found[1][:2]} for an escape; "
                "put LaTeX in 'single quotes', or a space after an escape that is meant"
            )
