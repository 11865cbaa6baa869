"""Statements with fractions, roots and cases, reduced to polynomials for the engines."""

from .method import settle

__all__ = ["settle"]
