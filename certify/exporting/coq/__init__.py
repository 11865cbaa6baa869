"""A certificate as a Coq file that needs the standard library alone. See `docs/coq.md`."""

from .document import render

__all__ = ["render"]
