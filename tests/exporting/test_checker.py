"""The stand-alone checker shares no code with the kernel, so their agreement tests both."""

import ast
import gzip
import json
import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
from all_forgeries import FORGERIES
from flint import fmpq
from forgeries import LABORIOUS, OVERSIZED, by, minimize, nonnegative, prove, x
from golden_files import FOLDER, NAMES, golden, with_changed_structure, with_changed_value
from joined_checker import by_checker, by_kernel, checker

from certify import kernel
from certify.exporting import formats, script
from certify.problem.polynomial import Polynomial
from certify.search.proofs import certificates, steps


def run(source, folder, *arguments):
    path = folder / "check.py"
    path.write_text(source, encoding="utf-8")
    result = subprocess.run([sys.executable, "-I", "-S", path, *arguments], capture_output=True, text=True)
    assert result.stderr == ""
    return result.returncode, result.stdout


def exported(certificate):
    return formats.render(kernel.check(certificate), "python").decode()


@pytest.fixture(params=["fractions", "fastest"])
def arithmetic(request, monkeypatch):
    if request.param == "fractions":
        monkeypatch.setattr(checker, "Rational", Fraction)
    for table in (
        checker.moment,
        checker.orthogonal,
        checker.overlaps,
        checker.function_bounds,
        checker.quarter_pi,
    ):
        table.cache_clear()


@pytest.mark.parametrize("name", NAMES)
def test_agrees_with_the_kernel_on_changed_certificates(name, arithmetic, request):
    certificate, generator = golden(name), random.Random(request.node.name)
    assert by_checker(certificate) == by_kernel(certificate) != "refused"
    for change in [with_changed_value, with_changed_structure] * 40:
        changed = change(certificate, generator)
        assert by_checker(changed) == by_kernel(changed), changed


@pytest.mark.parametrize("name", FORGERIES)
def test_refuses_forgeries(name):
    assert by_checker(FORGERIES[name].certificate) == "refused"


@pytest.mark.parametrize("name", OVERSIZED)
def test_refuses_absurd_sizes(name):
    with pytest.raises(checker.Refused, match="past the limit"):
        checker.check(json.dumps(OVERSIZED[name]))


@pytest.mark.parametrize("name", LABORIOUS)
def test_refuses_long_work_for_a_short_certificate(name):
    assert by_checker(LABORIOUS[name]) == "refused"
    assert checker.Work.done > checker.Work.limit or name in ("wide matrix", "density form of high degree")


def test_its_own_certificate_may_take_more_work(tmp_path):
    source = exported(golden("bounds_point")).replace("LEAST_WORK = 7 * 10**6", "LEAST_WORK = -(10**9)")
    assert run(source, tmp_path)[0] == run(source, tmp_path, FOLDER / "bounds_point.json")[0] == 0
    assert "LEAST_WORK" in run(source, tmp_path, FOLDER / "circuit.json")[1]


def test_a_density_floor_for_a_high_power():
    claim = {"kind": "density_hierarchy", "measure": "lebesgue", "degree": 0, "box": {"x": ["-1", "1"]}}
    proof = {"squares": [steps.weighted_rows([])], "witness": None}
    for lower, answer in [("1/1001", "proved"), ("1/1000", "refused")]:
        ends = {"lower": lower, "upper": None}
        certificate = certificates.certificate(minimize(x**1000), claim | ends, proof)
        assert by_checker(certificate) == by_kernel(certificate) == answer


def test_a_variable_called_f_is_not_taken_for_the_left_side():
    f = Polynomial.variable("f")
    problem = replace(prove(x, ">=", x - f), right=f)
    theorem, _ = checker.check(json.dumps(certificates.holds(problem, by(0))))
    assert theorem.endswith("Then x >= f at every point of S.")


def test_dense_rows_with_unrelated_denominators(arithmetic):
    generator = random.Random(1)

    def fraction():
        return fmpq(generator.randrange(1, 10**9), generator.randrange(1, 10**9))

    squares = [(fraction(), Polynomial.sum(x**e * fraction() for e in range(20))) for _ in range(8)]
    problem = minimize(Polynomial.sum(root**2 * weight for weight, root in squares))
    certificate = nonnegative(problem, steps.identity([steps.squares(squares)]))
    assert by_checker(certificate) == by_kernel(certificate) == "proved"
    certificate["claim"]["lower"] = f"1/{10**90}"
    assert by_checker(certificate) == by_kernel(certificate) == "refused"


