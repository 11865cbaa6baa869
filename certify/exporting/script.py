"""The stand-alone checker with a certificate inside."""

import json
from importlib.resources import files

from ..kernel import Json

SLOT = 'CERTIFICATE = r"""\n'
WIDTH = 110
DEEPEST = 40


def render(certificate: Json) -> str:
    source = files(__package__).joinpath("checker.py").read_text(encoding="utf-8")
    before, after = source.split(SLOT)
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
