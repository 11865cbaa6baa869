"""A verdict as a theorem and proof for a paper."""

from .document import render

__all__ = ["render"]
