"""The audit as one HTML page, with no script and nothing to fetch."""

import re
from collections.abc import Iterator
from html import escape
from importlib.resources import files

from ...problem.notation import node_texts
from ..claims import Claim
from ..printed import Extended, is_finite
from ..results import AuditedClaim, Tally
from .tables import clipped, links_of, one_line

_MEANINGS = {
    "confirmed": "true as printed",
    "rounding": "false as printed, true within one unit of the last digit",
    "refuted": "false, by more than the last digit",
    "undecided": "no certificate settles it",
    "error": "the row is unreadable",
}
_HEADINGS = ("Claim", "Verdict", "Printed", "Certified", "Comparison", "Safe to print", "Proof")
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_SIGNS = {">=": "≥", "<=": "≤", "!=": "≠", "-": "−", "*": "\u202f", "**": "^", "inf": "∞"}
_TOKEN = re.compile(r"(?:\^|\*\*)[0-9]+|[0-9.]+(?:e[-+]?[0-9]+)?|[^\W\d]\w*|[<>!]=|\*\*|\*(?= ?[0-9.])|.")
_UNREAD = "<b>not read</b>"
_LONGEST_FORMULA = 3000
_SCALE_WIDTH, _SCALE_MARGIN = 150, 18


def _text(text: str) -> str:
    return escape(one_line(text))


def _formula(text: str) -> str:
    """Plain notation with raised powers, lowered indices and proper signs. It wraps like prose."""

    def typeset(match: re.Match[str]) -> str:
        token = match[0]
        if power := re.fullmatch(r"(?:\^|\*\*)([0-9]+)", token):
            return f"<sup>{power[1]}</sup>"
        if token == "*" and re.match(r" ?[0-9.]", match.string[match.end() : match.end() + 2]):
            return "·"
        if token not in _SIGNS and (name := re.fullmatch(r"([^\W\d]\w*?)_?([0-9]*)", token)):
            return f"<var>{name[1]}</var>" + f"<sub>{name[2]}</sub>" * bool(name[2])
        return escape(_SIGNS.get(token, token))

    return f'<span class="math">{_TOKEN.sub(typeset, clipped(one_line(text), _LONGEST_FORMULA))}</span>'


def _expanded(text: str) -> str:
    """A polynomial as we print it. Brackets keep a term's variables out of its denominator."""
    return _formula(re.sub(r"(?<![\w^/])([0-9]+/[0-9]+)(?=\*)", r"(\1)", clipped(text, _LONGEST_FORMULA)))


def _statement(claim: Claim) -> str:
    """The problem as understood; and as typed, since expanding hides the shape of a decomposition."""
    if text := claim.question.program_text:
        return f"<div><b>program</b><span>{escape(text)}</span></div>"
    problem = claim.question.problem
    head = str(problem.objective) + f" {problem.relation} {problem.right}" * (problem.sense == "prove")
    constraints = [*map(str, problem.constraints)]
    if problem.statement:
        head, *constraints = node_texts(
            [problem.statement.head, *problem.statement.constraints], problem.stated_variables
        )
    constraints += [f"integer {', '.join(problem.integers)}"] * bool(problem.integers)
    title = "claim" if problem.sense == "prove" else problem.sense
    lines: list[tuple[str, str]] = [(title, _expanded(head))]
    if claim.typed and re.sub(r"\s", "", claim.typed) != head.replace(" ", ""):
        lines = [(title, _formula(claim.typed)), ("read as", _expanded(head))]
    if constraints:
        lines.append(("subject to", _expanded(", ".join(constraints))))
    return "".join(f"<div><b>{label}</b><span>{formula}</span></div>" for label, formula in lines)


def _scale(entry: AuditedClaim) -> str:
    """A number line with the enclosure, and behind it the values for which the claim would be true."""
    number, known = entry.claim and entry.claim.number, entry.enclosure
    if not (number and known and is_finite(number.printed.value)):
        return ""
    value, unit = number.printed.value, number.printed.unit
    marks = [value - unit, value + unit, *filter(is_finite, [known.low, known.high])]
    low, high = (min(marks), max(marks)) if min(marks) < max(marks) else (value - 1, value + 1)

    def at(x: Extended) -> float:
        if not is_finite(x):
            return _SCALE_WIDTH * (x > 0)
        return _SCALE_MARGIN + float((x - low) / (high - low)) * (_SCALE_WIDTH - 2 * _SCALE_MARGIN)

    def line(style: str, start: Extended, end: Extended) -> str:
        return f'<path class="{style}" d="M{at(start):.1f} 10H{at(end):.1f}"/>'

    return (
        f'<svg viewBox="0 0 {_SCALE_WIDTH} 20" role="img" aria-label="printed value against the enclosure">'
        + line("allowed", number.true_for.low, number.true_for.high)
        + f'<path class="axis" d="M0 10H{_SCALE_WIDTH}"/><path class="printed" d="M{at(value):.1f} 1V19"/>'
        + line("enclosure", known.low, known.high)
        + "</svg>"
    )


def _row(entry: AuditedClaim) -> str:
    remarks = [entry.source, clipped(entry.reason, _LONGEST_FORMULA), entry.note]
    about = f"<strong>{_text(entry.id)}</strong>" + "".join(
        f"<small>{_text(r)}</small>" for r in remarks if r
    )
    printed = f"<code>{_text(entry.printed.text)}</code>" if entry.printed else ""
    corrected = entry.corrected or ""
    cells = [
        about,
        f'<span class="badge">{entry.verdict}</span>',
        f"{printed}<small class='kind'>{_text(entry.kind)}</small>",
        f"<code>{_text(entry.certified)}</code>",
        _scale(entry),
        f"<code>{_text(corrected)}</code>" if entry.printed else _expanded(corrected),
        " ".join(f'<a href="{link}">{word}</a>' for link, word in links_of(entry).items()),
    ]
    return f'<tr class="{entry.verdict}">{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>\n'


def _table(audit: Tally) -> Iterator[str]:
    """Neighbouring claims about one problem stand under it together."""
    yield f"<table><thead><tr>{''.join(f'<th>{heading}</th>' for heading in _HEADINGS)}</tr></thead>\n"
    shown = None
    for entry in audit:
        statement = _statement(entry.claim) if entry.claim else _UNREAD
        if statement != shown:
            yield "</tbody>" * (shown is not None) + "<tbody>"
            yield f'<tr class="problem"><td colspan="{len(_HEADINGS)}">{statement}</td></tr>\n'
            shown = statement
        yield _row(entry)
    yield "</tbody></table>\n"


def page(audit: Tally) -> Iterator[str]:
    title = f"Audit of {_text(audit.title)}"
    style = files(__package__).joinpath("page.css").read_text("utf-8")
    yield f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{title}</title><style>{style}</style></head><body>
<h1>{title}</h1>
<p>{audit.summary}. Each decided claim rests on a certificate that was checked in exact arithmetic;
<code>certify verify</code> checks it again.</p>
<div class="summary">"""
    for label, count in audit.counts.items():
        yield (
            f'<label class="{label}"><input type="checkbox" id="show-{label}" checked>'
            f"<strong>{count:,}</strong> {label}<small>{_MEANINGS[label]}</small></label>"
        )
    yield """</div>
<p class="key">Untick a verdict to hide its claims. In a comparison, the tick is the printed value, the shaded
band holds the values that would make the claim true, and the coloured mark is the certified enclosure.</p>
<div class="scroll">"""
    yield from _table(audit)
    yield "</div></body></html>\n"
