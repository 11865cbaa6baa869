"""The coordinates in which a problem is written most simply, if it was given in others.

A shift hides sparsity, symmetry and homogeneity, and an odd scale makes a face's rationals too long to be
recognised. Both can be read off the coefficients exactly.
"""

from collections.abc import Iterator
from functools import reduce

from flint import fmpq

from ...problem.polynomial import Monomial, Polynomial, monomial_degree
from ...problem.problem import variables_of
from ..model import Model
from .scale import Frame, balancing_exponents, can_shift

_MAX_VARIABLES = 16  # finding a centre takes all second derivatives
_PRIMES = (2, 3, 5, 7, 11, 13)  # the factors of the scales that people choose
_GAIN = 0.7  # the share of its length below which a problem is worth moving from the user's frame
_MAX_TERMS = 2000  # each candidate frame rewrites them all

Equation = dict[str, fmpq]
"""Linear in the shift; the key "" holds the constant."""


def _length(polynomials: list[Polynomial]) -> int:
    """Roughly the bits needed to write them down, each up to a factor."""
    total = 0
    for polynomial in filter(None, polynomials):
        content = reduce(fmpq.gcd, polynomial.terms.values())
        total += sum(4 + (c / content).height_bits() for _, c in polynomial)
    return total


def _vanishing_conditions(polynomial: Polynomial) -> Iterator[Equation]:
    """For each coefficient that depends on the shift linearly, the condition that it become zero."""
    slopes: dict[Monomial, Equation] = {}
    curved: set[Monomial] = set()
    for name in polynomial.variables:
        derivative = polynomial.derivative(name)
        for monomial, coefficient in derivative:
            slopes.setdefault(monomial, {})[name] = coefficient
        curved.update(m for other in derivative.variables for m in derivative.derivative(other).terms)
    for monomial in sorted(slopes.keys() - curved, key=lambda m: (-monomial_degree(m), len(slopes[m]), m)):
        yield slopes[monomial] | {"": polynomial.coefficient(monomial)}


def _centre(polynomials: list[Polynomial]) -> dict[str, fmpq]:
    """A solution of as many conditions as are consistent, the first ones first."""
    solved: dict[str, Polynomial] = {}
    for polynomial in polynomials:
        for equation in _vanishing_conditions(polynomial):
            rest = Polynomial({((v, 1),) if v else (): c for v, c in equation.items()}).substitute(solved)
            if rest.degree:
                name = rest.variables[0]
                value = {name: Polynomial.variable(name) - rest / rest.derivative(name).constant}
                solved = {v: image.substitute(value) for v, image in solved.items()} | value
    return {name: image.constant for name, image in solved.items() if image.constant}


def _valuation(value: fmpq, prime: int) -> int:
    count = 0
    for part, sign in ((int(value.p), 1), (int(value.q), -1)):
        while part % prime == 0 and abs(count) < 999:
            part, count = part // prime, count + sign
    return count


def _scales(polynomials: list[Polynomial], names: tuple[str, ...]) -> dict[str, fmpq]:
    """For each small prime, the powers that make the coefficients equally divisible by it."""
    scales, length = dict.fromkeys(names, fmpq(1)), _length(polynomials)
    for prime in _PRIMES:
        sizes = [[(m, _valuation(c, prime)) for m, c in polynomial] for polynomial in polynomials]
        exponents = balancing_exponents(sizes, names)
        # A form fixes its scales only up to a common factor, so the exponents may lie between integers.
        for offset in (0, 0.25, -0.25):
            powers = {v: round(e + offset) for v, e in exponents.items()}
            step = Frame.scaling({v: fmpq(prime) ** k for v, k in powers.items() if k})
            scaled = [step.polynomial(p) for p in polynomials] if step.axes else polynomials
            if step.axes and (shorter := _length(scaled)) < length:
                scales |= {name: scales[name] * scale for name, (_, scale) in step.axes.items()}
                polynomials, length = scaled, shorter
                break
    return scales


def natural_frame(objective: Polynomial, constraints: list[Polynomial]) -> Frame:
    """The identity, unless another frame is much simpler."""
    given = [objective - objective.constant, *constraints]
    names = variables_of(given)
    if not 1 < len(names) <= _MAX_VARIABLES or not can_shift(given) or sum(map(len, given)) > _MAX_TERMS:
        return Frame({})

    def seen_in(frame: Frame) -> list[Polynomial]:
        moved = [frame.polynomial(p) for p in given]
        return [moved[0] - moved[0].constant, *moved[1:]]

    centres = [{}, _centre(given), *([_centre(sorted(given, key=lambda p: p.degree))] if constraints else [])]
    options = [(c, seen_in(Frame.shift(c))) for k, c in enumerate(centres) if c not in centres[:k]]
    centre, centred = min(options, key=lambda option: _length(option[1]))
    scales = _scales(centred, names)
    frame = Frame({v: (centre.get(v, fmpq(0)), scales[v]) for v in names if v in centre or scales[v] != 1})
    return frame if frame.axes and _length(seen_in(frame)) < _GAIN * _length(given) else Frame({})


def in_natural_frame(model: Model) -> Model:
    return natural_frame(model.objective, model.polynomials[1:]).moved(model)
