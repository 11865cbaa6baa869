import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from audit_helpers import parabola_verdicts, parabolas, verdicts, write_claims
from flint import fmpq

import certify
from certify.auditing import pool, search
from certify.auditing.claims import read_claim
from certify.auditing.evidence import Evidence
from certify.auditing.rows import claims_files, read_rows
from certify.cli.main import run

SHIPPED = Path(__file__).parents[2] / "data" / "audit"
BERG = "x^2*y^2*(x^2+y^2-1)"
EMPTY = ["x >= 1", "x <= 0"]
LASSERRE = {"kind": "relaxation", "hierarchy": "lasserre", "order": 1}
DENSITY = {"kind": "relaxation", "hierarchy": "lebesgue", "subject_to": "-1 <= x <= 1"}

needs_fork = pytest.mark.usefixtures("forked_workers")


def test_every_kind_with_its_false_twin(tmp_path):
    cases = [
        ({"minimize": BERG, "kind": "lower", "value": "-1/27"}, "confirmed", None),
        ({"minimize": BERG, "kind": "lower", "value": "-0.037037"}, "rounding", "-0.037038"),
        ({"maximize": "x - x^2", "kind": "maximum", "value": "0.25"}, "confirmed", None),
        ({"maximize": "x - x^2", "kind": "upper", "value": "0.20"}, "refuted", "0.25"),
        ({"minimize": "x^4 + x", "kind": "minimum", "value": "-0.47247039371057743679"}, "confirmed", None),
        ({"minimize": "x^4 + x", "kind": "minimum", "value": "-1/2"}, "refuted", "-0.4724703937"),
        ({"minimize": "x^3", "kind": "minimum", "value": "-inf"}, "confirmed", None),
        ({"minimize": "x^3", "kind": "lower", "value": "-1000"}, "refuted", "-inf"),
        ({"minimize": "x", "subject_to": EMPTY, "kind": "lower", "value": "7"}, "confirmed", None),
        ({"minimize": "x", "subject_to": EMPTY, "kind": "minimum", "value": "1"}, "refuted", "inf"),
        ({"prove": "x^2 + 1 >= 2*x", "kind": "inequality"}, "confirmed", None),
        ({"prove": "x^2 + 1 > 2*x", "kind": "inequality"}, "refuted", None),
        ({"prove": "x^2 >= 2*x", "kind": "inequality"}, "refuted", "2*x - 1"),
        ({"prove": "x - 3*x^2 <= 0.083", "kind": "inequality"}, "rounding", "0.084"),
        ({"minimize": "x^2 + 2*x + 1", "value": "(x + 1)^2", "kind": "identity"}, "confirmed", None),
        ({"prove": "(x + 1)^2 = x^2 + 1", "kind": "identity"}, "refuted", "x^2 + 2*x + 1"),
        ({"minimize": "x^2 + 2*x", "subject_to": ["x^3 >= 0"], **LASSERRE, "value": "-1"}, "confirmed", None),
        ({"minimize": "x^2 + 2*x", "subject_to": ["x^3 >= 0"], **LASSERRE, "value": "0"}, "refuted", "-1"),
        ({"minimize": "x^2", **DENSITY, "order": 0, "value": "1/3"}, "confirmed", None),
        ({"minimize": "x", **DENSITY, "order": 2, "value": "-0.577350269"}, "confirmed", None),
        ({"minimize": "x", **DENSITY, "order": 2, "value": "-0.577350268"}, "refuted", "-0.577350269"),
        ({"minimize": "x^", "kind": "lower", "value": "0"}, "error", None),
    ]
    audit = certify.audit(write_claims(tmp_path, *(cells for cells, _, _ in cases)))
    for entry, (cells, verdict, corrected) in zip(audit, cases, strict=True):
        assert entry.verdict == verdict, cells
        assert entry.corrected == corrected, cells
        assert bool(entry.certificates) == (verdict != "error")
        if entry.certificates:
            certify.verify(entry.certificates[0], entry.claim.question.problem)


def test_many_printed_digits_narrow_the_enclosure(tmp_path):
    cells = {"minimize": "x^4 + x + (y - x)^2", "kind": "minimum"}
    path = write_claims(
        tmp_path, cells | {"value": "-0.47247039371058"}, cells | {"value": "-0.47247039371057"}
    )
    assert verdicts(certify.audit(path)) == ["confirmed", "rounding"]


def test_the_shipped_claims_are_readable_and_their_known_faults_are_found(tmp_path):
    rows = [row for file in claims_files([SHIPPED]) for row in read_rows(file)]
    claims = {row.cells["id"]: read_claim(row) for row in rows}
    assert len(claims) == len(rows)
    expected = {
        "gsz-table1-row8": "refuted",
        "gsz-5.3-identity": "confirmed",
        "gsz-5.3-sos": "confirmed",
        "dhl-booth-lebesgue-34": "confirmed",
        "dhl-booth-lebesgue-38": "refuted",
    }
    groups = [{k: claims[name]} for k, name in enumerate(expected)]
    assert [done.judgements[0].verdict for done in pool.run_locally(groups, tmp_path, 1, 60)] == [
        *expected.values()
    ]


@needs_fork
def test_claims_that_share_a_problem_solve_it_once(tmp_path, monkeypatch):
    log, bound = tmp_path / "log", search.api.bound

    def logged(problem, **options):
        with log.open("a") as file:
            print(problem, file=file)
        return bound(problem, **options)

    monkeypatch.setattr(search.api, "bound", logged)
    claims = [{"minimize": f, "kind": "lower", "value": "-1"} for f in ("x*(x - 1)", "x^2", "-x + x^2")]
    assert verdicts(certify.audit(write_claims(tmp_path, *claims))) == ["confirmed"] * 3
    assert sorted(log.read_text().splitlines()) == ["minimize x^2", "minimize x^2 - x"]


