import hashlib
import json
import re
import subprocess
import sys

import pytest
from flint import fmpq
from forgeries import by, minimize, nonnegative, reaches, x, y
from golden_files import FOLDER, NAMES, golden
from outside_tools import require_tool
from statement_forgeries import node, stated

import certify
from certify import kernel
from certify.exporting import latex
from certify.exporting.display.curves import curve_coordinates
from certify.exporting.display.formulas import formula_latex
from certify.exporting.display.latex import number_latex, polynomial_latex, problem_latex, verdict_latex
from certify.exporting.display.notation import Notation
from certify.problem.expression import Node, Statement, leaf
from certify.problem.polynomial import Polynomial
from certify.problem.problem import Problem
from certify.search.proofs import certificates, steps

HOSTILE = (
    r"\input{missing} ]}$ 100% a_b^c #1 & ~ <|> @f ^^5c -- !` " + '"é ő ß Ω ≥ 多项式 \0\x7f\n\n' + "W" * 300
)


def paper(certificate, **options):
    return latex.render(kernel.check(certificate), **options)


def flat(text):
    return " ".join(text.replace(r"\allowbreak", "").split())


def typeset(source, folder):
    """The log of a clean run of pdflatex."""
    (folder / "paper.tex").write_text(source, encoding="ascii")
    command = [
        require_tool("pdflatex"),
        "-interaction=nonstopmode",
        "-halt-on-error",
        "-no-shell-escape",
        "paper.tex",
    ]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stdout[-2000:]
    log = (folder / "paper.log").read_text(errors="replace")
    assert re.findall("Overfull.*|Missing character.*", log) == []
    return log


def article(body, options=""):
    return (
        rf"\documentclass[{options}]{{article}}\usepackage{{amsmath,amssymb,amsthm}}\begin{{document}}"
        f"\n{body}\\end{{document}}"
    )


def square(root, bound=0):
    return certificates.bounds(
        minimize(root**2 + bound), fmpq(bound), steps.identity([steps.squares([(1, root)])])
    )


def many_cases(depth):
    proof = by(0)
    for cut in range(depth):
        proof = steps.split(x - cut, by(0), proof)
    return nonnegative(minimize(x, x), proof)


def long_statements():
    """Wide fractions and roots, deep ones, and a graph that doubles with each row, all on an empty set."""
    wide = Polynomial.sum(Polynomial.variable(f"x{i}") ** 2 for i in range(40))
    deep = doubled = leaf(x)
    for _ in range(150):
        deep, doubled = Node("sqrt", Node("/", leaf(1), deep)), Node("max", doubled, Node("-", doubled))
    shapes = [
        ("/", wide, ("sqrt", wide)),
        ("^", ("cbrt", wide), wide),
        ("+", *[("abs", x - k) for k in range(500)]),
    ]
    for term in [*map(node, shapes), deep, doubled]:
        head, never = Node(">=", term, leaf(0)), node((">=", -1, 0))
        yield certificates.infeasible(Problem.of(Statement("prove", head, (never,))), by(0))


def awkward_certificates():
    long = fmpq(7**71, 3**125)
    many = [Polynomial.variable(f"x{i}") for i in range(120)]
    names = [
        "a_very_long_name_" * 9,
        "_",
        "x_",
        "x1",
        "x_1",
        "α",
        "alpha",
        "Α",
        "ο",
        "f",
        "S",
        "rule",
        "βx_y_z",
    ]
    yield square(x * long - y / long, long)
    yield square(x * 10**5000 - 1, long**9)
    yield square(Polynomial.product(many) - 1)
    yield square(Polynomial.sum(many[:60]))
    yield square(Polynomial.sum(map(Polynomial.variable, names)))
    yield reaches(
        minimize(Polynomial.sum(many), *many),
        120 * long,
        certificates.point({f"x{i}": long for i in range(120)}),
    )
    yield square(Polynomial.of(3))
    yield many_cases(40)
    yield from long_statements()


def test_every_kind_compiles_as_a_fragment_in_a_narrow_column(tmp_path):
    fragments = [paper(golden(name), title=name, fragment=True) for name in NAMES]
    assert "Output written" in typeset(article("".join(fragments), "twocolumn"), tmp_path)


def test_long_numbers_long_names_and_many_variables_break(tmp_path):
    fragments = [paper(certificate, title=HOSTILE, fragment=True) for certificate in awkward_certificates()]
    assert "Output written" in typeset(article("".join(fragments)), tmp_path)


