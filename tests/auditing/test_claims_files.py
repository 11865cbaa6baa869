from fractions import Fraction

import pytest
from audit_helpers import claim

from certify import InputError
from certify.auditing.claims import read_claim
from certify.auditing.printed import read_printed
from certify.auditing.rows import read_rows

CSV = "id,minimize,subject_to,kind,value\nα,x^2 - x,x >= 0,lower,-0.250\n"
TOML = (
    '[[claim]]\nid = "α"\nminimize = "x^2 - x"\nsubject_to = ["x >= 0"]\nkind = "lower"\nvalue = "-0.250"\n'
)


def rows_of(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return list(read_rows(folder / name))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", CSV),
        ("a.csv", CSV.encode("utf-8-sig")),
        ("a.txt", CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16")),
        ("a.csv", CSV.replace("\n", "\r")),
        ("a.csv", "sep=;\n" + CSV.replace(",", ";").replace(".", ",")),
        ("a.csv", "Claims, by kind,,,\n,,,,\n" + CSV.replace("\n", "\n,,,,\n\n") + "# the end\n"),
        ("a.csv", " ID ,Minimise,Subject To,KIND,Value,\nα, x^2 - x, x >= 0, Lower, −2.50E-01,\n"),
        ("a.csv", "," + CSV.replace("\nα", "\n0,α")),
        ("a.csv", CSV.replace("x >= 0", '"[""x >= 0""]"').replace("-0.250", "'-0.250")),
        ("a.csv", CSV.replace("value", "value,Remarks,Page").replace("250", "250,checked,3")),
        ("a.toml", TOML),
        ("a.toml", "```toml\n" + TOML.replace(" =", "\xa0=") + "```\n"),
        ("a.txt", 'title = "Claims"\n' + TOML.replace('"-0.250"', "-0.250")),
        ("a.toml", TOML.replace("claim", "Claims").replace("kind", "KIND").encode("utf-16")),
        ("a.toml", TOML + 'note = """\n[[claim]]\n"""\n'),
    ],
)
def test_every_way_of_saving_gives_the_same_claim(tmp_path, name, content):
    (row,) = rows_of(tmp_path, name, content)
    found = read_claim(row)
    assert (row.cells["id"], found.kind) == ("α", "lower")
    assert str(found.question.problem) == "minimize x^2 - x\nsubject to\n  x >= 0"
    assert (found.number.printed.value, found.number.printed.exponent) == (Fraction(-1, 4), -3)


@pytest.mark.parametrize(
    ("text", "value", "exponent"),
    [
        (".46519e-1", "0.046519", -6),
        ("0.348 · 10⁻⁸", "3.48e-9", -11),
        (r"$-0.70 \times 10^{-2}$", "-0.007", -4),
        ('="0.50"', "1/2", -2),
        ("−0,125", "-1/8", -3),
        ("12.", "12", 0),
        ("1,234.50", "1234.5", -2),
        ("1.234,5", "1234.5", -1),
        ("1.2E+3", "1200", 2),
        ("+17", "17", None),
        (r"-\frac{5}{8}", "-5/8", None),
    ],
)
def test_numbers_keep_their_last_digit(text, value, exponent):
    printed = read_printed(text)
    assert (printed.value, printed.exponent) == (Fraction(value), exponent)


@pytest.mark.parametrize(
    "text", ["1,234", "1,234,5", "1 234", "(5)", "5%", "1/0", "1e99999", "nan", "27-Jan"]
)
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(InputError, match="value"):
        read_printed(text)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "least"}, "no kind 'least'"),
        ({"kind": "maximum"}, "the problem is to minimize"),
        ({"maximize": "x"}, "exactly one"),
        ({"minimize": "erf(x)"}, "erf"),
        ({"value": ""}, "value is missing"),
        ({"value": True}, "must be text"),
        ({"subject_to": [1]}, "list of texts"),
        ({"order": 2}, "relaxation only"),
        ({"kind": "relaxation", "hierarchy": "lasserre"}, "order is missing"),
        ({"kind": "relaxation", "hierarchy": "lasserre", "order": 0}, "cannot express"),
        ({"kind": "relaxation", "hierarchy": "lebesgue", "order": 2}, "need a box"),
    ],
)
def test_a_bad_claim_names_its_fault(change, message):
    with pytest.raises(InputError, match=message):
        claim(**{"minimize": "x^2", "kind": "lower", "value": "0"} | change)


def test_a_bad_toml_table_costs_that_claim_only(tmp_path):
    text = TOML + TOML.replace('"lower"', "lower") + TOML.replace("subject_to", "subject") + TOML
    first, broken, misspelt, last = rows_of(tmp_path, "a.toml", text)
    assert not first.error and not last.error
    assert "line 11" in broken.error and broken.cells["id"] == "α"
    assert "'subject' is not one of" in misspelt.error


