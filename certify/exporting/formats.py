"""The one entry point for exports. It takes a verdict, so nothing unverified can be exported."""

import os
from pathlib import Path

from ..kernel import Verdict
from ..kernel.programs import ProgramVerdict
from ..problem.errors import InputError
from ..problem.expression import Statement
from . import bundle, coq, latex, script, text

FORMATS = ("text", "latex", "python", "coq", "bundle")


def check_file_name(to: str, path: str | os.PathLike[str]) -> None:
    """Coq names a module after its file."""
    name = Path(path)
    is_identifier = name.stem.replace("'", "0").isidentifier() and name.stem != "_"
    if to == "coq" and name.suffix == ".v" and not is_identifier:
        raise InputError(
            f"coqc would reject the name {name.name}: before .v it must begin with a letter "
            "and hold only letters, digits and _, as in my_proof.v"
        )


def render(
    verdict: Verdict | ProgramVerdict,
    to: str,
    *,
    title: str | None = None,
    fragment: bool = False,
    written: Statement | None = None,
) -> bytes:
    """`written` is a polynomial problem as its author wrote it, which a certificate does not record."""
    if to not in FORMATS:
        raise InputError(f"cannot export to {to!r}; the formats are {', '.join(FORMATS)}")
    if fragment and to != "latex":
        raise InputError(f"only latex can be exported as a fragment, not {to}")
    if title is not None and to not in ("latex", "bundle"):
        raise InputError(f"only latex and bundle take a title, not {to}")
    if isinstance(verdict, ProgramVerdict):
        from .programs import formats

        return formats.render(verdict, to, title, fragment)
    if to == "bundle":
        return bundle.render(verdict, title=title)
    if to == "text":
        return text.render(verdict, written).encode()
    if to == "latex":
        return latex.render(verdict, title=title, fragment=fragment, written=written).encode()
    return (coq.render(verdict) if to == "coq" else script.render(verdict.certificate)).encode()
