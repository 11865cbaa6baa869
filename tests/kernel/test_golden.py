"""A certificate that a release has accepted must verify for ever. Add files to `golden/`; never edit one."""

import json
import random
import re
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest
from golden_files import FOLDER, NAMES, golden, places, with_changed_structure

from certify import kernel
from certify.search.proofs import certificates

SCHEMA = json.loads(files("certify.kernel").joinpath("certificate.schema.json").read_text(encoding="utf-8"))
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)


@pytest.mark.parametrize("name", NAMES)
def test_verifies_and_matches_the_schema(name):
    text = (FOLDER / f"{name}.json").read_text()
    verdict = kernel.check(kernel.loads(text))
    assert bool(verdict.assumptions) == name.startswith("conditional")
    assert certificates.dumps(verdict.certificate) == text
    VALIDATOR.validate(verdict.certificate)


@pytest.mark.parametrize(
    ("name", "conclusion"),
    [
        ("bounds_point", "minimum = -1/4"),
        ("bounds_curve", "infimum = 0"),
        ("bounds_maximize", "maximum = 2"),
        ("bounds_algebraic_point", "-17/12 <= infimum <= -7/5"),
        ("bounds_density_lebesgue", "infimum <= 1/2"),
        ("unbounded", "unbounded below"),
        ("infeasible_claim", "holds vacuously"),
        ("fails_above", "the claim is false"),
        ("relaxation_not_squares", "not a sum of squares"),
        ("density_hierarchy_chebyshev", "70/99 <= value <= 3/4"),
        ("conditional_gradient", "infimum >= 1"),
    ],
)
def test_theorem_in_words(name, conclusion):
    assert conclusion in kernel.conclusion(kernel.check(golden(name)))


def test_every_kind_in_the_schema_has_a_golden_file():
    jsonschema.Draft202012Validator.check_schema(SCHEMA)
    declared = {
        value
        for holder, key in places(SCHEMA)
        if key in ("kind", "rule", "measure", "sense", "side") and isinstance(holder[key], dict)
        for value in holder[key].get("enum", [])
    }
    used = {
        holder[key] for name in NAMES for holder, key in places(golden(name)) if isinstance(holder[key], str)
    }
    assert {"polar", "circuit", "curve", "density_hierarchy"} <= declared <= used


def test_the_schema_refuses_wrong_shapes_and_nothing_that_the_kernel_accepts():
    generator, refused = random.Random(0), 0
    for name in NAMES * 6:
        changed = with_changed_structure(golden(name), generator)
        if not VALIDATOR.is_valid(changed):
            refused += 1
            with pytest.raises(kernel.CertificateError):
                kernel.check(changed)
    assert refused > 3 * len(NAMES)


def test_the_example_on_the_format_page():
    page = (Path(__file__).parents[2] / "docs" / "certificate-format.md").read_text(encoding="utf-8")
    example = re.search(r"```json\n(.*?)```", page, re.DOTALL)[1]
    assert kernel.conclusion(kernel.check(kernel.loads(example))) == "minimum = -1/4"
