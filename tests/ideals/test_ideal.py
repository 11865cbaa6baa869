import random
import subprocess
import sys
import time
from itertools import combinations, product

import pytest
from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from grobner import Budget, Ideal, TooCostly
from grobner.linear import primes

RING = fmpq_mpoly_ctx.get(("x", "y", "z"), "degrevlex")
x, y, z = RING.gens()
ZERO, ONE = RING.constant(0), RING.constant(1)
CYCLIC = [x + y + z, x * y + y * z + z * x, x * y * z - 1]


def dense_gradient(degree):
    generator = random.Random(0)
    monomials = [m for m in product(range(degree + 1), repeat=3) if sum(m) <= degree]
    f = RING.from_dict({m: generator.randint(1, 9) for m in monomials})
    return [f.derivative(i) for i in range(3)]


def test_cyclic_roots():
    ideal = Ideal(CYCLIC)
    assert ideal.basis == (x + y + z, y**2 + y * z + z**2, z**3 - 1)
    assert ideal.standard_monomials() == [(0, 0, 0), (0, 0, 1), (0, 1, 0), (0, 0, 2), (0, 1, 1), (0, 1, 2)]
    assert ideal.multiplication_matrix(x).charpoly() == fmpq_poly([-1, 0, 0, 1]) ** 2
    assert x**3 - 1 in ideal
    assert x**3 + 1 not in ideal


@pytest.mark.parametrize("order", ["degrevlex", "deglex", "lex"])
def test_zero_ideal_and_whole_ring(order):
    nothing, everything = Ideal([ZERO], order=order), Ideal([x, ZERO, 2 * x - 1], order=order)
    assert (nothing.basis, nothing.dimension, nothing.zero_count) == ((), 3, None)
    assert nothing.reduce(x / 2 + 3) == (x / 2 + 3, [ZERO])
    assert nothing.eliminate(["x"]).basis == nothing.saturate(x).basis == ()
    assert (everything.basis, everything.dimension, everything.zero_count) == ((ONE,), -1, 0)
    assert everything.standard_monomials() == []
    assert everything.reduce(ONE) == (ZERO, [2 * ONE, ZERO, -ONE])
    assert everything.eliminate(["x"]).basis == everything.saturate(y).basis == (ONE,)


def test_degenerate_elimination_and_saturation():
    ideal = Ideal(CYCLIC)
    assert ideal.eliminate([]).basis == ideal.saturate(3 * ONE).basis == ideal.basis
    assert ideal.eliminate(["x", "y", "z"]).basis == ()
    assert ideal.saturate(ZERO).basis == (ONE,)


@pytest.mark.parametrize("seed", range(30))
def test_monomial_ideals_against_enumeration(seed):
    generator = random.Random(seed)
    ring = fmpq_mpoly_ctx.get(("v", 5), "deglex")
    leads = [m for _ in range(5) if any(m := tuple(generator.choice([0, 0, 1, 2]) for _ in range(5)))]
    ideal = Ideal([ring.term(1, m) for m in leads])
    subsets = [set(s) for size in range(6) for s in combinations(range(5), size)]
    free = [s for s in subsets if not any({i for i in range(5) if m[i]} <= s for m in leads)]
    assert ideal.dimension == max(map(len, free))
    box = product(range(4), repeat=5)
    standard = [m for m in box if not any(all(map(int.__le__, lead, m)) for lead in leads)]
    assert sorted(ideal.standard_monomials(3)) == [m for m in standard if sum(m) <= 3]
    assert Ideal([*ideal.basis, *(v**4 for v in ring.gens())]).zero_count == len(standard)


def test_many_variables():
    gens = fmpq_mpoly_ctx.get(("v", 100), "degrevlex").gens()
    ideal = Ideal([v**2 - 1 for v in gens], budget=1_000_000)
    assert (ideal.dimension, ideal.zero_count) == (0, 2**100)
    assert len(ideal.standard_monomials(2)) == 1 + 100 + 4950
    assert ideal.reduce(gens[0] ** 3) == (gens[0], [gens[0]] + [0] * 99)


@pytest.mark.parametrize("order", ["degrevlex", "deglex"])
def test_cofactors_have_least_degree_and_small_coefficients(order):
    remainder, cofactors = Ideal(dense_gradient(4), order=order).reduce((x + y - z + 1) ** 7)
    assert [q.total_degree() for q in cofactors] == [4, 4, 4]
    bits = [max(c.height_bits() for c in p.coeffs()) for p in (remainder, *cofactors)]
    assert max(bits[1:]) < 2 * bits[0]


def test_an_unlucky_prime_changes_nothing():
    prime = next(primes())
    generators = [prime * x - z**2, y - z, z**3 - 2]
    assert Ideal(generators, order="lex").basis == (z**3 - 2, y - z, x - z**2 / prime)
    generators = [x * y + z, x * y + (prime + 1) * z + prime]
    remainder, cofactors = Ideal(generators).reduce(z + 1)
    assert (remainder, cofactors) == (0, [-ONE * fmpq(1, prime), ONE * fmpq(1, prime)])


def test_a_budget_is_exact_and_reproducible():
    meter = Budget()
    basis = Ideal(dense_gradient(4), budget=meter).basis
    assert Ideal(dense_gradient(4), budget=meter.spent).basis == basis
    with pytest.raises(TooCostly, match="budget"):
        Ideal(dense_gradient(4), budget=meter.spent - 1)


def test_a_number_is_a_budget_for_each_call_and_an_object_for_all():
    afresh, together = Ideal(CYCLIC, budget=5_000), Ideal(CYCLIC, budget=Budget(5_000))
    assert all(afresh.normal_form(x**3) == 1 for _ in range(500))
    with pytest.raises(TooCostly):
        all(together.normal_form(x**3) == 1 for _ in range(500))


@pytest.mark.parametrize(
    "operation",
    [
        lambda ideal: ideal.normal_form(x**9),
        lambda ideal: ideal.reduce(x**9),
        lambda ideal: ideal.standard_monomials(),
        lambda ideal: ideal.multiplication_matrix(x),
        lambda ideal: ideal.eliminate(["x"]),
        lambda ideal: ideal.saturate(x),
    ],
)
def test_every_operation_keeps_the_deadline(operation, monkeypatch):
    deadline = time.monotonic() + 1000
    ideal = Ideal(CYCLIC, deadline=deadline)
    monkeypatch.setattr(time, "monotonic", lambda: deadline + 1)
    with pytest.raises(TooCostly, match="deadline"):
        operation(ideal)


def test_cofactors_can_be_too_costly_where_the_normal_form_is_not():
    ideal = Ideal(dense_gradient(4), budget=20_000)
    assert ideal.normal_form(x**14).total_degree() == 6
    with pytest.raises(TooCostly):
        ideal.reduce(x**14)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Ideal([]), "needs a generator"),
        (lambda: Ideal(["x"]), "not an fmpq_mpoly"),
        (lambda: Ideal([x], order="grevlex"), "unknown order 'grevlex'"),
        (lambda: Ideal([x, fmpq_mpoly_ctx.get(("x",), "lex").gen(0)]), "ideal's ring"),
        (lambda: Ideal([x], deadline=0, budget=Budget()), "its own deadline"),
        (lambda: Ideal([x]).eliminate(["w"]), "'w' is not among"),
        (lambda: Ideal([x]).standard_monomials(), "infinitely many"),
        (lambda: Ideal([x]).multiplication_matrix(y), "infinitely many"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()


def test_import_is_light():
    code = "import grobner, sys; print(sorted({'numpy', 'sympy', 'certify'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
