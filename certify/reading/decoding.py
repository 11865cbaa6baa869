"""Bytes to text, for every file that certify reads."""

import codecs
import gzip
import io
import os
import sys
import zlib
from typing import BinaryIO, cast

from ..problem import limits
from ..problem.errors import InputError, LimitError

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_CHUNK_BYTES = 2**20


def read_text(path: str | os.PathLike[str]) -> str:
    """The decoded content of a file, or of standard input for "-"."""
    label = "standard input" if path == "-" else os.fspath(path)
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            return decode(
                _read(sys.stdin.buffer) if hasattr(sys.stdin, "buffer") else sys.stdin.read().encode()
            )
        with open(os.path.expanduser(path), "rb") as file:
            limits.within(os.fstat(file.fileno()).st_size, limits.MAX_FILE_BYTES, "the size in bytes")
            return decode(_read(file))
    except FileNotFoundError:
        raise InputError(f"cannot read {label}: no such file") from None
    except OSError as error:
        raise InputError(f"cannot read {label}: {(error.strerror or str(error)).lower()}") from None
    except ValueError as error:
        kind = LimitError if isinstance(error, LimitError) else InputError
        raise kind(f"cannot read {label}: {error}") from None


def _unpacked(data: bytes) -> bytes:
    try:
        with gzip.open(io.BytesIO(data)) as file:
            return _read(cast(BinaryIO, file))
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data is damaged: {error}") from None


def decode(data: bytes) -> str:
    """Text with "\\n" line ends and no byte-order mark. Unmarked bytes that are not UTF are Windows-1252."""
    data = _unpacked(data) if data.startswith(b"\x1f\x8b") else data
    limits.within(len(data), limits.MAX_FILE_BYTES, "the size in bytes")
    encoding = _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"byte {error.start + 1} is not valid {encoding.upper()} text") from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("it holds binary data, not text")
    return with_plain_line_ends(text.lstrip("\ufeff").removesuffix("\x1a"))


def with_plain_line_ends(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _read(stream: BinaryIO) -> bytes:
    """In pieces, since a pipe does not tell its size."""
    chunks = []
    size = 0
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        limits.within(size, limits.MAX_FILE_BYTES, "the size in bytes")
        chunks.append(chunk)
    return b"".join(chunks)


def _evident_encoding(data: bytes) -> str | None:
    """By the mark, or else by where the zero bytes of ASCII characters fall."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    zeros = [head[start::4].count(0) for start in range(4)]
    if 4 * sum(zeros) < len(head) or not head:
        return None
    order = "le" if zeros[3] + zeros[1] > zeros[0] + zeros[2] else "be"
    return f"utf-32-{order}" if 2 * sum(zeros) > len(head) + 1 else f"utf-16-{order}"
