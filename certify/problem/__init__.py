"""Trusted: polynomials, and the problem as it is stated."""
