"""`upper` and `verify` under a time limit, and the work that a certificate may ask for."""

import json

import pytest

import certify
from certify import kernel
from certify.cli.main import run
from certify.kernel.squares import sum_of_squares
from certify.problem.work import metered
from certify.search.strategy.limited import last_within

DENSITY = ["x^2 - x", "--where", "0 <= x <= 1", "--degree", "4"]


def test_upper_within_its_limit_gives_the_same_result():
    options = {"degree": 4, "enclose": True}
    limited = certify.upper("x^2 - x", "0 <= x <= 1", **options, time_limit=600)
    assert limited.certificate == certify.upper("x^2 - x", "0 <= x <= 1", **options).certificate
    with pytest.raises(certify.InputError, match=r"box|bound"):
        certify.upper("x^2 - x", degree=4, time_limit=600)


def test_upper_past_its_limit_is_undecided(capsys):
    assert run(["upper", *DENSITY, "--time-limit", "1e-9"]) == 3
    assert "time limit" in capsys.readouterr().out
    assert run(["upper", *DENSITY, "--time-limit", "0"]) == 2


def test_verify_tells_valid_invalid_and_unchecked_apart(tmp_path, capsys):
    certificate = certify.upper("x^2 - x", "0 <= x <= 1", degree=4).certificate
    assert certify.verify(certificate, time_limit=600).verdict == kernel.check(certificate)
    with pytest.raises(certify.CertificateError):
        certify.verify(certificate | {"claim": certificate["claim"] | {"upper": "-1"}}, time_limit=600)
    (path := tmp_path / "certificate.json").write_text(json.dumps(certificate))
    assert run(["verify", str(path), "--time-limit", "1e-9", "--json"]) == 3
    report = json.loads(capsys.readouterr().out)
    assert (report["valid"], report["status"]) == (False, "undecided")


def test_the_last_result_in_time_is_taken():
    assert last_within(600, [1, 2].__iter__) == (2, "")


@pytest.mark.parametrize(("rows", "width"), [(1, 100), (60, 15), (20, 20)])
def test_squares_with_unrelated_denominators_count_as_work(rows, width):
    basis = [f"x^{k + 1}" for k in range(width)]
    listed = [{str(j): f"1/{10**30 + r * width + j}" for j in range(width)} for r in range(rows)]
    with metered(20_000), pytest.raises(kernel.CertificateError, match="the work"), kernel.data.at():
        sum_of_squares(basis, ["1"] * rows, listed)
