import random
import re

import highspy
import pytest
from model_samples import LP, MPS, QUADRATIC

from certify.problem.errors import InputError
from certify.reading.formats.lp import parse_lp
from certify.reading.formats.mps import parse_mps
from certify.reading.sources import read_problem
from certify.reading.text import parse_problem

SWITCHED = "y^2 + n^2 <= 9; x_1 <= 4; n in N", "n = 0 or y^2 + n^2 <= 9; x_1 <= 4; binary n"
SEMI = "n in N", "0 <= n <= 5; n = 0 or 2 <= n <= 5; integer n"


def changed(text, *changes):
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


@pytest.mark.parametrize(
    ("changes", "meaning"),
    [
        ((), ()),
        (("Subject To\n", "s.t. ", "Generals\n", "GEN", "\n", " \n"), ()),
        (("Generals", "Binaries"), ("n in N", "binary n")),
        ((" y free\n", ""), ("n in N", "n in N; y >= 0")),
        (("y free", "y = -2"), ("n in N", "n in N; y = -2")),
        (("n <= 1e30", "2 <= n <= 5", "End", "Semi-Continuous\n n\nEnd"), SEMI),
        (("round:", "round: n = 1 ->", "Generals", "Binary"), SWITCHED),
        ((" round:", " empty: 0 >= -1\n round:"), ("n in N", "n in N; 0 >= -1")),
        (("-1 <= x(1)", "-1 <=\n 1 x(1)"), ()),
        (("- n >=", "- x_1 - n >="), ("- n >=", "- x_1__2 - n >=", "n in N", "n in N; x_1__2 >= 0")),
    ],
)
def test_lp(changes, meaning):
    expected = parse_problem(changed(QUADRATIC, *meaning), given=["x_1__2"])
    assert parse_lp(changed(LP, *changes)).same_as(expected)


@pytest.mark.parametrize(
    ("changes", "meaning"),
    [
        ((), ()),
        (("OBJSENSE\n   ", "OBJSENSE", "rhs ", "", "bnd ", "", "    ", "\t"), ()),
        (("first", "a row", "x(1)", "x  1"), ()),
        ((" PL bnd       n\n", ""), ("n in N", "binary n")),
        (("second    -3", "second    3"), ("-1 <= x_1 - y <= 2", "2 <= x_1 - y <= 5")),
        (("second    -3", "second -3 first -1"), ("n >= -15", "n in [-15, -14]")),
        (("second    -3", "second -3 round 1"), ("n^2 <= 9", "n^2 in [8, 9]")),
        (("QUADOBJ\n", "QMATRIX\n y x(1) -2\n"), ()),
        ((" PL bnd       n", " LO bnd n 2\n SC bnd n 5"), SEMI),
        ((" PL", " BV", "ENDATA", "INDICATORS\n IF round n 1\nENDATA"), SWITCHED),
    ],
)
def test_mps(changes, meaning):
    assert parse_mps(changed(MPS, *changes)).same_as(parse_problem(changed(QUADRATIC, *meaning)))


