from collections import Counter
from itertools import combinations_with_replacement
from math import cos, dist, pi, prod, sin

from certify.search.witnesses.moments import points_from_moments


def moments_of(atoms, names, degree):
    words = (w for d in range(degree + 1) for w in combinations_with_replacement(names, d))
    return {
        tuple(sorted(Counter(word).items())): sum(prod(a[names.index(v)] for v in word) for a in atoms)
        / len(atoms)
        for word in words
    }


def starts(moments, names):
    return [tuple(point[name] for name in names) for point in points_from_moments(moments, names)]


def test_atoms_are_extracted():
    atoms = [(1, 2), (-3, 0.5), (0.25, -1)]
    found = starts(moments_of(atoms, "xy", 4), "xy")
    assert all(min(dist(atom, point) for point in found) < 1e-8 for atom in atoms)


def test_odd_moments_may_be_left_out():
    atoms = [(a, b) for a in (-2, 2) for b in (-1, 1)]
    even = {m: value for m, value in moments_of(atoms, "xy", 6).items() if value}
    assert all(min(dist(atom, point) for point in starts(even, "xy")) < 1e-8 for atom in atoms)


def test_a_continuum_gives_points_spread_around_it():
    circle = [(cos(k * pi / 20), sin(k * pi / 20)) for k in range(40)]
    found = starts(moments_of(circle, "xy", 2), "xy")
    assert len({(x > 0, y > 0) for x, y in found if 0.5 < dist((x, y), (0, 0)) < 2}) >= 3


def test_correlations_carry_along_a_sparse_chain():
    names = [f"x{i}" for i in range(500)]
    moments = {(): 1.0} | {((name, 2),): 1.0 for name in names}
    moments |= {tuple(sorted([(names[i], 1), (names[i + 1], 1)])): -1.0 for i in range(499)}
    assert tuple((-1.0) ** i for i in range(500)) in starts(moments, names)


def test_the_mean_is_the_last_resort():
    assert starts({(): 1.0, (("x", 1),): 3.0, (("y", 2),): float("nan")}, "xy") == [(3.0, 0.0)]
