"""The exported files, under the real coqc. It is slow to start, so most share one run."""

import re
import subprocess
from pathlib import Path

import coq_analysis as analysis
import coq_examples as examples
import coq_statements as statements
import golden_files
import pytest
from outside_tools import require_coq_library, require_tool

from certify import kernel
from certify.exporting.coq import library, render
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


def version(path):
    return kernel.loads(path.read_text(encoding="utf-8"))["version"]


def test_every_example_compiles_from_the_axioms_of_the_reals(tmp_path):
    verdicts = {example.__name__: kernel.check(example()) for example in examples.EXAMPLES}
    paths = sorted(GOLDEN.glob("*.json"))
    verdicts |= {
        f"golden_{path.stem}": golden(path)
        for path in paths
        if path.stem not in REFUSED and version(path) == 1
    }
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


def version_2_examples():
    yield from (golden(path).certificate for path in sorted(GOLDEN.glob("*.json")) if version(path) == 2)
    yield from map(statements.vacuous, statements.CLAIMS.values())
    for claim in ("disjunction", "negation", "real_powers"):
        constraints = [*statements.CONSTRAINTS, "integer y"]
        yield statements.vacuous(statements.CLAIMS[claim], constraints, proved=lambda k: k % 3 != 1)
    yield from (make() for make in statements.WITNESSES.values())
    yield from (statements.as_version_2(make()) for make in (examples.ball, examples.gradient))
    yield from (make(*arguments) for make, *arguments in analysis.ENVELOPES.values())
    yield from (analysis.law(*arguments) for arguments in analysis.LAWS)
    yield from (analysis.tree(*arguments) for arguments in analysis.TREES.values())


def test_every_example_of_version_2_compiles(tmp_path):
    require_coq_library("Interval")
    modules = []
    for certificate in version_2_examples():
        verdict = kernel.check(certificate)
        try:
            opening, rest = render(verdict).split(END_OF_LIBRARY)
        except InputError:
            assert verdict.used & {"bisection", "box"} and certificate in map(
                golden_files.golden, golden_files.NAMES
            )
            continue
        body = re.sub(r"(Print Assumptions|From Interval).*\n", "", rest)
        modules.append(f"Module M{len(modules)}.\n{body}End M{len(modules)}.\n")
    whole = [opening[: opening.index("Module Checker.")], "Module Checker.\n", library.source(*library.ALL)]
    text = "".join([*whole, END_OF_LIBRARY, "From Interval Require Import Tactic.\n", *modules])
    result = coqc(text, tmp_path)
    assert result.returncode == 0, result.stderr
    assert not re.search(r"\b(Admitted|admit|Axiom|Parameter|Conjecture)\b", text)


def test_a_statement_needs_only_the_axioms_of_the_reals_and_its_guards(tmp_path):
    """The theorem compiles; the same proof fails for a copy without a guard."""
    text = render(kernel.check(statements.vacuous("sqrt(x^2 + y^2) <= abs(x)/y")))
    theorem = text[text.index("Theorem claim_holds") :]
    result = coqc(
        text + theorem.replace("Theorem claim_holds", "Theorem twin").replace("y <> 0 ->", ""), tmp_path
    )
    assert axioms(result.stdout) == AXIOMS_OF_THE_REALS
    assert "the certificate is for another statement" in " ".join(result.stderr.split())