@pytest.mark.parametrize(
    ("text", "old", "new", "cause"),
    [
        (LP, "End", "", "found the end of the file"),
        (LP, "End", "End\n x >= 1", "nothing after 'End'"),
        (LP, " / 2", "", "'/ 2' after"),
        (LP, "2 y\n", "2 y n\n", "line 5, column 20: expected a sign"),
        (LP, "y^2", "y^3", "expected 2"),
        (LP, "y <= 2", "y >= 2", "same way"),
        (LP, "y free", "y >= inf", "infinite bound"),
        (LP, "End", "SOS\n s: S1:: y:1 n:2\nEnd", "special ordered sets"),
        (LP, "End", "User Cuts\n y >= 1\nEnd", "'User Cuts' is not supported"),
        (LP, "round:", "round: n = 1 ->", "not a binary variable"),
        (LP, " n", " bin", "keyword or the variable"),
        (MPS, "ENDATA", "", "without ENDATA"),
        (MPS, "RANGES", "SOS", "line 21, column 1: the section 'SOS'"),
        (MPS, "n         first", "n         third", "'third' is not in ROWS"),
        (MPS, "y         second", "y         first ", "two coefficients"),
        (MPS, " MI bnd       x(1)\n UP bnd       x(1)      4", " UP bnd x(1) -4", "solvers differ"),
        (MPS, "rhs       second", "two       second", "second set"),
        (MPS, "QUADOBJ", "QMATRIX", "symmetric"),
        (MPS, "-1.5D1", "-1,5", "expected a number"),
        (MPS, "OBJSENSE\n    MAX", "*SENSE:Maximize", "only this comment"),
    ],
    ids=lambda value: value[:20],
)
def test_refusal(text, old, new, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        (parse_lp if text == LP else parse_mps)(changed(text, old, new))


def random_model(rng):
    def ends():
        low, high = sorted(rng.sample(range(-20, 20), 2))
        return rng.choice([(0, high + 20), (low, high), (low, low), (low, 1e99), (-1e99, high), (0, 1e99)])

    model, size = highspy.Highs(), 5
    model.silent()
    for k in range(size):
        model.addCol(rng.randint(1, 99) / 8, *rng.choice([ends(), ends(), (-1e99, 1e99)]), 0, [], [])
        model.passColName(k, f"x{k}")
        model.changeColIntegrality(k, highspy.HighsVarType(rng.randint(0, 1)))
    for k in range(4):
        model.addRow(*ends(), 3, rng.sample(range(size), 3), [rng.randint(1, 99) / -4 for _ in range(3)])
        model.passRowName(k, f"r{k}")
    model.changeObjectiveOffset(rng.randint(-3, 3))
    model.changeObjectiveSense(rng.choice([highspy.ObjSense.kMinimize, highspy.ObjSense.kMaximize]))
    model.passHessian(size, 3, 1, [0, 2, 3, 3, 3, 3], [0, 1, 1], [3.0, rng.randint(1, 9) / 8, 5.0])
    return model


def as_highs_reads(path):
    reader = highspy.Highs()
    reader.silent()
    reader.readModel(str(path))
    lp, hessian = reader.getLp(), reader.getModel().hessian_
    names = lp.col_names_

    def entries(matrix, count):
        return [
            (matrix.index_[k], j, matrix.value_[k])
            for j in range(count)
            for k in range(*matrix.start_[j : j + 2])
        ]

    objective = [f"{c}*{x}" for c, x in zip(lp.col_cost_, names, strict=True)]
    objective += [f"{q}*{names[i]}*{names[j]}/{1 + (i == j)}" for i, j, q in entries(hessian, hessian.dim_)]
    matrix = entries(lp.a_matrix_, len(names))
    rows = ["+".join(f"{a}*{names[j]}" for i, j, a in matrix if i == row) for row in range(lp.num_row_)]
    ranges = zip(
        [*rows, *names], [*lp.row_lower_, *lp.col_lower_], [*lp.row_upper_, *lp.col_upper_], strict=True
    )
    lines = [f"{term} = {low}" if low == high else f"{term} in [{low}, {high}]" for term, low, high in ranges]
    lines += [f"integer {x}" for x, kind in zip(names, lp.integrality_, strict=False) if int(kind)]
    sense = "minimize" if lp.sense_ == highspy.ObjSense.kMinimize else "maximize"
    return parse_problem(f"{sense} {lp.offset_} + {'+'.join(objective)} s.t. {'; '.join(lines)}")


@pytest.mark.parametrize("extension", ["lp", "mps"])
def test_files_mean_what_highs_reads(extension, tmp_path):
    for seed in range(40):
        path = tmp_path / f"{seed}.{extension}"
        random_model(random.Random(seed)).writeModel(str(path))
        assert read_problem(path).same_as(as_highs_reads(path)), path.read_text()
