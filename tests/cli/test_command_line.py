"""The commands, as a user runs them."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from classics import MOTZKIN, UNATTAINED, dense_quartic

from certify.cli.main import run

COMMAND = [sys.executable, "-m", "certify"]


@pytest.fixture
def certify(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        code = run(list(arguments))
        return code, *capsys.readouterr()

    return call


@pytest.mark.parametrize(
    ("arguments", "status", "code"),
    [
        (["bound", "-x^2 + x^4 + y^2", "--where", "-1 <= y"], "bounded", 0),
        (["bound", "x*y"], "unbounded", 0),
        (["bound", "x", "--where", "x^2 + y^2 <= -1"], "infeasible", 0),
        (["prove", "x^2 + y^2 >= 2*x*y"], "proved", 0),
        (["prove", "x^2 + y^2 >= 3*x*y"], "refuted", 1),
        (["bound", UNATTAINED, "--method", "gradient"], "conditional", 3),
        (["upper", "x^2", "--where", "0 <= x <= 1", "--measure", "lebesgue", "--degree", "4"], "bounded", 0),
        (["relax", MOTZKIN], "proved", 0),
    ],
)
def test_statuses_exit_codes_and_certificates(certify, arguments, status, code):
    exit_code, out, _ = certify(*arguments, "--json", "-o", "c.json")
    answer = json.loads(out)
    assert (exit_code, answer["status"]) == (code, status)
    assert answer.keys() >= {"lower", "upper", "point", "method", "assumptions", "seconds"}
    exit_code, out, _ = certify("verify", "c.json", "--problem", answer["problem"], "--json")
    assert (exit_code, json.loads(out)["status"]) == (3 if status == "conditional" else 0, status)


def test_an_undecided_run_explains_itself_and_keeps_the_old_certificate(certify):
    Path("c.json").write_text("precious")
    code, out, _ = certify("bound", MOTZKIN, "--order", "3", "-o", "c.json")
    assert code == 3
    assert "sos (degree 6)" in out
    assert "no fixed order" in out
    assert Path("c.json").read_text() == "precious"


def test_verify_refuses_forgeries_and_other_problems(certify):
    certify("bound", "x^2 - x", "-o", "c.json")
    assert "minimum = -1/4" in certify("verify", "c.json")[1]
    code, _, err = certify("verify", "c.json", "--problem", "x^2 + x")
    assert (code, "another problem" in err) == (1, True)
    Path("forged.json").write_text(Path("c.json").read_text().replace('"lower":"-1/4"', '"lower":"-1/5"'))
    code, out, err = certify("verify", "c.json", "forged.json", "--json")
    assert (code, json.loads(out)["valid"], "the identity fails" in err) == (1, False, True)
    assert certify("verify", "missing.json")[0] == 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_certificate_saved_by_an_editor(certify, encoding):
    certify("bound", "x^2 - x", "-o", "c.json")
    Path("saved.json").write_text(
        json.dumps(json.loads(Path("c.json").read_text()), indent=2), encoding, newline="\r\n"
    )
    assert certify("verify", "saved.json")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["bound", "x^2 +* y"], "column 6"),
        (["bound", "x^2 >= 0"], "use `prove`"),
        (["prove", "x^2"], "no claim"),
        (["bound", "x^2", "--method", "magic"], "no method"),
        (["bound", "x^2", "--tolerance", "-1"], "must be positive"),
        (["bound", "x^2", "--time-limit", "nan"], "positive number"),
        (["bound", "x^2", "--solver", "oracle"], "not installed"),
        (["bound", "x^2", "-o", "nowhere/c.json"], "no directory"),
        (["bound", "p.pop", "-o", "p.pop"], "it is the input"),
        (["bound", "x^2", "--plot", "picture.xyz"], "xyz"),
    ],
)
def test_bad_input_exits_2_with_the_cause(certify, arguments, message):
    Path("p.pop").write_text("minimize x^2")
    code, out, err = certify(*arguments)
    assert (code, out) == (2, "")
    assert message in err


def test_printed_decimals_round_outward(certify):
    out = certify("bound", "x + y", "--where", "x^2 + y^2 <= 1")[1]
    lower, _, upper = (
        next(line for line in out.splitlines() if line.startswith("bounded")).split(None, 1)[1].split(" <= ")
    )
    assert float(lower) < -(2**0.5) < float(upper)


def test_plot_squares_export_and_sdpa(certify):
    assert (
        certify("bound", "x^4 + y^4 - x*y", "--method", "gp", "--squares", "-o", "c.json", "--plot", "p.png")[
            0
        ]
        == 0
    )
    assert '"circuit"' not in Path("c.json").read_text()
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert certify("export", "c.json", "--to", "python", "-o", "check.py")[0] == 0
    assert subprocess.run([sys.executable, "-I", "-S", "check.py"], capture_output=True).returncode == 0
    assert certify("relax", "x^4 + y^4 - x*y", "--sdpa", "r.dat-s")[0] == 0
    assert Path("r.dat-s").read_text().startswith("* Order 2")


def test_standard_input():
    done = subprocess.run([*COMMAND, "bound", "-", "--json"], input=b"maximize 2x - x^2", capture_output=True)
    assert (done.returncode, json.loads(done.stdout)["upper"], done.stderr) == (0, "1", b"")


def test_verify_loads_no_numerical_library(certify):
    certify("bound", "x^2 - x", "-o", "c.json")
    script = "import sys; from certify.cli.main import run; run(['verify', 'c.json'])"
    script += "; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "script.py").write_text(
        "import certify\nprint('once')\nprint(certify.bound('x^2 + y^2 - x').lower)"
    )
    assert (
        subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True).stdout
        == "once\n-1/4\n"
    )


def children(pid):
    return Path(f"/proc/{pid}/task/{pid}/children").read_text().split()


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("how", ["interrupt", "time limit"])
def test_a_stopped_search_reports_and_leaves_nothing_behind(tmp_path, how):
    (tmp_path / "p.pop").write_text(f"minimize {dense_quartic(17)}\nsubject to\n x1*x2*x3 <= -1")
    limit = ["--time-limit", "2"] if how == "time limit" else []
    command = [*COMMAND, "bound", "p.pop", "--json", *limit]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, start_new_session=True) as process:
        if how == "interrupt":
            while not children(process.pid):
                time.sleep(0.01)
            os.killpg(process.pid, signal.SIGINT)
        answer = json.loads(process.communicate()[0])
    assert (process.returncode, answer["status"]) in [(3, "undecided"), (0, "bounded")]
    assert how in " ".join(answer["notes"])
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    assert [path.name for path in tmp_path.iterdir()] == ["p.pop"]
