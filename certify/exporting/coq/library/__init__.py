"""The Coq sources of the module `Checker`."""

import re
from importlib.resources import files

ALGEBRA = ("expressions", "logic", "means", "identities", "continuity", "witnesses")
"""All that version 1 needs."""

_OPTIONAL = (
    "formulas",
    "statements",
    "rules",
    "symmetry",
    "operations",
    "powers",
    "elementary",
    "table",
    "taylor",
    "envelopes",
    "numbers",
)
"""Each may use those before it."""
ALL = (*ALGEBRA, "functions", *_OPTIONAL)

_DECLARED = re.compile(r"^(?:Lemma|Definition|Fixpoint|Ltac) (\w+)", re.MULTILINE)


def source(*parts: str) -> str:
    return "\n".join((files(__package__) / f"{part}.v").read_text(encoding="utf-8") for part in parts)


def needed(text: str) -> list[str]:
    """The parts that the text uses. Without analysis, a theorem rests on fewer axioms."""
    parts: list[str] = []
    for part in reversed(_OPTIONAL):
        if not set(re.findall(r"[\w']+", text)).isdisjoint(_DECLARED.findall(source(part))):
            parts.insert(0, part)
            text += re.sub(r"\(\*.*?\*\)", "", source(part), flags=re.DOTALL)
    return [*ALGEBRA, "functions" if "powers" in parts else "no_functions", *parts]
