"""Gram matrices from text, NumPy and MATLAB files, or from arrays."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np

from ...problem import limits
from ...problem.errors import InputError
from ...reading.decoding import read_text
from ...reading.numerals import NUMERAL
from ...reading.spellings import with_plain_characters
from ...reading.tokens import quote
from ...solvers.program import Array

_ENTRY = re.compile(f"([-+]?{NUMERAL})(?:/(0*[1-9][0-9]*))?")
_MATLAB = re.compile(r"(.*\.mat)(?::(\w+))?", re.IGNORECASE)
_ASYMMETRY = 1e-3
_LARGEST_ENTRY = 1e100


def is_file(source: object) -> bool:
    """Whether the source names a file rather than being the text itself."""
    if not isinstance(source, str):
        return isinstance(source, os.PathLike)
    return os.path.isfile(source) or bool(re.fullmatch(r".*\.[A-Za-z]{3}", source))


def read_matrix(source: Any, order: int) -> Array:
    """A symmetric matrix of this order; one triangle of it will do."""
    label = str(source) if is_file(source) else "the matrix"
    loaded = _load(source)
    try:
        array = np.asarray(loaded.toarray() if hasattr(loaded, "toarray") else loaded)
        matrix = None if np.iscomplexobj(array) else np.atleast_2d(array.astype(float))
    except (TypeError, ValueError, OverflowError):
        matrix = None
    if matrix is None:
        raise InputError(f"{label} is not a table of real numbers with rows of equal length")
    if matrix.ndim == 2 and 1 in matrix.shape and matrix.size == order * order:
        matrix = matrix.reshape(order, order)
    if matrix.shape != (order, order):
        shape = " by ".join(map(str, matrix.shape))
        hint = "; separate monomials by commas, as in '1, x, x^2'" * (order < min(matrix.shape))
        raise InputError(f"{label} is {shape}, but its basis has {order} monomial{'s' * (order != 1)}{hint}")
    if not (np.abs(matrix) < _LARGEST_ENTRY).all():
        raise InputError(f"{label} has an entry that is not a finite number below {_LARGEST_ENTRY:g}")
    if not (np.tril(matrix, -1).any() and np.triu(matrix, 1).any()):
        return matrix + matrix.T - np.diag(matrix.diagonal())
    if np.abs(matrix - matrix.T).max() > _ASYMMETRY * np.abs(matrix).max():
        raise InputError(f"{label} is not symmetric")
    return (matrix + matrix.T) / 2


def _load(source: Any) -> Any:
    if not isinstance(source, str | os.PathLike):
        return source
    name = os.fspath(source)
    matlab = _MATLAB.fullmatch(name)
    if not matlab and not name.lower().endswith(".npy"):
        return _from_text(read_text(name), name) if is_file(source) else _from_text(name, "the matrix")
    path = Path(matlab[1] if matlab else name)
    if not os.path.isfile(path):
        raise InputError(f"cannot read {path}: no such file")
    limits.within(path.stat().st_size, limits.MAX_FILE_BYTES, f"the size of {path} in bytes")
    try:
        # Mapped, so that a header that promises a huge array allocates nothing.
        return _from_matlab(path, matlab[2]) if matlab else np.load(path, mmap_mode="r", allow_pickle=False)
    except InputError:
        raise
    except NotImplementedError:
        raise InputError(f"cannot read {path}: save it with -v7, not -v7.3") from None
    except Exception:
        # Neither library confines what a damaged file raises.
        kind = "a MATLAB file" if matlab else "a NumPy array of numbers (pickled objects are never loaded)"
        raise InputError(f"cannot read {path} as {kind}") from None


def _from_matlab(path: Path, name: str | None) -> Any:
    from scipy.io import loadmat, whosmat

    shapes = {variable: shape for variable, shape, _ in whosmat(path)}
    tables = [variable for variable, shape in shapes.items() if max(shape) > 1] or list(shapes)
    if name is None and len(tables) == 1:
        name = tables[0]
    if name not in shapes:
        raise InputError(
            f"name one of the variables of {path}, as in {path}:NAME; it has {', '.join(shapes)}"
        )
    limits.within(int(np.prod(shapes[name])), limits.MAX_MATRIX_ORDER**2, f"the number of entries of {name}")
    return loadmat(path, variable_names=[name])[name]


def _from_text(text: str, label: str) -> list[list[float]]:
    """Rows end at a line end, a semicolon or a closing bracket; spaces or commas separate entries."""
    text = re.sub(r"^\s*\w+\s*=", "", re.sub("[#%].*", "", with_plain_characters(text)))
    # With brackets round each row, as NumPy prints it, a row may wrap.
    row_end = r"\]" if text.count("[") > 1 else "\n" if "\n" in text.strip() and "[" not in text else "[;\n]"
    rows: list[list[float]] = []
    for line in re.split(row_end, text):
        if words := re.findall(r"[^\s,;\[\]]+", line):
            entries = list(map(_ENTRY.fullmatch, words))
            if not all(entries):
                word = quote(words[entries.index(None)])
                raise InputError(f"{label}, row {len(rows) + 1}: {word} is not a number")
            rows.append([float(entry[1]) / float(entry[2] or 1) for entry in entries if entry])
    if not rows:
        raise InputError(f"{label} holds no numbers")
    return _padded(rows)


def _padded(rows: list[list[float]]) -> list[list[float]]:
    """A triangle, filled up with zeros; any other table as it is."""
    order, lengths = len(rows), list(map(len, rows))
    if lengths == list(range(1, order + 1)):
        return [row + [0.0] * (order - len(row)) for row in rows]
    if lengths == list(range(order, 0, -1)):
        return [[0.0] * (order - len(row)) + row for row in rows]
    return rows
