"""Claims files as rows of named cells. A row that cannot be read carries its error, and the rest go on."""

import csv
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest
from pathlib import Path

from ..problem import limits
from ..problem.errors import InputError
from ..reading.decoding import read_text
from ..reading.tokens import quote
from .escapes import as_typed, load_toml

_SPELLINGS = {
    "id": "name label",
    "source": "reference",
    "note": "notes comment comments remark remarks description title author paper page section doi url",
    "minimize": "minimise min",
    "maximize": "maximise max",
    "prove": "statement inequality identity",
    "problem": "",
    "subject_to": "subjectto st constraints where",
    "variables": "",
    "kind": "",
    "value": "",
    "hierarchy": "method measure",
    "order": "degree",
}
_COLUMNS = {word: name for name, others in _SPELLINGS.items() for word in (name, *others.split())}
_EXTENSIONS = (".toml", ".csv", ".tsv")
_CLAIM_HEADER = re.compile(r"""\s*\[\[\s*["']?claims?["']?\s*\]\]""", re.IGNORECASE)
_TOML_MARK = re.compile(r"""#|\\?"+|'+""")
_LINES_ABOVE_HEADER = 100
_FREE_TEXT = ("id", "source", "note")
_REPORT_HEADER = re.compile(rb"\W*id\W+verdict\W+kind\W")


@dataclass(frozen=True)
class Row:
    file: Path
    line: int
    cells: dict[str, object] = field(default_factory=dict)
    error: str = ""

    @property
    def place(self) -> str:
        return f"{self.file.name}, line {self.line}"


def claims_files(sources: Iterable[str | os.PathLike[str]]) -> Iterator[Path]:
    for path in map(Path, sources):
        if not os.path.isdir(path):
            yield path
        elif inside := sorted(filter(_holds_claims, path.glob("[!.]*"))):
            yield from inside
        else:
            raise InputError(f"the directory {path} holds no .toml or .csv file of claims")


def _holds_claims(path: Path) -> bool:
    """An audit's own report does not. It is known by its header, as claims may be in a report.csv too."""
    if path.suffix.lower() not in _EXTENSIONS:
        return False
    with suppress(OSError), path.open("rb") as file:
        return not _REPORT_HEADER.match(file.read(100))
    return True


def read_rows(path: Path) -> Iterator[Row]:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"cannot read {path}: save the sheet as CSV")
    # Text pasted from a web page brings code fences and no-break spaces.
    text = re.sub(r"(?m)^```\w*$", "", read_text(os.fspath(path)).replace("\xa0", " "))
    is_toml = path.suffix.lower() == ".toml" or any(map(_CLAIM_HEADER.match, _lines(text)))
    rows = (_toml_rows if is_toml else _csv_rows)(path, text)
    if (first := next(rows, None)) is None:
        raise InputError(f"{path} holds no claims: expected [[claim]] tables, or rows below a header")
    return chain([first], rows)


def _lines(text: str) -> Iterator[str]:
    return (match[0] for match in re.finditer(r".*\n|.+", text))


def _column(name: str) -> str | None:
    return _COLUMNS.get(re.sub(r"[\s-]+", "_", name.replace(".", "").strip().lower()))


def _row(path: Path, line: int, pairs: Iterable[tuple[str, object]]) -> Row:
    """An unknown name is an error: a misspelt `subject_to` would otherwise change the theorem."""
    cells: dict[str, object] = {}
    error, has_degree = "", False
    for name, written in pairs:
        value, column = written.strip() if isinstance(written, str) else written, _column(name)
        value = as_typed(value) if column in _FREE_TEXT else value
        if value in ("", []):
            continue
        if not name.strip():
            error = f"the cell {quote(str(value))} is under no heading; quote cells that hold the separator"
        elif column is None:
            error = f"{quote(name)} is not one of {', '.join(_SPELLINGS)}"
        elif column == "note" and column in cells:
            cells[column] = f"{cells[column]}; {value}"
        elif column in cells:
            error = f"{column} is given twice"
        else:
            cells[column] = value
            has_degree |= column == "order" and "degree" in name.lower()
    if has_degree and str(cells.get("hierarchy")).lower() in ("lasserre", "sos"):
        error = error or "Lasserre's hierarchy takes an order, not a degree: order K has degree 2K"
    return Row(path, line, cells, error)


