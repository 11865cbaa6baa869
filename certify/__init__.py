"""Exact, independently checkable bounds for polynomial optimization."""
