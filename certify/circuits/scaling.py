"""Units for the variables that bring the coefficients of some polynomials to like sizes."""

from collections.abc import Mapping, Sequence

import numpy as np
from flint import fmpq

from ..problem.model import variables_of
from ..problem.polynomial import Monomial, Polynomial
from ..rationals import log2

# Below this many bits between a polynomial's coefficients, the user's own units are the better guess.
_HARMLESS_SPREAD = 12


def unit_exponents(polynomials: Sequence[Polynomial]) -> dict[str, int]:
    """Powers of two, fitted by least squares; none unless they halve the widest spread."""
    before = _spread(polynomials, {})
    if before <= _HARMLESS_SPREAD:
        return {}
    from scipy.sparse import csr_array
    from scipy.sparse.linalg import lsqr

    names = variables_of(polynomials)
    position = {name: i for i, name in enumerate(names)}
    terms = [(k, monomial, c) for k, polynomial in enumerate(polynomials) for monomial, c in polynomial]
    entries = [(i, position[name], e) for i, (_, monomial, _) in enumerate(terms) for name, e in monomial]
    entries += [(i, len(names) + k, 1) for i, (k, _, _) in enumerate(terms)]
    rows, columns, values = zip(*entries, strict=True)
    fit = lsqr(csr_array((values, (rows, columns)), dtype=float), np.array([-log2(c) for _, _, c in terms]))[
        0
    ]
    exponents = {name: round(fit[i]) for name, i in position.items()}
    return exponents if _spread(polynomials, exponents) <= before / 2 else {}


def monomial_bits(monomial: Monomial, exponents: Mapping[str, int]) -> int:
    return sum([e * exponents.get(name, 0) for name, e in monomial])


def rescaled(polynomial: Polynomial, exponents: Mapping[str, int]) -> Polynomial:
    return Polynomial({m: c * fmpq(2) ** monomial_bits(m, exponents) for m, c in polynomial})


def _spread(polynomials: Sequence[Polynomial], exponents: Mapping[str, int]) -> int:
    sizes = ([log2(c) + monomial_bits(m, exponents) for m, c in p] for p in polynomials if len(p))
    return max((max(bits) - min(bits) for bits in sizes), default=0)
