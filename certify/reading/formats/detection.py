"""Which format a text is in, by its file's extension or else by its content. Readers are imported late."""

import os
import re

from ...problem.problem import Problem
from ..decoding import read_text

_EXTENSIONS = {".json": "poema", ".gms": "gams", ".lp": "lp", ".mps": "mps", ".qps": "mps", ".nl": "nl"}
_EXTENSIONS |= {".smt2": "smtlib", ".smt": "smtlib"}
_OPENINGS = {
    "poema": re.compile(r'\s*+\{\s*+"'),
    "smtlib": re.compile(
        r"(?>(?:\s++|;[^\n]*+)*)\(\s*+(?:set-(?:logic|info|option)|declare-(?:fun|const))\s"
    ),
    "nl": re.compile(r"\s*+g[0-9]++[ \t]++[0-9]"),
    "mps": re.compile(
        r"(?>(?:\*[^\n]*+|\n)*)(?:NAME\b[^\n]*+\n|OBJSENSE\b|ROWS\s)(?s:.*?)^ENDATA\b", re.MULTILINE
    ),
}
_LP_END = re.compile(r"[\w\]][ \t]*+\n\s*+end\Z", re.IGNORECASE)


def parse_other_format(text: str, label: str) -> Problem | None:
    """None for the `.pop` notation."""
    stem, extension = os.path.splitext(re.sub(r"(?i)\.gz\Z", "", label))
    match _EXTENSIONS.get(extension.lower()) or _by_content(text):
        case "poema":
            from .poema import parse_poema

            return parse_poema(text, label)
        case "gams":
            from .gams import parse_gams

            return parse_gams(text, label)
        case "lp":
            from .lp import parse_lp

            return parse_lp(text, label)
        case "mps":
            from .mps import parse_mps

            return parse_mps(text, label)
        case "nl":
            from .nl import parse_nl

            beside = [
                _names(stem + suffix) if extension.lower() == ".nl" else [] for suffix in (".col", ".row")
            ]
            return parse_nl(text, label, *beside)
        case "smtlib":
            from .smtlib import parse_smtlib

            return parse_smtlib(text, label)
    return None


def _by_content(text: str) -> str | None:
    for name, opening in _OPENINGS.items():
        if opening.match(text):
            return name
    code = re.sub("#.*", "", text)
    if ".." in code and re.search("=[eElLgG]=", code):
        return "gams"
    return "lp" if _LP_END.search(text.rstrip()[-200:]) and re.search("[<>=]", code) else None


def _names(path: str) -> list[str]:
    paths = [name for name in (path, f"{path}.gz") if os.path.isfile(os.path.expanduser(name))]
    return [line.strip() for line in read_text(paths[0]).split("\n") if line.strip()] if paths else []
