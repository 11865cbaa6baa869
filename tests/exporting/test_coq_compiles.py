"""The exported files, under the real coqc. It is slow to start, so most share one run."""

import re
import subprocess
from pathlib import Path

import coq_examples as examples
import pytest
from outside_tools import require_tool

from certify import kernel
from certify.exporting.coq import render
from certify.problem.errors import InputError

GOLDEN = Path(__file__).parents[1] / "golden"
REFUSED = {
    "bounds_density_chebyshev": "density",
    "bounds_density_lebesgue": "density",
    "density_hierarchy_chebyshev": "value of a relaxation",
    "density_hierarchy_lebesgue": "value of a relaxation",
    "relaxation": "value of a relaxation",
    "relaxation_not_squares": "value of a relaxation",
}
AXIOMS_OF_THE_REALS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
}
END_OF_LIBRARY = "End Checker.\n"


def coqc(text, folder):
    (folder / "proof.v").write_text(text, encoding="utf-8")
    command = [require_tool("coqc"), "proof.v"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)


def axioms(output):
    return set(re.findall(r"^(\S+\.\S+)", output, re.MULTILINE))


def golden(path):
    return kernel.check(kernel.loads(path.read_text(encoding="utf-8")))


def test_every_example_compiles_from_the_axioms_of_the_reals(tmp_path):
    verdicts = {example.__name__: kernel.check(example()) for example in examples.EXAMPLES}
    paths = sorted(GOLDEN.glob("*.json"))
    verdicts |= {f"golden_{path.stem}": golden(path) for path in paths if path.stem not in REFUSED}
    modules, uses = [], []
    for name, verdict in verdicts.items():
        library, rest = render(verdict).split(END_OF_LIBRARY)
        body, *theorems = re.split(r"Print Assumptions (\w+)\.\n", rest)
        modules.append(f"Module {name}.\n{body}End {name}.\n")
        uses += [f"let _ := {name}.{theorem} in " for theorem in theorems if theorem]
    summary = f"Definition everything := {''.join(uses)}tt.\nPrint Assumptions everything.\n"
    result = coqc("".join([library, END_OF_LIBRARY, *modules, summary]), tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    assert axioms(result.stdout) == AXIOMS_OF_THE_REALS


def test_a_file_compiles_as_it_is(tmp_path):
    result = coqc(render(kernel.check(examples.parabola())), tmp_path)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.count("Axioms:") == 2
    assert axioms(result.stdout) <= AXIOMS_OF_THE_REALS


@pytest.mark.parametrize(
    ("places", "complaint"), [(1, "the certificate is for another statement"), (-1, "true = true")]
)
def test_a_raised_bound_fails(places, complaint, tmp_path):
    """In the theorem alone, and in the certificate too."""
    text = render(kernel.check(examples.degree_forty()))
    result = coqc(">= -342/500".join(text.rsplit(">= -343/500", places)), tmp_path)
    assert result.returncode == 1
    assert complaint in " ".join(result.stderr.split())


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_gives_the_reason_and_a_way_out(name):
    with pytest.raises(InputError, match=f"{REFUSED[name]}.*`certify bound`.*`--to python`"):
        render(golden(GOLDEN / f"{name}.json"))