@needs_fork
@pytest.mark.parametrize(
    ("fault", "reason"), [(lambda: os._exit(1), "crashed"), (signal.pause, "time limit")]
)
def test_a_crash_or_a_hang_costs_one_claim(tmp_path, monkeypatch, fault, reason):
    def faulty(evidence, _):
        return fault() if evidence.claims[0].question.problem.target.constant else search.search(evidence, 60)

    monkeypatch.setattr(pool, "search", faulty)
    audit = certify.audit(write_claims(tmp_path, *parabolas(2)), time_limit=2)
    assert verdicts(audit) == ["refuted", "undecided"]
    assert reason in audit.claims[1].reason


def test_a_bound_proved_for_one_claim_joins_the_known_point(tmp_path):
    (row,) = read_rows(
        write_claims(tmp_path, {"maximize": "x*y - x^2 - y^2 + 1", "kind": "upper", "value": "1"})
    )
    evidence = Evidence([claim := read_claim(row)], tmp_path)
    problem = claim.question.problem
    for floor in (2, -1):
        result = certify.prove(f"{problem.target} >= {floor}")
        evidence.add(search._as_bound(result, problem, fmpq(floor)))
    known = evidence.judgement(claim).enclosure
    assert -2 < known.low <= known.high == 1


@needs_fork
def test_stored_certificates_are_checked_again_and_not_searched_again(tmp_path, monkeypatch):
    path = write_claims(tmp_path, *parabolas(4))
    stored = [entry.certificates[0] for entry in certify.audit(path, report=tmp_path / "out")]
    stored[0].write_text(stored[0].read_text().replace('"lower":"0"', '"lower":"1"'))
    stored[1].write_text(stored[2].read_text())
    stored[3].write_bytes(b"\0")
    with monkeypatch.context() as patch:
        patch.setattr(pool, "search", lambda *_: [])
        resumed = certify.audit(path, report=tmp_path / "out")
    assert verdicts(resumed) == ["undecided", "undecided", "confirmed", "undecided"]
    assert verdicts(certify.audit(path, report=tmp_path / "out")) == parabola_verdicts(4)


def test_a_killed_audit_resumes(tmp_path):
    path, out = write_claims(tmp_path, *parabolas(12)), tmp_path / "out"
    command = [sys.executable, "-m", "certify", "audit", path, "--report", out, "--jobs", "1"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while len(saved := list(out.glob("certificates/*.json"))) < 2 and process.poll() is None:
            time.sleep(0.005)
        process.kill()
    before = [file.stat().st_mtime_ns for file in saved]
    assert verdicts(certify.audit(path, report=out)) == parabola_verdicts(12)
    assert saved and [file.stat().st_mtime_ns for file in saved] == before


def test_an_interrupt_keeps_what_has_arrived(tmp_path):
    def interrupt(done, total):
        assert total == 3
        if done:
            raise KeyboardInterrupt

    audit = certify.audit(write_claims(tmp_path, *parabolas(3)), jobs=1, progress=interrupt)
    assert verdicts(audit) == ["refuted", "undecided", "undecided"]


TRUE, FALSE = parabolas(2)[::-1]
UNREADABLE, OPEN = (
    TRUE | {"value": "?"},
    TRUE | {"kind": "relaxation", "hierarchy": "gp", "subject_to": "x <= 1"},
)


@pytest.mark.parametrize(
    ("claims", "code"),
    [
        ([TRUE, TRUE | {"value": "1.1"}], 0),
        ([OPEN, UNREADABLE, FALSE], 1),
        ([OPEN, UNREADABLE], 2),
        ([OPEN, TRUE], 3),
    ],
)
def test_exit_codes_and_json(tmp_path, capsys, claims, code):
    assert run(["audit", str(write_claims(tmp_path, *claims)), "--json"]) == code
    printed = json.loads(capsys.readouterr().out)
    assert [entry["id"] for entry in printed["claims"]] == [cells["id"] for cells in claims]
    assert sum(printed["counts"].values()) == len(claims)


@pytest.mark.parametrize(
    "options", [["--jobs", "0"], ["--time-limit", "0"], ["--report", "claims.toml"], ["no.csv"]]
)
def test_bad_options_are_refused(tmp_path, monkeypatch, capsys, options):
    monkeypatch.chdir(tmp_path)
    assert run(["audit", str(write_claims(tmp_path, TRUE)), *options]) == 2
    assert capsys.readouterr().err.startswith("error: ")


def test_a_report_beside_the_claims_is_not_read_as_claims(tmp_path):
    write_claims(tmp_path, *parabolas(2))
    for _ in range(2):
        assert verdicts(certify.audit(tmp_path, report=tmp_path)) == parabola_verdicts(2)


def test_claims_in_a_file_named_as_the_report_are_not_overwritten(tmp_path):
    (tmp_path / "report.csv").write_text("minimize,kind,value\nx^2,lower,0\n")
    with pytest.raises(certify.InputError, match="it is the input"):
        certify.audit(tmp_path, report=tmp_path)


@needs_fork
def test_a_search_that_gives_up_does_not_blame_the_time(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "search", lambda *_: iter(()))
    (entry,) = certify.audit(write_claims(tmp_path, *parabolas(1)))
    assert entry.reason.startswith("the search found no certificate; it ended after")
