import gzip
import math
import time

import pytest
from flint import fmpq
from tree_models import ends, even_split, small_integer_model, verdicts

import certify
from certify.problem.errors import InputError
from certify.search.branching import engine
from certify.search.findings import GiveUp


@pytest.mark.parametrize("seed", range(45))
def test_agrees_with_enumeration(seed):
    problem, least = small_integer_model(seed)
    found = ends(problem)
    if least is None:
        assert found == "infeasible"
    else:
        assert least - max(1, abs(least)) / fmpq(10**6) <= found[0] <= least == found[1]


CHAIN = " + ".join(f"(x{k} - x{k + 1} - 1/2)^2" for k in range(6))
MODELS = {
    "bilinear": ("minimize -x - y subject to x*y <= 4, 0 <= x <= 6, 0 <= y <= 4", -20 / 3),
    "hyperbola": ("minimize x + 2*y subject to x*y >= 3, x >= 0, y >= 0", 2 * math.sqrt(6)),
    "cone": ("minimize sqrt(x^2 + y^2 + 1) - x/2 subject to -5 <= x <= 5, -5 <= y <= 5", math.sqrt(3) / 2),
    "nested squares": ("minimize t - x subject to t^2 >= x^4 + x^2, 0 <= t <= 9, 1 <= x <= 2", 2**0.5 - 1),
    "power": ("minimize x^5 - 5*x + y^3 - y^4 subject to 0 <= x <= 3, 0 <= y <= 2", -12),
    "written power": ("minimize (x - y)^4 + (y^2 - 2)^2 subject to 0 <= x <= 9, 0 <= y <= 9", 0),
    "fraction": ("minimize (x + 1)/(x + y) + y subject to 1 <= x <= 2, 0 <= y <= 3", 1.5),
    "cases": ("minimize abs(x - 1) + max(y, -y/2) subject to x + y >= 4 or x <= -3", 3),
    "exp and log": ("minimize exp(x) - 2*x + y - log(y) subject to y <= 9", 3 - 2 * math.log(2)),
    "waves": ("minimize sin(x) + cos(x) + atan(y) subject to 0 <= x <= 7, 1 <= y <= 2", math.pi / 4 - 2**0.5),
    "real power": ("minimize x - 2*x^0.37 subject to 0 <= x <= 1/2", 0.5 - 2 * 0.5**0.37),
    "convex integers": (
        f"minimize {CHAIN} + x0^2\nsubject to\ninteger {', '.join(f'x{k}' for k in range(7))}",
        1.5,
    ),
    "triangles": ("minimize x*y + y*z + x*z subject to -1 <= x <= 1, -1 <= y <= 1, -1 <= z <= 1", -1),
    "semidefinite": ("minimize x*y + y*z + x*z + x*w subject to x^2 + y^2 + z^2 + w^2 = 1", -0.74059715),
}


@pytest.mark.parametrize("name", MODELS)
def test_encloses_the_optimum(name):
    text, least = MODELS[name]
    low, high = map(float, ends(text, tolerance=fmpq(1, 10**5)))
    assert least - 2e-5 <= low <= least + 1e-7 and least - 1e-7 <= high <= least + 2e-5


@pytest.mark.parametrize(
    ("claim", "twin", "where"),
    [
        ("2*x + 4*y != 1", "2*x + 3*y != 1", "integer x, y"),
        ("n^2 >= n", "n^2 > n", "integer n"),
        ("q*d + d <= 12*k", "q*d + d < 12*k", "0 < d, n*d = 12, q >= 0, q*d < 12*k, integer d, n, q, k"),
    ],
)
def test_claims_about_unbounded_integers(claim, twin, where):
    assert certify.prove(f"prove {claim} subject to {where}", time_limit=60).status == "proved"
    assert certify.prove(f"prove {twin} subject to {where}", time_limit=60).status == "refuted"


def test_a_tree_that_is_cut_short_proves_its_weakest_leaf():
    floors = []
    with pytest.raises(GiveUp, match="stopped in time"):
        floors.extend(v.floor for v in verdicts(even_split(40), deadline=time.monotonic() + 0.6))
    assert -fmpq(1, 100) < max(floor for floor in floors if floor is not None) <= 0


def test_the_search_stops_at_the_limit_on_memory(monkeypatch):
    monkeypatch.setattr(engine, "used_memory", iter([0, 2**60]).__next__)
    found = []
    with pytest.raises(GiveUp, match="memory"):
        found.extend(verdicts(even_split(40)))
    assert found[-1].floor is not None


def test_the_progress_line_shows_both_ends_and_the_nodes():
    lines = []
    certify.bound(even_split(10), progress=lines.append, jobs=1)
    assert any(" to " in line and "gap" in line and "nodes" in line for line in lines)


def test_a_packed_certificate(tmp_path):
    result, path = certify.bound("minimize n^2 - n subject to integer n"), tmp_path / "proof.json.gz"
    result.save(path)
    assert gzip.decompress(path.read_bytes()).startswith(b"{")
    assert certify.verify(path).lower == 0
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="damaged"):
        certify.verify(path)
