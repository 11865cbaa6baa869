import dataclasses

import pytest
from golden_files import golden

from certify import kernel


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
    assert combined.assumptions == ("the polynomial x^2 + 1 is bounded below",)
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


def test_only_the_kernel_makes_or_changes_a_verdict():
    verdict = kernel.check(golden("conditional_gradient"))
    with pytest.raises(TypeError, match="only the kernel"):
        kernel.Verdict(object(), verdict.certificate, verdict.problem, ())
    with pytest.raises((TypeError, ValueError), match="seal"):
        dataclasses.replace(verdict, assumptions=())
    with pytest.raises(dataclasses.FrozenInstanceError):
        verdict.assumptions = ()
