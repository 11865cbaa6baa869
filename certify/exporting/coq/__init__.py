"""A certificate as a Coq file that needs the standard library alone. See `docs/coq.md`."""

from .document import caveats, render

__all__ = ["caveats", "render"]
