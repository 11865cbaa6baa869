"""Certificates about programs: golden files, and a forgery for each condition. Both checkers must agree."""

import json
import random
from importlib.resources import files

import jsonschema
import pytest
from golden_files import FOLDER, with_changed_structure, with_changed_value
from joined_checker import by_checker
from referencing import Registry, Resource

from certify import kernel
from certify.kernel.programs import check_program, combine_ends
from certify.reading.programs.sources import read_program
from certify.search.finding.certificates import Stages, bounded

GOLDEN = {path.stem: json.loads(path.read_text()) for path in sorted((FOLDER / "programs").glob("*.json"))}
SCHEMAS = {
    name: json.loads(files("certify.kernel").joinpath(name).read_text(encoding="utf-8"))
    for name in ("certificate.schema.json", "program.schema.json")
}
REGISTRY = Registry().with_resources(
    (name, Resource.from_contents(schema)) for name, schema in SCHEMAS.items()
)
VALIDATOR = jsonschema.Draft202012Validator(SCHEMAS["program.schema.json"], registry=REGISTRY)
NO_SQUARES = {"weights": [], "rows": []}


def by_kernel(certificate):
    try:
        return check_program(certificate) and "proved"
    except kernel.CertificateError:
        return "refused"


def certificate(text, claim, **proof):
    return bounded(read_program(text), Stages([], None)) | {"claim": claim, "proof": proof}


def at(requirement, weight, **curve):
    coordinates = {name: x if isinstance(x, dict) else {"1": str(x)} for name, x in curve.items()}
    return {"requirement": requirement, "weight": str(weight), "at": coordinates}


def against(weight, *row):
    return {
        "requirement": 0,
        "weight": "1",
        "matrix": {"weights": [str(weight)], "rows": [{str(i): str(x) for i, x in enumerate(row)}]},
    }


def constant(value):
    square = {"kind": "squares", "factors": [], "basis": ["1"], "weights": [str(value)], "rows": [{"0": "1"}]}
    return [{"rule": "identity", "denominator": None, "terms": [square], "cofactors": []}]


def solution(value, *proofs):
    return {"values": {"a": str(value)}, "proofs": list(proofs)}


def found(text, values=None, lower=None, upper=None, stages=None):
    return certificate(
        text, {"kind": "found", "lower": lower, "upper": upper}, solution=values, stages=stages
    )


def infeasible(requirements, *stages):
    return certificate(f"find a such that {requirements}", {"kind": "infeasible"}, stages=list(stages))


def unbounded(text, values, direction):
    return certificate(text, {"kind": "unbounded"}, solution=values, direction=direction)


def restated(given, *path_and_value):
    *path, key, value = path_and_value
    holder = (changed := json.loads(json.dumps(given)))["problem"]
    for step in path:
        holder = holder[step]
    holder[key] = value
    return changed


