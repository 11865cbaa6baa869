"""Critical values as exact algebraic numbers. They are candidates for an infimum: nothing here is a proof."""

from .algebraic import AlgebraicNumber
from .minimum import minimal_polynomial
from .values import CriticalValues, critical_values

__all__ = ["AlgebraicNumber", "CriticalValues", "critical_values", "minimal_polynomial"]
