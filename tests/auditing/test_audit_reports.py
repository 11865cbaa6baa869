import csv
import os
import subprocess
from html.parser import HTMLParser

import pytest
from audit_helpers import write_claims
from markdown_it import MarkdownIt
from outside_tools import require_tool

import certify
from certify.reading.text import parse_problem

TEXTS = [
    "../../outside",
    "<script>alert(1)</script>",
    "=1+1",
    "@SUM(A1)",
    "-2+3",
    "a|b [c](d) *e*",
    "\x1b[31m\n# f",
]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    base = {"minimize": "3*x1^2 - x1", "kind": "lower"}
    claims = [base | {"id": text, "source": text, "note": text, "value": "-0.0833"} for text in TEXTS]
    claims += [base | {"value": text} for text in TEXTS]
    return certify.audit(write_claims(folder, *claims), report=folder / "out"), folder / "out"


def test_an_id_is_never_a_path(audited):
    _, out = audited
    assert {path.name for path in out.parent.iterdir()} == {"claims.toml", "out"}
    assert {path.name for path in out.iterdir()} == {"certificates", "report.html", "report.md", "report.csv"}
    assert len(list((out / "certificates").iterdir())) == 1


@pytest.mark.parametrize("name", ["report.html", "report.md"])
def test_text_stays_text_and_links_are_the_certificates(audited, name):
    _, out = audited
    text = (out / name).read_text(encoding="utf-8")
    page = Page(MarkdownIt().enable("table").render(text) if name.endswith("md") else text)
    assert all(typed in page.text for typed in [*TEXTS[:-1], "-0.0833", "-1/12", "-0.0834"])
    assert not page.tags & {"script", "em", "link", "img"}
    assert len(page.links) == len(TEXTS) and all((out / link).is_file() for link in page.links)


def test_no_cell_is_a_formula(audited):
    with (audited[1] / "report.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["id"] for row in rows[2:5]] == ["'=1+1", "'@SUM(A1)", "'-2+3"]
    active = {cell for row in rows for cell in row.values() if cell.startswith(("=", "+", "-", "@"))}
    assert active == {"-0.0833", "-0.0834"}


def test_the_terminal_gets_no_control_characters(audited):
    table = str(audited[0])
    assert "\x1b" not in table and r"\x1b[31m # f" in table
    assert table.endswith("14 claims: 7 rounding, 7 error")


def test_the_page_renders_in_a_browser(audited, tmp_path):
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    flags += "--disable-component-update --disable-sync --dump-dom" + " --no-sandbox" * (
        hasattr(os, "geteuid") and os.geteuid() == 0
    )
    page = (audited[1] / "report.html").as_uri()
    command = [require_tool("chromium"), *flags.split(), f"--user-data-dir={tmp_path}", page]
    document = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    assert "<var>x</var><sub>1</sub><sup>2</sup>" in document
    assert document.count("<svg") == len(TEXTS) and "<script" not in document


def test_the_csv_s_problem_reads_back(tmp_path):
    cells = {"minimize": "x*speed", "subject_to": "x >= 1; 1 <= speed <= 2", "kind": "lower", "value": "0"}
    (entry,) = certify.audit(write_claims(tmp_path, cells), report=tmp_path)
    with (tmp_path / "report.csv").open(newline="", encoding="utf-8") as file:
        (row,) = csv.DictReader(file)
    assert parse_problem(row["problem"]) == entry.claim.question.problem


def test_the_page_tells_apart_links_coefficients_and_unread_rows(tmp_path):
    claims = [{"prove": "x^2 - 1.01x >= -0.2", "kind": "inequality"}, {"kind": "lower"}]
    certify.audit(write_claims(tmp_path, *claims), report=tmp_path)
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert html.count(">certificate</a>") == html.count(">correction</a>") == 1
    assert "(101/100)\u202f<var>x</var>" in html
    assert '<b>not read</b></td></tr>\n<tr class="error">' in html
