"""Every export takes the results of `find`, or says why not."""

import io
import subprocess
import sys
import zipfile

import pytest
from golden_files import FOLDER
from outside_tools import require_tool

import certify

PATHS = sorted((FOLDER / "programs").glob("*.json"))


def test_all_papers_compile_as_one(tmp_path):
    parts = [certify.export(path, "latex", fragment=True) for path in PATHS]
    assert r"\max \bigl(a + b\bigr) = 2" in "".join(parts) and "No values meet" in "".join(parts)
    head = r"\documentclass{article}\usepackage{amsmath,amssymb,amsthm}\begin{document}"
    (tmp_path / "all.tex").write_text("\n".join([head, *parts, r"\end{document}"]))
    command = [require_tool("pdflatex"), "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-1500:]


def test_coq_proves_the_requirements_and_says_what_it_leaves_out(tmp_path):
    text = certify.export(FOLDER / "programs" / "points.json", "coq", tmp_path / "found.v")
    assert text.count("Theorem claim_holds") == 2 and "not that no better values exist" in text
    with pytest.raises(certify.InputError, match="cannot export to Coq"):
        certify.export(FOLDER / "programs" / "stages.json", "coq")
    done = subprocess.run([require_tool("coqc"), "found.v"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_a_bundle_checks_itself(tmp_path):
    zipfile.ZipFile(io.BytesIO(certify.export(FOLDER / "programs" / "statement.json", "bundle"))).extractall(
        tmp_path
    )
    done = subprocess.run([sys.executable, "-I", "check.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "k = 1/2" in done.stdout
    assert certify.verify(tmp_path / "certificate.json", tmp_path / "problem.pop").status == "found"
    with pytest.raises(certify.CertificateError, match="another problem"):
        certify.verify(tmp_path / "certificate.json", "minimize x^2")


def test_notebooks_and_plots(tmp_path):
    result = certify.verify(FOLDER / "programs" / "polynomial.json")
    assert "p = x^{2} - x" in result._repr_latex_()
    certify.plot(result, tmp_path / "p.svg")
    assert "p(x)" in (tmp_path / "p.svg").read_text()
    with pytest.raises(certify.InputError, match="one or two variables"):
        certify.plot(certify.verify(FOLDER / "programs" / "points.json"), tmp_path / "q.svg")