def test_a_title_stays_text(tmp_path):
    source = paper(golden("circuit"), title=HOSTILE)
    assert r"\input" not in source and "[U+591A]" in source
    assert "Output written" in typeset(source, tmp_path)


def test_notebook_math_is_valid(tmp_path):
    verdicts = [kernel.check(certificate) for certificate in [*map(golden, NAMES), *awkward_certificates()]]
    formulas = [verdict_latex(verdict) for verdict in verdicts] + [problem_latex(v.problem) for v in verdicts]
    assert all(
        len(formula) < 3000 and "$" not in formula and "penalty" not in formula for formula in formulas
    )
    assert "Output written" in typeset(
        article("x" + "".join(f"\\sbox0{{${formula}$}}%\n" for formula in formulas)), tmp_path
    )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("bounds_point", r"f + \frac{1}{4} = \Bigl(x - \frac{1}{2}\Bigr)^2"),
        ("bounds_maximize", r"\max_{S} f = 2"),
        ("bounds_maximize", r"every constraint holds and $f \ge 2$"),
        ("bounds_curve", r"\inf_{S} f = 0"),
        ("holds_at_most", r"g - f = (x - y)^2"),
        ("fails_above", r"$f - g \ge 2$"),
        ("denominator_unanchored", "by continuity"),
        ("rule_eliminate", r"2 y^{2} - 4 y + 2 = 2 (y - 1)^2"),
        ("rule_gradient", r"By Step~2, the set $p \le M$ is bounded"),
        ("bounds_algebraic_point", "Brouwer"),
        (
            "statement_fraction",
            r"\frac{1}{x} + x \ge 2$ \end{flushleft} at every point of $S$ where it is defined",
        ),
        ("statement_fraction", r"the operations need $x \ne 0$"),
        ("statement_fraction", r"w_{1} = \frac{1}{x}"),
        ("statement_domain", r"at every point of $S$. \end{theorem}"),
        ("statement_domain", r"imply the claim $x \ge 0$"),
        ("statement_denial", r"(x \ge 1 \land y \ge x) \Rightarrow y \ne 0"),
        ("statement_pole", "where $f$ is defined and"),
        ("rule_integer", r"the set where $x \in \mathbb{Z}$"),
        ("rule_symmetry", r"x \mapsto y"),
        ("rule_tree_envelope", r"\emph{Lemma 1.} For all $u$ we have $\exp(u) \ge 1 + u$"),
        ("rule_tree", "Cell~3 is the part of Cell~1"),
        ("rule_law", r"\sin^2 a + \cos^2 a = 1"),
        ("fails_enclosed", "Krawczyk"),
        ("bounds_density_lebesgue", r"$2 x - x^{2} \ge 0$ at every point of $B$"),
    ],
)
def test_says(name, expected):
    assert expected in flat(paper(golden(name)))


@pytest.mark.parametrize("name", NAMES)
def test_an_assumption_is_in_the_theorem(name):
    verdict = kernel.check(golden(name))
    statement = latex.render(verdict).partition(r"\end{theorem}")[0]
    assert ("Assume" in statement) == ("assuming" in verdict_latex(verdict)) == name.startswith("conditional")


def test_a_large_proof_is_given_by_shape_and_size():
    text = flat(paper(square(Polynomial.sum(x**e for e in range(200)))))
    assert "1 square in 1 sum, on bases of up to 200 monomials" in text and "(399 terms)" in text
    assert "a tree of 81 steps" in flat(paper(many_cases(40)))


def test_the_hash_is_the_file_s():
    digest = hashlib.sha256((FOLDER / "circuit.json").read_bytes()).hexdigest()
    assert digest in "".join(paper(golden("circuit")).replace(r"\allowbreak", "").split())


def test_a_bound_too_long_to_print_is_rounded_outward():
    certificate = square(x, fmpq(2, 3) - fmpq(1, 10**500))
    assert r"\ge 0.666666666666." in flat(paper(certificate))
    assert r"\ge 0.666666666666 " in verdict_latex(kernel.check(certificate))


def test_the_text_s_letters_differ_from_the_variables():
    assert r"{\mathsf{f}} = f^{2}" in paper(square(Polynomial.variable("f")))