LEAST, MOST = "find a minimize a such that a >= 1", "find a maximize a such that a >= 1"
SQUARE = "find a minimize a such that [[a, 1], [1, a]] >> 0"
ONE = found(LEAST, solution(1, constant(0)))
T, S = {"t": "1"}, {"s": "1"}
PAIRS = {
    "values that fail": (ONE, found(LEAST, solution(0, constant(0)))),
    "a missing proof": (ONE, found(LEAST, solution(0))),
    "no values at all": (ONE, found(LEAST)),
    "a bound that the values miss": (
        found(LEAST, solution(2, constant(1)), upper="2"),
        found(LEAST, solution(2, constant(1)), upper="1"),
    ),
    "a bound with no values": (
        found(LEAST, lower="1", stages=[[at(0, 1)]]),
        found(LEAST, lower="1", upper="1", stages=[[at(0, 1)]]),
    ),
    "a bound past the weights": (
        found(LEAST, lower="1/2", stages=[[at(0, 1)]]),
        found(LEAST, lower="2", stages=[[at(0, 1)]]),
    ),
    "weights that leave an unknown": (
        found(LEAST, lower="1", stages=[[at(0, 1)]]),
        found(LEAST, lower="2", stages=[[at(0, 2)]]),
    ),
    "a bound with no stage": (
        found(LEAST, lower="1", stages=[[at(0, 1)]]),
        found(LEAST, lower="2", stages=[]),
    ),
    "the ends of a maximum swapped": (
        found(MOST, solution(1, constant(0)), lower="1"),
        found(MOST, solution(1, constant(0)), upper="1"),
    ),
    "a strict requirement at equality": (
        found("find a such that a >= 1", solution(1, constant(0))),
        found("find a such that a > 1", solution(1, constant(0))),
    ),
    "half of an equation": (
        found("find a such that a = 1", solution(1, *[constant(0) * 2])),
        found("find a such that a = 1", solution(2, constant(1))),
    ),
    "an indefinite matrix": (
        found(SQUARE, solution(1, NO_SQUARES)),
        found(SQUARE, solution("1/2", NO_SQUARES)),
    ),
    "a matrix with a variable taken at zero": (
        found(SQUARE, solution(1, NO_SQUARES)),
        found("find a such that [[a, x], [x, a]] >> 0 for all x", solution(1, NO_SQUARES)),
    ),
    "a negative weight": (
        infeasible("a = 1; a >= 2", [at(0, -1), at(1, 1)]),
        infeasible("a >= 1; a >= 2", [at(0, -1), at(1, 1)]),
    ),
    "a zero weight makes an equation": (
        infeasible("a = 1; a >= 2", [at(0, 0)], [at(1, 1)]),
        infeasible("a >= 1; a >= 2", [at(0, 0)], [at(1, 1)]),
    ),
    "an earlier stage that does not vanish": (
        infeasible("a >= 0; a <= 0; a >= 1", [at(0, 1), at(1, 1)], [at(2, 1)]),
        infeasible("a >= 0; a <= 2; a >= 1", [at(0, 1), at(1, 1)], [at(2, 1)]),
    ),
    "a point outside the set": (
        infeasible("a >= x for all x <= 2; a <= 1", [at(0, 1, x=2), at(1, 1)]),
        infeasible("a >= x for all x <= 1; a <= 1", [at(0, 1, x=2), at(1, 1)]),
    ),
    "a point on an open edge": (
        infeasible("a*x > 0 for all x >= 0", [at(0, 1, x=0)], []),
        infeasible("a*x > 0 for all x > 0", [at(0, 1, x=0)], []),
    ),
    "a limit taken for strict": (
        infeasible("a + x^2 > 0 for all x; a <= 0", [at(0, 1, x=0), at(1, 1)], []),
        infeasible("a + x > 0 for all x > 0; a <= 0", [at(0, 1, x=S), at(1, 1)], []),
    ),
    "a curve that leaves the set": (
        infeasible("a >= x for all x >= 0", [at(0, 1, x=T)]),
        infeasible("a >= x for all x <= 5", [at(0, 1, x=T)]),
    ),
    "a curve with another parameter": (
        infeasible("a >= x for all x", [at(0, 1, x=T)]),
        infeasible("a >= x for all x <= 5", [at(0, 1, x={"u": "1"})]),
    ),
    "a point that fixes an unknown": (
        infeasible("a >= x for all x", [at(0, 1, x=T)]),
        infeasible("a >= 1", [at(0, 1, a=0)]),
    ),
    "a point that is no integer": (
        infeasible("x^2 - x >= a for all x; a >= 0", [at(0, 4, x="1/2"), at(1, 4)]),
        infeasible("x^2 - x >= a for all x with integer x; a >= 0", [at(0, 4, x="1/2"), at(1, 4)]),
    ),
    "a point in no case": (
        infeasible("x^2 >= a for all x with x = 0 or x = 2; a >= 1", [at(0, 1, x=0), at(1, 1)]),
        infeasible("x^2 >= a for all x with x = 1 or x = 2; a >= 1", [at(0, 1, x=0), at(1, 1)]),
    ),
    "a wrong value of a function": (
        infeasible("sqrt(x) <= a for all x in [0, 4]; a <= 1", [at(0, 1, x=4, _1=2), at(1, 1)]),
        infeasible("sin(x) <= a for all x in [0, 4]; a <= 1", [at(0, 1, x=4, _1=2), at(1, 1)]),
    ),
    "an indefinite dual matrix": (
        found(SQUARE, lower="1", stages=[[against("1/2", 1, -1)]]),
        found(SQUARE, lower="2", stages=[[against(1, 1, -1), against(-1, 0, 1)]]),
    ),
    "a dual matrix on an empty set": (
        found(SQUARE, lower="1", stages=[[against("1/2", 1, -1)]]),
        found(f"{SQUARE} for all x with x^2 < 0", lower="1", stages=[[against("1/2", 1, -1)]]),
    ),
    "a direction that leaves the set": (
        unbounded(MOST, solution(1, constant(0)), solution(1, constant(1))),
        unbounded("find a maximize a such that a <= 1", solution(1, constant(0)), solution(1, constant(0))),
    ),
    "a direction that gains nothing": (
        unbounded(MOST, solution(1, constant(0)), solution(1, constant(1))),
        unbounded(
            "find a minimize a - 5 such that a >= 1", solution(1, constant(0)), solution(1, constant(1))
        ),
    ),
    "a direction with no solution": (
        unbounded(MOST, solution(1, constant(0)), solution(1, constant(1))),
        unbounded(MOST, None, solution(1, constant(1))),
    ),
    "a requirement that is not linear": (ONE, restated(ONE, "requirements", 0, "objective", {"a^2": "1"})),
    "an objective that is not linear": (ONE, restated(ONE, "objective", "polynomial", {"a^2": "1"})),
    "a variable in the objective": (ONE, restated(ONE, "objective", "polynomial", {"x": "1"})),
    "an unknown in a hypothesis": (
        ONE,
        restated(ONE, "requirements", 0, "constraints", [{"polynomial": {"a": "1"}, "relation": ">="}]),
    ),
    "an unknown named like a lifted variable": (
        GOLDEN["statement"],
        json.loads(
            json.dumps(GOLDEN["statement"])
            .replace('"unknowns": ["k"]', '"unknowns": ["k", "_1"]')
            .replace('"values": {', '"values": {"_1": "0", ')
        ),
    ),
    "an entry below the diagonal": (
        found(SQUARE, solution(1, NO_SQUARES)),
        restated(found(SQUARE, solution(1, NO_SQUARES)), "requirements", 0, "entries", 1, [1, 0, {"1": "1"}]),
    ),
    "version 1": (ONE, ONE | {"version": 1}),
}