def _left_open(line: str, quotes: str) -> str:
    """The quotes of a multi-line string that goes on after the line. `quotes` are open at its start."""
    for mark in _TOML_MARK.findall(line.replace("\\\\", "")):
        if mark == "#":
            if not quotes:
                break
            continue
        is_escaped = mark[0] == "\\"
        marks = mark.lstrip("\\")[is_escaped and quotes.startswith('"') :]
        if quotes:
            if not marks.startswith(quotes):
                continue
            quotes = ""
        elif len(marks) in (1, 3, 4, 5):
            quotes = marks[:3]
    return quotes if len(quotes) == 3 else ""


def _toml_pieces(text: str) -> Iterator[tuple[int, str]]:
    """The text cut before each [[claim]], so that a syntax error costs one claim."""
    start, piece, open_quotes = 1, list[str](), ""
    for number, line in enumerate(_lines(text), 1):
        if not open_quotes and _CLAIM_HEADER.match(line):
            yield start, "".join(piece)
            start, piece = number, []
        piece.append(line)
        open_quotes = _left_open(line, open_quotes)
    yield start, "".join(piece)


def _toml_error(path: Path, start: int, piece: str, error: Exception) -> Row:
    message = re.sub(r"(?<=at line )[0-9]+", lambda line: str(int(line[0]) + start - 1), str(error))
    advice = "; a backslash needs 'single quotes'" if "\\" in piece else ""
    if not _CLAIM_HEADER.match(piece):
        advice = "; begin a title or a comment with #"
    named = re.search(r"""^[ \t]*id\s*=\s*["']([^"'\n]*)""", piece, re.MULTILINE)
    return Row(path, start, {"id": named[1]} if named else {}, f"not valid TOML: {message}{advice}")


def _toml_rows(path: Path, text: str) -> Iterator[Row]:
    for start, piece in _toml_pieces(text):
        try:
            document = load_toml(piece)
        except (ValueError, RecursionError) as error:
            yield _toml_error(path, start, piece, error)
            continue
        for name, value in document.items():
            if name.lower() in ("claim", "claims"):
                for table in value if isinstance(value, list) else [value]:
                    is_table = isinstance(table, dict)
                    yield (
                        _row(path, start, table.items()) if is_table else Row(path, start, {}, "not a table")
                    )
            elif isinstance(value, dict | list) or _column(name) not in (None, *_FREE_TEXT):
                yield Row(path, start, {}, f"{quote(name)} is outside any [[claim]]")


def _header(path: Path, text: str) -> tuple[int, str]:
    """The number of lines above the header, and the separator."""
    for above, line in enumerate(islice(_lines(text), _LINES_ABOVE_HEADER)):
        for separator in ",;\t|":
            columns = {_column(name.strip(' "')) for name in line.split(separator)} - {None}
            if len(columns) > 1 and columns & {"kind", "value", "prove"}:
                return above, separator
    raise InputError(f"{path} has no [[claim]] table, and no header such as id,minimize,kind,value")


def _csv_rows(path: Path, text: str) -> Iterator[Row]:
    above, separator = _header(path, text)
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_FILE_BYTES))
    lines = islice(_lines(text), above, None)
    header = next(csv.reader([next(lines)], delimiter=separator, skipinitialspace=True))
    # Strictly, or a quotation mark left open would swallow the claims below it without a word.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    while True:
        line = above + reader.line_num + 2
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            yield Row(
                path, line, {}, f"a quotation mark is unmatched, up to line {above + reader.line_num + 1}"
            )
            continue
        filled = [cell.strip() for cell in cells if cell.strip()]
        if filled and cells != header and not (len(filled) == 1 and filled[0].startswith("#")):
            # A first column with no heading holds row numbers.
            pairs = islice(zip_longest(header, cells, fillvalue=""), int(not header[0].strip()), None)
            yield _row(path, line, pairs)
