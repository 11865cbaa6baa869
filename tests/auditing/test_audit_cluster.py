import os
import signal
import socket

import pytest
from audit_helpers import parabola_verdicts, parabolas, verdicts, write_claims

import certify
from certify.auditing import cluster
from certify.search.proofs.certificates import dumps

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def local():
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None, silence_logs=50
    ) as started:
        yield started


def test_what_workers_return_is_checked(local, tmp_path, monkeypatch):
    honest = dumps(certify.bound("x^2 + 1").certificate)
    forged = dumps(certify.bound("x^2").certificate).replace('"lower":"0"', '"lower":"1"')
    replies = {0: ([forged], ""), 1: ([honest], ""), 2: ([honest], ""), 3: "confirmed"}
    monkeypatch.setattr(cluster, "find_certificates", lambda group, _: replies[min(group)])
    audit = certify.audit(write_claims(tmp_path, *parabolas(4)), scheduler=local.scheduler_address)
    assert verdicts(audit) == ["undecided", "confirmed", "undecided", "undecided"]
    assert "invalid certificate" in audit.claims[0].reason


def test_a_worker_killed_in_the_middle_loses_no_claim(local, tmp_path):
    living = [local.workers[0].pid]

    def kill(done, _):
        if done >= 2 and living:
            os.kill(living.pop(), signal.SIGKILL)

    path, out = write_claims(tmp_path, *parabolas(20)), tmp_path / "out"
    audit = certify.audit(path, scheduler=local.scheduler_address, report=out, progress=kill)
    assert not living
    assert verdicts(audit) == parabola_verdicts(20)
    assert len(list(out.glob("certificates/*.json"))) == 20


def test_a_scheduler_that_is_not_there_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as silent, pytest.raises(certify.InputError, match="cannot reach the scheduler"):
        silent.bind(("127.0.0.1", 0))
        certify.audit(
            write_claims(tmp_path, *parabolas(1)), scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        )


def test_an_audit_that_loses_its_scheduler_reports_and_resumes(tmp_path):
    path, out = write_claims(tmp_path, *parabolas(5)), tmp_path / "out"
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0", silence_logs=50
    ) as own:

        def stop(done, _):
            if done == 1:
                own.sync(own.scheduler.close)

        audit = certify.audit(path, scheduler=own.scheduler_address, jobs=2, report=out, progress=stop)
        # Closing asks the lost scheduler to retire the worker, and would wait 30 s for it.
        with pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "0.2s"}):
            own.close()
    assert verdicts(audit).count("undecided") in (3, 4)
    assert "the scheduler was lost" in audit.claims[4].reason
    assert "the scheduler was lost" in (out / "report.csv").read_text()
    assert list(out.glob("certificates/*.json"))
    assert verdicts(certify.audit(path, report=out, jobs=1)) == parabola_verdicts(5)
