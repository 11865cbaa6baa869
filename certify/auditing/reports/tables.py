"""The audit as a table: for the terminal, in Markdown, and as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from ...reading.printing import pop_text
from ..results import AuditedClaim, Tally

_HEADINGS = ("claim", "kind", "printed", "certified", "verdict", "corrected")
_WIDEST_COLUMN = 40
_LONGEST_TEXT = 400
_CSV_COLUMNS = "id verdict kind hierarchy order value lower upper corrected reason source note problem"
_PLAIN_NUMBER = re.compile(r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


def one_line(text: str) -> str:
    """Without line breaks, and with control characters spelled out."""
    joined = " ".join(text.split())
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in joined)


def clipped(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 3]}..."


def links_of(entry: AuditedClaim) -> dict[str, str]:
    """Each certificate's address, with a word for what it is about."""
    if entry.claim is None:
        return {}
    question = entry.claim.question
    side = "correction" if question.problem.sense == "prove" else "optimum"
    return {
        f"certificates/{path.name}": "certificate" if path.stem == question.key else side
        for path in entry.certificates
    }


def _problem_line(entry: AuditedClaim) -> str:
    """On one line that reads back as the problem."""
    question = entry.claim and entry.claim.question
    text = question.program_text or pop_text(question.problem) if question else ""
    return text.replace("\nsubject to\n  ", " subject to ").replace("\n  ", "; ").replace("\n", "; ")


def _cells(entry: AuditedClaim) -> list[str]:
    printed = entry.printed.text if entry.printed else ""
    return [entry.id, entry.kind, printed, entry.certified, entry.verdict, entry.corrected or ""]


def terminal_lines(audit: Tally) -> Iterator[str]:
    def shown(entry: AuditedClaim) -> list[str]:
        return [clipped(one_line(cell), _LONGEST_TEXT) for cell in _cells(entry)]

    def line(cells: Iterable[str]) -> str:
        return "  ".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip()

    widths = list(map(len, _HEADINGS))
    for entry in audit:
        # A rare long cell pushes its own row along, rather than widen every row.
        lengths = (len(cell) if len(cell) <= _WIDEST_COLUMN else 0 for cell in shown(entry))
        widths = list(map(max, widths, lengths))
    yield line(_HEADINGS)
    yield line("-" * width for width in widths)
    for entry in audit:
        yield line(shown(entry))
        if entry.reason:
            yield f"    {clipped(one_line(entry.reason), _LONGEST_TEXT)}"
    yield f"\n{audit.summary}"


def _escaped(text: str) -> str:
    """Marks that would make markup, HTML, mathematics or a bare link."""
    inert = one_line(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*_\[\]|~$@]|:(?=//)|(?<=www)\.", r"\\\g<0>", inert)


def markdown(audit: Tally, links: bool = True) -> Iterator[str]:
    headings = [*_HEADINGS, "source", "problem", "remarks", *["certificate"] * links]
    yield f"# Audit of {_escaped(audit.title)}\n\n{audit.summary}.\n\n"
    yield f"| {' | '.join(headings)} |\n{'|---' * len(headings)}|\n"
    for entry in audit:
        problem = _problem_line(entry)
        remarks = "; ".join(filter(None, [entry.reason, entry.note]))
        cells = list(map(_escaped, [*_cells(entry), entry.source, clipped(problem, _LONGEST_TEXT), remarks]))
        cells += [" ".join(f"[{word}]({link})" for link, word in links_of(entry).items())] * links
        yield f"| {' | '.join(cells)} |\n"


def _inert(value: object) -> str:
    """An apostrophe keeps a spreadsheet from taking text for a formula, or a fraction for a date."""
    text = "" if value is None else one_line(str(value))
    is_active = text.startswith(("=", "+", "-", "@")) or re.fullmatch("[0-9]+/[0-9]+", text)
    return f"'{text}" if is_active and not _PLAIN_NUMBER.fullmatch(text) else text


def spreadsheet(audit: Tally) -> Iterator[str]:
    columns = _CSV_COLUMNS.split()

    def cells(entry: AuditedClaim) -> list[str]:
        data = entry.to_json() | {"problem": _problem_line(entry)}
        return [*(_inert(data[column]) for column in columns), " ".join(links_of(entry))]

    for row in chain([[*columns, "certificate"]], map(cells, audit)):
        # Quoted throughout, so that a spreadsheet that splits at semicolons starts no cell inside a text.
        csv.writer(line := io.StringIO(), quoting=csv.QUOTE_ALL).writerow(row)
        yield line.getvalue()
