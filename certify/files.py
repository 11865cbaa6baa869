"""Writing that leaves either the old file or the whole new one."""

import os
from collections.abc import Iterable
from pathlib import Path

from .problem.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    payload = content.encode() if isinstance(content, str) else content
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            # A pipe or a device must be written to, not replaced.
            target.write_bytes(payload)
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
        try:
            draft.write_bytes(payload)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def check_writable(path: str | os.PathLike[str], inputs: Iterable[str] = ()) -> None:
    """Fail before a long search rather than after it."""
    target = Path(path)
    if os.path.isfile(path) and any(os.path.isfile(source) and target.samefile(source) for source in inputs):
        raise InputError(f"cannot write {path}: it is the input")
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a directory")
    if not os.path.isdir(target.parent):
        raise InputError(f"cannot write {path}: there is no directory {target.parent}")
    if not os.access(target if os.path.exists(path) else target.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")