@pytest.mark.parametrize("name", PAIRS)
def test_a_forgery_is_refused_and_its_honest_twin_is_not(name):
    honest, forged = PAIRS[name]
    assert (by_kernel(honest), by_checker(honest)) == ("proved", "proved")
    assert (by_kernel(forged), by_checker(forged)) == ("refused", "refused")


@pytest.mark.parametrize("name", GOLDEN)
def test_golden_files_verify_and_both_checkers_agree_on_changes(name):
    assert by_kernel(GOLDEN[name]) == by_checker(GOLDEN[name]) == "proved"
    VALIDATOR.validate(GOLDEN[name])
    generator, answers = random.Random(0), []
    for change in [with_changed_value, with_changed_structure] * 30:
        answers.append(by_kernel(changed := change(GOLDEN[name], generator)))
        assert by_checker(changed) == answers[-1]
        assert answers[-1] == "refused" or VALIDATOR.is_valid(changed)
    assert answers.count("refused") > 40


def test_the_kernel_for_claims_takes_no_program():
    with pytest.raises(kernel.CertificateError):
        kernel.check(ONE)


def test_only_ends_of_one_program_combine():
    solved, floor = check_program(ONE), check_program(found(LEAST, lower="1", stages=[[at(0, 1)]]))
    assert check_program(combine_ends(solved, floor).certificate).floor == 1
    with pytest.raises(kernel.CertificateError, match="differ"):
        combine_ends(solved, check_program(found(LEAST.replace("1", "2"), lower="2", stages=[[at(0, 1)]])))
