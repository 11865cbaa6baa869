"""A zip for a referee. The same verdict and title always give the same bytes."""

import hashlib
import io
import textwrap
import zipfile
from collections.abc import Callable

from ..kernel import Json, Verdict, conclusion
from ..problem.errors import InputError
from ..problem.notation import node_texts
from ..reading.printing import pop_text
from ..search.proofs.certificates import dumps
from . import coq, latex, script

MOST_PROBLEM_CHARACTERS = 2000

_NOTE = """\
{heading}

{statement}

To check this you need Python 3.10 or later, and nothing else:

    python3 -I check.py certificate.json

It prints the theorem that it checked; compare that with the paper's. Its exit status is 0 if the
theorem is proved, 3 if it is proved under a printed assumption, and 1 if not. The program uses exact
rational arithmetic, and is written to be read. It does not use the software that found the proof.

    problem.pop        the problem as text
    certificate.json   the statement and the proof, as data
    check.py           the checker, with a copy of the certificate at its end
    proof.tex          the theorem and the argument, for pdflatex
{coq_entry}    SHA256SUMS         checksums, for `sha256sum -c SHA256SUMS`
{coq_note}"""


def render(verdict: Verdict, *, title: str | None = None) -> bytes:
    problem, paper = pop_text(verdict.problem), latex.render(verdict, title=title)
    return packed(
        verdict.certificate, problem, _statement(verdict), paper, lambda: coq.render(verdict), title
    )


def packed(
    certificate: Json, problem: str, statement: str, paper: str, formal: Callable[[], str], title: str | None
) -> bytes:
    """`formal` writes the Coq file, or refuses."""
    files = {
        "problem.pop": problem + "\n",
        "certificate.json": dumps(certificate),
        "check.py": script.render(certificate),
        "proof.tex": paper,
    }
    try:
        files["proof.v"] = formal()
        coq_entry, coq_note = (
            "    proof.v            a formal proof, for coqc; read its statement first\n",
            "",
        )
    except InputError as refusal:
        coq_entry, coq_note = "", f"\nThere is no Coq file: {refusal}\n"
    heading = "".join(c if c.isprintable() else " " for c in title or "A certified result")
    note = _NOTE.format(heading=heading, statement=statement, coq_entry=coq_entry, coq_note=coq_note)
    contents = {name: text.encode() for name, text in {"README.txt": note, **files}.items()}
    sums = "".join(f"{hashlib.sha256(content).hexdigest()}  {name}\n" for name, content in contents.items())
    return _zipped(contents | {"SHA256SUMS": sums.encode()})


def _statement(verdict: Verdict) -> str:
    problem = pop_text(verdict.problem)
    is_short = len(problem) <= MOST_PROBLEM_CHARACTERS
    lines = ["THIS RESULT IS CONDITIONAL: its assumption is not proved.\n"] * bool(verdict.assumptions)
    lines += ["For the problem", textwrap.indent(problem if is_short else "in problem.pop", "    ")]
    if verdict.domain:
        texts = node_texts(verdict.domain, verdict.problem.stated_variables)
        conditions = textwrap.shorten(", ".join(texts), MOST_PROBLEM_CHARACTERS)
        lines.append(f"whose operations are defined where {conditions},")
    lines += [f"assuming that {assumption}," for assumption in verdict.assumptions]
    return "\n".join([*lines, f"{conclusion(verdict)}."])


def _zipped(contents: dict[str, bytes]) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as bundle:
        for name, content in contents.items():
            # A fixed date, system and mode, and no compression, whose output depends on zlib's version.
            entry = zipfile.ZipInfo(name, date_time=(1980, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            bundle.writestr(entry, content)
    return archive.getvalue()
