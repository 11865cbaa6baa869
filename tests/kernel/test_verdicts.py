import dataclasses
import json
from contextlib import suppress
from itertools import count

import pytest
from flint import fmpq
from forgeries import NO_SQUARES, ONE, by, hierarchy, minimize, relaxation_ceiling, x
from golden_files import golden

from certify import kernel
from certify.cli.main import run
from certify.kernel import claims
from certify.search.proofs import certificates


def halves(name):
    """Verdicts for the bound alone and for the witness alone."""
    bound, witness = golden(name), golden(name)
    near, far = ("lower", "upper") if bound["problem"]["sense"] == "minimize" else ("upper", "lower")
    bound["claim"][far] = bound["proof"]["witness"] = None
    witness["claim"][near] = witness["proof"]["bound"] = None
    return kernel.check(bound), kernel.check(witness)


@pytest.mark.parametrize(
    "name", ["bounds_point", "bounds_maximize", "bounds_algebraic_point", "bounds_curve"]
)
def test_combining_equals_checking_the_whole(name):
    assert kernel.combine(*halves(name)) == kernel.check(golden(name))


def test_combining_keeps_the_assumption():
    witness = golden("conditional_tentacle")
    witness["claim"] |= {"lower": None, "upper": "0"}
    witness["proof"] = {"bound": None, "witness": golden("fails_strict")["proof"]["witness"]}
    combined = kernel.combine(kernel.check(golden("conditional_tentacle")), kernel.check(witness))
    assert combined.assumptions == (
        "the polynomial x^2 + 1 is bounded below over all real points, ignoring the constraints",
    )
    assert combined == kernel.check(combined.certificate)


def test_combining_refuses_mismatched_parts():
    bound, witness = halves("bounds_point")
    whole = kernel.check(golden("bounds_point"))
    for first, second, reason in [
        (bound, halves("circuit")[1], "different problems"),
        (witness, bound, "a bound alone"),
        (whole, witness, "a bound alone"),
        (bound, whole, "a witness alone"),
        (bound, kernel.check(golden("relaxation_not_squares")), "only bounds"),
    ]:
        with pytest.raises(kernel.CertificateError, match=reason):
            kernel.combine(first, second)


def test_halves_that_each_verify_also_verify_together(monkeypatch):
    problem = minimize(x * x, x * x)
    parts = [
        certificates.bounds(problem, fmpq(0), by(0)),
        certificates.bounds(problem, ceiling=fmpq(1), witness=certificates.point({"x": fmpq(1)})),
    ]
    for allowance in count():
        monkeypatch.setattr(claims, "_allowance", lambda _, allowance=allowance: allowance)
        with suppress(kernel.CertificateError):
            combined = kernel.combine(*map(kernel.check, parts))
            break
    assert allowance > 0 and kernel.check(combined.certificate) == combined


@pytest.mark.parametrize(
    ("certificate", "value"),
    [
        # x has no lower bound, though its mean on [-1, 1] is 0.
        (hierarchy("lebesgue", 0, "0", [NO_SQUARES]), ["0", None]),
        # The minimum is 1, though no constant multiplier shows it.
        (relaxation_ceiling(minimize(x * x, x * x - 1), [2, -1], "0", ONE, [NO_SQUARES] * 2), [None, "0"]),
    ],
)
def test_verify_does_not_report_a_hierarchy_value_as_a_bound(certificate, value, tmp_path, capsys):
    for sense in ("minimize", "maximize"):
        (path := tmp_path / "certificate.json").write_text(json.dumps(certificate))
        assert run(["verify", str(path), "--json"]) == 0
        report = json.loads(capsys.readouterr().out)
        assert (report["lower"], report["upper"]) == (None, None), sense
        assert [report["hierarchy"]["lower"], report["hierarchy"]["upper"]] == value
        value, problem = value[::-1], certificate["problem"]
        certificate = certificate | {
            "problem": problem
            | {"sense": "maximize", "objective": dict.fromkeys(problem["objective"], "-1")},
            "claim": certificate["claim"] | dict(zip(("lower", "upper"), value, strict=True)),
        }


def test_only_the_kernel_makes_or_changes_a_verdict():
    verdict = kernel.check(golden("conditional_gradient"))
    with pytest.raises(TypeError, match="only the kernel"):
        kernel.Verdict(object(), verdict.certificate, verdict.problem, ())
    with pytest.raises((TypeError, ValueError), match="seal"):
        dataclasses.replace(verdict, assumptions=())
    with pytest.raises(dataclasses.FrozenInstanceError):
        verdict.assumptions = ()
