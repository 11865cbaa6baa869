import io
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
import sympy
from flint import fmpq

from certify.problem import limits
from certify.problem.errors import InputError, LimitError
from certify.reading.decoding import decode, read_text
from certify.reading.sources import read_number, read_problem
from certify.reading.text import parse_problem

TEXT = "minimize x² – y # café\nsubject to\n  y <= ½\n  x >= 0\n"
PROBLEM = parse_problem("x^2 - y s.t. y <= 1/2; x >= 0")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "utf-32-le", "cp1252"],
)
def test_encodings(encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(encoding)) == TEXT


@pytest.mark.parametrize("encoding", ["mac-roman", "cp437"])
def test_other_code_pages_are_not_misread(encoding):
    with pytest.raises(InputError, match="UTF-8"):
        read_problem(decode("x^2 ≥ -1".encode(encoding)))


@pytest.mark.parametrize(
    ("data", "cause"), [(b"\xff\xfex", "not valid UTF-16"), (b"PK\3\4\0abcdefg", "binary")]
)
def test_undecodable(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data)


def test_file_too_large(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10)
    (tmp_path / "a.pop").write_text("x + " * 10)
    with pytest.raises(LimitError, match=r"a\.pop"):
        read_text(tmp_path / "a.pop")


def test_sources(tmp_path, monkeypatch):
    path = tmp_path / "PROBLEM.POP"
    path.write_text(TEXT, encoding="utf-16")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode())))
    for source in [path, str(path), "-", TEXT, PROBLEM]:
        assert read_problem(source) == PROBLEM
    for source in [PROBLEM.objective, "-y + x^2"]:
        assert read_problem(source, ["y <= 1/2", "x >= 0"]) == PROBLEM
    with pytest.raises(InputError, match="is a directory"):
        read_problem(tmp_path)


@pytest.mark.parametrize(
    "name", ["prob.pop", "dir/x.pop", "my file.GMS", "./x", "data/motzkin", "motzkin", r"C:\a"]
)
def test_mistyped_file_name(name):
    with pytest.raises(InputError, match="no such file"):
        read_problem(name)


@pytest.mark.parametrize("text", ["x", "x/2", "2.5x", "1.e3", "x+2.y"])
def test_text_that_resembles_a_file_name(text):
    assert read_problem(text) == parse_problem(text)


def test_names_are_settled_together_with_where():
    assert read_problem("xy", "x + y = 1") == parse_problem("x*y s.t. x + y = 1")
    with pytest.raises(InputError, match="constraint 2, line 1, column 3"):
        read_problem("x", ["x >= 0", "x ? 1"])


@pytest.mark.parametrize(
    "value", ["0.1", " 1/10 ", "1E-1", 0.1, Fraction(1, 10), Decimal("0.10"), fmpq(1, 10)]
)
def test_a_tenth(value):
    assert read_number(value) == fmpq(1, 10)


def test_other_numbers():
    values = [10**5000, "−2^3", -1e-7, numpy.float32(0.1), numpy.int64(3), sympy.Rational(2, 3)]
    expected = [fmpq(10) ** 5000, -8, fmpq(-1, 10**7), fmpq(1, 10), 3, fmpq(2, 3)]
    assert list(map(read_number, values)) == expected


@pytest.mark.parametrize(
    "value", ["", "x", "1,5", "1 >= 0", "inf", float("nan"), Decimal("inf"), True, None, 1j]
)
def test_not_a_number(value):
    with pytest.raises(InputError):
        read_number(value)


def test_text_needs_no_heavy_library():
    script = (
        "import sys; from certify.reading.sources import read_problem; read_problem('x^2', 'x >= 1');"
        "print({'numpy', 'sympy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


@pytest.mark.parametrize("text", ["x^2 - \tfrac12*x", "u^2 + \nu", "x*\theta", "x + \rho", "x + \frac12"])
def test_latex_in_a_string_that_is_not_raw_is_refused(text):
    for source, where in [(text, ()), ("x", f"{text} >= 0")]:
        with pytest.raises(InputError, match="raw string"):
            read_problem(source, where)
