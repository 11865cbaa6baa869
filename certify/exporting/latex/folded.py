"""The folded proof that the text export prints, typeset."""

from collections.abc import Iterator

from ...kernel import Verdict
from ..display.folded.lines import Line, concise_lines
from ..display.formulas import formula_latex
from ..display.outline import bound_steps, walk
from .typesetting import PageNotation, display, is_abridged

_MOST_CHARACTERS = 3000
_FEW_STEPS = 4
"""So few have no bookkeeping to fold, and are printed with their arguments."""


def _typeset(line: Line, notation: PageNotation) -> str:
    if line.is_displayed:
        formula, sign, *_ = (p if isinstance(p, str) else formula_latex(p, notation) for p in line.parts)
        return display(formula + sign.replace(">=", r"\ge") + "0", ".")
    text = "".join(p if isinstance(p, str) else f"${formula_latex(p, notation)}$" for p in line.parts)
    return text.replace("$ = $", " = ") + " "


def _paragraphs(lines: list[Line], notation: PageNotation) -> Iterator[str]:
    text, depth = "", 0
    for line in lines:
        if line.depth < depth:
            yield text
            text = ""
        text, depth = text + _typeset(line, notation), line.depth
    yield text


def paragraphs(verdict: Verdict, notation: PageNotation) -> list[str] | None:
    """None if numbered steps serve better. Without indents, only one level of cases can be followed."""
    lines = concise_lines(verdict, _MOST_CHARACTERS)
    if lines is None or any(
        line.depth > 1 or (line.parts[-1] == ":" and line.parts[0] != "If ") for line in lines
    ):
        return None
    has_orbits = any("sum_" in str(line) for line in lines)
    if not has_orbits and len(list(walk(bound_steps(verdict)))) <= _FEW_STEPS:
        return None
    told = list(_paragraphs(lines, notation))
    return None if any(map(is_abridged, told)) else told