def test_different_names_look_different():
    names = ["x1", "x_1", "x01", "α", "alpha", "A", "Α", "ab", "a_b"]
    assert len(set(polynomial_latex(Polynomial.sum(map(Polynomial.variable, names))).split(" + "))) == len(
        names
    )


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (fmpq(-3), "-3"),
        (fmpq(-1, 4), r"-\frac{1}{4}"),
        (fmpq(-1031, 1000), "-1.031"),
        (fmpq(7, 10**5), "0.00007"),
        (fmpq(-4, 10**24), r"-4 {\cdot} 10^{-24}"),
        (fmpq(1203, 10**12), r"1.203 {\cdot} 10^{-9}"),
    ],
)
def test_numbers(value, text):
    assert number_latex(value) == text


def test_long_fractions_are_neither_in_the_theorem_nor_in_the_proof():
    long = fmpq(7**45, 3**80)
    text = flat(paper(square(x - long, -long)))
    assert r"f \ge -0.723954" in text and r"\le K \le -0.723954" in text and "$p = f - K$" in text
    assert "1 square in 1 sum" in text


def test_a_root_s_content_moves_into_its_weight():
    identity = steps.identity([steps.squares([(256, (x * y - 1) / 16), (4, y / 2)])])
    certificate = certificates.bounds(minimize((x * y - 1) ** 2 + y**2), fmpq(0), identity)
    assert "f = (x y - 1)^2 + y^{2}" in flat(paper(certificate))
    assert "= (x*y - 1)^2 + y^2" in str(certify.verify(certificate))


def test_curves_are_in_lowest_terms():
    result = certify.bound("(1 - x*y)^2 + x^2")
    assert re.search(r"x = -?1/t, y = -?t, as", str(result))
    assert re.search(r"x = -?1/t,\\quad y = -?t\$", flat(latex.render(result.verdict)))
    curve = {"denominator": {"t^2": "-4"}, "coordinates": {"x": {"t": "2/3"}, "y": {"t^3": "2"}, "z": {}}}
    t = Polynomial.variable("t")
    assert curve_coordinates(curve) == {"x": (-1, t * 6), "y": (-t / 2, 1), "z": (0, 1)}


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (("*", 2, 3, x), r"2 \cdot 3 \, x"),
        (("*", 2, ("/", 1, x)), r"2 \cdot \frac{1}{x}"),
        (("*", x, ("-", y)), r"x \, (-y)"),
        (("+", x, ("-", ("+", x, y))), "x - (x + y)"),
        (("^", ("^", x, 2), fmpq(1, 3)), "(x^{2})^{1/3}"),
        (("^", 2 * x, ("-", y)), "(2 x)^{-y}"),
        (("^", -2, 2), "(-2)^{2}"),
        (
            ("not", ("or", (">", ("abs", x), 1), ("=", ("cbrt", x), ("pi",)))),
            r"\lnot (\lvert x\rvert  > 1 \lor \sqrt[3]{x} = \pi)",
        ),
    ],
)
def test_a_formula_keeps_its_meaning(tree, expected):
    assert formula_latex(node(tree), Notation("xy")) == expected


def test_a_large_tree_points_to_the_bundle():
    cuts = [step for k in range(1, 31) for step in ([">=", "x", str(-k)], ["leaf", []])]
    tree = {"rule": "tree", "hypotheses": [0], "names": [], "steps": [*cuts, ["leaf", [[1, 1]]]]}
    text = flat(paper(nonnegative(minimize(x, x), tree)))
    assert "30 divisions, 31 final cells" in text and "check.py" in text and "Cell~2" not in text


def test_a_result_shows_its_polynomials_as_written():
    result = certify.prove("(x + 1)^2 >= 4*x")
    assert r"(x + 1)^{2} \ge 4" in flat(certify.export(result, "latex"))
    assert r"(x + 1)^{2} \ge 4" in result._repr_latex_()


def test_a_claim_about_constants_needs_no_set():
    text = flat(paper(certificates.holds(stated("prove", (">=", ("sqrt", 2), 0)), by(1))))
    assert r"We have \begin{flushleft}" in text and "single point" in text and "mathbb" not in text


def test_verify_names_the_families_and_the_domain():
    command = [sys.executable, "-m", "certify", "verify", FOLDER / "statement_fraction.json"]
    lines = subprocess.check_output(command, text=True).splitlines()
    data = subprocess.check_output([*command, "--json"])
    assert {"rules steps, lift", "where x != 0"} <= set(map(flat, lines))
    assert json.loads(data)["families"] == ["steps", "lift"]
