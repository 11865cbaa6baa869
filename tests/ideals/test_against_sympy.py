"""Seeded random ideals, with SymPy as the oracle."""

import random

import pytest
import sympy
from flint import fmpq, fmpq_mpoly_ctx

from grobner import Ideal, macaulay

SYMPY_ORDERS = {"degrevlex": "grevlex", "deglex": "grlex", "lex": "lex"}
SYMBOLS = sympy.symbols("x y z")
SEEDS = range(25)


def random_polynomial(generator, ring, terms=3, degree=3):
    result = ring.constant(0)
    for _ in range(terms):
        term = ring.constant(fmpq(generator.choice([-3, -2, -1, 1, 2, 5]), generator.choice([1, 1, 2, 3])))
        for _ in range(generator.randint(0, degree)):
            term *= generator.choice(ring.gens())
        result += term
    return result


def random_ideal(seed):
    generator = random.Random(seed)
    ring = fmpq_mpoly_ctx.get(("x", "y", "z"), generator.choice(list(SYMPY_ORDERS)))
    return generator, [random_polynomial(generator, ring) for _ in range(generator.choice([2, 2, 3, 3, 4]))]


def to_sympy(p):
    terms = {tuple(map(int, m)): sympy.Rational(int(c.p), int(c.q)) for m, c in p.terms()}
    return sympy.Poly.from_dict(terms, SYMBOLS, domain="QQ").as_expr()


def sympy_basis(expressions, order, symbols=SYMBOLS):
    return sympy.groebner(expressions, *symbols, order=SYMPY_ORDERS[order], domain="QQ")


def sympy_elimination(expressions, dropped, order):
    symbols = [*dropped, *(s for s in SYMBOLS if s not in dropped)]
    kept = [g for g in sympy_basis(expressions, "lex", symbols).exprs if not g.has(*dropped)]
    return set(sympy_basis(kept, order).exprs)


@pytest.mark.parametrize("order", SYMPY_ORDERS)
@pytest.mark.parametrize("seed", SEEDS)
def test_basis_normal_form_and_cofactors(seed, order):
    generator, generators = random_ideal(seed)
    ideal, expected = Ideal(generators, order=order), sympy_basis(list(map(to_sympy, generators)), order)
    assert list(map(to_sympy, ideal.basis)) == expected.exprs[::-1]
    p = random_polynomial(generator, ideal.ring, terms=6, degree=5)
    remainder, cofactors = ideal.reduce(p)
    assert to_sympy(remainder) == expected.reduce(to_sympy(p))[1]
    assert remainder == ideal.normal_form(p)
    assert remainder + sum(q * g for q, g in zip(cofactors, generators, strict=True)) == p


@pytest.mark.parametrize("seed", SEEDS)
def test_cofactors_without_linear_algebra(seed, monkeypatch):
    monkeypatch.setattr(macaulay, "_MAX_MONOMIALS", 0)
    _, generators = random_ideal(seed)
    ideal = Ideal(generators)
    for member in ideal.basis:
        remainder, cofactors = ideal.reduce(member)
        assert remainder == 0
        assert sum(q * g for q, g in zip(cofactors, generators, strict=True)) == member


@pytest.mark.parametrize("seed", SEEDS)
def test_elimination(seed):
    generator, generators = random_ideal(seed)
    dropped = generator.sample(SYMBOLS, generator.randint(1, 2))
    ideal = Ideal(generators).eliminate(map(str, dropped))
    expected = sympy_elimination(list(map(to_sympy, generators)), dropped, ideal.order)
    assert set(map(to_sympy, ideal.basis)) == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_saturation(seed):
    generator, generators = random_ideal(seed)
    factor, t = random_polynomial(generator, generators[0].context(), terms=2, degree=2), sympy.Symbol("t")
    generators = [generators[0] * factor, generators[1]]
    ideal = Ideal(generators).saturate(factor)
    expected = sympy_elimination([*map(to_sympy, generators), t * to_sympy(factor) - 1], [t], ideal.order)
    assert set(map(to_sympy, ideal.basis)) == expected
