"""A witness curve's coordinates in lowest terms. Certificates keep them over one denominator."""

from itertools import chain, count

from flint import fmpq

from ...kernel import Json, data
from ...problem.polynomial import Polynomial
from .squares import content


def parameter(curve: Json) -> str:
    """A name that no variable has. In the certificate it is always t."""
    options = chain("tsuτ", (f"t_{k}" for k in count()))
    return next(name for name in options if name not in curve["coordinates"])


def curve_coordinates(curve: Json) -> dict[str, tuple[Polynomial, Polynomial]]:
    """Numerator and denominator. The denominator is 1, or else both have coprime whole coefficients."""
    below = data.polynomial(curve["denominator"])
    return {
        name: _cancelled(above, below, parameter(curve))
        for name, above in data.polynomial_map(curve["coordinates"]).items()
    }


def _cancelled(above: Polynomial, below: Polynomial, name: str) -> tuple[Polynomial, Polynomial]:
    top, bottom = above.to_flint(["t"]), below.to_flint(["t"])
    common = top.gcd(bottom) * fmpq(1 if bottom.leading_coefficient() > 0 else -1)
    above, below = (Polynomial.from_flint(part / common, [name]) for part in (top, bottom))
    scale = content([*above.terms.values(), *below.terms.values()]) if below.degree else below.constant
    return above / scale, below / scale
