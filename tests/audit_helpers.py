"""Claims for the audit's tests."""

import json
from pathlib import Path

from certify.auditing.claims import read_claim
from certify.auditing.rows import Row


def claim(**cells):
    return read_claim(Row(Path("claims.toml"), 1, cells))


def write_claims(folder, *claims):
    path = folder / "claims.toml"
    tables = ("".join(f"{key} = {json.dumps(value)}\n" for key, value in cells.items()) for cells in claims)
    path.write_text("".join(f"[[claim]]\n{table}\n" for table in tables))
    return path


def parabolas(count):
    """Claims about different problems; every third is false."""
    return [
        {"id": str(k), "minimize": f"x^2 + {k}", "kind": "lower", "value": str(k + (k % 3 == 0))}
        for k in range(count)
    ]


def parabola_verdicts(count):
    return ["refuted" if k % 3 == 0 else "confirmed" for k in range(count)]


def verdicts(audit):
    return [entry.verdict for entry in audit]
