"""A verdict as a theorem and proof in plain text."""

from .document import proof_length, render

__all__ = ["proof_length", "render"]
