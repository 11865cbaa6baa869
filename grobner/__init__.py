"""Gröbner bases of polynomial ideals over the rationals, on python-flint."""

from .budget import Budget, TooCostly
from .ideal import Ideal

__all__ = ["Budget", "Ideal", "TooCostly"]