def test_a_constraint_outside_the_claims_is_not_dropped_silently(tmp_path):
    assert "outside" in rows_of(tmp_path, "a.toml", 'subject_to = "x >= 1"\n' + TOML)[0].error


def test_an_open_quotation_mark_does_not_swallow_claims_silently(tmp_path):
    first, rest = rows_of(
        tmp_path, "a.csv", 'minimize,kind,value,note\nx,lower,0,\nx,lower,1,"a\nx,lower,2,\n'
    )
    assert not first.error
    assert (rest.line, rest.error) == (3, "a quotation mark is unmatched, up to line 4")


def test_an_unquoted_decimal_comma_is_not_cut_short(tmp_path):
    (row,) = rows_of(tmp_path, "a.csv", CSV.replace(".", ","))
    assert "'250' is under no heading" in row.error and row.line == 2


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [("a.toml", "", "no claims"), ("a.csv", "a,b\n1,2\n", "no header"), ("a.xlsx", "PK", "as CSV")],
)
def test_a_file_without_claims_is_refused(tmp_path, name, content, message):
    with pytest.raises(InputError, match=message):
        rows_of(tmp_path, name, content)


def test_a_problem_file_is_found_beside_the_claims(tmp_path):
    (tmp_path / "p.pop").write_text("maximize x - x^2")
    found, missing = rows_of(tmp_path, "a.csv", "problem,kind,value\np.pop,upper,1\nq.pop,upper,1\n")
    assert str(read_claim(found).question.problem) == "maximize -x^2 + x"
    with pytest.raises(InputError, match="no problem file"):
        read_claim(missing)


def test_a_degree_is_not_taken_for_the_order_of_lasserres_hierarchy(tmp_path):
    header = "minimize,subject_to,kind,hierarchy,degree,value\n"
    body = "".join(f"x^2,-1 <= x <= 1,relaxation,{name},4,0\n" for name in ("Lasserre", "lebesgue"))
    lasserre, lebesgue = rows_of(tmp_path, "a.csv", header + body)
    with pytest.raises(InputError, match="an order, not a degree"):
        read_claim(lasserre)
    assert read_claim(lebesgue).question.order == 4


def toml_row(folder, lines):
    (row,) = rows_of(folder, "a.toml", f'[[claim]]\nkind = "lower"\nvalue = "0"\n{lines}\n')
    return row


@pytest.mark.parametrize(
    "command",
    [r"\tfrac", r"\nu", r"\theta", r"\rho", r"\frac", r"\times", r"\beta", r"\right", r"\neq", r"\\"],
)
@pytest.mark.parametrize(
    "lines",
    [
        'minimize = "u^2 + ? u"',
        'minimize = """\nu^2\n + ? u""" # it\'s "this"',
        "minimize = 'u'\nsubject_to = ['u >= 0', \"? u >= 1\"]",
        "minimize = 'u'\nsubject_to = '[\"? u >= 1\"]'",
    ],
)
def test_latex_in_double_quotes_is_an_error(tmp_path, lines, command):
    with pytest.raises(InputError, match="single quotes") as caught:
        read_claim(toml_row(tmp_path, lines.replace("?", command)))
    assert f"has {command} in double quotes" in str(caught.value)


@pytest.mark.parametrize(
    ("lines", "problem"),
    [
        (r"minimize = 'u^2 + \tfrac12 \nu'", "minimize u^2 + 1/2*ν"),
        (r'minimize = "u^2 + \\tfrac12 \\nu" # not "\nu"', "minimize u^2 + 1/2*ν"),
        (r'problem = "min u\r\nsubject to\nx >= 0\n u >= 1"', "minimize u\nsubject to\n  x >= 0\n  u >= 1"),
    ],
)
def test_escapes_that_leave_no_doubt_are_read(tmp_path, lines, problem):
    assert str(read_claim(toml_row(tmp_path, lines)).question.problem) == problem


def test_latex_in_free_text_stays_as_typed(tmp_path):
    row = toml_row(tmp_path, 'minimize = "x"\n' + r'note = "for \beta = 1"')
    assert row.cells["note"] == r"for \beta = 1" and read_claim(row).kind == "lower"


@pytest.mark.parametrize(
    "line",
    [
        'note = "a" # as in """',
        'note = \'a """ b\'',
        "note = \"#\\\" '''\"",
        'note = """a # b\n[[claim]]\n\\""" c"""" # \'\'\'',
        "note = '''a\\''' # \"\"\"",
        'note = "" # """',
    ],
)
def test_quotes_in_comments_and_strings_do_not_join_claims(tmp_path, line):
    path = tmp_path / "claims.toml"
    path.write_text(f'[[claim]]\n{line}\n[[claim]]\nid = oops\n[[claim]]\nid = "last"\n')
    assert [bool(row.error) for row in read_rows(path)] == [False, True, False]
