"""Division with remainder by several polynomials."""

from __future__ import annotations

from collections.abc import Mapping

from flint import fmpq_mpoly

from .budget import Budget, bits


def divide(
    polynomial: fmpq_mpoly, divisors: Mapping[int, fmpq_mpoly], budget: Budget
) -> tuple[fmpq_mpoly, dict[int, fmpq_mpoly]]:
    """The remainder, and the nonzero quotients under their divisors' keys. Earlier divisors are preferred."""
    quotients: dict[int, fmpq_mpoly] = {}
    changed = True
    while changed and polynomial:
        changed = False
        for i, divisor in divisors.items():
            budget.spend(2 + len(polynomial) // 8)
            quotient, remainder = divmod(polynomial, divisor)
            if quotient:
                budget.multiply(
                    len(quotient) * len(divisor) + 4 * len(polynomial), bits(remainder), bits(divisor)
                )
                quotients[i] = quotients[i] + quotient if i in quotients else quotient
                polynomial, changed = remainder, True
    return polynomial, quotients