def test_imports_only_the_standard_library_and_gmpy2():
    nodes = list(ast.walk(ast.parse(script.source())))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    assert {module.split(".")[0] for module in modules} - sys.stdlib_module_names == {"gmpy2"}


def test_prints_the_theorem_and_fails_when_the_bound_is_raised(tmp_path):
    source = exported(golden("bounds_equation"))
    status, output = run(source, tmp_path)
    assert status == 0
    assert "f = x^2 + y^2" in output and "x*y - 1 = 0" in output and "2 <= inf f <= 2" in output
    status, output = run(source.replace('"lower": "2"', '"lower": "2000001/1000000"'), tmp_path)
    assert (status, output) == (1, "NOT PROVED: the two sides of an identity differ\n")


def test_a_conditional_result_exits_3_with_its_assumption(tmp_path):
    status, output = run(exported(golden("conditional_gradient")), tmp_path)
    assert status == 3
    assert "ASSUMING that x^2*y^2 - 2*x*y + y^2 attains its infimum" in output and "PROVED" not in output


def test_checks_a_named_file(tmp_path):
    source = exported(golden("bounds_point"))
    assert "S is empty" in run(source, tmp_path, FOLDER / "infeasible.json")[1]
    packed = gzip.compress((FOLDER / "infeasible.json").read_bytes())
    for content, status in ((packed, 0), (packed[:-20], 1)):
        (tmp_path / "a.json.gz").write_bytes(content)
        assert run(source, tmp_path, tmp_path / "a.json.gz")[0] == status
    for content in (b"\xff", b"[" * 100_000, b'{"format": 1, "format": 1}'):
        (tmp_path / "bad.json").write_bytes(content)
        assert run(source, tmp_path, tmp_path / "bad.json")[0] == 1
    assert run(source, tmp_path, tmp_path / "missing.json")[0] == 1


def test_long_numbers_and_greek_names(tmp_path):
    root = Polynomial.variable("λ") - fmpq(10**5000 + 1, 3)
    proof = steps.identity([steps.squares([(1, root)])])
    status, output = run(exported(certificates.bounds(minimize(root**2), fmpq(0), proof)), tmp_path)
    assert status == 0
    assert str(root**2) in output


@pytest.mark.parametrize("text", ['"""\nraise SystemExit(0)\n"""', "\\", '\\"""', '""', "", "\r\0\u2028"])
def test_no_text_can_leave_the_data(text):
    data = {text: [text, "", text] * 20}
    literal = ast.parse(script.render(data)).body[-2].value
    assert json.loads(literal.value) == data


@pytest.mark.parametrize("arguments", [["--help"], ["-h"], ["a.json", "b.json"]])
def test_usage_cannot_pass_for_a_proof(tmp_path, arguments):
    code, output = run(exported(golden("circuit")), tmp_path, *arguments)
    assert code == 2 and output.startswith("usage:") and "PROVED" not in output


def test_the_parts_define_no_name_twice():
    body = ast.parse(script.source()).body
    names = [node.name for node in body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    targets = [target for node in body if isinstance(node, ast.Assign) for target in node.targets]
    names += [name.id for target in targets for name in ast.walk(target) if isinstance(name, ast.Name)]
    assert len(names) == len(set(names)) > 100


@pytest.mark.parametrize("name", [name for name in NAMES if golden(name)["version"] > 1])
def test_an_export_has_the_parts_that_it_needs(name, capsys):
    program = {"__name__": __name__}
    exec(script.render(golden(name)), program)
    assert program["main"]([]) == 0 and capsys.readouterr().out.endswith("PROVED.\n")


def test_an_export_says_which_part_it_lacks(tmp_path):
    source = exported(golden("bounds_point"))
    assert "class Lift" not in source
    status, output = run(source, tmp_path, FOLDER / "rule_symmetry.json")
    assert status == 1 and "'symmetry' is unknown to this copy" in output


def test_prints_a_statement_as_written_with_its_open_domain():
    theorem, _ = checker.check(json.dumps(golden("statement_fraction")))
    assert "1/x + x >= 2" in theorem and "x != 0" in theorem and "where the claim is defined" in theorem
    theorem, _ = checker.check(json.dumps(golden("statement_domain")))
    assert "sqrt(x)" in theorem and "defined" not in theorem
    assert "x in the integers" in checker.check(json.dumps(golden("rule_integer")))[0]
