import hashlib
import io
import subprocess
import sys
import zipfile

import pytest
from golden_files import NAMES, golden

from certify import kernel
from certify.exporting import coq, formats
from certify.problem.errors import InputError
from certify.reading.text import parse_problem


def bundle(name, **options):
    content = formats.render(kernel.check(golden(name)), "bundle", **options)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert {entry.date_time for entry in archive.infolist()} == {(1980, 1, 1, 0, 0, 0)}
        return {member: archive.read(member).decode() for member in archive.namelist()}


@pytest.mark.parametrize("name", NAMES)
def test_contents(name):
    files = bundle(name)
    sums = dict(reversed(line.split("  ")) for line in files.pop("SHA256SUMS").splitlines())
    assert sums == {member: hashlib.sha256(text.encode()).hexdigest() for member, text in files.items()}
    verdict = kernel.check(kernel.loads(files["certificate.json"]))
    assert parse_problem(files["problem.pop"]).same_as(verdict.problem)
    assert all(text in files["README.txt"] for text in (kernel.conclusion(verdict), *verdict.assumptions))
    assert ("CONDITIONAL" in files["README.txt"]) == name.startswith("conditional")
    assert all(member in files["README.txt"] for member in files.keys() - {"README.txt"})


def test_the_command_in_the_note_works(tmp_path):
    files = bundle("circuit", title="Motzkin's {polynomial}")
    for member, text in files.items():
        (tmp_path / member).write_text(text, encoding="utf-8")
    assert files["README.txt"].startswith("Motzkin's {polynomial}\n") and "proof.v" in files
    command = next(line.split() for line in files["README.txt"].splitlines() if "python3" in line)
    assert subprocess.run([sys.executable, *command[1:]], cwd=tmp_path, capture_output=True).returncode == 0


def test_the_note_says_why_there_is_no_coq_file(monkeypatch):
    def refuse(verdict):
        raise InputError("it needs analysis")

    monkeypatch.setattr(coq, "render", refuse)
    files = bundle("bounds_point")
    assert "proof.v" not in files and "There is no Coq file: it needs analysis" in files["README.txt"]


def test_the_bytes_do_not_depend_on_the_process():
    program = (
        "import sys; from certify import kernel; from certify.exporting import formats;"
        "sys.stdout.buffer.write(formats.render(kernel.check(kernel.loads(sys.stdin.read())), 'bundle'))"
    )
    verdict = kernel.check(golden("rule_lemmas"))
    text = bundle("rule_lemmas")["certificate.json"].encode()
    other = subprocess.run([sys.executable, "-c", program], input=text, capture_output=True, check=True)
    assert other.stdout == formats.render(verdict, "bundle")


@pytest.mark.parametrize(
    ("to", "options", "reason"),
    [
        ("pdf", {}, "the formats are"),
        ("coq", {"fragment": True}, "only latex"),
        ("python", {"title": "T"}, "take a title"),
    ],
)
def test_bad_options(to, options, reason):
    with pytest.raises(InputError, match=reason):
        formats.render(kernel.check(golden("bounds_point")), to, **options)
