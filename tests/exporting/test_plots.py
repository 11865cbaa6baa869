import sys

import numpy as np
import pytest

import certify
from certify.densities import Density
from certify.densities.hierarchy import approximate_values, certificate
from certify.exporting.plots.panels import save_plot
from certify.exporting.plots.regions import lattice, plane_window
from certify.problem.errors import InputError
from certify.reading.text import parse_problem


def panels(path):
    """The SVG keeps each text as a comment."""
    text = path.read_text()
    return [title for title in ("Bounds", "Objective", "Left side", "Density") if f"<!-- {title}" in text]


@pytest.mark.parametrize("side", ["0 <= y <= 1", "y = 1"])
def test_a_density_bound_has_three_panels(tmp_path, side):
    problem = parse_problem(f"minimize x^3 - x*y\nsubject to\nx^2 <= 1\n{side}")
    density = Density.from_certificate(certificate(problem, "chebyshev", 6))
    save_plot(tmp_path / "a.svg", problem, means=approximate_values(problem, "chebyshev", 6), density=density)
    assert panels(tmp_path / "a.svg") == ["Bounds", "Objective", "Density"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("minimize x\nsubject to\nx^2 = 2", ["Bounds", "Objective"]),
        ("minimize 1\nsubject to\nx^2 + y^2 <= -1", ["Bounds", "Objective"]),
        ("prove x^2 >= 2*x - 1", ["Bounds", "Left side"]),
        ("minimize x*y*z", ["Bounds"]),
    ],
)
def test_only_the_panels_that_apply_are_drawn(tmp_path, text, expected):
    save_plot(tmp_path / "a.svg", parse_problem(text), proved=[(1, -2.0), (2, -1.0)], enclosure=(-1.0, 0.0))
    assert panels(tmp_path / "a.svg") == expected


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_files_are_reproducible(tmp_path, kind, start):
    paths = [tmp_path / f"{name}.{kind}" for name in "ab"]
    for path in paths:
        save_plot(path, parse_problem("minimize x^2"), point={"x": 0.0})
    assert paths[0].read_bytes() == paths[1].read_bytes() and paths[0].read_bytes().startswith(start)


def test_the_window_fits_a_bounded_set():
    window = plane_window(parse_problem("minimize x\nsubject to\n(x - 10)^2 + y^2 <= 25"), None)
    assert window == [pytest.approx((5, 15), abs=1), pytest.approx((-5, 5), abs=1)]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.bmp", "minimize x", "must end in"),
        ("a.png", "minimize x*y*z", "nothing to plot"),
        ("a.png", "minimize 10^400*x", "too large"),
        ("missing/a.png", "minimize x", "no directory"),
    ],
)
def test_bad_requests_leave_no_file(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        save_plot(tmp_path / name, parse_problem(text))
    assert not list(tmp_path.iterdir())


def test_missing_matplotlib_gives_the_install_hint(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match=r"certify-poly\[plot\]"):
        save_plot(tmp_path / "a.png", parse_problem("minimize x"))


@pytest.mark.parametrize(("sense", "side"), [("minimize", "upper"), ("maximize", "lower")])
def test_the_density_curve_the_enclosure_and_the_constraints_are_named(tmp_path, sense, side):
    certify.plot(certify.bound(f"{sense} x^3 - x*y", "x, y in [0, 1]"), tmp_path / "a.svg")
    text = (tmp_path / "a.svg").read_text()
    assert f"Lebesgue density hierarchy ({side} bounds)" in text and "certified enclosure" in text
    assert "subject to x &gt;= 0, x &lt;= 1" in text and "bounded: " in text


def test_a_lone_bound_gets_a_panel_only_if_there_is_no_other(tmp_path):
    for text, expected in [("x^2 + y^2", ["Objective"]), ("x^2 + y^2 + z^2", ["Bounds"])]:
        save_plot(tmp_path / "a.svg", parse_problem(text), proved=[(1, 0.0)], enclosure=(0.0, 0.0))
        assert panels(tmp_path / "a.svg") == expected


@pytest.mark.parametrize(
    ("text", "point", "expected"),
    [
        ("minimize 1/x + sqrt(x)", {"x": 1.6}, "minimize 1/x + sqrt(x)"),
        ("minimize x^2 - x subject to integer x", {"x": 0.0}, "subject to integer x"),
        ("minimize exp(x) + abs(y) subject to x >= 1 or y^x >= 2, integer y", None, "Objective and feasible"),
        ("prove x*y >= 0 implies log(x) > y", {"x": 1.0, "y": 1.0}, "Truth of the claim"),
    ],
)
def test_a_statement_is_drawn_in_its_own_variables(tmp_path, text, point, expected):
    save_plot(tmp_path / "a.svg", parse_problem(text), point=point)
    assert expected in (tmp_path / "a.svg").read_text()


def test_only_true_constraints_and_whole_points_are_feasible():
    problem = parse_problem("minimize sqrt(x + 2) subject to x = 0 or not (1/x <= 1/3), integer x")
    with np.errstate(all="ignore"):
        assert [*lattice(problem, [(-4.5, 4.5)])["x"]] == [0, 1, 2]
