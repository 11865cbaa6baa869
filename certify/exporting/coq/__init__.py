"""A certificate as a Coq file. See `docs/coq.md`."""

from .document import caveats, render

__all__ = ["caveats", "render"]
