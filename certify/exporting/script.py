"""The stand-alone checker as one file, with the parts that a certificate needs and the certificate inside."""

import ast
import json
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from ..kernel import Json

SLOT = 'CERTIFICATE = r"""\n'
WIDTH = 110
DEEPEST = 40

LATER_PARTS = {
    "statements": ["graph"],
    "programs": ["find"],
    "logic": ["cases", "define", "symmetry"],
    "integers": ["integer"],
    "boxes": ["box"],
    "envelopes": ["envelope"],
    "laws": ["law"],
    "bisection": ["bisection"],
    "trees": ["tree"],
    "tree_envelopes": ["envelope step"],
}
"""The files in `checker/` beyond version 1, each with the rules, kinds and keys that call for it."""

_OPENING = '''"""Check a certificate about real numbers in exact arithmetic, and print the theorem it proves.

    python THIS_FILE              checks the certificate at the end of this file
    python THIS_FILE CERT.json    checks another one, if it needs no part that this copy lacks

Exit status: 0 proved; 1 not proved; 2 wrong usage; 3 proved under an assumption, which is printed.

Only the standard library is needed; gmpy2 is used for speed if it is there. The parts, in order:
{parts}.
"""
'''


class _Part(NamedTuple):
    needs: list[str]
    imports: list[tuple[str, str]]
    """A module, and a name from it or "" for itself."""
    text: str


@cache
def _part(name: str) -> _Part:
    content = files(__package__).joinpath("checker", f"{name}.py").read_text(encoding="utf-8")
    title, *statements = ast.parse(content).body
    needs, imports, end = [], [], title.end_lineno
    for statement in statements:
        if isinstance(statement, ast.Import):
            imports += [(alias.name, "") for alias in statement.names]
        elif not isinstance(statement, ast.ImportFrom):
            break
        elif statement.level:
            needs.append(str(statement.module))
        else:
            imports += [(str(statement.module), alias.name) for alias in statement.names]
        end = statement.end_lineno
    lines = content.splitlines()
    heading = "\n".join(lines[: title.end_lineno]).strip('"\n').replace("\n", "\n# ").replace("# \n", "#\n")
    body = "\n".join(lines[end:]).strip()
    return _Part(needs, imports, f"# ---- {name}: {heading}\n\n{body}\n")


def source(later_parts: Iterable[str] = LATER_PARTS) -> str:
    """All of version 1 and these parts, each after those that it imports, with no certificate."""
    parts: dict[str, _Part] = {}

    def include(name: str) -> None:
        if name not in parts:
            for needed in _part(name).needs:
                include(needed)
            parts[name] = _part(name)

    for name in ["steps", "witnesses", "claims", *later_parts, "main"]:
        include(name)
    imports = defaultdict(list)
    for module, name in sorted({pair for part in parts.values() for pair in part.imports}):
        imports[module].append(name)
    lines = [f"from {m} import {', '.join(ns)}" if ns[0] else f"import {m}" for m, ns in imports.items()]
    opening = _OPENING.format(parts=textwrap.fill(", ".join(parts), WIDTH - 1))
    return "\n\n".join([opening + "\n" + "\n".join(lines) + "\n", *(part.text for part in parts.values())])


def _words(value: Json) -> Iterator[str]:
    """Every rule and kind, `graph` for a statement, and `envelope step` for one in a tree."""
    if isinstance(value, dict):
        yield from (value[key] for key in ("rule", "kind", "sense") if isinstance(value.get(key), str))
        yield from ["graph"] * isinstance(value.get("graph"), list)
    elif isinstance(value, list) and value[:1] == ["envelope"]:
        yield "envelope step"
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            if isinstance(item, dict | list):
                yield from _words(item)


def render(certificate: Json) -> str:
    words = set(_words(certificate))
    before, after = source(part for part, calls in LATER_PARTS.items() if words & set(calls)).split(SLOT)
    # JSON escapes each quote and line break within a string, so it never holds the three bare quotes
    # that would end the literal.
    return f"{before}{SLOT}{_laid_out(certificate, '')}\n{after}"


def _laid_out(value: Json, indent: str) -> str:
    """JSON with containers opened only where they do not fit, and short entries sharing a line."""
    flat = json.dumps(value)
    if not isinstance(value, dict | list) or len(indent) + len(flat) <= WIDTH - 20 or len(indent) > DEEPEST:
        return flat
    inner = indent + " "
    if isinstance(value, dict):
        entries = [f"{json.dumps(key)}: {_laid_out(item, inner)}" for key, item in value.items()]
    else:
        entries = [_laid_out(item, inner) for item in value]
    lines = entries[:1]
    for entry in entries[1:]:
        if indent and len(inner) + len(lines[-1]) + len(entry) + 3 <= WIDTH and "\n" not in lines[-1] + entry:
            lines[-1] += f", {entry}"
        else:
            lines.append(entry)
    return f"{flat[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{flat[-1]}"
