import ast
from pathlib import Path

import pytest
from all_forgeries import FORGERIES
from forgeries import LABORIOUS, OVERSIZED, by, minimize, nonnegative, x

from certify import kernel
from certify.kernel import (
    boxes,
    claims,
    data,
    hierarchies,
    identity,
    integers,
    logic,
    measures,
    squares,
    statements,
    steps,
    witnesses,
)
from certify.search.proofs.steps import absurd

MODULES = [
    boxes,
    claims,
    data,
    hierarchies,
    identity,
    integers,
    logic,
    measures,
    squares,
    statements,
    steps,
    witnesses,
]
REQUIRE = data.require


def conditions():
    """The fixed start of the reason of each `require` that `check` can reach."""
    for module in MODULES:
        for function in ast.parse(Path(module.__file__).read_text(encoding="utf-8")).body:
            if getattr(function, "name", "") not in ("combine", "loads"):
                for call in ast.walk(function):
                    if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "require":
                        reason = call.args[1]
                        yield (reason.values[0] if isinstance(reason, ast.JoinedStr) else reason).value


def refusal(certificate):
    with pytest.raises(kernel.CertificateError) as caught:
        kernel.check(certificate)
    return caught.value


@pytest.mark.parametrize("name", FORGERIES)
def test_forgery_is_refused_for_its_reason(name):
    assert FORGERIES[name].reason in refusal(FORGERIES[name].certificate).reason


def test_every_condition_has_a_forgery():
    reasons = [refusal(forgery.certificate).reason for forgery in FORGERIES.values()]
    starts = set(conditions())
    assert len(starts) > 30
    assert [start for start in starts if not any(reason.startswith(start) for reason in reasons)] == []


# Past these conditions the kernel would meet a missing value or divide by zero, or a later one repeats them.
BACKED_UP = {
    "bound without a proof",
    "circuit in a relaxation",
    "cofactor of no equation",
    "curve with a zero denominator",
    "elimination by a nonlinear equation",
    "matrix left out",
    "polar with the tentacle's evidence",
    "witness in no case",
    "zero density",
}


def only_stopped_by_a_condition():
    starts = tuple(conditions())
    for name, forgery in FORGERIES.items():
        if not forgery.harmless and name not in BACKED_UP:
            try:
                kernel.check(forgery.certificate)
            except kernel.CertificateError as error:
                if error.reason.startswith(starts):
                    yield name


@pytest.mark.parametrize("name", list(only_stopped_by_a_condition()))
def test_a_kernel_without_the_condition_would_accept_the_false_statement(name, monkeypatch):
    forgery = FORGERIES[name]
    for module in MODULES:
        monkeypatch.setattr(
            module, "require", lambda holds, reason: REQUIRE(holds or forgery.reason in reason, reason)
        )
    assert kernel.check(forgery.certificate).assumptions == ()


def test_a_refusal_names_its_place():
    assert str(refusal(FORGERIES["negative weight"].certificate)).startswith(
        "at proof/bound/terms/0/weights: "
    )


@pytest.mark.parametrize("name", OVERSIZED)
def test_a_short_certificate_cannot_ask_for_endless_work(name):
    reason = refusal(OVERSIZED[name]).reason
    assert "the limit is" in reason or "expected an integer from" in reason


@pytest.mark.parametrize("name", LABORIOUS)
def test_many_operations_within_the_size_limits_are_refused(name):
    assert "the work for a certificate of this length" in refusal(LABORIOUS[name]).reason


def test_the_work_counted_does_not_depend_on_earlier_checks():
    certificate = LABORIOUS["density form in many variables"]
    measures._band.cache_clear()
    assert refusal(certificate).reason == refusal(certificate).reason


def test_arithmetic_after_a_refusal_is_not_metered():
    refusal(LABORIOUS["dense power"])
    assert ((x + 1) ** 5000).degree == 5000


def test_a_deep_proof_is_refused():
    proof = by(0)
    for _ in range(5000):
        proof = absurd(proof)
    assert "the depth of the proof" in refusal(nonnegative(minimize(x, x), proof)).reason


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ('{"a": 1, "a": 2}', "repeats a key"),
        ("[" * 100_000, "nested too deeply"),
        ("", "not valid JSON"),
        ("1" * 5000, "not valid JSON"),
    ],
    ids=["repeated key", "deep", "empty", "long integer"],
)
def test_bad_json(text, reason):
    with pytest.raises(kernel.CertificateError, match=reason):
        kernel.loads(text)


def test_a_deep_value_in_a_message_is_no_crash():
    value = []
    for _ in range(5000):
        value = [value]
    certificate = nonnegative(minimize(x, x), {"rule": value})
    assert "expected one of" in refusal(certificate).reason
